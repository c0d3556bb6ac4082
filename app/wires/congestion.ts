// Where a router will run short of tracks. Each net spreads its length evenly over its bounding box, which takes O(pins
// + bins). Spindler and Johannes, "Fast and Accurate Routing Demand Estimation for Efficient Routability-driven Placement".
import { floatColumn, NONE } from '../common/columns.ts';
import { type CongestionMap, type Design, NetUse } from '../design/design.ts';
import type { Rect } from '../design/floorplan.ts';
import type { RoutingLayer } from '../design/library.ts';
import { cellCount, isPinPlaced, netCount, outlineOf, pinX, pinY } from '../design/queries.ts';

const ROWS_A_BIN = 6;
const MOST_BINS = 250_000;
/** The power grid, vias and the way to pins take the other tracks. */
const USABLE_SHARE = 0.6;
/** Where the LEF has no layers, a row is taken to be crossed by this many tracks each way. */
const TRACKS_A_ROW = 20;
/** A macro's own wires fill this many of the lowest layers. */
const MACRO_LAYERS = 4;

export const pitchOf = ({ pitchUm, widthUm }: RoutingLayer): number => pitchUm ?? 2 * widthUm;

/** The cells themselves fill the lowest layer. */
export const signalLayersOf = (layers: RoutingLayer[]): RoutingLayer[] =>
  layers.slice(layers.length > 2 ? 1 : 0).filter((layer) => pitchOf(layer) > 0);

/** Sums densities over rectangles at constant cost each, by noting them at the corners. */
class Spreader {
  private readonly map: CongestionMap;
  private readonly corners: Float64Array;

  constructor(map: CongestionMap) {
    this.map = map;
    this.corners = new Float64Array((map.columns + 2) * (map.rows + 2));
  }

  add({ left, bottom, right, top }: Rect, density: number): void {
    this.note(left, bottom, density);
    this.note(right, bottom, -density);
    this.note(left, top, -density);
    this.note(right, top, density);
  }

  /** The mean density in each bin. */
  sums(): Float64Array {
    const { columns, rows } = this.map;
    const sums = new Float64Array(columns * rows);
    for (let row = 0; row < rows; row++) {
      for (let column = 0, along = 0; column < columns; column++) {
        along += this.corners[row * (columns + 2) + column];
        sums[row * columns + column] = along + (row > 0 ? sums[(row - 1) * columns + column] : 0);
      }
    }
    return sums;
  }

  /** A corner inside a bin covers a part of it, and the whole of those beyond. */
  private note(x: number, y: number, value: number): void {
    const { left, bottom, binSize, columns, rows } = this.map;
    const across = Math.min(Math.max((x - left) / binSize, 0), columns);
    const up = Math.min(Math.max((y - bottom) / binSize, 0), rows);
    const past = across - Math.floor(across);
    const above = up - Math.floor(up);
    const at = Math.floor(up) * (columns + 2) + Math.floor(across);
    this.corners[at] += value * (1 - past) * (1 - above);
    this.corners[at + 1] += value * past * (1 - above);
    this.corners[at + columns + 2] += value * (1 - past) * above;
    this.corners[at + columns + 3] += value * past * above;
  }
}

/** The length of wire over the area, by bin: horizontal, then vertical. */
function demandOf(design: Design, map: CongestionMap): Float64Array[] {
  const { pins, nets } = design;
  const [horizontal, vertical] = [new Spreader(map), new Spreader(map)];
  const box = { left: 0.5, bottom: 0.5, right: 0.5, top: 0.5 };
  const rim = map.binSize / ROWS_A_BIN / 2;
  for (let net = 0; net < netCount(design); net++) {
    if (nets.pinCount[net] < 2 || (nets.use[net] !== NetUse.signal && nets.use[net] !== NetUse.clock)) continue;
    box.left = box.bottom = Infinity;
    box.right = box.top = -Infinity;
    let count = 0;
    for (let pin = nets.firstPin[net]; pin !== NONE; pin = pins.next[pin]) {
      if (!isPinPlaced(design, pin)) continue;
      const x = pinX(design, pin);
      const y = pinY(design, pin);
      box.left = Math.min(box.left, x - rim);
      box.right = Math.max(box.right, x + rim);
      box.bottom = Math.min(box.bottom, y - rim);
      box.top = Math.max(box.top, y + rim);
      count++;
    }
    if (count < 2) continue;
    const width = box.right - box.left - 2 * rim;
    const height = box.top - box.bottom - 2 * rim;
    // A tree over n random points is about 0.76 √(n × area) long.
    const inner = 0.38 * Math.max(Math.sqrt(count) - Math.sqrt(3), 0) * Math.sqrt(width * height);
    const area = (box.right - box.left) * (box.top - box.bottom);
    horizontal.add(box, (width + inner) / area);
    vertical.add(box, (height + inner) / area);
  }
  return [horizontal.sums(), vertical.sums()];
}

/** The share of each bin that macros cover. */
function coverOf(design: Design, map: CongestionMap): Float64Array {
  const cover = new Spreader(map);
  for (let cell = 0; cell < cellCount(design); cell++) {
    const master = design.cells.master[cell];
    if (master !== NONE && design.library.masters[master].kind === 'block') cover.add(outlineOf(design, cell), 1);
  }
  return cover.sums();
}

/** Tracks a database unit. A layer without a direction counts half each way. */
function tracksOf({ floorplan }: Design, layers: RoutingLayer[], isVertical: boolean): number {
  const share = (layer: RoutingLayer): number =>
    layer.isVertical === undefined ? 0.5 : +(layer.isVertical === isVertical);
  return layers.reduce((sum, layer) => sum + share(layer) / pitchOf(layer), 0) / floorplan.dbuPerUm;
}

/** Null for a design without rows. */
export function congestionOf(design: Design): CongestionMap | null {
  const { die, rows: placed } = design.floorplan;
  const [width, height] = [die.right - die.left, die.top - die.bottom];
  if (placed.length === 0 || width <= 0 || height <= 0) return null;
  const binSize = Math.ceil(Math.max(ROWS_A_BIN * placed[0].height, Math.sqrt((width * height) / MOST_BINS)));
  const [columns, rows] = [Math.ceil(width / binSize), Math.ceil(height / binSize)];
  const map = { left: die.left, bottom: die.bottom, binSize, columns, rows, usage: floatColumn(columns * rows) };
  const layers = signalLayersOf(design.library.layers);
  const cover = coverOf(design, map);
  demandOf(design, map).forEach((demand, direction) => {
    const all = tracksOf(design, layers, direction === 1) || TRACKS_A_ROW / placed[0].height;
    const overMacros = Math.max(tracksOf(design, layers.slice(MACRO_LAYERS - 1), direction === 1), all / 10);
    demand.forEach((wanted, bin) => {
      const supply = USABLE_SHARE * (all - Math.min(cover[bin], 1) * (all - overMacros));
      map.usage[bin] = Math.max(map.usage[bin], wanted / supply);
    });
  });
  return map;
}

export function usageAt({ left, bottom, binSize, columns, rows, usage }: CongestionMap, x: number, y: number): number {
  const column = Math.min(Math.max(Math.floor((x - left) / binSize), 0), columns - 1);
  return usage[Math.min(Math.max(Math.floor((y - bottom) / binSize), 0), rows - 1) * columns + column];
}
