<!-- The worst paths between given points, and the full report of one. -->
<script lang="ts">
  import type { Slice } from '../../main/api/contract.ts';
  import { counted, picoseconds } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import { Live } from '../live.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import PathName from '../parts/PathName.svelte';
  import VirtualTable, { type Column } from '../parts/VirtualTable.svelte';
  import { selection } from '../selection.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import PathReport from './PathReport.svelte';
  import { ANY_PATH, asking } from './search.svelte.ts';

  const FIELDS = [
    ['from', 'From', 'Clocks, ports, cells or pins. * and ? are wild.'],
    ['through', 'Through', 'Cells, nets or pins, any of which will do. After a comma, those that must come later.'],
    ['to', 'To', 'Clocks, ports, cells or pins. * and ? are wild.'],
  ] as const;
  const COLUMNS: Column[] = [
    { title: 'Slack, ps', width: '56px', isNumber: true },
    { title: 'From', width: 'minmax(0, 1fr)' },
    { title: 'To', width: 'minmax(0, 1fr)' },
  ];
  const TYPING_MS = 200;

  if (asking.project !== workbench.path) [asking.project, asking.search] = [workbench.path, { ...ANY_PATH }];

  const question = $derived({ search: { ...asking.search, check: lens.check }, scenario: lens.scenario });
  const found = new Live('paths', () => question, TYPING_MS);
  const list = $derived(found.value);
  const source = $derived.by(() => {
    const rows = list?.paths ?? [];
    return async ({ offset, limit }: Slice) => ({ total: rows.length, rows: rows.slice(offset, offset + limit) });
  });
  const { group } = $derived(asking.search);

  /** Until a path is chosen, the worst is reported but not drawn. */
  const worst = new Live('listedPath', () => (selection.path ? null : { ...question, row: 0 }), TYPING_MS);
  const path = $derived(selection.path ?? worst.value);
  const picked = $derived(
    list?.paths.findIndex(
      (row) =>
        row.endpoint === path?.endpoint &&
        row.startpoint === path.startpoint &&
        Math.abs(row.slackPs - path.slackPs) < 1e-6,
    ),
  );

  let typed = $state('');
  const stem = $derived(typed.replace(/[^\s,]*$/, ''));
  const matches = new Live(
    'search',
    () => (typed.length > stem.length ? { text: typed.slice(stem.length) } : null),
    100,
  );

  const pick = (row: number): Promise<void> =>
    workbench.attempt(() => selection.showFound(workbench.ask('listedPath', { ...question, row })));
</script>

<div class="column">
  <!-- Another search starts at its own worst path. -->
  <div class="strip" oninput={() => (selection.path = null)}>
    {#each FIELDS as [field, label, help] (field)}
      <input
        class="grow name"
        type="search"
        list="path-points"
        autocomplete="off"
        spellcheck="false"
        maxlength="4000"
        aria-label={label}
        placeholder={label}
        title={help}
        bind:value={() => asking.search[field], (text) => (asking.search[field] = typed = text)}
        onfocus={() => (typed = '')}
      />
    {/each}
    <datalist id="path-points">
      {#each matches.value ?? [] as { kind, id, name } (`${kind} ${id}`)}<option value={stem + name}>
          {kind}
        </option>{/each}
    </datalist>
    <select aria-label="Path group" bind:value={asking.search.group}>
      <option value={null}>All groups</option>
      {#each list?.groups ?? [] as { name, worstPs } (name)}
        <option value={name}>{name} ({picoseconds(worstPs)} ps)</option>
      {/each}
      {#if group !== null && !list?.groups.some(({ name }) => name === group)}
        <option value={group}>{group} (no path)</option>
      {/if}
    </select>
    <select aria-label="Paths for each endpoint" bind:value={asking.search.perEndpoint}>
      {#each [1, 5, 20, 100] as count (count)}<option value={count}>{count} per endpoint</option>{/each}
    </select>
  </div>
  <div class="paths">
    <div class="list" class:stale={found.isLoading}>
      <VirtualTable
        label="Paths"
        columns={COLUMNS}
        {source}
        isPicked={(_, row) => row === picked}
        onpick={(_, row) => pick(row)}
      >
        {#snippet cells({ slackPs, startpoint, endpoint, group, scenario })}
          <span role="gridcell" class="number" class:bad={slackPs < 0} title="Group {group}, in {scenario}">
            {picoseconds(slackPs)}
          </span>
          <span role="gridcell"><PathName name={startpoint} /></span>
          <span role="gridcell"><PathName name={endpoint} /></span>
        {/snippet}
        {#snippet empty()}
          {#if found.failure}
            <Empty kind="error" title="The search failed">{found.failure}</Empty>
          {:else if !list}
            <Empty kind="loading" title="Searching" />
          {:else if list.unmatched.length > 0}
            <Empty title="Nothing is called {list.unmatched.join(' or ')}">
              Give a whole name, or use * for the rest of it.
            </Empty>
          {:else}
            <Empty title="No timed path fits">
              <button class="link" onclick={() => (asking.search = { ...ANY_PATH })}>Clear the search</button>
            </Empty>
          {/if}
        {/snippet}
      </VirtualTable>
      {#if list?.paths.length}
        <p class="muted">{list.isCutShort ? 'The worst ' : ''}{counted(list.paths.length, 'path')}</p>
      {/if}
    </div>
    {#if path}<PathReport {path} />{/if}
  </div>
</div>

<style>
  .paths {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 28fr) minmax(0, 72fr);
    border-top: 1px solid var(--line);
  }

  .list {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    border-right: 1px solid var(--line);
  }

  select {
    max-width: 170px;
  }

  p {
    padding: 2px 10px;
    border-top: 1px solid var(--line);
    font-size: 11px;
  }
</style>
