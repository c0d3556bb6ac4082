/**
 * Sizes a tree for weighted delay plus priced cost by local refinement (Cong and Leung; Chen and Wong): each wire in
 * turn takes the width that is best given all others. The problem is convex in log w, so that finds the optimum.
 */
import { nodeCount, type RcGraph, SOURCE } from '../../design/clock/rc-graph.ts';
import { type Limits, nearestAllowed } from './limits.ts';

const MOST_SWEEPS = 30;
const SETTLED = 1e-4;

/** For a tree whose wire `i` leads to node `i + 1`, parents first. */
export class TreeSizer {
  readonly width: Float64Array;
  private readonly tree: RcGraph;
  private readonly limits: Limits;
  private readonly cost: Float64Array;
  /** By node: the sinks' weights at and below it, its own capacitance, and all capacitance at and below it. */
  private readonly weight: Float64Array;
  private readonly ownLoad: Float64Array;
  private readonly load: Float64Array;
  /** By node: what one more fF there adds to the weighted delay. */
  private readonly upstream: Float64Array;
  private readonly weightedOffset: number;

  /** The weights add up to 1. `cost` is each wire's for a unit of width. */
  constructor(tree: RcGraph, limits: Limits, sinkWeight: Float64Array, cost: Float64Array) {
    const { wires, sinks } = tree;
    this.tree = tree;
    this.limits = limits;
    this.cost = cost;
    this.width = wires.width.slice();
    this.weight = new Float64Array(nodeCount(tree));
    this.ownLoad = tree.nodeCapacitance.slice();
    this.load = new Float64Array(nodeCount(tree));
    this.upstream = new Float64Array(nodeCount(tree));
    sinks.node.forEach((node, sink) => {
      this.weight[node] += sinkWeight[sink];
      this.ownLoad[node] += sinks.load[sink];
    });
    for (let wire = this.width.length - 1; wire >= 0; wire--) this.weight[wires.from[wire]] += this.weight[wire + 1];
    this.weightedOffset = sinks.offset.reduce((total, offset, sink) => total + offset * sinkWeight[sink], 0);
  }

  /** Minimises the weighted delay plus `price` times the cost. */
  refine(price: number): void {
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) if (this.sweep(price) < SETTLED) return;
  }

  weightedDelay(): number {
    const { width, weight, load } = this;
    const { resistance, areaCapacitance, fringeCapacitance } = this.tree.wires;
    this.gatherLoads();
    let delay = this.weightedOffset + this.tree.driverResistance * load[SOURCE];
    for (let wire = 0; wire < width.length; wire++) {
      const driven = load[wire + 1] + (areaCapacitance[wire] * width[wire] + fringeCapacitance[wire]) / 2;
      delay += (weight[wire + 1] * resistance[wire] * driven) / width[wire];
    }
    return delay;
  }

  private gatherLoads(): void {
    const { width, load } = this;
    const { from, areaCapacitance, fringeCapacitance } = this.tree.wires;
    load.set(this.ownLoad);
    for (let wire = width.length - 1; wire >= 0; wire--) {
      load[from[wire]] += load[wire + 1] + areaCapacitance[wire] * width[wire] + fringeCapacitance[wire];
    }
  }

  /** Returns the largest relative change. On the way down, the loads below a wire are still as gathered. */
  private sweep(price: number): number {
    const { width, weight, load, upstream, cost, limits } = this;
    const { from, resistance, areaCapacitance, fringeCapacitance } = this.tree.wires;
    this.gatherLoads();
    upstream[SOURCE] = this.tree.driverResistance;
    let change = 0;
    for (let wire = 0; wire < width.length; wire++) {
      const weighted = weight[wire + 1] * resistance[wire];
      const gain = weighted * (load[wire + 1] + fringeCapacitance[wire] / 2);
      const loss = areaCapacitance[wire] * upstream[from[wire]] + price * cost[wire];
      // gain / w + loss · w is symmetric in log w, so the nearest allowed width is the best one.
      const best = nearestAllowed(limits, gain > 0 ? Math.sqrt(gain / loss) : 0);
      change = Math.max(change, Math.abs(best / width[wire] - 1));
      width[wire] = best;
      upstream[wire + 1] = upstream[from[wire]] + weighted / best;
    }
    return change;
  }
}
