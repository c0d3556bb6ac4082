import { minCost } from './cost/min-cost.ts';
import type { AlgorithmOptions } from './options.ts';
import type { Curve, NetProblem } from './problem.ts';

export type AlgorithmName = 'min-cost';

export interface SolveOptions extends AlgorithmOptions {
  algorithm?: AlgorithmName;
}

export interface NetResult extends Curve {
  algorithm: AlgorithmName;
}

export function solveNet(problem: NetProblem, options: SolveOptions = {}): NetResult {
  return { ...minCost(problem, options), algorithm: 'min-cost' };
}
