import { MessageChannel } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { KERNEL_HEAP } from '../threads/compiler.ts';
import { endPool } from '../threads/end-pool.ts';
import { workerFile } from '../threads/entry.ts';
import type { JobName, JobRequest, JobResult, JobTask } from './catalog.ts';
import { createFlag, type Progress, requestCancel, requestStop } from './control.ts';
import { failureOf, type Outcome } from './outcome.ts';

export interface Job<Result> {
  outcome: Promise<Outcome<Result>>;
  /** False if it came too late: the job is already saving its result. */
  cancel(): boolean;
  /** Asks an optimiser to finish now, with its best result so far. */
  stop(): void;
}

/** How long a cancelled job may take to notice, before its thread is stopped. It has changed nothing by then. */
const CANCEL_GRACE_MS = 2000;

/** Runs jobs one after another, off the calling thread. The worker ends when idle, which returns its memory. */
export class JobPool {
  private readonly pool: Piscina;
  /** Ends with the last job. Piscina's own queue stalls when a cancel has stopped its only thread. */
  private queue: Promise<unknown> = Promise.resolve();

  /** For an `expected` job, the worker starts at once, loads that job's code, and stays. */
  constructor(expected?: JobName) {
    this.pool = new Piscina({
      filename: workerFile('job'),
      minThreads: expected ? 1 : 0,
      maxThreads: 1,
      atomics: 'disabled',
      workerData: expected,
      resourceLimits: expected === 'optimize' ? KERNEL_HEAP : undefined,
    });
  }

  start<Name extends JobName>(
    name: Name,
    request: JobRequest<Name>,
    onProgress: (progress: Progress) => void,
  ): Job<JobResult<Name>> {
    const flag = createFlag();
    const stopper = new AbortController();
    const { port1, port2 } = new MessageChannel();
    port1.on('message', onProgress);
    const task: JobTask = { name, request, flag, progressPort: port2 };
    const { signal } = stopper;
    let hasStarted = false;
    const turn = this.queue
      .then(() => {
        signal.throwIfAborted();
        hasStarted = true;
        return this.pool.run(task, { transferList: [port2] as never, signal });
      })
      .catch((error) => (signal.aborted ? { state: 'cancelled' } : { state: 'failed', failure: failureOf(error) }));
    this.queue = turn;
    const leftQueue = Promise.withResolvers<{ state: 'cancelled' }>();
    const outcome = Promise.race([turn, leftQueue.promise]).finally(() => port1.close());
    const cancel = (): boolean => {
      if (!requestCancel(flag)) return false;
      if (hasStarted) {
        const timeout = setTimeout(() => stopper.abort(), CANCEL_GRACE_MS);
        void outcome.finally(() => clearTimeout(timeout));
      } else {
        stopper.abort();
        leftQueue.resolve({ state: 'cancelled' });
      }
      return true;
    };
    return { outcome, cancel, stop: () => requestStop(flag) };
  }

  close(): Promise<void> {
    return endPool(this.pool);
  }
}
