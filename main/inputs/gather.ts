/** From the paths that a user gives to the files that a project stores. */
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { UserError } from '../../app/common/errors.ts';
import type { SourceFinder } from '../project/read-inputs.ts';
import type { ImportSettings, InputFile, InputKind } from '../project/records.ts';
import { readRawInput } from './read.ts';

export interface CornerPaths {
  name: string;
  lib?: string[];
  spef?: string[];
}

export interface ModePaths {
  name: string;
  sdc?: string[];
  saif?: string[];
}

/** `lib`, `spef`, `sdc` and `saif` are common to all corners or modes. */
export interface InputPaths extends Pick<ImportSettings, 'top' | 'wire' | 'wireModel' | 'env' | 'flow' | 'saifScope'> {
  lef?: string[];
  lib?: string[];
  def?: string;
  verilog?: string[];
  spef?: string[];
  sdc?: string[];
  saif?: string[];
  corners?: CornerPaths[];
  modes?: ModePaths[];
  /** Offered to SDC's `source` by their bare names. For uploads, which have left their folders behind. */
  sourced?: string[];
  /** A flow's run folder, which supplies whatever else is not given. */
  run?: string;
  pdkRoot?: string;
}

/** Gives the file for a `source` command, if there is one. */
export type SourceLocator = (asked: string, from: string) => string | undefined;

/** A name goes into scenarios' names, file names and Tcl, so it is one plain word. */
const PLAIN_NAME = /^(?!__proto__$)[\p{L}\p{N}_][\p{L}\p{N}_.+@-]{0,99}$/u;

function namesOf(noun: 'corner' | 'mode', groups: { name: string }[] = []): string[] | undefined {
  const names = groups.map(({ name }) => name);
  for (const [index, name] of names.entries()) {
    if (!PLAIN_NAME.test(name)) throw new UserError(`"${name}" cannot name a ${noun}. Use letters, digits and _ . + -`);
    if (names.indexOf(name) < index) throw new UserError(`There are two ${noun}s called ${name}.`);
  }
  return names.length > 0 ? names : undefined;
}

export function settingsOf(paths: InputPaths): Omit<ImportSettings, 'sources'> {
  const { top, wire, wireModel, env, flow, saifScope, corners, modes } = paths;
  const names = { corners: namesOf('corner', corners), modes: namesOf('mode', modes) };
  return { top, wire, wireModel, ...names, env: Object.keys(env ?? {}).length > 0 ? env : undefined, flow, saifScope };
}

/** A file that several corners share is read once, and one that is `atHand` is not read at all. */
export function gatherInputs(paths: InputPaths, atHand: InputFile[] = []): InputFile[] {
  const contents = new Map(atHand.map(({ name, content }) => [name, content]));
  const read = (kind: InputKind, names: string | string[] = [], scope?: string): InputFile[] =>
    [names].flat().map((name) => {
      if (!contents.has(name)) contents.set(name, readRawInput(name));
      return { kind, name, scope, content: contents.get(name) as Uint8Array };
    });
  return [
    ...(['lef', 'lib', 'def', 'verilog', 'spef', 'sdc', 'saif'] as const).flatMap((kind) => read(kind, paths[kind])),
    ...(paths.corners ?? []).flatMap(({ name, lib, spef }) => [...read('lib', lib, name), ...read('spef', spef, name)]),
    ...(paths.modes ?? []).flatMap(({ name, sdc, saif }) => [...read('sdc', sdc, name), ...read('saif', saif, name)]),
  ];
}

export const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** Tcl looks in the working folder. Beside the file that asks is where users expect it too. */
export const sourceLocator =
  ({ sourced }: InputPaths): SourceLocator =>
  (asked, from) =>
    sourced?.find((path) => basename(path) === basename(asked)) ??
    (isAbsolute(asked) ? [asked] : [asked, join(dirname(from), asked)]).find(isFile);

export const sourceFinder =
  (locate: SourceLocator): SourceFinder =>
  (asked, from) => {
    const name = locate(asked, from);
    return name === undefined ? undefined : { kind: 'sourced', name, content: readRawInput(name) };
  };
