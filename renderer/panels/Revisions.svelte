<script lang="ts">
  import type { ListedRevision } from '../../main/api/contract.ts';
  import { counted, duration } from '../format.ts';
  import Panel from '../parts/Panel.svelte';
  import { workbench } from '../workbench.svelte.ts';

  const { revisions }: { revisions: ListedRevision[] } = $props();
  const when = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

  function history({ created, parent, editCount }: ListedRevision): string {
    const time = Date.parse(created);
    const made = Number.isNaN(time) ? created : when.format(time);
    return parent === null ? made : `${made}: ${counted(editCount, 'edit')} on revision ${parent}`;
  }
</script>

<Panel title="Revisions" fills>
  <ul>
    {#each revisions.toReversed() as revision (revision.id)}
      {@const { id, label, parent, isCurrent, figures } = revision}
      <li aria-current={isCurrent} title={history(revision)}>
        <span class="number">{id}</span>
        <span class="clipped">{label}</span>
        {#if isCurrent}
          <span class="muted">Current</span>
        {:else}
          <button
            class="link"
            aria-label="Check out revision {id}"
            disabled={workbench.isBusy}
            onclick={() => workbench.attempt(() => workbench.checkOut(id))}
          >
            Check out
          </button>
        {/if}
        <span class="figures muted clipped">
          {parent !== null && parent !== id - 1 ? `From ${parent} · ` : ''}WNS {duration(figures.setup.worstSlackPs)} · TNS
          {duration(figures.setup.tnsPs)}
        </span>
      </li>
    {/each}
  </ul>
</Panel>

<style>
  li {
    display: grid;
    grid-template-columns: minmax(14px, auto) minmax(0, 1fr) auto;
    gap: 0 6px;
    padding: 5px 12px 5px 10px;
    border-left: 2px solid transparent;
    content-visibility: auto;
  }

  li[aria-current='true'] {
    border-color: var(--accent);
    background: var(--raised);
  }

  .number {
    font-weight: 600;
  }

  .figures {
    grid-column: 2 / -1;
    font-size: 11.5px;
  }
</style>
