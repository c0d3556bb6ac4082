import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { json, slackline } from '../../testing/command-line.ts';
import { needSystem, scratchFolder } from '../../testing/environment.ts';
import { writeSampleFiles } from '../../testing/sample-files.ts';
import { commitUpsizing, sampleProject } from '../../testing/sample-project.ts';

const importing = ({ project, lef, lib, def, sdc }: ReturnType<typeof writeSampleFiles>) => [
  'import',
  project,
  '--lef',
  lef[0],
  '--lib',
  lib[0],
  '--def',
  def,
  '--sdc',
  sdc[0],
  '--threads',
  '1',
];

test('import, optimize and export; the exported DEF times as the revision did', async () => {
  const folder = scratchFolder();
  const files = writeSampleFiles(folder);
  const imported = await json(...importing(files));
  const { before, after, revision } = await json('optimize', files.project);
  expect(before.setup).toEqual(imported.setup);
  expect(after.setup.tnsPs).toBeGreaterThan(before.setup.tnsPs);
  expect(await json('timing', files.project)).toMatchObject({ revision, ...after });
  expect(await json('timing', files.project, '--revision', '0')).toMatchObject(before);

  const def = join(folder, 'fixed.def.gz');
  expect((await slackline('export', files.project, '--format', 'def', '--out', def)).status).toBe(0);
  expect(gunzipSync(readFileSync(def)).toString()).toContain('END DESIGN');
  const again = await json(...importing({ ...files, def, project: join(folder, 'again.slackline') }));
  expect(again.cells).toBe(after.cells);
  expect(again.setup.worstSlackPs).toBeCloseTo(after.setup.worstSlackPs, 0);
});

test('exported Verilog and SPEF make a project without placement, which has no DEF to export', async () => {
  const { project, folder, lib, sdc, imported } = await sampleProject();
  const [verilog, spef, unplaced] = ['chip.v', 'chip.spef', 'unplaced.slackline'].map((name) => join(folder, name));
  await slackline('export', project, '--format', 'verilog', '--out', verilog);
  await slackline('export', project, '--format', 'spef', '--out', spef);
  const again = await json('import', unplaced, '--lib', lib[0], '--verilog', verilog, '--spef', spef, '--sdc', sdc[0]);
  expect(again.setup.worstSlackPs).toBeCloseTo(imported.setup.worstSlackPs!, 0);
  const refused = await slackline('export', unplaced, '--format', 'def', '--out', join(folder, 'none.def'));
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('without a DEF') });
});

test('timing gives endpoints and paths that agree with its totals, as JSON and as text', async () => {
  const { project } = await sampleProject();
  const flags = ['timing', project, '--threads', '1', '--endpoints', '--paths', '2', '--hold-paths', '1'];
  const { setup, hold } = await json(...flags);
  const failing = Object.values<number>(setup.slacks).filter((slack) => slack < 0);
  expect(failing).toHaveLength(setup.failing);
  expect(failing.reduce((sum, slack) => sum + slack)).toBeCloseTo(setup.tnsPs, 1);
  expect([setup.paths.length, hold.paths.length]).toEqual([2, 1]);
  expect(hold.slacks[hold.paths[0].endpoint]).toBeCloseTo(hold.worstSlackPs, 2);
  const { stdout } = await slackline(...flags);
  expect(stdout).toContain(`slack ${setup.worstSlackPs.toFixed(1)} ps (fails)`);
  expect(stdout).toContain(`To   ${hold.paths[0].endpoint}`);
});

test('the import report names what was not applied or constrained, and the wire values', async () => {
  const files = writeSampleFiles(scratchFolder());
  writeFileSync(files.sdc[0], 'create_clock -period 400 [get_ports clk]\nset_load 2 [get_ports no\x1bcport]\n');
  const { status, stdout } = await slackline(...importing(files), '--wire-r', '12.5', '--wire-c', '0.25');
  expect(status).toBe(0);
  expect(stdout).toMatch(/chip\.sdc:2: warning: .*port/);
  expect(stdout).toContain('12.5 Ω/µm and 0.25 fF/µm');
  expect(stdout).toMatch(/Unconstrained endpoints: \d+\n[^]*no output delay: \d+\n {4}out/);
  expect(stdout).not.toContain('\x1b');
});

test('a failed import leaves no file, and an old project whole even with --force', async () => {
  const { folder, imported, ...files } = await sampleProject();
  await commitUpsizing(files.project);
  const def = join(folder, 'bad.def');
  writeFileSync(def, readFileSync(files.def, 'utf8').replace(' DFF_X1 ', ' NO_SUCH_CELL '));
  const listing = readdirSync(folder);

  const fresh = await slackline(...importing({ ...files, def, project: join(folder, 'new.slackline') }));
  expect(fresh).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(/bad\.def:\d+: .*NO_SUCH_CELL/) });
  expect((await slackline(...importing({ ...files, def }), '--force')).status).toBe(1);
  expect(await slackline(...importing(files))).toMatchObject({ status: 1, stderr: expect.stringContaining('--force') });
  expect(readdirSync(folder)).toEqual(listing);
  expect(await json('revisions', files.project)).toHaveLength(2);

  expect(await json(...importing(files), '--force')).toEqual(imported);
  expect(await json('revisions', files.project)).toHaveLength(1);
});

