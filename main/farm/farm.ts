/** Submits a batch, follows it and collects it. Only `collect` writes the project. */
import { setTimeout } from 'node:timers/promises';
import { UserError } from '../../app/common/errors.ts';
import { checkWritable } from '../files.ts';
import { Cancelled, type Progress } from '../jobs/control.ts';
import { ProjectFile } from '../project/project-file.ts';
import { withWorkspace, type Workspace, type WorkspaceRequest } from '../project/workspace.ts';
import { memoryFor } from '../sweep/point.ts';
import { Batch } from './batch.ts';
import { type Collected, type Cut, kindOf } from './kinds.ts';
import { arrayLimits, cancelJobs, firstArray, isCrowded, type SlurmOptions, submitArray } from './slurm.ts';
import { CANCELLED, describeTasks, isFailed, isQueued, statusOf, type TaskStatus } from './status.ts';

export interface Watcher {
  report(progress: Progress): void;
  signal: AbortSignal;
}

/** Slurm's manual asks programs not to call `squeue` in a tight loop. */
const POLL_MS = { first: 500, growth: 1.2, most: 30_000 };
/** An NFS client may keep a folder's old listing for a minute. */
const RESULT_DELAY_MS = 70_000;
/** How long the controller may be away before following ends. */
const OUTAGE_MS = 300_000;

const numbersOf = (tasks: TaskStatus[]): number[] => tasks.map(({ task }) => task);

/** Submits these tasks, in as many arrays as the farm's limits call for. Returns those that it had no room for. */
async function send(batch: Batch, tasks: number[], signal: AbortSignal, options = batch.plan.slurm): Promise<number[]> {
  const limits = await arrayLimits();
  const place = { name: batch.jobName, folder: batch.path('logs'), script: batch.path('task.sh') };
  // The limit on running tasks holds for one array, so the arrays take turns.
  let after: string | undefined;
  while (tasks.length > 0 && !signal.aborted) {
    const own = firstArray(tasks, limits);
    try {
      const array = await submitArray({ ...place, tasks: own, after }, options);
      batch.addArray(array);
      tasks = tasks.slice(own.length);
      if (options.maxRunning) after = array.job;
    } catch (error) {
      if (!isCrowded(error)) throw error;
      if (own.length === 1) break;
      limits.tasks = Math.ceil(own.length / 2);
    }
  }
  return tasks;
}

/** Ends the batch's jobs. The results that it has stay. */
export async function cancelBatch(batch: Batch): Promise<void> {
  await cancelJobs(batch.jobName);
  // Slurm keeps no record of tasks that it cancels before their start.
  const tasks = numbersOf((await statusOf(batch)).filter(({ state }) => state !== 'done' && state !== 'failed'));
  if (tasks.length > 0) batch.addArray({ job: CANCELLED, offset: 0, tasks });
}

export async function submitBatch(
  { project, revision }: WorkspaceRequest,
  cut: (workspace: Workspace) => Cut,
  slurm: SlurmOptions,
  signal: AbortSignal,
): Promise<Batch> {
  const batch = await withWorkspace({ project, revision, threads: 1 }, (workspace) => {
    checkWritable(project);
    const plan = cut(workspace);
    // `sbatch` refuses two kinds of memory limit at once.
    const hasMemory = slurm.sbatch?.some((argument) => argument.startsWith('--mem'));
    const memory = slurm.memory ?? (hasMemory ? undefined : `${memoryFor(workspace)}M`);
    return Batch.create(workspace, { ...plan, slurm: { ...slurm, memory } });
  });
  try {
    await send(
      batch,
      batch.plan.tasks.map((_, at) => at + 1),
      signal,
    );
    return batch;
  } catch (error) {
    if (batch.arrays().length > 0 || signal.aborted) await cancelJobs(batch.jobName);
    batch.remove();
    throw signal.aborted ? new Cancelled() : error;
  }
}

