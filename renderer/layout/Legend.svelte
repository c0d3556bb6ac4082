<script lang="ts">
  import { CHANGE_KINDS } from '../../app/eco/change-rows.ts';
  import { Change, type Layout, Shape } from '../../app/view/layout.ts';
  import { capitalised, compact, decimal } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { layerColour } from './metal.ts';
  import { cssColour, type Palette } from './palette.ts';
  import type { Point } from './pointer.svelte.ts';
  import type { Wiring } from './wiring.svelte.ts';

  interface Props {
    layout: Layout;
    palette: Palette;
    wiring: Wiring;
    bounds: number[] | null;
    isComparing: boolean;
    /** Where the pointer is. */
    at: Point | null;
  }

  const { layout, palette, wiring, bounds, isComparing, at }: Props = $props();

  const where = $derived(lens.scenario === undefined ? '' : ` in ${lens.scenario}`);
  const titles = $derived({
    slack: `${capitalised(lens.check)} slack${where}, ps`,
    slew: `Slew${where}, ps`,
    density: 'Density, %',
    congestion: 'Tracks wanted, %',
    change: 'Since the import',
  });
  const binWidth = $derived(Math.max(34, ...(bounds ?? []).map((bound) => 6 * compact(bound).length + 2)));

  const hasMacros = $derived(layout.shape.includes(Shape.macro));
  const counts = $derived.by(() => {
    const { change, shape } = layout;
    const found = new Int32Array(4);
    for (let cell = 0; cell < change.length; cell++)
      if (change[cell] && shape[cell] !== Shape.hidden && shape[cell] !== Shape.physical) found[change[cell]]++;
    return found;
  });
</script>

{#snippet key(label: string, fill: number, edge = fill)}
  <span class="key row"><i style:background={cssColour(fill)} style:border-color={cssColour(edge)}></i>{label}</span>
{/snippet}

{#snippet line(label: string, colour: number, style = 'solid')}
  <span class="key row"><i class="line" style:border-top="2px {style} {cssColour(colour)}"></i>{label}</span>
{/snippet}

{#snippet wires()}
  {#if view.layers.routes && !wiring.isRouted}{@render line('Estimated', palette.route)}{/if}
  {#if wiring.toRoute && (view.layers.toRoute || view.layers.routes)}
    {@render line('To route', palette.toRoute, 'dashed')}
  {/if}
  {#each wiring.layers as name, index (name)}
    {#if !view.hiddenMetal.includes(name)}{@render line(name, layerColour(palette, index))}{/if}
  {/each}
{/snippet}

<div class="legend row muted" role="group" aria-label="Legend">
  <div class="keys row grow">
    {#if isComparing}
      <span>Between the compared revisions</span>
      {#each CHANGE_KINDS as kind (kind)}{@render key(capitalised(kind), palette[kind])}{/each}
      {@render wires()}
    {:else}
      <span>{titles[view.colouring]}</span>
      {#if view.colouring === 'change'}
        {#each ['added', 'resized', 'moved'] as const as kind (kind)}
          {@render key(`${capitalised(kind)} (${decimal(counts[Change[kind]])})`, palette[kind])}
        {/each}
        {@render key('Unchanged', palette.untimed)}
        {@render wires()}
      {:else}
        <span class="ramp">
          {#each view.colouring === 'slack' ? palette.slack : palette.amount as colour, bin (bin)}
            <span class="bin" style:width="{binWidth}px" style:border-color={cssColour(colour)}>
              <span>{bounds && bin < bounds.length ? compact(bounds[bin]) : ''}</span>
            </span>
          {/each}
        </span>
        {#if counts[Change.added] > 0 && view.layers.added}
          {@render key(`New cells (${decimal(counts[Change.added])})`, palette.added)}
        {/if}
        {@render wires()}
        {#if view.colouring === 'slack'}{@render key('Untimed', palette.untimed)}{/if}
      {/if}
      {#if hasMacros}{@render key('Macro', palette.macro, palette.macroEdge)}{/if}
      {#if layout.blockages.length > 0}{@render key('Blockage', palette.blockage, palette.blockageEdge)}{/if}
    {/if}
  </div>
  <span class="place">
    {at ? `${decimal(at.x / layout.dbuPerUm, 2)}, ${decimal(at.y / layout.dbuPerUm, 2)} µm` : ''}
  </span>
</div>

<style>
  .legend {
    height: 28px;
    padding: 0 10px;
    border-top: 1px solid var(--line);
    background: var(--panel);
    font-size: 11px;
    white-space: nowrap;
    contain: strict;
  }

  /* Keys that do not fit wrap out of sight, whole. */
  .keys {
    flex-wrap: wrap;
    gap: 0 9px;
    height: 27px;
    overflow: hidden;
    line-height: 27px;
  }

  .key {
    gap: 5px;
  }

  i {
    width: 10px;
    height: 10px;
    border: 1px solid;
    border-radius: 2px;
  }

  .line {
    width: 14px;
    height: 0;
    border: 0;
    border-radius: 0;
  }

  .ramp {
    display: flex;
    margin-top: 3px;
  }

  .bin {
    height: 19px;
    border-top: 6px solid;
    font-size: 9.5px;
    line-height: 14px;
    text-align: center;
  }

  .bin span {
    display: block;
    translate: 50%;
  }

  .place {
    width: 104px;
    text-align: right;
  }
</style>
