<script lang="ts">
  import type { TimingSummary } from '../../app/timing/report-types.ts';
  import { type Figure, FIGURES } from '../../app/view/figures.ts';
  import { capitalised, decimal, duration } from '../format.ts';
  import Panel from '../parts/Panel.svelte';

  /** `baseline` is the import's summary, or null while that is the one shown. */
  const { summary, baseline }: { summary: TimingSummary; baseline: TimingSummary | null } = $props();

  const groups = Map.groupBy(FIGURES, ({ group }) => group);

  function text(figure: Figure, of: TimingSummary): string {
    const value = figure.of(of);
    if (figure.unit === 'ps') return duration(value);
    return `${decimal(value, (value ?? 0) >= 1000 ? 0 : figure.digits)} ${figure.unit}`;
  }

  function fails(figure: Figure): boolean {
    const value = figure.of(summary) ?? 0;
    return figure.kind === 'slack' ? value < 0 : figure.kind === 'faults' && value > 0;
  }
</script>

<Panel title="Timing" note={baseline ? 'now · at import' : ''}>
  <table>
    <colgroup>
      <col />
      <col class="value" />
      {#if baseline}<col class="value" />{/if}
    </colgroup>
    {#each groups as [group, figures] (group)}
      <tbody aria-label={group}>
        <tr><th scope="rowgroup" colspan={baseline ? 3 : 2}>{group}</th></tr>
        {#each figures as figure (figure.label)}
          <tr>
            <th scope="row" class="muted">{capitalised(figure.label)}</th>
            <td class="number" class:bad={fails(figure)} data-value={figure.of(summary)}>{text(figure, summary)}</td>
            {#if baseline}<td class="number muted">{text(figure, baseline)}</td>{/if}
          </tr>
        {/each}
      </tbody>
    {/each}
  </table>
</Panel>

<style>
  table {
    padding: 0 12px 8px;
  }

  .value {
    width: 78px;
  }

  th,
  td {
    height: 19px;
    padding: 0;
  }

  th[scope='rowgroup'] {
    font-weight: 600;
  }

  tbody + tbody th[scope='rowgroup'] {
    padding-top: 7px;
  }
</style>
