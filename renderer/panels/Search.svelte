<script lang="ts">
  import Glass from '@lucide/svelte/icons/search';
  import type { Match } from '../../app/view/search.ts';
  import { keysOf } from '../commands.ts';
  import PathName from '../parts/PathName.svelte';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';

  const TYPING_PAUSE_MS = 100;

  let input: HTMLInputElement;
  let text = $state('');
  let isOpen = $state(false);
  let active = $state(0);
  /** Ids hold only for the revision that they were found in. */
  let found = $state.raw<{ text: string; within: number | null; matches: Match[] } | null>(null);
  const matches = $derived(found?.within === workbench.revision && text.trim() ? found.matches : null);

  async function search(): Promise<void> {
    const [asked, within] = [text, workbench.revision];
    if (found?.text === asked && found.within === within) return;
    const answer = await workbench.ask('search', { text: asked });
    if (asked !== text) return;
    found = { text: asked, within, matches: answer };
    active = 0;
  }

  $effect(() => {
    if (!isOpen || !text.trim() || workbench.revision === null) return;
    const timeout = setTimeout(() => workbench.attempt(search), TYPING_PAUSE_MS);
    return () => clearTimeout(timeout);
  });

  async function choose(match: Match | undefined): Promise<void> {
    if (!match) return;
    input.blur();
    await selection.select({ kind: match.kind, id: match.id }, true);
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Escape') input.blur();
    if (event.key === 'Enter' && text.trim())
      void workbench.attempt(() => search().then(() => choose(matches?.[active])));
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !matches?.length) return;
    event.preventDefault();
    active = (active + step + matches.length) % matches.length;
    document.getElementById(`match-${active}`)?.scrollIntoView({ block: 'nearest' });
  }

  $effect(() => {
    view.searchBox = input;
  });
</script>

<div class="search">
  <Glass size={14} />
  <input
    bind:this={input}
    bind:value={text}
    role="combobox"
    aria-label="Find a cell, net or port"
    aria-controls="matches"
    aria-expanded={isOpen && matches !== null}
    aria-activedescendant={isOpen && matches?.length ? `match-${active}` : undefined}
    placeholder="Find a cell, net or port"
    spellcheck="false"
    onfocus={() => (isOpen = true)}
    onblur={() => (isOpen = false)}
    {onkeydown}
  />
  {#if !text && !isOpen}<kbd>{keysOf('find')}</kbd>{/if}
  {#if isOpen && matches}
    <ul id="matches" class="floating" role="listbox" aria-label="Matches">
      {#each matches as match, index (index)}
        <li
          id="match-{index}"
          class="row"
          role="option"
          aria-selected={index === active}
          onpointerdown={() => workbench.attempt(() => choose(match))}
        >
          <span class="kind muted">{match.kind}</span>
          <PathName name={match.name} />
        </li>
      {:else}
        <li class="muted" role="option" aria-selected="false" aria-disabled="true">
          No name holds that. A * stands for anything.
        </li>
      {/each}
    </ul>
  {/if}
</div>

<style>
  .search {
    position: relative;
    display: flex;
    align-items: center;
    margin-right: 6px;
  }

  .search > :global(svg),
  kbd {
    position: absolute;
    color: var(--muted);
    pointer-events: none;
  }

  .search > :global(svg) {
    left: 8px;
  }

  kbd {
    right: 4px;
  }

  input {
    width: clamp(180px, 20vw, 380px);
    padding-left: 28px;
  }

  ul {
    position: absolute;
    top: 30px;
    right: 0;
    z-index: 5;
    width: 420px;
    max-height: 320px;
    padding: 4px 0;
    overflow: auto;
  }

  li {
    padding: 3px 10px;
  }

  li[role='option']:hover {
    background: var(--hover);
    cursor: pointer;
  }

  li[aria-selected='true'] {
    background: var(--selected);
  }

  .kind {
    flex: 0 0 26px;
  }
</style>
