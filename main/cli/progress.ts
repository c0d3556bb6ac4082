import { UserError } from '../../app/common/errors.ts';
import type { JobName, JobRequest, JobResult } from '../jobs/catalog.ts';
import { Cancelled, type Progress } from '../jobs/control.ts';
import { JobPool } from '../jobs/job-pool.ts';
import { ps } from './text.ts';

const BAR_WIDTH = 20;
const LOG_INTERVAL_MS = 2000;
const CLEAR_LINE = '\r\x1b[K';

function describe({ stage, fraction, worstSlackPs, tnsPs }: Progress): string {
  const figures = tnsPs === undefined ? '' : `: worst slack ${ps(worstSlackPs ?? null)} ps, TNS ${ps(tnsPs)} ps`;
  return `${String(Math.round(fraction * 100)).padStart(3)}% ${stage}${figures}`;
}

/** A bar that redraws itself on a terminal, and a line now and then in a log. */
function progressPrinter(): (progress: Progress) => void {
  const { stderr } = process;
  let last = { stage: '', time: 0 };
  return (progress) => {
    if (stderr.isTTY) {
      const bar = '#'.repeat(Math.round(progress.fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
      stderr.write(CLEAR_LINE + `[${bar}] ${describe(progress)}`.slice(0, (stderr.columns || 80) - 1));
    } else if (progress.stage !== last.stage || performance.now() - last.time > LOG_INTERVAL_MS) {
      last = { stage: progress.stage, time: performance.now() };
      stderr.write(`${describe(progress)}\n`);
    }
  };
}

/** Runs a job on a worker, which leaves this thread free to show progress and to hear Ctrl-C. */
export async function runInterruptibly<Name extends JobName>(
  name: Name,
  request: JobRequest<Name>,
): Promise<JobResult<Name>> {
  const pool = new JobPool();
  const job = pool.start(name, request, progressPrinter());
  process.on('SIGINT', job.cancel);
  const outcome = await job.outcome;
  await pool.close();
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  if (outcome.state === 'cancelled') throw new Cancelled();
  if (outcome.state === 'done') return outcome.result;
  const { message, stack } = outcome.failure;
  throw new UserError(stack ? `${message}\n${stack}` : message);
}
