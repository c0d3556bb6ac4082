<script lang="ts">
  import Compare from '@lucide/svelte/icons/git-compare-arrows';
  import Pencil from '@lucide/svelte/icons/pencil';
  import { hasScenario, hasSeveralScenarios, scenariosOf } from '../../app/view/scenarios.ts';
  import type { ListedRevision } from '../../main/api/contract.ts';
  import { tnsOf } from '../../app/view/figures.ts';
  import { contextMenu } from '../context-menu.svelte.ts';
  import { counted, decimal, duration, picoseconds, when, withShortMasters } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import Panel from '../parts/Panel.svelte';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import { graphOf, type GraphRow } from './revision-graph.ts';

  const { revisions }: { revisions: ListedRevision[] } = $props();

  const LISTED_AT_FIRST = 100;
  const LANES_WIDTH = 60;
  /** How far below the top of its row a revision's dot is. */
  const DOT = 14;

  let listed = $state(LISTED_AT_FIRST);
  const rows = $derived(
    revisions
      .toReversed()
      .slice(0, Math.max(listed, revisions.length - revisions.findIndex(({ isCurrent }) => isCurrent))),
  );
  const graph = $derived(graphOf(rows));
  const lanes = $derived(graph.reduce((most, { lane }) => Math.max(most, lane + 1), 1));
  const pitch = $derived(Math.min(11, LANES_WIDTH / lanes));
  const x = (lane: number): number => 6 + lane * pitch;

  function linesOf({ lane, arriving, passing, hasParent }: GraphRow): string {
    const joins = arriving.map((from) => `M${x(from)} 0Q${x(from)} ${DOT} ${x(lane)} ${DOT}`);
    return [...joins, ...passing.map((other) => `M${x(other)} 0V200`), hasParent ? `M${x(lane)} ${DOT}V200` : ''].join(
      '',
    );
  }

  function historyOf(revision: ListedRevision): string {
    const { id, label, created, parent, inputs, editCount, note, figures } = revision;
    const made = [inputs === id && 'new inputs', (inputs !== id || editCount > 0) && counted(editCount, 'edit')];
    const origin = parent === null ? '' : `: ${made.filter(Boolean).join(' and ')} on revision ${parent}`;
    const scenarios = Object.entries(hasSeveralScenarios(figures) ? scenariosOf(figures) : {}).map(
      ([name, { setup, hold }]) =>
        `${name}: setup ${duration(setup.worstSlackPs)}, hold ${duration(hold.worstSlackPs)}`,
    );
    return [label, when(created) + origin, ...scenarios, note].filter(Boolean).join('\n');
  }

  function figuresOf({ figures }: ListedRevision): string {
    if (figures.clock) return `Skew ${duration(figures.clock.skewPs)} · wire ${decimal(figures.clock.wireCapFF)} fF`;
    if (lens.scenario !== undefined && !hasScenario(figures, lens.scenario)) return `It has no ${lens.scenario}`;
    const slacks = lens.figuresOf(figures)[lens.check];
    return `WNS ${picoseconds(slacks.worstSlackPs)} · TNS ${duration(tnsOf(slacks))}`;
  }

  function compare({ id, parent, isCurrent }: ListedRevision): void {
    const current = workbench.revision ?? 0;
    view.compared = isCurrent
      ? { from: parent ?? id, to: id }
      : { from: Math.min(id, current), to: Math.max(id, current) };
    view.tab = 'compare';
  }

  function onmenu(event: MouseEvent, revision: ListedRevision): void {
    const { id, isCurrent } = revision;
    const comparing = {
      title: `Compare with ${isCurrent ? 'its parent' : 'the current one'}`,
      run: () => compare(revision),
    };
    contextMenu.open(event, () => [
      isCurrent ? [] : [{ title: 'Check out', run: () => workbench.checkOut(id) }],
      [
        ...(view.workspace === 'timing' ? [comparing] : []),
        { title: 'Name and note…', run: () => (view.described = id) },
      ],
    ]);
  }

  let list: HTMLUListElement;
  const newest = $derived(revisions[revisions.length - 1].id);
  let known: number | undefined;

  // A new revision is brought into view, and so is any that becomes current.
  $effect(() => {
    void workbench.revision;
    const isNew = known !== undefined && newest !== known;
    known = newest;
    const [row, pane] = [list.querySelector(isNew ? 'li' : '[aria-current=true]'), list.parentElement];
    if (!row || !pane) return;
    // Not by scrollIntoView, which would shift the panes around it too.
    const [own, frame] = [row.getBoundingClientRect(), pane.getBoundingClientRect()];
    pane.scrollTop += Math.min(own.top - frame.top, Math.max(own.bottom - frame.bottom, 0));
  });
