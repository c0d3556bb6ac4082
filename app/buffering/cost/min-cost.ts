/**
 * The whole curve of cost against required time, from candidates of load, required time and cost, with predictive
 * pruning. The problem is NP-complete; the time is polynomial in the number of distinct costs.
 * Shi, Li and Alpert, "Complexity Analysis and Speedup Techniques for Optimal Buffer Insertion with Minimum Cost".
 */
import { beginProgramme, releaseSides } from '../candidates.ts';
import { climb } from '../climb.ts';
import { curveAtDriver } from '../curve.ts';
import { COST_UNITS, costUnits, countSinks, countSites, hasLimits, idealGate } from '../model.ts';
import type { AlgorithmOptions } from '../options.ts';
import { POSITIVE, type Curve, type Gate, type Goal, type NetProblem } from '../problem.ts';
import { DominancePruner } from './dominance-pruner.ts';
import { climbInEveryOrder } from './merge-orders.ts';
import { CostProgramme, type CostRules } from './programme.ts';
import { RegretPruner } from './regret-pruner.ts';

/** Up to this bound, choosing candidates by regret beats sorting them. */
export const TIGHT_BOUND = 32;

/** How `approximate` departs from the exact programme. */
export interface Variant {
  Programme: typeof CostProgramme;
  extraResistance: number;
  isConvex: boolean;
}

const EXACT: Variant = { Programme: CostProgramme, extraResistance: 0, isConvex: false };

/** Keeps the work of a whole net about the same at any size: a merge can take the bound squared, a position the bound. */
export function defaultBound({ tree }: NetProblem): number {
  const affordable = Math.min(4096, 16_384 / Math.sqrt(countSinks(tree)), 2 ** 22 / countSites(tree));
  return Math.max(2 * TIGHT_BOUND, Math.round(affordable));
}

export function minCost(problem: NetProblem, options: AlgorithmOptions, variant = EXACT): Curve {
  const { goal = 'curve', maxCandidates: bound = defaultBound(problem) } = options;
  const ideal = idealGate(problem);
  const maxCost = costUnits(options.maxCost ?? Infinity);
  const price = typeof goal === 'object' ? goal.costWeight / COST_UNITS : undefined;
  const costWeight = price ?? 0;

  if (bound <= TIGHT_BOUND) {
    const typical = typicalResistance(problem, ideal);
    const keepsCheapest = typeof goal !== 'object' || goal.target < Infinity;
    const pruner = new RegretPruner({ bound, costWeight: price, keepsCheapest, ideal, typicalResistance: typical });
    const curve = run(problem, goal, variant, { pruner, costWeight, maxCost, keepsViolators: false });
    return { points: curve.points, violation: curve.violation, exact: false, thinnedTo: bound };
  }

  const resistance = (options.predictivePruning === false ? 0 : ideal.resistance) + variant.extraResistance;
  const attempt = (keepsViolators: boolean): Curve => {
    const isLimited = hasLimits(problem);
    const pruner = new DominancePruner({ resistance, costWeight, isLimited, isConvex: variant.isConvex, bound });
    const curve = run(problem, goal, variant, { pruner, costWeight, maxCost, keepsViolators });
    return pruner.thinner.hasThinned ? { ...curve, exact: false, thinnedTo: bound } : curve;
  };
  const greedy = attempt(false);
  if (greedy.violation === 0 || !greedy.exact) return greedy;
  // The limits cannot be met, and dropping violators along the way may have missed the least violation.
  const thorough = attempt(true);
  return thorough.exact || thorough.violation < greedy.violation ? thorough : { ...attempt(false), exact: false };
}

function run(problem: NetProblem, goal: Goal, variant: Variant, rules: CostRules): Curve {
  beginProgramme(problem);
  const programme = new variant.Programme(problem, rules);
  const { root, exact } = problem.branchRepeaters
    ? climbInEveryOrder(problem.tree, programme)
    : { root: climb(problem.tree, programme), exact: true };
  const curve = curveAtDriver(problem, root[POSITIVE], goal);
  curve.exact = exact;
  releaseSides(root);
  programme.end();
  return curve;
}

/** Between the strongest and the weakest gate that may come to drive a candidate. */
function typicalResistance({ repeaters, drivers }: NetProblem, ideal: Gate): number {
  let weakest = 0;
  for (const gate of repeaters) weakest = Math.max(weakest, gate.resistance);
  for (const gate of drivers) weakest = Math.max(weakest, gate.resistance);
  return (ideal.resistance + weakest) / 2;
}
