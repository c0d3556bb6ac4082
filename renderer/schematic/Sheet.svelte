<!-- A schematic that is laid out. It scrolls, and is dragged and zoomed like the layout. -->
<script lang="ts">
  import { tick, untrack } from 'svelte';
  import { isSameTarget, type Target } from '../../app/view/targets.ts';
  import { counted } from '../format.ts';
  import { selection } from '../selection.svelte.ts';
  import type { Drawing } from './arrange.ts';
  import GateSymbol from './GateSymbol.svelte';

  interface Props {
    drawing: Drawing;
    onpick: (target: Target) => void;
    onopen: (target: Target) => void;
  }

  const { drawing, onpick, onopen }: Props = $props();
  const [SMALLEST, LARGEST] = [0.1, 3];

  let sheet: HTMLDivElement;
  let scale = $state(1);

  const isPicked = (target: Target): boolean => selection.isOn(target) || isSameTarget(selection.target, target);

  /** The point at `x` and `y` of the window stays where it is. */
  export async function zoom(factor: number, x = sheet.clientWidth / 2, y = sheet.clientHeight / 2): Promise<void> {
    const old = scale;
    const [left, top] = [sheet.scrollLeft + x, sheet.scrollTop + y];
    scale = Math.min(Math.max(scale * factor, SMALLEST), LARGEST);
    await tick();
    sheet.scrollTo((left * scale) / old - x, (top * scale) / old - y);
  }

  export function fit(): void {
    scale = Math.min((sheet.offsetWidth - 2) / drawing.width, (sheet.offsetHeight - 2) / drawing.height, 1.5);
  }

  function onwheel(event: WheelEvent): void {
    event.preventDefault();
    const { left, top } = sheet.getBoundingClientRect();
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY))
      sheet.scrollBy(event.deltaX || event.deltaY, 0);
    else void zoom(2 ** (-Math.sign(event.deltaY) / 4), event.clientX - left, event.clientY - top);
  }

  function onpointermove({ buttons, movementX, movementY, target }: PointerEvent): void {
    if (buttons === 1 && target !== sheet) sheet.scrollBy(-movementX, -movementY);
  }

  $effect(() => {
    void [drawing, selection.target, selection.owner];
    untrack(() => sheet.querySelector('[aria-pressed=true]')?.scrollIntoView({ block: 'nearest', inline: 'nearest' }));
  });
</script>

<div bind:this={sheet} class="sheet" role="group" aria-label="Schematic" {onwheel} {onpointermove}>
  <div>
    <svg width={drawing.width * scale} height={drawing.height * scale} viewBox="0 0 {drawing.width} {drawing.height}">
      {#each drawing.nets as { id, name, fanout, lines, junctions } (id)}
        {@const net = { kind: 'net', id } as const}
        <g
          class="net"
          role="button"
          tabindex="0"
          aria-label="Net {name}"
          aria-pressed={isPicked(net)}
          onclick={() => onpick(net)}
          ondblclick={() => onopen(net)}
          onkeydown={({ key }) => key === 'Enter' && onpick(net)}
        >
          <title>{name}, {counted(fanout, 'load')}</title>
          {#each lines as { points, isFailing }, index (index)}
            <polyline class="reach" {points} />
            <polyline class:failing={isFailing} {points} />
          {/each}
          {#each junctions as { x, y }, index (index)}<circle cx={x} cy={y} r="2" />{/each}
        </g>
      {/each}
      {#each drawing.gates as gate (`${gate.owner.kind} ${gate.owner.id}`)}
        <GateSymbol
          {gate}
          isPicked={isPicked(gate.owner)}
          onpick={() => onpick(gate.owner)}
          onopen={() => onopen(gate.owner)}
        />
      {/each}
    </svg>
  </div>
</div>

<style>
  .sheet {
    border-top: 1px solid var(--line);
    overflow: auto;
    user-select: none;
  }

  .sheet > div {
    display: grid;
    place-content: center;
    width: max-content;
    min-width: 100%;
    min-height: 100%;
    cursor: grab;
  }

  svg :global(:focus:not(:focus-visible)) {
    outline: none;
  }

  .net {
    fill: var(--muted);
    cursor: pointer;
  }

  polyline {
    fill: none;
    stroke: var(--muted);
  }

  .failing {
    stroke: var(--bar-bad);
    stroke-width: 1.5;
  }

  .reach {
    stroke: transparent;
    stroke-width: 6;
  }

  .net:is(:hover, [aria-pressed='true']) polyline:not(.reach) {
    stroke: var(--accent);
    stroke-width: 2.5;
  }
</style>
