import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { json, slackline } from '../../testing/command-line.ts';
import { withAwkwardNames } from '../../testing/eco-lists.ts';
import { commitUpsizing, sampleProject, storedProject } from '../../testing/sample-project.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { EXPORT_FORMATS } from '../operations/export-formats.ts';
import { optimizeProject } from '../operations/optimize.ts';

async function exported(project: string, format: string, ...more: string[]) {
  const out = `${project}.${format}`;
  const { status, stderr } = await slackline('export', project, '--format', format, '--out', out, ...more);
  expect(status, stderr).toBe(0);
  return { out, stderr, text: readFileSync(out, 'utf8') };
}

async function optimizedProject(editDef = withAwkwardNames) {
  const { project, folder } = await sampleProject({ editDef });
  const other = join(folder, 'other.slackline');
  copyFileSync(project, other);
  const result = await optimizeProject({ project, algorithm: 'auto', effort: 'quick', seed: 1, threads: 1 }, UNWATCHED);
  return { project, other, result };
}

test('a JSON list makes another project the same, once', async () => {
  const { project, other, result } = await optimizedProject();
  const { out: list } = await exported(project, 'json');
  // As an editor on Windows saves it.
  writeFileSync(list, `\ufeff${readFileSync(list, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(await json('apply', other, list, '--dry-run')).toMatchObject({ revision: null, conflicts: [] });
  const applied = await json('apply', other, list);
  expect(applied).toMatchObject({ parent: 0, revision: 1, renamed: [] });
  expect(applied.after.setup.tnsPs).toBeCloseTo(result.after.setup.tnsPs, 1);
  expect((await exported(other, 'csv')).text.split('\n').length).toBe(
    (await exported(project, 'csv')).text.split('\n').length,
  );

  const bytes = readFileSync(other);
  const again = await slackline('apply', other, list);
  expect([again.status, again.stderr]).toEqual([1, expect.stringMatching(/Nothing was applied.*\n {2}edit \d+: /)]);
  expect(JSON.parse((await slackline('apply', other, list, '--json')).stdout).conflicts.length).toBeGreaterThan(20);
  expect(readFileSync(other).equals(bytes)).toBe(true);
});

test('every list goes between any two revisions, and clock wires are listed or warned of', async () => {
  const project = storedProject(1);
  for (const { name } of EXPORT_FORMATS.filter(({ isDifference }) => isDifference)) {
    const { text, stderr } = await exported(project, name, '--from', '1', '--to', '8');
    expect(text, name).toMatch(/clock.?(network|wire)/i);
    expect(/warning: .*1 clock network/.test(stderr), name).toBe(!['csv', 'json', 'html'].includes(name));
  }
  const def = await exported(project, 'def', '--to', '8');
  expect(def.stderr).toMatch(/1 clock network/);
  expect(def.text).toMatch(/NONDEFAULTRULES 1 ;[^]*\+ NONDEFAULTRULE /);
  expect(await json('apply', project, `${project}.json`, '--revision', '1')).toMatchObject({
    conflicts: [],
    revision: 9,
  });
  expect((await exported(project, 'csv', '--from', '8')).text).not.toMatch(/clock|wire|insert|remove|resize|reconnect/);
});

test('the report holds the figures, histograms and pictures, and names stay text', async () => {
  const hostile = '<img/src=x/onerror=alert(1)>';
  const { project, result } = await optimizedProject((def) =>
    def.replace('DESIGN multipliers', `DESIGN ${hostile}`).replaceAll('tile0_0', hostile),
  );
  const { text } = await exported(project, 'html');
  for (const { setup } of [result.before, result.after]) {
    expect(text.replaceAll(',', '').replaceAll('−', '-')).toContain(`>${setup.tnsPs.toFixed(1)}<`);
  }
  const counted = (side: string) =>
    [...text.matchAll(new RegExp(`<title>(\\d+) ${side}`, 'g'))].reduce((sum, [, count]) => sum + Number(count), 0);
  expect([counted('before'), counted('after')]).toEqual(
    Array(2).fill(result.after.setup.endpoints + result.after.hold.endpoints),
  );
  expect(text.match(/<svg class="die"/g)).toHaveLength(3);
  expect(text).toContain('&#60;img/src=x');
  expect(text).not.toMatch(/<(img|script|link)|href=|url\(/);
});

test('a revision that is not there writes no file', async () => {
  const { project } = await sampleProject();
  await commitUpsizing(project);
  const { status, stderr } = await slackline(
    'export',
    project,
    '--format',
    'opensta',
    '--from',
    '7',
    '--out',
    `${project}.tcl`,
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining('has no revision 7')]);
  expect(existsSync(`${project}.tcl`)).toBe(false);
});

test('with --supplies, new cells are powered in the Verilog, as they are by the OpenROAD scripts', async () => {
  const { project } = await optimizedProject((def) => def);
  const instances = async (...flags: string[]) =>
    (await exported(project, 'verilog', ...flags)).text
      .split('\n')
      .filter((line) => line.endsWith(');') && line !== ');');
  const [plain, powered] = [await instances(), await instances('--supplies')];
  expect(plain.join()).not.toContain('VDD');
  expect(powered.filter((line) => !line.includes('.VDD(VDD)') || !line.includes('.VSS(VSS)'))).toEqual([]);
  const added = powered.filter((line) => /^ +\S+ \S*sl_(buf|clone)/.test(line));
  expect(added.length).toBeGreaterThan(0);
  const { text: script } = await exported(project, 'openroad');
  expect(script.match(/^sl_step supply \S*sl_(buf|clone)\S* VDD VDD VSS VSS$/gm)).toHaveLength(added.length);
  expect((await exported(project, 'openroad-route')).text).toContain('supplies [list VDD VDD VSS VSS]');
});
