<script lang="ts" module>
  import type { Question } from '../workbench.svelte.ts';

  type Options = Required<Omit<Question<'solveNet'>, 'net' | 'apply' | 'widths'>> & { sizesWires: boolean };

  /** Kept while other tabs are shown. */
  const options: Options = $state({
    algorithm: 'min-cost',
    cost: 'area',
    driverSizing: 'none',
    designLimits: false,
    sizesWires: false,
  });
</script>

<script lang="ts">
  import { onDestroy } from 'svelte';
  import uPlot from 'uplot';
  import type { NetPoint } from '../../main/api/contract.ts';
  import Chart from '../charts/Chart.svelte';
  import { type ChartOptions, dots, nearestPoint, padded, themeColour } from '../charts/options.ts';
  import { applyNetPoint } from '../editing.ts';
  import { counted, decimal, signed, verdict } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import { Live } from '../live.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import PathName from '../parts/PathName.svelte';
  import { selection } from '../selection.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import EffectCard from './EffectCard.svelte';
  import EffectFlags from './EffectFlags.svelte';
  import { NET_ALGORITHM_WORDS } from './net-algorithms.ts';
  import { PointTrials } from './point-trials.svelte.ts';

  const COSTS = { area: 'Area, µm²', count: 'Cells', power: 'Capacitance, fF' };
  const WIDTHS = [1, 2, 3];
  const LISTED_POINTS = 300;
  /** A larger net is solved only when asked for, since other questions wait meanwhile. */
  const QUICK_PINS = 300;

  const net = $derived(selection.inspection?.net);
  const question = $derived.by((): Question<'solveNet'> | null => {
    const { sizesWires, ...rest } = options;
    return net && net.route.length > 1 ? { ...rest, net: net.name, widths: sizesWires ? WIDTHS : undefined } : null;
  });
  let confirmed = $state<number | null>(null);
  const isLarge = $derived(Boolean(net && net.pinCount > QUICK_PINS && net.id !== confirmed));
  const report = new Live('solveNet', () => (isLarge ? null : question), 80);
  const curve = $derived(report.value?.curve ?? []);
  const gainOf = (point: NetPoint): number => point.requiredTimePs - (report.value?.currentRequiredTimePs ?? 0);
  const data: uPlot.AlignedData = $derived([curve.map(({ cost }) => cost), curve.map((point) => -gainOf(point))]);
  const isAtItsBest = $derived(curve.length === 1 && curve[0].cost === 0 && Math.abs(gainOf(curve[0])) < 0.05);
  const costTitle = $derived(COSTS[report.value?.costKind ?? 'area']);
  const canApply = $derived(
    !report.isLoading && options.algorithm !== 'booster' && !workbench.shown?.project.isReadOnly,
  );
  let hovered = $state<number | null>(null);
  let list = $state<HTMLUListElement>();
  const trials = new PointTrials(
    () =>
      question && curve.length > 0 && !report.isLoading && options.algorithm !== 'booster'
        ? { question, count: curve.length, ...lens.asked }
        : null,
    () => hovered,
  );

  /** Why no point can be applied, as on a clock or a protected net. */
  const refusal = $derived(
    trials.effects.some((effect) => typeof effect === 'object') ? undefined : (trials.effects[0] as string | undefined),
  );

  $effect(() => {
    selection.preview = hovered === null || report.isLoading ? null : (curve[hovered] ?? null);
  });
  onDestroy(() => (selection.preview = null));

  const chartOptions = (): ChartOptions => ({
    series: [
      {},
      {
        stroke: themeColour('--accent'),
        width: 1.5,
        paths: uPlot.paths.stepped?.({ align: 1 }),
        points: dots('--accent'),
      },
    ],
    scales: { x: { range: padded }, y: { range: padded } },
    axes: [{ label: costTitle }, { label: 'Change in delay, ps' }],
    ...nearestPoint((index) => (hovered = index)),
  });

  function apply(point: number | null): void {
    const asked = question;
    if (asked && point !== null && canApply) void workbench.attempt(() => applyNetPoint(asked, point));
  }
</script>

