<script lang="ts">
  import { untrack } from 'svelte';
  import Segments from '../parts/Segments.svelte';
  import { type Shown, workbench } from '../workbench.svelte.ts';
  import BuildDialog from './BuildDialog.svelte';
  import ClockHistory from './ClockHistory.svelte';
  import { clock, type Subject } from './clock.svelte.ts';
  import DesignClockPanel from './DesignClockPanel.svelte';
  import DesignClockView from './DesignClockView.svelte';
  import DesignSelection from './DesignSelection.svelte';
  import LinksPanel from './LinksPanel.svelte';
  import NetworkPanel from './NetworkPanel.svelte';
  import NetworkView from './NetworkView.svelte';
  import RunComparison from './RunComparison.svelte';
  import SelectionPanel from './SelectionPanel.svelte';
  import SizePanel from './SizePanel.svelte';
  import SkewHistogram, { type Series } from './SkewHistogram.svelte';
  import SynthesisPanel from './SynthesisPanel.svelte';
  import TrialsForm from './TrialsForm.svelte';

  const { shown }: { shown: Shown } = $props();
  const project = $derived(shown.project);

  const SUBJECTS: [Subject, string][] = [
    ['design', "Design's clock"],
    ['network', 'Single net'],
  ];
  const show = (subject: Subject): void => void workbench.attempt(() => clock.choose({}, subject));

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
    {@const { overview, design, drawing, spreads } = clock.shown}
    <div class="side left">
      {#if overview.clocks.length > 0}
        <div class="subject">
          <Segments label="What to show" choices={SUBJECTS} bind:value={() => (design ? 'design' : 'network'), show} />
        </div>
      {/if}
      {#if design}
        <DesignClockPanel figures={design} clocks={overview.clocks} />
      {:else}
        <NetworkPanel {overview} onbuild={() => (isBuilding = true)} />
      {/if}
      <ClockHistory revisions={project.revisions} />
    </div>
    {#if design && drawing && 'drivers' in drawing}
      <div class="views"><DesignClockView shown={clock.shown} {design} {drawing} /></div>
      <div class="side right">
        {#each design.warnings as warning (warning)}<p class="warning">{warning}</p>{/each}
        {#if clock.picked}<DesignSelection {drawing} {spreads} />{/if}
        <SynthesisPanel isBuilt={!design.isIdeal} />
        {#if design.topology !== 'unbuffered'}
          <LinksPanel />
          <SizePanel />
        {/if}
      </div>
    {:else}
      {#if drawing}
        {#key overview.network?.net}<NetworkView {drawing} {spreads} />{/key}
      {:else}
        <div class="none">
          <p class="muted">Revision {project.current} has no single-net network.</p>
          <button class="primary" disabled={workbench.isBusy} onclick={() => (isBuilding = true)}> Build one… </button>
        </div>
      {/if}
      <div class="side right">
        <SizePanel />
        <SelectionPanel shown={clock.shown} />
      </div>
    {/if}
    <div class="trials">
      <TrialsForm bind:trials />
      <SkewHistogram {series} limitPs={clock.skewLimitPs} />
      {#if overview.runs.length > 0}<RunComparison runs={overview.runs} {trials} />{/if}
    </div>
  {:else}
    <p class="none muted">Loading the clock…</p>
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

  /* The column scrolls, and not each of its panels. */
  .side > :global(section:not(.fills)) {
    flex: none;
  }

  .subject {
    padding: 8px 12px 2px;
  }

  .warning {
    padding: 10px 12px 0;
    color: var(--warning);
    overflow-wrap: anywhere;
  }

  .views {
    display: flex;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }

  .left {
    border-right-width: 1px;
  }

  .right {
    grid-area: 1 / 3 / 3;
    border-left-width: 1px;
  }

  .trials {
    display: grid;
    grid-area: 2 / 1 / 3 / 3;
    grid-template: minmax(0, 1fr) / 330px minmax(220px, 1fr) auto;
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
