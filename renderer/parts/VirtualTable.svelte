<!-- A table of any length. Only the rows in view exist, and they are fetched a page at a time. -->
<script lang="ts" module>
  export interface Column {
    title: string;
    /** A CSS grid track. */
    width: string;
    isNumber?: boolean;
    /** Read out, but not shown. */
    isUntitled?: boolean;
    /** Shown in place of the title. */
    heading?: Snippet;
    sort?: { direction: 'ascending' | 'descending' | 'none'; toggle(): void };
  }
</script>

<script lang="ts" generics="Row">
  import { elementScroll, observeElementOffset, observeElementRect, Virtualizer } from '@tanstack/virtual-core';
  import { onMount, type Snippet, untrack } from 'svelte';
  import type { Page, Slice } from '../../main/api/contract.ts';
  import { failureOf } from '../api.ts';
  import Empty from './Empty.svelte';

  interface Props {
    label: string;
    columns: Column[];
    /** A new function means new rows. The old ones stay until they have come. */
    source: (slice: Slice) => Promise<Page<Row>>;
    total?: number | null;
    isPicked?: (row: Row, index: number) => boolean;
    onpick: (row: Row, index: number) => void;
    /** For the right mouse button. */
    onmenu?: (event: MouseEvent, row: Row) => void;
    /** A row's cells, each with the role gridcell. */
    cells: Snippet<[Row, number]>;
    empty: Snippet;
  }

  let { label, columns, source, total = $bindable(null), isPicked, onpick, onmenu, cells, empty }: Props = $props();

  const ROW_HEIGHT = 22;
  const PAGE_ROWS = 100;

  let scroller: HTMLDivElement;
  let inView = $state.raw<number[]>([]);
  let failure = $state<string | null>(null);
  let loaded = $state.raw<{ source: unknown; pages: Record<number, Row[]> }>({ source: null, pages: {} });
  let asked = { source: null as unknown, pages: [] as number[] };
  let cursor = -1;
  const rowAt = (index: number): Row | undefined => loaded.pages[Math.floor(index / PAGE_ROWS)]?.[index % PAGE_ROWS];

  const virtualizer = new Virtualizer<HTMLDivElement, HTMLElement>({
    count: 0,
    overscan: 6,
    scrollPaddingEnd: ROW_HEIGHT + 4,
    estimateSize: () => ROW_HEIGHT,
    getScrollElement: () => scroller,
    scrollToFn: elementScroll,
    observeElementRect,
    observeElementOffset,
    onChange: () => follow(),
  });
  const follow = (): void => void (inView = virtualizer.getVirtualItems().map(({ index }) => index));

  onMount(() => virtualizer._didMount());

  $effect(() => {
    virtualizer.setOptions({ ...virtualizer.options, count: total ?? 0 });
    untrack(() => {
      virtualizer._willUpdate();
      follow();
    });
  });

  async function fetchPage(from: typeof source, page: number): Promise<void> {
    try {
      const answer = await from({ offset: page * PAGE_ROWS, limit: PAGE_ROWS });
      if (asked.source !== from) return;
      loaded = { source: from, pages: { ...(loaded.source === from ? loaded.pages : {}), [page]: answer.rows } };
      [total, failure] = [answer.total, null];
    } catch (error) {
      if (asked.source === from) failure = failureOf(error).message;
    }
  }

  $effect(() => {
    if (asked.source !== source) asked = { source, pages: [] };
    for (const index of [inView[0] ?? 0, inView.at(-1) ?? 0]) {
      const page = Math.floor(index / PAGE_ROWS);
      if (!asked.pages.includes(page)) untrack(() => (asked.pages.push(page), fetchPage(source, page)));
    }
  });

  export function scrollTo(index: number): void {
    virtualizer.scrollToIndex(index);
  }

  function pick(index: number): void {
    const row = rowAt(index);
    if (row) onpick(row, (cursor = index));
  }

  function onkeydown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !total) return;
    event.preventDefault();
    const next = inView.includes(cursor)
      ? Math.min(Math.max(cursor + step, 0), total - 1)
      : Math.ceil(scroller.scrollTop / ROW_HEIGHT);
    scrollTo(next);
    pick(next);
  }

  function onclick({ target }: MouseEvent): void {
    const row = (target as Element).closest<HTMLElement>('[data-index]');
    if (row && !(target as Element).closest('input')) pick(Number(row.dataset.index));
  }

  function oncontextmenu(event: MouseEvent): void {
    const index = Number((event.target as Element).closest<HTMLElement>('[data-index]')?.dataset.index ?? cursor);
    const row = rowAt(index);
    if (!row || !onmenu) return;
    event.preventDefault();
    onmenu(event, row);
  }
</script>

<div class="frame">
  <div
    bind:this={scroller}
    class="table"
    role="grid"
    tabindex="0"
    aria-label={label}
    aria-rowcount={(total ?? 0) + 1}
    style:--columns={columns.map(({ width }) => width).join(' ')}
    {onkeydown}
    {onclick}
    {oncontextmenu}
  >
    <div class="head" role="row" aria-rowindex="1">
      {#each columns as { title, isNumber, isUntitled, heading, sort } (title)}
        <span role="columnheader" class:number={isNumber} aria-sort={sort?.direction}>
          {#if heading}
            {@render heading()}
          {:else if sort}
            <button onclick={sort.toggle}>
              {title}{{ ascending: ' ↑', descending: ' ↓', none: '' }[sort.direction]}
            </button>
          {:else}
            <span class:unseen={isUntitled}>{title}</span>
          {/if}
        </span>
      {/each}
    </div>
    {#if total && !failure}
      <div class="body" role="rowgroup" style:height="{total * ROW_HEIGHT}px">
        {#each inView as index (index)}
          {@const row = rowAt(index)}
          {#if row}
            <div
              role="row"
              data-index={index}
              aria-rowindex={index + 2}
              aria-selected={isPicked?.(row, index) ?? false}
              style:top="{index * ROW_HEIGHT}px"
            >
              {@render cells(row, index)}
            </div>
          {/if}
        {/each}
      </div>
    {/if}
  </div>
  {#if failure || !total}
    <div class="instead">
      {#if failure}
        <Empty kind="error" title="This list could not be made">{failure}</Empty>
      {:else if total === null}
        <Empty kind="loading" title="Loading" />
      {:else}
        {@render empty()}
      {/if}
    </div>
  {/if}
</div>

<style>
  .frame {
    position: relative;
    min-height: 0;
  }

  .table,
  .instead {
    position: absolute;
    inset: 0;
    overflow: auto;
  }

  .instead {
    top: 24px;
  }

  .body {
    position: relative;
  }

  [role='row'] {
    display: grid;
    grid-template-columns: var(--columns);
    align-items: center;
    column-gap: 10px;
    width: 100%;
    height: 22px;
    padding: 0 10px;
  }

  [role='row'] > :global(*) {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }

  .head {
    position: sticky;
    top: 0;
    z-index: 1;
    height: 24px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
    color: var(--muted);
    font-size: 11px;
  }

  .head button,
  .head button:hover:enabled {
    height: 22px;
    padding: 0;
    border: 0;
    background: none;
  }

  .head button:hover {
    color: var(--text);
  }

  .body > div {
    position: absolute;
    cursor: pointer;
  }

  .body > div:hover {
    background: var(--raised);
  }

  .body > div[aria-selected='true'] {
    background: var(--selected);
  }
</style>
