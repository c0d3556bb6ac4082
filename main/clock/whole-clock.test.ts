import { expect, test } from 'vitest';
import { clockErrors } from '../../testing/clock-sta.ts';
import { json, slackline } from '../../testing/command-line.ts';
import { needProgram, needShared, scratchFolder } from '../../testing/environment.ts';
import { sampleProject } from '../../testing/sample-project.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { buildClock } from './build.ts';
import { reportRun, runMonteCarlo } from './monte-carlo.ts';
import { reportClock } from './report.ts';
import { synthesizeClock } from './synthesize.ts';
import { linkClock } from './whole-clock.ts';

async function synthesized() {
  const { project } = await sampleProject({ cells: 330 });
  await synthesizeClock({ project, maxSlewPs: 20 }, UNWATCHED);
  return project;
}

test('links move the slacks, and optimize then repairs them and leaves the clock alone', async () => {
  const project = await synthesized();
  const linked = await json('clock', 'links', project, '--link-budget', '0.15');
  expect(linked).toMatchObject({ clock: 'clk', topology: 'links', isSaved: true, before: { topology: 'tree' } });
  expect(linked.timing.after).not.toEqual(linked.timing.before);
  const { before, after } = await json('optimize', project, '--effort', 'quick', '--threads', '1');
  expect(before.setup.tnsPs).toBeCloseTo(linked.timing.after.setup.tnsPs, 1);
  expect(after.setup.tnsPs).toBeGreaterThan(before.setup.tnsPs / 2);
  const report = await reportClock({ project });
  expect([report.links, report.buffers]).toEqual([linked.links, linked.buffers]);
  expect(report.skewPs).toBeCloseTo(linked.skewPs, 0);
  expect((await slackline('clock', 'size', project, '--clock', 'none')).stderr).toContain(
    'There is no clock none. The design has clk.',
  );
});

test("a whole clock's run is stored, and is the same when extended or on two threads", async () => {
  const project = await synthesized();
  await linkClock({ project }, UNWATCHED);
  const request = { project, clock: 'clk', seed: 3 };
  await runMonteCarlo({ ...request, trials: 20_480, threads: 2 }, UNWATCHED);
  await runMonteCarlo({ ...request, trials: 4096, threads: 1 }, UNWATCHED);
  await runMonteCarlo({ project, extend: 2, trials: 16_384, threads: 1 }, UNWATCHED);
  const [whole, extended] = [await reportRun(project, 1), await reportRun(project, 2)];
  expect({ ...extended, run: 1, created: whole.created }).toEqual(whole);
  expect(whole.timingYield.setup.sdSlackPs).toBeGreaterThan(0.1);
  const { stdout } = await slackline('clock', 'runs', project, '1');
  expect(stdout).toContain(whole.endpointsAtRisk[0].endpoint);
  expect(stdout).toContain(whole.spreadSources[0].name);
});

test('a network without buffers is warned of when it is too slow for its clock', async () => {
  const { project } = await sampleProject({ cells: 330 });
  const warningsWith = async (driverOhms: number) =>
    (await buildClock({ project, net: 'clk', topology: 'tree', driverOhms }, UNWATCHED)).warnings;
  expect(await warningsWith(50)).toEqual([]);
  expect(await warningsWith(20_000)).toEqual([expect.stringContaining('has no buffers')]);
});

test("through a routed block's multiplexers and dividers, each sink is within 1% of sta", (context) => {
  needShared(context);
  needProgram(context, 'sta');
  const errors = clockErrors('sky_clocking', scratchFolder(), ['tt']);
  expect(errors.map(({ sinks }) => sinks)).toEqual([3, 32, 25]);
  expect(Math.max(...errors.map(({ worst }) => worst))).toBeLessThan(0.01);
});
