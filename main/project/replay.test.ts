import Database from 'better-sqlite3';
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, gunzipSync, gzipSync } from 'node:zlib';
import { beforeEach, expect, test, vi } from 'vitest';
import { Random } from '../../app/common/random.ts';
import { applyEdits, type Edit, invertEdits } from '../../app/design/edits.ts';
import { randomEdits } from '../../testing/random-edits.ts';
import { commitUpsizing, sampleProject, useEmptyCache } from '../../testing/sample-project.ts';
import { cacheFolder, cachedKeys, writeCached } from './cache.ts';
import { withWorkspace } from './workspace.ts';

beforeEach(useEmptyCache);

/** The design's columns, and the revisions whose edits had to be read for them. */
const load = (project: string, revision?: number) =>
  withWorkspace({ project, revision, threads: 1 }, (workspace) => {
    const spy = vi.spyOn(workspace.file, 'edits');
    const { cells, pins, nets, routes } = workspace.design;
    return { tables: { cells, pins, nets, routes }, read: spy.mock.calls.map(([id]) => id) };
  });

const extend = (project: string, seed: number, sizes: number[]) =>
  withWorkspace({ project, threads: 1 }, ({ design, file }) => {
    const random = new Random(seed);
    return sizes.map((size) => {
      const edits: Edit[] = [];
      while (edits.length < size) {
        const next = randomEdits(design, random);
        applyEdits(design, next);
        edits.push(...next);
      }
      file.addRevision({ ...file.revision(0), parent: file.currentRevision(), edits });
      return edits;
    });
  });

async function expectAsWithoutCache(project: string, tables: unknown) {
  useEmptyCache();
  expect(tables).toEqual((await load(project)).tables);
}

test('a revision far from the import starts from a checkpoint, with the very same ids', async () => {
  const { project } = await sampleProject({ cells: 3000 });
  await extend(project, 1, [400, 400, 400]);
  expect((await load(project)).read).toEqual([1, 2, 3]);
  expect((await load(project)).read).toEqual([]);
  expect((await load(project, 2)).read).toEqual([1, 2]);
  await extend(project, 2, [20]);
  const { tables, read } = await load(project);
  expect(read).toEqual([4]);
  await expectAsWithoutCache(project, tables);
});

test('a long replay leaves checkpoints on the way, for its ancestors', async () => {
  const { project } = await sampleProject();
  await withWorkspace({ project, threads: 1 }, ({ file }) => {
    for (let parent = 0; parent < 4; parent++) {
      const edits = Array.from({ length: 3000 }, (_, net): Edit => ({ kind: 'addNet', net: `n${parent}_${net}` }));
      file.addRevision({ ...file.revision(0), parent, edits });
    }
  });
  await load(project);
  expect((await load(project, 3)).read).toEqual([3]);
});

test('the ids are the same when cells come back that were removed before the checkpoint', async () => {
  const { project } = await sampleProject({ cells: 3000 });
  const [edits] = await extend(project, 1, [1200]);
  await load(project);
  await withWorkspace({ project, threads: 1 }, ({ file }) =>
    file.addRevision({ ...file.revision(0), parent: 1, edits: invertEdits(edits) }),
  );
  await expectAsWithoutCache(project, (await load(project)).tables);
});

test("another project from the same inputs does not get this one's checkpoint", async () => {
  const { project } = await sampleProject({ cells: 3000 });
  const twin = `${project}.twin`;
  writeFileSync(twin, readFileSync(project));
  await extend(project, 1, [1200]);
  await extend(twin, 2, [1200]);
  await load(project);
  expect((await load(twin)).read).toEqual([1]);
});

const periodOf = (project: string) =>
  withWorkspace({ project, threads: 1 }, ({ constraints }) => constraints.clocks[0].period);

test('a project shows what its inputs say, whatever was cached for it before', async () => {
  const { project } = await sampleProject();
  const database = new Database(project);
  const isSdc = `id = (SELECT file FROM inputs WHERE kind = 'sdc')`;
  const old = database.prepare(`SELECT content FROM input_files WHERE ${isSdc}`).pluck().get() as Buffer;
  const content = gzipSync(
    gunzipSync(old)
      .toString()
      .replace(/-period \S+/, '-period 4321'),
  );
  database.prepare(`UPDATE input_files SET content = ?, checksum = ? WHERE ${isSdc}`).run(content, crc32(content));
  database.close();
  expect(await periodOf(project)).toBe(4321);
});

test('a broken cache, or none that can be written, only costs time', async () => {
  const { project, def } = await sampleProject();
  const period = await periodOf(project);
  const [path] = readdirSync(cacheFolder()).map((name) => join(cacheFolder(), name));
  writeFileSync(path, readFileSync(path).subarray(0, 500));
  expect(await periodOf(project)).toBe(period);
  expect(statSync(path).size).toBeGreaterThan(500);
  vi.stubEnv('SLACKLINE_HOME', def);
  expect(await periodOf(project)).toBe(period);
});

test('the cache drops what was used longest ago, and only files of its own', () => {
  writeCached('oldest', Uint8Array.of(1));
  writeFileSync(join(cacheFolder(), 'notes.txt'), '');
  for (const name of ['oldest.snapshot', 'notes.txt']) utimesSync(join(cacheFolder(), name), 1, 1);
  for (let key = 0; key < 200; key++) writeCached(`k${key}`, Uint8Array.of(1));
  expect(cachedKeys().filter((key) => !key.startsWith('k'))).toEqual(['notes.txt']);
});

test('the file grows with the edits, not with the design', async () => {
  const { project } = await sampleProject({ cells: 3000 });
  const before = statSync(project).size;
  for (let count = 0; count < 10; count++) await commitUpsizing(project);
  expect(statSync(project).size - before).toBeLessThanOrEqual(2 * 16384);
});
