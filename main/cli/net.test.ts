import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nameOf } from '../../app/design/names.ts';
import { cellCount, findNet, loadsOf, netCount } from '../../app/design/queries.ts';
import { netSlack } from '../../app/timing/reports/summary.ts';
import { routeOfNet } from '../../app/wires/net-route.ts';
import { json, slackline } from '../../testing/command-line.ts';
import { scratchFolder } from '../../testing/environment.ts';
import { writeSampleFiles } from '../../testing/sample-files.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { importProject } from '../operations/import.ts';
import { withWorkspace } from '../project/workspace.ts';

const inProject = (project, work) => withWorkspace({ project, threads: 1 }, work);
const slackOf = (project, net) => inProject(project, ({ timer, design }) => netSlack(timer, findNet(design, net)));

/** A project on slow wire, with its longest timed net of many sinks and its longest of one. */
async function projectWithNets() {
  const folder = scratchFolder();
  const sample = { folder, ...writeSampleFiles(folder) };
  await importProject({ ...sample, wire: { ohmPerUm: 60, fFPerUm: 0.4 }, threads: 1 }, UNWATCHED);
  const nets = await inProject(sample.project, ({ design, timer }) =>
    [...Array(netCount(design)).keys()].map((net) => {
      const route = routeOfNet(design, net);
      const length = route
        .slice(1)
        .reduce((sum, { x, y, parent }) => sum + Math.abs(x - route[parent].x) + Math.abs(y - route[parent].y), 0);
      return {
        name: nameOf(design.nets.names, net),
        sinks: loadsOf(design, net).length,
        slack: netSlack(timer, net),
        length,
      };
    }),
  );
  nets.sort((a, b) => b.length - a.length);
  const timed = nets.filter(({ slack }) => Number.isFinite(slack));
  const net = (...args) => json('net', sample.project, ...args, '--threads', '1');
  const failure = (...args) => slackline('net', sample.project, ...args, '--threads', '1');
  const many = timed.find(({ sinks }) => sinks > 4 && sinks < 40).name;
  return { ...sample, net, failure, many, one: timed.find(({ sinks }) => sinks === 1).name };
}

test('the exact algorithms agree on a real net, and the model starts from the timer', async () => {
  const { project, net, many, one } = await projectWithNets();
  for (const name of [many, one]) {
    const report = await net(name);
    expect(report).toMatchObject({ net: name, exact: true, violation: 0, costKind: 'area' });
    expect(report.curve[0]).toMatchObject({ cost: 0, buffers: [], widths: [] });
    expect(report.curve[0].requiredTimePs).toBeCloseTo(report.currentRequiredTimePs, 6);
    expect(report.curve[0].slackPs).toBeCloseTo(await slackOf(project, name), 1);
    expect(report.bestRequiredTimePs).toBeGreaterThan(report.currentRequiredTimePs);
    for (const algorithm of ['lillis', 'capdp', 'convex', 'candidate-tree', 'few-sinks', 'min-cost']) {
      const other = await net(name, '--algorithm', algorithm);
      expect(other).toMatchObject({ algorithm, positions: report.positions, library: report.library });
      expect(other.bestRequiredTimePs).toBeCloseTo(report.bestRequiredTimePs, 4);
    }
    for (const algorithm of ['van-ginneken', 'approximate']) {
      const { bestRequiredTimePs } = await net(name, '--algorithm', algorithm);
      expect(bestRequiredTimePs).toBeLessThan(report.bestRequiredTimePs + 1e-6);
      expect(bestRequiredTimePs).toBeGreaterThanOrEqual(report.currentRequiredTimePs);
    }
  }
});

test('each option changes the problem as it says', async () => {
  const { net, many } = await projectWithNets();
  const plain = await net(many);
  const best = async (...args) => (await net(many, ...args)).bestRequiredTimePs;
  const counted = await net(many, '--cost', 'count');
  expect(counted.curve.map(({ cost }) => cost)).toEqual(counted.curve.map(({ buffers }) => buffers.length));
  expect((await net(many, '--cost', 'power')).curve[0].cost).toBeGreaterThan(0);
  expect((await net(many, '--fastest')).curve).toHaveLength(1);
  expect((await net(many, '--spacing', '1', '--fastest')).positions).toBeGreaterThan(plain.positions);
  expect(await net(many, '--buffer', 'BUF_X2')).toMatchObject({ library: ['BUF_X2'] });
  expect(await best('--buffer', 'BUF_X2', '--algorithm', 'van-ginneken')).toBeCloseTo(
    await best('--buffer', 'BUF_X2'),
    4,
  );
  expect(await best('--widths', '1,2', '--fastest')).toBeGreaterThan(plain.bestRequiredTimePs);
  expect(await best('--driver-sizing', 'max')).toBeGreaterThanOrEqual(plain.bestRequiredTimePs);
  expect(await best('--driver-sizing', 'penalty')).toBeLessThan(await best('--driver-sizing', 'max'));
  expect(await best('--algorithm', 'slew-aware')).not.toBeCloseTo(plain.bestRequiredTimePs, 3);
  expect(await net(many, '--max-candidates', '4')).toMatchObject({ exact: false, thinnedTo: 4 });
  const none = ['--aggressiveness', '0', '--no-convex-pruning', '--no-library-lookup'];
  expect((await net(many, '--algorithm', 'approximate', ...none)).curve).toEqual(plain.curve);
  expect((await net(many, '--slew-limit', '60')).curve[0].buffers).not.toEqual([]);
  expect((await net(many, '--slew-limit', '0.1')).notes.join()).toContain('within the limits');
  expect((await net(many, '--design-limits')).curve.every((point) => point.meetsDesignLimits)).toBe(true);
});

