<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { unpackColumns } from '../../app/view/packing.ts';
  import { lens } from '../lens.svelte.ts';
  import { Live } from '../live.svelte.ts';
  import { preferences } from '../preferences.svelte.ts';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { type Shown, workbench } from '../workbench.svelte.ts';
  import { type Camera, screenX, screenY, visibleBox } from './camera.ts';
  import { Congestion } from './congestion.svelte.ts';
  import Guides from './Guides.svelte';
  import Legend from './Legend.svelte';
  import Minimap from './Minimap.svelte';
  import { drawOverlay, isBlank, type Marks, ROW_PIXELS } from './overlay.ts';
  import { Painter } from './painter.ts';
  import { PALETTES } from './palette.ts';
  import { Pointer } from './pointer.svelte.ts';
  import { savePicture } from './save-picture.ts';
  import type { Scene } from './scene.ts';
  import { coloursOf, CONGESTION_BOUNDS, densityScale, Shader, slackBounds, slewScale } from './shading.ts';
  import Toolbar from './Toolbar.svelte';
  import { Viewport } from './viewport.svelte.ts';
  import { Wiring } from './wiring.svelte.ts';

  const { shown }: { shown: Shown } = $props();

  const SETTLE_MS = 140;
  const PAN_STEP = 80;
  const LABELLED_CELLS = 4000;

  let chip: HTMLDivElement;
  let overlay: HTMLCanvasElement;
  let painter = $state.raw<Painter | null>(null);
  let lacksWebGl = $state(false);
  let isDrawn = $state(false);

  const { layout, index } = $derived(shown);
  const { die, rowHeight } = $derived(layout);
  const extent = $derived({ die, rowHeight });
  const viewport = new Viewport(() => extent);
  const camera = $derived(viewport.camera);
  /** The camera as it last stood still. What costs much to draw or to ask for follows this one. */
  let rested = $state.raw<Camera | null>(null);
  const rowPixels = $derived(((rested?.scale ?? 0) * layout.rowHeight) / devicePixelRatio);

  const slews = new Live('slews', () => (view.colouring === 'slew' ? { scenario: lens.scenario } : null));
  const congestion = new Congestion();
  const importedWorst = $derived(workbench.baseline?.figures[lens.check].worstSlackPs ?? null);
  const scale = $derived.by(() => {
    if (view.colouring === 'slack')
      return { values: layout.slack, bounds: slackBounds(importedWorst, layout.periodPs, lens.check) };
    if (view.colouring === 'density') return densityScale(layout);
    if (view.colouring === 'congestion')
      return congestion.usage && { values: congestion.usage, bounds: CONGESTION_BOUNDS };
    return slews.value && slewScale(unpackColumns<{ slew: Float32Array }>(slews.value).slew);
  });

  const wiring = new Wiring(() => rested);
  const routes = $derived(wiring.estimates);
  const labels = new Live('labels', () => {
    if (!rested || !(view.layers.names || view.layers.pins)) return null;
    const cells = rowPixels >= ROW_PIXELS.names ? index.touching(visibleBox(rested)) : [];
    const macros = index.macros.filter((macro) => layout.width[macro] * (rested?.scale ?? 0) > 40);
    return cells.length + macros.length > 0 ? { cells: [...macros, ...cells].slice(0, LABELLED_CELLS) } : null;
  });

  const marks: Marks = $derived({
    labels: labels.value ?? [],
    showsNames: view.layers.names,
    showsPins: view.layers.pins,
    routes: routes?.edges ?? null,
    isRouted: wiring.isRouted,
    pushed: selection.pushed,
    target: selection.target,
    inspection: selection.inspection,
    region: selection.region,
    path: selection.path,
    preview: selection.preview,
    changedCells: selection.changedCells,
  });

  const palette = $derived(PALETTES[preferences.theme]);
  const isComparing = $derived(selection.changedCells !== null);
  const isDimmed = $derived(Boolean(selection.path || view.layers.routes || isComparing || view.tab === 'netLab'));
  const shader = new Shader();
  const shading = $derived({
    colouring: view.colouring,
    colours: coloursOf(palette, view.colouring),
    // While two revisions are compared, colour means a change between them and nothing else.
    shades: isComparing
      ? shader.shadesOf(layout, 'slack', null, { ...view.layers, added: false })
      : shader.shadesOf(layout, view.colouring, scale, view.layers),
  });
  const scene: Scene = $derived.by(() => {
    const { rows, macros, blockages, ports } = view.layers;
    return {
      layout,
      index,
      shading,
      palette,
      metal: wiring.metal,
      isDimmed,
      layers: { rows, macros, blockages, ports },
    };
  });

  const pointer = new Pointer(viewport, () => ({
    scene,
    routes: marks.routes,
    labels: view.layers.pins && rowPixels >= ROW_PIXELS.pins ? marks.labels : [],
  }));

  onMount(() => {
    Painter.shared().then(
      (shared) => (painter = shared),
      () => (lacksWebGl = true),
    );
    const observer = new ResizeObserver(([{ contentRect }]) => viewport.resize(contentRect.width, contentRect.height));
    observer.observe(chip);
    // The observer reports only after the first frame, which would be drawn for nothing.
    const { width, height } = chip.getBoundingClientRect();
    viewport.resize(width, height);
    view.layout = {
      fit: () => viewport.fit(),
      zoom: (factor) => viewport.zoom(factor),
      async savePicture() {
        if (!painter) return;
        // WebGL keeps a picture only until it is shown, so it is drawn again.
        painter.draw(scene, camera, false);
        drawOverlay(overlay, scene, marks, camera);
        await savePicture([painter.canvas, overlay], shown.project);
      },
    };
    return () => {
      view.layout = null;
      observer.disconnect();
      painter?.rest();
    };
  });

  $effect(() => {
    const { focus } = selection;
    if (focus) untrack(() => viewport.focusOn(focus));
  });

  $effect(() => {
    const latest = camera;
    if (!viewport.isMoving) return void (rested = latest);
    const timeout = setTimeout(() => (rested = latest), SETTLE_MS);
    return () => clearTimeout(timeout);
  });

  $effect(() => selection.foresee(pointer.forecast.effect));

  $effect(() => {
    if (view.tool !== 'ruler') pointer.ruler = null;
  });

  $effect(() => {
    const [ready, latest, seen, isMoving] = [painter, scene, camera, camera !== rested];
    const frame = requestAnimationFrame(() => {
      ready?.draw(latest, seen, isMoving);
      isDrawn = ready !== null;
    });
    return () => cancelAnimationFrame(frame);
  });

  $effect(() => {
    const [latest, marked, seen] = [scene, marks, rested];
    const frame = requestAnimationFrame(() => seen && !isBlank(marked) && drawOverlay(overlay, latest, marked, seen));
    return () => cancelAnimationFrame(frame);
  });

  /** While the view moves, the overlay slides and stretches with it. */
  const overlayTransform = $derived.by(() => {
    if (!rested || rested === camera) return 'none';
    const { left, top } = visibleBox(rested);
    const [x, y] = [screenX(camera, left), screenY(camera, top)].map((pixels) => pixels / devicePixelRatio);
    return `translate(${x}px, ${y}px) scale(${camera.scale / rested.scale})`;
  });

  function onkeydown(event: KeyboardEvent): void {
    const step = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (step) viewport.pan(step[0] * PAN_STEP, step[1] * PAN_STEP);
  }

  function onpointerdown(event: PointerEvent): void {
    chip.setPointerCapture(event.pointerId);
    pointer.down(event);
  }
