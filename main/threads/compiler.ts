import { setFlagsFromString } from 'node:v8';
import type { ResourceLimits } from 'node:worker_threads';

/**
 * V8's best compiler is tuned for pages that live for minutes. In a run of seconds it took a quarter of all processor
 * time, on the cores that the team needs, and mostly for functions that never repaid it. Each pair is a flag for such a
 * run, and V8's default.
 */
const FLAGS = [
  ['--invocation-count-for-turbofan=60000', '--invocation-count-for-turbofan=3000'],
  ['--no-turbo-loop-peeling', '--turbo-loop-peeling'],
  ['--no-turboshaft-loop-unrolling', '--turboshaft-loop-unrolling'],
  ['--no-maglev-loop-peeling', '--maglev-loop-peeling'],
];

/** The flags are this version's, and Electron may have frozen its own. */
const mayBeTuned = process.versions.v8.startsWith('13.6.') && !process.versions.electron;

/**
 * Runs `work` with the compilers of all threads set to do less. Start threads before, since Node's own modules load
 * from compiled code only under the default flags.
 */
export function compilingSparingly<Result>(work: () => Result): Result {
  allowSparseArrays();
  if (!mayBeTuned) return work();
  for (const [flag] of FLAGS) setFlagsFromString(flag);
  try {
    return work();
  } finally {
    for (const [, usual] of FLAGS) setFlagsFromString(usual);
  }
}

/**
 * V8 compiles on the assumption that no array has ever gone sparse, and the first that does costs a thread most of its
 * compiled code. Call this before there is any.
 */
export function allowSparseArrays(): void {
  const sparse: object[] = [];
  sparse[2 ** 20] = {};
}

/**
 * For a worker that runs kernels. Their garbage is short-lived, so a small young generation serves, and stays in the
 * cache. Left alone it grows to tens of MB, and on a virtual machine each fresh MB can cost 3 ms.
 */
export const KERNEL_HEAP: ResourceLimits = { maxYoungGenerationSizeMb: 12 };
