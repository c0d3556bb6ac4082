<script lang="ts">
  import { onDestroy } from 'svelte';
  import { unpackColumns } from '../../app/view/packing.ts';
  import { hasSeveralScenarios } from '../../app/view/scenarios.ts';
  import type { Comparison, ProjectView } from '../../main/api/contract.ts';
  import ChangeList from '../changes/ChangeList.svelte';
  import Histogram from '../charts/Histogram.svelte';
  import { capitalised } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import { Live } from '../live.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import Segments from '../parts/Segments.svelte';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import FiguresWithPower from './FiguresWithPower.svelte';
  import ScenarioTable from './ScenarioTable.svelte';
  import SlackShifts from './SlackShifts.svelte';

  const { project }: { project: ProjectView } = $props();

  const COLOURS = ['--bar-before', '--bar-after'];

  const { current } = $derived(workbench);
  /** What the edits have done since the inputs came or, just after an update, what that did. */
  const start = $derived(current?.inputs === current?.id ? current?.parent : current?.inputs);
  const from = $derived(view.compared?.from ?? start ?? 0);
  const to = $derived(view.compared?.to ?? (project.current || project.revisions[project.revisions.length - 1].id));
  const figuresOf = (revision: number): ProjectView['revisions'][number]['figures'] =>
    (project.revisions.find(({ id }) => id === revision) ?? project.revisions[0]).figures;

  const packed = new Live('compare', () => (from === to ? null : { from, to, ...lens.asked }));
  const comparison = $derived(packed.value && unpackColumns<Comparison>(packed.value));
  const hasScenarios = $derived([from, to].some((id) => hasSeveralScenarios(figuresOf(id))));
  const choices = $derived([
    ['histogram', 'Histogram'],
    ['setup', 'Setup'],
    ['hold', 'Hold'],
    ...(hasScenarios ? [['scenarios', 'Scenarios'] as const] : []),
  ] as const);
  let chosen = $state<(typeof choices)[number][0]>('histogram');
  const middle = $derived(chosen === 'scenarios' && !hasScenarios ? 'histogram' : chosen);

  $effect(() => {
    selection.changedCells = comparison?.cells ?? null;
  });
  onDestroy(() => (selection.changedCells = null));
</script>

{#snippet revisions()}
  {#each project.revisions as { id, label } (id)}<option value={id}>{id}: {label}</option>{/each}
{/snippet}

{#if project.revisions.length < 2}
  <Empty title="There is only the import so far">
    Edit or optimise the design, and any two revisions can be compared here.
  </Empty>
{:else}
  <div class="compare" class:triaging={view.isTriaging}>
    <div class="column" hidden={view.isTriaging}>
      <div class="strip">
        <select
          class="grow"
          aria-label="From revision"
          bind:value={() => from, (id) => (view.compared = { from: id, to })}
        >
          {@render revisions()}
        </select>
        →
        <select class="grow" aria-label="To revision" bind:value={() => to, (id) => (view.compared = { from, to: id })}>
          {@render revisions()}
        </select>
      </div>
      <FiguresWithPower
        {from}
        {to}
        label="Compared figures"
        before={lens.figuresOf(figuresOf(from))}
        after={lens.figuresOf(figuresOf(to))}
        titles={[`Rev. ${from}`, `Rev. ${to}`]}
        showsChange
      />
    </div>
    <div class="column" class:stale={packed.isLoading} hidden={view.isTriaging}>
      <div>
        <div class="strip">
          <Segments label="Compare by" {choices} bind:value={() => middle, (one) => (chosen = one)} />
        </div>
        {#if middle === 'histogram'}
          <p class="row muted keys">
            {#each [from, to] as id, side (side)}<span class="row key">
                <i style:background="var({COLOURS[side]})"></i>Revision {id}
              </span>{/each}
            {#if comparison?.histogram.beyond}<span title="Slacks far above all others are not drawn">
                Worst only
              </span>{/if}
          </p>
        {/if}
      </div>
      {#if packed.failure}
        <Empty kind="error" title="They could not be compared">{packed.failure}</Empty>
      {:else if middle === 'scenarios'}
        <ScenarioTable before={figuresOf(from)} summary={figuresOf(to)} />
      {:else if middle !== 'histogram'}
        <SlackShifts {from} {to} check={middle} />
      {:else if comparison?.histogram.series.length}
        {@const { series, firstPs, stepPs } = comparison.histogram}
        <Histogram
          label="{capitalised(lens.check)} slacks of both revisions"
          {firstPs}
          {stepPs}
          bars={series.map(({ counts }, side) => ({ counts, colour: COLOURS[side] }))}
        />
      {:else if packed.isLoading}
        <Empty kind="loading" title="Timing both" />
      {/if}
    </div>
    <ChangeList {from} {to}>
      {#if comparison?.notes.length}
        <!-- svelte-ignore a11y_no_noninteractive_tabindex (it scrolls, so the keyboard must reach it) -->
        <ul class="notes" tabindex="0" aria-label="Other differences">
          {#each comparison.notes as note (note)}<li class="clipped" title={note}>{capitalised(note)}</li>{/each}
        </ul>
      {/if}
    </ChangeList>
  </div>
{/if}

<style>
  .compare {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(350px, 28fr) minmax(0, 34fr) minmax(356px, 38fr);
    height: 100%;
  }

  .compare.triaging {
    grid-template-columns: minmax(0, 1fr);
  }

  .notes {
    max-height: 72px;
    padding: 3px 10px;
    border-bottom: 1px solid var(--line);
    font-size: 11.5px;
    overflow: auto;
  }

  .keys {
    padding: 0 12px;
    font-size: 11.5px;
  }

  .key {
    gap: 5px;
  }

  i {
    width: 10px;
    height: 10px;
    border-radius: 2px;
  }
</style>
