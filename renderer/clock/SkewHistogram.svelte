<script lang="ts" module>
  import type { Histogram } from '../../app/clock/variation/histogram.ts';

  export interface Series {
    label: string;
    colour: string;
    histogram: Histogram;
    /** How high its tallest bar stands, from 0 to 1. A run that is under way grows towards 1. */
    height: number;
  }
</script>

<script lang="ts">
  import { sum } from '../../app/clock/solver/series.ts';
  import { widened } from '../../app/clock/variation/histogram.ts';
  import { decimal } from '../format.ts';
  import { roundStep } from '../layout/camera.ts';

  const { series, limitPs }: { series: Series[]; limitPs: number | undefined } = $props();

  const MARGIN = { side: 16, top: 10, bottom: 34 };
  const NARROWEST_BAR = 3;
  const TICK_PIXELS = 110;

  let width = $state(300);
  let height = $state(150);
  const endOf = ({ binPs, firstBin, counts }: Histogram): number => (firstBin + counts.length) * binPs;
  const mostPs = $derived(Math.max(1e-3, ...series.map(({ histogram }) => endOf(histogram))));
  const pixelsPerPs = $derived(Math.max(1, width - 2 * MARGIN.side) / mostPs);
  const baseline = $derived(height - MARGIN.bottom);
  const step = $derived(roundStep(TICK_PIXELS / pixelsPerPs));
  const ticks = $derived(Array.from({ length: Math.floor(mostPs / step) + 1 }, (_, tick) => tick * step));
  const xOf = (ps: number): number => MARGIN.side + ps * pixelsPerPs;

  function outlineOf({ histogram, height: share }: Series): string {
    // Few trials in many bins would show only noise.
    const calmPs = (histogram.binPs * histogram.counts.length) / Math.sqrt(sum(histogram.counts));
    const binPs = Math.max(histogram.binPs, 2 ** Math.ceil(Math.log2(Math.max(calmPs, NARROWEST_BAR / pixelsPerPs))));
    const { firstBin, counts } = widened(histogram, binPs);
    const pixelsPerCount = (share * (baseline - MARGIN.top)) / Math.max(...counts);
    const steps = counts.map(
      (count, bin) => `V${baseline - count * pixelsPerCount}H${xOf((firstBin + bin + 1) * binPs)}`,
    );
    return `M${xOf(firstBin * binPs)} ${baseline}${steps.join('')}V${baseline}`;
  }
</script>

<div bind:clientWidth={width} bind:clientHeight={height}>
  {#if series.length === 0}
    <p class="muted">Run trials to see how the skew varies from chip to chip.</p>
  {:else}
    <svg role="img" aria-label="Histogram of skew" {width} {height}>
      {#each ticks as tick (tick)}
        <line x1={xOf(tick)} x2={xOf(tick)} y1={MARGIN.top} y2={baseline + 3} />
        <text x={xOf(tick)} y={baseline + 15}>{decimal(tick, Math.max(0, -Math.floor(Math.log10(step))))}</text>
      {/each}
      <text x={width / 2} y={height - 5}>Skew, ps. Each run is scaled to its own peak.</text>
      {#each series as one (one.label)}
        <path
          d={outlineOf(one)}
          fill={one.colour}
          stroke={one.colour}
          data-series={one.label}
          data-trials={sum(one.histogram.counts)}
        />
      {/each}
      {#if limitPs && limitPs <= mostPs}
        <line class="limit" x1={xOf(limitPs)} x2={xOf(limitPs)} y1={MARGIN.top} y2={baseline} />
      {/if}
    </svg>
  {/if}
</div>

<style>
  div {
    position: relative;
    display: grid;
    place-items: center;
    overflow: hidden;
  }

  p {
    padding: 12px;
    text-align: center;
  }

  svg {
    position: absolute;
  }

  line {
    stroke: var(--line);
  }

  .limit {
    stroke: var(--text);
    stroke-dasharray: 4 3;
  }

  text {
    fill: var(--muted);
    font-size: 11px;
    text-anchor: middle;
  }

  path {
    fill-opacity: 0.3;
  }
</style>
