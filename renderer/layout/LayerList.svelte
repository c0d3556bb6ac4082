<script lang="ts">
  import { LAYERS, type Layers, view } from '../view.svelte.ts';
  import { layerColour } from './metal.ts';
  import { cssColour, type Palette } from './palette.ts';
  import type { Wiring } from './wiring.svelte.ts';

  const { wiring, palette }: { wiring: Wiring; palette: Palette } = $props();

  const WIRE_LAYERS: (keyof Layers)[] = ['routes', 'vias', 'power', 'toRoute'];
  const OTHER_LAYERS = (Object.keys(LAYERS) as (keyof Layers)[]).filter((name) => !WIRE_LAYERS.includes(name));

  function toggle(name: string): void {
    const hidden = view.hiddenMetal;
    view.hiddenMetal = hidden.includes(name) ? hidden.filter((one) => one !== name) : [...hidden, name];
  }
</script>

{#snippet layer(name: keyof Layers)}
  <label class="row"><input type="checkbox" bind:checked={view.layers[name]} />{LAYERS[name]}</label>
{/snippet}

<div class="lists">
  <div>
    {#each OTHER_LAYERS as name (name)}{@render layer(name)}{/each}
  </div>
  <div>
    {#each WIRE_LAYERS as name (name)}
      {#if wiring.isRouted || name === 'routes' || name === 'power'}{@render layer(name)}{/if}
    {/each}
    {#each wiring.layers as name, index (name)}
      <label class="row">
        <input type="checkbox" checked={!view.hiddenMetal.includes(name)} onchange={() => toggle(name)} />
        <i style:background={cssColour(layerColour(palette, index))}></i>{name}
      </label>
    {/each}
  </div>
</div>

<style>
  .lists {
    display: flex;
  }

  label {
    height: 25px;
    padding: 0 8px;
    border-radius: 4px;
    white-space: nowrap;
  }

  label:hover {
    background: var(--hover);
  }

  i {
    width: 14px;
    height: 4px;
  }
</style>
