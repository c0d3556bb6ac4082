/** The wires of a mesh: a grid over the sinks, which leaves out macros and empty ground, and stubs from it to the pins. */
import { NONE } from '../../common/columns.ts';
import { MinHeap } from '../../common/heap.ts';
import { append, remembered } from '../../common/maps.ts';
import type { Drawing } from '../../wires/drawing.ts';
import { type FreeArea, isFreeAt } from '../../wires/free-area.ts';
import { clamp, least, range } from '../solver/series.ts';
import { distance, type Point } from './tree.ts';

/** A square with fewer sinks gets only the sides that they tap. */
const FEWEST_IN_A_RING = 3;
/** A sink hangs on another only if that saves this much of the wire, which keeps the chains short. */
const CHAIN_WEIGHT = 0.3;
const PROBES = [0.1, 0.3, 0.5, 0.7, 0.9];

type PinPoint = Drawing['points'][0];

/** One side of a square, between two crossings. */
interface Segment {
  ends: [number, number];
  isBlocked: boolean;
  isWanted: boolean;
}

/** Prim's algorithm from the grid. Returns for each point the one that it hangs on, or NONE for the grid itself. */
function hangers(points: PinPoint[], stubs: number[], drivers: ReadonlySet<number>): number[] {
  const [cost, depth, parent] = [[...stubs], [...stubs], points.map(() => NONE)];
  const isJoined = points.map(() => false);
  const heap = new MinHeap();
  cost.forEach((own, point) => heap.push(own, point));
  while (heap.size > 0) {
    const point = heap.pop();
    if (isJoined[point]) continue;
    isJoined[point] = true;
    points.forEach((other, index) => {
      const length = distance(points[point], other);
      if (isJoined[index] || drivers.has(other.pin) || length + CHAIN_WEIGHT * depth[point] >= cost[index]) return;
      [cost[index], depth[index], parent[index]] = [length + CHAIN_WEIGHT * depth[point], length + depth[point], point];
      heap.push(cost[index], index);
    });
  }
  return parent;
}

/** The segments that are needed, and a spanning forest of the rest that avoids macros where it can. */
function spanning(segments: Segment[], isNeeded: (segment: Segment) => boolean): Segment[] {
  const leader = new Map<number, number>();
  const leaderOf = (crossing: number): number => {
    let found = crossing;
    while (leader.has(found)) found = leader.get(found) as number;
    if (found !== crossing) leader.set(crossing, found);
    return found;
  };
  const rank = (segment: Segment): number => (isNeeded(segment) ? 0 : segment.isBlocked ? 2 : 1);
  return segments
    .toSorted((a, b) => rank(a) - rank(b))
    .filter((segment) => {
      const [a, b] = segment.ends.map(leaderOf);
      if (a !== b) leader.set(Math.max(a, b), Math.min(a, b));
      return a !== b || isNeeded(segment);
    });
}

function withoutDeadEnds({ points, wires }: Drawing): Drawing {
  const around = points.map(() => new Set<number>());
  for (const { from, to } of wires) {
    around[from].add(to);
    around[to].add(from);
  }
  const isDead = (point: number): boolean => points[point].pin === NONE && around[point].size <= 1;
  const dead = new Set([...points.keys()].filter(isDead));
  for (const point of dead) {
    for (const other of around[point]) if (around[other].delete(point) && isDead(other)) dead.add(other);
  }
  const kept = [...points.keys()].filter((point) => !dead.has(point));
  const ids = new Map(kept.map((point, id) => [point, id]));
  return {
    points: kept.map((point) => points[point]),
    wires: wires
      .filter(({ from, to }) => ids.has(from) && ids.has(to))
      .map((wire) => ({ ...wire, from: ids.get(wire.from) as number, to: ids.get(wire.to) as number })),
  };
}

export class Grid {
  private readonly xs: number[];
  private readonly ys: number[];
  /** Twice the crossing at its lower or left end, and one more if it is vertical. */
  private readonly segments = new Map<number, Segment>();

