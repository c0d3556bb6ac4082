/**
 * SQLite, from better-sqlite3 or, where its binary does not load, from Node. That binary needs glibc 2.34, and
 * RHEL 8 has 2.28. Both read and write the same files under the same locks.
 */
import BetterDatabase from 'better-sqlite3';
import type { DatabaseSync } from 'node:sqlite';
import { UserError } from '../../app/common/errors.ts';

export interface Statement {
  all(...values: unknown[]): unknown[];
  get(...values: unknown[]): unknown;
  run(...values: unknown[]): { lastInsertRowid: number | bigint };
}

/** What the two have in common. */
export interface Database {
  exec(sql: string): unknown;
  prepare(sql: string): Statement;
  serialize(): Uint8Array;
  close(): unknown;
}

interface Options {
  readonly?: boolean;
  /** How long to wait for a lock, in ms. */
  timeout?: number;
}

/** A file that exists, `:memory:`, or a file's content. */
type Source = string | Uint8Array;

function openBetter(source: Source, options: Options): Database {
  if (typeof source === 'string') return new BetterDatabase(source, { ...options, fileMustExist: true });
  return new BetterDatabase(Buffer.from(source.buffer, source.byteOffset, source.length));
}

function openBuiltIn(source: Source, { readonly = false, timeout = 5000 }: Options): Database {
  const { DatabaseSync } = process.getBuiltinModule('node:sqlite');
  const database = new DatabaseSync(typeof source === 'string' ? source : ':memory:', { readOnly: readonly, timeout });
  if (typeof source !== 'string') database.deserialize(source);
  return database satisfies DatabaseSync as Database;
}

function chooseDriver(): typeof openBetter {
  if (process.env.SLACKLINE_SQLITE === 'node') return openBuiltIn;
  try {
    new BetterDatabase(':memory:').close();
    return openBetter;
  } catch (error) {
    if (process.getBuiltinModule('node:sqlite')) return openBuiltIn;
    throw new UserError(`SQLite cannot be loaded (${(error as Error).message}), and this Node has none of its own.`);
  }
}

let driver: typeof openBetter | undefined;

export const openDatabase = (source: Source, options: Options = {}): Database =>
  (driver ??= chooseDriver())(source, options);

/** The first column of the first row. */
export const valueOf = (database: Database, query: string, ...values: unknown[]): unknown =>
  Object.values(database.prepare(query).get(...values) ?? {})[0];

/** Takes the lock for writing at once, so that what `steps` read stays true. */
export function transact<T>(database: Database, steps: () => T): T {
  database.exec('BEGIN IMMEDIATE');
  try {
    const result = steps();
    database.exec('COMMIT');
    return result;
  } catch (error) {
    try {
      database.exec('ROLLBACK');
    } catch {
      // After some failures SQLite has rolled back already.
    }
    throw error;
  }
}

/** Node gives numbers. These are the ones that have an explanation of their own. */
const CODES: Record<number, string> = {
  1: 'ERROR',
  5: 'BUSY',
  8: 'READONLY',
  11: 'CORRUPT',
  13: 'FULL',
  26: 'NOTADB',
  776: 'READONLY_ROLLBACK',
  778: 'IOERR_WRITE',
  1032: 'READONLY_DBMOVED',
  1034: 'IOERR_FSYNC',
  2314: 'IOERR_RDLOCK',
  3850: 'IOERR_LOCK',
};

/** Such as `SQLITE_BUSY`. Null for a failure that is not SQLite's. */
export function sqliteCode(error: unknown): string | null {
  if (error instanceof BetterDatabase.SqliteError) return error.code;
  const { code, errcode = 0 } = (error ?? {}) as { code?: string; errcode?: number };
  return code === 'ERR_SQLITE_ERROR' ? `SQLITE_${CODES[errcode] ?? CODES[errcode & 0xff] ?? 'OTHER'}` : null;
}
