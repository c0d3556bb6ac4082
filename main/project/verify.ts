import { UserError } from '../../app/common/errors.ts';
import { damaged, foreign } from './failures.ts';
import { APPLICATION_ID, type Format, versionOf } from './schema.ts';
import { type Database, openDatabase, valueOf } from './sqlite.ts';

export const storedVersion = (database: Database): number => valueOf(database, 'PRAGMA user_version') as number;

/** What holds for a project of any format. Returns its format version. */
export function verifyFile(path: string, database: Database, format: Format): number {
  if (valueOf(database, 'PRAGMA application_id') !== APPLICATION_ID) throw foreign(path);
  const version = storedVersion(database);
  if (version > versionOf(format)) {
    throw new UserError(
      `${path} was saved by a newer Slackline (format ${version}; this one reads ${versionOf(format)}). Please update.`,
    );
  }
  if (version < 1) throw damaged(path, 'it has no format version');
  // Users may add views and indexes of their own, but nothing of a stranger's may run when we read or write.
  if (database.prepare(`SELECT 1 FROM sqlite_schema WHERE type = 'trigger'`).get())
    throw damaged(path, 'it holds a trigger');
  if (valueOf(database, 'PRAGMA quick_check(1)') !== 'ok') throw damaged(path, 'its pages are inconsistent');
  return version;
}

/** By name, whatever their order, which a migration does not keep. A view or a computed column never matches. */
function columnsOf(database: Database, table: string): string {
  const query = `SELECT json_group_array(json_array(field.name, field.type, "notnull", pk, hidden, strict) ORDER BY field.name)
    FROM pragma_table_list(@table) AS list, pragma_table_xinfo(@table) AS field WHERE list.type = 'table'`;
  return valueOf(database, query, { table }) as string;
}

export function verifyTables(path: string, database: Database, { schema }: Format): void {
  const model = openDatabase(':memory:');
  try {
    model.exec(schema);
    const tables = model.prepare(`SELECT name FROM sqlite_schema WHERE type = 'table'`).all() as { name: string }[];
    for (const { name: table } of tables) {
      const columns = columnsOf(database, table);
      if (columns === columnsOf(model, table)) continue;
      throw damaged(path, `the table ${table} ${columns === '[]' ? 'is missing' : 'has other columns'}`);
    }
  } finally {
    model.close();
  }
}
