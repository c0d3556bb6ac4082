import { Piscina } from 'piscina';
import { simdTrials } from '../../app/clock/variation/simd-trials.ts';
import { batchesOf, type TrialPlan, type Trials } from '../../app/clock/variation/trials.ts';
import type { TrialSetup } from '../../workers/clock-trials.ts';
import { workerFile } from '../../workers/entry.ts';
import { instantiate, loadKernel } from './kernel.ts';

/** A thread takes as long to start as several batches take to run. */
const BATCHES_A_THREAD = 8;
/** How far the pool runs ahead of the batch that is due, which bounds the results held in memory. */
const AHEAD_A_THREAD = 4;

/** The batches of a range of trials, in order whichever thread ends first. Leaving the loop early stops the threads. */
export async function* runTrials(
  plan: TrialPlan,
  from: number,
  to: number,
  mostThreads: number,
): AsyncGenerator<Trials> {
  const kernel = await loadKernel();
  const batches = batchesOf(plan, from, to);
  const threads = Math.min(mostThreads, Math.floor(batches.length / BATCHES_A_THREAD));
  if (threads <= 1) {
    const run = simdTrials(plan, instantiate(kernel));
    for (const batch of batches) yield run(...batch);
    return;
  }
  const pool = new Piscina<[number, number], Trials>({
    filename: workerFile('clock-trials'),
    workerData: { plan, kernel } satisfies TrialSetup,
    minThreads: threads,
    maxThreads: threads,
    // A thread has its next batch at hand, and never waits for this one to be scheduled.
    concurrentTasksPerWorker: 2,
  });
  const running: Promise<Trials>[] = [];
  try {
    for (const batch of batches) {
      const result = pool.run(batch);
      // A failure is thrown when its turn comes, and those after it are dropped.
      result.catch(() => {});
      if (running.push(result) >= threads * AHEAD_A_THREAD) yield await (running.shift() as Promise<Trials>);
    }
    for (const result of running) yield await result;
  } finally {
    await pool.destroy();
  }
}
