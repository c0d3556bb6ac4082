import { setImmediate } from 'node:timers/promises';
import { Piscina } from 'piscina';
import { type AnyPlan, batchesOf, runnerFor } from '../../app/clock/variation/any-trials.ts';
import type { SinkSums, Trials } from '../../app/clock/variation/trials.ts';
import { endPool } from '../threads/end-pool.ts';
import { workerFile } from '../threads/entry.ts';
import { instantiate, type KernelModule, loadKernel } from './kernel.ts';

export interface TrialSetup {
  plan: AnyPlan;
  kernel: KernelModule;
}

/** A helper takes as long to start as several batches take to run. */
const BATCHES_A_THREAD = 8;
/** A helper holds this many, so that it does not run dry while the calling thread is busy with one of its own. */
const HELD_A_HELPER = 3;
/** How far a thread may run ahead of the batch that is due, which bounds the results held in memory. */
const AHEAD_A_THREAD = 16;

/** A batch that has been handed out. */
interface Pending {
  result: Trials | Promise<Trials>;
  isDone: boolean;
}

/**
 * The batches of a range of trials, in order whichever thread ends first. The calling thread is one of the threads, so
 * it must not be answering requests. Leaving the loop early stops the others.
 */
export async function* runTrials(plan: AnyPlan, from: number, to: number, mostThreads: number): AsyncGenerator<Trials> {
  const kernel = await loadKernel();
  const batches = batchesOf(plan, from, to);
  const helpers = Math.max(0, Math.min(mostThreads, Math.floor(batches.length / BATCHES_A_THREAD)) - 1);
  const pool =
    helpers > 0 &&
    new Piscina<[number, number], Trials>({
      filename: workerFile('clock-trials'),
      workerData: { plan, kernel } satisfies TrialSetup,
      minThreads: helpers,
      maxThreads: helpers,
      concurrentTasksPerWorker: HELD_A_HELPER,
    });
  const pending: Pending[] = [];
  let held = 0;
  const handOver = (result: Promise<Trials>): Pending => {
    const entry = { result, isDone: false };
    const end = (): void => {
      entry.isDone = true;
      held--;
    };
    held++;
    // A failure is thrown when its turn comes.
    result.then(end, end);
    return entry;
  };
  try {
    const run = runnerFor(plan, instantiate(kernel));
    for (const batch of batches) {
      if (pool && held < helpers * HELD_A_HELPER) {
        pending.push(handOver(pool.run(batch)));
        continue;
      }
      pending.push({ result: run(...batch), isDone: true });
      // The helpers' answers arrive through the event loop.
      if (pool) await setImmediate();
      while (pending[0]?.isDone || pending.length > (helpers + 1) * AHEAD_A_THREAD) {
        yield await (pending.shift() as Pending).result;
      }
    }
    for (const { result } of pending) yield await result;
  } finally {
    if (pool) await endPool(pool);
  }
}

/** A multiple of every batch's size. */
export const TRIALS_A_GROUP = 4096;

export function addSums(total: SinkSums, more: SinkSums): void {
  for (let index = 0; index < more.length; index++) total[index] += more[index];
}

/**
 * Joins batches into groups that end at fixed trials. A run's sums are those of its groups, added in order, so a farm can
 * hand back a group at a time, and the result is the same to the last bit.
 */
export async function* groupsOf(batches: AsyncIterable<Trials>, from: number): AsyncGenerator<Trials> {
  let held: Trials[] = [];
  const joined = (): Trials => {
    const sinkSums = new Float64Array(held[0].sinkSums.length);
    for (const batch of held) addSums(sinkSums, batch.sinkSums);
    return { skews: Float32Array.from(held.flatMap(({ skews }) => [...skews])), sinkSums };
  };
  for await (const batch of batches) {
    held.push(batch);
    if ((from += batch.skews.length) % TRIALS_A_GROUP !== 0) continue;
    yield joined();
    held = [];
  }
  if (held.length > 0) yield joined();
}
