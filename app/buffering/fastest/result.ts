import { NoSolutionError, type CandidateList } from '../candidates.ts';
import { idealGate } from '../model.ts';
import type { AlgorithmOptions } from '../options.ts';
import type { NetProblem, NetSolution } from '../problem.ts';
import { traces } from '../trace.ts';
import { bestBehind } from './staircase.ts';

/** What the algorithms of this folder find: the fastest solution, whatever its cost, with no regard to limits. */
export interface Fastest {
  requiredTime: number;
  solution: NetSolution;
  exact: boolean;
}

export type FastestAlgorithm = (problem: NetProblem, options: AlgorithmOptions) => Fastest;

export const predictiveFloor = (problem: NetProblem, options: AlgorithmOptions): number =>
  options.predictivePruning === false ? 0 : idealGate(problem).resistance;

/** Tries every driver on the candidates at the root. */
export function fastestAtDriver({ drivers }: NetProblem, list: CandidateList): Fastest {
  if (list.size === 0) throw new NoSolutionError();
  let best = { requiredTime: -Infinity, driver: 0, trace: list.trace[0] };
  drivers.forEach(({ resistance, intrinsicDelay, penalty }, driver) => {
    const i = bestBehind(list, resistance);
    const requiredTime = list.requiredTime[i] - resistance * list.load[i] - intrinsicDelay - penalty;
    if (requiredTime > best.requiredTime) best = { requiredTime, driver, trace: list.trace[i] };
  });
  return { requiredTime: best.requiredTime, solution: traces.solution(best.trace, best.driver), exact: true };
}
