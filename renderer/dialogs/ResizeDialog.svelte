<script lang="ts">
  import Sizes from '../panels/Sizes.svelte';
  import { selection } from '../selection.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import Dialog from './Dialog.svelte';

  let pattern = $state(selection.inspection?.cell?.master ?? '');
  const close = (): void => void (workbench.dialog = null);
</script>

<Dialog
  title="Resize by pattern"
  width={460}
  failure={workbench.error ? { message: workbench.error } : null}
  onsubmit={() => {}}
  onclose={close}
>
  <input
    class="name"
    aria-label="Pattern"
    placeholder="u_alu/*  or  NAND2_X1"
    spellcheck="false"
    bind:value={pattern}
  />
  <div class="sizes">
    {#if pattern.trim()}
      <Sizes cells={pattern.trim()} delayMs={300} onapplied={close} />
    {:else}
      <p class="empty">The pattern matches the names of cells, or of their library cells. It may hold * and ?.</p>
    {/if}
  </div>
  {#snippet footer()}
    <span class="muted grow">Click a size to give it to all of them.</span>
    <button type="button" onclick={close}>Close</button>
  {/snippet}
</Dialog>

<style>
  input {
    width: 100%;
  }

  .sizes {
    height: 260px;
    margin: 8px -12px 0;
    overflow: auto;
  }
</style>
