/**
 * A small placer for one tile. It pulls cells towards their nets' centres, spreads them again by recursive
 * bisection of the free area, and repeats with a growing pull towards the spread positions.
 */
import type { Random } from '../common/random.ts';
import type { Rect } from '../design/floorplan.ts';
import type { CircuitNet } from './circuit.ts';
import { pinPosition } from './sample-lef.ts';
import { SITE } from './technology.ts';
import type { TileFloor } from './tile-floor.ts';
import type { Tile } from './tile.ts';

/** By cell: x in sites and y in rows. */
export type Positions = [x: Float64Array, y: Float64Array];

const ROUNDS = 24;
const SWEEPS_PER_ROUND = 12;
const SITES_PER_ROW_HEIGHT = SITE.height / SITE.width;
/** How far the density strays from its mean, so that the logic has cores and thin edges. */
const DENSITY_SWING = 0.2;

/** The height, in rows, at which a link crosses the tile's left and right edges. */
export const linkHeight = ({ rows, blockages: [halo] }: TileFloor, index: number, count: number): number =>
  halo.top + ((rows - halo.top) * (index + 1)) / (count + 1);

/** A net as the placer sees it: its movable cells, and its fixed points. */
interface Spring {
  cells: number[];
  fixed: [x: number, y: number][];
}

function springsOf({ circuit, clock, links }: Tile, floor: TileFloor): Spring[] {
  const springOf = (net: CircuitNet): Spring => {
    const spring: Spring = { cells: [], fixed: [] };
    for (const [cell, pin] of net.pins) {
      const { type } = circuit.cells[cell];
      if (type.rows === 1) spring.cells.push(cell);
      else spring.fixed.push([floor.ram.left + pinPosition(type, pin)[0] / SITE.width, floor.ram.top]);
    }
    links.forEach(({ input, output }, index) => {
      if (net === input || net === output)
        spring.fixed.push([net === input ? 0 : floor.sites, linkHeight(floor, index, links.length)]);
    });
    return spring;
  };
  return circuit.nets
    .filter((net) => net !== clock)
    .map(springOf)
    .filter(({ cells, fixed }) => cells.length + fixed.length > 1);
}

/** Moves each cell along one axis to the weighted mean of its nets' centres and of its anchor. */
function relax(
  springs: Spring[],
  axis: number,
  position: Float64Array,
  anchor: Float64Array,
  anchorWeight: number,
): void {
  const [pull, weight] = [new Float64Array(position.length), new Float64Array(position.length)];
  for (let sweep = 0; sweep < SWEEPS_PER_ROUND; sweep++) {
    pull.fill(0);
    weight.fill(anchorWeight);
    for (const { cells, fixed } of springs) {
      const count = cells.length + fixed.length;
      let sum = 0;
      for (const cell of cells) sum += position[cell];
      for (const point of fixed) sum += point[axis];
      for (const cell of cells) {
        pull[cell] += sum / count / (count - 1);
        weight[cell] += 1 / (count - 1);
      }
    }
    for (let cell = 0; cell < position.length; cell++)
      position[cell] = (pull[cell] + anchorWeight * anchor[cell]) / weight[cell];
  }
}

/** A function from a rectangle to how much logic it should hold, by a table of running sums. */
function capacityOf({ sites, rows, isTaken }: TileFloor, random: Random): (rect: Rect) => number {
  const waves = [0, 1].map(() => ({
    across: random.between(1.2, 2.4) / sites,
    up: random.between(-2, 2) / rows,
    phase: random.next(),
  }));
  const triangle = (turns: number): number => 4 * Math.abs(turns - Math.round(turns)) - 1;
  const stride = sites + 1;
  const sums = new Float64Array(stride * (rows + 1));
  for (let row = 0; row < rows; row++) {
    for (let site = 0, inRow = 0; site < sites; site++) {
      const swing =
        waves.reduce((sum, { across, up, phase }) => sum + triangle(across * site + up * row + phase), 0) /
        waves.length;
      if (!isTaken[row * sites + site]) inRow += 1 + DENSITY_SWING * swing;
      sums[(row + 1) * stride + site + 1] = sums[row * stride + site + 1] + inRow;
    }
  }
  return ({ left, bottom, right, top }) =>
    sums[top * stride + right] -
    sums[top * stride + left] -
    sums[bottom * stride + right] +
    sums[bottom * stride + left];
}

