import Database from 'better-sqlite3';
import { existsSync, realpathSync, rmSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { UserError } from '../../app/common/errors.ts';
import type { Edit } from '../../app/design/edits.ts';
import { editFault } from '../../app/eco/edit-shape.ts';
import { type Check, isRecord } from '../../app/eco/shape.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { RunTable } from '../clock/run-table.ts';
import { replaceFile } from '../files.ts';
import { connect, type Connection } from './connect.ts';
import { damaged, explainDatabaseError } from './failures.ts';
import {
  IMPORTED,
  type ImportReport,
  type ImportSettings,
  type InputFile,
  type InputKind,
  type Origin,
  type Revision,
} from './records.ts';
import { isFigures, isOrigin, isReport, isSettings } from './record-shapes.ts';
import { APPLICATION_ID, FORMAT, versionOf } from './schema.ts';

export interface NewProject {
  design: string;
  /** Already compressed. */
  inputs: InputFile[];
  settings: ImportSettings;
  report: ImportReport;
  figures: TimingSummary;
}

export interface NewRevision {
  parent: number | null;
  label: string;
  origin: Origin;
  edits: readonly Edit[];
  figures: Revision['figures'];
}

/** A revision on the way to another, and enough to tell its edits from any others without reading them. */
export interface Ancestor {
  id: number;
  created: string;
  editCount: number;
  checksum: number;
}

type RevisionRow = Omit<Revision, 'origin' | 'figures'> & { origin: string; figures: string };
const SELECT_REVISIONS =
  'SELECT id, parent, created, label, note, origin, edit_count AS editCount, figures FROM revisions';

/** Just under what better-sqlite3 can bind. */
const MAX_BLOB_BYTES = 512e6;

export const alreadyExists = (path: string): UserError =>
  new UserError(`${path} already exists. Choose another name, or use --force to replace it and all its revisions.`);

/** SQLite would replay a crashed predecessor's journal into the file that takes its place. */
function retireJournal(path: string): void {
  const journal = `${existsSync(path) ? realpathSync(path) : path}-journal`;
  try {
    // Played back first, so that the predecessor is whole for as long as it is there.
    if (existsSync(journal)) connect(path).database.close();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  rmSync(journal, { force: true });
}

/**
 * A project on disk; all of its SQL is here or in `RunTable`. Every change is one transaction under a rollback
 * journal, which, unlike a write-ahead log, works on network file systems and leaves a single file between changes.
 */
export class ProjectFile {
  readonly path: string;
  readonly isReadOnly: boolean;
  private readonly database: Database.Database;
  private readonly statements = new Map<string, Database.Statement>();

  private constructor(path: string, { database, isReadOnly }: Connection) {
    this.path = path;
    this.isReadOnly = isReadOnly;
    this.database = database;
  }

  static open(path: string): ProjectFile {
    return new ProjectFile(path, connect(path));
  }

  /** The file appears whole or not at all. */
  static create(path: string, project: NewProject, overwrite: boolean): void {
    replaceFile(path, (temporary) => {
      const file = new ProjectFile(path, { database: new Database(temporary), isReadOnly: false });
      try {
        file.fill(project);
      } finally {
        file.close();
      }
      if (!overwrite && existsSync(path)) throw alreadyExists(path);
      retireJournal(path);
    });
  }

  close(): void {
    this.database.close();
  }

  designName(): string {
    return this.projectField('design');
  }

  currentRevision(): number {
    return this.projectField('current_revision');
  }

  settings(): ImportSettings {
    return this.parse(this.projectField('settings'), isSettings);
  }

  report(): ImportReport {
    return this.parse(this.projectField('report'), isReport);
  }

  /** Changes whenever the set of inputs does, without reading them. */
  inputList(): { kind: InputKind; name: string; checksum: number }[] {
    return this.rows('SELECT kind, name, checksum FROM inputs ORDER BY id');
  }

  /** In the order of import, and still compressed. */
  inputs(kind?: InputKind): InputFile[] {
    const query = 'SELECT kind, name, checksum, content FROM inputs WHERE kind = coalesce(?, kind) ORDER BY id';
    return this.rows<InputFile & { checksum: number }>(query, kind ?? null).map(({ checksum, ...input }) => {
      if (crc32(input.content) !== checksum) throw damaged(this.path, `its copy of ${input.name} has changed`);
      return input;
    });
  }

  revisions(): Revision[] {
    return this.rows<RevisionRow>(`${SELECT_REVISIONS} ORDER BY id`).map((row) => this.toRevision(row));
  }

  revision(id: number): Revision {
    const [row] = this.rows<RevisionRow>(`${SELECT_REVISIONS} WHERE id = ?`, id);
    if (!row) throw new UserError(`${this.path} has no revision ${id}.`);
    return this.toRevision(row);
  }

  /** The revisions that lead from the import, which is left out, to `id`. */
  ancestry(id: number): Ancestor[] {
    const query = `WITH RECURSIVE line (id) AS (
        SELECT ? UNION ALL SELECT parent FROM revisions JOIN line USING (id) WHERE parent < line.id
      ) SELECT id, created, edit_count AS editCount, checksum FROM revisions JOIN line USING (id) ORDER BY id`;
    const [root, ...line] = this.rows<Ancestor>(query, this.revision(id).id);
    if (root.id !== IMPORTED) throw damaged(this.path, `revision ${root.id} has no parent`);
    return line;
  }

  lineage(id: number): number[] {
    return this.ancestry(id).map((ancestor) => ancestor.id);
  }

  edits(id: number): Edit[] {
    const [row] = this.rows<{ checksum: number; edits: string }>(
      'SELECT checksum, edits FROM revisions WHERE id = ?',
      id,
    );
    if (!row || crc32(row.edits) !== row.checksum) throw damaged(this.path, `the edits of revision ${id} have changed`);
    const edits = this.parse<Edit[]>(row.edits, Array.isArray);
    const bad = edits.findIndex((edit) => editFault(edit) !== null);
    if (bad >= 0) throw damaged(this.path, `edit ${bad + 1} of revision ${id} ${editFault(edits[bad])}`);
    return edits;
  }

  /** Saves a revision and makes it the current one. */
  addRevision(revision: NewRevision): Revision {
    return this.revision(
      this.change(() => {
        const id = this.insertRevision(null, revision);
        this.setCurrent(id);
        return id;
      }),
    );
  }

  checkOut(id: number): void {
    this.change(() => this.setCurrent(this.revision(id).id));
  }

  /** Renames a revision, and replaces its note. */
  describe(id: number, label: string, note: string): void {
    this.change(() =>
      this.run('UPDATE revisions SET label = ?, note = ? WHERE id = ?', label, note, this.revision(id).id),
    );
  }

  get clockRuns(): RunTable {
    const { path, rows, run, change, parse } = this;
    return new RunTable({
      path,
      rows: rows.bind(this),
      run: run.bind(this),
      change: change.bind(this),
      parse: parse.bind(this),
    });
  }

  private fill({ design, inputs, settings, report, figures }: NewProject): void {
    // Nothing can see the file yet, and it is flushed once before it is renamed into place.
    this.database.exec(`PRAGMA page_size = 16384; PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF`);
    this.change(() => {
      this.database.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${versionOf(FORMAT)}`);
      this.database.exec(FORMAT.schema);
      const origin = { command: 'import' };
      this.insertRevision(IMPORTED, { parent: null, label: 'Imported', origin, edits: [], figures });
      const described = [JSON.stringify(settings), JSON.stringify(report)];
      this.run('INSERT INTO project VALUES (1, ?, ?, ?, ?)', design, IMPORTED, ...described);
      for (const { kind, name, content } of inputs) {
        this.run('INSERT INTO inputs VALUES (NULL, ?, ?, ?, ?)', kind, name, crc32(content), content);
      }
    });
  }

  private insertRevision(id: number | null, { parent, label, origin, edits, figures }: NewRevision): number {
    const text = JSON.stringify(edits);
    // What could not be read back must never be saved.
    const bad = edits.find((edit) => editFault(edit) !== null);
    if (bad) throw new UserError(`The change was not saved, because an edit (${bad.kind}) ${editFault(bad)}.`);
    const head = [id, parent, new Date().toISOString(), label, JSON.stringify(origin), JSON.stringify(figures)];
    return this.run(
      `INSERT INTO revisions (id, parent, created, label, origin, figures, edit_count, checksum, edits)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      ...head,
      edits.length,
      crc32(text),
      text,
    );
  }

  private setCurrent(id: number): void {
    this.run('UPDATE project SET current_revision = ?', id);
  }

  private toRevision(row: RevisionRow): Revision {
    return { ...row, origin: this.parse(row.origin, isOrigin), figures: this.parse(row.figures, isFigures) };
  }

  private projectField<T>(column: 'design' | 'current_revision' | 'settings' | 'report'): T {
    const [row] = this.rows<{ value: T }>(`SELECT ${column} AS value FROM project`);
    if (!row) throw damaged(this.path, 'it describes no design');
    return row.value;
  }

  private parse<T>(text: string, isSound: Check = isRecord): T {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw damaged(this.path, 'a record is not JSON');
    }
    if (!isSound(value)) throw damaged(this.path, 'a record lacks a field');
    return value as T;
  }

  private prepared(sql: string): Database.Statement {
    if (!this.statements.has(sql)) this.statements.set(sql, this.database.prepare(sql));
    return this.statements.get(sql) as Database.Statement;
  }

  private rows<Row>(query: string, ...values: unknown[]): Row[] {
    try {
      return this.prepared(query).all(...values) as Row[];
    } catch (error) {
      throw explainDatabaseError(this.path, error);
    }
  }

  private run(statement: string, ...values: unknown[]): number {
    if (values.some((value) => value instanceof Uint8Array && value.length > MAX_BLOB_BYTES)) {
      throw new UserError(`${this.path} cannot hold a file that is over ${MAX_BLOB_BYTES / 1e6} MB when compressed.`);
    }
    return Number(this.prepared(statement).run(...values).lastInsertRowid);
  }

  private change<T>(steps: () => T): T {
    try {
      return this.database.transaction(steps).immediate();
    } catch (error) {
      throw explainDatabaseError(this.path, error);
    }
  }
}