test('the ECO list runs between any two revisions, and never replaces the project', async () => {
  const { project, folder } = await sampleProject();
  const [first, second] = [await commitUpsizing(project), await commitUpsizing(project)];
  const out = join(folder, 'eco.csv');
  const rows = async (...range: string[]) => {
    expect((await slackline('export', project, '--format', 'csv', '--out', out, ...range)).status).toBe(0);
    return readFileSync(out, 'utf8').trimEnd().split('\n').slice(1);
  };
  expect(await rows()).toHaveLength(2);
  expect(await rows('--from', '1')).toEqual([expect.stringContaining(`resize,${second.edit.cell},,,DFF_X1,DFF_X2`)]);
  expect(await rows('--from', '1', '--to', '0')).toEqual([
    expect.stringContaining(`${first.edit.cell},,,DFF_X2,DFF_X1`),
  ]);
  expect((await slackline('revisions', project, '--checkout', '0')).stdout).toMatch(/^\* +0 /m);
  expect(await rows()).toEqual([]);
  expect((await slackline('export', project, '--format', 'csv', '--out', project)).status).toBe(1);
  expect(await json('revisions', project)).toHaveLength(3);
});

test('goals and restrictions reach the optimiser, and are kept with the revision', async () => {
  const { project, folder } = await sampleProject();
  const optimize = (flags: string) =>
    json('optimize', project, '--revision', '0', '--threads', '1', ...flags.split(' '));
  expect((await optimize('--region 0,0,1,1')).revision).toBeNull();
  const { revision } = await optimize('--region 60,60,0,0 --dont-use *_X2 --dont-use *_X8 --slack-margin -1');
  const out = join(folder, 'eco.csv');
  await slackline('export', project, '--format', 'csv', '--out', out);
  const rows = readFileSync(out, 'utf8').split('\n');
  const used = rows.filter((row) => /,(resize|insert_\w+),/.test(row)).map((row) => row.split(',')[6]);
  expect(used.length).toBeGreaterThan(0);
  expect(used.filter((master) => /_X[28]$/.test(master))).toEqual([]);
  expect((await json('revisions', project))[revision].origin).toMatchObject({
    regionUm: { left: 0, bottom: 0, right: 60, top: 60 },
    dontUse: ['*_X2', '*_X8'],
    slackMarginPs: -1,
  });
  const refused = await slackline('optimize', project, '--endpoint', 'nowhere');
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('nowhere') });
});

test.for([
  [0, '--help', 'Exit status'],
  [0, 'help optimize', 'Algorithms:'],
  [1, 'timing missing.slackline', 'no such file'],
  [1, 'missing.slackline --browser', 'no such file'],
  [1, 'import p.slackline --lib missing.lib --verilog v --sdc s', 'missing.lib'],
  [2, 'timming', 'unknown command'],
  [2, 'timming p.slackline', 'unknown command'],
  [2, 'timing', 'missing required argument'],
  [2, 'timing p.slackline --paths many', 'whole number'],
  [2, 'optimize p.slackline --algorithm magic', 'auto'],
  [2, 'optimize p.slackline --threads 0', 'whole number'],
  [2, 'optimize p.slackline --region 1,2,3', 'opposite corners'],
  [2, 'optimize p.slackline --set colour=red', 'no setting colour'],
  [2, 'export p.slackline --format gds --out x', 'csv'],
  [2, 'import chip.def --lib l --def d --sdc s', '.slackline'],
  [2, 'import p.slackline --lib l --sdc s', '--def or --verilog'],
  [2, 'import p.slackline --lef e --lib l --def d --verilog v --sdc s', 'cannot be used with'],
  [2, 'import p.slackline --lef e --lib l --def d --sdc s --wire-r 1', 'together'],
] as const)('exits with %i for: %s', async ([status, line, message]) => {
  const result = await slackline(...line.split(' '));
  expect(result.status).toBe(status);
  expect(status === 0 ? result.stdout : result.stderr).toContain(message);
  expect(existsSync('p.slackline')).toBe(false);
});

test('Ctrl-C ends an optimisation, and leaves no revision', async (context) => {
  needSystem(context, ['linux', 'darwin'], 'on Windows a program cannot send Ctrl-C to one child');
  const { project } = await sampleProject({ cells: 10_000 });
  const args = [join(import.meta.dirname, 'main.ts'), 'optimize', project, '--effort', 'thorough'];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
    if (stderr.includes('TNS') && !child.killed) child.kill('SIGINT');
  });
  expect(await once(child, 'close')).toEqual([130, null]);
  expect(stderr).toContain('Cancelled');
  expect(await json('revisions', project)).toHaveLength(1);
});
