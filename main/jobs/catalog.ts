import type { MessagePort } from 'node:worker_threads';
import { CLOCK_JOBS } from '../clock/jobs.ts';
import { lazily } from './lazily.ts';

/** The long operations. Each takes a request and a `JobControl`, and opens the project for itself. */
export const JOBS = {
  import: lazily(() => import('../operations/import.ts'), 'importProject'),
  update: lazily(() => import('../operations/update.ts'), 'updateProject'),
  example: lazily(() => import('../operations/example.ts'), 'createExample'),
  optimize: lazily(() => import('../operations/optimize.ts'), 'optimizeProject'),
  sweep: lazily(() => import('../sweep/local.ts'), 'runSweep'),
  export: lazily(() => import('../operations/export.ts'), 'exportProject'),
  ...CLOCK_JOBS,
};

export type JobName = keyof typeof JOBS;
export type JobRequest<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export interface JobTask {
  name: JobName;
  request: unknown;
  flag: Int32Array;
  progressPort: MessagePort;
}
