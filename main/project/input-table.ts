/** The project file's sets of inputs. A set goes by the revision that brought it, and a file is stored once. */
import { crc32 } from 'node:zlib';
import { damaged } from './failures.ts';
import { isReport, isSettings } from './record-shapes.ts';
import type { ImportReport, ImportSettings, InputEntry, InputFile, InputKind, InputSet } from './records.ts';
import type { Statements } from './statements.ts';

export interface StoredInput extends InputEntry {
  since: number;
  /** The same for the same content. */
  file: number;
  checksum: number;
}

export class InputTable {
  private readonly sql: Statements;

  constructor(sql: Statements) {
    this.sql = sql;
  }

  sets(): number[] {
    return this.sql.rows<{ revision: number }>('SELECT revision FROM input_sets').map(({ revision }) => revision);
  }

  designName(set: number): string {
    return this.field(set, 'design');
  }

  settings(set: number): ImportSettings {
    return this.sql.parse(this.field(set, 'settings'), isSettings);
  }

  report(set: number): ImportReport {
    return this.sql.parse(this.field(set, 'report'), isReport);
  }

  list(set: number): StoredInput[] {
    const query = `SELECT kind, name, scope, since, file, checksum
      FROM inputs LEFT JOIN input_files ON file = input_files.id WHERE input_set = ? ORDER BY inputs.id`;
    return this.sql.rows<StoredInput>(query, set).map((row) => ({ ...row, scope: row.scope ?? undefined }));
  }

  /** Inputs with the same content share one array. */
  files(set: number, kind?: InputKind): InputFile[] {
    const contents = new Map<number, Uint8Array>();
    const wanted = this.list(set).filter((input) => input.kind === (kind ?? input.kind));
    return wanted.map(({ file, checksum, ...entry }) => {
      if (!contents.has(file)) {
        const [row] = this.sql.rows<{ content: Uint8Array }>('SELECT content FROM input_files WHERE id = ?', file);
        const isWhole = row && crc32(row.content) === checksum;
        if (!isWhole) throw damaged(this.sql.path, `its copy of ${entry.name} has changed`);
        contents.set(file, row.content);
      }
      return { ...entry, content: contents.get(file) as Uint8Array };
    });
  }

  /** For use inside a change. */
  add(revision: number, { design, inputs, settings, report }: InputSet): void {
    const described = [design, JSON.stringify(settings), JSON.stringify(report)];
    this.sql.run('INSERT INTO input_sets VALUES (?, ?, ?, ?)', revision, ...described);
    for (const { kind, name, scope = null, since = revision, content } of inputs) {
      const values = [revision, kind, name, scope, since, this.store(content)];
      this.sql.run('INSERT INTO inputs VALUES (NULL, ?, ?, ?, ?, ?, ?)', ...values);
    }
  }

  private store(content: Uint8Array): number {
    const values = [crc32(content), content];
    const [known] = this.sql.rows<{ id: number }>(
      'SELECT id FROM input_files WHERE checksum = ? AND content = ?',
      ...values,
    );
    return known?.id ?? this.sql.run('INSERT INTO input_files VALUES (NULL, ?, ?)', ...values);
  }

  private field(set: number, column: 'design' | 'settings' | 'report'): string {
    const [row] = this.sql.rows<{ value: string }>(`SELECT ${column} AS value FROM input_sets WHERE revision = ?`, set);
    if (!row) throw damaged(this.sql.path, 'it describes no design');
    return row.value;
  }
}
