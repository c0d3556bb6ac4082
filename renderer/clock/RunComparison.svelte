<script lang="ts">
  import { type SkewRow, skewRows } from '../../app/clock/view/figures.ts';
  import type { ClockOverview, RunView } from '../../main/api/contract.ts';
  import { decimal } from '../format.ts';
  import { workbench } from '../workbench.svelte.ts';
  import { clock } from './clock.svelte.ts';
  import { precise } from './format.ts';

  /** `trials` is how many to add to a run that is extended. */
  const { runs, trials }: { runs: ClockOverview['runs']; trials: number | undefined } = $props();

  const ids = $derived(clock.compared.map(({ run }) => run));
  const others = $derived(runs.filter(({ run }) => !ids.includes(run)));
  const columns = $derived(clock.compared.map(skewRows));
  /** Runs may have their yields at different limits, or none. The percentiles come last, being the most. */
  const labels = $derived(
    [...new Set(columns.flat().map(({ label }) => label))].sort(
      (a, b) => Number(a.endsWith('percentile')) - Number(b.endsWith('percentile')),
    ),
  );

  const compare = (chosen: number[]): void => void workbench.attempt(() => clock.compare(chosen));

  function describe({ net, topology, seed, variation }: RunView): string {
    const { driverPercent, widthPercent, loadPercent, correlation, correlationLengthUm } = variation;
    const sigmas = `driver ${driverPercent}%, width ${widthPercent}%, load ${loadPercent}%`;
    const spatial = correlation > 0 ? `, correlation ${correlation} over ${correlationLengthUm} µm` : '';
    return `${net}, ${topology}, seed ${seed}. 3σ: ${sigmas}${spatial}`;
  }

  /** Shares all have the same decimals, and times have those that their size needs. */
  const inUnit = ({ value, unit }: SkewRow, amount: number | null): string =>
    precise(amount, unit === '%' ? 50 : value);

  function margin(row: SkewRow): string {
    const { value, interval } = row;
    const [low, high] = interval ?? [null, null];
    return low === null || high === null ? '' : `±${inUnit(row, Math.max(value - low, high - value))}`;
  }

  const confidence = (row: SkewRow): string | undefined =>
    row.interval ? `95% confidence: ${row.interval.map((end) => inUnit(row, end)).join(' to ')}` : undefined;
</script>

<section aria-label="Runs">
  <table>
    <thead>
      <tr>
        <th scope="col">
          <select
            aria-label="Compare another run"
            disabled={others.length === 0}
            bind:value={() => 0, (run) => compare([...ids, run])}
          >
            <option value={0} hidden>Compare…</option>
            {#each others.toReversed() as { run, revision, topology } (run)}
              <option value={run}>Run {run}: revision {revision}, {topology}</option>
            {/each}
          </select>
        </th>
        {#each clock.compared as view, index (view.run)}
          <th scope="col" class="number" title={describe(view)}>
            <i style:background={clock.palette.runs[index]}></i>Run {view.run}
            <button
              class="quiet"
              aria-label="Hide run {view.run}"
              onclick={() => compare(ids.filter((id) => id !== view.run))}
            >
              ×
            </button>
          </th>
        {/each}
      </tr>
    </thead>
    <tbody>
      <tr>
        <th scope="row">Revision</th>
        {#each clock.compared as { run, revision, topology } (run)}<td class="number">{revision}, {topology}</td>{/each}
      </tr>
      <tr>
        <th scope="row">Trials</th>
        {#each clock.compared as { run, trials: count } (run)}
          <td class="number">
            {decimal(count)}
            <button
              class="link"
              aria-label="More trials for run {run}"
              title="Add {decimal(trials ?? 0)} trials"
              disabled={workbench.isBusy || !trials}
              onclick={() => workbench.attempt(() => clock.runTrials({ extend: run, trials }))}
            >
              More
            </button>
          </td>
        {/each}
      </tr>
      <tr>
        <th scope="row">Wire cap., fF</th>
        {#each clock.compared as { run, wireCapFF } (run)}<td class="number">{precise(wireCapFF)}</td>{/each}
      </tr>
      {#if clock.compared.some((view) => 'timingYield' in view)}
        <tr>
          <th scope="row">Timing yield</th>
          {#each clock.compared as view (view.run)}
            {@const share = 'timingYield' in view ? view.timingYield.share : null}
            <td class="number" data-value={share}>{share === null ? '–' : `${decimal(share * 100, 2)}%`}</td>
          {/each}
        </tr>
      {/if}
      {#each labels as label (label)}
        <tr>
          <th scope="row">{label}</th>
          {#each columns as column, index (ids[index])}
            {@const row = column.find((candidate) => candidate.label === label)}
            <td class="number" title={row && confidence(row)} data-value={row?.value}>
              {#if row}{inUnit(row, row.value)}{row.unit === '%' ? '%' : ''}
                <small class="muted">{margin(row)}</small>{:else}–{/if}
            </td>
          {/each}
        </tr>
      {/each}
    </tbody>
  </table>
</section>

<style>
  section {
    border-left: 1px solid var(--line);
    overflow: auto;
  }

  table {
    table-layout: auto;
  }

  :is(th, td) {
    height: 20px;
    padding: 0 6px;
  }

  tbody th {
    color: var(--muted);
  }

  thead th {
    height: 30px;
    color: var(--text);
  }

  select {
    width: 96px;
    height: 22px;
  }

  .quiet {
    height: 20px;
    padding: 0 3px;
  }

  i {
    display: inline-block;
    width: 9px;
    height: 9px;
    margin-right: 5px;
  }
</style>
