<!-- Each endpoint's slack in two revisions, such as a forecast and the routed result. -->
<script lang="ts">
  import type { Check } from '../../app/timing/report-types.ts';
  import { shiftOf, type ShiftSummary } from '../../app/view/slack-shifts.ts';
  import type { Slice } from '../../main/api/contract.ts';
  import { decimal, duration, signed, signedDuration, verdict } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import PathName from '../parts/PathName.svelte';
  import VirtualTable, { type Column } from '../parts/VirtualTable.svelte';
  import { workbench } from '../workbench.svelte.ts';

  const { from, to, check }: { from: number; to: number; check: Check } = $props();

  const columns: Column[] = $derived([
    { title: 'Endpoint', width: 'minmax(0, 1fr)' },
    ...[`Rev. ${from}`, `Rev. ${to}`, 'Shift, ps'].map((title) => ({ title, width: '54px', isNumber: true })),
  ]);
  let summary = $state.raw<ShiftSummary | null>(null);
  let picked = $state(-1);
  const source = $derived.by(() => {
    const asked = { from, to, check, scenario: lens.scenario };
    return async (slice: Slice) => {
      const page = await workbench.ask('slackShifts', { ...asked, ...slice });
      summary = page.summary;
      return page;
    };
  });
</script>

<VirtualTable
  label="Endpoints of both revisions"
  {columns}
  {source}
  isPicked={(_, index) => index === picked}
  onpick={(_, index) => (picked = index)}
>
  {#snippet cells(row)}
    {@const shift = shiftOf(row)}
    <span role="gridcell"><PathName name={row.name} /></span>
    {#each [row.beforePs, row.afterPs] as slack, side (side)}
      <span role="gridcell" class="number" class:bad={(slack ?? 0) < 0}>{decimal(slack, 1)}</span>
    {/each}
    <span role="gridcell" class="number {verdict(shift ?? 0)}">{shift === null ? '' : signed(shift, 1)}</span>
  {/snippet}
  {#snippet empty()}<Empty title="Neither times an endpoint" />{/snippet}
</VirtualTable>
{#if summary}
  {@const { meanShiftPs, largestLossPs, newlyFailing } = summary}
  <p class="muted clipped">
    Mean shift {signedDuration(meanShiftPs)}, most lost {duration(largestLossPs)}; {decimal(newlyFailing)} now fail
  </p>
{/if}

<style>
  p {
    padding: 3px 8px;
    border-top: 1px solid var(--line);
    font-size: 11.5px;
  }
</style>
