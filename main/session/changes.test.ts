import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sampleProject } from '../../testing/sample-project.ts';
import { viewerOf } from '../../testing/viewer.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { exportProject } from '../operations/export.ts';
import { optimizeProject } from '../operations/optimize.ts';

const ALL = { text: '', kind: null, check: null, order: 'list', isDescending: false };
const PAIR = { from: 0, to: 1 };

async function repaired() {
  const { project, folder } = await sampleProject();
  await optimizeProject({ project, algorithm: 'eco', effort: 'quick', seed: 1, threads: 1 }, UNWATCHED);
  const ask = viewerOf(project);
  const list = async (query: object, pair = PAIR) =>
    (await ask('changes', { ...pair, query: { ...ALL, ...query }, offset: 0, limit: 1000 })).rows;
  return { project, folder, ask, list };
}

test('changes are filtered and sorted, and keep their rows', async () => {
  const { ask, list } = await repaired();
  const all = await list({});
  const worths = all.flatMap(({ reason }) => reason?.won ?? []).sort((a, b) => b - a);
  expect(worths.length).toBeGreaterThan(5);
  const best = await list({ order: 'worth', isDescending: true });
  expect(best.slice(0, worths.length).map(({ reason }) => reason?.won)).toEqual(worths);
  expect(best.map(({ row }) => all[row])).toEqual(best);
  expect(await list({ kind: 'resize', check: 'setup' })).toEqual(
    all.filter(({ kind, reason }) => kind === 'resize' && reason?.check === 'setup'),
  );
  const query = { ...ALL, text: best[0].subject.toUpperCase() };
  expect(await ask('changeRows', { ...PAIR, query })).toEqual({
    rows: expect.arrayContaining([best[0].row]),
    all: all.length,
  });
});

test('an export of some changes is that of their pick, and a second pick leaves out what is there', async () => {
  const { project, folder, ask, list } = await repaired();
  const all = (await list({})).filter(({ kind }) => kind !== 'fillers' && kind !== 'move').map(({ row }) => row);
  const some = all.filter((_, index) => index % 3 === 0);
  const carry = (revision: number, rows: number[], isRevert = false) =>
    ask('carryChanges', { ...PAIR, revision, rows, isRevert });
  await expect(carry(1, all)).rejects.toThrow('revision 1 already has the ticked changes');
  await expect(carry(0, all, true)).rejects.toThrow('revision 0 does not have the ticked changes');
  await carry(0, some);
  expect((await list({}, { from: 0, to: 2 })).some(({ reason }) => reason)).toBe(true);

  const { revisions } = await ask('openProject', {});
  const written = async (format: 'csv' | 'verilog', request: object) => {
    const out = join(folder, 'out');
    const { figures } = await exportProject({ project, format, out, from: 0, ...request }, UNWATCHED);
    if (figures) expect(figures.setup.tnsPs).toBeCloseTo(revisions[2].figures.setup.tnsPs, 1);
    // Up to the reasons, which a neighbour that is pushed anew does not have.
    return readFileSync(out, 'utf8')
      .split('\n')
      .map((line) => line.split(',', 14).join());
  };
  for (const format of ['csv', 'verilog'] as const) {
    const part = await written(format, { to: 1, changes: some });
    expect(part).toEqual(await written(format, { to: 2 }));
    expect(part).not.toEqual(await written(format, { to: 1 }));
  }
  await expect(written('csv', { to: 1, changes: [9999] })).rejects.toThrow('no such change');

  expect(await carry(2, all)).toBe(
    `Pick ${all.length - some.length} changes of 0 → 1, leaving out ${some.length} that revision 2 already has`,
  );
  const rest = await list({}, { from: 1, to: 3 });
  expect(rest.filter(({ kind }) => kind !== 'fillers' && kind !== 'move')).toEqual([]);
});
