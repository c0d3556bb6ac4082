<script lang="ts">
  import { decimal } from '../format.ts';
  import { type Camera, chipX, roundStep, screenX } from '../layout/camera.ts';

  /** The camera looks at a picture whose x is in ps. */
  const { camera }: { camera: Camera } = $props();

  const TICK_PIXELS = 130;
  const step = $derived(roundStep((TICK_PIXELS * devicePixelRatio) / camera.scale));
  const ticks = $derived.by(() => {
    const [first, last] = [Math.ceil(chipX(camera, 0) / step), Math.floor(chipX(camera, camera.width) / step)];
    return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => (first + index) * step + 0);
  });
</script>

<div class="axis" aria-hidden="true">
  {#each ticks as time (time)}
    <span style:left="{screenX(camera, time) / devicePixelRatio}px">
      {decimal(time, Math.max(0, -Math.floor(Math.log10(step))))} ps
    </span>
  {/each}
</div>

<style>
  .axis {
    position: absolute;
    inset: 0;
    overflow: hidden;
    pointer-events: none;
  }

  span {
    position: absolute;
    inset-block: 0;
    display: flex;
    align-items: end;
    padding-left: 3px;
    border-left: 1px dotted var(--line);
    color: var(--muted);
    font-size: 11px;
    white-space: nowrap;
  }
</style>
