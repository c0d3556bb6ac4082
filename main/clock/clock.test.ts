import Database from 'better-sqlite3';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ispdText, randomSinks } from '../../testing/clocks.ts';
import { json, slackline } from '../../testing/command-line.ts';
import { needProgram, scratchFolder } from '../../testing/environment.ts';
import { commitUpsizing, sampleProject } from '../../testing/sample-project.ts';
import { Cancelled, UNWATCHED } from '../jobs/control.ts';
import { withWorkspace } from '../project/workspace.ts';
import { placementOf } from '../../app/design/edits.ts';
import { findCell } from '../../app/design/queries.ts';
import { buildClock } from './build.ts';
import { sizeClock } from './change.ts';
import { listRuns, reportRun, runMonteCarlo } from './monte-carlo.ts';
import { checkClock, reportClock } from './report.ts';

function sinkFile(count = 40) {
  const folder = scratchFolder();
  const [sinks, project] = [join(folder, 'chip'), join(folder, 'chip.slackline')];
  writeFileSync(sinks, gzipSync(`\ufeff${ispdText(randomSinks(count, 1)).replaceAll('\n', '\r\n')}`));
  return { folder, sinks, project };
}

async function builtProject(count?: number) {
  const files = sinkFile(count);
  await buildClock({ project: files.project, sinks: files.sinks, topology: 'links' }, UNWATCHED);
  return files;
}

async function exported(project: string, ...args: string[]) {
  const out = `${project}.out`;
  const { status, stderr } = await slackline('export', project, '--out', out, ...args);
  expect(status, stderr).toBe(0);
  return readFileSync(out, 'utf8');
}

const actionsOf = (csv: string) => [
  ...new Set(
    csv
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => row.split(',')[1]),
  ),
];

test('from a sink file: build, size, edit, run trials, check out and export', async () => {
  const { sinks, project } = sinkFile();
  const tree = await json('clock', 'build', project, '--sinks', sinks, '--topology', 'tree');
  expect(tree).toMatchObject({ sinks: 40, revision: 1, skewPs: expect.closeTo(0, 9) });
  expect(tree.wireCapFF).toBeCloseTo(tree.wireLength * 0.0002, 6);
  // The project does not need the file.
  rmSync(sinks);

  expect(await json('clock', 'build', project, '--topology', 'links', '--links', '3')).toMatchObject({
    links: 3,
    revision: 2,
  });
  const sized = await json('clock', 'size', project, '--method', 'direct', '--cap-budget', '1.15');
  expect(sized.wireCapFF / sized.before.wireCapFF).toBeCloseTo(1.15, 2);
  expect((await json('clock', 'link', project, 's1', 's2')).skewPs).toBeGreaterThan(0.1);
  expect(await json('clock', 'width', project, 's2', 's1', '1')).toMatchObject({ revision: 4, isSaved: false });
  expect(actionsOf(await exported(project, '--format', 'csv', '--from', '2'))).toEqual([
    'add_clock_link',
    'clock_wire_width',
  ]);
  expect(actionsOf(await exported(project, '--format', 'csv'))).toEqual(['add_clock_wire', 'add_clock_link']);
  expect(await json('clock', 'retune', project)).toMatchObject({ links: 4, skewPs: expect.closeTo(0, 9) });

  await json('revisions', project, '--checkout', '3');
  const run = await json('clock', 'montecarlo', project, '--trials', '300', '--seed', '4', '--skew-limit', '8');
  expect(run).toMatchObject({
    run: 1,
    revision: 3,
    trials: 300,
    seed: 4,
    wireCapFF: sized.wireCapFF,
    yield: { limitPs: 8 },
  });
  expect(run.sinkSpreads).toHaveLength(40);
  const { skewsPs, ...stored } = await json('clock', 'runs', project, '1');
  expect(stored).toEqual(run);
  expect(Math.max(...skewsPs)).toBe(run.maxSkewPs);
  expect((await slackline('clock', 'runs', project, '--skew-limit', '999')).stdout).toContain('100.00% at 999 ps');
  expect((await exported(project, '--format', 'spice', '--to', '1')).match(/^Rwire/gm)).toHaveLength(tree.wires);
  expect((await slackline('clock', 'report', project, '--wires')).stdout).toMatch(/^@source +@1 +tree +thin/m);
});

test('on a design: a network outlives other edits, joins them in the ECO list, and can go stale', async () => {
  const { project, imported } = await sampleProject();
  const built = await buildClock({ project, net: 'clk', topology: 'mesh' }, UNWATCHED);
  expect(built.wireLength).toBeCloseTo(built.wireLengthUm * 1000, 3);
  const { edit, figures } = await commitUpsizing(project);
  expect(figures.setup.endpoints).toBe(imported.setup.endpoints);
  expect((await reportClock({ project })).wireCapFF).toBe(built.wireCapFF);
  expect(actionsOf(await exported(project, '--format', 'csv'))).toEqual(['resize', 'add_clock_wire']);

  await buildClock({ project, topology: 'tree' }, UNWATCHED);
  expect((await reportClock({ project })).warnings).toEqual([]);
  await withWorkspace({ project, threads: 1 }, (workspace) => {
    const from = placementOf(workspace.design, findCell(workspace.design, edit.cell));
    const edits = [{ kind: 'move', cell: edit.cell, from, to: { ...from, x: from.x + 200 } }];
    workspace.timer.apply(edits);
    workspace.commit('Moved', { command: 'test' }, edits);
  });
  expect((await reportClock({ project })).warnings).toEqual([expect.stringMatching(/^1 of the sinks on clk/)]);

  await buildClock({ project, sinks: sinkFile().sinks, topology: 'tree' }, UNWATCHED);
  expect((await reportClock({ project })).net).toBe('chip');
  await sizeClock({ project, net: 'clk', objective: 'max-delay' }, UNWATCHED);
  expect((await reportClock({ project })).net).toBe('clk');
});

