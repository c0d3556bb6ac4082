<script lang="ts">
  import { DEFAULT_VARIATION, MOST_TRIALS, type Variation } from '../../app/clock/variation/model.ts';
  import JobProgress from '../parts/JobProgress.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import { clock } from './clock.svelte.ts';
  import NumberField from './NumberField.svelte';

  /** Extending a run adds as many trials as this form says. */
  let { trials = $bindable() }: { trials: number | undefined } = $props();
  let seed = $state<number | undefined>(1);

  const VARIATION_FIELDS: [key: keyof Variation, label: string, title: string][] = [
    ['driverPercent', 'Driver 3σ %', "3σ of each driver's strength"],
    ['widthPercent', 'Width 3σ %', "3σ of each wire's width"],
    ['loadPercent', 'Load 3σ %', "3σ of each sink's load"],
    ['correlation', 'Correlation', 'The share of the variance that neighbours have in common, from 0 to 1'],
    ['correlationLengthUm', 'Over µm', 'How far the correlation reaches'],
  ];

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    void workbench.attempt(() => clock.runTrials({ trials, seed, variation: clock.variation }));
  }
</script>

<form aria-label="Monte Carlo" {onsubmit}>
  <h2 class="heading">Monte Carlo</h2>
  <div class="fields">
    <NumberField label="Trials" min="1" max={MOST_TRIALS} step="1" required bind:value={trials} />
    <NumberField label="Seed" step="1" required bind:value={seed} />
    {#each VARIATION_FIELDS as [key, label, title] (key)}
      <NumberField {label} {title} placeholder={String(DEFAULT_VARIATION[key])} bind:value={clock.variation[key]} />
    {/each}
    <NumberField
      label="Limit ps"
      title="The skew limit at which yield is reported"
      placeholder="none"
      bind:value={clock.skewLimitPs}
      onchange={() => workbench.attempt(() => clock.compare())}
    />
  </div>
  {#if workbench.job?.ticket.name === 'clockMonteCarlo'}
    <JobProgress />
  {:else}
    <button class="primary" disabled={workbench.isBusy || !clock.shown?.drawing}>Run trials</button>
  {/if}
</form>

<style>
  form {
    display: grid;
    grid-template: auto auto 28px / minmax(0, 1fr);
    align-content: start;
    gap: 8px;
    padding: 8px 12px;
    border-right: 1px solid var(--line);
    overflow: auto;
  }

  .fields {
    grid-template-columns: auto minmax(0, 1.4fr) auto minmax(0, 1fr);
    gap: 6px 8px;
    white-space: nowrap;
  }
</style>
