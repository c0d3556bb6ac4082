import { existsSync, realpathSync, statSync } from 'node:fs';
import { UserError } from '../../app/common/errors.ts';
import { describeFileError, isWritable } from '../files.ts';
import { explainDatabaseError, foreign } from './failures.ts';
import { headerField, readBetweenChanges } from './lockless.ts';
import { migrateCopy, migrateFile } from './migrate.ts';
import { APPLICATION_ID, FORMAT, type Format, versionOf } from './schema.ts';
import { type Database, openDatabase, sqliteCode, valueOf } from './sqlite.ts';
import { verifyFile, verifyTables } from './verify.ts';

const BUSY_TIMEOUT_MS = 15_000;
const APPLICATION_ID_OFFSET = 68;

/** Opening a database for writing replays any log beside it, which must not happen to another program's file. */
function refuseForeignLog(path: string): void {
  if (!existsSync(`${path}-wal`) && !existsSync(`${path}-journal`)) return;
  const database = openDatabase(path, { readonly: true, timeout: BUSY_TIMEOUT_MS });
  try {
    if (valueOf(database, 'PRAGMA application_id') !== APPLICATION_ID) throw foreign(path);
  } catch (error) {
    if (!sqliteCode(error)?.startsWith('SQLITE_READONLY')) throw error;
    // The writer died. Only now is a plain read safe: closing a file drops every lock that this process has on it.
    if (headerField(path, APPLICATION_ID_OFFSET) !== APPLICATION_ID) throw foreign(path);
  } finally {
    database.close();
  }
}

export interface Access {
  /** Even if the file could be written. An older format is then migrated only in memory. */
  readOnly?: boolean;
  /** Read-only, as the file is now, without a lock and without writing to the cache. For tasks on a farm. */
  lockless?: boolean;
}

export interface Connection {
  database: Database;
  isReadOnly: boolean;
  /** It is a copy in memory, and holds no lock on the file. */
  isLockless?: boolean;
}

/** Opens an existing project, in the present format, or refuses the file without having written to it. */
export function connect(path: string, format: Format = FORMAT, access: Access = {}): Connection {
  const { readOnly = false, lockless: isLockless = false } = access;
  let target: string;
  try {
    // SQLite follows a link, and keeps its journal beside the file itself.
    target = realpathSync(path);
  } catch (error) {
    throw new UserError(`${path}: ${describeFileError(error)}`);
  }
  if (!statSync(target).isFile()) throw foreign(path);
  const isReadOnly = readOnly || isLockless || !isWritable(target);
  let database: Database | undefined;
  try {
    if (!isLockless) refuseForeignLog(target);
    const source = isLockless ? readBetweenChanges(target, BUSY_TIMEOUT_MS) : target;
    database = openDatabase(source, { readonly: isReadOnly, timeout: BUSY_TIMEOUT_MS });
    database.exec('PRAGMA trusted_schema = OFF');
    // Most pages are read once, and the memory for a large cache costs more than reading the others again.
    database.exec('PRAGMA cache_size = -1024');
    const version = verifyFile(path, database, format);
    // Deleting the journal is what commits, so the folder is flushed too.
    database.exec('PRAGMA synchronous = EXTRA');
    if (version === versionOf(format)) verifyTables(path, database, format);
    else if (isReadOnly) database = migrateCopy(path, database, format);
    else migrateFile(path, database, format);
    if (isReadOnly) database.exec('PRAGMA query_only = ON');
    return { database, isReadOnly, isLockless };
  } catch (error) {
    database?.close();
    if (error instanceof Error && 'syscall' in error) throw new UserError(`${path}: ${describeFileError(error)}`);
    throw explainDatabaseError(path, error);
  }
}
