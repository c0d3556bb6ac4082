import { NONE } from '../../common/columns.ts';
import type { Design } from '../design.ts';
import type { Rect, Row } from '../floorplan.ts';

/** A row of sites, with the place where it ends. */
export interface Lane extends Row {
  right: number;
}

/** The sites of a lane that a rectangle touches. */
export const sitesUnder = ({ x, step }: Lane, { left, right }: Rect): [start: number, end: number] => [
  Math.floor((left - x) / step),
  Math.ceil((right - x) / step),
];

/** The sites of a lane that lie wholly in a rectangle. */
export function sitesWithin({ x, y, step, height }: Lane, rect: Rect): [start: number, end: number] {
  if (y < rect.bottom || y + height > rect.top) return [0, 0];
  return [Math.ceil((rect.left - x) / step), Math.floor((rect.right - x) / step)];
}

/** The first index whose value is at least `value`. */
export function lowerBound(sorted: ArrayLike<number>, value: number, from = 0, to = sorted.length): number {
  while (from < to) {
    const middle = (from + to) >> 1;
    if (sorted[middle] < value) from = middle + 1;
    else to = middle;
  }
  return from;
}

/** The rows from the bottom up. Rows for tall cells that lie over ordinary ones are left out. */
export class Lanes {
  readonly list: Lane[] = [];
  readonly heights: Set<number>;
  private readonly bottoms: number[];
  private readonly tallest: number;

  constructor({ floorplan }: Design) {
    const lanes = floorplan.rows
      .filter(({ step, height, siteCount }) => step > 0 && height > 0 && siteCount > 0)
      .map((row) => ({ ...row, right: row.x + row.siteCount * row.step }))
      .sort((a, b) => a.y - b.y || a.height - b.height || a.x - b.x);
    this.tallest = lanes.reduce((tallest, { height }) => Math.max(tallest, height), 0);
    const bottoms = lanes.map(({ y }) => y);
    lanes.forEach((lane, index) => {
      const end = lowerBound(bottoms, lane.y + lane.height);
      for (let at = lowerBound(bottoms, lane.y - this.tallest + 1); at < end; at++) {
        const other = lanes[at];
        const overlaps = other.y + other.height > lane.y && other.x < lane.right && lane.x < other.right;
        if (overlaps && (other.height < lane.height || (other.height === lane.height && at < index))) return;
      }
      this.list.push(lane);
    });
    this.heights = new Set(this.list.map(({ height }) => height));
    this.bottoms = this.list.map(({ y }) => y);
  }

  /** The first lane at or above `y`. */
  firstFrom(y: number): number {
    return lowerBound(this.bottoms, y);
  }

  forEachUnder({ left, bottom, right, top }: Rect, visit: (lane: number) => void): void {
    for (let index = this.firstFrom(bottom - this.tallest + 1); this.bottoms[index] < top; index++) {
      const lane = this.list[index];
      if (lane.y + lane.height > bottom && lane.x < right && left < lane.right) visit(index);
    }
  }

  /** The lane that holds the whole outline on its sites, or NONE. */
  holding({ left, bottom, right, top }: Rect): number {
    for (let index = this.firstFrom(bottom); this.bottoms[index] === bottom; index++) {
      const lane = this.list[index];
      const fits = left >= lane.x && right <= lane.right && top - bottom === lane.height;
      if (fits && (left - lane.x) % lane.step === 0) return index;
    }
    return NONE;
  }
}
