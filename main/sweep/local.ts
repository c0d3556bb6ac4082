/** Runs a sweep on this machine. Whole points run side by side, which uses cores better than threads within a point. */
import { Piscina } from 'piscina';
import { checkWritable } from '../files.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import { failureOf, type Outcome } from '../jobs/outcome.ts';
import { ProjectFile } from '../project/project-file.ts';
import { withWorkspace, type WorkspaceRequest } from '../project/workspace.ts';
import { defaultThreads } from '../threads/default-threads.ts';
import { endPool } from '../threads/end-pool.ts';
import { workerFile } from '../threads/entry.ts';
import { nextPoints, planSweep, type Point, type SweepRequest } from './plan.ts';
import { memoryFor, type PointResult } from './point.ts';
import { type FailedPoint, savePoints, type SweepReport } from './save.ts';

export interface PointTask extends WorkspaceRequest {
  point: Point;
  /** One shared number, for how far the point has come. */
  fraction: Float32Array;
}

const WATCH_INTERVAL_MS = 200;

/** The outcomes of the points. Those that a cancel or a stop cut short are missing. */
async function runRound(
  pool: Piscina,
  tasks: PointTask[],
  control: JobControl,
): Promise<(Outcome<PointResult> | undefined)[]> {
  const outcomes = new Array<Outcome<PointResult> | undefined>(tasks.length).fill(undefined);
  const halted = Promise.withResolvers<void>();
  const watch = setInterval(() => {
    if (control.isCancelled() || control.isStopped?.()) halted.resolve();
    const [before, done] = [tasks[0].point.point - 1, outcomes.filter(Boolean).length];
    const fraction = tasks.reduce((sum, task, at) => sum + (outcomes[at] ? 1 : task.fraction[0]), 0) / tasks.length;
    control.report({ stage: `${before + done} of ${before + tasks.length} points done`, fraction });
  }, WATCH_INTERVAL_MS);
  const runs = tasks.map(async (task, at) => {
    outcomes[at] = await pool.run(task).catch((error) => ({ state: 'failed', failure: failureOf(error) }));
  });
  await Promise.race([Promise.all(runs), halted.promise]);
  clearInterval(watch);
  return outcomes.slice();
}

export async function runSweep(request: SweepRequest, control: JobControl): Promise<SweepReport> {
  const { project, revision, threads = defaultThreads() } = request;
  enterStage(control, 'Opening the project', 0);
  const [plan, megabytes] = await withWorkspace({ project, revision, threads: 1 }, (workspace) => {
    checkWritable(project);
    return [planSweep(workspace, request), memoryFor(workspace)] as const;
  });
  let round = nextPoints(plan, []);
  const room = Math.max(1, Math.floor(process.availableMemory() / 2 ** 20 / megabytes));
  const atOnce = Math.min(threads, round.length, room);
  const pool = new Piscina({
    filename: workerFile('sweep-point'),
    minThreads: atOnce,
    maxThreads: atOnce,
    atomics: 'disabled',
  });
  const done: (Point & PointResult)[] = [];
  const failed: FailedPoint[] = [];
  try {
    while (round.length > 0) {
      const tasks = round.map((point) => ({
        ...{ project, revision: plan.parent, threads: Math.floor(threads / atOnce), point },
        fraction: new Float32Array(new SharedArrayBuffer(4)),
      }));
      const outcomes = await runRound(pool, tasks, control);
      round.forEach((point, at) => {
        const outcome = outcomes[at];
        if (outcome?.state === 'done') done.push({ ...point, ...outcome.result });
        if (outcome?.state === 'failed')
          failed.push({ point: point.point, values: point.values, reason: outcome.failure.message });
      });
      round = outcomes.every((outcome) => outcome?.state === 'done') ? nextPoints(plan, done) : [];
    }
  } finally {
    await endPool(pool);
  }
  control.beginCommit();
  control.report({ stage: 'Saving', fraction: 1 });
  const file = ProjectFile.open(project);
  try {
    return {
      ...savePoints(
        file,
        plan.parent,
        done.map((point) => [point, () => point]),
      ),
      failed,
    };
  } finally {
    file.close();
  }
}
