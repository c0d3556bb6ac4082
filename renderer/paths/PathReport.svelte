<script lang="ts">
  import type { PathPart } from '../../app/timing/paths/rows.ts';
  import type { PathView } from '../../app/view/path.ts';
  import { copyText } from '../clipboard.ts';
  import { capitalised, duration, picoseconds } from '../format.ts';
  import { Live } from '../live.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import ReportTable from './ReportTable.svelte';
  import { asking, routeOf } from './search.svelte.ts';

  const { path }: { path: PathView } = $props();

  const route = $derived(routeOf(path));
  const asked = new Live('pathReport', () => ({
    route,
    inScenario: path.scenario,
    expandsClocks: asking.expandsClocks,
  }));
  const report = $derived(asked.value);

  /** The required time as a sum. */
  const terms = $derived.by(() => {
    const rows = report?.capture ?? [];
    const sum = (part: PathPart): number =>
      rows.reduce((total, row) => total + (row.part === part ? (row.wirePs ?? 0) + (row.delayPs ?? 0) : 0), 0);
    const later = [
      ['latency', sum('clock')],
      ['uncertainty', sum('uncertainty')],
      ['pessimism', sum('pessimism')],
      [path.checkName, sum('margin')],
    ] as const;
    const edge = rows.find(({ part }) => part === 'edge');
    return [
      `${edge?.label.endsWith('_delay') ? edge.label : 'edge'} ${picoseconds(edge?.timePs ?? 0)}`,
      ...later.flatMap(([name, ps]) => (ps === 0 ? [] : `${ps < 0 ? '−' : '+'} ${name} ${picoseconds(Math.abs(ps))}`)),
    ].join(' ');
  });

  const showIn = (inScenario: string): Promise<void> =>
    workbench.attempt(() => selection.showFound(workbench.ask('samePath', { route, inScenario }), false));

  async function copy(): Promise<void> {
    await copyText(report?.text ?? '');
    workbench.status = `Copied the report of the path to ${path.endpoint}.`;
  }

  function draw(): Promise<void> {
    [view.tab, view.drawn] = ['schematic', 'path'];
    return selection.showFound(path, false);
  }
</script>

{#if asked.failure}
  <Empty kind="error" title="The path could not be reported">{asked.failure}</Empty>
{:else if report}
  <section class="column" class:stale={asked.isLoading} aria-label="Path report">
    <div class="head">
      <div class="row">
        <strong class={report.slackPs < 0 ? 'bad' : 'good'}>{duration(report.slackPs)}</strong>
        {#if report.scenarios.length > 1}
          <div class="segments" role="group" aria-label="The same path in each scenario">
            {#each report.scenarios as { name, slackPs } (name)}
              <button
                aria-pressed={name === path.scenario}
                disabled={slackPs === null}
                title={slackPs === null ? `${name} does not time this path` : `The same path in ${name}`}
                onclick={() => showIn(name)}
              >
                {name} <span class:bad={(slackPs ?? 0) < 0}>{picoseconds(slackPs)}</span>
              </button>
            {/each}
          </div>
        {/if}
        <span class="muted clipped grow">{capitalised(path.checkName)}, group {report.group}</span>
        <label class="row"><input type="checkbox" bind:checked={asking.expandsClocks} />Clock paths</label>
        <button class="link" onclick={draw}>Schematic</button>
        <button class="link" onclick={() => workbench.attempt(copy)}>Copy as text</button>
      </div>
      <p class="muted clipped" title="Required {duration(report.requiredPs)} = {terms}">
        Required {duration(report.requiredPs)} = {terms}
      </p>
    </div>
    <ReportTable {report} />
  </section>
{/if}

<style>
  .head {
    padding: 3px 10px 0;
    white-space: nowrap;
  }

  .head > div {
    gap: 10px;
    height: 24px;
  }

  .segments {
    flex: 0 1 auto;
    overflow: auto hidden;
  }

  .segments button {
    flex: none;
    height: 19px;
    font-size: 11px;
  }

  label.row {
    gap: 5px;
  }

  p {
    font-size: 11px;
  }
</style>
