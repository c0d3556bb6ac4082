<script lang="ts" generics="Tab extends string">
  import type { Snippet } from 'svelte';
  import { decimal } from '../format.ts';

  interface Props {
    label: string;
    tabs: [tab: Tab, title: string, count?: number][];
    value: Tab;
    children: Snippet;
  }

  let { label, tabs, value = $bindable(), children }: Props = $props();

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
    const { previousElementSibling, nextElementSibling } = event.currentTarget;
    const next = { ArrowLeft: previousElementSibling, ArrowRight: nextElementSibling }[event.key];
    if (!(next instanceof HTMLElement)) return;
    next.focus();
    next.click();
  }
</script>

<section aria-label={label}>
  <div role="tablist" aria-label={label}>
    {#each tabs as [tab, title, count] (tab)}
      <button
        role="tab"
        aria-selected={value === tab}
        tabindex={value === tab ? 0 : -1}
        onclick={() => (value = tab)}
        {onkeydown}
      >
        {title}
        {#if count}<span class="badge">{decimal(count)}</span>{/if}
      </button>
    {/each}
  </div>
  <div role="tabpanel" aria-label={tabs.find(([tab]) => tab === value)?.[1]}>{@render children()}</div>
</section>

<style>
  section {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    height: 100%;
    background: var(--panel);
    contain: strict;
  }

  [role='tablist'] {
    display: flex;
    gap: 2px;
    height: 34px;
    padding: 0 34px 0 6px;
    overflow: auto hidden;
    scrollbar-width: none;
    border-bottom: 1px solid var(--line);
  }

  button,
  button:hover:enabled {
    height: 34px;
    padding: 2px 6px 0;
    border: 0;
    border-bottom: 2px solid transparent;
    border-radius: 0;
    background: none;
    color: var(--muted);
    font-weight: 500;
  }

  button:hover:enabled {
    color: var(--text);
  }

  button[aria-selected='true']:enabled {
    border-color: var(--accent);
    color: var(--text);
  }

  .badge {
    margin-left: 2px;
  }
</style>
