<script lang="ts">
  import { decimal } from '../format.ts';
  import { type ReportTab, type Shown, workbench } from '../workbench.svelte.ts';
  import ImportReport from './ImportReport.svelte';
  import Paths from './Paths.svelte';
  import Violations from './Violations.svelte';

  const { shown }: { shown: Shown } = $props();
  const { summary, paths, violations } = $derived(shown.timing);
  const { report, inputs } = $derived(shown.project);
  const violationCount = $derived(summary.slewViolations + summary.capViolations + summary.fanoutViolations);
  const warnings = $derived(report.notices.filter(({ severity }) => severity === 'warning').length);
  const tabs: [tab: ReportTab, title: string, faults: number][] = $derived([
    ['setup', 'Setup paths', summary.setup.failing],
    ['hold', 'Hold paths', summary.hold.failing],
    ['violations', 'Limit violations', violationCount],
    ['import', 'Import report', warnings + report.unconstrainedEndpoints.length + report.brokenLoops.length],
  ]);
</script>

<section aria-label="Reports">
  <div role="tablist">
    {#each tabs as [tab, title, faults] (tab)}
      <button role="tab" class="quiet" aria-selected={workbench.tab === tab} onclick={() => (workbench.tab = tab)}>
        {title}
        {#if faults > 0}<span class="count">{decimal(faults)}</span>{/if}
      </button>
    {/each}
  </div>
  {#key workbench.tab}
    <div role="tabpanel">
      {#if workbench.tab === 'import'}
        <ImportReport {report} {inputs} />
      {:else if workbench.tab === 'violations'}
        <Violations {violations} total={violationCount} />
      {:else}
        <Paths paths={paths[workbench.tab]} />
      {/if}
    </div>
  {/key}
</section>

<style>
  section {
    grid-column: 2 / -1;
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    border-top: 1px solid var(--line);
    background: var(--panel);
  }

  [role='tablist'] {
    display: flex;
    border-bottom: 1px solid var(--line);
  }

  button {
    height: 30px;
    border-width: 0 0 2px;
    border-radius: 0;
    color: var(--muted);
  }

  button[aria-selected='true'] {
    border-color: var(--accent);
    color: var(--text);
  }

  .count {
    margin-left: 3px;
    padding: 1px 6px;
    border-radius: 8px;
    background: var(--hover);
    font-size: 10.5px;
  }

  [role='tabpanel'] {
    overflow: auto;
  }
</style>
