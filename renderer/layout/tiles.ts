import type { Rect } from '../../app/design/floorplan.ts';
import type { Target } from '../../app/view/inspect.ts';
import { type Layout, Shape } from '../../app/view/layout.ts';
import { overlap } from './camera.ts';

/** The standard cells whose corners lie in one square of the die, and the box around them. */
export interface Tile extends Rect {
  cells: number[];
}

export interface Tiling {
  tiles: Tile[];
  macros: number[];
}

const TILE_ROWS = 40;

export const boxOf = ({ left, bottom, width, height }: Layout, cell: number): Rect => ({
  left: left[cell],
  bottom: bottom[cell],
  right: left[cell] + width[cell],
  top: bottom[cell] + height[cell],
});

export function tilingOf(layout: Layout): Tiling {
  const { shape, left, bottom, width, height } = layout;
  const side = TILE_ROWS * Math.max(layout.rowHeight, 1);
  const tiles = new Map<number, Tile>();
  const macros: number[] = [];
  for (let cell = 0; cell < shape.length; cell++) {
    if (shape[cell] === Shape.macro) macros.push(cell);
    if (shape[cell] === Shape.macro || shape[cell] === Shape.hidden) continue;
    const key = Math.floor(left[cell] / side) * 2 ** 15 + Math.floor(bottom[cell] / side);
    let tile = tiles.get(key);
    if (!tile) tiles.set(key, (tile = { ...boxOf(layout, cell), cells: [] }));
    tile.cells.push(cell);
    tile.left = Math.min(tile.left, left[cell]);
    tile.bottom = Math.min(tile.bottom, bottom[cell]);
    tile.right = Math.max(tile.right, left[cell] + width[cell]);
    tile.top = Math.max(tile.top, bottom[cell] + height[cell]);
  }
  return { tiles: [...tiles.values()], macros };
}

/** The cell or port at a point, or failing that the nearest within `reach`. */
export function targetAt(
  layout: Layout,
  { tiles, macros }: Tiling,
  x: number,
  y: number,
  reach: number,
): Target | null {
  let best: Target | null = null;
  let nearest = reach;
  const consider = (kind: Target['kind'], id: number, distance: number): void => {
    if (distance < nearest) [best, nearest] = [{ kind, id }, distance];
  };
  const around = { left: x - reach, bottom: y - reach, right: x + reach, top: y + reach };
  for (const cell of tiles.flatMap((tile) => (overlap(tile, around) ? tile.cells : [])).concat(macros)) {
    const box = boxOf(layout, cell);
    consider('cell', cell, Math.max(box.left - x, x - box.right, box.bottom - y, y - box.top, 0));
  }
  layout.portX.forEach((portX, port) => consider('port', port, Math.hypot(portX - x, layout.portY[port] - y)));
  return best;
}
