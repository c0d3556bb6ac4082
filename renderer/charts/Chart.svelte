<!-- A uPlot chart that fills its parent, and follows the theme. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import uPlot from 'uplot';
  import 'uplot/dist/uPlot.min.css';
  import { compact, decimal } from '../format.ts';
  import { preferences } from '../preferences.svelte.ts';
  import { type ChartOptions, themeColour } from './options.ts';

  interface Props {
    label: string;
    /** Called again, for a new chart, when the theme or anything that it reads changes. */
    options: () => ChartOptions;
    data: uPlot.AlignedData;
    onclick?: (chart: uPlot) => void;
  }

  const { label, options, data, onclick }: Props = $props();

  let holder: HTMLDivElement;
  let width = $state(0);
  let height = $state(0);
  let chart = $state.raw<uPlot | null>(null);

  /** Short labels, unless ticks lie too close together for those to tell them apart. */
  function labelsOf(ticks: number[]): string[] {
    const step = Math.abs(ticks[1] - ticks[0]);
    const isFine = step < Math.abs(ticks[0]) / 1000;
    return ticks.map((tick) =>
      isFine ? decimal(tick, Math.min(Math.max(Math.ceil(-Math.log10(step) - 0.01), 0), 6)) : compact(tick),
    );
  }

  function axis(isVertical: boolean, own: uPlot.Axis = {}): uPlot.Axis {
    const font = '10px Inter, sans-serif';
    return {
      font,
      labelFont: font,
      labelSize: 14,
      gap: 3,
      stroke: themeColour('--muted'),
      ticks: { show: false },
      grid: { stroke: themeColour('--line'), width: 1 },
      space: isVertical ? 28 : 60,
      size: isVertical
        ? (_, values) => 10 + 6 * Math.max(2, ...(values ?? []).map((text) => String(text ?? '').length))
        : 18,
      values: (_, ticks) => labelsOf(ticks),
      ...own,
    };
  }

  $effect(() => {
    const own = preferences.theme && options();
    const made = untrack(() => {
      const settings: uPlot.Options = {
        ...own,
        width: Math.max(width, 100),
        height: Math.max(height, 60),
        padding: [8, 22, 2, 2],
        legend: { show: false },
        scales: { ...own.scales, x: { time: false, ...own.scales?.x } },
        cursor: { x: false, y: false, drag: { x: false, y: false }, ...own.cursor },
        axes: [axis(false, own.axes?.[0]), axis(true, own.axes?.[1])],
      };
      return new uPlot(settings, data, holder);
    });
    made.over.addEventListener('click', () => onclick?.(made));
    chart = made;
    return () => made.destroy();
  });

  $effect(() => chart?.setData(data));
  $effect(() => chart?.setSize({ width: Math.max(width, 100), height: Math.max(height, 60) }));
</script>

<div
  class="chart"
  class:clickable={onclick}
  role="img"
  aria-label={label}
  bind:clientWidth={width}
  bind:clientHeight={height}
>
  <div bind:this={holder}></div>
</div>

<style>
  .chart {
    position: relative;
    min-width: 0;
    min-height: 0;
    overflow: hidden;
  }

  .chart > div {
    position: absolute;
  }

  .clickable :global(.u-over) {
    cursor: pointer;
  }

  .chart :global(.u-select) {
    background: color-mix(in srgb, var(--accent) 20%, transparent);
  }
</style>
