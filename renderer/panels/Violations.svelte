<script lang="ts">
  import type { LimitViolation } from '../../app/timing/report-types.ts';
  import { LIMIT_UNITS } from '../../app/view/figures.ts';
  import type { Slice } from '../../main/api/contract.ts';
  import { capitalised, decimal } from '../format.ts';
  import Empty from '../parts/Empty.svelte';
  import PathName from '../parts/PathName.svelte';
  import Segments from '../parts/Segments.svelte';
  import VirtualTable, { type Column } from '../parts/VirtualTable.svelte';
  import { selection } from '../selection.svelte.ts';
  import { type Shown, workbench } from '../workbench.svelte.ts';

  const { summary }: Pick<Shown, 'summary'> = $props();

  const columns: Column[] = $derived([
    { title: 'Kind', width: '90px' },
    { title: 'Value', width: '90px', isNumber: true },
    { title: 'Limit', width: '90px', isNumber: true },
    { title: 'Over by', width: '60px', isNumber: true },
    ...(workbench.hasScenarios ? [{ title: 'Scenario', width: 'minmax(60px, 14%)' }] : []),
    { title: 'Pin', width: 'minmax(0, 1fr)' },
  ]);

  let kind = $state<LimitViolation['kind'] | null>(null);
  const choices: [typeof kind, string][] = $derived([
    [null, 'All'],
    ['slew', `Slew (${decimal(summary.slewViolations)})`],
    ['capacitance', `Capacitance (${decimal(summary.capViolations)})`],
    ['fanout', `Fanout (${decimal(summary.fanoutViolations)})`],
  ]);
  const source = $derived.by(() => {
    const asked = { kind, revision: workbench.revision };
    return (slice: Slice) => workbench.ask('violations', { kind: asked.kind, ...slice });
  });
</script>

<div class="column">
  <div class="strip"><Segments label="Kind" {choices} bind:value={kind} /></div>
  <VirtualTable
    label="Violations"
    {columns}
    {source}
    isPicked={({ pinId, owner }) =>
      selection.inspection?.pin ? selection.inspection.pin.id === pinId : selection.isOn(owner)}
    onpick={({ pinId }) => workbench.attempt(() => selection.select({ kind: 'pin', id: pinId }, true))}
  >
    {#snippet cells({ kind, value, limit, scenario, pin })}
      <span role="gridcell">{capitalised(kind)}</span>
      <span role="gridcell" class="number">{decimal(value, 1)} {LIMIT_UNITS[kind]}</span>
      <span role="gridcell" class="number muted">{decimal(limit, 1)} {LIMIT_UNITS[kind]}</span>
      <span role="gridcell" class="number bad">{limit > 0 ? `${decimal(100 * (value / limit - 1))}%` : ''}</span>
      {#if workbench.hasScenarios}<span role="gridcell" class="muted" title={scenario}>{scenario}</span>{/if}
      <span role="gridcell"><PathName name={pin} /></span>
    {/snippet}
    {#snippet empty()}
      <Empty title="No {kind ?? 'slew, capacitance or fanout'} limit is exceeded" />
    {/snippet}
  </VirtualTable>
</div>
