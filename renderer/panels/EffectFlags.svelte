<!-- In a row of choices: whether this one breaks something, and how many cells it pushes. -->
<script lang="ts">
  import type { Effect } from '../../app/view/forecast.ts';
  import { describeBreaks } from '../effects.ts';
  import { counted } from '../format.ts';

  const { effect }: { effect: Effect } = $props();
  const pushes = $derived(`Pushes ${counted(effect.pushed.length, 'cell')}`);
</script>

{#if effect.breaks.length > 0}<b class="bad" role="img" aria-label={describeBreaks(effect).join(' ')}>!</b>{/if}
{#if effect.pushed.length > 0}<b role="img" aria-label={pushes}>↔{effect.pushed.length}</b>{/if}

<style>
  b {
    flex: none;
    margin-left: 3px;
    font-size: 10.5px;
  }

  b:not(.bad) {
    color: var(--warning);
    font-weight: normal;
  }

  .bad {
    width: 13px;
    border: 1px solid;
    border-radius: 50%;
    line-height: 11px;
    text-align: center;
  }
</style>
