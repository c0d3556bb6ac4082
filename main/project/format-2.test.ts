/** The step from format 1, on a project that the release of that format saved; and a stored project of format 2. */
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { scenariosOf } from '../../app/view/scenarios.ts';
import { expectKilled } from '../../testing/environment.ts';
import { storedProject, useEmptyCache } from '../../testing/sample-project.ts';
import { ProjectFile } from './project-file.ts';
import { type Database, openDatabase, valueOf } from './sqlite.ts';
import { withWorkspace } from './workspace.ts';

function using<T>(project: string, work: (database: Database) => T): T {
  const database = openDatabase(project);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

const rowsOf = (project: string, ...queries: string[]) =>
  using(project, (database) => JSON.stringify(queries.map((query) => database.prepare(query).all())));

const HISTORY = [
  'SELECT * FROM revisions',
  'SELECT *, hex(skews) FROM clock_runs',
  'SELECT current_revision FROM project',
];
const contentInFormat1 = (project: string) =>
  rowsOf(
    project,
    ...HISTORY,
    'SELECT design, settings, report FROM project',
    'SELECT kind, name, checksum, hex(content) FROM inputs',
  );
const contentInFormat2 = (project: string) =>
  rowsOf(
    project,
    ...HISTORY,
    'SELECT design, settings, report FROM input_sets',
    'SELECT kind, name, checksum, hex(content) FROM inputs JOIN input_files ON file = input_files.id ORDER BY inputs.id',
  );

test("every row survives, a file that was there twice is stored once, and the user's own view and index stay", () => {
  const project = storedProject(1);
  using(project, (database) =>
    database.exec(`INSERT INTO inputs SELECT NULL, kind, 'again.lef', checksum, content FROM inputs WHERE kind = 'lef';
      CREATE VIEW mine AS SELECT label FROM revisions; CREATE INDEX by_label ON revisions (label)`),
  );
  const content = contentInFormat1(project);
  ProjectFile.open(project).close();

  expect(contentInFormat2(project)).toBe(content);
  expect(contentInFormat1(project.replace('old.', 'old.format-1.'))).toBe(content);
  const counted = ['inputs', 'input_files', 'mine', `sqlite_schema WHERE name = 'by_label'`];
  expect(
    using(project, (database) => counted.map((rows) => valueOf(database, `SELECT count(*) FROM ${rows}`))),
  ).toEqual([6, 5, 9, 1]);
});

test.for([{ readOnly: true }, { lockless: true }])(
  'with %o it has one scenario, and stays in format 1',
  async (access) => {
    const project = storedProject(1);
    const bytes = readFileSync(project);
    await withWorkspace({ project, threads: 1, ...access }, (workspace) => {
      expect(workspace.timer.scenarios.map(({ name }) => name)).toEqual(
        Object.keys(scenariosOf(workspace.file.revision(1).figures)),
      );
      expect(() => workspace.commit('No', { command: 'test' }, [])).toThrow('read-only');
    });
    expect(readFileSync(project).equals(bytes)).toBe(true);
    expect(readdirSync(dirname(project))).toEqual(['old.slackline']);
  },
);

test('after a kill when the tables have been rebuilt, the next opening starts again and loses nothing', () => {
  const project = storedProject(1);
  const [bytes, content] = [readFileSync(project), contentInFormat1(project)];
  const script = `const { connect } = await import('${import.meta.resolve('./connect.ts')}');
    const { FORMAT } = await import('${import.meta.resolve('./schema.ts')}');
    const step = (database) => {
      database.exec('PRAGMA cache_size = 1');
      FORMAT.migrations[0](database);
      process.kill(process.pid, 'SIGKILL');
    };
    connect(process.argv[1], { ...FORMAT, migrations: [step] });`;
  expectKilled(spawnSync(process.execPath, ['--input-type=module', '-e', script, project]));
  expect(readFileSync(project).equals(bytes)).toBe(false);
  ProjectFile.open(project).close();
  expect(contentInFormat2(project)).toBe(content);
});

test('a stored project of format 2 opens whole', async () => {
  const project = storedProject(2);
  useEmptyCache();
  await withWorkspace({ project, threads: 1 }, (workspace) => {
    const { file } = workspace;
    expect(file.inputSets().map((id) => file.baseOf(id))).toEqual([0, 0, 0, 11]);
    expect(workspace.timer.scenarios.map(({ name }) => name).sort()).toEqual([
      'default/default',
      'default/ss',
      'test/default',
      'test/ss',
    ]);
    for (const id of file.inputSets()) {
      workspace.goTo(id);
      const [now, then] = [timingSummary(workspace.timer), file.revision(id).figures].map(scenariosOf);
      expect(Object.keys(now)).toEqual(Object.keys(then));
      // The timer may improve, but not by a tenth of the period.
      for (const [name, { setup }] of Object.entries(now)) {
        expect(Math.abs(setup.worstSlackPs! - then[name].setup.worstSlackPs!), `${id} ${name}`).toBeLessThan(34);
      }
    }
  });
});
