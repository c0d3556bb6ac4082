<script lang="ts">
  import { decimal } from '../format.ts';
  import { chipX, chipY, roundStep } from '../layout/camera.ts';
  import { Viewport } from '../layout/viewport.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import { clock, type ShownClock } from './clock.svelte.ts';
  import { scaleOver } from './colours.ts';
  import { boundsOf, type Drawing } from './geometry.ts';
  import NetworkLegend from './NetworkLegend.svelte';
  import { paint } from './paint.ts';
  import { pickAt } from './picking.ts';
  import { CLICK_PIXELS, steering, ZOOM_STEP } from './steering.ts';
  import TimeAxis from './TimeAxis.svelte';

  interface Props {
    drawing: Drawing;
    spreads: ShownClock['spreads'];
    /** The drawing's x is a time, and its wires only show what feeds what. */
    isOverTime?: boolean;
  }

  const { drawing, spreads, isOverTime = false }: Props = $props();

  const SCALE_BAR_PIXELS = 110;

  let canvas: HTMLCanvasElement;
  const die = $derived(boundsOf(drawing));
  const viewport = new Viewport(() => ({
    die,
    rowHeight: Math.max(die.right - die.left, die.top - die.bottom, 1) / 1000,
  }));
  const camera = $derived(viewport.camera);
  const scale = $derived(scaleOver(clock.colouring === 'spread' && spreads ? spreads.spread : drawing.sinkDelay));
  const pixelsPerUm = $derived(camera.scale / drawing.umPerUnit / devicePixelRatio);
  const barUm = $derived(roundStep(SCALE_BAR_PIXELS / pixelsPerUm));

  $effect(() => {
    const { decomposition, palette } = clock;
    const picked = isOverTime && clock.picked?.kind === 'wire' ? null : clock.picked;
    const [view, scene] = [camera, { drawing, shades: scale.shades, decomposition, picked, palette }];
    const frame = requestAnimationFrame(() => {
      if (canvas.width !== view.width || canvas.height !== view.height)
        [canvas.width, canvas.height] = [view.width, view.height];
      // This hint keeps the canvas off the GPU, which under software GL is much the slower way.
      const context = canvas.getContext('2d', { alpha: false, willReadFrequently: true });
      if (context) paint(context, view, scene);
    });
    return () => cancelAnimationFrame(frame);
  });

  function onclick(x: number, y: number): void {
    const picked = pickAt(
      drawing,
      chipX(camera, x),
      chipY(camera, y),
      (CLICK_PIXELS * devicePixelRatio) / camera.scale,
    );
    if (clock.linkStart === null) clock.picked = isOverTime && picked?.kind === 'wire' ? null : picked;
    else if (picked?.kind === 'sink' && !workbench.isBusy) {
      const ends = { from: clock.linkStart, to: drawing.sinkNames[picked.id] };
      void workbench.attempt(() => clock.editByHand({ action: 'addLink', ...ends }));
    }
  }

  function onkeydown({ key }: KeyboardEvent): void {
    if (key === 'Escape') clock.picked = clock.linkStart = null;
  }
</script>

<svelte:window {onkeydown} />

<section aria-label="Clock network">
  <div class="surface">
    <canvas
      bind:this={canvas}
      tabindex="0"
      aria-label="The clock network. Drag to pan, scroll to zoom, click to select."
      {@attach steering(viewport, onclick)}
    ></canvas>
    <div class="tools row">
      <button title="Zoom out (−)" aria-label="Zoom out" onclick={() => viewport.zoom(1 / ZOOM_STEP)}>−</button>
      <button title="Zoom in (+)" aria-label="Zoom in" onclick={() => viewport.zoom(ZOOM_STEP)}>+</button>
      <button title="Fit the whole network (F)" onclick={() => viewport.fit()}>Fit</button>
    </div>
    {#if isOverTime}
      <TimeAxis {camera} />
    {:else if drawing.isPlaced}
      <div class="corner bar" style:width="{barUm * pixelsPerUm}px">
        {decimal(barUm, Math.max(0, -Math.floor(Math.log10(barUm))))} µm
      </div>
    {:else}
      <div class="corner muted">A sketch: this net is not placed</div>
    {/if}
  </div>
  <NetworkLegend {drawing} {scale} run={spreads?.run ?? null} />
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    min-width: 0;
    height: 100%;
  }

  .surface {
    position: relative;
    flex: 1;
  }

  canvas {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    cursor: crosshair;
    touch-action: none;
  }

  .tools {
    position: absolute;
    inset: 8px 8px auto auto;
    gap: 4px;
  }

  .corner {
    position: absolute;
    inset: auto auto 10px 10px;
    font-size: 11px;
    text-align: center;
    pointer-events: none;
  }

  .bar {
    border-bottom: 2px solid var(--muted);
    background: color-mix(in srgb, var(--panel) 70%, transparent);
  }
</style>
