import type { Histogram } from '../../app/clock/variation/histogram.ts';
import type { OptimizeProgress } from '../../app/optimize/optimizer.ts';

export type Progress = Pick<OptimizeProgress, 'stage' | 'fraction'> &
  Partial<OptimizeProgress> & { histogram?: Histogram; seconds?: number };

/** What a long operation has of whoever started it. */
export interface JobControl {
  report(progress: Progress): void;
  isCancelled(): boolean;
  /** True once the user wants the best result so far, and no more work. */
  isStopped?(): boolean;
  /** Call just before the first lasting change. Throws `Cancelled`, or else makes any later cancel come too late. */
  beginCommit(): void;
}

export class Cancelled extends Error {}

/** For an operation that runs on its caller's thread, where nobody could watch or cancel it. */
export const UNWATCHED: JobControl = { report: () => {}, isCancelled: () => false, beginCommit: () => {} };

// The shared flag leaves RUNNING only once, so a job is either cancelled or saved, never both.
const RUNNING = 0;
const CANCELLED = 1;
const COMMITTING = 2;

export const createFlag = (): Int32Array => new Int32Array(new SharedArrayBuffer(8));

/** The flag's second word asks for an early end, with the result kept. */
export const requestStop = (flag: Int32Array): void => void Atomics.store(flag, 1, 1);

/** False if the job has begun to save its result. */
export const requestCancel = (flag: Int32Array): boolean =>
  Atomics.compareExchange(flag, 0, RUNNING, CANCELLED) !== COMMITTING;

export function controlOver(flag: Int32Array, report: (progress: Progress) => void): JobControl {
  const isCancelled = (): boolean => Atomics.load(flag, 0) === CANCELLED;
  return {
    report(progress) {
      // Winding down after a cancel would read as success.
      if (!isCancelled()) report(progress);
    },
    isCancelled,
    isStopped: () => Atomics.load(flag, 1) === 1,
    beginCommit() {
      if (Atomics.compareExchange(flag, 0, RUNNING, COMMITTING) === CANCELLED) throw new Cancelled();
    },
  };
}

/** Reports a new stage, and stops here if the job was cancelled. */
export function enterStage(control: JobControl, stage: string, fraction: number): void {
  if (control.isCancelled()) throw new Cancelled();
  control.report({ stage, fraction });
}
