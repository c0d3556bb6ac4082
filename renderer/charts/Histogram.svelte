<script lang="ts" module>
  export interface Bars {
    counts: number[];
    /** A variable of the theme. */
    colour: string;
  }
</script>

<script lang="ts">
  import uPlot from 'uplot';
  import Chart from './Chart.svelte';
  import { type ChartOptions, themeColour } from './options.ts';

  interface Props {
    label: string;
    firstPs: number;
    stepPs: number;
    /** Drawn in this order, each over the last. A colour may be see-through. */
    bars: Bars[];
    /** A click chooses one bin, and a drag several. */
    onchoose?: (range: [number, number]) => void;
  }

  const { label, firstPs, stepPs, bars, onchoose }: Props = $props();

  const centres = $derived(bars[0].counts.map((_, bin) => firstPs + (bin + 0.5) * stepPs));
  const data: uPlot.AlignedData = $derived([
    centres,
    ...bars.map(({ counts }) => counts.map((count) => count || null)),
  ]);
  const colours = $derived(bars.map(({ colour }) => colour).join());

  function choose(chart: uPlot, from: number, to: number): void {
    const [first, last] = [from, to].map((pixel) => Math.floor(chart.posToVal(pixel, 'x') / stepPs));
    onchoose?.([first * stepPs, (last + 1) * stepPs]);
  }

  function onSelect(chart: uPlot): void {
    const { left, width } = chart.select;
    if (width > 0) choose(chart, left, left + width);
    chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  }

  const options = (): ChartOptions => ({
    series: [
      {},
      ...colours.split(',').map((colour) => ({
        paths: uPlot.paths.bars?.({ size: [1, Infinity], gap: 1 }),
        fill: themeColour(colour),
        width: 0,
        points: { show: false },
      })),
    ],
    scales: {
      x: { range: (_, least, most) => [least - stepPs / 2, most + stepPs / 2] },
      // The few worst endpoints matter most, and would not show beside the many on a linear scale.
      y: { distr: 3, range: (_, __, most) => [0.5, Math.max(most * 1.3, 10)] },
    },
    axes: [
      { grid: { show: false }, label: 'Slack, ps' },
      {
        splits: (_, __, ___, most) => [1, 10, 100, 1e3, 1e4, 1e5, 1e6].filter((count) => count <= most),
        filter: (_, ticks) => ticks,
      },
    ],
    cursor: { points: { show: false }, drag: { x: Boolean(onchoose), y: false, setScale: false, dist: 4 } },
    hooks: { setSelect: [onSelect] },
  });
</script>

<Chart
  {label}
  {options}
  {data}
  onclick={onchoose && ((chart) => choose(chart, chart.cursor.left ?? 0, chart.cursor.left ?? 0))}
/>
