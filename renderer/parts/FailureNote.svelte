<script lang="ts">
  import type { Failure } from '../../main/api/contract.ts';
  import { capitalised, filePlace } from '../format.ts';

  const { failure }: { failure: Failure | null } = $props();
</script>

{#if failure}
  <p role="alert">
    {#if failure.place}
      <strong class="name" title={failure.place.file}>{filePlace(failure.place.file, failure.place.line)}</strong>
      {capitalised(failure.place.reason)}
    {:else}
      {failure.message}
    {/if}
  </p>
{/if}

<style>
  p {
    max-height: 96px;
    margin: 0 16px 12px;
    padding: 7px 10px;
    flex: none;
    border-left: 3px solid var(--bad);
    background: color-mix(in srgb, var(--bad) 10%, transparent);
    overflow: auto;
    overflow-wrap: anywhere;
  }

  strong {
    margin-right: 6px;
    color: var(--bad);
  }
</style>
