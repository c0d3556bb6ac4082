<!-- A row for each scenario. With `before`, it shows that beside each slack. -->
<script lang="ts">
  import type { Check, ScenarioSummary, TimingSummary } from '../../app/timing/report-types.ts';
  import { scenariosOf } from '../../app/view/scenarios.ts';
  import { counted, decimal, duration } from '../format.ts';

  const { summary, before }: { summary: TimingSummary; before?: TimingSummary } = $props();

  const CHECKS: Check[] = ['setup', 'hold'];
  const sides = $derived(
    (before ? [before, summary] : [summary]).map((one) => new Map(Object.entries(scenariosOf(one)))),
  );
  const names = $derived([...new Set(sides.toReversed().flatMap((side) => [...side.keys()]))]);
  const overLimits = (figures?: ScenarioSummary): number =>
    figures ? figures.slewViolations + figures.capViolations + figures.fanoutViolations : 0;

  function detailsOf(check: Check, figures?: ScenarioSummary): string {
    if (!figures) return 'That revision does not have this scenario';
    const { worstSlackPs, tnsPs, failing } = figures[check];
    return `WNS ${duration(worstSlackPs)}, TNS ${duration(tnsPs)}, ${counted(failing, 'endpoint')} failing`;
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (it scrolls, so the keyboard must reach it) -->
<div tabindex="0" role="group" aria-label={before ? 'Compared scenarios' : 'Scenarios'}>
  <table>
    <thead>
      <tr>
        <th>Scenario</th>
        {#each ['Setup', 'Hold'] as title (title)}
          {#each sides as side, index (side)}
            <th class="number" title="The worst slack, in ps">{index === 0 ? title : 'after'}</th>
          {/each}
        {/each}
        {#if !before}<th class="number limits" title="Slew, capacitance and fanout violations">Limits</th>{/if}
      </tr>
    </thead>
    <tbody>
      {#each names as name (name)}
        <tr>
          <th scope="row" title={name}>{name}</th>
          {#each CHECKS as check (check)}
            {#each sides as side (side)}
              {@const slack = side.get(name)?.[check].worstSlackPs ?? null}
              <td class="number" class:bad={(slack ?? 0) < 0} title={detailsOf(check, side.get(name))}>
                {decimal(slack, Math.abs(slack ?? 0) < 100 ? 1 : 0)}
              </td>
            {/each}
          {/each}
          {#if !before}
            {@const count = overLimits(sides[0].get(name))}
            <td class="number limits" class:bad={count > 0}>{decimal(count)}</td>
          {/if}
        </tr>
      {/each}
    </tbody>
  </table>
</div>

<style>
  div {
    min-height: 0;
    overflow: auto;
  }

  table {
    font-size: 11.5px;
  }

  th,
  td {
    height: 20px;
    padding: 0 6px 0 0;
  }

  :is(th, td):first-child {
    padding-left: 12px;
  }

  .number {
    width: 50px;
  }

  .limits {
    width: 44px;
    padding-right: 10px;
  }
</style>
