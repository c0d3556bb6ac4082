<script lang="ts">
  import { WIRE_KINDS } from '../../app/design/clock/network.ts';
  import { capitalised, decimal } from '../format.ts';
  import { workbench } from '../workbench.svelte.ts';
  import { clock } from './clock.svelte.ts';
  import type { Scale } from './colours.ts';
  import { precise } from './format.ts';
  import type { Drawing } from './geometry.ts';

  /** `run` is the one that the spreads come from, if this revision has any. */
  const { drawing, scale, run }: { drawing: Drawing; scale: Scale; run: number | null } = $props();

  const kinds = $derived(WIRE_KINDS.filter((name, kind) => name !== 'stub' && drawing.kind.includes(kind)));
  const marks = $derived.by(() => {
    if (!clock.decomposition) return [];
    const { cutAt, strands, copies } = clock.decomposition;
    return [
      { mark: '×', what: 'cut', count: cutAt.filter((share) => share >= 0).length },
      { mark: '━', what: 'wires split', count: strands.filter((count) => count > 1).length },
      { mark: '○', what: 'nodes split', count: copies.filter((count) => count > 1).length },
    ].filter(({ count }, index) => count > 0 || index === 0);
  });
</script>

<div class="legend row" role="group" aria-label="Legend">
  <select
    aria-label="Colour the sinks by"
    bind:value={() => (run === null ? 'delay' : clock.colouring), (value) => (clock.colouring = value)}
  >
    <option value="delay">{'drivers' in drawing ? 'Arrival' : 'Delay'}</option>
    <option value="spread" disabled={run === null}>Spread{run === null ? ' (needs a run)' : `, run ${run}`}</option>
  </select>
  {#if scale.isLevel}
    <span class="row">
      <i class="step" style:background={clock.palette.sinks[scale.shades[0]]}></i>All at {precise(scale.low)} ps
    </span>
  {:else}
    <span class="row">
      {precise(scale.low, (scale.high - scale.low) * 10)}
      <span class="steps">
        {#each clock.palette.sinks as colour (colour)}<i class="step" style:background={colour}></i>{/each}
      </span>
      {precise(scale.high, (scale.high - scale.low) * 10)} ps
    </span>
  {/if}
  {#each kinds as kind (kind)}
    <span class="row muted"><i class="line" style:background={clock.palette[kind]}></i>{capitalised(kind)}</span>
  {/each}
  {#if 'drivers' in drawing}
    <span class="row muted"><i class="step" style:background={clock.palette.buffer}></i>Buffer</span>
    <span class="row muted"><i class="step" style:background={clock.palette.source}></i>Gate or source</span>
  {:else}
    <span class="overlay">
      <label class="row">
        <input
          type="checkbox"
          checked={clock.wantsDecomposition}
          onchange={({ currentTarget: { checked } }) => workbench.attempt(() => clock.showDecomposition(checked))}
        />
        Decomposed tree
      </label>
      {#each marks as { mark, what, count } (mark)}
        <span class="row muted">
          <b aria-hidden="true" style:color={clock.palette.cut}>{mark}</b>{decimal(count)}
          {what}
        </span>
      {/each}
    </span>
  {/if}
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

  .overlay {
    display: flex;
    gap: 12px;
    margin-left: auto;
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
