<script lang="ts">
  import { WHOLE_CLOCK_FIGURES } from '../../app/clock/model/figures.ts';
  import type { WholeClockDrawing } from '../../app/clock/view/whole-drawing.ts';
  import type { DesignClock } from '../../main/api/contract.ts';
  import { decimal } from '../format.ts';
  import Tabs from '../parts/Tabs.svelte';
  import { arrivalTree } from './arrival-tree.ts';
  import { clock, type ShownClock } from './clock.svelte.ts';
  import NetworkView from './NetworkView.svelte';
  import Risks from './Risks.svelte';

  const { shown, design, drawing }: { shown: ShownClock; design: DesignClock; drawing: WholeClockDrawing } = $props();
  const { spreads } = $derived(shown);
  const run = $derived(shown.overview.runs.find((known) => known.run === spreads?.run));
</script>

<Tabs
  label="Views of the clock"
  tabs={[
    ['layout', 'On the layout'],
    ['tree', 'Over time'],
    ['scenarios', 'By scenario'],
    ['risks', 'Yield and risks'],
  ]}
  bind:value={clock.tab}
>
  {#if clock.tab === 'scenarios'}
    <div class="sheet">
      <table aria-label="The clock by scenario">
        <thead>
          <tr>
            <th scope="col">{design.clock}</th>
            {#each Object.keys(design.scenarios) as name (name)}<th scope="col" class="number">{name}</th>{/each}
          </tr>
        </thead>
        <tbody>
          {#each WHOLE_CLOCK_FIGURES.filter(({ unit }) => unit) as { key, label, unit, digits } (key)}
            <tr>
              <th scope="row">{label}, {unit}</th>
              {#each Object.values(design.scenarios) as own (own.scenario)}<td class="number">
                  {decimal(own[key], digits)}
                </td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>
    </div>
  {:else if clock.tab === 'risks'}
    <div class="sheet">
      {#if run && 'timingYield' in run}
        <Risks {run} {drawing} />
      {:else}
        <p class="muted">Run trials on this revision to see its timing yield, and what puts it at risk.</p>
      {/if}
    </div>
  {:else if design.sinks === 0}
    <p class="sheet muted">This clock reaches no register.</p>
  {:else if clock.tab === 'tree' || !drawing.isPlaced}
    {#key design.clock}<NetworkView drawing={arrivalTree(drawing)} {spreads} isOverTime />{/key}
  {:else}
    {#key design.clock}<NetworkView {drawing} {spreads} />{/key}
  {/if}
</Tabs>

<style>
  .sheet {
    display: grid;
    align-content: start;
    gap: 14px;
    height: 100%;
    padding: 10px 14px;
    overflow: auto;
  }
</style>
