<script lang="ts">
  import { DEFAULT_WIDTHS, DIRECT_CAP_BUDGET, needsDelayBound, OBJECTIVES } from '../../app/clock/sizing/options.ts';
  import JobProgress from '../parts/JobProgress.svelte';
  import Panel from '../parts/Panel.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import { clock } from './clock.svelte.ts';
  import NumberField from './NumberField.svelte';

  const NUMBER = String.raw`\s*(\d+\.?\d*|\.\d+)\s*`;

  let chosen = $state.raw<(typeof OBJECTIVES)[number]>(OBJECTIVES[0]);
  let capBudget = $state<number>();
  let maxDelayPs = $state<number>();
  let widths = $state('');

  function allowedWidths(): { minWidth?: number; maxWidth?: number; widths?: number[] } {
    const values = widths.split(/[-,]/).map(Number);
    if (widths.trim() === '') return {};
    return widths.includes('-') ? { minWidth: values[0], maxWidth: values[1] } : { widths: values };
  }

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    const options = {
      objective: chosen.name,
      capBudget,
      maxDelayPs: needsDelayBound(chosen.name) ? maxDelayPs : undefined,
    };
    void workbench.attempt(() =>
      clock.change('clockSize', { ...options, ...allowedWidths(), variation: clock.variation }),
    );
  }
</script>

<Panel title="Wire sizing">
  <form {onsubmit}>
    <div class="fields">
      <label for="objective">Objective</label>
      <select id="objective" bind:value={chosen} title={chosen.summary}>
        {#each OBJECTIVES as objective (objective.name)}
          <option value={objective}>{objective.name} ({objective.method})</option>
        {/each}
      </select>
      <NumberField
        label="Cap. budget"
        title="The most wire capacitance, as a ratio to the present one"
        placeholder={chosen.method === 'direct' ? `${DIRECT_CAP_BUDGET} × present` : 'none'}
        bind:value={capBudget}
      />
      <label for="widths">Widths</label>
      <input
        id="widths"
        title="A range such as 1-4, or a list such as 1,2,4, in default widths"
        placeholder="{DEFAULT_WIDTHS.min}-{DEFAULT_WIDTHS.max}, or a list"
        pattern="{NUMBER}(-{NUMBER}|(,{NUMBER})*)"
        bind:value={widths}
      />
      {#if needsDelayBound(chosen.name)}
        <NumberField label="Delay bound" placeholder="ps" required bind:value={maxDelayPs} />
      {/if}
    </div>
    {#if workbench.job?.ticket.name === 'clockSize'}
      <JobProgress />
    {:else}
      <button class="primary" disabled={workbench.isBusy || !clock.shown?.drawing}>Size wires</button>
    {/if}
  </form>
</Panel>

<style>
  form {
    display: grid;
    grid-template: auto 28px / minmax(0, 1fr);
    gap: 8px;
    padding: 0 12px 12px;
  }
</style>
