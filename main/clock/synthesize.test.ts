import { appendFileSync, copyFileSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withoutEscapes } from '../../app/design/names.ts';
import { json, slackline } from '../../testing/command-line.ts';
import { needProgram, scratchFolder } from '../../testing/environment.ts';
import { writeSampleFiles } from '../../testing/sample-files.ts';
import { endsIn, reportEnds, runSta } from '../../testing/sta.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { importProject } from '../operations/import.ts';

async function imported(moreSdc = '') {
  const files = writeSampleFiles(scratchFolder());
  appendFileSync(files.sdc[0], `\n${moreSdc}\n`);
  await importProject({ ...files, threads: 1 }, UNWATCHED);
  return files;
}

async function exported(project: string, format: string) {
  const { status, stderr } = await slackline('export', project, '--format', format, '--out', `${project}.${format}`);
  expect(status, stderr).toBe(0);
  return readFileSync(`${project}.${format}`, 'utf8');
}

const VIRTUAL = `create_clock -name outside -period 340
set_clock_latency 60 [get_clocks {clk outside}]
set_output_delay 100 -clock outside [all_outputs]`;

test.for([
  ['the clock itself', ''],
  ['a virtual clock, with an assumed latency', VIRTUAL],
])('the clock is propagated, and ports on %s keep their slack', async ([, sdc]) => {
  const { project } = await imported(sdc);
  const before = await json('timing', project, '--endpoints');
  const result = await json('clock', 'synthesize', project, '--max-slew', '25');
  expect(result).toMatchObject({ clock: 'clk', isIdeal: false, topology: 'tree', revision: 1, maxSlewPs: 25 });
  expect(result.warnings.join()).toMatch(/was ideal.*ports' delays/);
  const after = await json('timing', project, '--endpoints');
  for (const check of ['setup', 'hold']) {
    const shifts = Object.entries(before[check].slacks).map(([pin, slack]) =>
      Math.abs(after[check].slacks[pin] - slack),
    );
    // The clock gate's own check moves by the delay below it.
    expect(shifts.filter((shift) => shift > result.latencyPs / 4)).toHaveLength(1);
  }
});

test('with the SDC export, OpenSTA gives a meshed design our slacks', async (context) => {
  needProgram(context, 'sta');
  const { project, sdc } = await imported();
  expect((await json('clock', 'synthesize', project, '--topology', 'mesh', '--max-slew', '18')).topology).toBe('mesh');
  const ours = await json('timing', project, '--endpoints');
  const circuit = {
    verilog: (await exported(project, 'verilog')).replace('module multipliers', 'module top'),
    spef: await exported(project, 'spef'),
    sdc: `${readFileSync(sdc[0], 'utf8')}\n${await exported(project, 'sdc')}`,
  };
  for (const check of ['setup', 'hold'] as const) {
    const theirs = endsIn(runSta(circuit, reportEnds(check)));
    expect(theirs).toHaveLength(Object.keys(ours[check].slacks).length);
    for (const [pin, slack] of theirs)
      expect(Math.abs(slack - ours[check].slacks[withoutEscapes(pin)]), pin).toBeLessThan(3);
  }
});

test('a mesh applies to another project as a list', async () => {
  const { project } = await imported();
  copyFileSync(project, `${project}.twin.slackline`);
  await json('clock', 'synthesize', project, '--topology', 'mesh', '--max-slew', '18');
  await exported(project, 'json');
  await json('apply', `${project}.twin.slackline`, `${project}.json`);
  expect(await exported(`${project}.twin.slackline`, 'spef')).toBe(await exported(project, 'spef'));
});

test('an unknown clock is refused', async () => {
  const { status, stderr } = await slackline('clock', 'synthesize', (await imported()).project, '--clock', 'fast');
  expect([status, stderr]).toEqual([1, expect.stringContaining('There is no clock fast. The design has clk.')]);
});
