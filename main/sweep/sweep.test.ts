import { expect, test } from 'vitest';
import { nextPeriods } from '../../app/sweep/periods.ts';
import { frontOf } from '../../app/sweep/results.ts';
import { json, slackline } from '../../testing/command-line.ts';
import { sampleProject } from '../../testing/sample-project.ts';
import { withWorkspace } from '../project/workspace.ts';
import { gridOf } from './grid.ts';

const BASE = { algorithm: 'auto', effort: 'normal', seed: 1 } as const;

test('a grid has every combination, with ranges, units, switches and lists', () => {
  const grid = gridOf({ ...BASE, dontTouch: ['kept'] }, [
    'period=0.4..0.5:0.05ns',
    'remove_buffers=on,off',
    'dont-touch=a+b',
    'slack-margin=-5',
  ]);
  expect(grid.map(({ periodPs, choices }) => [periodPs, choices.removeBuffers])).toEqual(
    [400, 450, 500].flatMap((period) => [true, false].map((removes) => [period, removes])),
  );
  expect(grid[0].choices).toMatchObject({ ...BASE, dontTouch: ['kept', 'a', 'b'], slackMarginPs: -5 });
  for (const [vary, message] of [
    ['seed', /OPTION=A,B,C/],
    ['speed=1', /no option speed/],
    ['effort=hard', /quick, normal, thorough/],
    ['seed=1,,2', /empty/],
    ['seed=1..9:0', /range/],
    ['period=0', /above 0/],
  ] as const)
    expect(() => gridOf(BASE, [vary]), vary).toThrow(message);
});

test('the front keeps what nothing beats, and both of two equals', () => {
  expect(
    frontOf([
      [1, 5],
      [2, 2],
      [2, 2],
      [2, 3],
      [5, 1],
      [6, 1],
    ]),
  ).toEqual([true, true, true, false, true, false]);
});

test.each([95, 333, 870, 1000, 2400])('the search finds a threshold of %d ps within half a percent', (threshold) => {
  const tried: { periodPs: number; closes: boolean }[] = [];
  for (let round; (round = nextPeriods(1000, tried)).length > 0;)
    tried.push(...round.map((periodPs) => ({ periodPs, closes: periodPs >= threshold })));
  const best = Math.min(...tried.filter(({ closes }) => closes).map(({ periodPs }) => periodPs));
  expect(best / threshold).toBeLessThan(1.005);
  expect(tried.length).toBeLessThanOrEqual(32);
});

test('each point is the revision that optimize makes, and the current revision stays', async () => {
  const { project } = await sampleProject({ cells: 100 });
  const flags = ['--effort', 'quick', '--threads', '2'];
  const { points } = await json('sweep', project, '--vary', 'area-limit=1,20', ...flags);
  expect((await json('revisions', project)).map(({ parent, isCurrent }) => [parent, isCurrent])).toEqual([
    [null, true],
    [0, false],
    [0, false],
  ]);
  expect(points[1].after).toEqual((await json('optimize', project, '--area-limit', '20', ...flags)).after);
  expect(points[0].after.areaUm2).toBeLessThan(points[1].after.areaUm2);
  expect(points.map(({ isOnFront }) => isOnFront)).toEqual([true, true]);
  expect((await slackline('sweep', project, '--vary', 'period=0.4')).stderr).toMatch(/add "ns"/);
  expect((await slackline('sweep', project, '--vary', 'seed=1', '--partition', 'a')).status).toBe(2);
});

test('the fastest clock closes when its revision is opened, and a period just under it did not', async () => {
  const { project } = await sampleProject({ cells: 100 });
  const { fastest, points } = await json('sweep', project, '--fastest-clock', '--effort', 'quick', '--threads', '1');
  const timing = await json('timing', project, '--revision', `${fastest.revision}`);
  expect(timing.setup.failing).toBe(0);
  expect(timing.setup).toMatchObject(points.find(({ revision }) => revision === fastest.revision).after.setup);
  const [clock] = await withWorkspace(
    { project, revision: fastest.revision, threads: 1 },
    ({ constraints }) => constraints.clocks,
  );
  expect([clock.period, clock.waveform[1]]).toEqual([fastest.periodPs, fastest.periodPs / 2]);
  const below = points.filter(({ periodPs }) => periodPs < fastest.periodPs);
  expect(below.filter(({ closes }) => closes)).toEqual([]);
  expect(Math.max(...below.map(({ periodPs }) => periodPs))).toBeGreaterThanOrEqual(0.995 * fastest.periodPs);
});
