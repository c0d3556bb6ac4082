/** What became of each task, from its result, the queue and its log. Slurm forgets a job minutes after its end. */
import { existsSync, readFileSync } from 'node:fs';
import type { Batch } from './batch.ts';
import { type JobArray, logName, taskStates } from './slurm.ts';

export interface TaskStatus {
  task: number;
  /** A task is `lost` if it has no result, and nothing says why. On NFS, the result may yet appear. */
  state: 'unsent' | 'waiting' | 'running' | 'done' | 'failed' | 'lost';
  reason: string;
  /** As `squeue` and `scancel` name it. */
  job: string | null;
  log: string | null;
}

/** Stands for a job, for the tasks that Slackline has cancelled. */
export const CANCELLED = 'none';

/** The states that a job ends in without success, and what Slurm then writes in its log. In any other it is still alive. */
const ENDINGS: [state: string, logged: RegExp | null, reason: string][] = [
  ['TIMEOUT', /DUE TO TIME LIMIT/, 'it ran out of time: give a longer --time'],
  ['OUT_OF_MEMORY', /oom.kill|exceeded (job )?memory limit/i, 'it ran out of memory: give more with --mem'],
  ['PREEMPTED', /DUE TO PREEMPTION/, 'it was pre-empted'],
  ['NODE_FAIL', /DUE TO NODE FAILURE/, 'its node failed'],
  ['CANCELLED', /\*\*\* JOB .* CANCELLED/, 'it was cancelled'],
  ['BOOT_FAIL', null, 'its node did not start'],
  ['DEADLINE', null, 'it missed its deadline'],
  ['FAILED', null, 'it failed or was killed'],
];

/** `state` is Slurm's, if it still knows the job. */
export function judge(state: string | undefined, log: string): Pick<TaskStatus, 'state' | 'reason'> {
  const ending = ENDINGS.find(([name]) => name === state);
  if (state !== undefined && state !== 'COMPLETED' && !ending) {
    return { state: /RUNNING|COMPLETING|SIGNALING|STAGE_OUT/.test(state) ? 'running' : 'waiting', reason: '' };
  }
  const logged = ENDINGS.find(([, pattern]) => pattern?.test(log));
  const own = /^error: (.*)/m.exec(log)?.[1];
  const lastWords = log.trim().split('\n').at(-1)?.slice(0, 200);
  if (ending && state !== 'FAILED') return { state: 'failed', reason: ending[2] };
  const reason = own ?? logged?.[2] ?? (ending && `${ending[2]}${lastWords ? `: ${lastWords}` : ''}`);
  return reason ? { state: 'failed', reason } : { state: 'lost', reason: 'it left the queue without a result' };
}

export async function statusOf(batch: Batch): Promise<TaskStatus[]> {
  const { tasks } = batch.plan;
  const latest = new Map<number, JobArray>(batch.arrays().flatMap((array) => array.tasks.map((task) => [task, array])));
  const isOver = latest.size === 0 || batch.finishedTasks().size === tasks.length;
  const queue = isOver ? new Map<string, never>() : await taskStates(batch.jobName);
  // After the queue, or a task that ended between the two would seem to have no result.
  const finished = batch.finishedTasks();
  return tasks.map((_, index): TaskStatus => {
    const task = index + 1;
    const array = latest.get(task);
    const isSent = array !== undefined && array.job !== CANCELLED;
    const job = isSent ? `${array.job}_${task - array.offset}` : null;
    const log = isSent ? batch.path('logs', logName(array, task)) : null;
    if (finished.has(task)) return { task, state: 'done', reason: '', job, log };
    if (!array) return { task, state: 'unsent', reason: '', job, log };
    const queued = job === null ? { state: 'CANCELLED', reason: '' } : queue.get(job);
    const alive = judge(queued?.state, '');
    if (alive.state === 'running') return { task, ...alive, job, log };
    if (alive.state === 'waiting')
      return { task, state: 'waiting', reason: queued!.reason.replace(/^None$/, ''), job, log };
    const hasLog = log !== null && existsSync(log);
    return { task, ...judge(queued?.state, hasLog ? readFileSync(log, 'utf8') : ''), job, log: hasLog ? log : null };
  });
}

export const isFailed = ({ state }: TaskStatus): boolean => state === 'failed' || state === 'lost';
export const isQueued = ({ state }: TaskStatus): boolean => state === 'waiting' || state === 'running';

export function describeTasks(tasks: TaskStatus[]): string {
  const states = ['done', 'running', 'waiting', 'unsent', 'failed', 'lost'];
  const counts = states.map((state) => [tasks.filter((task) => task.state === state).length, state] as const);
  const reason = tasks.find(({ state, reason }) => state === 'waiting' && reason !== '')?.reason;
  const parts = counts.filter(([count]) => count > 0);
  return parts
    .map(([count, state]) => `${count} ${state}${state === 'waiting' && reason ? ` (${reason})` : ''}`)
    .join(', ');
}
