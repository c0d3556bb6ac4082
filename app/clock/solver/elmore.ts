/**
 * Elmore delays on any RC graph: they are the voltages when every capacitance is a current source (Li, "Fast
 * Interconnect Optimization", III.B).
 */
import { nodeCount, type RcGraph, sinkCount } from '../../design/clock/rc-graph.ts';
import { Conductances } from '../../wires/conductances.ts';
import { planElimination } from '../../wires/elimination.ts';

export class ElmoreSolver extends Conductances {
  readonly graph: RcGraph;
  /** By node, after `update`: the delay from the source. The driver adds the same to every node. */
  readonly wireDelay: Float64Array;
  totalCapacitance = 0;

  constructor(graph: RcGraph, elimination = planElimination(graph)) {
    super(elimination);
    this.graph = graph;
    this.wireDelay = new Float64Array(nodeCount(graph));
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
}

export const sinkDelaysOf = (graph: RcGraph): Float64Array => new ElmoreSolver(graph).update().sinkDelays();
