import Database from 'better-sqlite3';
import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { UserError } from '../../app/common/errors.ts';
import { describeFileError } from '../files.ts';
import { APPLICATION_ID, FORMAT_VERSION, TABLES } from './schema.ts';

const BUSY_TIMEOUT_MS = 15_000;
const APPLICATION_ID_OFFSET = 68;

const foreign = (path: string): UserError => new UserError(`${path} is not a Slackline project.`);

export const damaged = (path: string, detail: string): UserError =>
  new UserError(`${path} is damaged (${detail}). It was left as it is.`);

/** SQLite's failures in the user's terms. Anything else is returned as it came. */
export function explainDatabaseError(path: string, error: unknown): unknown {
  if (!(error instanceof Database.SqliteError)) return error;
  if (error.code === 'SQLITE_READONLY_DBMOVED') {
    return new UserError(`${path} was moved or replaced while it was open, so the change was not saved.`);
  }
  switch (error.code.split('_')[1]) {
    case 'NOTADB':
      return foreign(path);
    case 'CORRUPT':
    case 'ERROR':
      return damaged(path, error.message);
    case 'BUSY':
      return new UserError(`${path} is locked by another program. Try again when it has finished.`);
    case 'READONLY':
      return new UserError(`${path} or its folder is read-only, so the change was not saved.`);
    case 'FULL':
      return new UserError(`The disk is full, so the change to ${path} was not saved.`);
    default:
      return new UserError(`${path}: ${error.message}.`);
  }
}

function headerSaysProject(path: string): boolean {
  const id = Buffer.alloc(4);
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, id, 0, id.length, APPLICATION_ID_OFFSET);
  } finally {
    closeSync(descriptor);
  }
  return id.readUInt32BE() === APPLICATION_ID;
}

/** Opening a database for writing replays any log beside it, which must not happen to another program's file. */
function refuseForeignLog(path: string): void {
  if (!existsSync(`${path}-wal`) && !existsSync(`${path}-journal`)) return;
  const database = new Database(path, { readonly: true, timeout: BUSY_TIMEOUT_MS });
  try {
    if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID) throw foreign(path);
  } catch (error) {
    if (!(error instanceof Database.SqliteError && error.code.startsWith('SQLITE_READONLY'))) throw error;
    // The writer died. Only now is a plain read safe: closing a file drops every lock that this process has on it.
    if (!headerSaysProject(path)) throw foreign(path);
  } finally {
    database.close();
  }
}

function verify(path: string, database: Database.Database): void {
  if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID) throw foreign(path);
  const version = database.pragma('user_version', { simple: true }) as number;
  if (version > FORMAT_VERSION) {
    throw new UserError(
      `${path} was saved by a newer Slackline (format ${version}; this one reads ${FORMAT_VERSION}). Please update.`,
    );
  }
  if (version < 1) throw damaged(path, 'it has no format version');
  // Users may add views and indexes of their own, but nothing of a stranger's may run when we read or write.
  const objects = database.prepare<[], { type: string; name: string }>('SELECT type, name FROM sqlite_schema').all();
  if (objects.some(({ type }) => type === 'trigger')) throw damaged(path, 'it holds a trigger');
  const missing = TABLES.find((table) => !objects.some(({ type, name }) => type === 'table' && name === table));
  if (missing) throw damaged(path, `the table ${missing} is missing`);
  if (database.pragma('quick_check(1)', { simple: true }) !== 'ok') throw damaged(path, 'its pages are inconsistent');
}

/** Opens an existing project, or refuses the file without having written to it. */
export function connect(path: string): Database.Database {
  let isFile: boolean;
  try {
    isFile = statSync(path).isFile();
  } catch (error) {
    throw new UserError(`${path}: ${describeFileError(error)}`);
  }
  if (!isFile) throw foreign(path);
  let database: Database.Database | undefined;
  try {
    refuseForeignLog(path);
    database = new Database(path, { fileMustExist: true, timeout: BUSY_TIMEOUT_MS });
    database.pragma('trusted_schema = OFF');
    verify(path, database);
    return database;
  } catch (error) {
    database?.close();
    throw explainDatabaseError(path, error);
  }
}
