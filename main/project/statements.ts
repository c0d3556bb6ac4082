import { UserError } from '../../app/common/errors.ts';
import { type Check, isRecord } from '../../app/eco/shape.ts';
import { damaged, explainDatabaseError } from './failures.ts';
import { type Database, type Statement, transact } from './sqlite.ts';

/** Just under what better-sqlite3 can bind. */
const MAX_BLOB_BYTES = 512e6;

/** Runs the SQL of a project's tables, and puts its failures in the user's terms. */
export class Statements {
  readonly path: string;
  private readonly database: Database;
  private readonly statements = new Map<string, Statement>();

  constructor(path: string, database: Database) {
    this.path = path;
    this.database = database;
  }

  rows<Row>(query: string, ...values: unknown[]): Row[] {
    try {
      return this.prepared(query, values).all(...values) as Row[];
    } catch (error) {
      throw explainDatabaseError(this.path, error);
    }
  }

  /** For use inside `change`. Returns the id of the row that was inserted. */
  run(statement: string, ...values: unknown[]): number {
    return Number(this.prepared(statement, values).run(...values).lastInsertRowid);
  }

  change<T>(steps: () => T): T {
    try {
      return transact(this.database, steps);
    } catch (error) {
      throw explainDatabaseError(this.path, error);
    }
  }

  parse<T>(text: string, isSound: Check = isRecord): T {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw damaged(this.path, 'a record is not JSON');
    }
    if (!isSound(value)) throw damaged(this.path, 'a record lacks a field');
    return value as T;
  }

  private prepared(sql: string, values: unknown[]): Statement {
    if (values.some((value) => value instanceof Uint8Array && value.length > MAX_BLOB_BYTES)) {
      throw new UserError(`${this.path} cannot hold a file that is over ${MAX_BLOB_BYTES / 1e6} MB when compressed.`);
    }
    if (!this.statements.has(sql)) this.statements.set(sql, this.database.prepare(sql));
    return this.statements.get(sql) as Statement;
  }
}
