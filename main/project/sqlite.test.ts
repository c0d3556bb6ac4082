/** As on a system where better-sqlite3's binary does not load, and on a farm without locks. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { BUSY_WRITER } from '../../testing/kills.ts';
import { writeSampleFiles } from '../../testing/sample-files.ts';
import { scratchFolder } from '../../testing/environment.ts';
import { sampleProject, storedProject, useEmptyCache } from '../../testing/sample-project.ts';
import { reviewRevisions } from '../operations/revisions.ts';
import { cacheFolder } from './cache.ts';
import { readBetweenChanges } from './lockless.ts';
import { ProjectFile } from './project-file.ts';
import { openDatabase } from './sqlite.ts';
import { withWorkspace } from './workspace.ts';

test("without better-sqlite3's binary, projects are made, changed, migrated and refused as with it", () => {
  const folder = scratchFolder();
  const { project, lef, lib, def, sdc } = writeSampleFiles(folder);
  const [old, copy, text] = [storedProject(1), storedProject(1), join(folder, 'text.slackline')];
  writeFileSync(text, 'VERSION 5.8 ;\n'.repeat(50));
  const script = `let refusals = 0;
    process.dlopen = () => { refusals++; throw new Error("version 'GLIBC_2.34' not found"); };
    const { run } = await import('${import.meta.resolve('../cli/program.ts')}');
    const { ProjectFile } = await import('${import.meta.resolve('./project-file.ts')}');
    const [commands, copy] = JSON.parse(process.argv[1]);
    const statuses = [];
    for (const args of commands) statuses.push(await run(args));
    const file = ProjectFile.open(copy, { lockless: true });
    try { file.checkOut(0); } catch ({ message }) { console.error(message); }
    console.log(JSON.stringify([refusals, statuses, file.clockRuns.trials(1).skews.length]));`;
  const commands = [
    ['import', project, '--lef', lef[0], '--lib', lib[0], '--def', def, '--sdc', sdc[0], '--threads', '1'],
    ['update', project, '--wire-r', '9', '--wire-c', '0.3', '--threads', '1'],
    ['revisions', old, '--checkout', '3'],
    ['revisions', text],
  ];
  const args = ['--input-type=module', '-e', script, JSON.stringify([commands, copy])];
  const { stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    env: { ...process.env, SLACKLINE_SQLITE: '' },
  });
  expect(stdout.trim().split(/\r?\n/).at(-1), stderr).toBe('[1,[0,0,0,1],8]');
  expect(stderr.trim().split(/\r?\n/)).toEqual([
    expect.stringContaining('is not a Slackline project'),
    expect.stringContaining('read-only'),
  ]);
  expect(reviewRevisions(project).map(({ label }) => label)).toEqual(['Imported', 'New settings']);
  expect(reviewRevisions(old).find(({ isCurrent }) => isCurrent)?.id).toBe(3);
});

test('a lockless reader waits for no lock and writes nothing', async () => {
  const { project, imported } = await sampleProject();
  useEmptyCache();
  const script = `globalThis.held = new (require('better-sqlite3'))(process.argv[1]).exec('BEGIN EXCLUSIVE');
    console.log('held'); process.stdin.resume()`;
  const holder = spawn(process.execPath, ['-e', script, project]);
  onTestFinished(() => void holder.kill());
  await once(holder.stdout, 'data');
  const summary = await withWorkspace({ project, lockless: true, threads: 1 }, ({ timer }) => timingSummary(timer));
  expect(imported).toMatchObject(summary);
  expect(existsSync(cacheFolder())).toBe(false);
});

test('a lockless reader sees only whole revisions while another process saves', async () => {
  const { project } = await sampleProject();
  const writer = spawn(process.execPath, [BUSY_WRITER, project, '1', '25'], {
    env: { ...process.env, SLACKLINE_SQLITE: 'node' },
  });
  const ended = once(writer, 'exit');
  await once(writer.stdout, 'data');
  for (let last = 0, reads = 0; last < 25 && reads < 200; reads++) {
    const file = ProjectFile.open(project, { lockless: true });
    last = file.currentRevision();
    expect(file.revisions()).toHaveLength(last + 1);
    expect(file.edits(last)).toHaveLength(file.revision(last).editCount);
    file.close();
  }
  expect(await ended).toEqual([0, null]);
});

test('a lockless reader refuses a project in the middle of a change', async () => {
  const { project } = await sampleProject();
  const database = openDatabase(project);
  database.exec(`BEGIN; UPDATE revisions SET label = 'half'`);
  expect(() => readBetweenChanges(project, 0)).toThrow('is being changed');
  database.exec('ROLLBACK');
  database.close();
  expect(readFileSync(project).equals(readBetweenChanges(project, 0))).toBe(true);
});
