<!-- What a panel shows in place of its content: what it is for, what it is waiting for, or what went wrong. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    kind?: 'empty' | 'loading' | 'error';
    children?: Snippet;
  }

  const { title, kind = 'empty', children }: Props = $props();
</script>

<div class="vacant {kind}">
  {#if kind === 'loading'}
    <p class="muted row"><i class="spinner"></i>{title}…</p>
  {:else}
    <p class="title" class:bad={kind === 'error'}>{title}</p>
  {/if}
  {#if children}<div class="muted">{@render children()}</div>{/if}
</div>

<style>
  .vacant {
    display: grid;
    grid-column: 1 / -1;
    place-content: center;
    justify-items: center;
    gap: 4px;
    height: 100%;
    min-height: 70px;
    padding: 12px 20px;
    text-align: center;
    overflow-wrap: anywhere;
  }

  .vacant > * {
    max-width: 420px;
  }

  .title {
    font-weight: 600;
  }
</style>