</script>

<Panel title="Revisions" fills>
  <ul bind:this={list}>
    {#each rows as revision, index (revision.id)}
      {@const { id, label, note, isCurrent } = revision}
      <li aria-current={isCurrent} style:--graph="{x(lanes - 1) + 6}px">
        <svg aria-hidden="true">
          <path d={linesOf(graph[index])} />
          <!-- Square where inputs came in. -->
          <rect
            x={x(graph[index].lane) - 3.5}
            y={DOT - 3.5}
            width="7"
            height="7"
            rx={revision.inputs === id ? 0.5 : 3.5}
          />
        </svg>
        <button
          class="quiet revision"
          title={historyOf(revision)}
          oncontextmenu={(event) => onmenu(event, revision)}
          onclick={() => !isCurrent && workbench.attempt(() => workbench.checkOut(id))}
        >
          <span class="clipped">
            <span class="unseen">Check out revision</span> <strong>{id}</strong>
            {withShortMasters(label)}
          </span>
          <span class="small muted clipped">{figuresOf(revision)}</span>
          {#if note}<span class="small note clipped">{note}</span>{/if}
        </button>
        <span class="actions">
          {#if view.workspace === 'timing'}
            <button
              class="quiet icon"
              aria-label="Compare revision {id}"
              title={isCurrent ? 'Compare with its parent' : 'Compare with the current revision'}
              onclick={() => compare(revision)}
            >
              <Compare size={14} />
            </button>
          {/if}
          <button
            class="quiet icon"
            aria-label="Name revision {id}"
            title="Name and note"
            onclick={() => (view.described = id)}
          >
            <Pencil size={14} />
          </button>
        </span>
      </li>
    {/each}
  </ul>
  {#if rows.length < revisions.length}
    <p class="empty"><button class="link" onclick={() => (listed = rows.length * 4)}>Show older revisions</button></p>
  {/if}
</Panel>

<style>
  li {
    position: relative;
  }

  svg {
    position: absolute;
    left: 8px;
    width: var(--graph);
    height: 100%;
    fill: none;
    stroke: var(--line-strong);
    stroke-width: 1.5;
    pointer-events: none;
  }

  rect {
    fill: var(--panel);
    stroke: var(--muted);
  }

  [aria-current='true'] rect {
    fill: var(--accent);
    stroke: var(--accent);
  }

  .revision {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    width: 100%;
    height: auto;
    padding: 5px 6px 5px calc(var(--graph) + 13px);
    border: 0;
    border-radius: 0;
    text-align: left;
  }

  [aria-current='true'] .revision:enabled {
    background: var(--selected);
  }

  strong {
    margin-right: 2px;
  }

  .small {
    font-size: 11px;
  }

  .note {
    font-style: italic;
  }

  .actions {
    position: absolute;
    top: 2px;
    right: 4px;
    display: flex;
    border-radius: 5px;
    background: var(--raised);
    opacity: 0;
  }

  li:is(:hover, :has(:focus-visible)) .actions {
    opacity: 1;
  }
</style>
