/** The project file's format: see docs/reference/project-file.md. A change needs a new version and a migration. */
import { toFormat2 } from './format-2.ts';
import type { Database } from './sqlite.ts';

/** "Slkl", in the SQLite header's `application_id`. */
export const APPLICATION_ID = 0x536c6b6c;

// Large values stand last in their rows, so that listing a table does not read them.
const SCHEMA = `
CREATE TABLE project (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  current_revision INTEGER NOT NULL REFERENCES revisions (id) DEFERRABLE INITIALLY DEFERRED
) STRICT;

CREATE TABLE input_sets (
  revision INTEGER PRIMARY KEY REFERENCES revisions (id),
  design TEXT NOT NULL,
  settings TEXT NOT NULL,
  report TEXT NOT NULL
) STRICT;

CREATE TABLE inputs (
  id INTEGER PRIMARY KEY,
  input_set INTEGER NOT NULL REFERENCES input_sets (revision),
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  scope TEXT,
  since INTEGER NOT NULL REFERENCES revisions (id),
  file INTEGER NOT NULL REFERENCES input_files (id)
) STRICT;

CREATE TABLE input_files (
  id INTEGER PRIMARY KEY,
  checksum INTEGER NOT NULL,
  content BLOB NOT NULL
) STRICT;

CREATE TABLE revisions (
  id INTEGER PRIMARY KEY,
  parent INTEGER REFERENCES revisions (id) CHECK (parent < id),
  created TEXT NOT NULL,
  label TEXT NOT NULL,
  note TEXT NOT NULL DEFAULT '',
  origin TEXT NOT NULL,
  figures TEXT NOT NULL,
  edit_count INTEGER NOT NULL,
  checksum INTEGER NOT NULL,
  edits TEXT NOT NULL
) STRICT;

CREATE TABLE clock_runs (
  id INTEGER PRIMARY KEY,
  revision INTEGER NOT NULL REFERENCES revisions (id),
  created TEXT NOT NULL,
  seed INTEGER NOT NULL,
  settings TEXT NOT NULL,
  figures TEXT NOT NULL,
  checksum INTEGER NOT NULL,
  skews BLOB NOT NULL,
  sink_sums BLOB NOT NULL
) STRICT;
`;

export interface Format {
  /** Creates the tables of a new project. */
  schema: string;
  /** The first turns format 1 into format 2, and so on. None is ever changed once it is released. */
  migrations: ((database: Database) => void)[];
}

export const FORMAT: Format = { schema: SCHEMA, migrations: [toFormat2] };

export const versionOf = ({ migrations }: Format): number => migrations.length + 1;
