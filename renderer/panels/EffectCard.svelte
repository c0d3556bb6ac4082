<!-- The forecast of the row that is pointed at. It floats beside the row, and the layout outlines what would be pushed. -->
<script lang="ts">
  import type { Effect } from '../../app/view/forecast.ts';
  import { selection } from '../selection.svelte.ts';
  import EffectNote from './EffectNote.svelte';

  const { row, title, effect: outcome }: { row: Element; title: string; effect: Effect | string } = $props();

  const GAP = 6;

  let height = $state(0);
  const { left, top } = $derived(row.getBoundingClientRect());

  $effect(() => selection.foresee(outcome));
</script>

<div
  {@attach (card) => card.showPopover()}
  bind:offsetHeight={height}
  popover="manual"
  class="floating"
  role="note"
  aria-label="Forecast"
  style:right="{innerWidth - left + GAP}px"
  style:top="{Math.min(top, innerHeight - height - GAP)}px"
>
  <EffectNote {title} effect={outcome} />
</div>

<style>
  div {
    inset: auto;
    max-width: 340px;
    margin: 0;
    padding: 6px 10px;
    color: inherit;
    pointer-events: none;
  }
</style>
