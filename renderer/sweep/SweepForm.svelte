<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { HostInfo } from '../../main/api/contract.ts';
  import { jobs } from '../jobs.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import { sweeping } from './sweeping.svelte.ts';

  const { algorithms }: Pick<HostInfo, 'algorithms'> = $props();

  /** The options, each with an example of its values. */
  const options: Record<string, string> = $derived({
    period: '400..500:25 ps, or 2ns',
    algorithm: algorithms.map(({ name }) => name).join(', '),
    effort: 'quick, normal, thorough',
    seed: '1..8',
    'slack-margin': '0, 10, 20 (ps)',
    'hold-margin': '0, 20, 50 (ps)',
    'area-limit': '1, 2, 5 (%)',
    'max-changes': '10, 50, 200 (eco)',
    preset: 'size-only, size-and-buffer',
    fix: 'setup, setup+hold',
    'remove-buffers': 'on, off',
    'dont-use': 'a*+b*, c*',
    'dont-touch': 'a*+b*, c*',
    'time-limit': '10, 60 (s)',
    ...Object.fromEntries(
      algorithms.flatMap(({ settings = [] }) => settings.map(({ name, initial }) => [name, `${initial}`])),
    ),
    'leakage-weight': '0, 1, 4',
    'dynamic-weight': '0, 1, 4 (auto)',
  });
  const job = $derived(jobs.active.find(({ ticket }) => ticket.name === 'sweep'));
  const unused = $derived(Object.keys(options).find((name) => sweeping.rows.every(({ option }) => option !== name)));

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    workbench.error = null;
    void workbench.attempt(() => sweeping.start());
  }
</script>

<form aria-label="Sweep" {onsubmit}>
  <div class="body">
    {#each sweeping.rows as row, index (row)}
      <div class="option">
        <select aria-label="Option {index + 1}" bind:value={row.option} onchange={() => (row.values = '')}>
          {#each Object.keys(options) as name (name)}<option>{name}</option>{/each}
        </select>
        <input
          aria-label="Values of {row.option}"
          placeholder={options[row.option]}
          spellcheck="false"
          bind:value={row.values}
        />
        <button
          type="button"
          class="icon quiet"
          aria-label="Remove {row.option}"
          onclick={() => sweeping.rows.splice(index, 1)}
        >
          <X size={14} />
        </button>
      </div>
    {/each}
    <p>
      <button
        type="button"
        class="link"
        disabled={!unused}
        onclick={() => sweeping.rows.push({ option: unused!, values: '' })}
      >
        Vary another option
      </button>
    </p>
    <label class="row">
      <input type="checkbox" bind:checked={sweeping.fastestClock} />Search for the fastest clock
    </label>
  </div>
  <footer>
    {#if job}
      <progress value={job.progress.fraction} aria-label="Progress"></progress>
      <div class="row">
        <span class="grow clipped muted" title={job.progress.stage}>{job.progress.stage}</span>
        <button
          type="button"
          title="Save the points that are done"
          disabled={job.isWaiting || job.isStopping || job.isCancelling}
          onclick={() => workbench.attempt(() => job.stopAndKeep())}
        >
          Stop
        </button>
        <button type="button" disabled={job.isCancelling} onclick={() => workbench.attempt(() => job.cancel())}>
          Cancel
        </button>
      </div>
    {:else}
      <button class="primary" disabled={workbench.shown?.project.isReadOnly}>
        Sweep from revision {workbench.revision}
      </button>
    {/if}
  </footer>
</form>

<style>
  form {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    border-right: 1px solid var(--line);
  }

  .body,
  footer {
    display: grid;
    align-content: start;
    gap: 6px;
    padding: 7px 10px;
  }

  .body {
    overflow: auto;
  }

  .option {
    display: grid;
    grid-template-columns: 104px minmax(0, 1fr) auto;
    gap: 4px;
  }

  footer {
    grid-template-columns: minmax(0, 1fr);
    border-top: 1px solid var(--line);
  }
</style>
