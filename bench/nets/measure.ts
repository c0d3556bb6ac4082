import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { CurvePoint, NetProblem } from '../../app/buffering/problem.ts';
import type { SolveOptions } from '../../app/buffering/solve.ts';

const SINGLE_RUN_MS = 1000;
/** The thread's own clock leaves out other programs, but it is too coarse for less than this. */
const BATCH_MS = 100;

export interface Timed<T> {
  ms: number;
  value: T;
}

function cpuMs(): number {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1000;
}

/** The least time of a run over several batches, so that the compiler has warmed up. A slow run is made once. */
export function timed<T>(work: () => T, batches = 4): Timed<T> {
  const first = cpuMs();
  let ms = Infinity;
  for (let batch = 1; ; batch++) {
    const batchStart = cpuMs();
    let runs = 0;
    let value: T;
    do {
      const start = performance.now();
      value = work();
      ms = Math.min(ms, performance.now() - start);
      runs++;
    } while (cpuMs() - batchStart < BATCH_MS);
    ms = Math.min(ms, (cpuMs() - batchStart) / runs);
    if (batch === batches || cpuMs() - first > SINGLE_RUN_MS) return { ms, value };
  }
}

export interface Job {
  problems: NetProblem[];
  options: SolveOptions;
}

export type Point = Pick<CurvePoint, 'cost' | 'requiredTime'>;

/** The time to solve all the problems and trace the fastest solution of each, and their curves. */
export async function measure(problems: NetProblem[], options: SolveOptions): Promise<Timed<Point[][]>> {
  const job: Job = { problems, options };
  const [result] = await once(new Worker(new URL('./worker.ts', import.meta.url), { workerData: job }), 'message');
  return result;
}

/** Times several ways to solve a problem, and fails unless they all find the same best required time. */
export async function race(problem: NetProblem, ...entrants: SolveOptions[]): Promise<number[]> {
  const durations: number[] = [];
  let agreed: number | undefined;
  for (const options of entrants) {
    const { ms, value } = await measure([problem], { goal: 'fastest', ...options });
    const { requiredTime } = value[0].at(-1)!;
    agreed ??= requiredTime;
    if (Math.abs(requiredTime - agreed) > 1e-3)
      throw new Error(`${JSON.stringify(options)} found ${requiredTime} ps, not ${agreed} ps`);
    durations.push(ms);
  }
  return durations;
}

export const figure = (value: number): string => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));
export const times = (ratio: number): string => `${ratio >= 20 ? ratio.toFixed(0) : ratio.toFixed(1)}×`;
export const percent = (share: number): string => `${(Math.round(1e4 * share) / 100 + 0).toFixed(2)}%`;
