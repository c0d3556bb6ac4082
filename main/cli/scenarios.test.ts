import { join } from 'node:path';
import { expect, test } from 'vitest';
import { json, slackline } from '../../testing/command-line.ts';
import { put, writeCornerFiles } from '../../testing/corner-files.ts';
import { scratchFolder } from '../../testing/environment.ts';

test('files belong to the corner or mode that they follow, and each scenario is what it would be alone', async () => {
  const folder = scratchFolder();
  const { project, lef, def, sdc, corners } = writeCornerFiles(folder);
  const [, ss, ff] = corners;
  const margin = put(join(folder, 'margin.sdc'), 'set_clock_uncertainty $::env(MARGIN) [all_clocks]\n');
  const design = ['--lef', lef[0], '--def', def, '--sdc', sdc[0], '--env', 'MARGIN=40', '--threads', '1'];
  const filesOf = ({ lib, spef }: typeof ss) => ['--lib', lib[0], '--spef', spef[0]];
  const groups = [
    '--corner',
    'ss',
    ...filesOf(ss),
    '--mode',
    'func',
    '--mode',
    'test',
    '--corner',
    'ff',
    '--sdc',
    margin,
  ];
  await json('import', project, ...design, ...groups, ...filesOf(ff));

  const timing = (...args: string[]) => json('timing', project, '--threads', '1', ...args);
  const { scenarios, setup, hold } = await timing('--paths', '1');
  expect(Object.keys(scenarios).sort()).toEqual(['func/ff', 'func/ss', 'test/ff', 'test/ss']);
  const alone = await json('import', join(folder, 'alone.slackline'), ...design, '--sdc', margin, ...filesOf(ff));
  expect(await timing('--scenario', 'test/ff')).toMatchObject({ setup: alone.setup, hold: alone.hold });
  expect(scenarios['func/ff'].hold.worstSlackPs).toBeCloseTo(alone.hold.worstSlackPs + 40, 2);
  expect([setup.paths[0].scenario, hold.worstSlackPs]).toEqual(['test/ss', alone.hold.worstSlackPs]);

  const { stdout } = await slackline('revisions', project, '--scenario', 'func/ff');
  expect(stdout).toContain(` ${scenarios['func/ff'].setup.worstSlackPs.toFixed(1)} `);
  for (const [args, status, message] of [
    [['timing', project, '--scenario', 'ff', '--threads', '1'], 1, 'There is no scenario ff'],
    [['update', project], 2, 'give the inputs that are new'],
    [['update', project, '--corner', 'a/b', '--threads', '1'], 1, '"a/b" cannot name a corner'],
    [['update', project, '--pdk-root', folder], 2, 'goes with --run'],
  ] as const) {
    expect(await slackline(...args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  }
});
