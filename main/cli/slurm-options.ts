import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SlurmOptions } from '../farm/slurm.ts';
import { repeatable, wholeNumber } from './arguments.ts';

export interface SlurmFlags extends Omit<SlurmOptions, 'memory' | 'threads'> {
  slurm?: boolean;
  detach?: boolean;
  mem?: string;
  memory?: string;
  tasks?: number;
}

const matching =
  (pattern: RegExp, hint: string) =>
  (text: string): string => {
    if (!pattern.test(text)) throw new InvalidArgumentError(hint);
    return text;
  };
const memory = matching(/^\d+([KMGT]B?)?$/i, 'Give a whole number of MB, or one with K, M, G or T.');
const time = matching(/^(\d+-)?\d+(:\d+){0,2}$|^(unlimited|infinite)$/i, 'Give minutes, H:M:S or D-H:M:S.');

export const addResourceFlags = (command: Command): Command =>
  command
    .option('--partition <name>', "the partition to run in (default: the farm's)")
    .option('--account <name>', 'the account to charge')
    .option('--mem <size>', "a task's memory, such as 4G (default: estimated from the design)", memory)
    .addOption(new Option('--memory <size>').argParser(memory).hideHelp())
    .option('--time <limit>', "a task's time, in minutes or as H:M:S (default: the partition's)", time)
    .option('--max-running <n>', 'how many tasks may run at once', wholeNumber(1))
    .addOption(repeatable('--sbatch <argument>', 'one more for sbatch, such as --sbatch=--qos=low'))
    .option('--detach', 'submit and leave; "slackline farm collect" saves the results later');

export const addSlurmFlags = (command: Command): Command =>
  addResourceFlags(command.optionsGroup('On a farm:').option('--slurm', 'run as a Slurm job array; Ctrl-C cancels it'));

export interface FarmChoice {
  options: SlurmOptions;
  detach?: boolean;
  tasks?: number;
}

/** Takes the farm's flags out of a command's. The first is null without `--slurm`. */
export function splitSlurm<Flags extends SlurmFlags & { threads?: number }>(
  flags: Flags,
  command: Command,
): [FarmChoice | null, Omit<Flags, keyof SlurmFlags>] {
  const { slurm, detach, tasks, mem, memory, partition, account, time, maxRunning, sbatch, ...rest } = flags;
  const options = { partition, account, memory: mem ?? memory, time, maxRunning, sbatch };
  if (slurm) return [{ options: { ...options, threads: flags.threads }, detach, tasks }, rest];
  if ([detach, tasks, ...Object.values(options)].some((value) => value !== undefined))
    command.error('error: the flags for a farm need --slurm');
  return [null, rest];
}