/** Runs failed tasks again: these, or all. `changes` hold for them alone. Returns their numbers. */
export async function retryTasks(
  batch: Batch,
  chosen: number[],
  changes: SlurmOptions,
  signal: AbortSignal,
): Promise<number[]> {
  batch.requireSameVersion();
  const statuses = await statusOf(batch);
  for (const task of chosen) {
    const status = statuses[task - 1];
    if (!status) throw new UserError(`The batch has tasks 1 to ${statuses.length}, and no task ${task}.`);
    if (!isFailed(status)) throw new UserError(`Task ${task} has not failed: it is ${status.state}.`);
  }
  const tasks = numbersOf(statuses.filter(isFailed)).filter((task) => chosen.length === 0 || chosen.includes(task));
  if (tasks.length === 0) throw new UserError(`No task has failed: ${describeTasks(statuses)}.`);
  const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
  const left = await send(batch, tasks, signal, { ...batch.plan.slurm, ...given });
  if (left.length === tasks.length && !signal.aborted) throw new UserError('The farm takes no more jobs for now.');
  return tasks.slice(0, tasks.length - left.length);
}

/** The tasks' states, after submitting what is due: tasks that had no room, and a search's next round. */
async function advance(batch: Batch, signal: AbortSignal): Promise<TaskStatus[]> {
  let statuses = await statusOf(batch);
  const more = statuses.every(({ state }) => state === 'done') ? kindOf(batch).more(batch) : [];
  if (more.length > 0) {
    batch.addTasks(more);
    statuses = await statusOf(batch);
  }
  const unsent = numbersOf(statuses.filter(({ state }) => state === 'unsent'));
  if (unsent.length === 0 || (batch.plan.slurm.maxRunning && statuses.some(isQueued))) return statuses;
  await send(batch, unsent, signal);
  return statusOf(batch);
}

/** Waits until no task is left to run, or until the signal. */
async function follow(batch: Batch, { report, signal }: Watcher): Promise<TaskStatus[]> {
  let lastLife = performance.now();
  let lastAnswer: number | undefined;
  for (let pause = POLL_MS.first; ; pause = Math.min(pause * POLL_MS.growth, POLL_MS.most)) {
    try {
      const statuses = await advance(batch, signal);
      lastAnswer = performance.now();
      const done = statuses.filter(({ state }) => state === 'done');
      report({ stage: `Tasks: ${describeTasks(statuses)}`, fraction: done.length / statuses.length });
      if (statuses.some((task) => isQueued(task) || task.state === 'unsent')) lastLife = lastAnswer;
      else if (!statuses.some(({ state }) => state === 'lost') || lastAnswer - lastLife > RESULT_DELAY_MS)
        return statuses;
    } catch (error) {
      const isAway = error instanceof UserError && /slurm controller|timed out/i.test(error.message);
      if (!signal.aborted && !(isAway && performance.now() - (lastAnswer ?? -Infinity) < OUTAGE_MS)) throw error;
    }
    await setTimeout(pause, null, { signal }).catch(() => {});
    if (signal.aborted) throw new Cancelled();
  }
}

function requireSameProject(project: string, { plan }: Batch): void {
  const file = ProjectFile.open(project);
  try {
    if (file.revisions().some(({ id, created }) => id === plan.revision.id && created === plan.revision.created))
      return;
    throw new UserError(
      `${project} has been replaced since the batch ${plan.name} was submitted, so it cannot take the results.`,
    );
  } finally {
    file.close();
  }
}

/** Saves what is done. The batch goes once all of it is in the project. */
export async function collectBatch(
  project: string,
  batch: Batch,
  waits: boolean,
  watcher: Watcher,
): Promise<Collected & { tasks: TaskStatus[] }> {
  batch.requireSameVersion();
  requireSameProject(project, batch);
  checkWritable(project);
  const tasks = await (waits ? follow(batch, watcher) : advance(batch, watcher.signal));
  requireSameProject(project, batch);
  const collected = await kindOf(batch).collect(project, batch, tasks);
  if (tasks.every(({ state }) => state === 'done')) batch.remove();
  return { ...collected, tasks };
}

/** What a node does. It reads the batch's copy of the project, and writes one file. */
export async function runTask(folder: string, task: number): Promise<void> {
  const batch = new Batch(folder);
  const { tasks, revision, slurm } = batch.plan;
  batch.requireSameVersion();
  if (task > tasks.length) throw new UserError(`The batch has tasks 1 to ${tasks.length}, and no task ${task}.`);
  const request = { project: batch.path('project.slackline'), revision: revision.id, lockless: true };
  const threads = batch.plan.kind === 'sweep' ? (slurm.threads ?? 1) : 1;
  batch.writeResult(
    task,
    await withWorkspace({ ...request, threads }, (workspace) => kindOf(batch).run(workspace, batch, tasks[task - 1])),
  );
}
