<script lang="ts">
  import { decimal } from '../format.ts';
  import { COLOURS, cssColour, SLACK_COLOURS } from './palette.ts';

  let { bounds, added, marksAdded = $bindable() }: { bounds: number[]; added: number; marksAdded: boolean } = $props();
</script>

{#snippet key(label: string, fill: number, edge = fill)}
  <span class="key row">
    <i style:background={cssColour(fill)} style:border-color={cssColour(edge)}></i>{label}
  </span>
{/snippet}

<div class="legend row muted" role="group" aria-label="Legend">
  <span class="key row">
    Slack ps
    <span class="ramp">
      {#each SLACK_COLOURS as colour, bin (bin)}
        <span class="bin" style:border-color={cssColour(colour)}>
          {#if bin < bounds.length}<span>{decimal(bounds[bin])}</span>{/if}
        </span>
      {/each}
    </span>
  </span>
  {@render key('Untimed', COLOURS.untimed)}
  {@render key('Macro', COLOURS.macro, COLOURS.macroEdge)}
  {@render key('Blockage', COLOURS.blockage, COLOURS.blockageEdge)}
  {@render key('Port', COLOURS.port)}
  {#if added > 0}
    <label class="key row" title="Mark the cells that were added since the import">
      {@render key(`New buffers (${decimal(added)})`, COLOURS.added)}
      <input type="checkbox" bind:checked={marksAdded} />
    </label>
  {/if}
</div>

<style>
  .legend {
    flex-wrap: wrap;
    gap: 0 12px;
    padding: 3px 12px;
    border-top: 1px solid var(--line);
    font-size: 11px;
    white-space: nowrap;
  }

  .key {
    gap: 5px;
  }

  i {
    width: 10px;
    height: 10px;
    border: 1px solid;
  }

  .ramp {
    display: flex;
    margin: 3px 0 0 3px;
  }

  .bin {
    width: 35px;
    border-top: 7px solid;
    font-size: 10px;
    text-align: center;
  }

  .bin span {
    display: block;
    translate: 50%;
  }
</style>
