import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { json, slackline } from '../../testing/command-line.ts';
import { DETOUR_DEF, DETOUR_SPEF, shift } from '../../testing/detour-sample.ts';
import { scratchFolder } from '../../testing/environment.ts';
import { SAMPLE_LEF, SAMPLE_LIB } from '../../testing/format-samples.ts';
import { withWorkspace } from '../project/workspace.ts';
import { writeSampleFiles } from '../../testing/sample-files.ts';

/** The sample in two corners, with `near` moved. */
async function movedProject(def = DETOUR_DEF) {
  const folder = scratchFolder();
  const flag = (kind: string, text: string, name = 'top') => {
    writeFileSync(join(folder, `${name}.${kind}`), text);
    return [`--${kind}`, join(folder, `${name}.${kind}`)];
  };
  const project = join(folder, 'top.slackline');
  const { status, stderr } = await slackline(
    ...['import', project, ...flag('lef', SAMPLE_LEF), ...flag('lib', SAMPLE_LIB), ...flag('def', def)],
    ...flag('sdc', 'create_clock -name clk -period 200'),
    ...['--corner', 'min', ...flag('spef', DETOUR_SPEF, 'min')],
    ...['--corner', 'max', ...flag('spef', DETOUR_SPEF.replace('1 FF', '2 FF'), 'max')],
  );
  expect(status, stderr).toBe(0);
  await withWorkspace({ project, threads: 1 }, (workspace) => {
    const edits = shift('near', 0, -15)(workspace.design);
    workspace.timer.apply(edits);
    workspace.commit('Moved', { command: 'test' }, edits);
  });
  const exported = async (format: string, ...more: string[]) => {
    const out = join(folder, `out.${format}`);
    const result = await slackline('export', project, '--format', format, '--out', out, ...more);
    return { ...result, text: result.status === 0 ? readFileSync(out, 'utf8') : '' };
  };
  return { project, exported };
}

test('reports and exports say what an edit did to the wires', async () => {
  const { project, exported } = await movedProject();
  const wires = { extracted: 1, adjusted: 1, estimated: 0, toRoute: 1, routedUm: 9 };
  expect(await json('timing', project)).toMatchObject({ wires });
  expect((await slackline('timing', project)).stdout).toContain('Nets: 1 extracted, 1 adjusted; 1 to route.');
  expect((await exported('def')).stderr).toContain('1 net needs routing.');
  expect((await exported('def', '--to', '0')).stderr).toContain('No net needs routing.');

  const total = ({ text }) => Number(/\*D_NET \S+ (\S+)/.exec(text)[1]);
  const unnamed = await exported('spef');
  expect(unnamed.stderr).toContain('the wires of the corner min. Use --corner for max.');
  expect([total(unnamed), total(await exported('spef', '--corner', 'max'))]).toEqual(
    [24.5, 49].map((fF) => expect.closeTo(fF)),
  );
  expect(await exported('spef', '--corner', 'typ')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('min, max'),
  });
});

test('an export warns of fixed wires that an edit has left behind', async () => {
  const { exported } = await movedProject(DETOUR_DEF.replace('+ ROUTED', '+ FIXED'));
  expect((await exported('def')).stderr).toContain('which may no longer fit: n.');
});

test('given wire values mean a plain Steiner tree, unless the routed model is asked for', async () => {
  const { project, lef, lib, def, sdc } = writeSampleFiles(scratchFolder());
  const files = ['--lef', ...lef, '--lib', ...lib, '--def', def, '--sdc', ...sdc];
  const values = ['--wire-r', '4', '--wire-c', '0.2'];
  const after = async (command: string, ...flags: string[]) => {
    const { status, stderr } = await slackline(command, project, ...flags);
    expect(status, stderr).toBe(0);
    return (await json('timing', project)).setup.tnsPs;
  };
  const imported = (...flags: string[]) => after('import', '--force', ...files, ...flags);
  const plain = await imported(...values, '--wire-model', 'plain');
  expect(await imported(...values)).toBe(plain);
  expect(await after('update', '--wire-model', 'routed')).toBeLessThan(plain);
  const routed = await imported();
  expect(await after('update', '--wire-model', 'plain')).toBeGreaterThan(routed);
  expect(await imported('--wire-model', 'routed')).toBe(routed);
  await imported();
  expect(await after('update', ...values)).toBe(plain);
});
