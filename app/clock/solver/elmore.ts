/**
 * Elmore delays on any RC graph: they are the voltages when every capacitance is a current source (Li, "Fast
 * Interconnect Optimization", III.B). Each node in turn is replaced by wires between its neighbours. That is a sparse
 * LDLᵀ factorisation without one subtraction, so a very short wire beside a long one costs no accuracy.
 */
import { nodeCount, type RcGraph, sinkCount, SOURCE } from '../../design/clock/rc-graph.ts';
import { type Elimination, planElimination } from './elimination.ts';

export class ElmoreSolver {
  readonly graph: RcGraph;
  readonly elimination: Elimination;
  /** By node, after `update`: the delay from the source. The driver adds the same to every node. */
  readonly wireDelay: Float64Array;
  totalCapacitance = 0;
  /** By slot: a conductance while the factorisation runs, and then its share of its node's total. */
  private readonly share: Float64Array;
  /** By node: one over that total. */
  private readonly resistance: Float64Array;

  constructor(graph: RcGraph, elimination = planElimination(graph)) {
    this.graph = graph;
    this.elimination = elimination;
    this.wireDelay = new Float64Array(nodeCount(graph));
    this.resistance = new Float64Array(nodeCount(graph));
    this.share = new Float64Array(elimination.neighbour.length);
  }

  /** Factorises the network for these widths, and finds its delays for these loads. */
  update(width = this.graph.wires.width, load = this.graph.sinks.load): this {
    const { share, wireDelay: capacitance } = this;
    const { from, to, resistance, areaCapacitance, fringeCapacitance } = this.graph.wires;
    const { slotOfWire } = this.elimination;
    const { node } = this.graph.sinks;
    share.fill(0);
    capacitance.set(this.graph.nodeCapacitance);
    for (let wire = 0; wire < width.length; wire++) {
      share[slotOfWire[wire]] += width[wire] / resistance[wire];
      const half = (areaCapacitance[wire] * width[wire] + fringeCapacitance[wire]) / 2;
      capacitance[from[wire]] += half;
      capacitance[to[wire]] += half;
    }
    for (let sink = 0; sink < load.length; sink++) capacitance[node[sink]] += load[sink];
    this.factorise();
    this.totalCapacitance = this.solve(capacitance);
    return this;
  }

  /** Turns currents into the nodes into their voltages above the source, in place. Returns the total current. */
  solve(values: Float64Array): number {
    const { share, resistance } = this;
    const { order, first, neighbour } = this.elimination;
    for (let turn = 0; turn < order.length; turn++) {
      const node = order[turn];
      const current = values[node];
      for (let slot = first[node], end = first[node + 1]; slot < end; slot++) {
        values[neighbour[slot]] += share[slot] * current;
      }
    }
    const total = values[SOURCE];
    values[SOURCE] = 0;
    for (let turn = order.length - 1; turn >= 0; turn--) {
      const node = order[turn];
      let voltage = values[node] * resistance[node];
      for (let slot = first[node], end = first[node + 1]; slot < end; slot++) {
        voltage += share[slot] * values[neighbour[slot]];
      }
      values[node] = voltage;
    }
    return total;
  }

  get driverDelay(): number {
    return this.graph.driverResistance * this.totalCapacitance;
  }

  /** From the driver's input to each sink, with the sink's own offset. */
  sinkDelays(into: Float64Array = new Float64Array(sinkCount(this.graph))): Float64Array {
    const { node, offset } = this.graph.sinks;
    const { wireDelay, driverDelay } = this;
    for (let sink = 0; sink < node.length; sink++) into[sink] = driverDelay + wireDelay[node[sink]] + offset[sink];
    return into;
  }

  private factorise(): void {
    const { share, resistance } = this;
    const { order, first, neighbour } = this.elimination;
    for (let turn = 0; turn < order.length; turn++) {
      const node = order[turn];
      const end = first[node + 1];
      let total = 0;
      for (let slot = first[node]; slot < end; slot++) total += share[slot];
      const inverse = (resistance[node] = 1 / total);
      for (let slot = first[node]; slot < end; slot++) {
        const part = (share[slot] *= inverse);
        // The later neighbours are all among this neighbour's own, and in the same order.
        for (let later = slot + 1, target = first[neighbour[slot]]; later < end; later++) {
          while (neighbour[target] !== neighbour[later]) target++;
          share[target] += part * share[later];
        }
      }
    }
  }
}

export const sinkDelaysOf = (graph: RcGraph): Float64Array => new ElmoreSolver(graph).update().sinkDelays();
