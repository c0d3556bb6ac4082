// The cheapest assignment that meets the constraint. A subgraph grows net by net, from the inputs or from the outputs,
// and keeps every assignment that no other beats in cost and in the times on its boundary. Exponential at the worst.
// Waghmode, "Buffer Insertion in Large Circuits Using Look-ahead and Back-off Techniques", chapter VI.
import type { Assignment } from '../circuit/assignment.ts';
import { type Circuit, netsBefore, rangeOf } from '../circuit/circuit.ts';
import { type Option, TOLERANCE } from '../circuit/option.ts';
import { earliestArrivals, NetOptions, requiredTimes, requiredUnder, type Times } from './bounds.ts';
import { delayVectors } from './delay-vectors.ts';
import { type Allowance, CANDIDATE_WORK, nonRedundant } from './pareto.ts';

export const DIRECTIONS = ['auto', 'inputs', 'outputs'] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** Each pass allows this much more cost than the one before, and at least a repeater more. */
const COST_GROWTH = 1.5;

/** An assignment of the subgraph: its cost above the cheapest, then how late it is at each slot of the boundary. */
interface Candidate {
  vector: number[];
  option: Option | null;
  before: Candidate | null;
}

/** How a subgraph takes in one more net. */
interface Growth {
  net: number;
  /** The slots that leave the boundary, and those that the net writes. */
  reads: number[];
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

/** Forks multiply the candidates from the inputs on, and joins from the outputs. The positions in each kind decide. */
function suitedDirection({ netCount, nets, nodes, sinks }: Circuit): Direction {
  let balance = 0;
  for (let net = 0; net < netCount; net++) {
    const sites = rangeOf(nets.firstNode, net).filter((node) => nodes.isSite[node]).length;
    balance += sinks.firstArc[nets.firstSink[net + 1]] - sinks.firstArc[nets.firstSink[net]] > 1 ? -sites : sites;
  }
  return balance > 0 ? 'inputs' : 'outputs';
}

class ExactSearch {
  private readonly circuit: Circuit;
  private readonly allowance: Allowance;
  readonly options: NetOptions;
  private readonly earliest: Float64Array;
  private readonly latest: Times;
  /** A signal that is there by these times needs nothing but the cheapest options after it. */
  private readonly carefree: Times;

  constructor(assignment: Assignment, initial: readonly Option[], allowance: Allowance) {
    const options = new NetOptions(assignment, initial);
    this.circuit = assignment.circuit;
    this.allowance = allowance;
    this.options = options;
    this.earliest = earliestArrivals(options);
    this.latest = requiredTimes(this.circuit, (net, requiredAt) => options.under(net, requiredAt, 'fastest'));
    this.carefree = requiredTimes(this.circuit, (net) => [options.cheapest[net]]);
  }

  /** A slot is a net outside the subgraph, and its value the arrival there. */
  fromInputs(net: number, mostExtra: number): Growth {
    const { circuit, options, earliest, latest, carefree } = this;
    const { nets, sinks, arcs } = circuit;
    const out = rangeOf(nets.firstSink, net).flatMap((sink) => rangeOf(sinks.firstArc, sink));
    const bounds = {
      arrival: earliest[net],
      latestRequired: latest.sink,
      maxCost: options.cheapest[net].cost + mostExtra,
      maxViolation: options.allowedViolation[net],
    };
    const isSettled = !nets.isFree[net] || latest.net[net] <= carefree.net[net];
    const all = [
      ...options.standing[net],
      options.cheapest[net],
      ...(isSettled ? [] : delayVectors(circuit, net, bounds, this.allowance)),
    ];
    const deadlines = new Map(
      all.map((option) => [option, requiredUnder(circuit, net, option, (sink) => latest.sink[sink])]),
    );
    return {
      net,
      reads: [net],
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
      writes: into.map((arc) => arcs.sink[arc]),
      initial: (slot) => -latest.sink[slot],
      expand(values) {
        const key = values.join();
        if (!known.has(key)) known.set(key, solve(values));
        return known.get(key) as ReturnType<Growth['expand']>;
      },
    };
  }

  /** The cheapest assignment of the whole circuit, if one costs at most `mostExtra` above the cheapest options. */
  propagate(growths: Growth[], mostExtra: number): Candidate | undefined {
    let candidates: Candidate[] = [{ vector: [0], option: null, before: null }];
    let slots: number[] = [];
    for (const { net, reads, writes, initial, expand } of growths) {
      const nextSlots = [...new Set([...slots.filter((slot) => !reads.includes(slot)), ...writes])];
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
          const extra =
            Math.round((before.vector[0] + option.cost - this.options.cheapest[net].cost) / TOLERANCE) * TOLERANCE;
          if (extra > mostExtra + TOLERANCE) continue;
          this.allowance.spend(CANDIDATE_WORK);
          const vector = [extra, ...carried];
          written.forEach((place, at) => (vector[place] = Math.max(vector[place], values[at])));
          grown.push({ vector, option, before });
        }
      }
      candidates = nonRedundant(grown, this.allowance);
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
  const known = assignment.cost - search.options.cheapest.reduce((sum, { cost }) => sum + cost, 0);
  const step = Math.min(...circuit.repeaters.map(({ cost }) => cost || Infinity));
  const order = depthFirst(circuit);
  const growths =
    (direction === 'auto' ? suitedDirection(circuit) : direction) === 'inputs'
      ? order.map((net) => search.fromInputs(net, known))
      : order.reverse().map((net) => search.fromOutputs(net));
  for (let limit = 0; ; limit = Math.min(Math.max(limit * COST_GROWTH, limit + step), known)) {
    let candidate = search.propagate(growths, limit);
    if (!candidate && limit < known) continue;
    for (let at = growths.length - 1; candidate?.before; candidate = candidate.before)
      assignment.take(growths[at--].net, candidate.option as Option);
    return;
  }
}
