<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { untrack } from 'svelte';
  import type { Endpoint, EndpointQuery } from '../../app/view/endpoints.ts';
  import type { Slice } from '../../main/api/contract.ts';
  import Histogram, { type Bars } from '../charts/Histogram.svelte';
  import { contextMenu, copyItem } from '../context-menu.svelte.ts';
  import { compact, counted, decimal } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import { Live } from '../live.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import PathName from '../parts/PathName.svelte';
  import VirtualTable, { type Column } from '../parts/VirtualTable.svelte';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import PathStages from './PathStages.svelte';

  let { query = $bindable() }: { query: EndpointQuery } = $props();

  let table = $state<VirtualTable<Endpoint>>();
  let total = $state<number | null>(null);

  // The other check has other slacks and clocks.
  $effect.pre(() => {
    const { check } = lens;
    if (untrack(() => query.check) === check) return;
    untrack(() => {
      query = { ...query, check, range: null, clock: null };
      table?.scrollTo(0);
    });
  });

  const source = $derived.by(() => {
    const asked = { query: $state.snapshot(query), revision: workbench.revision, scenario: lens.scenario };
    return (slice: Slice) => workbench.ask('endpoints', { query: asked.query, scenario: asked.scenario, ...slice });
  });
  const histogram = new Live('histogram', () => lens.asked);
  const clocks = $derived(histogram.value?.series.map(({ name }) => name) ?? []);

  /** Until a path is chosen, the worst is listed but not drawn. */
  const worst = new Live('path', () => (selection.path ? null : lens.asked));
  const path = $derived(selection.path ?? worst.value);

  /** A walk along a path's stages leaves the table on that path's endpoint. */
  const isOffPath = $derived(!path?.stages.some(({ owner }) => selection.isOn(owner)));
  /** The other check's table starts at its worst endpoint, whatever was selected before. */
  const selected = $derived(selection.owner && { owner: selection.owner, check: untrack(() => query.check) });
  const rowOfSelection = new Live(
    'endpointRow',
    () => {
      const end = selection.path?.stages.at(-1)?.pinId ?? -1;
      const ofPath = end >= 0 ? ({ kind: 'pin', id: end } as const) : null;
      const owner = selected?.check === query.check && isOffPath ? selected.owner : ofPath;
      return owner && { owner, ...untrack(() => ({ query: $state.snapshot(query), scenario: lens.scenario })) };
    },
    100,
  );
  $effect(() => {
    const row = rowOfSelection.value ?? -1;
    if (row >= 0) untrack(() => table?.scrollTo(row));
  });

  /** All endpoints in grey, and over them those that the table lists. */
  const bars = $derived.by((): Bars[] => {
    if (!histogram.value?.series.length) return [];
    const { firstPs, stepPs, series } = histogram.value;
    const { range, clock } = query;
    const sum = (isCounted: (name: string, slack: number) => boolean): number[] =>
      series[0].counts.map((_, bin) => {
        const slack = firstPs + (bin + 0.5) * stepPs;
        return series.reduce((count, one) => count + (isCounted(one.name, slack) ? one.counts[bin] : 0), 0);
      });
    const isListed = (name: string, slack: number): boolean =>
      (clock ?? name) === name && (!range || (slack >= range[0] && slack < range[1]));
    return [
      { colour: '--bar-rest', counts: sum(() => true) },
      { colour: '--bar-bad', counts: sum((name, slack) => slack < 0 && isListed(name, slack)) },
      { colour: '--bar-good', counts: sum((name, slack) => slack >= 0 && isListed(name, slack)) },
    ];
  });

  const sortBy = (order: EndpointQuery['order']): Column['sort'] => ({
    direction: query.order !== order ? 'none' : query.isDescending ? 'descending' : 'ascending',
    toggle: () => (query = { ...query, order, isDescending: query.order === order && !query.isDescending }),
  });
  const showsScenario = $derived(workbench.hasScenarios && lens.scenario === undefined);
  const columns: Column[] = $derived([
    { title: 'Optimise', width: '14px', isUntitled: true },
    { title: 'Slack, ps', width: '62px', isNumber: true, sort: sortBy('slack') },
    { title: 'Endpoint', width: 'minmax(0, 1fr)', sort: sortBy('name') },
    { title: 'Clock', width: 'minmax(44px, 14%)', sort: sortBy('clock') },
    ...(showsScenario ? [{ title: 'Scenario', width: 'minmax(48px, 12%)' }] : []),
  ]);

  function tick(name: string): void {
    const { endpoints } = selection;
    selection.endpoints = endpoints.includes(name) ? endpoints.filter((one) => one !== name) : [...endpoints, name];
  }

  function onmenu(event: MouseEvent, { name, pin }: Endpoint): void {
    const isTicked = selection.endpoints.includes(name);
    contextMenu.open(event, () => [
      [
        { title: 'Show its worst path', run: () => selection.showPath(query.check, pin) },
        { title: 'Inspect the pin', run: () => selection.select({ kind: 'pin', id: pin }, true) },
        copyItem(name),
      ],
      query.check === 'setup'
        ? [{ title: isTicked ? 'Untick it' : 'Tick it for the optimiser', run: () => tick(name) }]
        : [],
    ]);
  }
