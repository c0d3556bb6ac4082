<script lang="ts">
  import type { EndpointQuery } from '../../app/view/endpoints.ts';
  import { overLimits } from '../../app/view/scenarios.ts';
  import type { HostInfo } from '../../main/api/contract.ts';
  import Console from '../console/Console.svelte';
  import { jobs } from '../jobs.svelte.ts';
  import { lens } from '../lens.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import Tabs from '../parts/Tabs.svelte';
  import Paths from '../paths/Paths.svelte';
  import Schematic from '../schematic/Schematic.svelte';
  import Sweep from '../sweep/Sweep.svelte';
  import { type ReportTab, view } from '../view.svelte.ts';
  import { type Shown, workbench } from '../workbench.svelte.ts';
  import Compare from './Compare.svelte';
  import Endpoints from './Endpoints.svelte';
  import ImportReport from './ImportReport.svelte';
  import Jobs from './Jobs.svelte';
  import NetLab from './NetLab.svelte';
  import TradeOff from './TradeOff.svelte';
  import Violations from './Violations.svelte';

  const { host, shown }: { host: HostInfo; shown: Shown } = $props();
  const { project, summary } = $derived(shown);
  const figures = $derived(lens.figuresOf(summary));
  const { report, inputs } = $derived(project);
  const warnings = $derived(report.notices.filter(({ severity }) => severity === 'warning').length);
  const tabs: [ReportTab, string, number?][] = $derived([
    ['endpoints', 'Endpoints', figures[lens.check].failing],
    ['paths', 'Paths'],
    ['schematic', 'Schematic'],
    ['violations', 'Violations', overLimits(figures)],
    ['netLab', 'Net lab'],
    ['jobs', 'Jobs', jobs.active.filter(({ ticket }) => ticket.name !== 'sweep').length],
    ['compare', 'Compare'],
    ['tradeOff', 'Trade-off'],
    ['sweep', 'Sweep'],
    ['console', 'Console'],
    ['import', 'Import report', warnings + report.unconstrained.length + Math.min(report.brokenLoops.length, 1)],
  ]);
  /** Here, so that it lasts while other tabs are shown. */
  let query = $state<EndpointQuery>({
    check: lens.check,
    text: '',
    clock: null,
    range: null,
    order: 'slack',
    isDescending: false,
  });
</script>

<Tabs label="Reports" {tabs} bind:value={view.tab}>
  {#if view.tab === 'import'}
    <ImportReport {report} {inputs} />
  {:else if view.tab === 'jobs'}
    <Jobs {project} />
  {:else if view.tab === 'tradeOff'}
    <TradeOff {project} />
  {:else if !workbench.isTimed}
    <Empty kind="loading" title="Timing the design" />
  {:else if view.tab === 'paths'}
    <Paths />
  {:else if view.tab === 'schematic'}
    <Schematic />
  {:else if view.tab === 'sweep'}
    <Sweep algorithms={host.algorithms} {project} />
  {:else if view.tab === 'console'}
    <Console />
  {:else if view.tab === 'violations'}
    <Violations {summary} />
  {:else if view.tab === 'netLab'}
    <NetLab />
  {:else if view.tab === 'compare'}
    <Compare {project} />
  {:else}
    <Endpoints bind:query />
  {/if}
</Tabs>
