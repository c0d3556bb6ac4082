/**
 * A batch is a folder beside the project, and all that submitter and tasks share. Each file in it has one writer and appears
 * by a rename, so nothing needs a lock.
 */
import { randomBytes } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { UserError } from '../../app/common/errors.ts';
import manifest from '../../package.json' with { type: 'json' };
import { cannotWrite, describeFileError, replaceContent } from '../files.ts';
import { readBetweenChanges } from '../project/lockless.ts';
import type { Workspace } from '../project/workspace.ts';
import type { JobArray, SlurmOptions } from './slurm.ts';

export interface BatchPlan<Work = unknown, Task = unknown> {
  kind: 'sweep' | 'montecarlo';
  work: Work;
  /** Task `n` is entry `n - 1`. */
  tasks: Task[];
  slurm: SlurmOptions;
}

interface StoredPlan<Work, Task> extends BatchPlan<Work, Task> {
  name: string;
  version: string;
  /** The revision that the tasks work on. The time tells it from one of a project that was imported again. */
  revision: { id: number; created: string };
}

const PATIENCE_MS = 15_000;
const PLAN = 'plan.json';
const PROGRAM = fileURLToPath(
  new URL(import.meta.url.endsWith('.ts') ? '../cli/main.ts' : './cli.js', import.meta.url),
);

const farmFolder = (project: string): string => `${resolve(project)}.farm`;

/** One word for `sh`, whatever is in it. */
export const shellWord = (text: string): string =>
  /^[\w./:=,+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** `sbatch` looks for `#SBATCH` lines only up to the first command, so none that a path holds is read. */
const taskScript = (command: string[]): string =>
  [
    '#!/bin/sh',
    'exec >>"${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}.log" 2>&1',
    `exec ${command.map(shellWord).join(' ')} "$(($1 + SLURM_ARRAY_TASK_ID))"\n`,
  ].join('\n');

export class Batch<Work = unknown, Task = unknown> {
  readonly folder: string;
  readonly plan: StoredPlan<Work, Task>;

  constructor(folder: string) {
    this.folder = folder;
    try {
      this.plan = JSON.parse(readFileSync(join(folder, PLAN), 'utf8'));
    } catch (error) {
      throw new UserError(`${join(folder, PLAN)}: ${describeFileError(error)}`);
    }
  }

  /** Tasks read a copy of the project, so the user can go on working in it meanwhile. */
  static create<Work, Task>({ file, revision }: Workspace, plan: BatchPlan<Work, Task>): Batch<Work, Task> {
    const name = `${plan.kind}-${randomBytes(3).toString('hex')}`;
    const folder = join(farmFolder(file.path), name);
    const stored = {
      name,
      version: manifest.version,
      revision: { id: revision, created: file.revision(revision).created },
    };
    try {
      for (const part of ['arrays', 'logs', 'results']) mkdirSync(join(folder, part), { recursive: true });
      writeFileSync(join(folder, 'project.slackline'), readBetweenChanges(realpathSync(file.path), PATIENCE_MS), {
        mode: statSync(file.path).mode,
      });
      writeFileSync(join(folder, 'task.sh'), taskScript([process.execPath, PROGRAM, 'farm', 'task', folder]));
      replaceContent(join(folder, PLAN), [Buffer.from(JSON.stringify({ ...stored, ...plan }))]);
    } catch (error) {
      rmSync(folder, { recursive: true, force: true });
      throw error instanceof UserError ? error : cannotWrite(folder, error);
    }
    return new Batch(folder);
  }

  /** Those that have not been collected or discarded. */
  static all(project: string): Batch[] {
    const names = existsSync(farmFolder(project)) ? readdirSync(farmFolder(project)).sort() : [];
    const folders = names.map((name) => join(farmFolder(project), name));
    return folders.filter((folder) => existsSync(join(folder, PLAN))).map((folder) => new Batch(folder));
  }

  /** A project's only batch need not be named. */
  static find(project: string, name?: string): Batch {
    const all = Batch.all(project);
    const found = all.filter(({ plan }) => plan.name === (name ?? plan.name));
    if (found.length === 1) return found[0];
    if (all.length === 0) throw new UserError(`${project} has no batch on the farm that waits to be collected.`);
    throw new UserError(`Name one of these batches: ${all.map(({ plan }) => plan.name).join(', ')}.`);
  }

  get jobName(): string {
    return `slackline-${this.plan.name}`;
  }

  path(...parts: string[]): string {
    return join(this.folder, ...parts);
  }

  /** Results must not mix two versions' algorithms. */
  requireSameVersion(): void {
    const { name, version } = this.plan;
    if (version !== manifest.version)
      throw new UserError(`The batch ${name} needs Slackline ${version}, which submitted it.`);
  }

  addTasks(tasks: Task[]): void {
    this.plan.tasks.push(...tasks);
    replaceContent(this.path(PLAN), [Buffer.from(JSON.stringify(this.plan))]);
  }

  /** In the order of their submission, by this process or another. */
  arrays(): JobArray[] {
    return this.numbersIn('arrays').map((number) => JSON.parse(readFileSync(this.path('arrays', `${number}`), 'utf8')));
  }

  addArray(array: JobArray): void {
    const number = (this.numbersIn('arrays').at(-1) ?? 0) + 1;
    replaceContent(this.path('arrays', `${number}`), [Buffer.from(JSON.stringify(array))]);
  }

  finishedTasks(): Set<number> {
    return new Set(this.numbersIn('results'));
  }

  writeResult(task: number, result: unknown): void {
    replaceContent(this.path('results', `${task}`), [serialize(result)]);
  }

  readResult<Result>(task: number): Result {
    const path = this.path('results', `${task}`);
    try {
      return deserialize(readFileSync(path));
    } catch {
      throw new UserError(`${path} cannot be read. Delete it, and run task ${task} again.`);
    }
  }

  remove(): void {
    // Slurm may still be closing a log, which NFS shows as a file that cannot go yet.
    rmSync(this.path(PLAN), { force: true });
    try {
      rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
      rmdirSync(dirname(this.folder));
    } catch {
      // Other batches are there, or what is left is no batch any more.
    }
  }

  /** Listing a folder also makes an NFS client look again for files that it had not found. */
  private numbersIn(part: string): number[] {
    if (!existsSync(this.path(PLAN)))
      throw new UserError(`The batch ${this.plan.name} has been collected or discarded.`);
    const names = readdirSync(this.path(part)).filter((name) => /^\d+$/.test(name));
    return names.map(Number).sort((a, b) => a - b);
  }
}
