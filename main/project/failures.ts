import { readFileSync, statSync } from 'node:fs';
import { UserError } from '../../app/common/errors.ts';
import { sqliteCode } from './sqlite.ts';

/** Only Linux tells, and only of a process on this machine. */
function lockHolder(path: string): string | null {
  try {
    const { ino } = statSync(path, { bigint: true });
    const locks = readFileSync('/proc/locks', 'utf8').matchAll(/^\d+: POSIX +\S+ +(\S+) +(\d+) \w+:\w+:(\d+) /gm);
    const others = [...locks].filter(([, , pid, inode]) => inode === String(ino) && pid !== String(process.pid));
    const [, , pid] = others.find(([, mode]) => mode === 'WRITE') ?? others[0];
    const [program] = readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
    return `process ${pid} (${program}, user ${statSync(`/proc/${pid}`).uid})`;
  } catch {
    return null;
  }
}

export const foreign = (path: string): UserError => new UserError(`${path} is not a Slackline project.`);

export const damaged = (path: string, detail: string): UserError =>
  new UserError(`${path} is damaged (${detail}). It was left as it is.`);

/** SQLite's failures in the user's terms. Anything else is returned as it came. */
export function explainDatabaseError(path: string, error: unknown): unknown {
  const code = sqliteCode(error);
  if (code === null) return error;
  const { message } = error as Error;
  if (code === 'SQLITE_READONLY_DBMOVED') {
    return new UserError(`${path} was moved or replaced while it was open, so the change was not saved.`);
  }
  if (code === 'SQLITE_READONLY_ROLLBACK') {
    return new UserError(`A change to ${path} was cut short. Open it once with permission to write, to undo that.`);
  }
  if (code === 'SQLITE_IOERR_WRITE' || code === 'SQLITE_IOERR_FSYNC') {
    return new UserError(`The change to ${path} was not saved: the disk refused it. It may be full, or over a quota.`);
  }
  if (code === 'SQLITE_IOERR_LOCK' || code === 'SQLITE_IOERR_RDLOCK') {
    return new UserError(`${path} is on a file system that does not lock files. Work on a copy on a local disk.`);
  }
  switch (code.split('_')[1]) {
    case 'NOTADB':
      return foreign(path);
    case 'CORRUPT':
    case 'ERROR':
      return damaged(path, message);
    case 'BUSY':
      return new UserError(
        `${path} is locked by ${lockHolder(path) ?? 'another program'}. Try again when it has finished.`,
      );
    case 'READONLY':
      return new UserError(`${path} or its folder is read-only, so the change was not saved.`);
    case 'FULL':
      return new UserError(`The disk is full, so the change to ${path} was not saved.`);
    default:
      return new UserError(`${path}: ${message}.`);
  }
}
