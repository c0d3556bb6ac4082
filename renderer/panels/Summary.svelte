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
    return decimal(value, (value ?? 0) >= 1000 ? 0 : figure.digits);
  }

  /** A time carries its own unit, since that depends on its size. */
  const labelOf = ({ label, unit }: Figure): string => capitalised(label) + (unit && unit !== 'ps' ? `, ${unit}` : '');

  function fails(figure: Figure): boolean {
    const value = figure.of(summary) ?? 0;
    return figure.kind === 'slack' ? value < 0 : figure.kind === 'faults' && value > 0;
  }
</script>

<Panel title="Timing">
  <table>
    <colgroup>
      <col />
      <col class="value" />
      {#if baseline}<col class="value" />{/if}
    </colgroup>
    {#each groups as [group, figures], index (group)}
      <tbody aria-label={group}>
        <tr>
          <th scope="rowgroup">{group}</th>
          {#if baseline && index === 0}
            <th scope="col" class="number muted">Now</th>
            <th scope="col" class="number muted">At import</th>
          {/if}
        </tr>
        {#each figures as figure (figure.label)}
          <tr>
            <th scope="row" class="muted">{labelOf(figure)}</th>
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
    width: 76px;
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
