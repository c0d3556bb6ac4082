/** What the commands that use a farm do and print. */
import type { MonteCarloRequest } from '../clock/monte-carlo.ts';
import { Batch, shellWord } from '../farm/batch.ts';
import { cancelBatch, collectBatch, retryTasks, submitBatch } from '../farm/farm.ts';
import { type Cut, cutSweep, cutTrials } from '../farm/kinds.ts';
import { describeTasks, isFailed, statusOf } from '../farm/status.ts';
import { Cancelled } from '../jobs/control.ts';
import type { Workspace, WorkspaceRequest } from '../project/workspace.ts';
import type { SweepRequest } from '../sweep/plan.ts';
import { clearBar, progressPrinter } from './bar.ts';
import { runLines, show } from './clock/text.ts';
import { ExitWith } from './exit.ts';
import type { FarmChoice } from './slurm-options.ts';
import { printError, showSweep } from './sweep-text.ts';
import { print, printJson, table } from './text.ts';

const INTERRUPTED = 130;

const hint = (verb: string, project: string, { plan }: Batch): string =>
  `slackline farm ${verb} ${shellWord(project)} ${plan.name}`;

async function hearingCtrlC(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const stopper = new AbortController();
  const abort = (): void => stopper.abort();
  process.on('SIGINT', abort);
  try {
    await work(stopper.signal);
  } finally {
    process.off('SIGINT', abort);
    clearBar();
  }
}

async function collect(
  project: string,
  batch: Batch,
  waits: boolean,
  signal: AbortSignal,
  json?: boolean,
): Promise<void> {
  const printer = progressPrinter();
  let last = '';
  const report: typeof printer = (progress) => void (last !== (last = progress.stage) && printer(progress));
  const { tasks, ...collected } = await collectBatch(project, batch, waits, { report, signal });
  clearBar();
  const failed = tasks.filter(isFailed);
  if (collected.kind === 'sweep') showSweep(project, collected.report, json);
  else if (collected.report) show(collected.report, json, runLines);
  else {
    if (json) printJson({ batch: batch.plan.name, tasks });
    for (const { task, reason } of failed) printError(`Task ${task} has no result: ${reason}`);
  }
  if (tasks.every(({ state }) => state === 'done')) return;
  printError(`The batch is not complete: ${describeTasks(tasks)}. Its logs are in ${batch.path('logs')}.`);
  printError(
    failed.length > 0
      ? `To run the failed tasks again: ${hint('retry', project, batch)}`
      : `Later: ${hint('collect', project, batch)}`,
  );
  throw new ExitWith(1);
}

/** For tasks that this command has submitted, so that Ctrl-C cancels them. */
async function attend(
  project: string,
  batch: Batch,
  tasks: number,
  { detach }: FarmChoice,
  signal: AbortSignal,
  json?: boolean,
): Promise<void> {
  const { name, slurm } = batch.plan;
  const jobs = batch.arrays().map(({ job }) => job);
  try {
    if (signal.aborted) throw new Cancelled();
    printError(
      `Submitted ${tasks} of the tasks of batch ${name}. To collect later: ${hint('collect', project, batch)}`,
    );
    if (!detach) await collect(project, batch, true, signal, json);
    else if (json) printJson({ batch: name, folder: batch.folder, tasks, jobs, memory: slurm.memory });
    else print(name);
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
    await cancelBatch(batch);
    clearBar();
    printError(`Cancelled the jobs of ${name}. "slackline farm" can still collect, retry or discard its tasks.`);
    throw new ExitWith(INTERRUPTED);
  }
}

const runOnFarm = (
  request: WorkspaceRequest,
  cut: (workspace: Workspace) => Cut,
  farm: FarmChoice,
  json?: boolean,
): Promise<void> =>
  hearingCtrlC(async (signal) => {
    const batch = await submitBatch(request, cut, farm.options, signal);
    await attend(request.project, batch, batch.arrays().flatMap(({ tasks }) => tasks).length, farm, signal, json);
  });

export const sweepOnFarm = (request: SweepRequest, farm: FarmChoice, json?: boolean): Promise<void> =>
  runOnFarm(request, (workspace) => cutSweep(workspace, request), farm, json);

export const trialsOnFarm = (request: MonteCarloRequest, farm: FarmChoice, json?: boolean): Promise<void> =>
  runOnFarm(request, (workspace) => cutTrials(workspace, request, farm.tasks), farm, json);

export const retry = (
  project: string,
  batch: Batch,
  chosen: number[],
  farm: FarmChoice,
  json?: boolean,
): Promise<void> =>
  hearingCtrlC(async (signal) => {
    const tasks = await retryTasks(batch, chosen, farm.options, signal);
    await attend(project, batch, tasks.length, farm, signal, json);
  });

export const collectLater = (project: string, batch: Batch, waits: boolean, json?: boolean): Promise<void> =>
  hearingCtrlC((signal) =>
    collect(project, batch, waits, signal, json).catch((error) => {
      if (!(error instanceof Cancelled)) throw error;
      clearBar();
      printError(`Stopped waiting, and the jobs go on. To end them: ${hint('cancel', project, batch)}`);
      throw new ExitWith(INTERRUPTED);
    }),
  );

export async function showStatus(project: string, name: string | undefined, json?: boolean): Promise<void> {
  const batches = name === undefined ? Batch.all(project) : [Batch.find(project, name)];
  const listed = [];
  for (const batch of batches)
    listed.push({ batch: batch.plan.name, folder: batch.folder, tasks: await statusOf(batch) });
  if (json) return printJson(listed);
  if (listed.length === 0) print('No batch waits to be collected.');
  for (const { batch, tasks } of listed) {
    const rows = tasks.filter(isFailed).map(({ task, job, reason, log }) => [task, job ?? '-', reason, log ?? '-']);
    print(
      `${batch}: ${describeTasks(tasks)}`,
      rows.length > 0 ? table(['>Task', 'Job', 'Why it has no result', 'Log'], rows) : [],
    );
  }
}
