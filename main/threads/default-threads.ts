import { availableParallelism } from 'node:os';

/** Each thread keeps its own copy of the library, and in Electron they all share one heap of 4 GB. */
export const MOST_DEFAULT_THREADS = 8;

export const defaultThreads = (cores = availableParallelism()): number => Math.min(cores, MOST_DEFAULT_THREADS);
