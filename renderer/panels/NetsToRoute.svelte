<!-- The nets that edits have left without wires that fit. -->
<script lang="ts">
  import type { Slice } from '../../main/api/contract.ts';
  import { decimal } from '../format.ts';
  import Empty from '../parts/Empty.svelte';
  import PathName from '../parts/PathName.svelte';
  import VirtualTable, { type Column } from '../parts/VirtualTable.svelte';
  import { selection } from '../selection.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';

  const COLUMNS: Column[] = [
    { title: 'Why', width: '90px' },
    { title: 'Pins', width: '40px', isNumber: true },
    { title: 'Net', width: 'minmax(0, 1fr)' },
  ];

  const source = $derived.by(() => {
    void workbench.revision;
    return (slice: Slice) => workbench.ask('netsToRoute', slice);
  });
</script>

<VirtualTable
  label="Nets to route"
  columns={COLUMNS}
  {source}
  isPicked={({ id }) => id === selection.inspection?.net?.id}
  onpick={({ id }) => workbench.attempt(() => selection.select({ kind: 'net', id }, true))}
>
  {#snippet cells({ name, pins, isNew })}
    <span role="gridcell">{isNew ? 'New' : 'Changed'}</span>
    <span role="gridcell" class="number muted">{decimal(pins)}</span>
    <span role="gridcell"><PathName {name} /></span>
  {/snippet}
  {#snippet empty()}<Empty title="Every net still fits its wires" />{/snippet}
</VirtualTable>
