<!-- The figures of one or two revisions. Their power is analysed once the user has asked for it, or given activity. -->
<script lang="ts" module>
  let isAsked = $state(false);
</script>

<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import type { TimingSummary } from '../../app/timing/report-types.ts';
  import { capitalised, decimal } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import { Live } from '../live.svelte.ts';
  import FigureTable from './FigureTable.svelte';

  const { from, to, before, after, ...rest }: ComponentProps<typeof FigureTable> & { from: number; to: number } =
    $props();

  const isWanted = $derived(isAsked || Boolean(before?.power ?? after.power));
  const reports = new Live('power', () =>
    isWanted ? { of: before ? [to, from] : [to], scenario: lens.scenario } : null,
  );
  const report = $derived(reports.value?.[to]);
  const withPower = (summary: TimingSummary, revision: number): TimingSummary => ({
    ...summary,
    power: reports.value?.[revision] ?? summary.power,
  });
  const shares = $derived(
    Object.entries(report?.groups ?? {})
      .filter(([, { totalUw }]) => totalUw > 0)
      .map(([group, { totalUw }]) => `${group} ${decimal((100 * totalUw) / (report?.totalUw ?? 1), 1)}%`),
  );
</script>

<FigureTable {...rest} before={before && withPower(before, from)} after={withPower(after, to)}>
  {#if !isWanted}
    <button class="link" onclick={() => (isAsked = true)}>Analyse power</button>
  {:else if reports.failure}
    <span class="bad">{reports.failure}</span>
  {:else if report}
    {shares.length > 0 ? `${capitalised(shares.join(', '))}.` : ''}
    {report.notes.join(' ')}
  {:else}
    Analysing power…
  {/if}
</FigureTable>
