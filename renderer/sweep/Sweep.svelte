<script lang="ts">
  import { describeValues, powerOf, sweepsIn } from '../../app/sweep/results.ts';
  import type { HostInfo, ProjectView, Slice } from '../../main/api/contract.ts';
  import { counted, decimal, duration } from '../format.ts';
  import Empty from '../parts/Empty.svelte';
  import VirtualTable, { type Column } from '../parts/VirtualTable.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import FrontPlot from './FrontPlot.svelte';
  import SweepForm from './SweepForm.svelte';
  import { sweeping } from './sweeping.svelte.ts';

  const { algorithms, project }: { algorithms: HostInfo['algorithms']; project: ProjectView } = $props();

  const COLUMNS: Column[] = [
    { title: 'Best front', width: '10px', isUntitled: true },
    { title: 'Point', width: 'minmax(0, 1fr)' },
    { title: 'WNS', width: '66px', isNumber: true },
    { title: 'µm²', width: '52px', isNumber: true },
    { title: 'µW', width: '46px', isNumber: true },
    { title: 'Changes', width: '52px', isNumber: true },
  ];

  const sweeps = $derived(sweepsIn(project.revisions));
  const shown = $derived(sweeps.find(({ sweep }) => sweep === sweeping.chosen) ?? sweeps.at(-1));
  /** What is the same at every point would only crowd the table. */
  const rows = $derived.by(() => {
    const points = shown?.points ?? [];
    const varies = ([name, value]: [string, unknown]): boolean =>
      points.length === 1 || points.some(({ values }) => values[name] !== value);
    return points.map((point) => ({
      ...point,
      title: describeValues(Object.fromEntries(Object.entries(point.values).filter(varies))),
    }));
  });
  const source = $derived.by(() => {
    const all = rows;
    return async ({ offset, limit }: Slice) => ({ total: all.length, rows: all.slice(offset, offset + limit) });
  });
  const checkOut = (revision: number): Promise<void> => workbench.attempt(() => workbench.checkOut(revision));
</script>

<div class="sweep">
  <SweepForm {algorithms} />
  {#if shown}
    <div class="column">
      <div class="strip">
        <select aria-label="Sweep to show" bind:value={() => shown.sweep, (sweep) => (sweeping.chosen = sweep)}>
          {#each sweeps as { sweep, parent } (sweep)}<option value={sweep}>Sweep {sweep}, from {parent}</option>{/each}
        </select>
        {#if shown.fastest}
          {@const { revision, periodPs } = shown.fastest}
          <button class="link clipped" onclick={() => checkOut(revision)}>Closes at {duration(periodPs)}</button>
        {:else}
          <span class="muted clipped">
            {decimal(rows.filter(({ closes }) => closes).length)} of {counted(rows.length, 'point')} closed. Blue is the best
            front.
          </span>
        {/if}
      </div>
      <VirtualTable
        label="Points"
        columns={COLUMNS}
        {source}
        isPicked={({ revision }) => revision === project.current}
        onpick={({ revision }) => checkOut(revision)}
      >
        {#snippet cells({ isOnFront, revision, title, after, changes })}
          <span role="gridcell" class="front" title={isOnFront ? 'On the best front' : undefined}>
            {isOnFront ? '●' : ''}
          </span>
          <span role="gridcell" class="clipped" title="Revision {revision}: {title}">{title}</span>
          <span role="gridcell" class="number" class:bad={after.setup.failing > 0}>
            {duration(after.setup.worstSlackPs)}
          </span>
          <span role="gridcell" class="number">{decimal(after.areaUm2)}</span>
          <span role="gridcell" class="number">{decimal(powerOf(after))}</span>
          <span role="gridcell" class="number">{decimal(changes)}</span>
        {/snippet}
        {#snippet empty()}<Empty title="This sweep has no points" />{/snippet}
      </VirtualTable>
    </div>
    <FrontPlot points={shown.points} />
  {:else}
    <div class="rest">
      <Empty title="This project has no sweep yet">
        A sweep optimises once for each combination of values. Each point becomes a revision, and the plot shows those
        that no other beats in timing, area, power and changes.
      </Empty>
    </div>
  {/if}
</div>

<style>
  .sweep {
    display: grid;
    grid-template: minmax(0, 1fr) / 270px minmax(0, 1.4fr) minmax(0, 1fr);
    height: 100%;
  }

  .front {
    color: var(--accent);
    font-size: 9px;
  }

  .rest {
    grid-column: 2 / -1;
  }
</style>
