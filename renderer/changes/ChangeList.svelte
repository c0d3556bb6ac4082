<!-- The changes between two revisions, to be filtered, ticked, and then picked, reverted or exported. -->
<script lang="ts">
  import Expand from '@lucide/svelte/icons/arrow-left-to-line';
  import Shrink from '@lucide/svelte/icons/arrow-right-to-line';
  import type { Snippet } from 'svelte';
  import { describeReason, UNITS, VIOLATION_KINDS } from '../../app/design/reason.ts';
  import type { ChangeQuery } from '../../app/eco/change-query.ts';
  import { GROUP_KINDS } from '../../app/eco/groups.ts';
  import type { Slice } from '../../main/api/contract.ts';
  import { carryChanges } from '../editing.ts';
  import { capitalised, counted, decimal, shortMaster } from '../format.ts';
  import { Live } from '../live.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import PathName from '../parts/PathName.svelte';
  import VirtualTable, { type Column } from '../parts/VirtualTable.svelte';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import { triageOf, UNFILTERED } from './triage.svelte.ts';

  /** `children` go between the buttons and the table. */
  const { from, to, children }: { from: number; to: number; children: Snippet } = $props();

  const created = $derived(workbench.shown?.project.revisions.find(({ id }) => id === to)?.created);
  const triage = $derived(triageOf(`${workbench.path} ${from} ${to} ${created}`));
  const { ticked } = $derived(triage);
  const isWide = $derived(view.isTriaging);
  /** A filter that is out of sight must not hide rows. */
  const query = $derived({ ...triage.query, ...(isWide ? {} : UNFILTERED) });
  const source = $derived.by(() => {
    const asked = { from, to, query };
    return (slice: Slice) => workbench.ask('changes', { ...asked, ...slice });
  });
  const order = new Live('changeRows', () => ({ from, to, query }));
  const listed = $derived(order.value?.rows ?? []);
  const listedTicks = $derived(listed.filter((row) => ticked.has(row)).length);
  const tally = $derived.by(() => {
    const all = order.value?.all;
    if (all === undefined) return '';
    const rows = `${listed.length < all ? `${decimal(listed.length)} of ` : ''}${counted(all, 'change')}`;
    if (ticked.size === 0) return rows;
    return isWide ? `${rows}, ${decimal(ticked.size)} ticked` : `${decimal(ticked.size)} of ${decimal(all)} ticked`;
  });
  const canCarry = $derived(ticked.size > 0 && !workbench.shown?.project.isReadOnly);
  let table = $state<{ scrollTo(index: number): void }>();
  let picked = $state(-1);
  let lastTicked = -1;

  $effect(() => {
    void source;
    table?.scrollTo(0);
  });

  const sortBy = (by: ChangeQuery['order']): Column['sort'] => ({
    direction: query.order !== by ? 'none' : query.isDescending ? 'descending' : 'ascending',
    toggle() {
      const isDescending = query.order === by ? !query.isDescending : by === 'worth';
      triage.query = { ...triage.query, order: by, isDescending };
    },
  });
  const columns: Column[] = $derived([
    { title: 'Choose', width: '14px', heading: tickAll },
    { title: 'Change', width: '62px', sort: sortBy('kind') },
    { title: 'Of', width: 'minmax(0, 1fr)', sort: sortBy('subject') },
    { title: 'Detail', width: 'minmax(0, 1fr)', sort: sortBy('detail') },
    ...(isWide
      ? [
          { title: 'Reason', width: 'minmax(0, 1.5fr)', sort: sortBy('reason') },
          { title: 'Worth', width: '76px', isNumber: true, sort: sortBy('worth') },
          { title: 'Slack there', width: '124px', isNumber: true },
        ]
      : []),
  ]);

  /** With Shift, all rows from the one that was ticked last. */
  function tick(row: number, { shiftKey }: MouseEvent): void {
    const ends = [listed.indexOf(row), listed.indexOf(lastTicked)].sort((a, b) => a - b);
    triage.tick(shiftKey && ends[0] >= 0 ? listed.slice(ends[0], ends[1] + 1) : [row], !ticked.has(row));
    lastTicked = row;
  }

  async function carry(isRevert: boolean): Promise<void> {
    const rows = [...ticked];
    view.compared = { from, to };
    await carryChanges({ from, to, rows, isRevert });
    // What was picked stays ticked, since that is what an export should then hold.
    if (isRevert) triage.tick(rows, false);
  }

  function exportList(): void {
    const { current } = workbench;
    const isCarried = /^(pick|revert)$/.test(current?.origin.command ?? '') && current?.origin.to === to;
    if (ticked.size > 0 && ticked.size !== order.value?.all) view.exported = { from, to, changes: [...ticked] };
    else view.exported = { from, to: ticked.size === 0 && isCarried && current ? current.id : to };
    workbench.dialog = 'export';
  }
