<script lang="ts">
  import { WHOLE_CLOCK_FIGURES } from '../../app/clock/model/figures.ts';
  import type { DesignClock } from '../../main/api/contract.ts';
  import { capitalised, decimal, duration } from '../format.ts';
  import Panel from '../parts/Panel.svelte';
  import PathName from '../parts/PathName.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import { clock } from './clock.svelte.ts';

  const { figures, clocks }: { figures: DesignClock; clocks: string[] } = $props();
  const scenarios = $derived(Object.keys(figures.scenarios));
  const summary = $derived(workbench.shown?.summary);
  const choose = (choice: { clock?: string; scenario?: string }): void =>
    void workbench.attempt(() => clock.choose(choice));
</script>

<Panel title="Clock">
  <div class="body">
    <dl class="fields">
      <dt>Name</dt>
      <dd>
        {#if clocks.length > 1}
          <select
            aria-label="Clock"
            value={figures.clock}
            onchange={({ currentTarget: { value } }) => choose({ clock: value })}
          >
            {#each clocks as name (name)}<option value={name}>{name}</option>{/each}
          </select>
        {:else}
          <PathName name={figures.clock} />
        {/if}
      </dd>
      {#if scenarios.length > 1}
        <dt>Scenario</dt>
        <dd>
          <select
            aria-label="The clock's scenario"
            value={figures.scenario}
            onchange={({ currentTarget: { value } }) => choose({ scenario: value })}
          >
            {#each scenarios as name (name)}<option value={name}>{name}</option>{/each}
          </select>
        </dd>
      {/if}
      <dt>Topology</dt>
      <dd>{capitalised(figures.topology)}{figures.isIdeal ? ', ideal' : ''}</dd>
      {#each WHOLE_CLOCK_FIGURES as { key, label, unit, digits } (key)}
        <dt title={key === 'pathSkewPs' ? figures.pathSkewPins?.join(' to ') : undefined}>{label}</dt>
        <dd data-figure={label} data-value={figures[key]}>{decimal(figures[key], digits)} {unit}</dd>
      {/each}
      {#each ['setup', 'hold'] as const as check (check)}
        {@const slack = summary?.[check].worstSlackPs ?? null}
        <dt title="Of the whole design, in all scenarios">Worst {check}</dt>
        <dd data-figure="Worst {check}" data-value={slack}>{duration(slack)}</dd>
      {/each}
    </dl>
  </div>
</Panel>

<style>
  .body {
    display: grid;
    gap: 8px;
    padding: 0 12px 6px;
  }

  dl {
    row-gap: 0;
    line-height: 17px;
  }

  dd {
    justify-self: end;
    max-width: 100%;
  }

  select {
    max-width: 100%;
    height: 22px;
    margin-bottom: 2px;
  }
</style>
