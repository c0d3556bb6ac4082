<script lang="ts">
  import { chipX, chipY, framing, screenX, screenY, visibleBox } from './camera.ts';
  import { boxOf } from './cell-index.ts';
  import { cssColour } from './palette.ts';
  import { rasterise } from './raster.ts';
  import type { Scene } from './scene.ts';
  import type { Viewport } from './viewport.svelte.ts';

  const { scene, viewport }: { scene: Scene; viewport: Viewport } = $props();

  const SIDE = 116;
  /** An edit's own picture comes first. */
  const DELAY_MS = 300;

  let canvas: HTMLCanvasElement;
  const { die } = $derived(scene.layout);
  const aspect = $derived(Math.min(Math.max((die.right - die.left) / (die.top - die.bottom) || 1, 0.3), 3));
  const width = $derived(Math.round(SIDE * Math.min(aspect, 1)));
  const height = $derived(Math.round(SIDE / Math.max(aspect, 1)));
  const camera = $derived(framing({ width, height }, die, 0.94));
  const seen = $derived(visibleBox(viewport.camera));

  function draw(): void {
    const context = canvas.getContext('2d', { willReadFrequently: true });
    if (!context) return;
    const { layout, shading, index, palette } = scene;
    const pixels = new Uint32Array(width * height);
    rasterise(layout, shading, index.tiles, camera, pixels);
    context.putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), width, height), 0, 0);
    context.fillStyle = cssColour(palette.macro);
    for (const { left, bottom, right, top } of index.macros.map((macro) => boxOf(layout, macro))) {
      context.fillRect(
        screenX(camera, left),
        screenY(camera, top),
        (right - left) * camera.scale,
        (top - bottom) * camera.scale,
      );
    }
  }

  $effect(() => {
    const timeout = scene && setTimeout(draw, DELAY_MS);
    return () => clearTimeout(timeout);
  });

  function steer(event: PointerEvent): void {
    if (event.buttons === 1) viewport.centreOn(chipX(camera, event.offsetX), chipY(camera, event.offsetY));
  }
</script>

<div class="minimap">
  <canvas bind:this={canvas} {width} {height} aria-label="Minimap" onpointerdown={steer} onpointermove={steer}></canvas>
  <div
    style:translate="{screenX(camera, seen.left)}px {screenY(camera, seen.top)}px"
    style:width="{(seen.right - seen.left) * camera.scale}px"
    style:height="{(seen.top - seen.bottom) * camera.scale}px"
  ></div>
</div>

<style>
  .minimap {
    position: absolute;
    right: 10px;
    bottom: 10px;
    border: 1px solid var(--line-strong);
    background: var(--panel);
    overflow: hidden;
    will-change: transform;
  }

  canvas {
    display: block;
    cursor: pointer;
  }

  .minimap div {
    position: absolute;
    top: 0;
    left: 0;
    min-width: 3px;
    min-height: 3px;
    outline: 1.5px solid var(--text);
    pointer-events: none;
  }
</style>
