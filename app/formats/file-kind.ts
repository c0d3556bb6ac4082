import { InputError } from '../common/errors.ts';
import type { SourceFile } from './source.ts';

/** The first mark that fits decides, so the more telling ones come first. */
const MARKS = {
  SPEF: /^[ \t]*\*(SPEF|D_NET|NAME_MAP)\b/m,
  SDF: /^[ \t]*\(DELAYFILE\b/m,
  SAIF: /^[ \t]*\(\s{0,80}SAIFILE\b/m,
  HTML: /^[ \t]*<(!doctype html|html)\b/im,
  'Git LFS pointer': /^version https:\/\/git-lfs/,
  Liberty: /^[ \t]*library\s{0,80}\(/m,
  Verilog: /^[ \t]*module\s{1,80}[\w\\]/m,
  DEF: /^[ \t]*(DESIGN[ \t]+\S+[ \t]*;|DIEAREA\b|COMPONENTS[ \t]+\d)/m,
  LEF: /^[ \t]*((MACRO|LAYER|SITE)[ \t]+\S+[ \t]*$|DATABASE[ \t]+MICRONS\b)/m,
  SDC: /^[ \t]*(create_clock|current_design|set_[a-z_]+)[ \t]/m,
  SPICE: /^\.subckt\b/im,
  JSON: /^\s{0,80}\{\s{0,80}"/,
};

export type FileKind = keyof typeof MARKS;

const HEAD_BYTES = 65536;

/** What the start of a file looks like. */
export function kindOf(file: SourceFile): FileKind | null {
  const head = new TextDecoder().decode(file.bytes.slice(0, HEAD_BYTES));
  return (Object.keys(MARKS) as FileKind[]).find((kind) => MARKS[kind].test(head)) ?? null;
}

/** Runs a reader. A file's looks only explain a failure, so they can never refuse a file that reads well. */
export function readAs<T>(kind: FileKind, file: SourceFile, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError) || error.file !== file.name) throw error;
    if (file.bytes.every((byte) => byte <= 32)) throw new InputError(file.name, 0, 'the file is empty');
    const found = kindOf(file);
    if (found === null || found === kind) throw error;
    throw new InputError(file.name, 0, `this was given as ${kind}, but it looks like ${found}`);
  }
}
