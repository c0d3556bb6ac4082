<script lang="ts">
  import { contextMenu, type MenuItem } from '../context-menu.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';

  const { x, y, groups }: { x: number; y: number; groups: MenuItem[][] } = $props();

  const opener = document.activeElement;

  let sheet: HTMLDivElement;
  let width = $state(0);
  let height = $state(0);

  function close(): void {
    contextMenu.shown = null;
    if (opener instanceof HTMLElement) opener.focus();
  }

  function onkeydown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step && event.key !== 'Escape' && event.key !== 'Tab') return;
    event.preventDefault();
    if (!step) return close();
    const items = [...sheet.querySelectorAll('button')];
    const at = items.indexOf(document.activeElement as HTMLButtonElement);
    items.at(at < 0 && step < 0 ? -1 : (at + step) % items.length)?.focus();
  }

  function choose(item: MenuItem): void {
    close();
    void workbench.attempt(item.run);
  }
</script>

<!-- Not dismissed by the browser, which would do that as soon as the button that opened it goes up. -->
<svelte:window onpointerdown={({ target }) => sheet.contains(target as Node) || close()} onresize={close} />

<div
  bind:this={sheet}
  bind:offsetWidth={width}
  bind:offsetHeight={height}
  {@attach (menu) => (menu.showPopover(), menu.focus())}
  popover="manual"
  class="floating"
  role="menu"
  tabindex="-1"
  aria-label="Context menu"
  style:left="{Math.min(x, innerWidth - width)}px"
  style:top="{Math.min(y, innerHeight - height)}px"
  {onkeydown}
  oncontextmenu={(event) => event.preventDefault()}
>
  {#each groups as group, index (index)}
    {#if index > 0}<hr />{/if}
    {#each group as item (item.title)}
      <button class="quiet row" role="menuitem" onclick={() => choose(item)}>
        <span class="grow">{item.title}</span><span class="muted">{item.keys}</span>
      </button>
    {/each}
  {/each}
</div>

<style>
  div {
    inset: auto;
    margin: 0;
    padding: 4px;
    outline: 0;
    color: inherit;
  }

  button {
    width: 240px;
    height: 25px;
    padding: 0 8px;
    text-align: left;
  }

  hr {
    margin: 4px 0;
    border: 0;
    border-top: 1px solid var(--line);
  }
</style>