</script>

<section aria-label="Layout" aria-busy={!isDrawn && !lacksWebGl}>
  <Toolbar {wiring} {palette} />
  <div class="surface" data-tool={pointer.isPanning ? 'pan' : view.tool}>
    <!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
    <div
      bind:this={chip}
      {@attach (holder) => void (painter && holder.append(painter.canvas))}
      role="application"
      class="chip"
      class:unready={!isDrawn}
      tabindex="0"
      aria-label="The chip. Drag to pan, scroll to zoom, click to select."
      {onkeydown}
      {onpointerdown}
      onpointermove={(event) => pointer.move(event)}
      onpointerup={(event) => workbench.attempt(() => pointer.up(event))}
      onpointerleave={() => pointer.leave()}
      onpointercancel={() => pointer.release()}
      oncontextmenu={(event) => pointer.askForMenu(event)}
      ondblclick={() => selection.reveal()}
      onwheel={(event) => pointer.wheel(event)}
    ></div>
    <canvas bind:this={overlay} class="overlay" hidden={isBlank(marks)} style:transform={overlayTransform}></canvas>
    {#if lacksWebGl}
      <p class="notice muted">
        The layout needs WebGL, which this browser has turned off. Without a graphics card, start Chromium with
        --enable-unsafe-swiftshader. Everything else works without it.
      </p>
    {:else}
      <Guides {pointer} {camera} {layout} isCrowded={routes?.isCrowded ?? false} />
      {#if view.layers.minimap && !viewport.isFitted}<Minimap {scene} {viewport} />{/if}
    {/if}
  </div>
  <Legend {layout} {palette} {wiring} {isComparing} bounds={scale?.bounds ?? null} at={pointer.at} />
</section>

<style>
  section {
    display: grid;
    grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
    height: 100%;
  }

  .surface {
    position: relative;
    contain: strict;
    background: var(--canvas);
  }

  .chip,
  .surface > :global(canvas),
  .chip > :global(canvas) {
    position: absolute;
    width: 100%;
    height: 100%;
    outline: none;
    touch-action: none;
  }

  .unready {
    opacity: 0;
  }

  .overlay {
    transform-origin: 0 0;
    pointer-events: none;
    will-change: transform;
  }

  [data-tool='pan'] .chip {
    cursor: grabbing;
  }

  [data-tool='move'] .chip {
    cursor: move;
  }

  :is([data-tool='box'], [data-tool='buffer'], [data-tool='ruler']) .chip {
    cursor: crosshair;
  }

  .notice {
    position: absolute;
    inset: 40% 15% auto;
    text-align: center;
  }
</style>
