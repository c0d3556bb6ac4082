import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../app/common/errors.ts';
import { LIMITS, withCommas } from '../../app/formats/limits.ts';
import type { SourceFile } from '../../app/formats/source.ts';
import { decodeInput } from './decode.ts';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'you have no permission to read this file',
};
const READ_BYTES = 1 << 30;
const PIPE_BYTES = 1 << 22;

export const readInput = (path: string): SourceFile => decodeInput(path, readRawInput(path));

/** A file as it is on disk. A pipe, such as a shell's `<(xzcat top.def.xz)`, is read to its end. */
export function readRawInput(path: string): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    return readAll(path, descriptor);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(path, 0, REASONS[code] ?? `the file cannot be read (${message})`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function readAll(path: string, descriptor: number): Buffer {
  const stats = fstatSync(descriptor);
  if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new InputError(path, 0, 'this is a device, not a file');
  const checkSize = (size: number): void => {
    if (size > LIMITS.fileBytes) throw new InputError(path, 0, `this is over ${withCommas(LIMITS.fileBytes)} bytes`);
  };
  checkSize(stats.size);
  const chunks: Buffer[] = [];
  // One byte more than the file holds, so that its end shows without a second buffer.
  for (let total = 0, size = stats.size + 1; ; size = PIPE_BYTES) {
    const chunk = fill(descriptor, Buffer.allocUnsafeSlow(size));
    chunks.push(chunk);
    checkSize((total += chunk.length));
    if (chunk.length < size) return chunks.length === 1 ? chunk : Buffer.concat(chunks);
  }
}

function fill(descriptor: number, buffer: Buffer): Buffer {
  let used = 0;
  while (used < buffer.length) {
    const count = readSync(descriptor, buffer.subarray(used, used + READ_BYTES));
    if (count === 0) break;
    used += count;
  }
  return buffer.subarray(0, used);
}
