import { UserError } from '../../common/errors.ts';

/** The node that the driver feeds. */
export const SOURCE = 0;

/** Each wire is a π section. Its resistance and area capacitance are those at width 1. */
export interface Wires {
  from: Int32Array;
  to: Int32Array;
  resistance: Float64Array;
  areaCapacitance: Float64Array;
  fringeCapacitance: Float64Array;
  /** In default widths. */
  width: Float64Array;
}

export interface Sinks {
  /** Coincident sinks share a node. */
  node: Int32Array;
  load: Float64Array;
  /** A delay beyond the pin, such as that of a macro's own clock tree. It counts towards skew. */
  offset: Float64Array;
}

/** The electrical side of a clock network: any connected graph of resistors, with one driver. */
export interface RcGraph {
  driverResistance: number;
  /** By node: extracted wire capacitance that no width changes. */
  nodeCapacitance: Float64Array;
  wires: Wires;
  sinks: Sinks;
}

export const nodeCount = (graph: RcGraph): number => graph.nodeCapacitance.length;
export const wireCount = (graph: RcGraph): number => graph.wires.from.length;
export const sinkCount = (graph: RcGraph): number => graph.sinks.node.length;

export const capacitanceOf = (wires: Wires, wire: number, width = wires.width[wire]): number =>
  wires.areaCapacitance[wire] * width + wires.fringeCapacitance[wire];

export function wireCapacitance(graph: RcGraph, width = graph.wires.width): number {
  let total = 0;
  for (let node = 0; node < nodeCount(graph); node++) total += graph.nodeCapacitance[node];
  for (let wire = 0; wire < width.length; wire++) total += capacitanceOf(graph.wires, wire, width[wire]);
  return total;
}

export const withWidths = <Graph extends RcGraph>(graph: Graph, width: Float64Array): Graph => ({
  ...graph,
  wires: { ...graph.wires, width },
});

/** Groups the indices of lists of nodes: those at node `v` are `items` from `first[v]` to `first[v + 1]`. */
export function groupByNode(nodes: number, ...lists: Int32Array[]): { first: Int32Array; items: Int32Array } {
  const first = new Int32Array(nodes + 1);
  for (const list of lists) for (const node of list) first[node]++;
  for (let node = 0; node < nodes; node++) first[node + 1] += first[node];
  const items = new Int32Array(first[nodes]);
  for (const list of lists) for (let item = list.length - 1; item >= 0; item--) items[--first[list[item]]] = item;
  return { first, items };
}

/** The nodes in depth-first order from the source, and the wire by which each was reached. */
export function walkFromSource(graph: RcGraph): { order: number[]; reachedBy: Int32Array } {
  const { from, to } = graph.wires;
  const { first, items } = groupByNode(nodeCount(graph), from, to);
  const reachedBy = new Int32Array(nodeCount(graph)).fill(-1);
  const order: number[] = [];
  for (const stack = [SOURCE]; stack.length > 0;) {
    const node = stack.pop() as number;
    order.push(node);
    for (let at = first[node]; at < first[node + 1]; at++) {
      const other = from[items[at]] + to[items[at]] - node;
      if (other === SOURCE || reachedBy[other] >= 0) continue;
      reachedBy[other] = items[at];
      stack.push(other);
    }
  }
  return { order, reachedBy };
}

/** The nodes that no path of wires joins to the source. */
export function strandedNodes(graph: RcGraph): number[] {
  const { reachedBy } = walkFromSource(graph);
  return [...reachedBy.keys()].filter((node) => node !== SOURCE && reachedBy[node] < 0);
}

export function requirePositive(what: string, value: number): void {
  if (!(value > 0 && value < Infinity)) throw new UserError(`${what} must be a positive number, not ${value}.`);
}
