import { NONE } from '../common/columns.ts';

/** An undirected graph: the neighbours of `v` are `targets` from `first[v]` to `first[v + 1]`. */
export interface NeighbourGraph {
  first: Int32Array;
  targets: Int32Array;
}

/**
 * Joins each point to its nearest in each of the eight octants around it, in O(n log n). The graph holds a
 * rectilinear minimum spanning tree (Zhou, Shenoy and Nicholls, "Efficient minimum spanning tree construction
 * without Delaunay triangulation").
 */
export function octantNeighbours(xs: Int32Array, ys: Int32Array, count: number): NeighbourGraph {
  const nearest = new Int32Array(count * 8);
  const along = new Float64Array(count);
  const across = new Float64Array(count);
  for (let octant = 0; octant < 8; octant++) {
    const [first, second] = octant & 4 ? [ys, xs] : [xs, ys];
    for (let point = 0; point < count; point++) {
      along[point] = octant & 1 ? -first[point] : first[point];
      across[point] = octant & 2 ? -second[point] : second[point];
    }
    sweepOctant(along, across, nearest.subarray(octant * count, (octant + 1) * count));
  }

  const first = new Int32Array(count + 1);
  for (let at = 0; at < nearest.length; at++) {
    if (nearest[at] === NONE) continue;
    first[at % count]++;
    first[nearest[at]]++;
  }
  for (let point = 0; point < count; point++) first[point + 1] += first[point];
  const targets = new Int32Array(first[count]);
  for (let at = 0; at < nearest.length; at++) {
    if (nearest[at] === NONE) continue;
    targets[--first[at % count]] = nearest[at];
    targets[--first[nearest[at]]] = at % count;
  }
  return { first, targets };
}

/** For each point, the nearest with no smaller x and no smaller y - x. There, distance is the rise in x + y. */
function sweepOctant(x: Float64Array, y: Float64Array, nearest: Int32Array): void {
  const count = nearest.length;
  const order = Int32Array.from(nearest.keys()).sort((a, b) => y[b] - x[b] - (y[a] - x[a]));
  const rank = new Int32Array(count);
  for (let index = 0; index < count; index++) {
    const [point, before] = [order[index], order[Math.max(index - 1, 0)]];
    rank[point] = index > 0 && y[point] - x[point] === y[before] - x[before] ? rank[before] : index + 1;
  }
  order.sort((a, b) => x[b] - x[a] || y[b] - y[a]);
  // A Fenwick tree over the ranks, holding the swept point of least x + y.
  const best = new Int32Array(count + 1).fill(NONE);
  const sum = (point: number): number => (point === NONE ? Infinity : x[point] + y[point]);
  for (const point of order) {
    let found = NONE;
    for (let at = rank[point]; at > 0; at -= at & -at) if (sum(best[at]) < sum(found)) found = best[at];
    nearest[point] = found;
    for (let at = rank[point]; at <= count; at += at & -at) if (sum(point) <= sum(best[at])) best[at] = point;
  }
}
