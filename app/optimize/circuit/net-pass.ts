// One visit to each net of a list, with the timing brought up to date in between.
import type { Assignment } from './assignment.ts';
import { type Search, solveNets, withPresent } from './net-solver.ts';
import { bestOf, leastViolating, type Option, TOLERANCE } from './option.ts';

/** Curves are found for a batch of nets at once, for the threads' sake. So short a list is taken net by net. */
const BATCHES = 32;
const LARGEST_BATCH = 256;
const SEQUENTIAL_UP_TO = 2048;

export interface PassRules {
  /** `cost` takes the cheapest option that meets the constraint, and failing that the fastest. */
  goal: 'delay' | 'cost';
  penalties: Float64Array | null;
}

/** The slack that a net and the nets that its driver loads still lack, at the worst. */
export function shortfallAround(assignment: Assignment, net: number): number {
  return assignment
    .netsLoadedBy(net)
    .reduce((most, other) => Math.max(most, -assignment.slack(other)), Math.max(-assignment.slack(net), 0));
}

/** Whether the net meets the constraint and its limits, and nothing can be cheaper. */
export function isSettled(assignment: Assignment, net: number, isSized: boolean): boolean {
  const { repeaters, violation, size } = assignment.options[net];
  return repeaters.length === 0 && (size === 0 || !isSized) && violation === 0 && assignment.slack(net) >= -TOLERANCE;
}

function visit(
  { assignment, costWeight }: Search,
  net: number,
  options: Option[],
  { goal, penalties }: PassRules,
): void {
  const present = assignment.options[net];
  const penalty = ({ size }: Option): number => penalties?.[assignment.circuit.nets.firstSize[net] + size] ?? 0;
  const arrival = assignment.arrival(net);
  const worth = (option: Option): number => {
    const slack = assignment.requiredWith(net, option) - arrival - penalty(option) + penalty(present);
    // Spare slack only breaks ties, in favour of the nets still to come.
    const spare = Math.min(Math.max(slack, 0), 1e9) * (goal === 'delay' ? 1 : 1e-9 * costWeight);
    return (slack < -TOLERANCE ? slack : 0) + spare - costWeight * option.cost;
  };
  const allowed = leastViolating(options);
  const best = bestOf(allowed, worth);
  if (best.size === present.size || goal === 'delay' || !allowed.includes(present)) return assignment.take(net, best);
  // A penalty is a guess at the stage before. Where the circuit says that the size does not pay, the old one stays.
  const sameSize = bestOf(
    allowed.filter(({ size }) => size === present.size),
    worth,
  );
  const outcome = (option: Option): number => {
    assignment.take(net, option);
    return -shortfallAround(assignment, net) - costWeight * option.cost;
  };
  assignment.take(net, bestOf([sameSize, best], outcome));
}

/** `proceed` is told the share of the list that is done. */
export function passOver(search: Search, nets: number[], rules: PassRules, proceed: Search['proceed']): void {
  const { assignment, costWeight } = search;
  const batchSize = nets.length <= SEQUENTIAL_UP_TO ? 1 : Math.min(Math.ceil(nets.length / BATCHES), LARGEST_BATCH);
  const goal = rules.goal === 'delay' ? { costWeight, target: Infinity } : 'curve';
  const isOpen = (net: number): boolean => rules.goal === 'delay' || !isSettled(assignment, net, !!rules.penalties);
  for (let from = 0; from < nets.length && proceed(from / nets.length); from += batchSize) {
    const batch = nets.slice(from, from + batchSize).filter(isOpen);
    solveNets(search, batch, goal, rules.penalties).forEach((choices, index) => {
      visit(search, batch[index], withPresent(assignment, batch[index], choices), rules);
    });
  }
}