  constructor(sinks: readonly Point[], pitch: number, area: FreeArea) {
    const linesOver = (values: number[]): number[] => {
      const [low, count] = [least(values), Math.max(Math.round(range(values) / pitch), 2)];
      const step = Math.max(range(values), pitch) / count;
      return Array.from({ length: count }, (_, at) => Math.round(low + (at + 0.5) * step));
    };
    this.xs = linesOver(sinks.map(({ x }) => x));
    this.ys = linesOver(sinks.map(({ y }) => y));
    const squares = Map.groupBy(sinks, (sink) => this.squareOf(sink));
    for (let square = 0; square < this.xs.length * (this.ys.length - 1); square++) {
      if ((square + 1) % this.xs.length === 0) continue;
      for (const id of this.sidesOf(square)) {
        const segment = remembered(this.segments, id, (): Segment => {
          const ends: Segment['ends'] = [id >> 1, (id >> 1) + (id & 1 ? this.xs.length : 1)];
          const [a, b] = ends.map((end) => this.pointOf(end));
          const isBlocked = PROBES.some((at) => !isFreeAt(area, a.x + at * (b.x - a.x), a.y + at * (b.y - a.y)));
          return { ends, isBlocked, isWanted: false };
        });
        segment.isWanted ||= !segment.isBlocked && (squares.get(square)?.length ?? 0) >= FEWEST_IN_A_RING;
      }
    }
  }

  /** Each of the `drivers` has a stub of its own. */
  draw(pins: PinPoint[], drivers: ReadonlySet<number> = new Set()): Drawing {
    const drawing: Drawing = { points: [], wires: [] };
    const add = (point: Point): number => drawing.points.push({ pin: NONE, ...point }) - 1;
    const taps = new Map<Segment, number[]>();
    for (const [square, own] of Map.groupBy(pins, (point) => this.squareOf(point))) {
      const [feet, ids] = [own.map((point) => this.footOf(point, square)), own.map(add)];
      const stubs = own.map((point, index) => distance(point, feet[index].foot));
      hangers(own, stubs, drivers).forEach((parent, index) => {
        const from = parent === NONE ? add(feet[index].foot) : ids[parent];
        if (parent === NONE) append(taps, feet[index].segment, from);
        drawing.wires.push({ from, to: ids[index], width: 1 });
      });
    }
    const crossings = new Map<number, number>();
    const along = (point: number): number => drawing.points[point].x + drawing.points[point].y;
    for (const segment of spanning([...this.segments.values()], (own) => own.isWanted || taps.has(own))) {
      const [first, last] = segment.ends.map((end) => remembered(crossings, end, () => add(this.pointOf(end))));
      const stops = [first, ...(taps.get(segment) ?? []).sort((a, b) => along(a) - along(b)), last];
      stops.slice(1).forEach((to, index) => drawing.wires.push({ from: stops[index], to, width: 1, kind: 'mesh' }));
    }
    return withoutDeadEnds(drawing);
  }

  /** The nearest point on a side of its square, off macros if there is one. */
  footOf(point: Point, square = this.squareOf(point)): { segment: Segment; foot: Point } {
    const sides = this.sidesOf(square).map((id) => this.segments.get(id) as Segment);
    const choices = [sides.filter(({ isWanted }) => isWanted), sides.filter(({ isBlocked }) => !isBlocked)];
    return (choices.find(({ length }) => length > 0) ?? sides)
      .map((segment) => {
        const [a, b] = segment.ends.map((end) => this.pointOf(end));
        return { segment, foot: { x: Math.round(clamp(point.x, a.x, b.x)), y: Math.round(clamp(point.y, a.y, b.y)) } };
      })
      .reduce((best, other) => (distance(other.foot, point) < distance(best.foot, point) ? other : best));
  }

  private pointOf(crossing: number): Point {
    return { x: this.xs[crossing % this.xs.length], y: this.ys[Math.floor(crossing / this.xs.length)] };
  }

  /** By the crossing at its lower left corner. The outer squares also hold what lies beyond them. */
  private squareOf({ x, y }: Point): number {
    const indexIn = (lines: number[], value: number): number =>
      clamp(Math.floor((value - lines[0]) / (lines[1] - lines[0])), 0, lines.length - 2);
    return indexIn(this.ys, y) * this.xs.length + indexIn(this.xs, x);
  }

  private sidesOf(square: number): number[] {
    return [2 * square, 2 * square + 1, 2 * (square + 1) + 1, 2 * (square + this.xs.length)];
  }
}
