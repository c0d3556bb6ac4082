// Prim-Dijkstra trees trade wire length against the paths from the driver; edges that overlap then share a Steiner
// point. O(n²) on small nets and O(n log n) on large ones. Alpert, Hu, Huang, Kahng and Karger, "Prim-Dijkstra
// tradeoffs for improved performance-driven routing tree design".
import { NONE } from '../common/columns.ts';
import { MinHeap } from '../common/heap.ts';
import { octantNeighbours } from './neighbours.ts';

/** 0 gives a minimum spanning tree and 1 shortest paths. Global routers commonly use this much. */
const DEFAULT_PATH_WEIGHT = 0.3;
/** Up to here, comparing every pair of points is quicker than sorting them. */
const DENSE_LIMIT = 1000;

/** Node 0 is the driver, and a parent comes before its children. The columns may be longer than `count`. */
export interface SteinerTree {
  count: number;
  x: Int32Array;
  y: Int32Array;
  parent: Int32Array;
  /** The input point at each node, or NONE at a Steiner point. */
  point: Int32Array;
}

const median = (a: number, b: number, c: number): number =>
  a < b ? (c < a ? a : c > b ? b : c) : c < b ? b : c > a ? a : c;

/** How far two moves along one axis go together. It has no branch, which the processor could only guess. */
const overlap = (a: number, b: number): number => (Math.abs(a) + Math.abs(b) - Math.abs(a - b)) >>> 1;

const createTree = (capacity: number): SteinerTree => ({
  count: 0,
  x: new Int32Array(capacity),
  y: new Int32Array(capacity),
  parent: new Int32Array(capacity),
  point: new Int32Array(capacity),
});

/** Reuses its memory: a tree is valid until the next `build`. */
export class SteinerBuilder {
  private draft = createTree(0);
  private result = createTree(0);
  private firstChild = new Int32Array(0);
  private nextSibling = new Int32Array(0);
  private pending = new Int32Array(0);
  private cost = new Float64Array(0);
  private depth = new Float64Array(0);
  private readonly heap = new MinHeap();

  /** Point 0 is the driver. The order of the others does not affect the shape. */
  build(xs: ArrayLike<number>, ys: ArrayLike<number>, count: number, pathWeight = DEFAULT_PATH_WEIGHT): SteinerTree {
    if (count * 3 > this.cost.length) this.allocate(count * 6);
    if (count <= 2) return this.straight(xs, ys, count);
    this.loadSorted(xs, ys, count);
    if (count <= DENSE_LIMIT) this.spanDense(count, pathWeight);
    else this.spanSparse(count, pathWeight);
    const { draft, firstChild } = this;
    for (let node = 0; node < count; node++) firstChild[node] = NONE;
    for (let node = 1; node < count; node++) this.attach(node, draft.parent[node]);
    for (let node = 0; node < draft.count; node++) while (this.shareBestOverlap(node));
    return this.inTreeOrder();
  }

  /** Half of all nets have one load. */
  private straight(xs: ArrayLike<number>, ys: ArrayLike<number>, count: number): SteinerTree {
    const { result } = this;
    for (let node = 0; node < count; node++) {
      result.x[node] = xs[node];
      result.y[node] = ys[node];
      result.parent[node] = node - 1;
      result.point[node] = node;
    }
    result.count = count;
    return result;
  }

  private allocate(capacity: number): void {
    this.draft = createTree(capacity);
    this.result = createTree(capacity);
    this.firstChild = new Int32Array(capacity);
    this.nextSibling = new Int32Array(capacity);
    this.pending = new Int32Array(capacity);
    this.cost = new Float64Array(capacity);
    this.depth = new Float64Array(capacity);
  }

  private loadSorted(xs: ArrayLike<number>, ys: ArrayLike<number>, count: number): void {
    const { x, y, point, parent } = this.draft;
    for (let node = 0; node < count; node++) point[node] = node;
    if (count > 64) point.subarray(1, count).sort((a, b) => xs[a] - xs[b] || ys[a] - ys[b]);
    else {
      for (let next = 2; next < count; next++) {
        let at = next;
        for (; at > 1 && (xs[point[at - 1]] - xs[next] || ys[point[at - 1]] - ys[next]) > 0; at--) {
          point[at] = point[at - 1];
        }
        point[at] = next;
      }
    }
    for (let node = 0; node < count; node++) {
      x[node] = xs[point[node]];
      y[node] = ys[point[node]];
      this.cost[node] = Infinity;
    }
    parent[0] = NONE;
    this.depth[0] = 0;
    this.draft.count = count;
  }

  private distance(a: number, b: number): number {
    const { x, y } = this.draft;
    return Math.abs(x[a] - x[b]) + Math.abs(y[a] - y[b]);
  }

