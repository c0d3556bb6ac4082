<script lang="ts" module>
  import { type Place, render, resolve, titleOf } from './markdown.ts';
  import { INDEX, SHELF } from './shelf.ts';

  const index = SHELF.pages.get(INDEX) ?? '';
  const linked = Array.from(index.matchAll(/\]\(([^)\s]+)/g), ([, address]) => resolve(INDEX, address)?.page ?? '');
  /** In the index's order, and then those that it does not name. */
  const PAGES = [...new Set([INDEX, ...linked, ...SHELF.pages.keys()])].flatMap((page) => {
    const text = SHELF.pages.get(page);
    const folder = page.slice(0, Math.max(page.lastIndexOf('/'), 0));
    return text === undefined ? [] : { page, folder, title: titleOf(page, text), words: text.toLowerCase() };
  });

  /** The pages that were visited, the shown one last. The manual opens where it was left. */
  let trail = $state.raw<Place[]>([{ page: PAGES[0].page, anchor: '' }]);
</script>

<script lang="ts">
  import Dialog from '../dialogs/Dialog.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import './page.css';

  let sought = $state('');
  let article: HTMLElement;
  const place = $derived(trail[trail.length - 1]);
  const page = $derived(place.page);
  const html = $derived(render(SHELF, page));
  const words = $derived(sought.toLowerCase().split(/\s+/).filter(Boolean));
  const listed = $derived(PAGES.filter((one) => words.every((word) => one.words.includes(word))));

  const visit = (next: Place): void => void (trail = [...trail, next]);
  const close = (): void => void (workbench.dialog = null);

  function follow(event: MouseEvent): void {
    const link = (event.target as Element).closest('a');
    if (!link?.dataset.page) return;
    event.preventDefault();
    visit({ page: link.dataset.page, anchor: link.dataset.anchor ?? '' });
    article.focus();
  }

  // To the heading that a link names, or else to the first mention of what is sought.
  $effect(() => {
    const { anchor } = place;
    const heading = anchor && article.querySelector(`[data-heading="${CSS.escape(anchor)}"]`);
    const mention = [...article.querySelectorAll('h1, h2, h3, p, li, tr, pre')].find(
      ({ textContent }) => words.length > 0 && textContent?.toLowerCase().includes(words[0]),
    );
    article.querySelector('.found')?.classList.remove('found');
    mention?.classList.add('found');
    article.scrollTop = 0;
    (heading || mention)?.scrollIntoView({ block: heading ? 'start' : 'center' });
  });
</script>

<Dialog
  title="Manual"
  width={1120}
  failure={null}
  onsubmit={() => listed[0] && visit({ ...listed[0], anchor: '' })}
  onclose={close}
>
  <div class="manual">
    <input type="search" aria-label="Search the manual" placeholder="Search the manual" bind:value={sought} />
    <nav aria-label="Pages">
      {#each Map.groupBy(listed, ({ folder }) => folder) as [folder, pages] (folder)}
        {#if folder}<h3 class="heading">{folder}</h3>{/if}
        {#each pages as one (one.page)}
          <button
            type="button"
            class="quiet clipped"
            aria-current={one.page === page}
            onclick={() => visit({ ...one, anchor: '' })}
          >
            {one.title}
          </button>
        {/each}
      {:else}
        <p class="empty">No page has those words.</p>
      {/each}
    </nav>
    <!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_click_events_have_key_events, a11y_no_noninteractive_element_interactions (it scrolls, and its links take the keys) -->
    <article bind:this={article} class="manual-page" tabindex="0" onclick={follow}>
      <!-- eslint-disable-next-line svelte/no-at-html-tags -- The project's own pages, with their HTML escaped. -->
      {@html html}
    </article>
  </div>
  {#snippet footer()}
    <button type="button" disabled={trail.length < 2} onclick={() => (trail = trail.slice(0, -1))}>Back</button>
    <span class="grow"></span>
    <button type="button" onclick={close}>Close</button>
  {/snippet}
</Dialog>

<style>
  .manual {
    display: grid;
    grid-template: auto minmax(0, 1fr) / 220px minmax(0, 1fr);
    gap: 8px 20px;
    height: calc(94vh - 116px);
  }

  nav {
    overflow: auto;
  }

  h3 {
    margin: 12px 8px 3px;
  }

  nav button {
    display: block;
    width: 100%;
    height: 24px;
    padding: 0 8px;
    text-align: left;
  }

  nav button[aria-current='true'] {
    background: var(--selected);
  }

  article {
    grid-area: 1 / 2 / span 2;
    padding-right: 12px;
    overflow: auto;
  }
</style>
