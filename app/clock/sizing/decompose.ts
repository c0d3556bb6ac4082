/**
 * Turns any RC graph into a tree with the same Elmore delay at every node, by edge cutting, node splitting and edge
 * splitting (Li, "Fast Interconnect Optimization", III.C). Taking the nodes in order of delay settles each in one
 * visit, so the time is proportional to the size of the tree.
 */
import { NONE } from '../../common/columns.ts';
import { MinHeap } from '../../common/heap.ts';
import { capacitanceOf, groupByNode, nodeCount, type RcGraph, SOURCE } from '../../design/clock/rc-graph.ts';
import type { ElmoreSolver } from '../solver/elmore.ts';
import { clamp } from '../solver/series.ts';

export interface Decomposition {
  /** Wire `i`, a piece, leads to node `i + 1`, and parents come first. A piece has its original's width. */
  tree: RcGraph;
  /** By piece: the original wire, and the share of its metal that the piece has. */
  wire: Int32Array;
  wireShare: Float64Array;
  /** By piece: the share of the original's length, from the parent's end. It is less than 1 where that was cut. */
  reach: Float64Array;
  /** By node: the original that it is a copy of, or NONE at the end of a cut. */
  node: Int32Array;
  /** By sink: the original, and the share of its load. */
  sink: Int32Array;
  sinkShare: Float64Array;
}

/** A copy of a node, and the capacitance that it must drive for its delay to be right. */
interface Strand {
  copy: number;
  current: number;
}

/** Something that a node drives: its own capacitance if `wire` is NONE, or all or part of a wire and what is beyond. */
interface Demand {
  wire: number;
  reach: number;
  current: number;
}

/** A remainder this much smaller than its strand is rounding, and not worth a piece. */
const SLIVER = 1e-12;

class Decomposer {
  private readonly graph: RcGraph;
  private readonly delay: Float64Array;
  private readonly wiresAt: ReturnType<typeof groupByNode>;
  private readonly sinksAt: ReturnType<typeof groupByNode>;
  private readonly strands: Strand[][];
  private readonly pieces: { parent: number; wire: number; share: number; reach: number }[] = [];
  private readonly copies = [{ node: SOURCE, capacitance: 0 }];
  private readonly sinks: { sink: number; copy: number; share: number }[] = [];
  /** By node, its place in the order of delay. */
  private readonly turn: Int32Array;
  /** By node, the wire that brings it the most current. That one is never cut, so the tree stays connected. */
  private readonly feeder: Int32Array;

  constructor({ graph, wireDelay }: ElmoreSolver) {
    this.graph = graph;
    this.delay = wireDelay;
    this.wiresAt = groupByNode(nodeCount(graph), graph.wires.from, graph.wires.to);
    this.sinksAt = groupByNode(nodeCount(graph), graph.sinks.node);
    this.strands = Array.from(wireDelay, () => []);
    this.turn = new Int32Array(nodeCount(graph)).fill(NONE);
    this.feeder = new Int32Array(nodeCount(graph)).fill(NONE);
  }

  run(width: Float64Array): void {
    this.strands[SOURCE].push({ copy: SOURCE, current: 1 });
    for (const node of this.orderByDelay(width)) this.distribute(node, this.demandsAt(node, width), width);
  }

  result(width: Float64Array): Decomposition {
    const { pieces, copies, sinks } = this;
    const { wires, driverResistance, sinks: original } = this.graph;
    const byPiece = (value: (piece: (typeof pieces)[0]) => number): Float64Array => new Float64Array(pieces.map(value));
    const bySink = (value: (sink: (typeof sinks)[0]) => number): Float64Array => new Float64Array(sinks.map(value));
    const tree: RcGraph = {
      driverResistance,
      nodeCapacitance: new Float64Array(copies.map((copy) => copy.capacitance)),
      wires: {
        from: new Int32Array(pieces.map((piece) => piece.parent)),
        to: new Int32Array(pieces.map((_, index) => index + 1)),
        resistance: byPiece(({ wire, share, reach }) => (wires.resistance[wire] * reach) / share),
        areaCapacitance: byPiece(({ wire, share, reach }) => wires.areaCapacitance[wire] * reach * share),
        fringeCapacitance: byPiece(({ wire, share, reach }) => wires.fringeCapacitance[wire] * reach * share),
        width: byPiece(({ wire }) => width[wire]),
      },
      sinks: {
        node: new Int32Array(sinks.map(({ copy }) => copy)),
        load: bySink(({ sink, share }) => original.load[sink] * share),
        offset: bySink(({ sink }) => original.offset[sink]),
      },
    };
    return {
      tree,
      wire: new Int32Array(pieces.map((piece) => piece.wire)),
      wireShare: byPiece(({ share, reach }) => share * reach),
      reach: byPiece(({ reach }) => reach),
      node: new Int32Array(copies.map((copy) => copy.node)),
      sink: new Int32Array(sinks.map(({ sink }) => sink)),
      sinkShare: bySink(({ share }) => share),
    };
  }

  private otherEnd(wire: number, node: number): number {
    return this.graph.wires.from[wire] + this.graph.wires.to[wire] - node;
  }

