<script lang="ts">
  import { untrack } from 'svelte';
  import { type Shown, workbench } from '../workbench.svelte.ts';
  import BuildDialog from './BuildDialog.svelte';
  import ClockHistory from './ClockHistory.svelte';
  import { clock } from './clock.svelte.ts';
  import NetworkPanel from './NetworkPanel.svelte';
  import NetworkView from './NetworkView.svelte';
  import RunComparison from './RunComparison.svelte';
  import SelectionPanel from './SelectionPanel.svelte';
  import SizePanel from './SizePanel.svelte';
  import SkewHistogram, { type Series } from './SkewHistogram.svelte';
  import TrialsForm from './TrialsForm.svelte';

  const { shown }: { shown: Shown } = $props();
  const project = $derived(shown.project);

  let isBuilding = $state(false);
  let trials = $state<number | undefined>(10_000);
  const series = $derived.by(() => {
    const stored = clock.compared.map(({ run, histogram }, index): Series => ({
      label: `Run ${run}`,
      colour: clock.palette.runs[index],
      histogram,
      height: 1,
    }));
    const { histogram, fraction = 0 } = workbench.job?.progress ?? {};
    return histogram
      ? [...stored, { label: 'Running', colour: 'currentColor', histogram, height: Math.sqrt(fraction) }]
      : stored;
  });

  $effect(() => {
    if (project) untrack(() => workbench.attempt(() => clock.load()));
  });
</script>

<div class="workspace">
  {#if clock.shown}
    {@const { overview, drawing, spreads } = clock.shown}
    <div class="side left">
      <NetworkPanel {overview} onbuild={() => (isBuilding = true)} />
      <ClockHistory revisions={project.revisions} />
    </div>
    {#if drawing}
      {#key overview.network?.net}<NetworkView {drawing} {spreads} />{/key}
    {:else}
      <div class="none">
        <p class="muted">Revision {project.current} has no clock network.</p>
        <button class="primary" disabled={workbench.isBusy} onclick={() => (isBuilding = true)}> Build one… </button>
      </div>
    {/if}
    <div class="side right">
      <SizePanel />
      <SelectionPanel shown={clock.shown} />
    </div>
    <div class="trials">
      <TrialsForm bind:trials />
      <SkewHistogram {series} limitPs={clock.skewLimitPs} />
      {#if overview.runs.length > 0}<RunComparison runs={overview.runs} {trials} />{/if}
    </div>
  {:else}
    <p class="none muted">Loading the clock network…</p>
  {/if}
</div>

{#if isBuilding && workbench.host}<BuildDialog host={workbench.host} onclose={() => (isBuilding = false)} />{/if}

<style>
  .workspace {
    --side: clamp(250px, 17vw, 330px);
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) clamp(200px, 28vh, 280px) / var(--side) minmax(0, 1fr) var(--side);
    height: 100%;
    min-height: 0;
  }

  .side,
  .trials {
    border: 0 solid var(--line);
    background: var(--panel);
  }

  .side {
    display: flex;
    flex-direction: column;
    overflow: auto;
  }

  .left {
    border-right-width: 1px;
  }

  .right {
    border-left-width: 1px;
  }

  .trials {
    display: grid;
    grid-column: 1 / -1;
    grid-template: minmax(0, 1fr) / 300px minmax(220px, 1fr) auto;
    border-top-width: 1px;
  }

  .none {
    display: grid;
    grid-area: 1 / 2;
    place-content: center;
    justify-items: center;
    gap: 12px;
  }
</style>
