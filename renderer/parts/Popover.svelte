<!-- A button, and what drops down from it. The browser closes it on Escape or on a click elsewhere. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    class: string;
    /** Its children are then menu items, and choosing one closes it. */
    isMenu?: boolean;
    /** For a button at the bottom of the window. */
    opensUp?: boolean;
    button?: Snippet;
    children: Snippet;
  }

  const { label, class: style, isMenu = false, opensUp = false, button, children }: Props = $props();
  const id = $props.id();
  const WIDEST = 290;

  let opener: HTMLButtonElement;
  let sheet: HTMLDivElement;
  let isOpen = $state(false);
  let place = $state({ left: 0, edge: 0 });

  function onbeforetoggle({ newState }: ToggleEvent): void {
    const { left, top, bottom } = opener.getBoundingClientRect();
    place = { left: Math.min(left, innerWidth - WIDEST), edge: 3 + (opensUp ? innerHeight - top : bottom) };
    isOpen = newState === 'open';
  }

  function onkeydown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    if (!isOpen) return sheet.showPopover();
    const items = [...sheet.querySelectorAll<HTMLElement>(':is(button, input):enabled')];
    const at = items.indexOf(document.activeElement as HTMLElement);
    items.at(at < 0 && step < 0 ? -1 : (at + step) % items.length)?.focus();
  }

  /** Once one menu of a bar is open, pointing at another opens that one. */
  function onpointerenter(): void {
    if (isMenu && !isOpen && document.querySelector('[role=menu]:popover-open')) sheet.showPopover();
  }
</script>

<svelte:window onresize={() => isOpen && sheet.hidePopover()} />

<button
  bind:this={opener}
  class={style}
  class:open={isOpen}
  popovertarget={id}
  aria-label={label}
  aria-haspopup={isMenu ? 'menu' : undefined}
  title={button ? label : undefined}
  {onkeydown}
  {onpointerenter}
>
  {#if button}{@render button()}{:else}{label}{/if}
</button>
<div
  bind:this={sheet}
  {id}
  popover="auto"
  class="floating"
  role={isMenu ? 'menu' : 'group'}
  aria-label={label}
  style:left="{place.left}px"
  style:top={opensUp ? null : `${place.edge}px`}
  style:bottom={opensUp ? `${place.edge}px` : null}
  {onbeforetoggle}
  {onkeydown}
  onclick={() => isMenu && sheet.hidePopover()}
>
  {#if isOpen}{@render children()}{/if}
</div>

<style>
  div {
    inset: auto;
    max-height: 85vh;
    margin: 0;
    padding: 4px;
    color: inherit;
  }

  button.open {
    background: var(--hover);
  }
</style>
