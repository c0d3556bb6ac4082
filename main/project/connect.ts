import Database from 'better-sqlite3';
import { closeSync, existsSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { UserError } from '../../app/common/errors.ts';
import { describeFileError, isWritable } from '../files.ts';
import { explainDatabaseError, foreign } from './failures.ts';
import { migrateCopy, migrateFile } from './migrate.ts';
import { APPLICATION_ID, FORMAT, type Format, versionOf } from './schema.ts';
import { verifyFile, verifyTables } from './verify.ts';

const BUSY_TIMEOUT_MS = 15_000;
const APPLICATION_ID_OFFSET = 68;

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

export interface Connection {
  database: Database.Database;
  isReadOnly: boolean;
}

/** Opens an existing project, in the present format, or refuses the file without having written to it. */
export function connect(path: string, format: Format = FORMAT): Connection {
  let target: string;
  try {
    // SQLite follows a link, and keeps its journal beside the file itself.
    target = realpathSync(path);
  } catch (error) {
    throw new UserError(`${path}: ${describeFileError(error)}`);
  }
  if (!statSync(target).isFile()) throw foreign(path);
  const isReadOnly = !isWritable(target);
  let database: Database.Database | undefined;
  try {
    refuseForeignLog(target);
    database = new Database(target, { fileMustExist: true, readonly: isReadOnly, timeout: BUSY_TIMEOUT_MS });
    database.pragma('trusted_schema = OFF');
    const version = verifyFile(path, database, format);
    // Deleting the journal is what commits, so the folder is flushed too.
    database.pragma('synchronous = EXTRA');
    if (version === versionOf(format)) verifyTables(path, database, format);
    else if (isReadOnly) database = migrateCopy(path, database, format);
    else migrateFile(path, database, format);
    return { database, isReadOnly };
  } catch (error) {
    database?.close();
    throw explainDatabaseError(path, error);
  }
}
