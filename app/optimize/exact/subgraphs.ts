// The cheapest assignment that meets the constraint. A subgraph grows net by net, from the inputs or from the outputs,
// and keeps every assignment that no other beats in cost and in the times on its boundary. Exponential at the worst.
// Waghmode, "Buffer Insertion in Large Circuits Using Look-ahead and Back-off Techniques", chapter VI.
import { COST_UNITS, costUnits } from '../../buffering/model.ts';
import type { Assignment } from '../circuit/assignment.ts';
import { type Circuit, netsBefore, rangeOf } from '../circuit/circuit.ts';
import { bestOf, type Option, TOLERANCE } from '../circuit/option.ts';
import { arcsInto } from '../circuit/paths.ts';
import { earliestArrivals, NetOptions, requiredTimes, requiredUnder, type Times } from './bounds.ts';
import { type CostBound, findCostBound, type Flow, pricedCost } from './cost-bound.ts';
import { delayVectors, type VectorBounds } from './delay-vectors.ts';
import { type Allowance, CANDIDATE_WORK, nonRedundant } from './pareto.ts';

export const DIRECTIONS = ['auto', 'inputs', 'outputs'] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** The first pass allows this share of a repeater's cost above the lower bound, and each later one this much more. */
const FIRST_GAP = 0.25;
const GAP_GROWTH = 1.5;
/** The bound is a sum of large terms. */
const BOUND_ROUNDING = 1e-4;

/** An assignment of the subgraph: its cost, then how late it is at each slot of the boundary. */
interface Candidate {
  vector: number[];
  option: Option | null;
  before: Candidate | null;
}

/** How a subgraph takes in one more net. */
interface Growth {
  net: number;
  /** The slots that leave the boundary. */
  reads: number[];
  /** The arcs that come to cross the boundary, and the slot that each writes. */
  arcs: number[];
  writes: number[];
  /** A slot's value before any net has written it. */
  initial(slot: number): number;
  /** The options that may still meet the constraint, given the values read, each with the values that it writes. */
  expand(values: number[]): { option: Option; values: number[] }[];
}

/** Each net comes as soon as possible after those that feed it, which keeps the boundary short. */
function depthFirst(circuit: Circuit): number[] {
  const order = new Set<number>();
  const visit = (net: number): void => {
    if (order.has(net)) return;
    netsBefore(circuit, net)
      .sort((a, b) => b - a)
      .forEach(visit);
    order.add(net);
  };
  for (let net = circuit.netCount - 1; net >= 0; net--) visit(net);
  return [...order];
}

function pathDelay(assignment: Assignment, endpoint: number): number {
  const { sinks, arcs } = assignment.circuit;
  const [first] = arcsInto(assignment, sinks.net[endpoint]);
  const start = assignment.arrival(sinks.net[first === undefined ? endpoint : arcs.sink[first]]);
  return start > -Infinity ? assignment.sinkArrival(endpoint) - start : 0;
}

/** Forks multiply the candidates from the inputs on, and joins from the outputs. The positions in each kind decide. */
function suitedDirection({ netCount, nets, nodes }: Circuit): Direction {
  let balance = 0;
  for (let net = 0; net < netCount; net++) {
    const sites = rangeOf(nets.firstNode, net).filter((node) => nodes.isSite[node]).length;
    balance += nets.firstSink[net + 1] - nets.firstSink[net] > 1 ? -sites : sites;
  }
  return balance > 0 ? 'inputs' : 'outputs';
}

class ExactSearch {
  readonly bound: CostBound;
  private readonly circuit: Circuit;
  private readonly allowance: Allowance;
  private readonly options: NetOptions;
  private readonly earliest: Float64Array;
  private readonly latest: Times;
  /** A signal that is there by these times needs nothing but the cheapest options after it. */
  private readonly carefree: Times;

