/** Users have files like the stored one. If this fails, add a format version and a migration; do not remake the file. */
import Database from 'better-sqlite3';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { timingSummary } from '../../app/timing/reports.ts';
import { scratchFolder } from '../../testing/environment.ts';
import { commitUpsizing } from '../../testing/sample-project.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { exportProject } from '../operations/export.ts';
import { SCHEMA } from './schema.ts';
import { withWorkspace } from './workspace.ts';

function storedProject() {
  const project = join(scratchFolder(), 'old.slackline');
  copyFileSync(join(import.meta.dirname, '../../testing/projects/format-1.slackline'), project);
  return project;
}

test('a stored project of format 1 opens whole, and can be worked on', async () => {
  const project = storedProject();
  await withWorkspace({ project, threads: 1 }, (workspace) => {
    const { file, constraints, imported } = workspace;
    expect(workspace.revision).toBe(1);
    expect(file.inputs().map(({ kind }) => kind)).toEqual(['lef', 'lib', 'def', 'sdc', 'sourced']);
    expect(file.report().wire).toMatchObject({ ohmPerUm: 5, fFPerUm: 0.2 });
    expect(imported.wire).toMatchObject({ ohmPerUm: 5, fFPerUm: 0.2 });
    expect(constraints.clocks).toMatchObject([{ name: 'clk', period: 380 }]);
    expect(file.revisions().map(({ parent }) => parent)).toEqual([null, 0, 0, 2]);
    const kinds = new Set([2, 3].flatMap((id) => file.edits(id).map(({ kind }) => kind)));
    expect([...kinds].sort().join(' ')).toBe('addCell addNet move reconnect removeCell removeNet resize route');
    for (const { id, figures } of file.revisions()) {
      workspace.goTo(id);
      const { cells, areaUm2, setup } = timingSummary(workspace.timer);
      expect([cells, setup.endpoints]).toEqual([figures.cells, figures.setup.endpoints]);
      expect(areaUm2).toBeCloseTo(figures.areaUm2, 6);
      // The timer may improve, but not by a tenth of the period.
      expect(Math.abs(setup.worstSlackPs! - figures.setup.worstSlackPs!)).toBeLessThan(38);
    }
  });
  const out = `${project}.def`;
  await exportProject({ project, format: 'def', out, to: 2 }, UNWATCHED);
  expect(readFileSync(out, 'utf8')).toMatch(/- spare BUF_X1 .*\( 4800 4800 \) N/);
  expect(await commitUpsizing(project)).toMatchObject({ id: 4, parent: 1 });
});

test('a new project has the tables of the stored one', () => {
  const schemaOf = (database: Database.Database) => {
    const statements = database.prepare('SELECT sql FROM sqlite_schema ORDER BY name').pluck().all();
    database.close();
    return statements;
  };
  expect(schemaOf(new Database(':memory:').exec(SCHEMA))).toEqual(schemaOf(new Database(storedProject())));
});
