/** The way in to the net algorithms. */
import { UserError } from '../common/errors.ts';
import { NET_ALGORITHMS, type AlgorithmName, type NetAlgorithm, type Outcome } from './algorithms.ts';
import { chooseAlgorithm } from './choose.ts';
import { TIGHT_BOUND } from './cost/min-cost.ts';
import { heldPoint, ROUNDING, select } from './curve.ts';
import type { AlgorithmOptions } from './options.ts';
import type { NetProblem } from './problem.ts';

export interface SolveOptions extends AlgorithmOptions {
  /** Left out, it is chosen to suit the net and the goal. */
  algorithm?: AlgorithmName;
}

export interface NetResult extends Outcome {
  algorithm: AlgorithmName;
}

export function solveNet(problem: NetProblem, options: SolveOptions = {}): NetResult {
  const algorithm = options.algorithm ?? chooseAlgorithm(problem, options);
  const entry: NetAlgorithm = NET_ALGORITHMS[algorithm];
  if (problem.wireSizing && !entry.sizesWires) throw unsupported(algorithm, 'size wires', 'sizesWires');
  if (problem.branchRepeaters && !entry.placesBranchRepeaters) {
    throw unsupported(algorithm, 'buffer single branches', 'placesBranchRepeaters');
  }
  const { points, violation, exact, thinnedTo, handedOver } = entry.solve(problem, options);
  const result: NetResult = { algorithm, points, violation, exact, thinnedTo, handedOver };
  // A tight bound asks for speed above all, and so does `approximate`.
  const mayLackFastest = thinnedTo !== undefined && (options.maxCandidates ?? Infinity) > TIGHT_BOUND;
  const isWholeCurve = (options.goal ?? 'curve') === 'curve' && options.maxCost === undefined;
  return mayLackFastest && isWholeCurve && algorithm !== 'approximate' ? withFastestEnd(problem, result) : result;
}

/** Thinning may lose the fast end of a curve, which is cheap to find on its own. */
function withFastestEnd(problem: NetProblem, thinned: NetResult): NetResult {
  const points = thinned.points.map((point) => heldPoint(point.solution(), point.requiredTime, point.cost));
  const algorithm = thinned.algorithm === 'slew-aware' ? 'slew-aware' : undefined;
  const fastest = solveNet({ ...problem, branchRepeaters: false }, { goal: 'fastest', algorithm });
  const excess = fastest.violation - thinned.violation;
  if (excess < -ROUNDING) return { ...thinned, points: fastest.points, violation: fastest.violation };
  if (excess <= ROUNDING) points.push(fastest.points[0]);
  return { ...thinned, points: select(points, 'curve') };
}

function unsupported(name: AlgorithmName, task: string, ability: 'sizesWires' | 'placesBranchRepeaters'): UserError {
  const able = Object.entries(NET_ALGORITHMS).filter(([, entry]) => entry[ability]);
  return new UserError(`${name} does not ${task}. These do: ${able.map(([other]) => other).join(', ')}.`);
}
