import { NONE } from '../common/columns.ts';
import { CellStatus, type Design } from '../design/design.ts';
import { type Blockage, isTurned, type Rect } from '../design/floorplan.ts';
import type { MasterKind } from '../design/library.ts';
import { cellCount, portCount } from '../design/queries.ts';

/** How a cell is drawn. Removed and unplaced cells are hidden. */
export const Shape = { hidden: 0, cell: 1, physical: 2, macro: 3 } as const;

/** How a cell differs from the import. */
export const Change = { none: 0, moved: 1, resized: 2, added: 3 } as const;

const SHAPES: Record<MasterKind, number> = {
  core: Shape.cell,
  filler: Shape.physical,
  physical: Shape.physical,
  block: Shape.macro,
  pad: Shape.macro,
};

/** All that the layout view draws of one revision, in database units. Columns are by cell id and by port id. */
export interface Layout {
  dbuPerUm: number;
  die: Rect;
  /** The box around the rows. */
  core: Rect;
  rowHeight: number;
  blockages: Blockage[];
  left: Int32Array;
  bottom: Int32Array;
  width: Int32Array;
  height: Int32Array;
  shape: Uint8Array;
  change: Uint8Array;
  /** The worst setup slack at the cell's pins, or Infinity. */
  slack: Float32Array;
  /** NaN for an unplaced port. */
  portX: Float64Array;
  portY: Float64Array;
}

export function changeOf(imported: Design, design: Design, cell: number): number {
  if (cell >= cellCount(imported)) return Change.added;
  const [before, after] = [imported.cells, design.cells];
  if (before.master[cell] !== after.master[cell]) return Change.resized;
  const hasStayed = before.x[cell] === after.x[cell] && before.y[cell] === after.y[cell];
  return hasStayed && before.orientation[cell] === after.orientation[cell] ? Change.none : Change.moved;
}

/** The smallest box that holds all the boxes, or null if there are none. */
export function enclosing(boxes: Rect[]): Rect | null {
  if (boxes.length === 0) return null;
  return boxes.reduce((a, b) => ({
    left: Math.min(a.left, b.left),
    bottom: Math.min(a.bottom, b.bottom),
    right: Math.max(a.right, b.right),
    top: Math.max(a.top, b.top),
  }));
}

export const pointBox = (x: number, y: number): Rect => ({ left: x, bottom: y, right: x, top: y });

export function layoutOf(imported: Design, design: Design, slacks: Float32Array): Layout {
  const { cells, ports, floorplan } = design;
  const count = cellCount(design);
  const rows = floorplan.rows.map(({ x, y, siteCount, step, height }) => {
    return { left: x, bottom: y, right: x + siteCount * step, top: y + height };
  });
  const portColumn = (values: Int32Array): Float64Array =>
    Float64Array.from({ length: portCount(design) }, (_, port) => (ports.isPlaced[port] ? values[port] : NaN));
  const layout: Layout = {
    dbuPerUm: floorplan.dbuPerUm,
    die: floorplan.die,
    core: enclosing(rows) ?? floorplan.die,
    rowHeight: floorplan.rows[0]?.height ?? floorplan.dbuPerUm,
    blockages: floorplan.blockages,
    left: cells.x.slice(0, count),
    bottom: cells.y.slice(0, count),
    width: new Int32Array(count),
    height: new Int32Array(count),
    shape: new Uint8Array(count),
    change: new Uint8Array(count),
    slack: slacks.slice(0, count),
    portX: portColumn(ports.x),
    portY: portColumn(ports.y),
  };
  for (let cell = 0; cell < count; cell++) {
    if (cells.master[cell] === NONE || cells.status[cell] === CellStatus.unplaced) continue;
    const { kind, width, height } = design.library.masters[cells.master[cell]];
    const turned = isTurned(cells.orientation[cell]);
    layout.width[cell] = turned ? height : width;
    layout.height[cell] = turned ? width : height;
    layout.shape[cell] = SHAPES[kind];
    layout.change[cell] = changeOf(imported, design, cell);
  }
  return layout;
}
