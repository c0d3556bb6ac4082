<script lang="ts">
  import { LIMIT_UNITS } from '../../app/view/figures.ts';
  import type { TimingView } from '../../main/api/contract.ts';
  import { capitalised, decimal } from '../format.ts';
  import PathName from '../parts/PathName.svelte';
  import PickRow from '../parts/PickRow.svelte';
  import { workbench } from '../workbench.svelte.ts';

  const { violations, total }: { violations: TimingView['violations']; total: number } = $props();
</script>

{#if violations.length === 0}
  <p class="empty">No slew, capacitance or fanout limit is exceeded.</p>
{:else}
  <table aria-label="Limit violations">
    <thead>
      <tr>
        <th class="narrow">Kind</th><th class="number narrow">Value</th><th class="number narrow">Limit</th><th>Pin</th>
      </tr>
    </thead>
    <tbody>
      {#each violations as { kind, value, limit, pin, owner }, index (index)}
        {@const isPicked = owner?.kind === 'cell' && owner.id === workbench.selection?.cell?.id}
        <PickRow {isPicked} onpick={() => workbench.attempt(() => workbench.select(owner, true))}>
          <td>{capitalised(kind)}</td>
          <td class="number bad">{decimal(value, 1)} {LIMIT_UNITS[kind]}</td>
          <td class="number">{decimal(limit, 1)} {LIMIT_UNITS[kind]}</td>
          <td><PathName name={pin} /></td>
        </PickRow>
      {/each}
    </tbody>
  </table>
  {#if total > violations.length}
    <p class="empty">These are the worst {violations.length} of {decimal(total)}.</p>
  {/if}
{/if}

<style>
  .narrow {
    width: 110px;
  }
</style>
