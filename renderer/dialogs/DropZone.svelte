<!-- The whole window takes a drop. This says so, and offers the same by choosing. -->
<script lang="ts">
  import Upload from '@lucide/svelte/icons/upload';
  import { inputs } from './inputs.svelte.ts';

  const { isLarge = false }: { isLarge?: boolean } = $props();
</script>

<div class="zone" class:large={isLarge}>
  {#if inputs.isSorting}<i class="spinner"></i>{:else}<Upload size={isLarge ? 22 : 16} />{/if}
  <div class="words">
    <strong>Drop files or a folder here</strong>
    <p class="muted">
      {(!isLarge && inputs.form.verdict) || "LEF, Liberty, DEF or Verilog, SDC and SPEF, or a flow's whole run."}
    </p>
  </div>
  <div class="row">
    <button type="button" onclick={() => inputs.perform(() => inputs.pick(false))}>Choose files…</button>
    <button type="button" onclick={() => inputs.perform(() => inputs.pick(true))}>Choose a folder…</button>
  </div>
</div>

<style>
  .zone {
    display: flex;
    align-items: center;
    gap: 12px;
    padding: 9px 12px;
    border: 1px dashed var(--line-strong);
    border-radius: 8px;
  }

  .zone > :global(svg) {
    flex: none;
    color: var(--accent);
  }

  .words {
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }

  .large {
    flex-direction: column;
    gap: 10px;
    padding: 20px;
    background: var(--panel);
    text-align: center;
  }

  .large strong {
    font-size: 13.5px;
  }
</style>
