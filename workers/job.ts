import { workerData } from 'node:worker_threads';
import { JOBS, type JobName, type JobTask } from '../main/jobs/catalog.ts';
import { controlOver, type Progress } from '../main/jobs/control.ts';
import { type Outcome, outcomeOf } from '../main/jobs/outcome.ts';

const PROGRESS_INTERVAL_MS = 50;

// A failure to load is reported by the job itself.
if (workerData) JOBS[workerData as JobName].load().catch(() => {});

export default function runJob({ name, request, flag, progressPort }: JobTask): Promise<Outcome<unknown>> {
  let last = { stage: '', time: 0 };
  const report = (progress: Progress): void => {
    const time = performance.now();
    if (progress.stage === last.stage && time - last.time < PROGRESS_INTERVAL_MS) return;
    last = { stage: progress.stage, time };
    progressPort.postMessage(progress);
  };
  return outcomeOf<unknown>(() => JOBS[name](request as never, controlOver(flag, report)));
}
