<script lang="ts">
  import { LIMIT_UNITS } from '../../app/view/figures.ts';
  import type { Located } from '../../app/view/path.ts';
  import type { Slice } from '../../main/api/contract.ts';
  import { contextMenu, selectionMenu } from '../context-menu.svelte.ts';
  import { capitalised, decimal } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import PathName from '../parts/PathName.svelte';
  import Segments from '../parts/Segments.svelte';
  import VirtualTable, { type Column } from '../parts/VirtualTable.svelte';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { type Shown, workbench } from '../workbench.svelte.ts';
  import NetsToRoute from './NetsToRoute.svelte';

  const { summary }: Pick<Shown, 'summary'> = $props();

  const columns: Column[] = $derived([
    { title: 'Kind', width: '90px' },
    { title: 'Value', width: '90px', isNumber: true },
    { title: 'Limit', width: '90px', isNumber: true },
    { title: 'Over by', width: '60px', isNumber: true },
    ...(workbench.hasScenarios ? [{ title: 'Scenario', width: 'minmax(60px, 10%)' }] : []),
    { title: 'Pin', width: 'minmax(0, 1fr)' },
  ]);

  const figures = $derived(lens.figuresOf(summary));
  const toRoute = $derived(summary.wires?.toRoute ?? null);
  const choices: [typeof view.violations, string][] = $derived([
    [null, 'All limits'],
    ['slew', `Slew (${decimal(figures.slewViolations)})`],
    ['capacitance', `Capacitance (${decimal(figures.capViolations)})`],
    ['fanout', `Fanout (${decimal(figures.fanoutViolations)})`],
    ...(toRoute === null ? [] : [['toRoute', `Nets to route (${decimal(toRoute)})`] as ['toRoute', string]]),
  ]);
  const kind = $derived(view.violations === 'toRoute' ? null : view.violations);
  const source = $derived.by(() => {
    const asked = { kind, scenario: lens.scenario };
    void workbench.revision;
    return (slice: Slice) => workbench.ask('violations', { ...asked, ...slice });
  });

  async function onmenu(event: MouseEvent, { pinId }: Located): Promise<void> {
    await selection.select({ kind: 'pin', id: pinId });
    contextMenu.open(event, selectionMenu);
  }
</script>

<div class="column">
  <div class="strip"><Segments label="Kind" {choices} bind:value={view.violations} /></div>
  {#if view.violations === 'toRoute'}<NetsToRoute />{:else}
    <VirtualTable
      label="Violations"
      {columns}
      {source}
      onmenu={(event, row) => workbench.attempt(() => onmenu(event, row))}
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
  {/if}
</div>
