<script lang="ts">
  import type { WholeClockDrawing } from '../../app/clock/view/whole-drawing.ts';
  import type { SlackSpread } from '../../app/clock/yield/report.ts';
  import type { WholeRunFigures } from '../../main/clock/run-table.ts';
  import { counted, decimal } from '../format.ts';
  import { clock } from './clock.svelte.ts';
  import { precise } from './format.ts';

  const { run, drawing }: { run: WholeRunFigures; drawing: WholeClockDrawing } = $props();
  const { timingYield, endpointsAtRisk, spreadSources } = $derived(run);
  const LISTED_ENDPOINTS = 12;

  function showBuffer(name: string): void {
    const id = drawing.drivers.findIndex((driver) => driver.name === name);
    [clock.picked, clock.tab] = [id < 0 ? null : { kind: 'driver', id }, 'layout'];
  }
</script>

{#snippet slacks(title: string, rows: [name: string, check: string, SlackSpread][])}
  <table aria-label={title}>
    <thead>
      <tr>
        <th scope="col" class="wide">{title}</th>
        <th scope="col">Check</th>
        {#each ['Passes', 'Slack, ps', 'Mean', 'SD'] as label (label)}<th scope="col" class="number">{label}</th>{/each}
      </tr>
    </thead>
    <tbody>
      {#each rows as [name, check, { share, slackPs, meanSlackPs, sdSlackPs }] (name + check)}
        <tr>
          <th scope="row" class="clipped" title={name}>{name}</th>
          <td class="clipped">{check}</td>
          <td class="number">{decimal(share * 100, 2)}%</td>
          {#each [slackPs, meanSlackPs, sdSlackPs] as ps, column (column)}<td class="number">
              {decimal(ps, 2)}
            </td>{/each}
        </tr>
      {/each}
    </tbody>
  </table>
{/snippet}

{@render slacks('Timing yield', [
  [timingYield.scenarios.join(', '), 'both', timingYield],
  ['Worst setup', 'setup', timingYield.setup],
  ['Worst hold', 'hold', timingYield.hold],
])}
<p class="muted">
  Failing in every trial: {counted(timingYield.alwaysFailing, 'check')}. In some: {decimal(
    timingYield.sometimesFailing,
  )}.
</p>
{@render slacks(
  'Endpoints most at risk',
  endpointsAtRisk.slice(0, LISTED_ENDPOINTS).map((risk) => [risk.endpoint, risk.check, risk]),
)}
<table aria-label="Causes of spread">
  <thead>
    <tr>
      <th scope="col" class="wide">Causes of spread</th>
      <th scope="col" class="wide">What</th>
      <th scope="col" class="number" title="How far a change of one σ moves the skew">Skew for 1σ, ps</th>
    </tr>
  </thead>
  <tbody>
    {#each spreadSources as { kind, name, detail, skewPs }, index (index)}
      <tr>
        <th scope="row" class="clipped" title={name}>
          {#if kind === 'buffer'}<button class="link" onclick={() => showBuffer(name)}>{name}</button>{:else}{name}{/if}
        </th>
        <td class="clipped" title={detail}>{detail}</td>
        <td class="number">{precise(skewPs)}</td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  .wide {
    width: 38%;
  }
</style>
