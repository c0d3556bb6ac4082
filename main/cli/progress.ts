import { UserError } from '../../app/common/errors.ts';
import type { JobName, JobRequest, JobResult } from '../jobs/catalog.ts';
import { Cancelled } from '../jobs/control.ts';
import { JobPool } from '../jobs/job-pool.ts';
import { clearBar, progressPrinter } from './bar.ts';

let expectant: JobPool | undefined;

/** Starts the worker for a job that is likely to come. If it does not, the worker ends with the process. */
export function expectJob(name: JobName): void {
  expectant = new JobPool(name);
}

/** Runs a job on a worker, which leaves this thread free to show progress and to hear Ctrl-C. */
export async function runInterruptibly<Name extends JobName>(
  name: Name,
  request: JobRequest<Name>,
): Promise<JobResult<Name>> {
  const pool = expectant ?? new JobPool();
  expectant = undefined;
  const job = pool.start(name, request, progressPrinter());
  process.on('SIGINT', job.cancel);
  const outcome = await job.outcome;
  await pool.close();
  clearBar();
  if (outcome.state === 'cancelled') throw new Cancelled();
  if (outcome.state === 'done') return outcome.result;
  const { message, stack } = outcome.failure;
  throw new UserError(stack ? `${message}\n${stack}` : message);
}
