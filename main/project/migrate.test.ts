/** The machinery of migration, on the latest stored project and two made-up formats after it. */
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { expectKilled } from '../../testing/environment.ts';
import { storedProject } from '../../testing/sample-project.ts';
import { reviewRevisions } from '../operations/revisions.ts';
import { connect } from './connect.ts';
import { migrateCopy } from './migrate.ts';
import { FORMAT, type Format, versionOf } from './schema.ts';
import { type Database, openDatabase, valueOf } from './sqlite.ts';

const NOW = versionOf(FORMAT);
const TAGS = 'CREATE TABLE tags (revision INTEGER NOT NULL REFERENCES revisions (id), tag TEXT NOT NULL) STRICT;';
const addTags = (database: Database) => void database.exec(`${TAGS} INSERT INTO tags SELECT id, label FROM revisions`);
const addOwner = (database: Database) =>
  void database.exec('ALTER TABLE tags ADD owner TEXT; UPDATE tags SET owner = upper(tag)');

const later = (...steps: Format['migrations']): Format => ({
  schema: `${FORMAT.schema} ${steps.length > 1 ? TAGS.replace('(revision', '(owner TEXT, revision') : TAGS}`,
  migrations: [...FORMAT.migrations, ...steps],
});

function inspect(database: Database) {
  const found = [valueOf(database, 'PRAGMA user_version'), database.prepare('SELECT * FROM tags').get()];
  database.close();
  return found;
}
const MIGRATED = [NOW + 2, { revision: 0, tag: 'Imported', owner: 'IMPORTED' }];
const filesBeside = (project: string) => readdirSync(dirname(project));

test('the steps run in order, once, after a backup that the older program opens', () => {
  const project = storedProject(NOW);
  const revisions = reviewRevisions(project);
  for (let time = 0; time < 2; time++)
    expect(inspect(connect(project, later(addTags, addOwner)).database)).toEqual(MIGRATED);
  expect(filesBeside(project)).toEqual([`old.format-${NOW}.slackline`, 'old.slackline']);
  expect(reviewRevisions(project.replace('old.', `old.format-${NOW}.`))).toEqual(revisions);
  expect(() => reviewRevisions(project)).toThrow('newer Slackline');
});

test('only the missing steps run, and an earlier backup is kept', () => {
  const project = storedProject(NOW);
  const taken = project.replace('old.', `old.format-${NOW + 1}.`);
  writeFileSync(taken, 'mine');
  connect(project, later(addTags)).database.close();
  expect(inspect(connect(project, later(addTags, addOwner)).database)).toEqual(MIGRATED);
  expect(readFileSync(taken, 'utf8')).toBe('mine');
  expect(filesBeside(project)).toContain(`old.format-${NOW + 1}.2.slackline`);
});

test.for<[string, Format['migrations'][0], string]>([
  ['throws', () => JSON.parse('{'), 'could not be brought to format'],
  ['leaves other tables than a new project has', () => {}, 'has other columns'],
  [
    'breaks a reference',
    (database) => (addOwner(database), database.exec('UPDATE tags SET revision = 99')),
    'refers to none',
  ],
])('if a step %s, the project stays as it was', ([, step, message]) => {
  const project = storedProject(NOW);
  const bytes = readFileSync(project);
  expect(() => connect(project, later(addTags, step))).toThrow(message);
  expect(readFileSync(project).equals(bytes)).toBe(true);
  expect(filesBeside(project)).toEqual(['old.slackline']);
});

test('after a kill in the middle of a migration, the old project is whole', () => {
  const project = storedProject(NOW);
  const revisions = reviewRevisions(project);
  const script = `const { connect } = await import('${import.meta.resolve('./connect.ts')}');
    const die = (database) => {
      database.exec("PRAGMA cache_size = 1; UPDATE revisions SET label = ''; UPDATE input_files SET content = zeroblob(900000)");
      process.kill(process.pid, 'SIGKILL');
    };
    connect(process.argv[1], { schema: '', migrations: Array(${NOW}).fill(die) });`;
  expectKilled(spawnSync(process.execPath, ['--input-type=module', '-e', script, project]));
  expect(reviewRevisions(project)).toEqual(revisions);
});

test('a read-only project is migrated in memory, where it stays read-only', () => {
  const project = storedProject(NOW);
  const bytes = readFileSync(project);
  const copy = migrateCopy(project, openDatabase(project, { readonly: true }), later(addTags, addOwner));
  expect(() => copy.exec('DELETE FROM tags')).toThrow('readonly');
  expect(inspect(copy)).toEqual(MIGRATED);
  expect(readFileSync(project).equals(bytes)).toBe(true);
});
