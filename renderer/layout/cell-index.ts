import Flatbush from 'flatbush';
import type { Rect } from '../../app/design/floorplan.ts';
import { type Layout, Shape } from '../../app/view/layout.ts';
import type { Target } from '../../app/view/targets.ts';
import { overlap } from './camera.ts';

/** The standard cells whose corners lie in one square of the die, and the box around them. */
export interface Tile extends Rect {
  cells: number[];
}

const TILE_ROWS = 20;

export const boxOf = ({ left, bottom, width, height }: Layout, cell: number): Rect => ({
  left: left[cell],
  bottom: bottom[cell],
  right: left[cell] + width[cell],
  top: bottom[cell] + height[cell],
});

/** Where the cells are: in tiles for drawing, and in a tree for each tile for picking. An edit touches only its own. */
export class CellIndex {
  readonly tiles: Tile[] = [];
  readonly macros: number[] = [];
  private layout: Layout;
  private readonly byKey = new Map<number, Tile>();
  private readonly tileOf: (Tile | undefined)[];
  /** Each is built when its tile is first searched. */
  private readonly trees = new Map<Tile, Flatbush>();

  constructor(layout: Layout) {
    this.layout = layout;
    this.tileOf = new Array(layout.shape.length);
    for (let cell = 0; cell < layout.shape.length; cell++) {
      if (layout.shape[cell] === Shape.macro) this.macros.push(cell);
      else this.add(cell);
    }
  }

  /** Follows standard cells that were added, removed, moved or resized. */
  update(layout: Layout, cells: number[]): void {
    this.layout = layout;
    for (const cell of cells) {
      const old = this.tileOf[cell];
      old?.cells.splice(old.cells.indexOf(cell), 1);
      this.add(cell);
      for (const tile of [old, this.tileOf[cell]]) if (tile) this.trees.delete(tile);
    }
  }

  /** The standard cells that meet a box, fillers and taps included. */
  touching(box: Rect): number[] {
    return this.tiles
      .filter((tile) => tile.cells.length > 0 && overlap(tile, box))
      .flatMap((tile) =>
        this.treeOf(tile)
          .search(box.left, box.bottom, box.right, box.top)
          .map((at) => tile.cells[at]),
      );
  }

  /** The logic cells that meet a box. */
  cellsIn(box: Rect): number[] {
    return this.touching(box).filter((cell) => this.layout.shape[cell] === Shape.cell);
  }

  /** The cell or port at a point, or failing that the nearest within `reach`. */
  targetAt(x: number, y: number, reach: number, isShown: (target: Target) => boolean = () => true): Target | null {
    const { layout } = this;
    let best: Target | null = null;
    let nearest = reach;
    const consider = (kind: Target['kind'], id: number, distance: number): void => {
      if (distance < nearest && isShown({ kind, id })) [best, nearest] = [{ kind, id }, distance];
    };
    const around = { left: x - reach, bottom: y - reach, right: x + reach, top: y + reach };
    for (const cell of this.touching(around).concat(this.macros)) {
      const box = boxOf(layout, cell);
      consider('cell', cell, Math.max(box.left - x, x - box.right, box.bottom - y, y - box.top, 0));
    }
    layout.portX.forEach((portX, port) => consider('port', port, Math.hypot(portX - x, layout.portY[port] - y)));
    return best;
  }

  private add(cell: number): void {
    const { shape, left, bottom, width, height, rowHeight } = this.layout;
    this.tileOf[cell] = undefined;
    if (shape[cell] === Shape.hidden) return;
    const side = TILE_ROWS * Math.max(rowHeight, 1);
    const key = Math.floor(left[cell] / side) * 2 ** 15 + Math.floor(bottom[cell] / side);
    let tile = this.byKey.get(key);
    if (!tile) {
      this.byKey.set(key, (tile = { ...boxOf(this.layout, cell), cells: [] }));
      this.tiles.push(tile);
    }
    this.tileOf[cell] = tile;
    tile.cells.push(cell);
    tile.left = Math.min(tile.left, left[cell]);
    tile.bottom = Math.min(tile.bottom, bottom[cell]);
    tile.right = Math.max(tile.right, left[cell] + width[cell]);
    tile.top = Math.max(tile.top, bottom[cell] + height[cell]);
  }

  private treeOf(tile: Tile): Flatbush {
    let tree = this.trees.get(tile);
    if (tree) return tree;
    const { left, bottom, width, height } = this.layout;
    this.trees.set(tile, (tree = new Flatbush(tile.cells.length, 16, Int32Array)));
    for (const cell of tile.cells)
      tree.add(left[cell], bottom[cell], left[cell] + width[cell], bottom[cell] + height[cell]);
    tree.finish();
    return tree;
  }
}