test('a run is the same on any number of threads, and the same when it is extended', async () => {
  const { project } = await builtProject();
  const settings = { project, seed: 3, variation: { correlation: 0.3 } };
  for (const threads of [1, 3]) await runMonteCarlo({ ...settings, trials: 30_000, threads }, UNWATCHED);
  await runMonteCarlo({ ...settings, trials: 1001 }, UNWATCHED);
  await sizeClock({ project, objective: 'max-delay' }, UNWATCHED);
  await runMonteCarlo({ project, extend: 3, trials: 28_999, threads: 2 }, UNWATCHED);
  const [alone, together, extended] = await Promise.all([1, 2, 3].map((run) => reportRun(project, run)));
  expect({ ...together, run: 1, created: alone.created }).toEqual(alone);
  expect(extended.skewsPs).toEqual(alone.skewsPs);
  expect(extended.sinkSpreads[7].spreadPs).toBeCloseTo(alone.sinkSpreads[7].spreadPs, 5);
  await expect(runMonteCarlo({ project, extend: 3, seed: 9 }, UNWATCHED)).rejects.toThrow(/keeps its revision/);
});

test('the histogram fills as trials run, and a cancelled run or sizing saves nothing', async () => {
  const { project } = await builtProject();
  const counts = [];
  const report = ({ histogram }) => histogram && counts.push(histogram.counts.reduce((a, b) => a + b));
  const control = { ...UNWATCHED, report, isCancelled: () => counts.length === 3 };
  await expect(runMonteCarlo({ project, trials: 1e6, threads: 2 }, control)).rejects.toThrow(Cancelled);
  expect(counts).toEqual([1024, 2048, 3072]);
  expect(listRuns(project)).toEqual([]);
  let steps = 0;
  await expect(sizeClock({ project }, { ...UNWATCHED, isCancelled: () => ++steps > 5 })).rejects.toThrow(Cancelled);
  expect((await reportClock({ project })).revision).toBe(1);
});

test('mistakes are explained, and leave nothing behind', async () => {
  const { folder, sinks, project } = sinkFile();
  const failure = async (...args: string[]) => {
    const { status, stderr, stdout } = await slackline('clock', ...args);
    expect(stdout).toBe('');
    return `${status} ${stderr}`;
  };
  writeFileSync(join(folder, 'bad'), 'NumPins : 1\nPerUnitResistance : 0\n');
  expect(await failure('build', project, '--sinks', join(folder, 'bad'), '--topology', 'tree')).toMatch(
    /^1 .*bad:2: PerUnitResistance must be positive/s,
  );
  expect(await failure('build', project, '--sinks', sinks, '--net', 'a', '--topology', 'tree')).toMatch(/^2 /);
  expect(existsSync(project)).toBe(false);
  await buildClock({ project, sinks, topology: 'tree' }, UNWATCHED);
  expect(await failure('size', project, '--objective', 'area', '--max-delay', '1')).toMatch(/^1 .*cannot be met/s);
  expect(await failure('size', project, '--cap-budget', '0')).toMatch(/^2 .*above 0/s);
  expect(await failure('report', project, '--revision', '0')).toMatch(/^1 .*no clock network. Build one first/);
  expect(await failure('report', project, '--net', 'clk')).toMatch(/^1 .*no clock network clk. It has chip/);
  expect(await failure('runs', project, '4')).toMatch(/^1 .*no Monte Carlo run 4/);
  await runMonteCarlo({ project, trials: 8 }, UNWATCHED);
  new Database(project).exec('UPDATE clock_runs SET skews = zeroblob(32)').close();
  expect(await failure('runs', project, '1')).toMatch(/^1 .*damaged \(the trials of run 1 have changed\)/);
  expect(await json('revisions', project)).toHaveLength(2);
});

test('the check with ngspice gives 50% delays, and says so if there is no ngspice', async (context) => {
  needProgram(context, 'ngspice');
  const { folder, project } = await builtProject();
  const { ngspice, maxDelayPs, sinkDelays } = await json('clock', 'check', project);
  expect(ngspice.maxDelayPs / maxDelayPs).toBeCloseTo(0.72, 1);
  expect(ngspice.skewPs).toBeLessThan(maxDelayPs / 100);
  expect(sinkDelays).toHaveLength(40);
  vi.stubEnv('PATH', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(checkClock({ project }, UNWATCHED)).rejects.toThrow(/ngspice is not installed/);
});
