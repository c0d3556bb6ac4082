/** Reads a project without a lock, for a farm whose file system has none, or whose tasks must not hold up a writer. */
import { closeSync, existsSync, openSync, readFileSync, readSync } from 'node:fs';
import { UserError } from '../../app/common/errors.ts';

const CHANGE_COUNTER_OFFSET = 24;
const PAUSE_MS = 50;

/** A number of SQLite's file header, or 0 if the file is shorter. */
export function headerField(path: string, offset: number): number {
  const field = Buffer.alloc(4);
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, field, 0, field.length, offset);
  } finally {
    closeSync(descriptor);
  }
  return field.readUInt32BE();
}

/** The file as it was between two changes: a journal lies beside it during each, and each counts up in its header. */
export function readBetweenChanges(path: string, patienceMs: number): Uint8Array {
  const isChanging = (): boolean => existsSync(`${path}-journal`);
  for (let waited = 0; ; waited += PAUSE_MS) {
    const changes = headerField(path, CHANGE_COUNTER_OFFSET);
    const content = isChanging() ? null : readFileSync(path);
    if (content && !isChanging() && headerField(path, CHANGE_COUNTER_OFFSET) === changes) return content;
    if (waited >= patienceMs) {
      throw new UserError(`${path} is being changed, or a change to it was cut short. Open it once, and try again.`);
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
  }
}
