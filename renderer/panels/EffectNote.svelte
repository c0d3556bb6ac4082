<!-- All that a change would do, or why it cannot be made. -->
<script lang="ts">
  import type { Effect } from '../../app/view/forecast.ts';
  import { describeBreaks } from '../effects.ts';
  import { capitalised, counted, duration, signedDuration, verdict } from '../format.ts';
  import { lens } from '../lens.svelte.ts';

  const { title, effect }: { title: string | null; effect: Effect | string } = $props();
</script>

{#if typeof effect === 'string'}
  <p class="bad">{effect}</p>
{:else}
  {#if title}<p class="name clipped">{title}</p>{/if}
  <dl>
    {#each [['setup', effect], ['hold', effect.hold]] as const as [check, { worstSlackPs, tnsPs }] (check)}
      <dt>{capitalised(check)}</dt>
      <dd>Δ WNS <strong class={verdict(worstSlackPs)}>{signedDuration(worstSlackPs)}</strong></dd>
      <dd>Δ TNS <strong class={verdict(tnsPs)} data-forecast={check}>{signedDuration(tnsPs)}</strong></dd>
    {/each}
    <dt>Limits</dt>
    <dd class={verdict(-effect.limits)}>
      {effect.limits === 0
        ? 'As before'
        : `${Math.abs(effect.limits)} ${effect.limits > 0 ? 'more' : 'fewer'} exceeded`}
    </dd>
    <dd class:warning={effect.pushed.length > 0}>
      Pushes {effect.pushed.length === 0 ? 'no cell' : counted(effect.pushed.length, 'cell')}
    </dd>
    {#if effect.worst}
      <dt>Worst</dt>
      <dd class="wide">{effect.worst.scenario}, with a {lens.check} slack of {duration(effect.worst.slackPs)}</dd>
    {/if}
  </dl>
  {#each describeBreaks(effect) as text (text)}<p class="bad">{text}</p>{/each}
{/if}

<style>
  dl {
    display: grid;
    grid-template-columns: auto auto auto;
    justify-content: start;
    gap: 0 10px;
  }

  dl,
  p {
    font-size: 11px;
    overflow-wrap: anywhere;
  }

  dt {
    color: var(--muted);
  }

  .wide {
    grid-column: 2 / -1;
  }

  .warning {
    color: var(--warning);
  }
</style>
