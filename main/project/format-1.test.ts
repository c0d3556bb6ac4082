/** Users have files like the stored one. If this fails, add a format version and a migration; do not remake the file. */
import Database from 'better-sqlite3';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { commitUpsizing, storedProject, useEmptyCache } from '../../testing/sample-project.ts';
import { reportRun } from '../clock/monte-carlo.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { exportProject } from '../operations/export.ts';
import { FORMAT, versionOf } from './schema.ts';
import { withWorkspace } from './workspace.ts';

test('a stored project of format 1 opens whole, and can be worked on', async () => {
  const project = storedProject(1);
  useEmptyCache();
  await withWorkspace({ project, threads: 1 }, (workspace) => {
    const { file, constraints, imported } = workspace;
    expect(workspace.revision).toBe(1);
    expect(file.inputs().map(({ kind }) => kind)).toEqual(['lef', 'lib', 'def', 'sdc', 'sourced']);
    expect(file.report().wire).toMatchObject({ ohmPerUm: 5, fFPerUm: 0.2 });
    expect(imported.wire).toMatchObject({ ohmPerUm: 5, fFPerUm: 0.2 });
    expect(constraints.clocks).toMatchObject([{ name: 'clk', period: 340 }]);
    expect(file.revisions().map(({ parent }) => parent)).toEqual([null, 0, 0, 2, 3, 4, 5, 6, 7]);
    expect(file.revision(3)).toMatchObject({ label: 'A wide wire instead', note: 'Cheaper than the buffer.' });
    expect(file.revision(4).origin).toMatchObject({ command: 'edit', dontTouch: { isSet: true } });
    const kinds = new Set(file.lineage(8).flatMap((id) => file.edits(id).map(({ kind }) => kind)));
    expect([...kinds].sort().join(' ')).toBe(
      'addCell addNet clockLink clockNetwork clockWidths move reconnect removeCell removeNet resize route',
    );
    for (const { id, figures } of file.revisions()) {
      workspace.goTo(id);
      const { cells, areaUm2, setup } = timingSummary(workspace.timer);
      expect([cells, setup.endpoints]).toEqual([figures.cells, figures.setup.endpoints]);
      expect(areaUm2).toBeCloseTo(figures.areaUm2, 6);
      // The timer may improve, but not by a tenth of the period.
      expect(Math.abs(setup.worstSlackPs! - figures.setup.worstSlackPs!)).toBeLessThan(34);
    }
  });
  expect((await reportRun(project, 1)).skewsPs).toHaveLength(8);
  const out = `${project}.def`;
  await exportProject({ project, format: 'def', out, to: 2 }, UNWATCHED);
  expect(readFileSync(out, 'utf8')).toMatch(/- spare BUF_X1 .*\( 4800 4800 \) N/);
  expect(await commitUpsizing(project)).toMatchObject({ id: 9, parent: 1 });
});

test('the stored project of the latest format has the tables of a new one, with rows in each', () => {
  const [fresh, stored] = [
    new Database(':memory:').exec(FORMAT.schema),
    new Database(storedProject(versionOf(FORMAT))),
  ];
  const schemaOf = (database: Database.Database) =>
    database.prepare('SELECT name, sql FROM sqlite_schema ORDER BY name').all();
  expect(schemaOf(stored)).toEqual(schemaOf(fresh));
  for (const table of fresh.prepare(`SELECT name FROM sqlite_schema WHERE type = 'table'`).pluck().all()) {
    expect(stored.prepare(`SELECT count(*) FROM ${table}`).pluck().get(), String(table)).toBeGreaterThan(0);
  }
  for (const database of [fresh, stored]) database.close();
});
