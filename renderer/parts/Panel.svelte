<script lang="ts">
  import type { Snippet } from 'svelte';

  /** A panel that `fills` takes the rest of its column. */
  const { title, fills = false, children }: { title: string; fills?: boolean; children: Snippet } = $props();
</script>

<section aria-label={title} class:fills>
  <h2 class="heading">{title}</h2>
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
    flex: 1 0 76px;
    border-bottom: 0;
  }

  h2 {
    padding: 8px 12px 7px;
  }

  div {
    overflow: auto;
  }
</style>