{#if !net}
  <Empty title="Select a net to study">
    Click a cell or a path's stage, or find a net by name. The lab then shows what each amount of buffering and wire
    width would buy on it.
  </Empty>
{:else if !question}
  <Empty title="This net has no wire to buffer">It needs a placed driver and at least one placed load.</Empty>
{:else}
  <div class="lab">
    <div class="column">
      <div class="strip"><PathName name={net.name} /></div>
      <div class="fields">
        <label for="net-algorithm">Algorithm</label>
        <select id="net-algorithm" bind:value={options.algorithm}>
          {#each Object.entries(NET_ALGORITHM_WORDS) as [name, [title]] (name)}<option value={name}>
              {title} ({name})
            </option>{/each}
        </select>
        <p class="help">{NET_ALGORITHM_WORDS[options.algorithm][1]}</p>
        <label for="net-cost">Cost</label>
        <select id="net-cost" bind:value={options.cost}>
          <option value="area">Area</option><option value="count">Number of cells</option><option value="power">
            Power
          </option>
        </select>
        <label for="net-driver">Driver</label>
        <select id="net-driver" bind:value={options.driverSizing}>
          <option value="none">Keep its size</option>
          <option value="penalty">Size, with a delay penalty</option>
          <option value="area-penalty">Size, with an area penalty</option>
          <option value="max">Size, with no penalty</option>
        </select>
        <label class="row wide"><input type="checkbox" bind:checked={options.sizesWires} />Widen wires, up to 3×</label>
        <label class="row wide">
          <input type="checkbox" bind:checked={options.designLimits} />Keep to slew and load limits
        </label>
      </div>
    </div>
    {#if report.value}
      <div class="column" class:stale={report.isLoading}>
        <p class="strip {refusal ? 'bad' : 'muted'}" title={[refusal, ...report.value.notes].join(' ').trim()}>
          <span class={refusal ? 'refusal' : 'clipped'}>
            {#if refusal}{refusal}{:else}
              {counted(report.value.sinks, 'sink')}, {counted(report.value.positions, 'position')}.
              {report.value.notes.join(' ') || 'Point to preview, click to apply.'}
            {/if}
          </span>
        </p>
        {#if isAtItsBest}
          <Empty title="Nothing makes this net faster">Try sizing its driver, or wider wires.</Empty>
        {:else}
          <Chart label="Cost against delay" options={chartOptions} {data} onclick={() => apply(hovered)} />
        {/if}
      </div>
      <div class="points" class:stale={report.isLoading}>
        <p class="line head muted">
          <span>{costTitle}</span><span>Buffers</span>
          <span title="The change in the net's delay, by the linear model">Model, ps</span>
          <span title="The worst {lens.check} slack at the net's sinks, legalised and fully timed">
            Timed slack, ps
          </span>
        </p>
        <ul
          bind:this={list}
          aria-label="Solutions"
          aria-busy={report.isLoading}
          onpointerleave={() => (hovered = null)}
        >
          {#each curve.slice(0, LISTED_POINTS) as point, index (index)}
            {@const effect = trials.effects[index]}
            <li>
              <button
                class="quiet line"
                class:hovered={hovered === index}
                title="Point {index}{point.meetsDesignLimits === false ? ', over a slew or load limit' : ''}"
                onpointerenter={() => (hovered = index)}
                onfocus={() => (hovered = index)}
                onblur={() => (hovered = null)}
                onclick={() => apply(index)}
              >
                <span>{decimal(point.cost, report.value.costKind === 'count' ? 0 : 2)}</span>
                <span>{point.boosters?.length ?? point.buffers.length}{point.widths.length > 0 ? ' + wide' : ''}</span>
                <span class="muted">{signed(-gainOf(point), 1)}</span>
                {#if typeof effect === 'object'}
                  <span class="timed {verdict(effect.slackPs ?? 0)}">
                    <EffectFlags {effect} /><span data-timed>{decimal(effect.newSlackPs, 1)}</span>
                  </span>
                {:else}
                  <span class="muted">{effect ? 'not possible' : ''}</span>
                {/if}
              </button>
            </li>
          {/each}
        </ul>
        {#if list && hovered !== null}
          {@const effect = trials.effects[hovered]}
          {#if effect && list.matches(':hover, :focus-within') && list.children[hovered]}
            <EffectCard row={list.children[hovered]} title="Point {hovered}" {effect} />
          {/if}
        {/if}
      </div>
    {:else}
      <div class="rest">
        {#if isLarge}
          <Empty title="This net has {counted(net.pinCount, 'pin')}">
            Solving it may take a while, and the panels wait meanwhile.
            <button class="link" onclick={() => (confirmed = net.id)}>Solve it</button>
          </Empty>
        {:else if report.failure}
          <Empty kind="error" title="{options.algorithm} cannot solve this net">{report.failure}</Empty>
        {:else}
          <Empty kind="loading" title="Solving" />
        {/if}
      </div>
    {/if}
  </div>
{/if}

<style>
  .lab {
    display: grid;
    grid-template: minmax(0, 1fr) / 290px minmax(0, 1fr) minmax(340px, 28%);
    height: 100%;
  }

  .fields {
    align-content: start;
    padding: 0 10px 8px;
    overflow: auto;
  }

  .fields .wide {
    grid-column: 1 / -1;
    color: inherit;
  }

  .refusal {
    max-height: 100%;
    overflow: hidden;
    font-size: 11px;
    white-space: normal;
  }

  .timed {
    display: flex;
    align-items: center;
    justify-content: end;
    gap: 4px;
  }

  .rest {
    grid-column: 2 / -1;
  }

  .points {
    overflow: auto;
  }

  .line {
    display: grid;
    grid-template-columns: 1fr 0.9fr 1fr 1.6fr;
    align-items: center;
    width: 100%;
    height: 24px;
    padding: 0 10px;
    border: 0;
    border-radius: 0;
    text-align: right;
    white-space: nowrap;
  }

  .head {
    position: sticky;
    top: 0;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
    font-size: 11px;
  }

  button.hovered:enabled {
    background: var(--selected);
  }
</style>
