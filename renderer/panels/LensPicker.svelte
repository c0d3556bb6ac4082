<script lang="ts">
  import type { TimingSummary } from '../../app/timing/report-types.ts';
  import { type Lens, scenariosOf } from '../../app/view/scenarios.ts';
  import { lens } from '../lens.svelte.ts';
  import Segments from '../parts/Segments.svelte';
  import { workbench } from '../workbench.svelte.ts';

  const { summary }: { summary: TimingSummary } = $props();

  const CHECKS = [
    ['setup', 'Setup'],
    ['hold', 'Hold'],
  ] as const;

  const look = (change: Lens): void => void workbench.attempt(() => workbench.look(change));
</script>

<div class="row">
  <Segments label="Check" choices={CHECKS} bind:value={() => lens.check, (check) => look({ check })} />
  {#if workbench.hasScenarios}
    <select
      aria-label="Scenario"
      bind:value={() => lens.scenario ?? '', (name) => look({ scenario: name || undefined })}
    >
      <option value="">All scenarios</option>
      {#each Object.keys(scenariosOf(summary)) as name (name)}<option>{name}</option>{/each}
    </select>
  {/if}
</div>

<style>
  div {
    flex: none;
    gap: 4px;
    margin-left: 8px;
  }

  select {
    max-width: 130px;
  }
</style>
