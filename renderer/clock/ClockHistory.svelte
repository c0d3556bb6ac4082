<script lang="ts">
  import type { ListedRevision } from '../../main/api/contract.ts';
  import { decimal } from '../format.ts';
  import Panel from '../parts/Panel.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import { picoseconds } from './format.ts';

  const { revisions }: { revisions: ListedRevision[] } = $props();
  const changes = $derived(revisions.filter(({ origin }) => origin.command.startsWith('clock')));
  /** With the revisions that they started from, to go back to. */
  const ids = $derived(new Set(changes.flatMap(({ id, parent }) => [id, parent])));
  const listed = $derived(revisions.filter(({ id, isCurrent }) => isCurrent || ids.has(id)).reverse());
</script>

<Panel title="Clock revisions" fills>
  {#each listed as { id, label, isCurrent, figures } (id)}
    <button
      class="quiet"
      aria-current={isCurrent}
      title={isCurrent ? label : `Check out: ${label}`}
      onclick={() => isCurrent || workbench.isBusy || workbench.attempt(() => workbench.checkOut(id))}
    >
      <b>{id}</b>
      <span class="clipped">{label}</span>
      {#if figures.clock}
        <small class="muted clipped">
          Skew {picoseconds(figures.clock.skewPs)} · wire {decimal(figures.clock.wireCapFF)} fF
        </small>
      {/if}
    </button>
  {/each}
</Panel>

<style>
  button {
    display: grid;
    grid-template-columns: 2ch minmax(0, 1fr);
    column-gap: 6px;
    width: 100%;
    height: auto;
    padding: 3px 12px;
    border-radius: 0;
    text-align: left;
  }

  button[aria-current='true'] {
    background: var(--raised);
    box-shadow: inset 2px 0 var(--accent);
  }

  small {
    grid-column: 2;
    font-size: 11.5px;
  }
</style>
