<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { TimingSummary } from '../../app/timing/report-types.ts';
  import { describeWires, type Figure, figuresFor } from '../../app/view/figures.ts';
  import { capitalised, decimal, duration, signed, signedDuration, verdict } from '../format.ts';

  interface Props {
    label: string;
    /** Null shows only `after`. */
    before: TimingSummary | null;
    after: TimingSummary;
    titles: [string, string];
    showsChange?: boolean;
    /** A note under the table. */
    children?: Snippet;
  }

  const { label, before, after, titles, showsChange = false, children }: Props = $props();

  const SHORT: Record<string, string> = { 'worst slack': 'WNS', capacitance: 'Load', slew: 'Slew', fanout: 'Fanout' };

  function text(figure: Figure, of: TimingSummary): string {
    const value = figure.of(of);
    return figure.unit === 'ps' ? duration(value) : decimal(value, (value ?? 0) >= 1000 ? 0 : figure.digits);
  }

  /** A time carries its own unit, since that depends on its size. */
  function titleOf({ group, label: name, unit }: Figure): string {
    if (name === 'total') return `Total power, ${unit}`;
    if (group === 'Design' || group === 'Power') return capitalised(name) + (unit ? `, ${unit}` : '');
    return group === 'Violations' ? `${SHORT[name]} violations` : `${group} ${SHORT[name] ?? name}`;
  }

  function fails(figure: Figure): boolean {
    const value = figure.of(after) ?? 0;
    return !showsChange && (figure.kind === 'slack' ? value < 0 : figure.kind === 'faults' && value > 0);
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (it scrolls, so the keyboard must reach it) -->
<div tabindex="0" role="group" aria-label={label}>
  <table>
    <thead>
      <tr>
        <th>Figure</th>
        {#if before}<th class="number">{titles[0]}</th>{/if}
        <th class="number">{titles[1]}</th>
        {#if showsChange}<th class="number">Change</th>{/if}
      </tr>
    </thead>
    <tbody>
      {#each figuresFor(before ?? after, after) as figure (figure)}
        <tr>
          <th scope="row" class="muted">{titleOf(figure)}</th>
          {#if before}<td class="number" class:muted={!showsChange}>{text(figure, before)}</td>{/if}
          <td class="number" class:bad={fails(figure)}>{text(figure, after)}</td>
          {#if before && showsChange && (figure.group !== 'Power' || (before.power && after.power))}
            {@const change = (figure.of(after) ?? 0) - (figure.of(before) ?? 0)}
            <td class="number {verdict(figure.kind === 'slack' ? change : -change, 0.5 * 10 ** -figure.digits)}">
              {figure.unit === 'ps' ? signedDuration(change) : signed(change, figure.digits)}
            </td>
          {/if}
        </tr>
      {/each}
    </tbody>
  </table>
  {#if children}<p class="muted">{@render children()}</p>{/if}
  {#if after.wires}
    <p
      class="muted"
      title="Extracted: as in the SPEF. Adjusted: the SPEF, as edits have changed it. Estimated: from the placement."
    >
      {describeWires(after)}
    </p>
  {/if}
</div>

<style>
  div {
    min-height: 0;
    overflow: auto;
  }

  table {
    font-size: 11.5px;
  }

  p {
    padding: 4px 12px;
    font-size: 11.5px;
  }

  th,
  td {
    height: 20px;
  }

  :is(th, td):first-child {
    padding: 0 0 0 12px;
  }

  .number {
    width: 72px;
    padding: 0 8px 0 0;
  }
</style>
