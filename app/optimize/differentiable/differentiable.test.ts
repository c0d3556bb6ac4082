import { expect, test } from 'vitest';
import { contentsOf, liveCells, placementFaults, simulate } from '../../../testing/design-checks.ts';
import { needShared } from '../../../testing/environment.ts';
import { generatedDesign } from '../../../testing/generated-design.ts';
import { type LoadedDesign, loadSharedDesign } from '../../../testing/load-design.ts';
import { openTeam } from '../../../main/threads/team.ts';
import { cloneDesign } from '../../design/design.ts';
import { applyEdits } from '../../design/edits.ts';
import { masterOf, outlineOf } from '../../design/queries.ts';
import type { Team } from '../../parallel/team.ts';
import { timingSummary } from '../../timing/reports/summary.ts';
import { Timer } from '../../timing/timer.ts';
import type { OptimizeOptions, OptimizeProgress } from '../optimizer.ts';
import { differentiable } from './differentiable.ts';

function optimise(
  { design, constraints }: LoadedDesign,
  options: Partial<OptimizeOptions> = {},
  { team, cancelAfter = Infinity }: { team?: Team; cancelAfter?: number } = {},
) {
  const original = cloneDesign(design);
  const timer = new Timer(design, constraints, team);
  const before = timingSummary(timer);
  const progress: OptimizeProgress[] = [];
  const edits = differentiable.run({
    timer,
    options: { effort: 'quick', timeLimitSeconds: Infinity, seed: 1, ...options },
    onProgress: (report) => progress.push(report),
    isCancelled: () => progress.length >= cancelAfter,
  });
  return { original, design, edits, progress, before, after: timingSummary(new Timer(design, constraints)) };
}

test.each([
  {},
  { rebranch: false },
  { discrete: false },
  { density: false },
  { smoothing: 0, 'step-percent': 1, 'shrink-from': 100, 'spacing-um': 20, start: 'smallest' },
] as OptimizeOptions['settings'][])('improves slack legally and keeps the logic, with %o', (settings) => {
  const { original, design, edits, before, after } = optimise(generatedDesign(300), { settings });
  expect(after.setup.tnsPs).toBeGreaterThan(0.7 * before.setup.tnsPs);
  expect(placementFaults(original, design)).toEqual([]);
  for (const seed of [1, 2, 3]) expect(simulate(design, seed)).toEqual(simulate(original, seed));
  applyEdits(original, edits);
  expect(contentsOf(original)).toEqual(contentsOf(design));
});

test('gives the same edits on one thread and on three', { timeout: 120_000 }, async () => {
  const team = await openTeam(3);
  try {
    const [alone, together] = [undefined, team].map(
      (some) =>
        optimise(generatedDesign(2000), { settings: { 'shrink-from': 3 } }, { team: some, cancelAfter: 12 }).edits,
    );
    expect(alone.length).toBeGreaterThan(10);
    expect(together).toEqual(alone);
  } finally {
    await team.close();
  }
});

test('stops when cancelled, with what it has gained', () => {
  const { original, design, progress, before, after } = optimise(generatedDesign(300), {}, { cancelAfter: 10 });
  expect(progress.length).toBeLessThan(13);
  expect(progress.map(({ fraction }) => fraction)).toEqual(
    progress.map(({ fraction }) => fraction).sort((a, b) => a - b),
  );
  expect(after.setup.tnsPs).toBeGreaterThan(before.setup.tnsPs);
  expect(placementFaults(original, design)).toEqual([]);
});

test.each([0, 1])('stays within an area limit of %d percent, and still gains', (areaLimitPercent) => {
  const { before, after } = optimise(generatedDesign(300), {
    areaLimitPercent,
    slackMarginPs: 100,
    allow: ['port-buffer'],
  });
  const free = optimise(generatedDesign(300), { slackMarginPs: 100 }).after;
  expect(free.areaUm2).toBeGreaterThan(1.02 * before.areaUm2);
  expect(after.areaUm2).toBeLessThanOrEqual(before.areaUm2 * (1 + areaLimitPercent / 100));
  expect(after.setup.tnsPs).toBeGreaterThan(before.setup.tnsPs);
});