/** Deals the cells out over the floor in their present order along each axis. */
function spread(
  cells: number[],
  widths: number[],
  floor: TileFloor,
  capacity: (rect: Rect) => number,
  [x, y]: Positions,
): Positions {
  const result: Positions = [x.slice(), y.slice()];
  const deal = (members: number[], rect: Rect): void => {
    const { left, bottom, right, top } = rect;
    const isWide = top - bottom === 1 || right - left > (top - bottom) * SITES_PER_ROW_HEIGHT;
    if (members.length <= 1 || (isWide && right - left === 1)) {
      for (const cell of members) [result[0][cell], result[1][cell]] = [(left + right) / 2, (bottom + top) / 2];
      return;
    }
    const middle = isWide ? (left + right) >> 1 : (bottom + top) >> 1;
    const [low, high] = isWide
      ? [
          { ...rect, right: middle },
          { ...rect, left: middle },
        ]
      : [
          { ...rect, top: middle },
          { ...rect, bottom: middle },
        ];
    const along = isWide ? x : y;
    members.sort((a, b) => along[a] - along[b]);
    let share = (members.reduce((sum, cell) => sum + widths[cell], 0) * capacity(low)) / capacity(rect);
    let count = 0;
    while (count < members.length && share > widths[members[count]] / 2) share -= widths[members[count++]];
    deal(members.slice(0, count), low);
    deal(members.slice(count), high);
  };
  deal(cells.slice(), { left: 0, bottom: 0, right: floor.sites, top: floor.rows });
  return result;
}

/** Puts each cell on the nearest free sites, the widest first. The positions become lower left corners. */
function legalise(
  cells: number[],
  widths: number[],
  { sites, rows, isTaken: fixed }: TileFloor,
  [x, y]: Positions,
): void {
  const isTaken = fixed.slice();
  const fits = (site: number, row: number, width: number): boolean =>
    site >= 0 &&
    site + width <= sites &&
    !isTaken[row * sites + site] &&
    !isTaken.subarray(row * sites + site, row * sites + site + width).includes(1);
  for (const cell of cells.toSorted((a, b) => widths[b] - widths[a])) {
    const [wantedSite, wantedRow] = [Math.round(x[cell] - widths[cell] / 2), Math.floor(y[cell])];
    let best = Infinity;
    for (let step = 0; step < 2 * rows; step++) {
      const rise = step % 2 === 0 ? step / 2 : -(step + 1) / 2;
      const [row, rowCost] = [wantedRow + rise, Math.abs(rise) * SITES_PER_ROW_HEIGHT];
      if (rowCost >= best) break;
      for (let shift = 0; row >= 0 && row < rows && shift < Math.min(best - rowCost, sites); shift++) {
        const site = fits(wantedSite + shift, row, widths[cell]) ? wantedSite + shift : wantedSite - shift;
        if (fits(site, row, widths[cell])) [best, x[cell], y[cell]] = [rowCost + shift, site, row];
      }
    }
    if (best === Infinity) throw new Error('the tile has no room for a cell');
    isTaken.fill(1, y[cell] * sites + x[cell], y[cell] * sites + x[cell] + widths[cell]);
  }
}

export function placeTile(tile: Tile, floor: TileFloor, random: Random): Positions {
  const { cells } = tile.circuit;
  const movable = cells.flatMap(({ type }, cell) => (type.rows === 1 ? cell : []));
  const widths = cells.map(({ type }) => type.sites);
  const [springs, capacity] = [springsOf(tile, floor), capacityOf(floor, random)];
  // Data flows from left to right in the order that the cells were made, with the low bits at the bottom.
  const pulled: Positions = [
    Float64Array.from(cells, (_, cell) => (cell / cells.length + random.between(-0.05, 0.05)) * floor.sites),
    Float64Array.from(cells, ({ significance }) => (significance + random.between(-0.05, 0.05)) * floor.rows),
  ];
  let anchors = spread(movable, widths, floor, capacity, pulled);
  for (let round = 1; round <= ROUNDS; round++) {
    for (const axis of [0, 1]) relax(springs, axis, pulled[axis], anchors[axis], 0.01 + 0.2 * (round / ROUNDS) ** 2);
    anchors = spread(movable, widths, floor, capacity, pulled);
  }
  legalise(movable, widths, floor, anchors);
  return anchors;
}
