<script lang="ts">
  import { onDestroy } from 'svelte';
  import { unpackColumns } from '../../app/view/packing.ts';
  import { hasSeveralScenarios } from '../../app/view/scenarios.ts';
  import type { Comparison, ProjectView, Slice } from '../../main/api/contract.ts';
  import Histogram from '../charts/Histogram.svelte';
  import { carryChanges } from '../editing.ts';
  import { capitalised, counted } from '../format.ts';
  import { Live } from '../live.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import PathName from '../parts/PathName.svelte';
  import Segments from '../parts/Segments.svelte';
  import VirtualTable, { type Column } from '../parts/VirtualTable.svelte';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import FigureTable from './FigureTable.svelte';
  import ScenarioTable from './ScenarioTable.svelte';
  import SlackShifts from './SlackShifts.svelte';

  const { project }: { project: ProjectView } = $props();

  const COLUMNS: Column[] = [
    { title: 'Choose', width: '14px', isUntitled: true },
    { title: 'Change', width: '62px' },
    { title: 'Of', width: 'minmax(0, 1fr)' },
    { title: 'Detail', width: 'minmax(0, 1fr)' },
  ];
  const COLOURS = ['--bar-before', '--bar-after'];

  const { current } = $derived(workbench);
  /** What the edits have done since the inputs came or, just after an update, what that did. */
  const start = $derived(current?.inputs === current?.id ? current?.parent : current?.inputs);
  const from = $derived(view.compared?.from ?? start ?? 0);
  const to = $derived(view.compared?.to ?? (project.current || project.revisions[project.revisions.length - 1].id));
  const figuresOf = (revision: number): ProjectView['revisions'][number]['figures'] =>
    (project.revisions.find(({ id }) => id === revision) ?? project.revisions[0]).figures;

  const packed = new Live('compare', () => (from === to ? null : { from, to }));
  const comparison = $derived(packed.value && unpackColumns<Comparison>(packed.value));
  const source = $derived.by(() => {
    const pair = { from, to };
    return (slice: Slice) => workbench.ask('changes', { ...pair, ...slice });
  });
  /** The ticked rows. Another pair of revisions starts with none. */
  let rows: number[] = $derived.by(() => (void source, []));
  const hasScenarios = $derived([from, to].some((id) => hasSeveralScenarios(figuresOf(id))));
  const choices = $derived([
    ['histogram', 'Histogram'],
    ['setup', 'Setup'],
    ['hold', 'Hold'],
    ...(hasScenarios ? [['scenarios', 'Scenarios'] as const] : []),
  ] as const);
  let chosen = $state<(typeof choices)[number][0]>('histogram');
  const middle = $derived(chosen === 'scenarios' && !hasScenarios ? 'histogram' : chosen);
  let picked = $state(-1);
  let total = $state<number | null>(null);

  $effect(() => {
    selection.changedCells = comparison?.cells ?? null;
  });
  onDestroy(() => (selection.changedCells = null));

  async function carry(isRevert: boolean): Promise<void> {
    view.compared = { from, to };
    await carryChanges({ from, to, rows, isRevert });
    rows = [];
  }
</script>

{#snippet revisions()}
  {#each project.revisions as { id, label } (id)}<option value={id}>{id}: {label}</option>{/each}
{/snippet}

{#if project.revisions.length < 2}
  <Empty title="There is only the import so far">
    Edit or optimise the design, and any two revisions can be compared here.
  </Empty>
{:else}
  <div class="compare">
    <div class="column">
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
      <FigureTable
        label="Compared figures"
        before={figuresOf(from)}
        after={figuresOf(to)}
        titles={[`Rev. ${from}`, `Rev. ${to}`]}
        showsChange
      />
    </div>
    <div class="column" class:stale={packed.isLoading}>
      <div>
        <div class="strip">
          <Segments label="Compare by" {choices} bind:value={() => middle, (one) => (chosen = one)} />
        </div>
        {#if middle === 'histogram'}
          <p class="row muted keys">
            {#each [from, to] as id, side (side)}<span class="row key">
                <i style:background="var({COLOURS[side]})"></i>Revision {id}
              </span>{/each}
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
        {@const { series, ...bins } = comparison.histogram}
        <Histogram
          label="Setup slacks of both revisions"
          {...bins}
          bars={series.map(({ counts }, side) => ({ counts, colour: COLOURS[side] }))}
        />
      {:else if packed.isLoading}
        <Empty kind="loading" title="Timing both" />
      {/if}
    </div>
    <div class="column">
      <div>
        <div class="strip">
          <span class="muted grow clipped">
            {rows.length > 0 ? `${rows.length} of ` : ''}{total === null ? '' : counted(total, 'change')}
          </span>
          <button
            title="Take the ticked changes back in the current revision"
            disabled={rows.length === 0}
            onclick={() => workbench.attempt(() => carry(true))}
          >
            Revert
          </button>
          <button
            title="Make the ticked changes in the current revision"
            disabled={rows.length === 0}
            onclick={() => workbench.attempt(() => carry(false))}
          >
            Pick
          </button>
          <button
            onclick={() => {
              view.compared = { from, to };
              workbench.dialog = 'export';
            }}
          >
            Export ECO…
          </button>
        </div>
        {#if comparison?.notes.length}
          <!-- svelte-ignore a11y_no_noninteractive_tabindex (it scrolls, so the keyboard must reach it) -->
          <ul class="notes" tabindex="0" aria-label="Other differences">
            {#each comparison.notes as note (note)}<li class="clipped" title={note}>{capitalised(note)}</li>{/each}
          </ul>
        {/if}
      </div>
      <VirtualTable
        bind:total
        label="Changes"
        columns={COLUMNS}
        {source}
        isPicked={(_, index) => index === picked}
        onpick={({ bounds }, index) => ([picked, selection.focus] = [index, bounds && { ...bounds }])}
      >
        {#snippet cells({ kind, subject, detail }, index)}
          <span role="gridcell" class="tick">
            <input
              type="checkbox"
              aria-label="{kind} {subject}"
              checked={rows.includes(index)}
              onchange={() => (rows = rows.includes(index) ? rows.filter((row) => row !== index) : [...rows, index])}
            />
          </span>
          <span role="gridcell">{capitalised(kind)}</span>
          <span role="gridcell"><PathName name={subject} /></span>
          <span role="gridcell" class="muted" title={detail}>{detail}</span>
        {/snippet}
        {#snippet empty()}<Empty title="These two have the same netlist and placement" />{/snippet}
      </VirtualTable>
    </div>
  </div>
{/if}

<style>
  .compare {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(360px, 28fr) minmax(0, 34fr) minmax(330px, 38fr);
    height: 100%;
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
