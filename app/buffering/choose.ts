import type { AlgorithmName } from './algorithms.ts';
import { TIGHT_BOUND } from './cost/min-cost.ts';
import { countSinks, countSites, hasLimits, isTwoPin } from './model.ts';
import type { AlgorithmOptions } from './options.ts';
import type { NetProblem } from './problem.ts';

export function chooseAlgorithm(
  problem: NetProblem,
  { goal, maxCandidates = Infinity }: AlgorithmOptions,
): AlgorithmName {
  const { tree } = problem;
  if (problem.branchRepeaters || maxCandidates <= TIGHT_BOUND) return 'min-cost';
  if (goal !== 'fastest') {
    return isTwoPin(tree) && !problem.wireSizing && !hasLimits(problem) && countSites(tree) > 100
      ? 'few-sinks'
      : 'min-cost';
  }
  return countSinks(tree) > 0 ? 'convex' : 'lillis';
}
