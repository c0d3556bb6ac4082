// The papers take a constraint that can be met. A real one often cannot, so it is first eased to what buffering reaches.
import type { Assignment } from './assignment.ts';
import { freeNets, levelsBackward } from './circuit.ts';
import { type Search, solveNets, withPresent } from './net-solver.ts';
import { bestOf, leastViolating, type Option, TOLERANCE } from './option.ts';

/** Eased by less than all the way, a failing endpoint still outranks one that passes. */
const SECOND_PASS_EASING = 0.7;

/** Gives every free net its fastest option that is worth its cost, from the outputs back. Sizes stay. */
export function makeFastest(search: Search): void {
  const { assignment, costWeight } = search;
  for (const nets of levelsBackward(assignment.circuit)) {
    if (!search.proceed(0)) return;
    solveNets(search, nets, { costWeight, target: Infinity }, null).forEach((choices, index) => {
      const net = nets[index];
      const worth = (option: Option): number =>
        Math.min(assignment.requiredWith(net, option), 1e9) - costWeight * option.cost;
      assignment.take(net, bestOf(leastViolating(withPresent(assignment, net, choices)), worth));
    });
  }
}

/** Moves the required time of each failing endpoint by this share of the way to its arrival. */
export function easeFailingEndpoints(assignment: Assignment, share = 1): void {
  for (const endpoint of assignment.endpoints) {
    const slack = assignment.endpointSlack(endpoint);
    if (slack < 0) assignment.setRequired(endpoint, assignment.circuit.sinks.required[endpoint] - share * slack);
  }
}

/**
 * Leaves the circuit at its fastest, with a constraint that this meets. A net serves its worst sink, so one hopeless
 * endpoint would set the pace for all that share nets with it. A second pass under an eased constraint undoes that.
 */
export function reachableConstraint(search: Search): void {
  const { assignment } = search;
  const { required } = assignment.circuit.sinks;
  const given = assignment.endpoints.map((endpoint) => required[endpoint]);
  const shortfall = (): number =>
    assignment.endpoints.reduce(
      (sum, endpoint, at) => sum + Math.max(assignment.sinkArrival(endpoint) - given[at], 0),
      0,
    );
  const reinstate = (): void =>
    assignment.endpoints.forEach((endpoint, at) => assignment.setRequired(endpoint, given[at]));
  makeFastest(search);
  const [first, firstShortfall] = [[...assignment.options], shortfall()];
  if (firstShortfall <= TOLERANCE) return;
  easeFailingEndpoints(assignment, SECOND_PASS_EASING);
  makeFastest(search);
  if (shortfall() > firstShortfall) assignment.restore(first);
  reinstate();
  easeFailingEndpoints(assignment);
}

/**
 * Puts nets with less slack than `goal` back to an assignment of the same sizes that meets the constraint. It ends,
 * because a path with only that assignment's options on it cannot fail.
 */
export function fallBackOn(assignment: Assignment, safe: readonly Option[], goal: number): void {
  const backward = freeNets(assignment.circuit).reverse();
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const net of backward) {
      if (assignment.options[net] === safe[net] || assignment.slack(net) >= goal - TOLERANCE) continue;
      assignment.take(net, safe[net]);
      hasChanged = true;
    }
  }
}
