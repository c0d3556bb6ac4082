/** Shorts the last repeaters of a tree by a grid, on which their sinks then hang. */
import { NONE } from '../../common/columns.ts';
import { MinHeap } from '../../common/heap.ts';
import { append, remembered } from '../../common/maps.ts';
import { type Design, DRIVES } from '../../design/design.ts';
import type { Edit } from '../../design/edits.ts';
import { pinsOfNet, pinX, pinY } from '../../design/queries.ts';
import { type Drawing, drawingEdits } from '../../wires/drawing.ts';
import { type FreeArea, isFreeAt } from '../../wires/free-area.ts';
import { greatest, least, mean } from '../solver/series.ts';
import { distance, type Point } from './tree.ts';

/** The grid's pitch, over the side of the square that a typical repeater serves. */
const PITCH = 0.9;
/** A sink hangs on another only if that saves this much of the wire, which keeps the chains short. */
const CHAIN_WEIGHT = 0.3;

interface Segment {
  ends: [number, number];
  /** Whether it borders a square with a pin in it, and lies over no macro. */
  isWanted: boolean;
  isBlocked: boolean;
}

class Grid {
  readonly xs: number[];
  readonly ys: number[];

  constructor(points: Point[], pitch: number) {
    const linesOver = (values: number[]): number[] => {
      const [low, span] = [least(values), greatest(values) - least(values)];
      const count = Math.max(Math.round(span / pitch), 2);
      return Array.from({ length: count }, (_, at) => Math.round(low + ((at + 0.5) * Math.max(span, count)) / count));
    };
    this.xs = linesOver(points.map(({ x }) => x));
    this.ys = linesOver(points.map(({ y }) => y));
  }

  pointOf(crossing: number): Point {
    return { x: this.xs[crossing % this.xs.length], y: this.ys[Math.floor(crossing / this.xs.length)] };
  }

  /** By the crossing at its lower left corner. The outer squares also hold what lies beyond them. */
  squareOf({ x, y }: Point): number {
    const indexIn = (lines: number[], value: number): number =>
      Math.min(
        Math.max(
          lines.findLastIndex((line) => line <= value),
          0,
        ),
        lines.length - 2,
      );
    return indexIn(this.ys, y) * this.xs.length + indexIn(this.xs, x);
  }

  sidesOf(square: number): [number, number][] {
    const above = square + this.xs.length;
    return [
      [square, square + 1],
      [square, above],
      [square + 1, above + 1],
      [above, above + 1],
    ];
  }
}

/** The wanted segments and those that pins tap, with the others that it takes to connect them. */
function connected(segments: Segment[], tapped: Set<Segment>): Segment[] {
  const leader = new Map<number, number>();
  const leaderOf = (crossing: number): number => {
    while (leader.has(crossing)) crossing = leader.get(crossing) as number;
    return crossing;
  };
  const isNeeded = (segment: Segment): boolean => segment.isWanted || tapped.has(segment);
  const rank = (segment: Segment): number => (isNeeded(segment) ? 0 : segment.isBlocked ? 2 : 1);
  let kept = segments
    .toSorted((a, b) => rank(a) - rank(b))
    .filter((segment) => {
      const [a, b] = segment.ends.map(leaderOf);
      if (a !== b) leader.set(Math.max(a, b), Math.min(a, b));
      return a !== b || isNeeded(segment);
    });
  for (let count = Infinity; kept.length < count;) {
    count = kept.length;
    const around = Map.groupBy(
      kept.flatMap(({ ends }) => ends),
      (crossing) => crossing,
    );
    kept = kept.filter((own) => tapped.has(own) || own.ends.every((end) => around.get(end)?.length !== 1));
  }
  return kept;
}