</script>

{#snippet tickAll()}
  <span class="tick">
    <input
      type="checkbox"
      aria-label="Tick every listed change"
      title="Tick every listed change"
      disabled={order.isLoading}
      checked={listedTicks > 0 && listedTicks === listed.length}
      indeterminate={listedTicks > 0 && listedTicks < listed.length}
      onchange={() => triage.tick(listed, listedTicks < listed.length)}
    />
  </span>
{/snippet}

<div class="column">
  <div>
    <div class="strip">
      {#if isWide}
        <button class="link row" title="Back to the comparison" onclick={() => (view.isTriaging = false)}>
          <Shrink size={14} />Revision {from} → {to}
        </button>
        <input
          type="search"
          aria-label="Filter changes"
          placeholder="Filter by name, cell or pin"
          maxlength="1000"
          bind:value={triage.query.text}
        />
        <select aria-label="Kind of change" bind:value={triage.query.kind}>
          <option value={null}>All kinds</option>
          {#each GROUP_KINDS as kind (kind)}<option value={kind}>{capitalised(kind)}</option>{/each}
        </select>
        <select aria-label="Reason" bind:value={triage.query.check}>
          <option value={null}>All reasons</option>
          {#each VIOLATION_KINDS as check (check)}<option value={check}>{capitalised(check)}</option>{/each}
          <option value="none">No reason</option>
        </select>
        <span class="muted grow clipped" title={tally}>{tally}</span>
        {#if ticked.size > 0}<button class="link" onclick={() => triage.tick([...ticked], false)}>
            Untick all
          </button>{/if}
      {:else}
        <button
          class="link row grow"
          aria-label="Triage: {tally}"
          title="Filter the changes, and see why each was made"
          onclick={() => (view.isTriaging = true)}
        >
          <Expand size={14} /><span class="clipped">{tally}</span>
        </button>
      {/if}
      <button
        title="Take the ticked changes back in the current revision"
        disabled={!canCarry}
        onclick={() => workbench.attempt(() => carry(true))}
      >
        Revert
      </button>
      <button
        title="Make the ticked changes in the current revision"
        disabled={!canCarry}
        onclick={() => workbench.attempt(() => carry(false))}
      >
        Pick
      </button>
      <button title={ticked.size > 0 ? 'Export the ticked changes' : undefined} onclick={exportList}>
        Export ECO…
      </button>
    </div>
    {@render children()}
  </div>
  <VirtualTable
    bind:this={table}
    label="Changes"
    {columns}
    {source}
    isPicked={({ row }) => row === picked}
    onpick={({ row, bounds }) => ([picked, selection.focus] = [row, bounds && { ...bounds }])}
  >
    {#snippet cells({ row, kind, subject, detail, reason })}
      <span role="gridcell" class="tick">
        <input
          type="checkbox"
          aria-label="{kind} {subject}"
          checked={ticked.has(row)}
          onclick={(event) => tick(row, event)}
        />
      </span>
      <span role="gridcell">{capitalised(kind)}</span>
      <span role="gridcell"><PathName name={subject} /></span>
      <span role="gridcell" class="muted" title={detail}>{detail.split(' ').map(shortMaster).join(' ')}</span>
      {#if isWide && reason}
        <span role="gridcell" class="reason row" title={describeReason(reason)}>
          {capitalised(reason.check)}
          {#if workbench.hasScenarios}<span class="badge">{reason.scenario}</span>{/if}
          <PathName name={reason.pin} />
          {#if reason.others > 0}<span class="muted">+{decimal(reason.others)}</span>{/if}
        </span>
        <span role="gridcell" class="number good">{decimal(reason.won, 1)} {UNITS[reason.check]}</span>
        <span role="gridcell" class="number muted" title="Before and after the whole run">
          {decimal(reason.before, 1)} → <span class:bad={reason.after < 0}>{decimal(reason.after, 1)}</span>
        </span>
      {:else if isWide}
        <span role="gridcell" class="muted">{kind === 'fillers' ? 'Follows the other changes' : '–'}</span>
      {/if}
    {/snippet}
    {#snippet empty()}
      {#if order.value?.all}
        <Empty title="No change matches">
          <button class="link" onclick={() => Object.assign(triage.query, UNFILTERED)}>Clear the filters</button>
        </Empty>
      {:else}
        <Empty title="These two have the same netlist and placement" />
      {/if}
    {/snippet}
  </VirtualTable>
</div>

<style>
  .link.row,
  .reason {
    gap: 5px;
  }

  .strip {
    gap: 6px;
  }

  .link.grow {
    flex: 1;
  }

  [type='search'] {
    flex: 0 1 200px;
  }
</style>
