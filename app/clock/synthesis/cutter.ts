/** Cuts a set of loads along straight lines, again and again. It sorts once in each direction, and cuts keep the orders. */
import { sum } from '../solver/series.ts';
import type { Point, TreeNode } from './tree.ts';

const DIRECTIONS: ((point: Point) => number)[] = [({ x }) => x, ({ y }) => y, ({ x, y }) => x + y, ({ x, y }) => x - y];
/** Numbers sort far faster than objects, so each holds a position above an index. */
const INDEXES = 2 ** 21;

function orderOf(loads: readonly TreeNode[], along: (point: Point) => number): Int32Array {
  const keys = new Float64Array(loads.length);
  for (let at = 0; at < keys.length; at++) keys[at] = Math.round(along(loads[at])) * INDEXES + at;
  keys.sort();
  const order = new Int32Array(keys.length);
  for (let at = 0; at < keys.length; at++) order[at] = keys[at] - Math.floor(keys[at] / INDEXES) * INDEXES;
  return order;
}

export class Cutter {
  readonly count: number;
  readonly weight: number;
  private readonly loads: readonly TreeNode[];
  private readonly weights: ArrayLike<number>;
  private readonly xs: number[];
  private readonly ys: number[];
  private readonly uncut: Int32Array[];
  /** By direction. A part has the same range in each. */
  private orders: Int32Array[] = [];
  private readonly isFirst: Uint8Array;
  private readonly spare: Int32Array;

  constructor(loads: readonly TreeNode[], weights: ArrayLike<number>) {
    this.count = loads.length;
    this.weight = sum(weights);
    this.loads = loads;
    this.weights = weights;
    this.xs = loads.map(({ x }) => x);
    this.ys = loads.map(({ y }) => y);
    this.uncut = DIRECTIONS.map((along) => orderOf(loads, along));
    this.isFirst = new Uint8Array(loads.length);
    this.spare = new Int32Array(loads.length);
    this.mend();
  }

  /** Takes all cuts back. */
  mend(): void {
    this.orders = this.uncut.map((order) => order.slice());
  }

  loadsIn(start: number, end: number, direction: number): TreeNode[] {
    const found: TreeNode[] = [];
    for (let at = start; at < end; at++) found.push(this.loads[this.orders[direction][at]]);
    return found;
  }

  /** The cut of a part that gives the first side this share of the weight, and leaves both most compact. */
  cut(start: number, end: number, share: number): { middle: number; direction: number } {
    const { weights, xs, ys, orders } = this;
    const length = end - start;
    let [wanted, meanX, meanY] = [0, 0, 0];
    for (let at = start; at < end; at++) {
      const load = orders[0][at];
      wanted += share * weights[load];
      meanX += xs[load] / length;
      meanY += ys[load] / length;
    }
    let best = { middle: start, direction: 0, between: -1 };
    for (let direction = 0; direction < orders.length; direction++) {
      const order = orders[direction];
      let [middle, weight, x, y] = [start, 0, 0, 0];
      for (; middle === start || (middle < end - 1 && weight + weights[order[middle]] / 2 < wanted); middle++) {
        weight += weights[order[middle]];
        x += xs[order[middle]] - meanX;
        y += ys[order[middle]] - meanY;
      }
      // The scatter between the sides. The greater it is, the less is left within them.
      const between = (x * x + y * y) / ((middle - start) * (end - middle));
      if (between > best.between) best = { middle, direction, between };
    }
    this.separate(start, best.middle, end, orders[best.direction]);
    return best;
  }

  private separate(start: number, middle: number, end: number, chosen: Int32Array): void {
    const { isFirst, spare } = this;
    for (let at = start; at < end; at++) isFirst[chosen[at]] = at < middle ? 1 : 0;
    for (const order of this.orders) {
      let [first, second] = [start, middle];
      for (let at = start; at < end; at++) spare[isFirst[order[at]] ? first++ : second++] = order[at];
      for (let at = start; at < end; at++) order[at] = spare[at];
    }
  }
}

/** The two sides of one cut. */
export function halves(loads: readonly TreeNode[], weightOf: (load: TreeNode) => number): TreeNode[][] {
  const cutter = new Cutter(loads, loads.map(weightOf));
  const { middle, direction } = cutter.cut(0, loads.length, 0.5);
  return [cutter.loadsIn(0, middle, direction), cutter.loadsIn(middle, loads.length, direction)];
}