  private spanDense(count: number, pathWeight: number): void {
    const { cost, depth, pending } = this;
    const { x, y, parent } = this.draft;
    for (let node = 1; node < count; node++) pending[node - 1] = node;
    for (let last = 0, left = count - 1; left > 0;) {
      const toll = pathWeight * depth[last];
      let cheapest = 0;
      let leastCost = Infinity;
      for (let index = 0; index < left; index++) {
        const node = pending[index];
        const offer = toll + Math.abs(x[node] - x[last]) + Math.abs(y[node] - y[last]);
        if (offer < cost[node]) {
          cost[node] = offer;
          parent[node] = last;
        }
        if (cost[node] < leastCost) {
          leastCost = cost[node];
          cheapest = index;
        }
      }
      last = pending[cheapest];
      pending[cheapest] = pending[--left];
      depth[last] = depth[parent[last]] + this.distance(last, parent[last]);
    }
  }

  private spanSparse(count: number, pathWeight: number): void {
    const { cost, depth, heap } = this;
    const { x, y, parent } = this.draft;
    const { first, targets } = octantNeighbours(x, y, count);
    const JOINED = -1;
    heap.push(0, 0);
    while (heap.size > 0) {
      const node = heap.pop();
      if (cost[node] === JOINED) continue;
      cost[node] = JOINED;
      if (node > 0) depth[node] = depth[parent[node]] + this.distance(node, parent[node]);
      for (let at = first[node]; at < first[node + 1]; at++) {
        const other = targets[at];
        const offer = pathWeight * depth[node] + this.distance(node, other);
        if (offer >= cost[other]) continue;
        cost[other] = offer;
        parent[other] = node;
        heap.push(offer, other);
      }
    }
  }

  private attach(child: number, parent: number): void {
    this.draft.parent[child] = parent;
    this.nextSibling[child] = this.firstChild[parent];
    this.firstChild[parent] = child;
  }

  private rehang(child: number, parent: number): void {
    const { firstChild, nextSibling } = this;
    const old = this.draft.parent[child];
    if (firstChild[old] === child) firstChild[old] = nextSibling[child];
    else {
      let before = firstChild[old];
      while (nextSibling[before] !== child) before = nextSibling[before];
      nextSibling[before] = nextSibling[child];
    }
    this.attach(child, parent);
  }

  /** Finds the two edges at `node` that run together longest, and lets them share that stretch. */
  private shareBestOverlap(node: number): boolean {
    const { draft, pending: around } = this;
    const { x, y, parent } = draft;
    if (this.firstChild[node] === NONE) return false;
    let degree = 0;
    if (node > 0) around[degree++] = parent[node];
    for (let child = this.firstChild[node]; child !== NONE; child = this.nextSibling[child]) {
      if (x[child] !== x[node] || y[child] !== y[node]) around[degree++] = child;
    }
    let longest = 0;
    let a = NONE;
    let b = NONE;
    const [ownX, ownY] = [x[node], y[node]];
    for (let i = 0; i + 1 < degree; i++) {
      const [dx, dy] = [x[around[i]] - ownX, y[around[i]] - ownY];
      for (let j = i + 1; j < degree; j++) {
        const shared = overlap(dx, x[around[j]] - ownX) + overlap(dy, y[around[j]] - ownY);
        if (shared <= longest) continue;
        longest = shared;
        a = around[i];
        b = around[j];
      }
    }
    if (longest === 0 || draft.count === x.length) return false;

    const fork = draft.count;
    x[fork] = median(x[node], x[a], x[b]);
    y[fork] = median(y[node], y[a], y[b]);
    const isUpward = a === parent[node];
    if (this.distance(fork, a) === 0) this.rehang(b, a);
    else if (this.distance(fork, b) === 0 && !isUpward) this.rehang(a, b);
    else if (this.distance(fork, b) === 0) {
      this.rehang(b, a);
      this.rehang(node, b);
    } else {
      draft.count++;
      draft.point[fork] = this.firstChild[fork] = NONE;
      this.attach(fork, isUpward ? a : node);
      this.rehang(isUpward ? node : a, fork);
      this.rehang(b, fork);
    }
    return true;
  }

  private inTreeOrder(): SteinerTree {
    const { draft, result, pending: queue } = this;
    queue[0] = 0;
    result.parent[0] = NONE;
    result.count = draft.count;
    for (let index = 0, queued = 1; index < queued; index++) {
      const node = queue[index];
      result.x[index] = draft.x[node];
      result.y[index] = draft.y[node];
      result.point[index] = draft.point[node];
      for (let child = this.firstChild[node]; child !== NONE; child = this.nextSibling[child]) {
        result.parent[queued] = index;
        queue[queued++] = child;
      }
    }
    return result;
  }
}
