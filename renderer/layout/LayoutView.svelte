<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { Change } from '../../app/view/layout.ts';
  import { decimal } from '../format.ts';
  import { type Shown, workbench } from '../workbench.svelte.ts';
  import { type Camera, chipX, chipY, roundStep } from './camera.ts';
  import Legend from './Legend.svelte';
  import { Painter } from './painter.ts';
  import { shadesOf, slackBounds } from './palette.ts';
  import { targetAt, tilingOf } from './tiles.ts';
  import { Viewport } from './viewport.svelte.ts';

  const { shown }: { shown: Shown } = $props();

  const CLICK_PIXELS = 4;
  const ZOOM_STEP = 1.5;
  const PAN_STEP = 80;
  const SCALE_BAR_PIXELS = 110;

  let canvas: HTMLCanvasElement;
  let painter = $state.raw<Painter | null>(null);
  let lacksWebGl = $state(false);
  let marksAdded = $state(true);
  let drag: { x: number; y: number; hasMoved: boolean } | null = null;

  const { layout, project } = $derived(shown);
  const viewport = new Viewport(() => layout);
  const camera = $derived(viewport.camera);
  const bounds = $derived(slackBounds(project.revisions[0].figures.setup.worstSlackPs, project.periodPs));
  const tiling = $derived(tilingOf(layout));
  const scene = $derived({ layout, tiling, shades: shadesOf(layout, bounds, marksAdded) });
  const added = $derived(layout.change.reduce((count, change) => count + Number(change === Change.added), 0));
  const pixelsPerUm = $derived((camera.scale * layout.dbuPerUm) / devicePixelRatio);
  const barUm = $derived(roundStep(SCALE_BAR_PIXELS / pixelsPerUm));
  const projectPath = $derived(project.path);

  onMount(() => {
    const creation = Painter.create(canvas).then((created) => (painter = created));
    creation.catch(() => (lacksWebGl = true));
    const observer = new ResizeObserver(([{ contentRect }]) => viewport.resize(contentRect.width, contentRect.height));
    observer.observe(canvas);
    return () => {
      observer.disconnect();
      creation.then((created) => created.destroy()).catch(() => {});
    };
  });

  $effect(() => {
    if (projectPath) untrack(() => viewport.fit());
  });

  $effect(() => {
    const { focus } = workbench;
    if (focus) untrack(() => viewport.focusOn(focus));
  });

  let lastCamera: Camera | undefined;
  $effect(() => {
    const isMoving = viewport.isMoving && camera !== lastCamera;
    painter?.show(scene, { selection: workbench.selection, path: workbench.path }, camera, isMoving);
    lastCamera = camera;
  });

  const pointOf = (event: MouseEvent): [number, number] => [
    event.offsetX * devicePixelRatio,
    event.offsetY * devicePixelRatio,
  ];

  function onpointerdown(event: PointerEvent): void {
    const [x, y] = pointOf(event);
    drag = { x, y, hasMoved: false };
    canvas.setPointerCapture(event.pointerId);
  }

  function onpointermove(event: PointerEvent): void {
    const [x, y] = pointOf(event);
    if (!drag || (!drag.hasMoved && Math.hypot(x - drag.x, y - drag.y) < CLICK_PIXELS * devicePixelRatio)) return;
    viewport.pan(x - drag.x, y - drag.y);
    drag = { x, y, hasMoved: true };
  }

  function onpointerup(event: PointerEvent): void {
    if (!drag || drag.hasMoved || event.button !== 0) return;
    const reach = (CLICK_PIXELS * devicePixelRatio) / camera.scale;
    const target = targetAt(layout, tiling, chipX(camera, drag.x), chipY(camera, drag.y), reach);
    if (target) void workbench.attempt(() => workbench.select(target));
    else workbench.clearSelection();
  }

  function onwheel(event: WheelEvent): void {
    event.preventDefault();
    const notches = event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 100 : 3);
    viewport.zoom(1.25 ** -notches, ...pointOf(event));
  }

  const KEYS: Record<string, () => void> = {
    f: () => viewport.fit(),
    '+': () => viewport.zoom(ZOOM_STEP),
    '=': () => viewport.zoom(ZOOM_STEP),
    '-': () => viewport.zoom(1 / ZOOM_STEP),
    ArrowLeft: () => viewport.pan(PAN_STEP, 0),
    ArrowRight: () => viewport.pan(-PAN_STEP, 0),
    ArrowUp: () => viewport.pan(0, PAN_STEP),
    ArrowDown: () => viewport.pan(0, -PAN_STEP),
    Escape: () => workbench.clearSelection(),
  };

  function onkeydown(event: KeyboardEvent): void {
    const isForUs = event.key.startsWith('Arrow')
      ? event.target === canvas
      : !(event.target as Element).closest('input:not([type=checkbox]), select, dialog');
    if (isForUs && !event.ctrlKey && !event.metaKey && !event.altKey) KEYS[event.key]?.();
  }
</script>

<svelte:window {onkeydown} />

<section aria-label="Layout">
  <div class="surface">
    <canvas
      bind:this={canvas}
      tabindex="0"
      aria-label="The chip. Drag to pan, scroll to zoom, click to select."
      {onpointerdown}
      {onpointermove}
      {onpointerup}
      onlostpointercapture={() => (drag = null)}
      {onwheel}
    ></canvas>
    {#if lacksWebGl}
      <p class="notice muted">
        The layout needs WebGL, which this browser has turned off. Without a graphics card, start Chromium with
        --enable-unsafe-swiftshader. Everything else works without it.
      </p>
    {:else}
      <div class="tools row">
        <button title="Zoom out (−)" aria-label="Zoom out" onclick={KEYS['-']}>−</button>
        <button title="Zoom in (+)" aria-label="Zoom in" onclick={KEYS['+']}>+</button>
        <button title="Fit the whole die (F)" onclick={KEYS.f}>Fit</button>
      </div>
      <div class="scale" style:width="{barUm * pixelsPerUm}px">
        {decimal(barUm, barUm < 0.1 ? 2 : barUm < 1 ? 1 : 0)} µm
      </div>
    {/if}
  </div>
  <Legend {bounds} {added} bind:marksAdded />
</section>

<style>
  section {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
  }

  .surface {
    position: relative;
    background: var(--canvas);
  }

  .surface > * {
    position: absolute;
  }

  canvas {
    width: 100%;
    height: 100%;
    outline: none;
    cursor: crosshair;
    touch-action: none;
  }

  .notice {
    inset: 40% 15% auto;
    text-align: center;
  }

  .tools {
    top: 8px;
    right: 8px;
    gap: 4px;
  }

  .scale {
    bottom: 10px;
    left: 10px;
    border-bottom: 2px solid var(--muted);
    background: #0d0f13cc;
    font-size: 11px;
    text-align: center;
    white-space: nowrap;
    pointer-events: none;
  }
</style>
