import { CLOCK_JOBS } from '../clock/jobs.ts';
import { createExample } from '../operations/example.ts';
import { exportProject } from '../operations/export.ts';
import { importProject } from '../operations/import.ts';
import { optimizeProject } from '../operations/optimize.ts';

/** The long operations. Each takes a request and a `JobControl`, and opens the project for itself. */
export const JOBS = {
  import: importProject,
  example: createExample,
  optimize: optimizeProject,
  export: exportProject,
  ...CLOCK_JOBS,
};

export type JobName = keyof typeof JOBS;
export type JobRequest<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
