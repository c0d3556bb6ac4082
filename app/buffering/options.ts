import type { Goal } from './problem.ts';

export interface Approximations {
  /** Prunes as if the strongest gate were weaker, by this share of the repeaters' range of resistance. 0 is exact. */
  aggressiveness: number;
  convexPruning: boolean;
  libraryLookup: boolean;
}

export interface AlgorithmOptions {
  /** The whole curve if left out. An algorithm that ignores cost gives the fastest point whatever the goal. */
  goal?: Goal;
  /** The most candidates kept for a node and polarity. At least 2. By default it falls as the net grows. */
  maxCandidates?: number;
  /** The most that the repeaters and the widening may cost. For `min-cost` and `approximate`. */
  maxCost?: number;
  /** On unless false. It never changes a result, only the time taken. */
  predictivePruning?: boolean;
  /** For `capdp`: the step of its capacitance index, in fF. */
  resolution?: number;
  /** For `approximate`. All are on by default. */
  approximations?: Partial<Approximations>;
}
