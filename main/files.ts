import { randomBytes } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../app/common/errors.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such folder',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EPIPE: 'its reader has stopped',
  EFBIG: 'the file would be larger than is allowed',
  EDQUOT: 'the disk quota is used up',
};

export function describeFileError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return CAUSES[code ?? ''] ?? message;
}

export const cannotWrite = (path: string, error: unknown): UserError =>
  new UserError(`Cannot write ${path}: ${describeFileError(error)}.`);

/** Finds out before a long piece of work that its result could not be saved to `path`. */
export function checkWritable(path: string): void {
  try {
    accessSync(dirname(path), constants.W_OK);
    if (existsSync(path)) accessSync(path, constants.W_OK);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

export function isWritable(path: string): boolean {
  try {
    checkWritable(path);
    return true;
  } catch {
    return false;
  }
}

/** Makes a rename last through a power cut. Windows and some network file systems cannot, and need not. */
function flushFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    fsyncSync((descriptor = openSync(folder, 'r')));
  } catch {
    // The file is in place all the same.
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Whether both paths lead to one existing file, under whatever names. */
export function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => (existsSync(path) ? statSync(path, { bigint: true }) : undefined));
  return a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino;
}

/**
 * Has `write` fill a file beside `path` and then renames it into place, so that `path` always holds
 * either all of the old content or all of the new. A link is followed, and the old permissions are kept.
 */
export function replaceFile(path: string, write: (temporary: string) => void): void {
  let temporary: string | undefined;
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    if (old && !old.isFile()) throw new UserError(`Cannot write ${path}: it is not a plain file.`);
    const target = old ? realpathSync(path) : path;
    const name = join(dirname(target), `.${basename(target).slice(0, 60)}.${randomBytes(4).toString('hex')}.tmp`);
    closeSync(openSync(name, 'wx'));
    temporary = name;
    write(temporary);
    const descriptor = openSync(temporary, 'r+');
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    if (old) chmodSync(temporary, old.mode);
    renameSync(temporary, target);
    flushFolder(dirname(target));
  } catch (error) {
    if (temporary) rmSync(temporary, { force: true });
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw cannotWrite(path, error);
  }
}

function appendChunks(path: string, chunks: Uint8Array[]): void {
  const descriptor = openSync(path, 'a');
  try {
    for (const chunk of chunks) writeFileSync(descriptor, chunk);
  } finally {
    closeSync(descriptor);
  }
}

export function replaceContent(path: string, chunks: Uint8Array[]): void {
  // A pipe, a device or the shell's own output can only be added to.
  const old = existsSync(path) ? statSync(path) : undefined;
  const isStream = old?.isFIFO() || old?.isCharacterDevice() || /^\/dev\/(std|fd\/)/.test(path);
  if (!isStream) return replaceFile(path, (temporary) => appendChunks(temporary, chunks));
  try {
    appendChunks(path, chunks);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}
