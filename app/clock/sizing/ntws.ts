/**
 * Non-tree wire sizing (Li, "Fast Interconnect Optimization", III.D): decompose the network into a tree, size the
 * tree, merge the widths back, and repeat. The greatest delay and delay bounds become weighted delays by Lagrangian
 * relaxation, with weights that follow the merged network's real delays.
 */
import { UserError } from '../../common/errors.ts';
import { type ClockNetwork, WireKind } from '../../design/clock/network.ts';
import { sinkCount, wireCapacitance, wireCount } from '../../design/clock/rc-graph.ts';
import { Adjoint } from '../solver/adjoint.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { greatest, range, sum } from '../solver/series.ts';
import { decompose, type Decomposition, mergeWidths } from './decompose.ts';
import { descendLevel, type Objective } from './level-descent.ts';
import { type Limits, withinLimits } from './limits.ts';
import { TreeSizer } from './tree-sizer.ts';

/** Takes the share done, and may throw to cancel. */
type Report = (fraction: number) => void;

const ROUNDS = { weighted: 12, relaxed: 60, level: 4 };
/** A sink's weight grows by e to this power when it is late by the whole wire delay. */
const WEIGHT_STEP = 3;
/** Aiming a little further below a delay bound than seems needed makes most rounds meet it. */
const CAUTION = 1.2;
const LEAST_WEIGHT = 1e-9;
/** The price is sought between these multiples of the wire delay per total cost. */
const PRICES = [1e-6, 1e6];
const PRICE_HALVINGS = 16;
/** Between two attempts at zero skew, a ps of skew counts as much as this many of delay. */
const SKEW_OVER_DELAY = 100;

const OPEN_CIRCUIT = 1e12;

const dot = (a: Float64Array, b: Float64Array): number => a.reduce((total, value, at) => total + value * b[at], 0);

class Ntws {
  readonly network: ClockNetwork;
  readonly limits: Limits;
  readonly solver: ElmoreSolver;
  width: Float64Array;
  delays: Float64Array;
  /** By sink. They add up to 1. */
  weights: Float64Array;
  best: { score: number; width: Float64Array };
  /** Stands in for the next round's decomposition. */
  firstParts: Decomposition | null = null;

  constructor(network: ClockNetwork, limits: Limits) {
    this.network = network;
    this.limits = limits;
    this.width = withinLimits(network, network.wires.width, limits);
    this.solver = new ElmoreSolver(network).update(this.width);
    this.delays = this.solver.sinkDelays();
    this.weights = new Float64Array(sinkCount(network)).fill(1 / sinkCount(network));
    this.best = { score: Infinity, width: this.width };
  }

  /** Keeps the widths with the least score, the start's included. */
  iterate(rounds: number, report: Report, size: (parts: Decomposition) => Float64Array, score: () => number): void {
    for (let round = 0; ; round++) {
      const value = score();
      if (value < this.best.score) this.best = { score: value, width: this.width };
      if (round === rounds) return;
      report(round / rounds);
      const parts = this.firstParts ?? decompose(this.solver, this.width);
      this.firstParts = null;
      const merged = mergeWidths(parts, size(parts), wireCount(this.network));
      this.width = withinLimits(this.network, merged, this.limits);
      this.delays = this.solver.update(this.width).sinkDelays();
    }
  }

  /** The least weighted delay within the budget. */
  fastest(parts: Decomposition): Float64Array {
    const sizer = this.sizerFor(parts, this.network.wires.areaCapacitance);
    const fits = (): boolean => wireCapacitance(parts.tree, sizer.width) <= this.limits.capacitance;
    sizer.refine(0);
    if (!fits()) sizer.refine(this.bracketPrice(sizer, this.network.wires.areaCapacitance, fits)[1]);
    return sizer.width;
  }

  /** The least cost at which the weighted delay meets the target. */
  cheapest(parts: Decomposition, cost: Float64Array, target: number): Float64Array {
    const sizer = this.sizerFor(parts, cost);
    sizer.refine(this.bracketPrice(sizer, cost, () => sizer.weightedDelay() > target)[0]);
    return sizer.width;
  }

  /** Moves weight to the sinks that are late. */
  reweigh(): void {
    const { delays } = this;
    const [latest, scale] = [greatest(delays), greatest(this.solver.wireDelay) || 1];
    const floor = LEAST_WEIGHT / delays.length;
    this.setWeights(
      this.weights.map((weight, sink) => floor + weight * Math.exp((WEIGHT_STEP * (delays[sink] - latest)) / scale)),
    );
  }

  setWeights(weights: Float64Array): void {
    const total = sum(weights);
    this.weights = weights.map((weight) => weight / total);
  }

  private sizerFor({ tree, sink, sinkShare, wire, wireShare }: Decomposition, cost: Float64Array): TreeSizer {
    const weights = sinkShare.map((share, copy) => share * this.weights[sink[copy]]);
    const costs = wireShare.map((share, piece) => share * cost[wire[piece]]);
    return new TreeSizer(tree, this.limits, weights, costs);
  }

