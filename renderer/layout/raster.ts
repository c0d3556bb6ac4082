import type { Layout } from '../../app/view/layout.ts';
import type { Camera } from './camera.ts';
import type { Tile } from './cell-index.ts';
import { HIDDEN, type Shading } from './shading.ts';

/** A pixel that holds any cell is at least this opaque, so that a lone cell does not vanish. */
const LEAST_OPACITY = 150;
const FULL = 255;

/** Premultiplied RGBA by shade and cover. */
function pixelTable(colours: number[]): Uint32Array {
  return new Uint32Array(colours.length << 8).map((_, index) => {
    const cover = index & FULL;
    const alpha = cover === 0 ? 0 : Math.round(LEAST_OPACITY + (cover * (FULL - LEAST_OPACITY)) / FULL);
    const channel = (shift: number): number => Math.round((((colours[index >> 8] >> shift) & FULL) * alpha) / FULL);
    return channel(16) | (channel(8) << 8) | (channel(0) << 16) | (alpha << 24);
  });
}

/**
 * Paints cells that are too small to be worth a quad each. A GPU drops the ones that miss a pixel's centre;
 * here every cell counts, a pixel takes the worst shade in it, and its opacity shows how full it is.
 */
export function rasterise(
  { left, bottom, width, height }: Layout,
  { shades, colours }: Shading,
  tiles: Tile[],
  camera: Camera,
  pixels: Uint32Array,
): void {
  const { scale, width: columns, height: rows } = camera;
  // The half makes flooring round.
  const originX = columns / 2 - camera.x * scale + 0.5;
  const originY = rows / 2 + camera.y * scale + 0.5;
  pixels.fill(0);
  for (const { cells } of tiles) {
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index];
      const shade = shades[cell];
      if (shade === HIDDEN) continue;
      const x = originX + left[cell] * scale;
      const y = originY - (bottom[cell] + height[cell]) * scale;
      const across = width[cell] * scale;
      const down = height[cell] * scale;
      const cover = ((FULL * (across < 1 ? across : 1) * (down < 1 ? down : 1)) | 0) + 1;
      const firstColumn = Math.floor(x) | 0;
      const firstRow = Math.floor(y) | 0;
      const endColumn = Math.min(Math.max((x + across) | 0, firstColumn + 1), columns);
      const endRow = Math.min(Math.max((y + down) | 0, firstRow + 1), rows);
      for (let row = Math.max(firstRow, 0); row < endRow; row++) {
        for (let column = Math.max(firstColumn, 0); column < endColumn; column++) {
          const at = row * columns + column;
          pixels[at] = (Math.max(pixels[at] >> 8, shade) << 8) | Math.min((pixels[at] & FULL) + cover, FULL);
        }
      }
    }
  }
  const table = pixelTable(colours);
  for (let at = 0; at < pixels.length; at++) pixels[at] = table[pixels[at]];
}
