/** Brings a project of an older format up to date. */
import { chmodSync, existsSync, rmSync, statSync } from 'node:fs';
import { UserError } from '../../app/common/errors.ts';
import { replaceFile } from '../files.ts';
import { damaged } from './failures.ts';
import { type Format, versionOf } from './schema.ts';
import { type Database, openDatabase, sqliteCode, transact } from './sqlite.ts';
import { storedVersion, verifyTables } from './verify.ts';

/** All of the steps are one transaction. `prepare` runs under its lock, before anything has changed. */
function migrate(path: string, database: Database, format: Format, prepare?: (version: number) => void): void {
  const steps = (): void => {
    // Another process may have done it while this one waited for the lock.
    const version = storedVersion(database);
    if (version < versionOf(format)) {
      prepare?.(version);
      for (const step of format.migrations.slice(version - 1)) step(database);
      database.exec(`PRAGMA user_version = ${versionOf(format)}`);
    }
    verifyTables(path, database, format);
    if (database.prepare('PRAGMA foreign_key_check').get()) throw damaged(path, 'a record refers to none');
  };
  // So that a step can rebuild a table that others refer to.
  database.exec('PRAGMA foreign_keys = OFF');
  transact(database, steps);
  database.exec('PRAGMA foreign_keys = ON');
}

/** Writes a project that the older Slackline still opens, never over an earlier backup. */
function backUp(path: string, version: number): string {
  const stem = `${path.replace(/\.slackline$/, '')}.format-${version}`;
  let backup = `${stem}.slackline`;
  for (let copy = 2; existsSync(backup); copy++) backup = `${stem}.${copy}.slackline`;
  // A second connection, since VACUUM cannot run inside a transaction.
  const reader = openDatabase(path, { readonly: true });
  try {
    replaceFile(backup, (temporary) => {
      chmodSync(temporary, statSync(path).mode);
      reader.prepare('VACUUM INTO ?').run(temporary);
    });
  } finally {
    reader.close();
  }
  return backup;
}

export function migrateFile(path: string, database: Database, format: Format): void {
  let backup: string | undefined;
  try {
    migrate(path, database, format, (version) => void (backup = backUp(path, version)));
  } catch (error) {
    if (backup && storedVersion(database) < versionOf(format)) rmSync(backup);
    if (error instanceof UserError || sqliteCode(error)) throw error;
    throw damaged(path, `it could not be brought to format ${versionOf(format)}: ${(error as Error).message}`);
  }
}

/** For a read-only project: closes it, and returns a copy in memory that is up to date and refuses changes. */
export function migrateCopy(path: string, database: Database, format: Format): Database {
  const copy = openDatabase(database.serialize());
  database.close();
  copy.exec('PRAGMA trusted_schema = OFF');
  migrate(path, copy, format);
  copy.exec('PRAGMA query_only = ON');
  return copy;
}
