<!-- Each scenario against setup, hold and limits. A click on a figure turns the workbench to what is behind it. -->
<script lang="ts">
  import type { Check, SlackSummary, TimingSummary } from '../../app/timing/report-types.ts';
  import { overLimits, scenariosOf } from '../../app/view/scenarios.ts';
  import { counted, decimal, duration } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';

  const { summary }: { summary: TimingSummary } = $props();

  const rows = $derived([[undefined, summary] as const, ...Object.entries(scenariosOf(summary))]);

  const detailsOf = ({ worstSlackPs, tnsPs, failing }: SlackSummary): string =>
    `WNS ${duration(worstSlackPs)}, TNS ${duration(tnsPs)}, ${counted(failing, 'endpoint')} failing`;

  /** Without a check, to its limits. */
  function turnTo(scenario: string | undefined, check?: Check): void {
    if (!check) [view.tab, view.violations] = ['violations', null];
    else if (view.tab === 'violations') view.tab = 'endpoints';
    void workbench.attempt(() => workbench.look({ scenario, check: check ?? lens.check }));
  }
</script>

<div role="group" aria-label="Scenarios">
  <table>
    <thead>
      <tr>
        <th>Scenario</th>
        <th class="number" title="The worst slack, in ps">Setup</th>
        <th class="number" title="The worst slack, in ps">Hold</th>
        <th class="number limits" title="Slew, capacitance and fanout violations">Limits</th>
      </tr>
    </thead>
    <tbody>
      {#each rows as [scenario, figures] (scenario)}
        {@const name = scenario ?? 'All'}
        {@const isSeen = scenario === lens.scenario}
        <tr aria-current={isSeen}>
          <th scope="row" title={name}>{name}</th>
          {#each ['setup', 'hold'] as const as check (check)}
            {@const slack = figures[check].worstSlackPs}
            {@const text = decimal(slack, Math.abs(slack ?? 0) < 100 ? 1 : 0)}
            <td>
              <button
                class="quiet"
                class:bad={(slack ?? 0) < 0}
                aria-label="{name}, {check}: {text} ps"
                aria-pressed={isSeen && check === lens.check}
                title={detailsOf(figures[check])}
                onclick={() => turnTo(scenario, check)}
              >
                {text}
              </button>
            </td>
          {/each}
          <td>
            <button
              class="quiet"
              class:bad={overLimits(figures) > 0}
              aria-label="{name}, limits: {decimal(overLimits(figures))}"
              title="{figures.slewViolations} slew, {figures.capViolations} capacitance, {figures.fanoutViolations} fanout"
              onclick={() => turnTo(scenario)}
            >
              {decimal(overLimits(figures))}
            </button>
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
</div>

<style>
  div {
    max-height: max(104px, 20vh);
    margin: 4px -12px -9px;
    overflow: auto;
  }

  table {
    font-size: 11.5px;
  }

  th,
  td,
  button {
    height: 20px;
    padding: 0;
  }

  th:first-child {
    padding-left: 12px;
  }

  .number,
  button {
    padding-right: 6px;
  }

  .number {
    width: 56px;
  }

  .limits {
    width: 48px;
  }

  button {
    display: block;
    width: 100%;
    border: 0;
    border-radius: 0;
    text-align: right;
  }

  tr[aria-current='true'] {
    background: var(--raised);
  }

  button[aria-pressed='true']:enabled {
    background: var(--selected);
    font-weight: 600;
  }
</style>