test('aims for the margin', () => {
  const [plain, guarded] = [0, 160].map((slackMarginPs) => {
    const loose = generatedDesign(300, { sdc: 'set_clock_uncertainty -setup -150 [get_clocks clk]' });
    return optimise(loose, { slackMarginPs }).after.setup.worstSlackPs!;
  });
  expect(plain).toBeGreaterThanOrEqual(0);
  expect(guarded).toBeGreaterThan(plain + 20);
});

test('uses only the cells allowed, and leaves alone what it may not touch', () => {
  const restricted = { bufferCells: ['BUF_X2'], dontUse: ['*_X4'], slackMarginPs: 100 };
  const { original, design } = optimise(generatedDesign(300), restricted);
  const changed = liveCells(design).filter((cell) => design.cells.master[cell] !== original.cells.master[cell]);
  const names = changed.map((cell) => masterOf(design, cell).name);
  expect(new Set(names.filter((name) => name.startsWith('BUF')))).toEqual(new Set(['BUF_X2']));
  expect(names.filter((name) => name.endsWith('_X4'))).toEqual([]);
  expect(optimise(generatedDesign(300), { dontTouch: ['*'] }).edits).toEqual([]);
});

test('only sizes where no buffer is allowed', () => {
  const { edits, before, after } = optimise(generatedDesign(300), { dontUse: ['*BUF*'] });
  expect(edits.filter(({ kind }) => kind === 'addCell')).toEqual([]);
  expect(after.setup.tnsPs).toBeGreaterThan(before.setup.tnsPs);
});

test('takes out buffers that are no longer needed', () => {
  const tight = generatedDesign(300);
  const cells = liveCells(optimise(tight, { slackMarginPs: 100 }).design).length;
  const { constraints } = generatedDesign(300, { sdc: 'set_clock_uncertainty -setup -1000 [get_clocks clk]' });
  const { design, before, after } = optimise({ ...tight, constraints });
  expect(liveCells(design).length).toBeLessThan(cells - 10);
  expect(after.areaUm2).toBeLessThan(before.areaUm2);
  expect(after.setup.tnsPs).toBe(0);
});

test('grows less when the rows have no room for all that it wants', () => {
  const crowded = generatedDesign(300);
  const { rows, blockages } = crowded.design.floorplan;
  const outlines = liveCells(crowded.design).map((cell) => outlineOf(crowded.design, cell));
  let gaps = 0;
  for (const { x, y, height, step, siteCount } of rows) {
    const inRow = outlines.filter(({ bottom, top }) => bottom <= y && y < top).sort((a, b) => a.left - b.left);
    let left = x;
    for (const next of [...inRow, { left: x + siteCount * step, right: 0 }]) {
      if (next.left > left && gaps++ % 4 > 0)
        blockages.push({ left, right: next.left, bottom: y, top: y + height, isHard: true });
      left = next.right;
    }
  }
  const { original, design, progress, before, after } = optimise(crowded, { slackMarginPs: 100 });
  expect(Math.max(...progress.map(({ areaUm2 }) => areaUm2))).toBeGreaterThan(1.2 * after.areaUm2);
  expect(after.setup.tnsPs).toBeGreaterThan(before.setup.tnsPs);
  expect(placementFaults(original, design)).toEqual([]);
});

test.for(['gcd_spef', 'gcd_routed'])('works on the extracted design %s', (name, context) => {
  needShared(context);
  const { before, after } = optimise(loadSharedDesign(name), { slackMarginPs: 1000 });
  expect(after.setup.worstSlackPs).toBeGreaterThan(before.setup.worstSlackPs!);
});
