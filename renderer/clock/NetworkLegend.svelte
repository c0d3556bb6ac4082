<script lang="ts">
  import { WIRE_KINDS } from '../../app/clock/network/network.ts';
  import type { NetworkDrawing } from '../../app/clock/view/drawing.ts';
  import { capitalised, decimal } from '../format.ts';
  import { workbench } from '../workbench.svelte.ts';
  import { clock } from './clock.svelte.ts';
  import { CLOCK_COLOURS, type Scale, SINK_COLOURS } from './colours.ts';
  import { precise } from './format.ts';

  /** `run` is the one that the spreads come from, if this revision has any. */
  const { drawing, scale, run }: { drawing: NetworkDrawing; scale: Scale; run: number | null } = $props();

  const kinds = $derived(WIRE_KINDS.filter((name, kind) => name !== 'stub' && drawing.kind.includes(kind)));
  const counts = $derived.by(() => {
    if (!clock.decomposition) return '';
    const { cutAt, strands, copies } = clock.decomposition;
    const splits = [strands, copies].map((column) => decimal(column.filter((count) => count > 1).length));
    return `${decimal(cutAt.filter((share) => share >= 0).length)} cut; ${splits[0]} wires and ${splits[1]} nodes split`;
  });
</script>

<div class="legend row" role="group" aria-label="Legend">
  <select
    aria-label="Colour the sinks by"
    bind:value={() => (run === null ? 'delay' : clock.colouring), (value) => (clock.colouring = value)}
  >
    <option value="delay">Delay</option>
    <option value="spread" disabled={run === null}>Spread{run === null ? ' (needs a run)' : `, run ${run}`}</option>
  </select>
  {#if scale.isLevel}
    <span class="row">
      <i class="step" style:background={SINK_COLOURS[scale.shades[0]]}></i>All at {precise(scale.low)} ps
    </span>
  {:else}
    <span class="row">
      {precise(scale.low, (scale.high - scale.low) * 10)}
      <span class="steps">
        {#each SINK_COLOURS as colour (colour)}<i class="step" style:background={colour}></i>{/each}
      </span>
      {precise(scale.high, (scale.high - scale.low) * 10)} ps
    </span>
  {/if}
  {#each kinds as kind (kind)}
    <span class="row muted"><i class="line" style:background={CLOCK_COLOURS[kind]}></i>{capitalised(kind)}</span>
  {/each}
  <span class="grow"></span>
  <label class="row">
    <input
      type="checkbox"
      checked={clock.wantsDecomposition}
      onchange={({ currentTarget: { checked } }) => workbench.attempt(() => clock.showDecomposition(checked))}
    />
    Decomposed tree
  </label>
  {#if counts}<span class="row muted"><i class="step" style:background={CLOCK_COLOURS.cut}></i>{counts}</span>{/if}
</div>

<style>
  .legend {
    flex: none;
    flex-wrap: wrap;
    gap: 2px 14px;
    padding: 4px 10px;
    border-top: 1px solid var(--line);
    font-size: 11.5px;
    white-space: nowrap;
  }

  .legend .row {
    gap: 5px;
  }

  select {
    height: 22px;
  }

  .steps {
    display: flex;
  }

  .step {
    width: 10px;
    height: 10px;
  }

  .line {
    width: 14px;
    height: 2px;
  }
</style>