  /** What is left of the current that leaves `node` along a wire, once the wire itself is charged. */
  private arriving(wire: number, node: number, width: Float64Array): number {
    const { wires } = this.graph;
    const current = ((this.delay[this.otherEnd(wire, node)] - this.delay[node]) * width[wire]) / wires.resistance[wire];
    return current - capacitanceOf(wires, wire, width[wire]) / 2;
  }

  /** Grows outwards from the source, so that equal delays too come after a neighbour. */
  private orderByDelay(width: Float64Array): number[] {
    const { turn, feeder, wiresAt } = this;
    const fed = new Float64Array(turn.length).fill(-Infinity);
    const order: number[] = [];
    const queue = new MinHeap();
    for (queue.push(0, SOURCE); queue.size > 0;) {
      const node = queue.pop();
      turn[node] = order.push(node) - 1;
      for (let at = wiresAt.first[node]; at < wiresAt.first[node + 1]; at++) {
        const wire = wiresAt.items[at];
        const other = this.otherEnd(wire, node);
        if (turn[other] !== NONE) continue;
        if (feeder[other] === NONE) queue.push(this.delay[other], other);
        const current = this.arriving(wire, node, width);
        if (current > fed[other]) [fed[other], feeder[other]] = [current, wire];
      }
    }
    return order;
  }

  private demandsAt(node: number, width: Float64Array): Demand[] {
    const { graph, wiresAt, sinksAt, turn } = this;
    let own = graph.nodeCapacitance[node];
    for (let at = sinksAt.first[node]; at < sinksAt.first[node + 1]; at++) own += graph.sinks.load[sinksAt.items[at]];
    const demands = [{ wire: NONE, reach: 0, current: own }];
    for (let at = wiresAt.first[node]; at < wiresAt.first[node + 1]; at++) {
      const wire = wiresAt.items[at];
      const other = this.otherEnd(wire, node);
      const [early, late] = turn[node] < turn[other] ? [node, other] : [other, node];
      const capacitance = capacitanceOf(graph.wires, wire, width[wire]);
      const arriving = this.arriving(wire, early, width);
      if (arriving > 0 || this.feeder[late] === wire) {
        if (node === early) demands.push({ wire, reach: 1, current: Math.max(0, arriving) + capacitance });
        continue;
      }
      // Edge cutting: both ends charge the wire, up to the point where the current is zero.
      const fromLate = capacitance > 0 ? clamp(-arriving / capacitance, SLIVER, 0.5) : 0.5;
      const reach = node === late ? fromLate : 1 - fromLate;
      demands.push({ wire, reach, current: reach * capacitance });
    }
    return demands;
  }

  /**
   * Hands a node's demands to its strands in turn. A demand that two strands share is split: node splitting if it is
   * the node's own, and otherwise edge splitting. The largest strand goes last, and absorbs the rounding.
   */
  private distribute(node: number, demands: Demand[], width: Float64Array): void {
    const strands = this.strands[node].sort((a, b) => a.current - b.current);
    let [index, left] = [0, strands[0].current];
    for (const demand of demands) {
      for (let share = 1; share > 0;) {
        const { copy, current } = strands[index];
        const isLast = index === strands.length - 1;
        if (!isLast && left <= current * SLIVER) {
          left = strands[++index].current;
          continue;
        }
        const taken = isLast || share * demand.current <= left * (1 + SLIVER) ? share : left / demand.current;
        if (demand.wire === NONE) this.addOwnShare(node, copy, taken);
        else this.addPiece(node, copy, demand, taken, width);
        left -= taken * demand.current;
        share -= taken;
      }
    }
  }

  private addOwnShare(node: number, copy: number, share: number): void {
    const { first, items } = this.sinksAt;
    this.copies[copy].capacitance = this.graph.nodeCapacitance[node] * share;
    for (let at = first[node]; at < first[node + 1]; at++) this.sinks.push({ sink: items[at], copy, share });
  }

  private addPiece(node: number, parent: number, { wire, reach }: Demand, share: number, width: Float64Array): void {
    const end = reach < 1 ? NONE : this.otherEnd(wire, node);
    const copy = this.copies.push({ node: end, capacitance: 0 }) - 1;
    this.pieces.push({ parent, wire, share, reach });
    if (end !== NONE) this.strands[end].push({ copy, current: Math.max(0, this.arriving(wire, node, width)) * share });
  }
}

/** The solver must have been updated with `width`. */
export function decompose(solver: ElmoreSolver, width = solver.graph.wires.width): Decomposition {
  const decomposer = new Decomposer(solver);
  decomposer.run(width);
  return decomposer.result(width);
}

/** Each wire gets back the metal of its pieces. */
export function mergeWidths({ wire, wireShare }: Decomposition, ofPieces: Float64Array, wires: number): Float64Array {
  // Counting from one of the pieces keeps a width exact where they all agree.
  const [base, extra] = [new Float64Array(wires), new Float64Array(wires)];
  wire.forEach((original, piece) => {
    base[original] ||= ofPieces[piece];
    extra[original] += (ofPieces[piece] - base[original]) * wireShare[piece];
  });
  return base.map((width, original) => width + extra[original]);
}
