import { NONE } from '../common/columns.ts';
import { FALL, RISE } from '../common/lanes.ts';
import { CellStatus, type Design, DRIVES } from '../design/design.ts';
import { type Blockage, isTurned, type Rect } from '../design/floorplan.ts';
import type { MasterKind } from '../design/library.ts';
import { cellCount, outlineOf, portCount } from '../design/queries.ts';
import type { Timer } from '../timing/timer.ts';
import { congestionOf, usageAt } from '../wires/congestion.ts';

/** How a cell is drawn. Removed and unplaced cells are hidden. */
export const Shape = { hidden: 0, cell: 1, physical: 2, macro: 3 } as const;

/** How a cell differs from the import. */
export const Change = { none: 0, moved: 1, resized: 2, added: 3 } as const;

const SHAPES: Record<MasterKind, number> = {
  core: Shape.cell,
  filler: Shape.physical,
  decap: Shape.physical,
  physical: Shape.physical,
  block: Shape.macro,
  pad: Shape.macro,
  cover: Shape.hidden,
};

/** All that the layout view draws of one revision, in database units. Columns are by cell id and by port id. */
export interface Layout {
  dbuPerUm: number;
  die: Rect;
  /** The box around the rows. */
  core: Rect;
  rowHeight: number;
  rows: Rect[];
  blockages: Blockage[];
  left: Int32Array;
  bottom: Int32Array;
  width: Int32Array;
  height: Int32Array;
  shape: Uint8Array;
  change: Uint8Array;
  /** The worst slack at the cell's pins as the lens shows it, or Infinity. */
  slack: Float32Array;
  /** NaN for an unplaced port. */
  portX: Float64Array;
  portY: Float64Array;
}

export interface LayoutPatch {
  cellCount: number;
  /** Each changed cell's id, then its values in the order of `GEOMETRY`. */
  cells: number[][];
  slackCells: Int32Array;
  slacks: Float32Array;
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
    rows,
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

/** The geometry of `cells`, and every slack that differs from `oldSlacks`. */
export function patchOf(
  imported: Design,
  design: Design,
  cells: number[],
  oldSlacks: Float32Array,
  slacks: Float32Array,
): LayoutPatch {
  const geometryOf = (cell: number): number[] => {
    const master = design.cells.master[cell];
    if (master === NONE || design.cells.status[cell] === CellStatus.unplaced)
      return [0, 0, 0, 0, Shape.hidden, Change.none];
    const { left, bottom, right, top } = outlineOf(design, cell);
    const shape = SHAPES[design.library.masters[master].kind];
    return [left, bottom, right - left, top - bottom, shape, changeOf(imported, design, cell)];
  };
  const retimed: number[] = [];
  for (let cell = 0; cell < slacks.length; cell++) if (slacks[cell] !== oldSlacks[cell]) retimed.push(cell);
  return {
    cellCount: cellCount(design),
    cells: cells.map((cell) => [cell, ...geometryOf(cell)]),
    slackCells: Int32Array.from(retimed),
    slacks: Float32Array.from(retimed, (cell) => slacks[cell]),
  };
}

/** The percentage of the usable tracks that wires want where each cell stands. Infinity without a place. */
export function cellCongestion(design: Design): Float32Array {
  const map = congestionOf(design);
  return Float32Array.from({ length: cellCount(design) }, (_, cell) => {
    if (!map || design.cells.master[cell] === NONE || design.cells.status[cell] === CellStatus.unplaced)
      return Infinity;
    const { left, bottom, right, top } = outlineOf(design, cell);
    return 100 * usageAt(map, (left + right) / 2, (bottom + top) / 2);
  });
}

/** The slowest transition that each cell drives, or 0. */
export function cellSlews(timer: Timer): Float32Array {
  timer.updateArrivals();
  const { pins } = timer.design;
  const slews = new Float32Array(cellCount(timer.design));
  for (let pin = 0; pin < pins.count; pin++) {
    const cell = pins.cell[pin];
    const net = pins.net[pin];
    if (cell === NONE || net === NONE || !(pins.role[pin] & DRIVES)) continue;
    for (const { state } of timer.scenarios)
      slews[cell] = Math.max(slews[cell], state.nets.slew[net * 4 + RISE], state.nets.slew[net * 4 + FALL]);
  }
  return slews;
}
