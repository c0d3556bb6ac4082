// A way round macros and blockages that are too wide for an unbuffered wire: A* on a coarse grid of buffer positions, on
// which a wire may also jump an obstacle, at a cost that grows with the square of the jump.
import { NONE } from '../common/columns.ts';
import { MinHeap } from '../common/heap.ts';
import type { Rect } from '../design/floorplan.ts';
import { type FreeArea, isBarredAt, isFreeAt, nearestFree } from './free-area.ts';

const MOST_SQUARES_A_SIDE = 256;
/** A jump that breaks a slew limit counts this many times over. */
const OVERLONG = 4;
/** Leaning slightly on the estimate keeps the search from spreading over all the ways that are equally short. */
const HASTE = 1.02;
const Square = { unseen: 0, free: 1, blocked: 2 } as const;
const DIRECTIONS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

export class Detours {
  /** The length of wire that one repeater drives best. */
  readonly stageLength: number;
  /** The longest that it can drive within the slew limit. */
  longestHop = Infinity;
  private readonly area: FreeArea;
  private readonly die: Rect;
  private readonly pitch: number;
  private readonly columns: number;
  private readonly rows: number;
  private readonly heap = new MinHeap();
  // By square: what it is, its free point, and the cheapest way to it in the search numbered `visit`.
  private readonly kind: Uint8Array;
  private readonly x: Int32Array;
  private readonly y: Int32Array;
  private readonly visit: Int32Array;
  private readonly cost: Float64Array;
  private readonly before: Int32Array;
  private searches = 0;

  constructor(area: FreeArea, die: Rect, spacing: number, stageLength: number) {
    const [width, height] = [Math.max(die.right - die.left, 1), Math.max(die.top - die.bottom, 1)];
    this.area = area;
    this.die = die;
    this.stageLength = stageLength;
    this.pitch = Math.max(spacing, Math.max(width, height) / MOST_SQUARES_A_SIDE);
    this.columns = Math.ceil(width / this.pitch);
    this.rows = Math.ceil(height / this.pitch);
    const count = this.columns * this.rows;
    this.kind = new Uint8Array(count);
    this.x = new Int32Array(count);
    this.y = new Int32Array(count);
    this.visit = new Int32Array(count);
    this.cost = new Float64Array(count);
    this.before = new Int32Array(count);
  }

  /** The length of well-buffered wire that is as slow as a hop of this length. */
  costOfHop(length: number): number {
    const { stageLength } = this;
    const cost = length <= stageLength ? length : (length * length) / (2 * stageLength) + stageLength / 2;
    return length > this.longestHop ? OVERLONG * cost : cost;
  }

  /** The positions between two points, as x and y in turn, on the cheapest way if that costs less than `bound`. */
  find(fromX: number, fromY: number, toX: number, toY: number, bound: number): number[] | null {
    const { heap, cost, before, visit, x, y } = this;
    const search = ++this.searches;
    const [start, goal] = [this.squareNear(fromX, fromY), this.squareNear(toX, toY)];
    if (start === NONE || goal === NONE) return null;
    const estimate = (square: number): number => Math.abs(x[square] - x[goal]) + Math.abs(y[square] - y[goal]);
    const reach = (square: number, from: number, total: number): void => {
      if ((visit[square] === search && cost[square] <= total) || total + estimate(square) >= bound) return;
      visit[square] = search;
      cost[square] = total;
      before[square] = from;
      heap.push(total + HASTE * estimate(square), square);
    };
    heap.clear();
    reach(start, NONE, 0);
    while (heap.size > 0) {
      const square = heap.pop();
      if (square === goal) return this.wayTo(goal);
      for (const [across, up] of DIRECTIONS) {
        const next = this.nextFree(square, across, up);
        if (next === NONE) continue;
        reach(
          next,
          square,
          cost[square] + this.costOfHop(Math.abs(x[next] - x[square]) + Math.abs(y[next] - y[square])),
        );
      }
    }
    return null;
  }

  private wayTo(goal: number): number[] {
    const way: number[] = [];
    for (let square = goal; square !== NONE; square = this.before[square]) way.push(this.y[square], this.x[square]);
    return way.reverse();
  }

  private nextFree(square: number, across: number, up: number): number {
    let column = (square % this.columns) + across;
    let row = Math.floor(square / this.columns) + up;
    for (; column >= 0 && column < this.columns && row >= 0 && row < this.rows; column += across, row += up) {
      if (this.isFree(column, row)) return row * this.columns + column;
    }
    return NONE;
  }

  private squareNear(pointX: number, pointY: number): number {
    const { area, die, pitch } = this;
    const point = isFreeAt(area, pointX, pointY) ? [pointX, pointY] : nearestFree(area, pointX, pointY, Infinity);
    if (!point) return NONE;
    const column = Math.min(Math.max(Math.floor((point[0] - die.left) / pitch), 0), this.columns - 1);
    const row = Math.min(Math.max(Math.floor((point[1] - die.bottom) / pitch), 0), this.rows - 1);
    return this.isFree(column, row) ? row * this.columns + column : NONE;
  }

  /** A square is free if a position lies in it or close by, so that a narrow channel between macros counts. */
  private isFree(column: number, row: number): boolean {
    const square = row * this.columns + column;
    if (this.kind[square] === Square.unseen) {
      const { area, die, pitch } = this;
      const [x, y] = [Math.round(die.left + (column + 0.5) * pitch), Math.round(die.bottom + (row + 0.5) * pitch)];
      const point = isFreeAt(area, x, y) ? [x, y] : nearestFree(area, x, y, pitch + area.rowHeight);
      this.kind[square] = point && !isBarredAt(area, area.fences, point[0], point[1]) ? Square.free : Square.blocked;
      if (point) [this.x[square], this.y[square]] = point;
    }
    return this.kind[square] === Square.free;
  }
}