  constructor(assignment: Assignment, initial: readonly Option[], allowance: Allowance) {
    const { circuit } = assignment;
    const options = new NetOptions(assignment, initial);
    this.circuit = circuit;
    this.allowance = allowance;
    this.options = options;
    this.earliest = earliestArrivals(options);
    this.latest = requiredTimes(circuit, (net, requiredAt) => options.under(net, requiredAt, 'fastest'));
    this.carefree = requiredTimes(circuit, (net) => [options.cheapest[net]]);
    const pools = options.cheapest.map((_, net) => options.under(net, (sink) => this.latest.sink[sink], 'curve'));
    const bestUnder = (net: number, flow: Flow): Option =>
      bestOf(this.optionsOf(net, flow), (option) => -pricedCost(circuit, net, option, flow));
    const delay = assignment.endpoints.reduce((most, sink) => Math.max(most, pathDelay(assignment, sink)), 1);
    this.bound = findCostBound(circuit, pools, bestUnder, { cost: assignment.cost + 1e-3, delay });
  }

  private optionsOf(net: number, flow: Flow, timing?: VectorBounds['timing']): Option[] {
    const { circuit, options } = this;
    const bounds = { maxViolation: options.allowedViolation[net], weights: flow.sink, timing };
    const found = circuit.nets.isFree[net] ? delayVectors(circuit, net, bounds, this.allowance) : [];
    return [...options.standing[net], options.cheapest[net], ...found];
  }

  /** A slot is a net outside the subgraph, and its value the arrival there. */
  fromInputs(net: number, gap: number): Growth {
    const { circuit, options, earliest, latest, carefree } = this;
    const { nets, sinks, arcs } = circuit;
    const out = rangeOf(nets.firstSink, net).flatMap((sink) => rangeOf(sinks.firstArc, sink));
    const isSettled = latest.net[net] <= carefree.net[net];
    const timing = { arrival: earliest[net], latestRequired: latest.sink, gap };
    const all = isSettled ? [options.cheapest[net]] : this.optionsOf(net, this.bound.flow, timing);
    const deadlines = new Map(
      all.map((option) => [option, requiredUnder(circuit, net, option, (sink) => latest.sink[sink])]),
    );
    return {
      net,
      reads: [net],
      arcs: out,
      writes: out.map((arc) => arcs.net[arc]),
      initial: (slot) => Math.max(earliest[slot], carefree.net[slot]),
      expand: ([arrival]) =>
        (arrival <= carefree.net[net] + TOLERANCE / 2 ? [options.cheapest[net]] : all)
          .filter((option) => arrival <= (deadlines.get(option) as number) + TOLERANCE)
          .map((option) => ({
            option,
            values: out.map((arc) => arrival + option.delays[arcs.sink[arc] - nets.firstSink[net]] + arcs.delay[arc]),
          })),
    };
  }

  /** A slot is a sink outside the subgraph, and its value the negated required time there. */
  fromOutputs(net: number): Growth {
    const { circuit, options, earliest, latest, allowance } = this;
    const { nets, arcs, fanin } = circuit;
    const into = rangeOf(nets.firstFanin, net).map((at) => fanin[at]);
    const known = new Map<string, ReturnType<Growth['expand']>>();
    const solve = (values: number[]): ReturnType<Growth['expand']> => {
      const requiredAt = (sink: number): number => -values[sink - nets.firstSink[net]];
      allowance.spend(10 * CANDIDATE_WORK * (nets.firstNode[net + 1] - nets.firstNode[net]));
      return options.under(net, requiredAt, 'curve').flatMap((option) => {
        const required = requiredUnder(circuit, net, option, requiredAt);
        return required < earliest[net] - TOLERANCE
          ? []
          : [{ option, values: into.map((arc) => arcs.delay[arc] - required) }];
      });
    };
    return {
      net,
      reads: rangeOf(nets.firstSink, net),
      arcs: into,
      writes: into.map((arc) => arcs.sink[arc]),
      initial: (slot) => -latest.sink[slot],
      expand(values) {
        const key = values.join();
        if (!known.has(key)) known.set(key, solve(values));
        return known.get(key) as ReturnType<Growth['expand']>;
      },
    };
  }

