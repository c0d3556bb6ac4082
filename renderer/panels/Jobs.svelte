<script lang="ts">
  import { LEFT_WORDS } from '../../app/view/figures.ts';
  import { describeDecapLoss } from '../../app/design/legalize/fillers.ts';
  import type uPlot from 'uplot';
  import type { JobResult } from '../../main/api/contract.ts';
  import Chart from '../charts/Chart.svelte';
  import { type ChartOptions, padded, themeColour } from '../charts/options.ts';
  import { runCommand } from '../commands.ts';
  import { decimal, duration } from '../format.ts';
  import { type Job, jobs, type Sample } from '../jobs.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import { workbench } from '../workbench.svelte.ts';

  const CURVES: [field: keyof Sample, title: string, colour: string, text: (value: number | null) => string][] = [
    ['tnsPs', 'TNS', '--bar-bad', duration],
    ['worstSlackPs', 'WNS', '--violet', duration],
    ['areaUm2', 'Area', '--accent', (area) => `${decimal(area)} µm²`],
  ];

  let chosen = $state.raw<Job | null>(null);
  const listed = $derived(
    jobs.list.filter(({ ticket }) => ticket.name === 'optimize' && ticket.project === workbench.path),
  );
  const shown = $derived(
    chosen ??
      listed.find(({ outcome }) => !outcome) ??
      listed.findLast(({ samples }) => samples.length > 0) ??
      listed.at(-1),
  );
  // Where nothing is timed there is no TNS to draw.
  const samples = $derived(shown?.samples.filter(({ worstSlackPs }) => worstSlackPs !== null) ?? []);

  function stateOf({ outcome, progress, isCancelling, isStopping, isWaiting }: Job): string {
    if (isWaiting && !isCancelling) return 'Queued';
    if (!outcome) return `${isCancelling ? 'Cancelling' : isStopping ? 'Stopping' : progress.stage}…`;
    if (outcome.state !== 'done') return outcome.state === 'failed' ? outcome.failure.message : 'Cancelled';
    const { revision, seconds } = outcome.result as JobResult<'optimize'>;
    return `${revision === null ? 'Found nothing better' : `Made revision ${revision}`} in ${decimal(seconds, 1)} s`;
  }

  const remainingOf = ({ outcome }: Job): JobResult<'optimize'>['remaining'] =>
    outcome?.state === 'done' ? (outcome.result as JobResult<'optimize'>).remaining : [];

  const decapOf = ({ outcome }: Job): string =>
    outcome?.state === 'done' ? describeDecapLoss((outcome.result as JobResult<'optimize'>).decap) : '';

  const optionsFor = (colour: string, field: keyof Sample): ChartOptions => ({
    series: [{}, { stroke: themeColour(colour), width: 2, points: { show: false } }],
    scales: { y: { range: padded } },
    axes: [{ label: 'Seconds' }, { label: field === 'areaUm2' ? 'µm²' : 'ps' }],
    cursor: { show: false },
  });
  const dataOf = (field: keyof Sample): uPlot.AlignedData => [
    samples.map(({ seconds }) => seconds),
    samples.map((sample) => sample[field]),
  ];
</script>

{#if listed.length === 0}
  <Empty title="No optimiser has run in this window">
    Runs queue up here, with live curves, while you go on working.
    <button class="link" onclick={() => runCommand('optimise')}>Set one up</button>
  </Empty>
{:else}
  <div class="jobs">
    <ul aria-label="Jobs">
      {#each listed.toReversed() as job (job)}
        <li aria-current={job === shown}>
          <button class="quiet title" onclick={() => (chosen = chosen === job ? null : job)}>
            <span class="clipped">{job.title}</span>
            <span class="state {job.outcome?.state === 'failed' ? 'bad' : 'muted clipped'}">{stateOf(job)}</span>
          </button>
          {#if job === shown && decapOf(job)}<p class="remaining muted">{decapOf(job)}</p>{/if}
          {#if job === shown && remainingOf(job).length > 0}
            <div class="remaining">
              <p class="heading">What is left</p>
              {#each remainingOf(job) as { kind, count, explanation, example }, index (index)}
                <p title="For example {example}">
                  <strong>{decimal(count)} {LEFT_WORDS[kind]}:</strong>
                  <span class="muted">{explanation}</span>
                </p>
              {/each}
            </div>
          {/if}
          {#if !job.outcome}
            <div class="row">
              <progress class="grow" value={job.progress.fraction} aria-label="Progress"></progress>
              {#if !job.isWaiting}
                <button
                  title="Finish now, and save the best legal result so far"
                  disabled={job.isStopping || job.isCancelling}
                  onclick={() => workbench.attempt(() => job.stopAndKeep())}
                >
                  Stop and keep
                </button>
              {/if}
              <button disabled={job.isCancelling} onclick={() => workbench.attempt(() => job.cancel())}>Cancel</button>
            </div>
          {/if}
        </li>
      {/each}
    </ul>
    {#if samples.length > 0}
      {#each CURVES as [field, title, colour, text] (field)}
        <div class="column">
          <p class="strip">
            <span class="muted grow">{title}</span>
            <span class="muted clipped">{text(samples[0][field])} →</span>
            <strong>{text(samples[samples.length - 1][field])}</strong>
          </p>
          <Chart label="{title} over time" options={() => optionsFor(colour, field)} data={dataOf(field)} />
        </div>
      {/each}
    {:else}
      <div class="rest">
        {#if shown?.outcome}<Empty title="This run has no curves" />{:else}<Empty
            kind="loading"
            title="Waiting for the first figures"
          />{/if}
      </div>
    {/if}
  </div>
{/if}

<style>
  .jobs {
    display: grid;
    grid-template: minmax(0, 1fr) / 290px repeat(3, minmax(0, 1fr));
    height: 100%;
  }

  ul {
    border-right: 1px solid var(--line);
    overflow: auto;
  }

  li {
    border-bottom: 1px solid var(--line);
  }

  li[aria-current='true'] {
    box-shadow: inset 2px 0 var(--accent);
  }

  .title {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    width: 100%;
    height: auto;
    padding: 6px 12px;
    border-radius: 0;
    text-align: left;
  }

  .remaining {
    display: grid;
    gap: 3px;
    padding: 2px 12px 8px;
    font-size: 11.5px;
  }

  .state {
    font-size: 11.5px;
  }

  .state.bad {
    white-space: normal;
  }

  li .row {
    gap: 6px;
    padding: 0 12px 8px;
  }

  .rest {
    grid-column: 2 / -1;
  }
</style>
