<script lang="ts">
  import type { TimingSummary } from '../../app/timing/report-types.ts';
  import { gatingNote, isNothingTimed, NOTHING_TIMED, tnsOf } from '../../app/view/figures.ts';
  import { hasSeveralScenarios } from '../../app/view/scenarios.ts';
  import type { ListedRevision } from '../../main/api/contract.ts';
  import { capitalised, counted, decimal, duration, signed, signedDuration, verdict } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import Popover from '../parts/Popover.svelte';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import FiguresWithPower from './FiguresWithPower.svelte';
  import ScenarioMatrix from './ScenarioMatrix.svelte';

  /** `baseline` is the revision that brought the inputs, since a change of inputs is no gain or loss of the design's. */
  const { summary: whole, baseline: start }: { summary: TimingSummary; baseline: ListedRevision } = $props();
  const [summary, baseline] = $derived([lens.figuresOf(whole), lens.figuresOf(start.figures)]);
  const isAtStart = $derived(whole === start.figures);
  const { check } = $derived(lens);
  const other = $derived(check === 'setup' ? 'hold' : 'setup');
  const toRoute = $derived(whole.wires?.toRoute ?? 0);
  const [since, asItCame] = $derived(
    start.id === 0 ? ['the import', 'as imported'] : [`revision ${start.id}`, 'as updated'],
  );
  const gating = $derived(gatingNote(summary));

  type Row = [title: string, value: number | null, text: string, gain: number, change: string];

  function time(title: string, of: (figures: TimingSummary) => number | null): Row {
    const gain = (of(summary) ?? 0) - (of(baseline) ?? 0);
    return [title, of(summary), duration(of(summary)), gain, of(summary) === null ? '' : signedDuration(gain)];
  }

  const growth = $derived(baseline.areaUm2 > 0 ? 100 * (summary.areaUm2 / baseline.areaUm2 - 1) : 0);
  const newFailures = $derived(summary[check].failing - baseline[check].failing);
  const headline = $derived([
    time('WNS', (figures) => figures[check].worstSlackPs),
    time('TNS', (figures) => tnsOf(figures[check])),
  ]);
  const rows: Row[] = $derived([
    [
      'Failing',
      summary[check].failing,
      `${decimal(summary[check].failing)} of ${decimal(summary[check].endpoints)}`,
      -newFailures,
      signed(newFailures),
    ],
    // With several scenarios, their matrix has it.
    ...(hasSeveralScenarios(whole) ? [] : [time(capitalised(other), (figures) => figures[other].worstSlackPs)]),
    [
      'Area',
      summary.areaUm2,
      `${decimal(summary.areaUm2, summary.areaUm2 < 1000 ? 1 : 0)} µm²`,
      -growth,
      `${signed(growth, 1)}%`,
    ],
  ]);
</script>

<section aria-label="Timing">
  <header class="row">
    <h2 class="heading grow clipped">{check}{lens.scenario === undefined ? '' : ` in ${lens.scenario}`}</h2>
    <Popover label="All figures" class="link">
      <div class="all">
        <FiguresWithPower
          from={start.id}
          to={workbench.revision ?? start.id}
          label="Figures"
          before={isAtStart ? null : baseline}
          after={summary}
          titles={[start.id === 0 ? 'Import' : `Rev. ${start.id}`, 'Now']}
        />
      </div>
    </Popover>
  </header>
  {#if isNothingTimed(summary)}<p class="bad untimed">{NOTHING_TIMED}</p>{/if}
  <dl class="tiles">
    {#each headline as [title, value, text, gain, change] (title)}
      <div>
        <dt class="muted">{title}</dt>
        <dd
          class="figure {value === null ? 'muted' : value < 0 ? 'bad' : 'good'}"
          data-figure={title}
          data-value={value}
        >
          {text}
        </dd>
        <dd class="change {verdict(gain)}" title="Since {since}">{isAtStart ? asItCame : change}</dd>
      </div>
    {/each}
  </dl>
  <dl class="rows">
    {#each rows as [title, value, text, gain, change] (title)}
      <dt class="muted">{title}</dt>
      <dd class:bad={(value ?? 0) < 0} data-figure={title} data-value={value}>{text}</dd>
      <dd class="change {verdict(gain)}" title="Since {since}">{Math.abs(gain) < 0.05 ? '' : change}</dd>
    {/each}
    {#if toRoute > 0}
      <dt class="muted">To route</dt>
      <dd>
        <button class="link" onclick={() => ([view.tab, view.violations] = ['violations', 'toRoute'])}>
          {counted(toRoute, 'net')}
        </button>
      </dd>
    {/if}
  </dl>
  {#if gating}<p class="gating" title={gating}>{gating.split(/(?<=ps)\./)[0]}, counted apart.</p>{/if}
  {#if hasSeveralScenarios(whole)}<ScenarioMatrix summary={whole} />{/if}
</section>

<style>
  section {
    padding: 0 12px 9px;
    border-bottom: 1px solid var(--line);
  }

  header {
    height: 28px;
  }

  .gating {
    margin-top: 6px;
    color: var(--warning);
    font-size: 11px;
  }

  .all {
    width: 280px;
  }

  .untimed {
    margin-bottom: 8px;
  }

  .tiles {
    display: grid;
    grid-template-columns: auto auto;
    gap: 6px;
    margin-bottom: 7px;
  }

  .tiles div {
    padding: 5px 8px;
    border-radius: 6px;
    background: var(--raised);
    white-space: nowrap;
    overflow: hidden;
  }

  .tiles dt,
  .change {
    font-size: 11px;
  }

  .figure {
    font-size: 15px;
    font-weight: 600;
    letter-spacing: -0.02em;
  }

  .rows {
    display: grid;
    grid-template-columns: auto 1fr auto;
    align-items: baseline;
    gap: 2px 10px;
    white-space: nowrap;
  }

  .rows .change {
    text-align: right;
  }
</style>
