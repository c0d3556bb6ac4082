<!-- The sizes that some cells can take. Cells of several functions are resized one function at a time. -->
<script lang="ts">
  import type { CellChoice } from '../../app/view/hand-edits.ts';
  import { counted } from '../format.ts';
  import { Live } from '../live.svelte.ts';
  import Choices from './Choices.svelte';

  const { cells, delayMs = 150, onapplied }: { cells: CellChoice; delayMs?: number; onapplied?: () => void } = $props();

  // svelte-ignore state_referenced_locally
  const families = new Live('sizes', () => ({ cells }), delayMs);
  let chosen = $state<string>();
  const family = $derived(families.value?.find(({ sizes }) => sizes[0].master === chosen) ?? families.value?.[0]);
  const isSingle = $derived(typeof cells !== 'string' && cells.length === 1);
  const choices = $derived(
    family?.sizes.map(({ master, cells: count }) => ({
      title: master,
      edit: count === family.cells ? null : { action: 'resize' as const, cells, master },
    })) ?? [],
  );
</script>

{#if families.value && family}
  {#if !isSingle}
    <label class="row family">
      <span class="muted">Resize</span>
      <select class="grow" bind:value={() => family.sizes[0].master, (master) => (chosen = master)}>
        {#each families.value as { cells: count, sizes } (sizes[0].master)}
          <option value={sizes[0].master}>
            {counted(count, 'cell')} like {sizes.find((size) => size.cells > 0)?.master}
          </option>
        {/each}
      </select>
    </label>
  {/if}
  <div class:stale={families.isLoading} inert={families.isLoading}><Choices label="Size" {choices} {onapplied} /></div>
{:else}
  <p class="hint muted">
    {families.failure ?? (families.isLoading ? 'Looking for sizes…' : 'No cell that can be resized matches.')}
  </p>
{/if}

<style>
  .family,
  .hint {
    padding: 4px 12px;
  }
</style>
