<!-- What follows the pointer or the camera from frame to frame. As elements, these cost no drawing of the chip. -->
<script lang="ts">
  import type { Rect } from '../../app/design/floorplan.ts';
  import { type Layout, pointBox } from '../../app/view/layout.ts';
  import { decimal, duration } from '../format.ts';
  import EffectNote from '../panels/EffectNote.svelte';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { type Camera, roundStep, screenX, screenY } from './camera.ts';
  import { boxOf } from './cell-index.ts';
  import type { Pointer } from './pointer.svelte.ts';

  const {
    pointer,
    camera,
    layout,
    isCrowded,
  }: { pointer: Pointer; camera: Camera; layout: Layout; isCrowded: boolean } = $props();

  const SCALE_BAR_PIXELS = 110;
  const TOOLTIP_DELAY_MS = 120;

  const xOf = (x: number): number => screenX(camera, x) / devicePixelRatio;
  const yOf = (y: number): number => screenY(camera, y) / devicePixelRatio;
  const um = (dbu: number): string => decimal(Math.abs(dbu) / layout.dbuPerUm, 2);
  const pixelsPerUm = $derived((camera.scale * layout.dbuPerUm) / devicePixelRatio);
  const barUm = $derived(roundStep(SCALE_BAR_PIXELS / pixelsPerUm));

  const { hovered, ghost, ruler, spot, at } = $derived(pointer);
  const outcome = $derived(pointer.forecast.effect);
  const hoveredBox = $derived(
    hovered &&
      (hovered.kind === 'cell'
        ? boxOf(layout, hovered.id)
        : pointBox(layout.portX[hovered.id], layout.portY[hovered.id])),
  );
  let rested = $state.raw<typeof hovered>(null);
  const label = $derived(rested === hovered ? pointer.inspection?.cell : null);

  $effect(() => {
    const latest = hovered;
    const timeout = setTimeout(() => (rested = latest), TOOLTIP_DELAY_MS);
    return () => clearTimeout(timeout);
  });

  const hint = $derived.by(() => {
    if (isCrowded) return 'Zoom in to see the routes: too many nets are in view.';
    if (view.tool === 'box' && !selection.region) return 'Drag a box to select its cells, or to optimise only there.';
    if (view.tool === 'move') return 'Drag a cell. It lands on the nearest legal site.';
    if (view.tool === 'ruler') return 'Drag to measure.';
    if (view.tool !== 'buffer') return null;
    return selection.inspection?.net || view.layers.routes
      ? 'Click the route. The buffer drives all that lies beyond.'
      : 'Click a cell to see the route that it drives.';
  });
</script>

{#snippet frame(box: Rect, kind: string)}
  <div
    class="frame {kind}"
    style:translate="{xOf(box.left)}px {yOf(box.top)}px"
    style:width="{xOf(box.right) - xOf(box.left)}px"
    style:height="{yOf(box.bottom) - yOf(box.top)}px"
  ></div>
{/snippet}

<div class="guides">
  {#if hoveredBox}{@render frame(hoveredBox, 'hovered')}{/if}
  {#if ghost}{@render frame(ghost, 'ghost')}{/if}
  {#if spot}{@render frame(pointBox(spot.x, spot.y), 'spot')}{/if}
  {#if ruler}
    {@const [from, to] = ruler}
    <svg aria-hidden="true">
      <path class="legs" d="M{xOf(from.x)} {yOf(from.y)}H{xOf(to.x)}V{yOf(to.y)}" />
      <path d="M{xOf(from.x)} {yOf(from.y)}L{xOf(to.x)} {yOf(to.y)}" />
      {#each ruler as end, index (index)}<circle cx={xOf(end.x)} cy={yOf(end.y)} r="2.5" />{/each}
    </svg>
    <p class="note top" role="note" aria-label="Ruler">
      <strong>{um(Math.hypot(to.x - from.x, to.y - from.y))} µm</strong>
      <span class="muted">
        Δx {um(to.x - from.x)} · Δy {um(to.y - from.y)} · Manhattan {um(
          Math.abs(to.x - from.x) + Math.abs(to.y - from.y),
        )}
      </span>
    </p>
  {:else if outcome}
    <div class="note top" role="note" aria-label="Forecast" aria-busy={!pointer.forecast.isCurrent}>
      <EffectNote title={pointer.forecast.label} effect={outcome} />
    </div>
  {:else if hint}
    <p class="note top">{hint}</p>
  {/if}
  {#if label && at}
    {@const slack = layout.slack[label.id]}
    {@const [isRight, isLow] = [screenX(camera, at.x) > camera.width / 2, screenY(camera, at.y) > camera.height - 80]}
    <div
      class="note tip"
      role="tooltip"
      style:translate="calc({xOf(at.x)}px {isRight ? '- 100% - 12px' : '+ 14px'}) calc({yOf(at.y)}px {isLow
        ? '- 100% - 8px'
        : '+ 14px'})"
    >
      <p class="name">{label.name}</p>
      <p class="muted">
        {label.master}
        {#if Number.isFinite(slack)}· <span class:bad={slack < 0}>{duration(slack)}</span>{/if}
      </p>
    </div>
  {/if}
  <div class="scale" style:width="{barUm * pixelsPerUm}px">
    {decimal(barUm, barUm < 0.1 ? 2 : barUm < 1 ? 1 : 0)} µm
  </div>
</div>

<style>
  .guides,
  .guides > * {
    position: absolute;
    pointer-events: none;
  }

  .guides,
  svg {
    width: 100%;
    height: 100%;
  }

  .frame {
    outline: 1px solid var(--text);
    outline-offset: 1px;
  }

  .ghost {
    outline: 1px solid var(--accent);
    outline-offset: 0;
    background: color-mix(in srgb, var(--accent) 22%, transparent);
  }

  .spot {
    box-shadow:
      0 0 0 5px var(--good),
      0 0 0 7px var(--canvas);
    outline: 0;
  }

  svg {
    fill: var(--text);
    stroke: var(--text);
    stroke-width: 1.5;
  }

  .legs {
    fill: none;
    stroke-width: 1;
    stroke-dasharray: 3 3;
  }

  .note {
    padding: 4px 10px;
    border: 1px solid var(--line-strong);
    border-radius: 6px;
    background: var(--panel);
  }

  .top {
    top: 8px;
    left: 50%;
    width: max-content;
    max-width: 90%;
    translate: -50%;
  }

  .tip {
    max-width: 45%;
    overflow-wrap: anywhere;
  }

  .scale {
    bottom: 10px;
    left: 10px;
    border: solid var(--muted);
    border-width: 0 0 2px;
    background: color-mix(in srgb, var(--canvas) 85%, transparent);
    font-size: 11px;
    text-align: center;
    white-space: nowrap;
    will-change: transform;
  }
</style>
