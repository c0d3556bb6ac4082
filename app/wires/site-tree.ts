import { NONE } from '../common/columns.ts';
import type { Rect } from '../design/floorplan.ts';
import type { Detours } from './detours.ts';
import { type FreeArea, isBarredAt, isFreeAt, isInFence, nearestFree } from './free-area.ts';
import type { SteinerTree } from './steiner.ts';

/** More positions than this on one edge add time and nothing else. */
const MOST_POSITIONS_AN_EDGE = 4096;

/** A sink this close to the last position, as a share of the spacing, gets none of its own. */
const LEAST_GAP = 0.2;

/**
 * A routing tree with the positions where a repeater may go, parents first. A repeater at a node drives all below
 * it. Sinks are leaves, and each branch of a fork starts with a position of its own, so that it can be cut off alone.
 */
export class SiteTree {
  count = 0;
  readonly x: number[] = [];
  readonly y: number[] = [];
  readonly parent: number[] = [];
  /** The caller's number for the sink at a node, or NONE. */
  readonly sink: number[] = [];
  readonly isSite: boolean[] = [];
  /** The longest stretch of the tree without a position. */
  longestHop = 0;
  /** If set, wires go round the obstacles that are too wide to cross. */
  detours: Detours | null = null;
  private readonly area: FreeArea;
  private readonly spacing: number;
  /** The fences in which the tree has no pin so far. */
  private foreign: Rect[][] | undefined;
  private readonly nodeOf = [NONE];
  private readonly degree: number[] = [];

  constructor(area: FreeArea, spacing: number) {
    this.area = area;
    this.spacing = spacing;
  }

  /** Starts a tree at a driver. Returns the node to graft onto, which is a position right at the driver. */
  start(x: number, y: number): number {
    this.count = this.longestHop = 0;
    this.foreign = this.area.fences?.filter((fence) => !isInFence(fence, x, y));
    return this.addSiteNear(this.addNode(NONE, x, y, false), x, y);
  }

  /**
   * Hangs a Steiner tree from `root`, which stands for its node 0. `end` is called for each other point with the
   * node that leads to it, and adds what is there.
   */
  graft(root: number, { count, x, y, parent, point }: SteinerTree, end: (point: number, node: number) => void): void {
    const { nodeOf, degree } = this;
    for (let node = 0; node < count; node++) degree[node] = node > 0 && point[node] !== NONE ? 1 : 0;
    for (let node = 1; node < count; node++) degree[parent[node]]++;
    for (let node = 1; this.foreign && node < count; node++)
      if (point[node] !== NONE) this.foreign = this.foreign.filter((fence) => !isInFence(fence, x[node], y[node]));
    nodeOf[0] = root;
    for (let node = 1; node < count; node++) {
      const above = parent[node];
      let from = nodeOf[above];
      if (degree[above] > 1 && this.isSite[from]) from = this.addNode(from, this.x[from], this.y[from], true);
      let [toX, toY] = [x[node], y[node]];
      if (this.detours && point[node] === NONE && !isFreeAt(this.area, toX, toY))
        [toX, toY] = nearestFree(this.area, toX, toY, Infinity) ?? [toX, toY];
      from = this.addWire(from, toX, toY);
      const isBeside = Math.abs(toX - this.x[from]) + Math.abs(toY - this.y[from]) < this.spacing * LEAST_GAP;
      const isRedundant = isBeside && this.isSite[from] && degree[node] === 1 && count > 2;
      nodeOf[node] = isRedundant ? from : this.addSiteNear(from, toX, toY);
      if (point[node] === NONE) continue;
      const last = nodeOf[node];
      end(
        point[node],
        degree[node] > 1 && this.isSite[last] ? this.addNode(last, this.x[last], this.y[last], true) : last,
      );
    }
  }

  addSink(parent: number, x: number, y: number, sink: number): void {
    this.sink[this.addNode(parent, x, y, false)] = sink;
  }

  addNode(parent: number, x: number, y: number, isSite: boolean): number {
    const node = this.count++;
    this.x[node] = x;
    this.y[node] = y;
    this.parent[node] = parent;
    this.sink[node] = NONE;
    this.isSite[node] = isSite;
    return node;
  }

  /** The length of the edge above a node. */
  lengthAbove(node: number): number {
    const above = this.parent[node];
    return Math.abs(this.x[node] - this.x[above]) + Math.abs(this.y[node] - this.y[above]);
  }

  /** Ports and the pins of macros lie just off the rows, so the position moves to the nearest row if one is close. */
  private addSiteNear(parent: number, x: number, y: number): number {
    if (isFreeAt(this.area, x, y)) return this.addNode(parent, x, y, this.isOpenAt(x, y));
    const near = nearestFree(this.area, x, y, Math.min(this.spacing, 40 * this.area.rowHeight));
    return near && this.isOpenAt(...near)
      ? this.addNode(parent, near[0], near[1], true)
      : this.addNode(parent, x, y, false);
  }

  private isOpenAt(x: number, y: number): boolean {
    return !isBarredAt(this.area, this.foreign, x, y);
  }

  /** Adds the positions between a node and a point, along the staircase or the L that has most of them free. */
  private addWire(from: number, toX: number, toY: number): number {
    const [x, y] = [this.x[from], this.y[from]];
    const [dx, dy] = [toX - x, toY - y];
    const length = Math.abs(dx) + Math.abs(dy);
    const pieces = Math.min(Math.ceil(length / this.spacing), MOST_POSITIONS_AN_EDGE);
    if (pieces < 2) return from;
    let best: number[] = [];
    for (let shape = 0; shape < 3 && best.length < 2 * (pieces - 1); shape++) {
      const free: number[] = [];
      for (let piece = 1; piece < pieces; piece++) {
        const run = (length * piece) / pieces;
        const across =
          shape === 0
            ? (Math.abs(dx) * piece) / pieces
            : shape === 1
              ? Math.min(run, Math.abs(dx))
              : Math.max(run - Math.abs(dy), 0);
        const [atX, atY] = [x + Math.round(Math.sign(dx) * across), y + Math.round(Math.sign(dy) * (run - across))];
        if (isFreeAt(this.area, atX, atY) && this.isOpenAt(atX, atY)) free.push(atX, atY);
      }
      if (free.length > best.length) best = free;
    }
    if (best.length < 2 * (pieces - 1)) best = this.pastObstacles([x, y, ...best, toX, toY]) ?? best;
    for (let at = 0; at < best.length; at += 2) from = this.addNode(from, best[at], best[at + 1], true);
    return from;
  }

  /** Positions to take instead of those of a way that crosses obstacles, or null. A way is x and y in turn, ends included. */
  private pastObstacles(way: number[]): number[] | null {
    const { detours } = this;
    let [cost, longest] = [0, 0];
    for (let at = 2; at < way.length; at += 2) {
      const hop = Math.abs(way[at] - way[at - 2]) + Math.abs(way[at + 1] - way[at - 1]);
      cost += detours?.costOfHop(hop) ?? 0;
      longest = Math.max(longest, hop);
    }
    this.longestHop = Math.max(this.longestHop, longest);
    if (!detours || longest <= Math.min(detours.stageLength, detours.longestHop)) return null;
    return detours.find(way[0], way[1], way[way.length - 2], way[way.length - 1], cost - 2 * this.spacing);
  }
}
