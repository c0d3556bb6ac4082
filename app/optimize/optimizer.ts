import type { Edit } from '../design/edits.ts';
import type { Timer } from '../timing/timer.ts';
import type { Restrictions } from './permissions.ts';

export const EFFORTS = ['quick', 'normal', 'thorough'] as const;
export type Effort = (typeof EFFORTS)[number];

export interface OptimizeOptions extends Restrictions {
  effort: Effort;
  /** When it has passed, the best legal result so far is returned. Infinity for none. */
  timeLimitSeconds: number;
  seed: number;
}

export interface OptimizeProgress {
  stage: string;
  /** An estimate from 0 to 1 that never goes back. */
  fraction: number;
  worstSlackPs: number | null;
  tnsPs: number;
  areaUm2: number;
}

export interface OptimizeContext {
  /** Holds the design, its constraints and the threads. The optimiser leaves the design with its edits applied. */
  timer: Timer;
  options: OptimizeOptions;
  onProgress(progress: OptimizeProgress): void;
  /** Polled often. Once it is true the optimiser returns soon, with the best legal result so far. */
  isCancelled(): boolean;
}

export interface Optimizer {
  name: string;
  summary: string;
  /** Returns no edits when it finds nothing better than its input. */
  run(context: OptimizeContext): Edit[];
}
