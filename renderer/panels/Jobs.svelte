<script lang="ts">
  import { LEFT_WORDS } from '../../app/view/figures.ts';
  import { describeDecapLoss } from '../../app/design/legalize/fillers.ts';
  import type uPlot from 'uplot';
  import type { Sample } from '../../app/view/curve.ts';
  import type { ProjectView } from '../../main/api/contract.ts';
  import Chart from '../charts/Chart.svelte';
  import { type ChartOptions, padded, themeColour } from '../charts/options.ts';
  import { runCommand } from '../commands.ts';
  import { decimal, duration } from '../format.ts';
  import Empty from '../parts/Empty.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import { runsIn } from './runs.ts';

  const { project }: { project: ProjectView } = $props();

  const CURVES: [field: keyof Sample, title: string, colour: string, text: (value: number | null) => string][] = [
    ['tnsPs', 'TNS', '--bar-bad', duration],
    ['worstSlackPs', 'WNS', '--violet', duration],
    ['areaUm2', 'Area', '--accent', (area) => `${decimal(area)} µm²`],
  ];

  let chosen = $state<string | null>(null);
  const listed = $derived(runsIn(project));
  const shown = $derived(
    listed.find(({ key }) => key === chosen) ??
      listed.find(({ job }) => job && !job.outcome) ??
      listed.findLast(({ samples }) => samples.length > 0) ??
      listed.at(-1),
  );
  // Where nothing is timed there is no TNS to draw.
  const samples = $derived(shown?.samples.filter(({ worstSlackPs }) => worstSlackPs !== null) ?? []);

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
  <Empty title="No optimiser has run in this project">
    Runs queue up here, with live curves, while you go on working.
    <button class="link" onclick={() => runCommand('optimise')}>Set one up</button>
  </Empty>
{:else}
  <div class="jobs">
    <ul aria-label="Jobs">
      {#each listed.toReversed() as run (run.key)}
        {@const { key, job } = run}
        {@const outcome = run === shown ? run.outcome : null}
        <li aria-current={run === shown}>
          <button class="quiet title" onclick={() => (chosen = chosen === key ? null : key)}>
            <span class="clipped">{run.title}</span>
            <span class="state {job?.outcome?.state === 'failed' ? 'bad' : 'muted clipped'}">{run.state}</span>
          </button>
          {#if outcome && outcome.remaining.length > 0}
            <div class="remaining">
              <p class="heading">What is left</p>
              {#each outcome.remaining as { kind, count, explanation, example }, index (index)}
                <p title="For example {example}">
                  <strong>{decimal(count)} {LEFT_WORDS[kind]}:</strong>
                  <span class="muted">{explanation.replace(/^unknown: /, '')}</span>
                </p>
              {/each}
            </div>
          {/if}
          {#if outcome}
            {#each [...outcome.warnings, describeDecapLoss(outcome.decap), ...outcome.notes].filter(Boolean) as note, index (index)}
              <p class="remaining muted">{note}</p>
            {/each}
          {/if}
          {#if job && !job.outcome}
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
        {#if !shown?.job || shown.job.outcome}<Empty title="This run has no curves" />{:else}<Empty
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