  /** Two close prices, between which `isHighEnough` becomes true. */
  private bracketPrice(sizer: TreeSizer, cost: Float64Array, isHighEnough: () => boolean): number[] {
    const unit = greatest(this.solver.wireDelay) / sum(cost) || 1;
    const bracket = PRICES.map((price) => price * unit);
    for (let halving = 0; halving < PRICE_HALVINGS; halving++) {
      const price = Math.sqrt(bracket[0] * bracket[1]);
      sizer.refine(price);
      bracket[isHighEnough() ? 1 : 0] = price;
    }
    return bracket;
  }
}

export function leastWeightedDelay(
  network: ClockNetwork,
  limits: Limits,
  weights: Float64Array,
  report: Report,
): Float64Array {
  const ntws = new Ntws(network, limits);
  ntws.setWeights(weights);
  const score = (): number => dot(ntws.weights, ntws.delays);
  ntws.iterate(ROUNDS.weighted, report, (parts) => ntws.fastest(parts), score);
  return ntws.best.width;
}

function lowerMaxDelay(ntws: Ntws, report: Report): void {
  const size = (parts: Decomposition): Float64Array => {
    ntws.reweigh();
    return ntws.fastest(parts);
  };
  ntws.iterate(ROUNDS.relaxed, report, size, () => greatest(ntws.delays));
}

export function leastMaxDelay(network: ClockNetwork, limits: Limits, report: Report): Float64Array {
  const ntws = new Ntws(network, limits);
  lowerMaxDelay(ntws, report);
  return ntws.best.width;
}

/** `cost` is each wire's for a unit of width. */
export function leastCost(
  network: ClockNetwork,
  limits: Limits,
  { cost, bound }: { cost: Float64Array; bound: number },
  report: Report,
): Float64Array {
  const ntws = new Ntws(network, limits);
  const start = ntws.width;
  const isStartInTime = greatest(ntws.delays) <= bound;
  lowerMaxDelay(ntws, (fraction) => report(fraction / 2));
  if (ntws.best.score > bound) {
    const least = Number((ntws.best.score * (1 + 1e-5)).toPrecision(6));
    throw new UserError(`A delay of ${bound} ps cannot be met: within these limits the least found is ${least} ps.`);
  }
  const inTime = isStartInTime && dot(cost, start) < dot(cost, ntws.best.width) ? start : ntws.best.width;
  ntws.best = { score: dot(cost, inTime), width: inTime };

  const size = (parts: Decomposition): Float64Array => {
    ntws.reweigh();
    // The weighted delay falls short of the greatest until the weights have settled, so it must aim lower.
    const shortfall = greatest(ntws.delays) - dot(ntws.weights, ntws.delays);
    return ntws.cheapest(parts, cost, bound - shortfall * CAUTION - bound * 1e-6);
  };
  const score = (): number => (greatest(ntws.delays) <= bound ? dot(cost, ntws.width) : Infinity);
  ntws.iterate(ROUNDS.relaxed, (fraction) => report((1 + fraction) / 2), size, score);
  return ntws.best.width;
}

/** The mean delay, with the wires' part as its size: the driver's large and steady part would hide the rest. */
function meanDelay(solver: ElmoreSolver): Objective {
  const adjoint = new Adjoint(solver);
  const weights = new Float64Array(sinkCount(solver.graph)).fill(1 / sinkCount(solver.graph));
  return (width, gradient) => {
    adjoint.gradient(width, weights, gradient);
    return greatest(solver.wireDelay);
  };
}

/**
 * The decomposition that a linked tree will have once it is level. With skew, links carry current, and the present
 * decomposition hangs sinks behind sinks, where no widths could level them.
 */
function withLinksHalved(network: ClockNetwork, width: Float64Array): Decomposition {
  const { resistance, kind } = network.wires;
  const factorOf = (wire: number): number => (kind[wire] === WireKind.link ? OPEN_CIRCUIT : 1);
  const open = { ...network.wires, resistance: resistance.map((value, wire) => value * factorOf(wire)) };
  const parts = decompose(new ElmoreSolver({ ...network, wires: open }).update(width), width);
  parts.wire.forEach((wire, piece) => (parts.tree.wires.resistance[piece] /= factorOf(wire)));
  return parts;
}

/** The least delay at zero skew. Where the tree's sinks are level, merging changes nothing (Li, Theorem III.8). */
export function zeroSkew(network: ClockNetwork, limits: Limits, report: Report): Float64Array {
  const ntws = new Ntws(network, limits);
  if (network.topology === 'tree' || network.topology === 'links')
    ntws.firstParts = withLinksHalved(network, ntws.width);
  let round = 0;
  const size = ({ tree }: Decomposition): Float64Array => {
    const done = round++;
    return descendLevel(tree, limits, {
      objectiveFor: meanDelay,
      skewWeight: 1,
      report: (fraction) => report((done + fraction) / ROUNDS.level),
    });
  };
  ntws.iterate(ROUNDS.level, report, size, () => greatest(ntws.delays) + SKEW_OVER_DELAY * range(ntws.delays));
  return ntws.best.width;
}
