/** The two kinds of work that a farm can do: how each is cut into tasks, run, and put together again. */
import { workOf } from '../../app/clock/variation/any-trials.ts';
import type { Trials } from '../../app/clock/variation/trials.ts';
import { UserError } from '../../app/common/errors.ts';
import { type MonteCarloRequest, plannedTrials, runMonteCarlo, type RunReport } from '../clock/monte-carlo.ts';
import { groupsOf, runTrials, TRIALS_A_GROUP } from '../clock/trial-pool.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { ProjectFile } from '../project/project-file.ts';
import type { Workspace } from '../project/workspace.ts';
import { nextPoints, planSweep, type Point, type SweepPlan, type SweepRequest } from '../sweep/plan.ts';
import { type PointResult, runPoint } from '../sweep/point.ts';
import { savePoints, type SweepReport } from '../sweep/save.ts';
import type { Batch, BatchPlan } from './batch.ts';
import { isFailed, type TaskStatus } from './status.ts';

export type Collected = { kind: 'sweep'; report: SweepReport } | { kind: 'montecarlo'; report: RunReport | null };
export type Cut = Omit<BatchPlan, 'slurm'>;

interface Kind<Work, Task> {
  /** On a node, with the batch's copy of the project. */
  run(workspace: Workspace, batch: Batch<Work, Task>, task: Task): unknown;
  /** The tasks that follow once all so far are done. */
  more(batch: Batch<Work, Task>): Task[];
  /** Writes to the project what can be written of the tasks that are done. */
  collect(project: string, batch: Batch<Work, Task>, tasks: TaskStatus[]): Promise<Collected>;
}

export function cutSweep(workspace: Workspace, request: SweepRequest): Cut {
  const work = planSweep(workspace, request);
  return { kind: 'sweep', work, tasks: nextPoints(work, []) };
}

const SWEEP: Kind<SweepPlan, Point> = {
  run: (workspace, _batch, point) => runPoint(workspace, point, UNWATCHED),
  more(batch) {
    const { work, tasks } = batch.plan;
    const figuresOf = ({ point }: Point): PointResult['after'] => batch.readResult<PointResult>(point).after;
    return work.search
      ? nextPoints(
          work,
          tasks.map((point) => ({ ...point, after: figuresOf(point) })),
        )
      : [];
  },
  async collect(project, batch, statuses) {
    const { work, tasks, name } = batch.plan;
    const done = tasks.filter((_, at) => statuses[at].state === 'done');
    const failed = statuses
      .filter(isFailed)
      .map(({ task, reason }) => ({ point: task, values: tasks[task - 1].values, reason }));
    const file = ProjectFile.open(project);
    try {
      const saved = savePoints(
        file,
        work.parent,
        done.map((point) => [point, () => batch.readResult(point.point)]),
        name,
      );
      return { kind: 'sweep', report: { ...saved, failed } };
    } finally {
      file.close();
    }
  },
};

type TrialWork = Omit<MonteCarloRequest, 'project'>;
type Range = [from: number, to: number];

/** About a minute of trials on one core, counted in nodes of the network times trials. */
const WORK_A_TASK = 1e10;

/** Tasks end at the ends of groups, so their sums add up exactly as one machine's do. */
export function cutTrials(workspace: Workspace, request: MonteCarloRequest, taskCount?: number): Cut {
  const { plan, from, to } = plannedTrials(workspace, request);
  const [first, last] = [Math.floor(from / TRIALS_A_GROUP), Math.ceil(to / TRIALS_A_GROUP)];
  const usual = Math.ceil(((to - from) * workOf(plan)) / WORK_A_TASK);
  const count = Math.min(taskCount ?? Math.max(usual, 1), last - first);
  const cutAt = (task: number): number =>
    Math.min(to, Math.max(from, (first + Math.floor((task * (last - first)) / count)) * TRIALS_A_GROUP));
  const revision = request.extend === undefined ? workspace.revision : undefined;
  const work = { ...request, project: undefined, revision };
  return {
    kind: 'montecarlo',
    work,
    tasks: Array.from({ length: count }, (_, task) => [cutAt(task), cutAt(task + 1)]),
  };
}

const MONTE_CARLO: Kind<TrialWork, Range> = {
  async run(workspace, { plan: { work, slurm } }, [from, to]) {
    const { plan } = plannedTrials(workspace, { ...work, project: workspace.file.path });
    const groups: Trials[] = [];
    for await (const group of groupsOf(runTrials(plan, from, to, slurm.threads ?? 1), from)) groups.push(group);
    return groups;
  },
  more: () => [],
  async collect(project, batch, statuses) {
    const { work, tasks } = batch.plan;
    if (statuses.some(({ state }) => state !== 'done')) return { kind: 'montecarlo', report: null };
    const report = await runMonteCarlo({ ...work, project }, UNWATCHED, async function* (_plan, from) {
      if (from !== tasks[0][0])
        throw new UserError(`Run ${work.extend} has been extended since this batch was submitted.`);
      for (const { task } of statuses) yield* batch.readResult<Trials[]>(task);
    });
    return { kind: 'montecarlo', report };
  },
};

export const kindOf = ({ plan }: Batch): Kind<unknown, unknown> => (plan.kind === 'sweep' ? SWEEP : MONTE_CARLO);
