/** Slurm's client programs. No shell stands between, and nothing here needs `sacct`, which many farms lack. */
import { execFile } from 'node:child_process';
import { userInfo } from 'node:os';
import { promisify } from 'node:util';
import { UserError } from '../../app/common/errors.ts';

export interface SlurmOptions {
  partition?: string;
  account?: string;
  /** These two are spelled as `sbatch` takes them. */
  memory?: string;
  time?: string;
  /** Cores for each task. */
  threads?: number;
  /** How many tasks may run at once. */
  maxRunning?: number;
  /** Further arguments for `sbatch`. */
  sbatch?: string[];
}

/** An array may have so many tasks, with indexes below `indexes`. */
export interface ArrayLimits {
  tasks: number;
  indexes: number;
}

export interface JobArray {
  job: string;
  /** An index plus this is a task's number. */
  offset: number;
  tasks: number[];
}

async function call(program: string, args: string[]): Promise<string> {
  // These would narrow what `squeue` lists and `scancel` ends.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)));
  try {
    return (await promisify(execFile)(program, args, { env, maxBuffer: 2 ** 28 })).stdout;
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === 'ENOENT')
      throw new UserError(`Slurm's ${program} is not on the PATH. Work on a host that can submit jobs.`);
    throw new UserError(stderr?.trim() || message);
  }
}

export function limitsIn(configuration: string): ArrayLimits {
  const setting = (pattern: RegExp, usual: number): number => Number(pattern.exec(configuration)?.[1] ?? usual);
  const indexes = setting(/^MaxArraySize\s*=\s*(\d+)/m, 1001);
  if (indexes === 0) throw new UserError('This farm has job arrays turned off (MaxArraySize is 0).');
  // Every task counts towards the jobs that the whole farm can hold.
  const share = Math.ceil(setting(/^MaxJobCount\s*=\s*(\d+)/m, 10_000) / 2);
  return { indexes, tasks: Math.min(indexes, share, setting(/\bmax_array_tasks=(\d+)/, Infinity)) };
}

export const arrayLimits = async (): Promise<ArrayLimits> => limitsIn(await call('scontrol', ['show', 'config']));

/** As many of these ascending tasks as one array can hold. */
export const firstArray = (tasks: number[], limits: ArrayLimits): number[] =>
  tasks.slice(0, limits.tasks).filter((task) => task - tasks[0] < limits.indexes);

/** Ascending indexes as `--array` takes them, such as `0-3,7`. */
export function spellIndexes(indexes: number[]): string {
  const parts = indexes.map((index, at) => {
    const [follows, leads] = [indexes[at - 1] === index - 1, indexes[at + 1] === index + 1];
    return follows ? (leads ? '' : `-${index}`) : `,${index}`;
  });
  return parts.join('').slice(1);
}

/** Whether `sbatch` refused because the user, or the farm, has too many jobs for now. */
export const isCrowded = (error: unknown): boolean =>
  error instanceof UserError && /MaxSubmit|SubmitJobsLimit|temporarily un/i.test(error.message);

export const logName = ({ job, offset }: JobArray, task: number): string => `${job}_${task - offset}.log`;

/**
 * Slurm reads the whole path as a pattern, working folder included, and a backslash turns that off. The script opens the
 * same log for itself, so only Slurm's own remarks are lost then.
 */
const logPattern = (folder: string): string =>
  folder.includes('\\') ? '/dev/null' : `${folder.replaceAll('%', '%%')}/%A_%a.log`;

interface Submission {
  name: string;
  /** The tasks start there, and write their logs there. */
  folder: string;
  /** It is given the array's offset. */
  script: string;
  tasks: number[];
  /** A job that must end first. */
  after?: string;
}

export async function submitArray(
  { name, folder, script, tasks, after }: Submission,
  options: SlurmOptions,
): Promise<JobArray> {
  const { partition, account, memory, time, threads = 1, maxRunning, sbatch = [] } = options;
  const [offset] = tasks;
  const chosen = { partition, account, mem: memory, time, dependency: after && `afterany:${after}` };
  const answer = await call('sbatch', [
    ...Object.entries(chosen).flatMap(([flag, value]) => (value === undefined ? [] : `--${flag}=${value}`)),
    ...['--nodes=1', '--ntasks=1', `--cpus-per-task=${threads}`, ...sbatch],
    `--array=${spellIndexes(tasks.map((task) => task - offset))}${maxRunning ? `%${maxRunning}` : ''}`,
    ...[
      `--job-name=${name}`,
      `--chdir=${folder}`,
      `--output=${logPattern(folder)}`,
      '--open-mode=append',
      '--parsable',
    ],
    ...[script, String(offset)],
  ]);
  const job = /^(\d+)(;.*)?$/m.exec(answer)?.[1];
  if (!job) throw new UserError(`sbatch gave no job number, but: ${answer.trim()}`);
  return { job, offset, tasks };
}

const ownJobs = (name: string): string[] => [`--name=${name}`, `--user=${process.getuid?.() ?? userInfo().username}`];

/** By `JOB_INDEX`. They are asked for by name, since `squeue` fails on a job number that Slurm has forgotten. */
export async function taskStates(name: string): Promise<Map<string, { state: string; reason: string }>> {
  const lines = await call('squeue', [
    ...ownJobs(name),
    '--noheader',
    '--all',
    '--array',
    '--states=all',
    '--format=%F_%K %T %r',
  ]);
  return new Map(
    Array.from(lines.matchAll(/^(\S+) (\S+) ?(.*)$/gm), ([, task, state, reason]) => [task, { state, reason }]),
  );
}

export const cancelJobs = (name: string): Promise<string> => call('scancel', ownJobs(name));
