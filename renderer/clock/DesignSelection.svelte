<script lang="ts">
  import type { WholeClockDrawing } from '../../app/clock/view/whole-drawing.ts';
  import { WIRE_KINDS } from '../../app/design/clock/network.ts';
  import { capitalised } from '../format.ts';
  import Panel from '../parts/Panel.svelte';
  import PathName from '../parts/PathName.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import { clock, type ShownClock } from './clock.svelte.ts';
  import { picoseconds, precise } from './format.ts';

  const { drawing, spreads }: { drawing: WholeClockDrawing; spreads: ShownClock['spreads'] } = $props();

  const rows = $derived.by((): string[][] => {
    if (!clock.picked) return [];
    const { kind, id } = clock.picked;
    if (kind === 'driver') {
      const { name, master, inputPs, outputPs, slewPs } = drawing.drivers[id];
      const times = Object.entries({ Arrival: outputPs, Delay: outputPs - inputPs, Slew: slewPs });
      return [
        [master ? 'Cell' : 'Port', name],
        ...(master ? [['Master', master]] : []),
        ...times.map(([label, ps]) => [label, picoseconds(ps)]),
      ];
    }
    if (kind === 'wire') {
      const size = `${precise(drawing.length[id] * drawing.umPerUnit)} µm, width ${drawing.width[id]}`;
      return [
        ['Net', drawing.drivers[drawing.wireDriver[id]].net],
        [capitalised(WIRE_KINDS[drawing.kind[id]]), size],
      ];
    }
    return [
      ['Sink', drawing.sinkNames[id]],
      ['Driver', drawing.drivers[drawing.sinkDriver[id]].name],
      ['Arrival', picoseconds(drawing.sinkDelay[id])],
      ['Slew', picoseconds(drawing.sinkSlew[id])],
      ...(spreads ? [['Spread', picoseconds(spreads.spread[id])]] : []),
    ];
  });
</script>

<Panel title="Selection">
  <div class="body">
    {#if clock.picked}
      {@const { kind, id } = clock.picked}
      <dl class="fields">
        {#each rows as [label, text] (label)}
          <dt>{label}</dt>
          <dd><PathName name={text} /></dd>
        {/each}
      </dl>
      {#if clock.linkStart !== null}
        <p class="prompt">Click the sink to link it to, or press Esc.</p>
      {:else if kind === 'sink' && drawing.isPlaced}
        <button disabled={workbench.isBusy} onclick={() => (clock.linkStart = drawing.sinkNames[id])}>
          Add a link…
        </button>
      {/if}
    {/if}
  </div>
</Panel>

<style>
  .body {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px;
    padding: 0 12px 12px;
  }

  dl {
    row-gap: 2px;
  }

  .prompt {
    color: var(--accent);
  }
</style>