</script>

<div class="endpoints">
  <div class="column">
    <div class="strip">
      <select class="grow" aria-label="Clock" bind:value={query.clock}>
        <option value={null}>All clocks</option>
        {#each clocks as name (name)}<option>{name}</option>{/each}
      </select>
      {#if histogram.value?.beyond}
        <span class="muted" title="Endpoints with so much slack that they lie beyond the histogram">
          +{decimal(histogram.value.beyond)} →
        </span>
      {/if}
    </div>
    {#if histogram.value && bars.length > 0}
      <Histogram label="Slack histogram" {...histogram.value} {bars} onchoose={(range) => (query.range = range)} />
    {/if}
  </div>
  <div class="column">
    <div class="strip">
      <input
        class="grow"
        type="search"
        aria-label="Filter endpoints"
        placeholder="Filter by name"
        bind:value={query.text}
      />
      {#if query.range}
        <button class="chip row" aria-label="Show every slack" onclick={() => (query.range = null)}>
          {compact(query.range[0])} … {compact(query.range[1])}<X size={12} />
        </button>
      {/if}
      {#if selection.endpoints.length > 0}
        <button class="link" onclick={() => (view.side = 'optimise')}>
          Optimise {counted(selection.endpoints.length, 'path')}
        </button>
      {:else if total !== null}
        <span class="muted">{counted(total, 'row')}</span>
      {/if}
    </div>
    <VirtualTable
      bind:this={table}
      bind:total
      label="Endpoints"
      {columns}
      {source}
      isPicked={(row) => row.name === selection.path?.endpoint || (isOffPath && selection.isOn(row.owner))}
      {onmenu}
      onpick={(row) => workbench.attempt(() => selection.showPath(query.check, row.pin))}
    >
      {#snippet cells(row)}
        <span role="gridcell" class="tick">
          {#if query.check === 'setup'}
            <input
              type="checkbox"
              aria-label="Optimise {row.name}"
              checked={selection.endpoints.includes(row.name)}
              onchange={() => tick(row.name)}
            />
          {/if}
        </span>
        <span role="gridcell" class="number" class:bad={row.slackPs < 0}>{decimal(row.slackPs, 1)}</span>
        <span role="gridcell"><PathName name={row.name} /></span>
        <span role="gridcell" class="muted" title={row.clock}>{row.clock}</span>
        {#if showsScenario}<span role="gridcell" class="muted" title={row.scenario}>{row.scenario}</span>{/if}
      {/snippet}
      {#snippet empty()}
        {#if clocks.length > 0}
          <Empty title="No endpoint matches">
            <button class="link" onclick={() => (query = { ...query, text: '', range: null, clock: null })}>
              Clear the filters
            </button>
          </Empty>
        {:else}
          <Empty title="No endpoint is constrained">The import report says why.</Empty>
        {/if}
      {/snippet}
    </VirtualTable>
  </div>
  {#if path}<PathStages {path} />{/if}
</div>

<style>
  .endpoints {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(200px, 22fr) minmax(0, 33fr) minmax(0, 45fr);
    height: 100%;
  }
</style>
