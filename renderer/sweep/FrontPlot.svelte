<script lang="ts">
  import type uPlot from 'uplot';
  import { costsOf, describeValues, frontOf, type SweepPoint } from '../../app/sweep/results.ts';
  import Chart from '../charts/Chart.svelte';
  import { type ChartOptions, dots, nearestPoint, padded, themeColour } from '../charts/options.ts';
  import Segments from '../parts/Segments.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import { sweeping } from './sweeping.svelte.ts';

  const { points }: { points: SweepPoint[] } = $props();

  const AXES = { area: 'Area, µm²', power: 'Leakage and switching power, µW', changes: 'Changed cells' };
  const CHOICES = [
    ['area', 'Area'],
    ['power', 'Power'],
    ['changes', 'Changes'],
  ] as const;

  const hasPeriods = $derived(sweeping.up === 'timing' && points[0].periodPs !== null);
  const placed = $derived(
    points
      .map((point) => ({ ...point, x: costsOf(point)[sweeping.across], timing: costsOf(point)[sweeping.up] }))
      .sort((a, b) => a.x - b.x),
  );
  const data = $derived.by((): uPlot.AlignedData => {
    const line = frontOf(placed.map(({ x, timing }) => [x, timing]));
    const where = (isIn: (point: SweepPoint, at: number) => boolean): (number | null)[] =>
      placed.map((point, at) => (isIn(point, at) ? (hasPeriods ? point.timing : -point.timing) : null));
    return [
      placed.map(({ x }) => x),
      where(() => true),
      where((_, at) => line[at]),
      where(({ isOnFront }) => isOnFront),
      where(({ revision }) => revision === workbench.revision),
    ];
  });
  let hovered = $state<number | null>(null);
  const described = $derived(placed[hovered ?? -1]);

  const scatter = (colour: string, size: number): uPlot.Series => ({
    stroke: themeColour(colour),
    paths: () => null,
    points: dots(colour, size),
  });

  const options = (): ChartOptions => ({
    series: [
      {},
      scatter('--muted', 5),
      { stroke: themeColour('--accent'), dash: [4, 4], spanGaps: true, points: { show: false } },
      scatter('--accent', 8),
      scatter('--bar-bad', 11),
    ],
    scales: { x: { range: padded }, y: { range: padded } },
    axes: [
      { label: AXES[sweeping.across] },
      { label: hasPeriods ? 'Period less slack, ps' : sweeping.up === 'tns' ? 'TNS, ps' : 'Worst slack, ps' },
    ],
    ...nearestPoint((index) => (hovered = index)),
  });
</script>

<div class="column" title={described && `Revision ${described.revision}: ${describeValues(described.values)}`}>
  <div class="strip">
    <Segments
      label="Timing"
      choices={[
        ['timing', 'WNS'],
        ['tns', 'TNS'],
      ] as const}
      bind:value={sweeping.up}
    />
    <Segments label="Timing against" choices={CHOICES} bind:value={sweeping.across} />
  </div>
  <Chart
    label="Timing against {sweeping.across}"
    {options}
    {data}
    onclick={() => described && workbench.attempt(() => workbench.checkOut(described.revision))}
  />
</div>
