/** From format 1, whose one set of inputs becomes that of revision 0. It has its own SQL, since later formats will differ. */
import type { Database } from './sqlite.ts';

export function toFormat2(database: Database): void {
  database.exec(`
    CREATE TABLE input_sets (
      revision INTEGER PRIMARY KEY REFERENCES revisions (id),
      design TEXT NOT NULL,
      settings TEXT NOT NULL,
      report TEXT NOT NULL
    ) STRICT;
    INSERT INTO input_sets SELECT 0, design, settings, report FROM project;
    CREATE TABLE input_files (id INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, content BLOB NOT NULL) STRICT;
    CREATE TEMP TABLE old_project AS SELECT id, current_revision FROM project;
    CREATE TEMP TABLE old_inputs (id, kind, name, file);`);

  // A file at a time, so that each takes the pages that the one before has left.
  for (const { id } of database.prepare('SELECT id FROM inputs ORDER BY id').all() as { id: number }[]) {
    const same = 'FROM inputs JOIN input_files USING (checksum, content) WHERE inputs.id = @id';
    for (const step of [
      `INSERT INTO input_files SELECT id, checksum, content FROM inputs WHERE id = @id AND NOT EXISTS (SELECT 1 ${same})`,
      `INSERT INTO old_inputs SELECT inputs.id, kind, name, input_files.id ${same}`,
      'DELETE FROM inputs WHERE id = @id',
    ]) {
      database.prepare(step).run({ id });
    }
  }

  database.exec(`
    DROP TABLE project;
    CREATE TABLE project (
      id INTEGER PRIMARY KEY CHECK (id = 1),
      current_revision INTEGER NOT NULL REFERENCES revisions (id) DEFERRABLE INITIALLY DEFERRED
    ) STRICT;
    INSERT INTO project SELECT * FROM old_project;
    DROP TABLE inputs;
    CREATE TABLE inputs (
      id INTEGER PRIMARY KEY,
      input_set INTEGER NOT NULL REFERENCES input_sets (revision),
      kind TEXT NOT NULL,
      name TEXT NOT NULL,
      scope TEXT,
      since INTEGER NOT NULL REFERENCES revisions (id),
      file INTEGER NOT NULL REFERENCES input_files (id)
    ) STRICT;
    INSERT INTO inputs SELECT id, 0, kind, name, NULL, 0, file FROM old_inputs;
    DROP TABLE temp.old_project;
    DROP TABLE temp.old_inputs;`);
}
