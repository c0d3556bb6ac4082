import Database from 'better-sqlite3';
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { expectKilled, scratchFolder } from '../../testing/environment.ts';
import { writeSampleFiles } from '../../testing/sample-files.ts';
import { commitUpsizing, sampleProject, useEmptyCache } from '../../testing/sample-project.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { importProject } from '../operations/import.ts';
import { reviewRevisions } from '../operations/revisions.ts';
import { ProjectFile } from './project-file.ts';
import { withWorkspace } from './workspace.ts';

function execute(path: string, sql: string) {
  const database = new Database(path);
  database.exec(sql);
  database.close();
}

/** Another process runs `sql` and dies without closing the database. */
function dieDuring(path: string, sql: string) {
  const script = `const [path, sql] = process.argv.slice(1);
    new (require('better-sqlite3'))(path).exec(sql);
    process.kill(process.pid, 'SIGKILL');`;
  expectKilled(spawnSync(process.execPath, ['-e', script, path, sql]));
}

const summaryOf = (project: string, revision?: number) =>
  withWorkspace({ project, revision, threads: 1 }, ({ timer }) => timingSummary(timer));

test('revisions form a tree, and each is timed again as it was saved', async () => {
  const { project, folder, imported } = await sampleProject();
  const first = await commitUpsizing(project);
  const second = await commitUpsizing(project);
  reviewRevisions(project, 0);
  const branch = await commitUpsizing(project);

  const listed = reviewRevisions(project).map(({ id, parent, isCurrent }) => [id, parent, isCurrent]);
  expect(listed).toEqual([
    [0, null, false],
    [1, 0, false],
    [2, 1, false],
    [3, 0, true],
  ]);
  expect(branch.edit).toEqual(first.edit);
  expect(second.figures.areaUm2).toBeGreaterThan(first.figures.areaUm2);
  expect(await summaryOf(project, 2)).toEqual(second.figures);
  expect(imported).toMatchObject(await summaryOf(project, 0));
  expect(() => reviewRevisions(project, 4)).toThrow('has no revision 4');
  expect(readdirSync(folder).filter((name) => name.includes('slackline'))).toEqual(['chip.slackline']);
});

test('a mailed copy opens from its own inputs, sourced ones too, and opening does not change it', async () => {
  const folder = scratchFolder();
  const files = writeSampleFiles(folder);
  mkdirSync(join(folder, 'more'));
  writeFileSync(files.sdc[0], 'source more/first.sdc\n');
  writeFileSync(join(folder, 'more/first.sdc'), 'source chip.sdc\n');
  writeFileSync(join(folder, 'more/chip.sdc'), 'create_clock -period 123 [get_ports clk]\n');
  const imported = await importProject({ ...files, wire: { ohmPerUm: 7, fFPerUm: 0.3 }, threads: 1 }, UNWATCHED);
  const copy = join(scratchFolder(), 'mailed.slackline');
  copyFileSync(files.project, copy);
  rmSync(folder, { recursive: true });
  const bytes = readFileSync(copy);
  useEmptyCache();

  await withWorkspace({ project: copy, threads: 1 }, ({ timer, constraints }) => {
    expect(constraints.clocks[0].period).toBe(123);
    expect(imported).toMatchObject(timingSummary(timer));
  });
  expect(readFileSync(copy).equals(bytes)).toBe(true);
});

test('after a crash in the middle of a change, the last whole revision is there', async () => {
  const { project } = await sampleProject();
  const { figures } = await commitUpsizing(project);
  const whole = readFileSync(project);
  dieDuring(
    project,
    `PRAGMA cache_size = 1; BEGIN; UPDATE input_files SET content = zeroblob(900000); UPDATE revisions SET label = ''`,
  );
  expect(existsSync(`${project}-journal`)).toBe(true);
  expect(readFileSync(project).equals(whole)).toBe(false);

  expect(await summaryOf(project)).toEqual(figures);
  expect(reviewRevisions(project).map(({ label }) => label)).toEqual(['Imported', 'Upsized']);
  expect(existsSync(`${project}-journal`)).toBe(false);
});

