import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { json, slackline } from '../../testing/command-line.ts';
import { scratchFolder } from '../../testing/environment.ts';
import { brokenRules, componentsOf, ruledTexts, unruledTexts } from '../../testing/placement-rules.ts';
import { unpackColumns } from '../../app/view/packing.ts';
import { Viewer } from '../session/views.ts';

async function imported(texts) {
  const folder = scratchFolder();
  const project = join(folder, 'p.slackline');
  const flags = Object.entries(texts).flatMap(([kind, text]) => {
    writeFileSync(join(folder, `top.${kind}`), text);
    return [`--${kind}`, join(folder, `top.${kind}`)];
  });
  const { stdout, stderr } = await slackline('import', project, ...flags, '--threads', '1');
  const exported = async (format = 'def', ...more) => {
    await slackline('export', project, '--format', format, '--out', `${project}.${format}`, ...more);
    return { ...texts, def: readFileSync(`${project}.${format}`, 'utf8') };
  };
  return { project, report: stdout + stderr, exported };
}

const [UNRULED, RULED] = [unruledTexts(400), ruledTexts(400)];

test('legalize mends what the import reported, once', async () => {
  const { project, report, exported } = await imported(UNRULED);
  expect(report).toContain('slackline legalize');
  const trial = await json('legalize', project, '--dry-run', '--threads', '1');
  expect(trial).toMatchObject({ revision: null, faults: { stripe: expect.any(Number) } });
  expect(trial.left).toEqual({});
  expect((await slackline('legalize', project, '--threads', '1')).stdout).toContain(`Moved ${trial.moved} cells`);
  expect(brokenRules(await exported(), UNRULED)).toEqual([]);
  expect((await slackline('legalize', project, '--threads', '1')).stdout).toContain('The placement is legal.');
});

test('the workbench legalises, and keeps a resized cell selected, not the new fill beside it', async () => {
  const [first, second] = [await imported(UNRULED), await imported(RULED)];
  const viewer = new Viewer();
  try {
    expect(await viewer.answer('legalize', { project: first.project, revision: 0 })).toMatch(/\d+ cells moved/);
    expect(await viewer.answer('legalize', { project: first.project, revision: 1 })).toContain('legal already');
    const at = { project: second.project, revision: 0 };
    const cell = componentsOf(RULED).findIndex(({ master }) => master === 'NAND2_X1') + 1;
    const edit = { action: 'resize', cells: [cell], master: 'NAND2_X2' };
    const selected = { kind: 'cell', id: cell };
    expect(unpackColumns(await viewer.answer('edit', { ...at, edit, selected })).selection.cell.id).toBe(cell);
  } finally {
    await viewer.release();
  }
  expect(brokenRules(await first.exported(), UNRULED)).toEqual([]);
});

test('decaps that are kept in the workbench stay, until they are released', async () => {
  const { project } = await imported(RULED);
  const viewer = new Viewer();
  onTestFinished(() => viewer.release());
  const components = componentsOf(RULED);
  const cell = components.findIndex(({ master }) => master === 'INV_X1') + 1;
  const targets = components.filter(({ master }) => master === 'DECAP12').filter((_, at) => at % 20 === 0);
  /** The most that a move of the cell onto one of the decaps would lose. */
  async function lostAt(revision) {
    const losses = [];
    for (const [x, y] of targets.map(({ box }) => box)) {
      const request = { project, revision, edit: { action: 'move', cell, x, y }, selected: null };
      losses.push(unpackColumns(await viewer.answer('previewEdit', request)).decapLostUm2);
    }
    return Math.max(...losses);
  }
  expect(await viewer.answer('toggleDecaps', { project, revision: 0 })).toBe('Keep the decaps');
  expect(await lostAt(1)).toBeLessThanOrEqual(0);
  await viewer.answer('toggleDecaps', { project, revision: 1 });
  expect(await lostAt(2)).toBeGreaterThan(0);
});

test('optimize and apply give the decap lost, and lose none on request', async () => {
  const { project, exported } = await imported(RULED);
  const decaps = (texts) =>
    componentsOf(texts)
      .filter(({ master }) => master.startsWith('DECAP'))
      .map(({ name }) => name);
  const { decap } = await json('optimize', project, '--effort', 'quick', '--threads', '1');
  expect(decap.lostUm2).toBeGreaterThan(0);
  await exported('json');
  const apply = ['apply', project, `${project}.json`, '--revision', '0', '--threads', '1'];
  expect((await json(...apply)).decap).toEqual(decap);
  expect((await slackline(...apply, '--keep-decaps')).stderr).toContain('no free sites');
  const kept = await json(
    'optimize',
    project,
    '--revision',
    '0',
    '--effort',
    'quick',
    '--threads',
    '1',
    '--keep-decaps',
  );
  expect(kept.editCount).toBeGreaterThan(0);
  expect(kept.decap.lostUm2).toBeLessThanOrEqual(0);
  const result = await exported();
  expect(decaps(result)).toEqual(expect.arrayContaining(decaps(RULED)));
  expect(brokenRules(result, RULED)).toEqual([]);
});
