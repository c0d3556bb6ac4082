<script lang="ts">
  import type uPlot from 'uplot';
  import type { ProjectView } from '../../main/api/contract.ts';
  import Chart from '../charts/Chart.svelte';
  import { type ChartOptions, dots, nearestPoint, padded, themeColour } from '../charts/options.ts';
  import { tnsOf } from '../../app/view/figures.ts';
  import { decimal, duration } from '../format.ts';
  import Empty from '../parts/Empty.svelte';
  import { workbench } from '../workbench.svelte.ts';

  const { project }: { project: ProjectView } = $props();

  const NUMBERED = 40;

  const points = $derived(
    project.revisions.toSorted(
      (a, b) => a.figures.areaUm2 - b.figures.areaUm2 || b.figures.setup.tnsPs - a.figures.setup.tnsPs,
    ),
  );
  const data = $derived.by((): uPlot.AlignedData => {
    const tns = points.map(({ figures }) => figures.setup.tnsPs);
    let best = -Infinity;
    const front = tns.map((value) => (value > best ? (best = value) : null));
    return [
      points.map(({ figures }) => figures.areaUm2),
      tns,
      front,
      tns.map((value, at) => (points[at].isCurrent ? value : null)),
    ];
  });
  let hovered = $state<number | null>(null);
  const described = $derived(points[hovered ?? -1]);

  /** Each point gets its revision's number, unless that would lie on another's. */
  function number(chart: uPlot): void {
    const { ctx } = chart;
    const taken: number[][] = [];
    ctx.font = `${11 * devicePixelRatio}px Inter, sans-serif`;
    ctx.fillStyle = themeColour('--text');
    ctx.textAlign = 'left';
    for (const { id, figures } of project.revisions.slice(-NUMBERED).toReversed()) {
      const [x, y] = [chart.valToPos(figures.areaUm2, 'x', true), chart.valToPos(figures.setup.tnsPs, 'y', true)];
      if (taken.some(([otherX, otherY]) => Math.hypot(x - otherX, y - otherY) < 18 * devicePixelRatio)) continue;
      taken.push([x, y]);
      ctx.fillText(String(id), x + 8 * devicePixelRatio, y + 8 * devicePixelRatio);
    }
  }

  function options(): ChartOptions {
    const { cursor, hooks } = nearestPoint((index) => (hovered = index));
    return {
      series: [
        {},
        { stroke: themeColour('--muted'), paths: () => null, points: dots('--muted', 7) },
        { stroke: themeColour('--accent'), dash: [4, 4], spanGaps: true, points: dots('--accent', 7) },
        { stroke: themeColour('--bar-bad'), paths: () => null, points: dots('--bar-bad', 10) },
      ],
      scales: { x: { range: padded }, y: { range: padded } },
      axes: [{ label: 'Area, µm²' }, { label: 'Setup TNS, ps' }],
      cursor,
      hooks: { ...hooks, draw: [number] },
    };
  }
</script>

{#if points.length < 2}
  <Empty title="There is only the import so far">Each revision becomes a point here: its TNS against its area.</Empty>
{:else if points.every(({ figures }) => tnsOf(figures.setup) === null)}
  <Empty title="Nothing is timed">No setup check has a constraint, so no revision has a TNS.</Empty>
{:else}
  <div class="column">
    <p class="strip">
      {#if described}
        <span class="clipped"><strong>{described.id}</strong> {described.label}</span>
        <span class="muted">
          TNS {duration(tnsOf(described.figures.setup))} · {decimal(described.figures.areaUm2, 1)} µm²
        </span>
      {:else}
        <span class="muted clipped">
          The line joins the revisions that no other beats on both counts. The large dot is the current one. Click to
          check out.
        </span>
      {/if}
    </p>
    <Chart
      label="TNS against area"
      {options}
      {data}
      onclick={() => described && workbench.attempt(() => workbench.checkOut(described.id))}
    />
  </div>
{/if}
