<script lang="ts">
  import type { HandChange } from '../../app/clock/edits/by-hand.ts';
  import { WIRE_KINDS, WireKind } from '../../app/design/clock/network.ts';
  import { capitalised, decimal } from '../format.ts';
  import Panel from '../parts/Panel.svelte';
  import PathName from '../parts/PathName.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import { clock, type ShownClock } from './clock.svelte.ts';
  import { picoseconds, precise } from './format.ts';
  import { nodeName } from './geometry.ts';

  const { shown }: { shown: ShownClock } = $props();
  const { drawing, spreads } = $derived(shown);
  const disabled = $derived(workbench.isBusy);

  const edit = (change: HandChange): void => void workbench.attempt(() => clock.editByHand(change));

  function setWidth(event: SubmitEvent & { currentTarget: HTMLFormElement }, ends: { from: string; to: string }): void {
    event.preventDefault();
    edit({ action: 'setWidth', ...ends, width: Number(new FormData(event.currentTarget).get('width')) });
  }
</script>

<Panel title="Selection" fills>
  {#if drawing && clock.picked?.kind === 'sink'}
    {@const { id } = clock.picked}
    <div class="body">
      <dl class="fields">
        <dt>Sink</dt>
        <dd><PathName name={drawing.sinkNames[id]} /></dd>
        <dt>Load</dt>
        <dd>{precise(drawing.sinkLoad[id])} fF</dd>
        <dt>Delay</dt>
        <dd>{decimal(drawing.sinkDelay[id], 3)} ps</dd>
        {#if spreads}
          <dt title="The SD of its delay, relative to each trial's mean sink">Spread</dt>
          <dd>{picoseconds(spreads.spread[id])}</dd>
          <dt>SD of delay</dt>
          <dd>{picoseconds(spreads.absolute[id])}</dd>
        {/if}
      </dl>
      {#if clock.linkStart !== null}
        <p class="prompt">Click the sink to link it to, or press Esc.</p>
      {:else if drawing.isPlaced}
        <button {disabled} onclick={() => (clock.linkStart = nodeName(drawing, drawing.sinkNode[id]))}>
          Add a link…
        </button>
      {/if}
    </div>
  {:else if drawing && clock.picked}
    {@const { id } = clock.picked}
    {@const ends = { from: nodeName(drawing, drawing.from[id]), to: nodeName(drawing, drawing.to[id]) }}
    <form class="body" onsubmit={(event) => setWidth(event, ends)}>
      <dl class="fields">
        <dt>From</dt>
        <dd><PathName name={ends.from} /></dd>
        <dt>To</dt>
        <dd><PathName name={ends.to} /></dd>
        <dt>{capitalised(WIRE_KINDS[drawing.kind[id]])}</dt>
        <dd class="clipped">
          {precise(drawing.length[id] * drawing.umPerUnit)} µm on {drawing.layers[drawing.layer[id]]}
        </dd>
        <dt><label for="width">Width</label></dt>
        <dd class="row">
          {#key id}
            <input
              id="width"
              name="width"
              class="grow"
              type="number"
              min="0"
              step="any"
              required
              value={Number(drawing.width[id].toFixed(4))}
            />
          {/key}
          <button {disabled}>Set</button>
        </dd>
      </dl>
      {#if drawing.kind[id] === WireKind.link}
        <button type="button" {disabled} onclick={() => edit({ action: 'removeLink', ...ends })}>
          Remove the link
        </button>
      {/if}
    </form>
  {:else}
    <p class="body muted">Click a sink to link it to another, or a wire to set its width.</p>
  {/if}
</Panel>

<style>
  .body {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px;
    padding: 0 12px 12px;
  }

  dl {
    row-gap: 2px;
  }

  .prompt {
    color: var(--accent);
  }
</style>
