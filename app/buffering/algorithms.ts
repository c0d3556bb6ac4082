/** The registry of algorithms, and how each copes with what its paper leaves out. */
import { approximate } from './cost/approximate.ts';
import { minCost } from './cost/min-cost.ts';
import { twoPinCurve } from './cost/two-pin.ts';
import { heldPoint } from './curve.ts';
import { evaluate } from './evaluate.ts';
import { candidateTree } from './fastest/candidate-tree.ts';
import { capDp } from './fastest/capdp.ts';
import { convex } from './fastest/convex.ts';
import { fewSinks } from './fastest/few-sinks.ts';
import { lillis } from './fastest/lillis.ts';
import type { FastestAlgorithm } from './fastest/result.ts';
import { vanGinneken } from './fastest/van-ginneken.ts';
import { baseWireCost, costOf, hasLimits, isTwoPin, withoutLimits } from './model.ts';
import type { AlgorithmOptions } from './options.ts';
import type { Curve, Gate, NetProblem } from './problem.ts';
import { slewAware } from './slew/slew-aware.ts';

export interface Outcome extends Curve {
  /** Set when the algorithm's own answer broke a limit or did not fit in memory, and `min-cost` gave this one. */
  handedOver?: boolean;
}

export interface NetAlgorithm {
  sizesWires: boolean;
  placesBranchRepeaters: boolean;
  solve(problem: NetProblem, options: AlgorithmOptions): Outcome;
}

/**
 * The fast algorithms rest on candidates of two dimensions, and a slew budget is a third. If their solution happens to
 * meet the limits it is still the best. If not, the programme that tracks slews runs with every cost at zero.
 */
function withinLimits(algorithm: FastestAlgorithm): NetAlgorithm['solve'] {
  return (problem, options) => {
    const { requiredTime, solution, exact } = algorithm(problem, options);
    if (!hasLimits(problem) || evaluate(problem, solution).violation === 0) {
      return { points: [heldPoint(solution, requiredTime, costOf(problem, solution))], violation: 0, exact };
    }
    const free = <T extends Gate>(gate: T): T => ({ ...gate, cost: 0 });
    const costless = {
      ...problem,
      repeaters: problem.repeaters.map(free),
      drivers: problem.drivers.map(free),
      wireCost: 0,
    };
    const curve = minCost(costless, { goal: 'fastest', maxCandidates: options.maxCandidates });
    const limited = curve.points[0].solution();
    const points = [heldPoint(limited, curve.points[0].requiredTime, costOf(problem, limited))];
    return { ...curve, points, handedOver: true };
  };
}

/** Van Ginneken knows one buffer type. Given a library, it runs once for each buffer and the best run wins. */
function bestSingleBuffer(problem: NetProblem, options: AlgorithmOptions): Outcome {
  const solve = withinLimits(vanGinneken);
  const buffers = [...problem.repeaters.keys()].filter((type) => !problem.repeaters[type].inverting);
  if (buffers.length === 0) return solve({ ...problem, repeaters: [] }, options);
  const outcomes = buffers.map((type) => {
    const repeaterSets = problem.repeaterSets?.map((types) => (types.includes(type) ? [0] : []));
    const outcome = solve({ ...problem, repeaters: [problem.repeaters[type]], repeaterSets }, options);
    for (const placed of outcome.points[0].solution().repeaters) placed.type = type;
    return outcome;
  });
  outcomes.sort((a, b) => a.violation - b.violation || b.points[0].requiredTime - a.points[0].requiredTime || 0);
  return { ...outcomes[0], exact: outcomes.every(({ exact }) => exact) };
}

/** A two-pin net gets the minimum-cost form, unless only the fastest point is wanted. */
function fewSinksWithCost(problem: NetProblem, options: AlgorithmOptions): Outcome {
  const { goal = 'curve' } = options;
  if (goal === 'fastest' || !isTwoPin(problem.tree)) return withinLimits(fewSinks)(problem, options);
  // Nothing on the curve costs more than the fastest solution.
  const dearest = costOf(problem, fewSinks(problem, options).solution);
  const maxCost = Math.min(
    dearest - baseWireCost(problem) - Math.min(...problem.drivers.map(({ cost }) => cost)),
    options.maxCost ?? Infinity,
  );
  const isLimited = hasLimits(problem);
  const curve = twoPinCurve(isLimited ? withoutLimits(problem) : problem, goal, maxCost);
  const breaksLimit = isLimited && curve?.points.some((point) => evaluate(problem, point.solution()).violation > 0);
  return curve && !breaksLimit ? curve : { ...minCost(problem, options), handedOver: true };
}

export const NET_ALGORITHMS = {
  'van-ginneken': { sizesWires: false, placesBranchRepeaters: false, solve: bestSingleBuffer },
  lillis: { sizesWires: true, placesBranchRepeaters: false, solve: withinLimits(lillis) },
  capdp: { sizesWires: true, placesBranchRepeaters: false, solve: withinLimits(capDp) },
  convex: { sizesWires: true, placesBranchRepeaters: false, solve: withinLimits(convex) },
  'candidate-tree': { sizesWires: false, placesBranchRepeaters: false, solve: withinLimits(candidateTree) },
  'few-sinks': { sizesWires: false, placesBranchRepeaters: false, solve: fewSinksWithCost },
  'min-cost': { sizesWires: true, placesBranchRepeaters: true, solve: minCost },
  approximate: { sizesWires: true, placesBranchRepeaters: true, solve: approximate },
  'slew-aware': { sizesWires: true, placesBranchRepeaters: false, solve: slewAware },
} satisfies Record<string, NetAlgorithm>;

export type AlgorithmName = keyof typeof NET_ALGORITHMS;
