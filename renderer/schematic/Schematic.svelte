<!-- The shown path, or the logic before or after what is selected. -->
<script lang="ts">
  import Maximize from '@lucide/svelte/icons/maximize';
  import ZoomIn from '@lucide/svelte/icons/zoom-in';
  import ZoomOut from '@lucide/svelte/icons/zoom-out';
  import { untrack } from 'svelte';
  import type { SchematicScope } from '../../app/view/schematic.ts';
  import type { Target } from '../../app/view/targets.ts';
  import { failureOf } from '../api.ts';
  import { counted, decimal } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import { Live } from '../live.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import Segments from '../parts/Segments.svelte';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import { arrange, type Drawing } from './arrange.ts';
  import Sheet from './Sheet.svelte';

  const LEVELS = [1, 2, 3, 5, 10, 100];

  let sheet = $state<Sheet>();
  let levels = $state(2);
  let drawing = $state.raw<Drawing | null>(null);
  let failure = $state<string | null>(null);

  /** Until a path is chosen, the worst. */
  const worst = new Live('path', () => (selection.path ? null : lens.asked));
  const path = $derived(selection.path ?? worst.value);

  /** A cone starts at what was selected elsewhere. A click in the schematic leaves it as it is. */
  let root = $state.raw<Target | null>(null);
  let clicked: Target | null = null;
  $effect(() => {
    const { target } = selection;
    if (target && (target.kind !== clicked?.kind || target.id !== clicked.id)) root = target;
  });

  const scope = $derived.by((): SchematicScope | null => {
    if (view.drawn === 'path') return path && { kind: 'path', pins: path.stages.map(({ pin }) => pin) };
    const start = root ?? path?.stages.at(view.drawn === 'fanin' ? -1 : 0)?.owner;
    return start ? { kind: view.drawn, root: start, levels } : null;
  });
  const scenario = $derived(view.drawn === 'path' && workbench.hasScenarios ? path?.scenario : lens.scenario);
  const schematic = new Live('schematic', () => scope && { scope, check: lens.check, scenario });

  $effect(() => {
    const { value } = schematic;
    let isWanted = true;
    failure = null;
    if (!value) drawing = null;
    else {
      untrack(() => arrange(value)).then(
        (done) => isWanted && (drawing = done),
        (error) => isWanted && (failure = failureOf(error).message),
      );
    }
    return () => (isWanted = false);
  });

  const title = $derived(
    view.drawn === 'path' ? path && `${path.startpoint} → ${path.endpoint}` : drawing?.gates[0]?.name,
  );

  function pick(target: Target): void {
    clicked = target;
    if (view.drawn === 'path') root = target;
    void workbench.attempt(() => selection.select(target, true));
  }

  function open(target: Target): void {
    root = target;
    if (view.drawn === 'path') view.drawn = 'fanin';
  }
</script>

<div class="column">
  <div class="strip">
    <Segments
      label="Schematic of"
      choices={[
        ['path', 'Path'],
        ['fanin', 'Fan-in'],
        ['fanout', 'Fan-out'],
      ] as const}
      bind:value={view.drawn}
    />
    {#if view.drawn !== 'path'}
      <select aria-label="Depth of the cone" bind:value={levels}>
        {#each LEVELS as count (count)}
          <option value={count}>{count === LEVELS.at(-1) ? 'To the registers' : counted(count, 'level')}</option>
        {/each}
      </select>
    {/if}
    <span class="name clipped">{title}</span>
    <span class="muted clipped grow">
      {#if drawing?.omitted}
        The cone is cut short here: {decimal(drawing.omitted)} with more slack are left out of its last level.
      {:else}
        Double-click a cell for its cone.
      {/if}
    </span>
    <span>
      <button
        class="quiet icon"
        title="Zoom out"
        aria-label="Zoom the schematic out"
        onclick={() => sheet?.zoom(1 / 1.4)}
      >
        <ZoomOut size={15} />
      </button>
      <button class="quiet icon" title="Zoom in" aria-label="Zoom the schematic in" onclick={() => sheet?.zoom(1.4)}>
        <ZoomIn size={15} />
      </button>
      <button class="quiet icon" title="Fit" aria-label="Fit the schematic" onclick={() => sheet?.fit()}>
        <Maximize size={15} />
      </button>
    </span>
  </div>
  {#if failure ?? schematic.failure}
    <Empty kind="error" title="The schematic could not be drawn">{failure ?? schematic.failure}</Empty>
  {:else if drawing}
    <Sheet bind:this={sheet} {drawing} onpick={pick} onopen={open} />
  {:else if schematic.isLoading || schematic.value || worst.isLoading}
    <Empty kind="loading" title="Laying it out" />
  {:else}
    <Empty title="There is nothing to draw">Choose a path, or select a cell, a net or a port for its cone.</Empty>
  {/if}
</div>
