<script lang="ts">
  import type { Snippet } from 'svelte';

  /** A table row that is chosen with a click or with Enter. The arrow keys choose its neighbours. */
  const {
    isPicked = false,
    onpick,
    children,
  }: { isPicked?: boolean; onpick: () => void; children: Snippet } = $props();

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
    const { currentTarget: row } = event;
    const target = { Enter: row, ArrowUp: row.previousElementSibling, ArrowDown: row.nextElementSibling }[event.key];
    if (!(target instanceof HTMLElement)) return;
    event.preventDefault();
    target.focus();
    target.click();
  }
</script>

<tr tabindex="0" aria-current={isPicked} onclick={onpick} {onkeydown}>{@render children()}</tr>

<style>
  tr {
    cursor: pointer;
    scroll-margin-top: 26px;
  }

  tr:hover {
    background: var(--raised);
  }

  tr[aria-current='true'] {
    background: var(--selected);
  }
</style>