describe('is refused and left as it is:', () => {
  const foreign = 'is not a Slackline project';
  const replace = (make: (path: string) => void) => (path: string) => (rmSync(path), make(path));
  const forged = (edits: object[]) => (path: string) =>
    execute(
      path,
      `UPDATE revisions SET edits = '${JSON.stringify(edits)}', checksum = ${crc32(JSON.stringify(edits))} WHERE id = 1`,
    );
  const fill = 'CREATE TABLE t (x); INSERT INTO t VALUES (zeroblob(900000));';
  test.for<[string, (path: string) => void, string]>([
    ['a text file', (path) => writeFileSync(path, 'VERSION 5.8 ;\n'.repeat(50)), foreign],
    ['an empty file', (path) => writeFileSync(path, ''), foreign],
    ['another database', replace((path) => execute(path, `PRAGMA journal_mode = WAL; ${fill}`)), foreign],
    ['another database with a log', replace((path) => dieDuring(path, `PRAGMA journal_mode = WAL; ${fill}`)), foreign],
    [
      'another database with a journal',
      replace((path) => dieDuring(path, `${fill} PRAGMA cache_size = 1; BEGIN; UPDATE t SET x = randomblob(900000)`)),
      foreign,
    ],
    ['a newer format', (path) => execute(path, 'PRAGMA user_version = 99'), 'newer Slackline (format 99'],
    ['half a project', (path) => writeFileSync(path, readFileSync(path).subarray(0, -40_000)), 'is damaged'],
    ['a lost table', (path) => execute(path, 'DROP TABLE inputs'), 'the table inputs is missing'],
    [
      'a planted trigger',
      (path) => execute(path, 'CREATE TRIGGER t AFTER UPDATE ON project BEGIN DELETE FROM inputs; END'),
      'holds a trigger',
    ],
    [
      'changed edits',
      (path) => execute(path, `UPDATE revisions SET edits = replace(edits, 'X2', 'X4')`),
      'the edits of revision 1 have changed',
    ],
    ['a table with other columns', (path) => execute(path, 'ALTER TABLE revisions ADD more TEXT'), 'has other columns'],
    [
      'a view in place of a table',
      (path) => execute(path, 'ALTER TABLE inputs RENAME TO hidden; CREATE VIEW inputs AS SELECT * FROM hidden'),
      'the table inputs is missing',
    ],
    ['figures that are none', (path) => execute(path, `UPDATE revisions SET figures = 'null'`), 'lacks a field'],
    ['settings that are none', (path) => execute(path, `UPDATE input_sets SET settings = '{}'`), 'lacks a field'],
    [
      'a current revision that is none',
      (path) => execute(path, 'PRAGMA foreign_keys = OFF; UPDATE project SET current_revision = 9'),
      'has no revision 9',
    ],
    ['a malformed edit', forged([{ kind: 'addNet', net: 'a ;\nEND NETS' }]), 'edit 1 of revision 1 has no valid "net"'],
    ['an edit that does not fit', forged([{ kind: 'removeNet', net: 'clk' }]), 'still has pins'],
    [
      'a changed input',
      (path) =>
        execute(path, `UPDATE input_files SET content = x'23' WHERE id = (SELECT file FROM inputs WHERE kind = 'sdc')`),
      'chip.sdc has changed',
    ],
    [
      'a revision that is its own parent',
      (path) => execute(path, 'PRAGMA ignore_check_constraints = ON; UPDATE revisions SET parent = 1 WHERE id = 1'),
      'is damaged',
    ],
  ])('%s', async ([, spoil, message]) => {
    const { project, folder } = await sampleProject();
    await commitUpsizing(project);
    spoil(project);
    const [bytes, neighbours] = [readFileSync(project), readdirSync(folder)];
    await expect(summaryOf(project)).rejects.toThrow(message);
    expect(readFileSync(project).equals(bytes)).toBe(true);
    expect(readdirSync(folder)).toEqual(neighbours);
  });
});

test('opening a file that is not there does not make one', () => {
  const folder = scratchFolder();
  expect(() => ProjectFile.open(join(folder, 'typo.slackline'))).toThrow('no such file');
  expect(readdirSync(folder)).toEqual([]);
});

test('a revision can be named and annotated, and a user may add a view and an index', async () => {
  const { project } = await sampleProject();
  execute(project, 'CREATE VIEW mine AS SELECT id FROM revisions; CREATE INDEX by_label ON revisions (label)');
  const file = ProjectFile.open(project);
  file.describe(0, "'; DROP TABLE inputs; --", 'two\nlines');
  expect(() => file.describe(1, '', '')).toThrow('has no revision 1');
  file.close();
  expect(reviewRevisions(project)).toMatchObject([{ label: "'; DROP TABLE inputs; --", note: 'two\nlines' }]);
});

test("a crashed project's journal is not played into the one that replaces it", async () => {
  const { project, lef, lib, def, sdc } = await sampleProject();
  await commitUpsizing(project);
  dieDuring(
    project,
    `PRAGMA cache_size = 1; BEGIN; UPDATE revisions SET label = ''; UPDATE input_files SET content = zeroblob(900000)`,
  );
  await importProject({ project, lef, lib, def, sdc, force: true, threads: 1 }, UNWATCHED);
  expect(reviewRevisions(project).map(({ label }) => label)).toEqual(['Imported']);
});
