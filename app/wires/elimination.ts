/**
 * The pattern of a sparse factorisation: nodes are eliminated in order of least degree, which leaves a tree without
 * fill and a planar mesh with little. It depends only on the wires' ends, so one serves every width and every trial.
 */
import { MinHeap } from '../common/heap.ts';
import { groupByNode, nodeCount, type RcGraph, SOURCE } from '../design/clock/rc-graph.ts';

export interface Elimination {
  /** Every node but the source, which would come last. */
  order: Int32Array;
  /** A node's slots run from `first[node]` to `first[node + 1]`: one for each neighbour it has when its turn comes. */
  first: Int32Array;
  /** By slot. Within a node they follow `order`. */
  neighbour: Int32Array;
  slotOfWire: Int32Array;
}

/** Leaves each node's list of neighbours as it was when the node went. */
function eliminateByLeastDegree(neighbours: number[][]): number[] {
  const count = neighbours.length;
  const degree = Int32Array.from(neighbours, (list) => list.length);
  const isGone = new Uint8Array(count);
  const seenBy = new Int32Array(count).fill(-1);
  const queue = new MinHeap();
  // Builders number nodes depth first, so taking the highest of equals keeps the work close together in memory.
  const keyOf = (node: number): number => degree[node] * count - node;
  for (let node = 1; node < count; node++) queue.push(keyOf(node), node);
  const order: number[] = [];
  for (let visit = 0; queue.size > 0;) {
    const key = queue.leastKey;
    const node = queue.pop();
    if (isGone[node] || key !== keyOf(node)) continue;
    isGone[node] = 1;
    order.push(node);
    const clique = (neighbours[node] = neighbours[node].filter((other) => !isGone[other]));
    for (const other of clique) {
      // The source's own list is never needed, and a leaf adds no wire between others.
      if (other === SOURCE) continue;
      if (clique.length === 1) degree[other]--;
      else {
        const list = (neighbours[other] = neighbours[other].filter((kept) => !isGone[kept]));
        seenBy[other] = ++visit;
        for (const kept of list) seenBy[kept] = visit;
        for (const added of clique) if (seenBy[added] !== visit) list.push(added);
        degree[other] = list.length;
      }
      queue.push(keyOf(other), other);
    }
  }
  return order;
}

export const planElimination = (graph: RcGraph): Elimination =>
  eliminationOf(nodeCount(graph), graph.wires.from, graph.wires.to);

export function eliminationOf(count: number, from: Int32Array, to: Int32Array): Elimination {
  const incident = groupByNode(count, from, to);
  const neighbours = Array.from({ length: count }, (_, node) => {
    const list: number[] = [];
    for (let at = incident.first[node]; at < incident.first[node + 1]; at++) {
      list.push(from[incident.items[at]] + to[incident.items[at]] - node);
    }
    return list.length > 1 ? [...new Set(list)] : list;
  });
  const order = Int32Array.from(eliminateByLeastDegree(neighbours));
  neighbours[SOURCE] = [];
  const turn = new Int32Array(count).fill(count);
  order.forEach((node, index) => (turn[node] = index));

  const first = new Int32Array(count + 1);
  neighbours.forEach((list, node) => (first[node + 1] = first[node] + list.length));
  const neighbour = new Int32Array(first[count]);
  neighbours.forEach((list, node) =>
    neighbour.set(
      list.sort((a, b) => turn[a] - turn[b]),
      first[node],
    ),
  );
  const slotOfWire = Int32Array.from(from, (a, wire) => {
    const b = to[wire];
    return turn[a] < turn[b] ? neighbour.indexOf(b, first[a]) : neighbour.indexOf(a, first[b]);
  });
  return { order, first, neighbour, slotOfWire };
}