  /** The cheapest assignment of the whole circuit, if one costs at most `limit`. */
  propagate(growths: Growth[], limit: number): Candidate | undefined {
    const { flow, shares, total } = this.bound;
    let candidates: Candidate[] = [{ vector: [0], option: null, before: null }];
    let slots: number[] = [];
    // The nets outside cost at least `rest`, plus each slot's value at the price of the paths that cross there.
    let rest = total;
    const slotPrices = new Map<number, number>();
    for (const { net, reads, arcs, writes, initial, expand } of growths) {
      rest -= shares[net];
      arcs.forEach((arc, at) => {
        rest -= flow.arc[arc] * this.circuit.arcs.delay[arc];
        slotPrices.set(writes[at], (slotPrices.get(writes[at]) ?? 0) + flow.arc[arc]);
      });
      const nextSlots = [...new Set([...slots.filter((slot) => !reads.includes(slot)), ...writes])];
      const prices = [1, ...nextSlots.map((slot) => slotPrices.get(slot) as number)];
      const reader = (wanted: number[]): ((vector: number[]) => number[]) => {
        const places = wanted.map((slot) => slots.indexOf(slot) + 1);
        return (vector) => places.map((place, at) => (place > 0 ? vector[place] : initial(wanted[at])));
      };
      const [read, carry] = [reader(reads), reader(nextSlots)];
      const written = writes.map((slot) => nextSlots.indexOf(slot) + 1);
      const grown: Candidate[] = [];
      for (const before of candidates) {
        const carried = carry(before.vector);
        for (const { option, values } of expand(read(before.vector))) {
          const vector = [Math.round((before.vector[0] + option.cost) / TOLERANCE) * TOLERANCE, ...carried];
          written.forEach((place, at) => (vector[place] = Math.max(vector[place], values[at])));
          const leastCost = prices.reduce((sum, price, at) => (price > 0 ? sum + price * vector[at] : sum), rest);
          const isKept = leastCost <= limit + BOUND_ROUNDING;
          this.allowance.spend(isKept ? CANDIDATE_WORK : CANDIDATE_WORK / 10);
          if (isKept) grown.push({ vector, option, before });
        }
      }
      candidates = nonRedundant(grown, this.allowance);
      if (candidates.length === 0) break;
      slots = nextSlots;
    }
    return candidates[0];
  }
}

/**
 * The assignment must meet the constraint, and is left at the least cost that does. `initial` are further options, one
 * a net. Drivers keep their sizes. Throws `SearchAbandoned`, with the assignment as it was, when the allowance ends.
 */
export function findOptimum(
  assignment: Assignment,
  initial: readonly Option[],
  direction: Direction,
  allowance: Allowance,
): void {
  const { circuit } = assignment;
  const search = new ExactSearch(assignment, initial, allowance);
  const order = depthFirst(circuit);
  const isForward = (direction === 'auto' ? suitedDirection(circuit) : direction) === 'inputs';
  const backward = isForward ? [] : order.toReversed().map((net) => search.fromOutputs(net));
  // Only a cheaper assignment than the one in hand is of use.
  const widestGap = assignment.cost - costStep(circuit) - search.bound.total;
  const smallestCost = Math.min(...circuit.repeaters.map(({ cost }) => cost || Infinity));
  for (let gap = FIRST_GAP * smallestCost; widestGap > -BOUND_ROUNDING; gap *= GAP_GROWTH) {
    gap = Math.min(gap, widestGap);
    const growths = isForward ? order.map((net) => search.fromInputs(net, gap + 2 * BOUND_ROUNDING)) : backward;
    let candidate = search.propagate(growths, search.bound.total + gap);
    if (!candidate && gap < widestGap) continue;
    for (let at = growths.length - 1; candidate?.before; candidate = candidate.before)
      assignment.take(growths[at--].net, candidate.option as Option);
    return;
  }
}

/** Two assignments differ in cost by a multiple of this, if at all. Cells are whole sites wide, so it is seldom tiny. */
function costStep({ repeaters }: Circuit): number {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  const step = repeaters.reduce((common, { cost }) => divisor(common, costUnits(cost)), 0) / COST_UNITS;
  return step || Infinity;
}
