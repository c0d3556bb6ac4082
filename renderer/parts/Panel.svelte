<script lang="ts">
  import type { Snippet } from 'svelte';

  /** A panel that `fills` takes the rest of its column. */
  const {
    title,
    note = '',
    fills = false,
    children,
  }: { title: string; note?: string; fills?: boolean; children: Snippet } = $props();
</script>

<section aria-label={title} class:fills>
  <header class="row">
    <h2 class="heading grow">{title}</h2>
    <span class="muted">{note}</span>
  </header>
  <div>{@render children()}</div>
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    min-height: 0;
    border-bottom: 1px solid var(--line);
  }

  .fills {
    flex: 1 0 120px;
    border-bottom: 0;
  }

  header {
    flex: none;
    height: 30px;
    padding: 0 12px;
    font-size: 11px;
  }

  div {
    overflow: auto;
  }
</style>