/** Prim's algorithm from the grid. Returns for each point the one that it hangs on, or NONE for the grid itself. */
function hangers(points: Drawing['points'], stubs: number[], isDriver: (pin: number) => boolean): number[] {
  const [cost, depth, parent] = [[...stubs], [...stubs], points.map(() => NONE)];
  const heap = new MinHeap();
  const isJoined = points.map(() => false);
  cost.forEach((own, point) => heap.push(own, point));
  while (heap.size > 0) {
    const point = heap.pop();
    if (isJoined[point]) continue;
    isJoined[point] = true;
    points.forEach((other, index) => {
      const length = distance(points[point], other);
      if (isJoined[index] || isDriver(other.pin) || length + CHAIN_WEIGHT * depth[point] >= cost[index]) return;
      [cost[index], depth[index], parent[index]] = [length + CHAIN_WEIGHT * depth[point], length + depth[point], point];
      heap.push(cost[index], index);
    });
  }
  return parent;
}

/** The nets must carry one signal. They become one, with all their drivers. */
export function meshEdits(design: Design, area: FreeArea, nets: number[]): Edit[] {
  const byNet = nets.map((net) =>
    pinsOfNet(design, net).map((pin) => ({ x: pinX(design, pin), y: pinY(design, pin), pin })),
  );
  const extent = (values: number[]): number => greatest(values) - least(values);
  const side = mean(byNet.map((own) => (extent(own.map(({ x }) => x)) + extent(own.map(({ y }) => y))) / 2));
  const pins = byNet.flat();
  const grid = new Grid(pins, Math.max(PITCH * side, 4 * area.rowHeight));
  const squares = Map.groupBy(pins, (point) => grid.squareOf(point));
  const segments = new Map<string, Segment>();
  for (let square = 0; square < grid.xs.length * (grid.ys.length - 1); square++) {
    if ((square + 1) % grid.xs.length === 0) continue;
    for (const ends of grid.sidesOf(square)) {
      const [a, b] = ends.map((end) => grid.pointOf(end));
      const isBlocked = [0.1, 0.3, 0.5, 0.7, 0.9].some(
        (at) => !isFreeAt(area, a.x + at * (b.x - a.x), a.y + at * (b.y - a.y)),
      );
      const isWanted = !isBlocked && (squares.has(square) || segments.get(`${ends}`)?.isWanted === true);
      segments.set(`${ends}`, { ends, isWanted, isBlocked });
    }
  }

  const drawing: Drawing = { points: [], wires: [] };
  const taps = new Map<Segment, number[]>();
  const add = (point: Point): number => drawing.points.push({ pin: NONE, ...point }) - 1;
  for (const [square, own] of squares) {
    const sides = grid.sidesOf(square).map((ends) => segments.get(`${ends}`) as Segment);
    const feet = own.map((point) =>
      (sides.some(({ isWanted }) => isWanted) ? sides.filter(({ isWanted }) => isWanted) : sides)
        .map((segment) => {
          const [a, b] = segment.ends.map((end) => grid.pointOf(end));
          const foot = { x: Math.min(Math.max(point.x, a.x), b.x), y: Math.min(Math.max(point.y, a.y), b.y) };
          return { segment, foot, length: distance(foot, point) };
        })
        .reduce((best, other) => (other.length < best.length ? other : best)),
    );
    const ids = own.map(add);
    const isDriver = (pin: number): boolean => (design.pins.role[pin] & DRIVES) !== 0;
    hangers(
      own,
      feet.map(({ length }) => length),
      isDriver,
    ).forEach((parent, index) => {
      const from = parent === NONE ? add(feet[index].foot) : ids[parent];
      if (parent === NONE) append(taps, feet[index].segment, from);
      drawing.wires.push({ from, to: ids[index], width: 1 });
    });
  }
  const crossings = new Map<number, number>();
  for (const segment of connected([...segments.values()], new Set(taps.keys()))) {
    const [first, last] = segment.ends.map((end) => remembered(crossings, end, () => add(grid.pointOf(end))));
    const along = (point: number): number => drawing.points[point].x + drawing.points[point].y;
    const stops = [first, ...(taps.get(segment) ?? []).sort((a, b) => along(a) - along(b)), last];
    stops.slice(1).forEach((to, index) => drawing.wires.push({ from: stops[index], to, width: 1, kind: 'mesh' }));
  }
  return drawingEdits(design, nets, drawing);
}