test.each([[[]], [['--branch-buffers', '--widths', '1,2', '--driver-sizing', 'max']]])(
  'applying with %j makes a revision that the timer finds faster',
  async (options) => {
    const { project, net, many } = await projectWithNets();
    const cells = () => inProject(project, ({ design }) => cellCount(design));
    const before = { slack: await slackOf(project, many), cells: await cells() };
    expect((await net(many, '--apply', '--point', '0')).applied).toMatchObject({ point: 0, revision: null });
    const { applied, curve } = await net(many, '--apply', ...options);
    expect(applied).toMatchObject({ point: curve.length - 1, revision: 1 });
    expect(await json('timing', project)).toMatchObject({ revision: 1, ...applied.after });
    expect(await cells()).toBe(before.cells + curve.at(-1).buffers.length);
    expect(await slackOf(project, many)).toBeGreaterThan(before.slack);
  },
);

test('applied widths are stored, timed, and exported in the ECO list and the SPEF', async () => {
  const { project, folder, net, one } = await projectWithNets();
  const exported = async (format) => {
    const out = join(folder, `out.${format}`);
    expect((await slackline('export', project, '--format', format, '--out', out)).stderr).not.toContain('error');
    return readFileSync(out, 'utf8');
  };
  /** The resistors of the net in the SPEF, added up. */
  const resistance = async () => {
    const spef = await exported('spef');
    const plain = spef.replaceAll('\\', '');
    const name = one.replaceAll('\\', '');
    const id =
      plain
        .split('\n')
        .find((line) => /^\*\d+ /.test(line) && line.endsWith(` ${name}`))
        ?.split(' ')[0] ?? name;
    const resistors = plain.split(`*D_NET ${id} `)[1].split('*END')[0].split('*RES')[1].trim().split('\n');
    return resistors.reduce((sum, line) => sum + Number(line.trim().split(/\s+/).at(-1)), 0);
  };
  const before = { resistance: await resistance(), slack: await slackOf(project, one) };
  const { curve, applied } = await net(one, '--widths', '4', '--cost', 'count', '--apply', '--point', '0');
  expect(curve[0].buffers).toEqual([]);
  expect(applied.revision).toBe(1);

  const route = await inProject(project, ({ design }) => routeOfNet(design, findNet(design, one)));
  expect(route.filter(({ width }) => width === 4)).toHaveLength(curve[0].widths.length);
  const [predicted, actual] = [curve[0].slackPs - before.slack, (await slackOf(project, one)) - before.slack];
  expect(actual / predicted).toBeGreaterThan(0.3);
  expect(actual / predicted).toBeLessThan(3);
  const rows = (await exported('csv')).split(/\r?\n/).map((line) => line.split(','));
  expect(rows.filter((row) => row[1] === 'wire_width' && row[6] === '4')).toHaveLength(curve[0].widths.length);
  expect((await resistance()) / before.resistance).toBeCloseTo(1 / 4, 2);

  // A sized net can be solved and applied again.
  expect((await net(one, '--apply')).applied.revision).toBe(2);
});

test('boosters are a study of two-pin nets', async () => {
  const { net, failure, one, many } = await projectWithNets();
  const strong = [
    '--algorithm',
    'booster',
    '--booster-resistance',
    '0.02',
    '--booster-load',
    '0.1',
    '--booster-delay',
    '0',
  ];
  const report = await net(one, ...strong, '--max-boosters', '2');
  expect(report.curve.map(({ boosters }) => boosters.length)).toEqual([0, 1, 2]);
  expect(report.curve[0].requiredTimePs).toBeCloseTo(report.currentRequiredTimePs, 6);
  expect(
    (await net(one, ...strong, '--max-boosters', '2', '--booster-model', 'parallel')).bestRequiredTimePs,
  ).toBeGreaterThan(report.bestRequiredTimePs);
  expect(await failure(many, '--algorithm', 'booster')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('one sink'),
  });
});

test('mistakes are explained and change nothing; the text report is readable', async () => {
  const { project, failure, many } = await projectWithNets();
  for (const [args, status, message] of [
    [['nonesuch'], 1, 'no net named nonesuch'],
    [['clk', '--fastest', '--apply'], 1, 'not changed'],
    [[many, '--apply', '--point', '9999'], 1, 'no point 9999'],
    [[many, '--buffer', 'NAND*'], 1, 'No usable buffer'],
    [[many, '--widths', '1,2', '--algorithm', 'few-sinks'], 1, 'does not size wires'],
    [[many, '--algorithm', 'magic'], 2, 'van-ginneken'],
    [[many, '--widths', '1,x'], 2, 'such as 1,2,4'],
    [[many, '--resolution', '1'], 2, '--resolution needs --algorithm capdp'],
    [[many, '--point', '1'], 2, '--point needs --apply'],
    [[many, '--algorithm', 'booster', '--apply'], 2, '--apply does not go with'],
  ]) {
    expect(await failure(...args)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
  }
  expect((await json('timing', project)).revision).toBe(0);
  const { stdout } = await failure(many, '--apply');
  expect(stdout).toMatch(/solved by min-cost\n.* at best\n[^]*Point +Cost µm²[^]*Saved point \d+ as revision 1\./);
});
