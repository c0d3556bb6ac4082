<script lang="ts">
  import { type Effort, EFFORTS } from '../../app/optimize/optimizer.ts';
  import type { HostInfo } from '../../main/api/contract.ts';
  import { capitalised, decimal, duration } from '../format.ts';
  import JobProgress from '../parts/JobProgress.svelte';
  import Panel from '../parts/Panel.svelte';
  import { workbench } from '../workbench.svelte.ts';

  const { algorithms }: { algorithms: HostInfo['algorithms'] } = $props();
  let algorithm = $state('auto');
  let effort = $state<Effort>('normal');
  let timeLimit = $state<number | null>(null);
  const progress = $derived(workbench.job?.ticket.name === 'optimize' ? workbench.job.progress : null);

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    const options = { algorithm, effort, timeLimitSeconds: timeLimit ?? undefined, seed: 1 };
    void workbench.attempt(() => workbench.optimize(options));
  }
</script>

<Panel title="Optimiser">
  <form {onsubmit}>
    {#if progress}
      <dl class="fields">
        <dt>Worst slack</dt>
        <dd>{duration(progress.worstSlackPs ?? null)}</dd>
        <dt>TNS</dt>
        <dd>{duration(progress.tnsPs ?? null)}</dd>
        <dt>Area</dt>
        <dd>{progress.areaUm2 === undefined ? '–' : `${decimal(progress.areaUm2)} µm²`}</dd>
      </dl>
      <JobProgress />
    {:else}
      <div class="fields">
        <label for="algorithm">Algorithm</label>
        <select
          id="algorithm"
          bind:value={algorithm}
          title={algorithms.find(({ name }) => name === algorithm)?.summary}
        >
          {#each algorithms as { name } (name)}<option>{name}</option>{/each}
        </select>
        <label for="effort">Effort</label>
        <select id="effort" bind:value={effort}>
          {#each EFFORTS as level (level)}<option value={level}>{capitalised(level)}</option>{/each}
        </select>
        <label for="time-limit">Time limit</label>
        <input
          id="time-limit"
          type="number"
          min="0.1"
          step="any"
          placeholder="seconds, optional"
          bind:value={timeLimit}
        />
      </div>
      <button class="primary" disabled={workbench.isBusy}>Optimise</button>
    {/if}
  </form>
</Panel>

<style>
  form {
    display: grid;
    grid-template: 90px 28px / minmax(0, 1fr);
    gap: 8px;
    padding: 0 12px 12px;
  }

  button {
    height: 28px;
  }

  dd {
    text-align: right;
  }
</style>
