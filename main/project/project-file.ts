import { existsSync, realpathSync, rmSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { UserError } from '../../app/common/errors.ts';
import type { Edit } from '../../app/design/edits.ts';
import { editFault } from '../../app/eco/edit-shape.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { RunTable } from '../clock/run-table.ts';
import { replaceFile } from '../files.ts';
import { type Access, connect, type Connection } from './connect.ts';
import { damaged } from './failures.ts';
import { InputTable, type StoredInput } from './input-table.ts';
import {
  IMPORTED,
  type ImportReport,
  type ImportSettings,
  type InputFile,
  type InputKind,
  type InputSet,
  isNetlist,
  type Origin,
  type Revision,
} from './records.ts';
import { isFigures, isOrigin } from './record-shapes.ts';
import { APPLICATION_ID, FORMAT, versionOf } from './schema.ts';
import { type Database, openDatabase } from './sqlite.ts';
import { Statements } from './statements.ts';

export interface NewProject extends InputSet {
  figures: TimingSummary;
}

export interface NewRevision {
  parent: number | null;
  label: string;
  origin: Origin;
  edits: readonly Edit[];
  figures: Revision['figures'];
  /** Replaces the parent's. */
  inputs?: InputSet;
  /** Leaves the current revision as it is. */
  keepsCurrent?: boolean;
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

export const alreadyExists = (path: string, held?: string): UserError =>
  new UserError(
    `${path} already exists${held ? `, with ${held}` : ''}. To keep its history, use update. ` +
      'Or choose another name, or use --force to replace it and keep a backup.',
  );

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
 * A project on disk; all of its SQL is here, in `InputTable` or in `RunTable`. Every change is one transaction under a rollback
 * journal, which, unlike a write-ahead log, works on network file systems and leaves a single file between changes.
 */
export class ProjectFile {
  readonly path: string;
  readonly isReadOnly: boolean;
  /** Nothing is locked or written for it, not even the cache. */
  readonly isLockless: boolean;
  private readonly database: Database;
  readonly clockRuns: RunTable;
  private readonly sql: Statements;
  private readonly inputTable: InputTable;
  private readonly knownSets = new Map<number, number>();

  private constructor(path: string, { database, isReadOnly, isLockless = false }: Connection) {
    this.path = path;
    this.isReadOnly = isReadOnly;
    this.isLockless = isLockless;
    this.database = database;
    this.sql = new Statements(path, database);
    this.inputTable = new InputTable(this.sql);
    this.clockRuns = new RunTable(this.sql);
  }

  static open(path: string, access?: Access): ProjectFile {
    return new ProjectFile(path, connect(path, FORMAT, access));
  }

  /** The file appears whole or not at all. `lastly` runs when all that is left is to rename it into place. */
  static create(path: string, project: NewProject, overwrite: boolean, lastly?: () => void): void {
    replaceFile(path, (temporary) => {
      const file = new ProjectFile(path, { database: openDatabase(temporary), isReadOnly: false });
      try {
        file.fill(project);
      } finally {
        file.close();
      }
      if (!overwrite && existsSync(path)) throw alreadyExists(path);
      retireJournal(path);
      lastly?.();
    });
  }

  close(): void {
    this.database.close();
  }

  currentRevision(): number {
    const [row] = this.sql.rows<{ id: number }>('SELECT current_revision AS id FROM project');
    if (!row) throw damaged(this.path, 'it has no current revision');
    return row.id;
  }

  /** The revisions that brought inputs: the import, and every update. */
  inputSets(): number[] {
    return this.inputTable.sets();
  }

  /** The one of those whose inputs a revision has: itself, or its nearest such ancestor. */
  inputSetOf(revision: number): number {
    if (!this.knownSets.has(revision)) {
      const sets = this.inputSets();
      const line = sets.length > 1 ? this.lineage(revision) : [this.revision(revision).id];
      this.knownSets.set(revision, line.findLast((id) => sets.includes(id)) ?? IMPORTED);
    }
    return this.knownSets.get(revision) as number;
  }

  /** The revision that brought the DEF or Verilog from which this one was edited. */
  baseOf(revision: number): number {
    return this.inputList(revision).find(isNetlist)?.since ?? IMPORTED;
  }

  designName(revision = this.currentRevision()): string {
    return this.inputTable.designName(this.inputSetOf(revision));
  }

  settings(revision = this.currentRevision()): ImportSettings {
    return this.inputTable.settings(this.inputSetOf(revision));
  }

  report(revision = this.currentRevision()): ImportReport {
    return this.inputTable.report(this.inputSetOf(revision));
  }

  /** Changes whenever the set of inputs does, without reading them. */
  inputList(revision = this.currentRevision()): StoredInput[] {
    return this.inputTable.list(this.inputSetOf(revision));
  }

  /** In the order of reading, and still compressed. */
  inputs(kind?: InputKind, revision = this.currentRevision()): InputFile[] {
    return this.inputTable.files(this.inputSetOf(revision), kind);
  }

  revisions(): Revision[] {
    return this.sql.rows<RevisionRow>(`${SELECT_REVISIONS} ORDER BY id`).map((row) => this.toRevision(row));
  }

  revision(id: number): Revision {
    const [row] = this.sql.rows<RevisionRow>(`${SELECT_REVISIONS} WHERE id = ?`, id);
    if (!row) throw new UserError(`${this.path} has no revision ${id}.`);
    return this.toRevision(row);
  }

  /** The revisions that lead from the import, which is left out, to `id`. */
  ancestry(id: number): Ancestor[] {
    const query = `WITH RECURSIVE line (id) AS (
        SELECT ? UNION ALL SELECT parent FROM revisions JOIN line USING (id) WHERE parent < line.id
      ) SELECT id, created, edit_count AS editCount, checksum FROM revisions JOIN line USING (id) ORDER BY id`;
    const [root, ...line] = this.sql.rows<Ancestor>(query, this.revision(id).id);
    if (root.id !== IMPORTED) throw damaged(this.path, `revision ${root.id} has no parent`);
    return line;
  }

  lineage(id: number): number[] {
    return this.ancestry(id).map((ancestor) => ancestor.id);
  }

  edits(id: number): Edit[] {
    const [row] = this.sql.rows<{ checksum: number; edits: string }>(
      'SELECT checksum, edits FROM revisions WHERE id = ?',
      id,
    );
    if (!row || crc32(row.edits) !== row.checksum) throw damaged(this.path, `the edits of revision ${id} have changed`);
    const edits = this.sql.parse<Edit[]>(row.edits, Array.isArray);
    const bad = edits.findIndex((edit) => editFault(edit) !== null);
    if (bad >= 0) throw damaged(this.path, `edit ${bad + 1} of revision ${id} ${editFault(edits[bad])}`);
    return edits;
  }

  /** Saves a revision and makes it the current one. */
  addRevision(revision: NewRevision): Revision {
    return this.revision(
      this.sql.change(() => {
        const id = this.insertRevision(null, revision);
        if (!revision.keepsCurrent) this.setCurrent(id);
        return id;
      }),
    );
  }

  checkOut(id: number): void {
    this.sql.change(() => this.setCurrent(this.revision(id).id));
  }

  /** The label itself or, if a revision has it already, with a number. */
  unusedLabel(label: string): string {
    const alike = this.sql.rows<{ label: string }>('SELECT label FROM revisions WHERE instr(label, ?) = 1', label);
    const taken = new Set(alike.map((row) => row.label));
    let unused = label;
    for (let number = 2; taken.has(unused); number++) unused = `${label} #${number}`;
    return unused;
  }

  /** Renames a revision, and replaces its note. */
  describe(id: number, label: string, note: string): void {
    this.sql.change(() =>
      this.sql.run('UPDATE revisions SET label = ?, note = ? WHERE id = ?', label, note, this.revision(id).id),
    );
  }

  private fill({ figures, ...inputs }: NewProject): void {
    // Nothing can see the file yet, and it is flushed once before it is renamed into place.
    this.database.exec(`PRAGMA page_size = 16384; PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF`);
    this.sql.change(() => {
      this.database.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${versionOf(FORMAT)}`);
      this.database.exec(FORMAT.schema);
      const origin = { command: 'import' };
      this.insertRevision(IMPORTED, { parent: null, label: 'Imported', origin, edits: [], figures, inputs });
      this.sql.run('INSERT INTO project VALUES (1, ?)', IMPORTED);
    });
  }

  private insertRevision(id: number | null, { parent, label, origin, edits, figures, inputs }: NewRevision): number {
    const text = JSON.stringify(edits);
    // What could not be read back must never be saved.
    const bad = edits.find((edit) => editFault(edit) !== null);
    if (bad) throw new UserError(`The change was not saved, because an edit (${bad.kind}) ${editFault(bad)}.`);
    const head = [id, parent, new Date().toISOString(), label, JSON.stringify(origin), JSON.stringify(figures)];
    const saved = this.sql.run(
      `INSERT INTO revisions (id, parent, created, label, origin, figures, edit_count, checksum, edits)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      ...head,
      edits.length,
      crc32(text),
      text,
    );
    if (inputs) this.inputTable.add(saved, inputs);
    return saved;
  }

  private setCurrent(id: number): void {
    this.sql.run('UPDATE project SET current_revision = ?', id);
  }

  private toRevision(row: RevisionRow): Revision {
    return { ...row, origin: this.sql.parse(row.origin, isOrigin), figures: this.sql.parse(row.figures, isFigures) };
  }
}
