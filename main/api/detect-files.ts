/** Sorts dropped or chosen files by kind: by how they begin, or failing that by their names. */
import { open, readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import { UserError } from '../../app/common/errors.ts';
import { type FileKind, kindOf } from '../../app/formats/file-kind.ts';
import { describeFileError } from '../files.ts';
import type { InputKind } from '../project/records.ts';

export interface DetectedFile {
  path: string;
  kind: InputKind | 'project' | null;
}

const BY_CONTENT: Partial<Record<FileKind, InputKind>> = {
  LEF: 'lef',
  Liberty: 'lib',
  DEF: 'def',
  Verilog: 'verilog',
  SDC: 'sdc',
  SPEF: 'spef',
  SAIF: 'saif',
};

const BY_NAME: [RegExp, DetectedFile['kind']][] = [
  [/\.t?lef$/, 'lef'],
  [/\.lib$/, 'lib'],
  [/\.def$/, 'def'],
  [/\.vg?$/, 'verilog'],
  [/\.sdc$/, 'sdc'],
  [/\.spef$/, 'spef'],
  [/\.saif$/, 'saif'],
  [/\.tcl$/, 'sourced'],
];

const HEAD_BYTES = 65536;
const DEEPEST_FOLDER = 3;
const MOST_FILES = 2000;

async function headOf(path: string): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES));
    const head = buffer.subarray(0, bytesRead);
    return head[0] === 0x1f && head[1] === 0x8b ? gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH }) : head;
  } finally {
    await file.close();
  }
}

async function kindAt(path: string): Promise<DetectedFile['kind']> {
  if (path.endsWith('.slackline')) return 'project';
  const name = basename(path)
    .toLowerCase()
    .replace(/\.(gz|bz2)$/, '');
  const named = BY_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? null;
  // A flow's scripts and logs quote SDC commands, and are not constraints.
  if (named === 'sourced' || /\.(log|rpt|md)$/.test(name)) return named;
  const found = kindOf({ name, bytes: await headOf(path).catch(() => new Uint8Array(0)) });
  return (found && BY_CONTENT[found]) ?? named;
}

export async function detectFiles(paths: string[]): Promise<DetectedFile[]> {
  const found: DetectedFile[] = [];
  const visit = async (path: string, depth: number): Promise<void> => {
    const stats = await stat(path).catch((error) => {
      if (depth === 0) throw new UserError(`${path}: ${describeFileError(error)}`);
    });
    if (stats?.isFile() && found.push({ path, kind: await kindAt(path) }) > MOST_FILES) {
      throw new UserError(`There are more than ${MOST_FILES} files here. Choose a smaller folder.`);
    }
    if (!stats?.isDirectory() || depth > DEEPEST_FOLDER) return;
    const names = await readdir(path).catch(() => []);
    for (const name of names.sort()) if (!name.startsWith('.')) await visit(join(path, name), depth + 1);
  };
  for (const path of paths) await visit(path, 0);
  return found;
}
