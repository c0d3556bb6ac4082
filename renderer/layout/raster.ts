import type { Layout } from '../../app/view/layout.ts';
import { type Camera, screenX, screenY } from './camera.ts';
import { SHADES } from './palette.ts';
import type { Tile } from './tiles.ts';

/** A pixel that holds any cell is at least this opaque, so that a lone cell does not vanish. */
const LEAST_OPACITY = 150;
const FULL = 255;

/** Premultiplied RGBA by shade and cover. */
const PIXELS = Uint32Array.from({ length: SHADES.length << 8 }, (_, index) => {
  const cover = index & FULL;
  const alpha = cover === 0 ? 0 : Math.round(LEAST_OPACITY + (cover * (FULL - LEAST_OPACITY)) / FULL);
  const channel = (shift: number): number => Math.round((((SHADES[index >> 8] >> shift) & FULL) * alpha) / FULL);
  return channel(16) | (channel(8) << 8) | (channel(0) << 16) | (alpha << 24);
});

/**
 * Paints cells that are too small to be worth a quad each. A GPU drops the ones that miss a pixel's centre;
 * here every cell counts, a pixel takes the worst shade in it, and its opacity shows how full it is.
 */
export function rasterise(
  layout: Layout,
  shades: Uint8Array,
  tiles: Tile[],
  camera: Camera,
  pixels: Uint32Array,
): void {
  const { left, bottom, width, height } = layout;
  pixels.fill(0);
  for (const { cells } of tiles) {
    for (const cell of cells) {
      const x = screenX(camera, left[cell]);
      const y = screenY(camera, bottom[cell] + height[cell]);
      const across = width[cell] * camera.scale;
      const down = height[cell] * camera.scale;
      const cover = Math.ceil(FULL * Math.min(across, 1) * Math.min(down, 1));
      const firstColumn = Math.round(x);
      const firstRow = Math.round(y);
      const endColumn = Math.min(Math.max(Math.round(x + across), firstColumn + 1), camera.width);
      const endRow = Math.min(Math.max(Math.round(y + down), firstRow + 1), camera.height);
      for (let row = Math.max(firstRow, 0); row < endRow; row++) {
        for (let column = Math.max(firstColumn, 0); column < endColumn; column++) {
          const at = row * camera.width + column;
          pixels[at] = (Math.max(pixels[at] >> 8, shades[cell]) << 8) | Math.min((pixels[at] & FULL) + cover, FULL);
        }
      }
    }
  }
  for (let at = 0; at < pixels.length; at++) pixels[at] = PIXELS[pixels[at]];
}
