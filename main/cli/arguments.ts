import { Argument, InvalidArgumentError, Option } from 'commander';
import { MOST_DEFAULT_THREADS } from '../threads/default-threads.ts';

const MAX_THREADS = 256;

export function wholeNumber(min: number, max = 2 ** 31 - 1): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (!(value >= min && value <= max)) throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
    return value;
  };
}

export function numberFromZero(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (!(Number.isFinite(value) && value >= 0)) throw new InvalidArgumentError('Give a number, 0 or more.');
  return value;
}

export function positiveNumber(text: string): number {
  const value = Number(text);
  if (!(Number.isFinite(value) && value > 0)) throw new InvalidArgumentError('Give a number above 0.');
  return value;
}

export const projectArgument = (): Argument => new Argument('<project>', 'the project file, NAME.slackline');

/** For a command that creates the project. Insisting on the ending means that --force can never replace an input. */
export const newProjectArgument = (): Argument =>
  new Argument('<project>', 'the project file to create, NAME.slackline').argParser((path) => {
    if (!path.endsWith('.slackline')) throw new InvalidArgumentError("A project's name ends in .slackline.");
    return path;
  });

export const repeatable = (flags: string, help: string): Option =>
  new Option(flags, `${help}; repeat for several`).argParser((value, earlier: string[] = []) => [...earlier, value]);

export const jsonOption = (): Option => new Option('--json', 'print one JSON value instead of text');

export const forceOption = (): Option =>
  new Option('--force', 'replace the project, and all its revisions, if it exists; a backup is kept');

export const revisionOption = (): Option =>
  new Option('--revision <r>', 'the revision to work on (default: the current one)').argParser(wholeNumber(0));

export const threadsOption = (): Option =>
  new Option(
    '--threads <n>',
    `threads to use; the result is the same (default: one a core, up to ${MOST_DEFAULT_THREADS})`,
  ).argParser(wholeNumber(1, MAX_THREADS));

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  slackline ${line}`).join('\n')}`;
