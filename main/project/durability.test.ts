/** Real kills, real failed writes and real second processes. */
import Database from 'better-sqlite3';
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { needProgram } from '../../testing/environment.ts';
import { BUSY_WRITER, checkWhole, killWhileSaving } from '../../testing/kills.ts';
import { commitUpsizing, sampleProject } from '../../testing/sample-project.ts';
import { explainDatabaseError } from './failures.ts';

const CLI = join(import.meta.dirname, '../cli/main.ts');
const NOBODY = 65534;

/** No file may grow beyond `bytes`, so writes fail part of the way, as on a full disk. */
const withRoom = (bytes: number, ...args: string[]) =>
  spawnSync('prlimit', [`--fsize=${bytes}`, process.execPath, ...args], { encoding: 'utf8' });

test('after a kill at any moment, every saved revision is there, and no part of another', async () => {
  const { project } = await sampleProject();
  for (let seed = 1; seed <= 4; seed++) await killWhileSaving(project, seed);
  expect(await checkWhole(project)).toBeGreaterThan(0);
});

test('when the disk fills, the project keeps its last whole revision, and works again once there is room', async (context) => {
  needProgram(context, 'prlimit');
  const { project } = await sampleProject();
  const { status, stdout, stderr } = withRoom(statSync(project).size + 3e6, BUSY_WRITER, project, '1');
  expect([status, stderr]).toEqual([1, expect.stringContaining('was not saved: the disk refused it')]);
  const last = Number(stdout.trim().split('\n').at(-1));
  expect(last).toBeGreaterThan(0);
  expect(await checkWhole(project)).toBe(last);
  expect(await commitUpsizing(project)).toMatchObject({ id: last + 1 });
});

test('when the disk fills, an export and a forced import leave their targets as they were', async (context) => {
  needProgram(context, 'prlimit');
  const { project, folder, lef, lib, def, sdc } = await sampleProject();
  const out = join(folder, 'out.def');
  writeFileSync(out, 'earlier');
  const [bytes, neighbours] = [readFileSync(project), readdirSync(folder)];
  const inputs = ['--lef', lef[0], '--lib', lib[0], '--def', def, '--sdc', sdc[0], '--threads', '1'];
  for (const args of [
    ['export', project, '--format', 'def', '--out', out],
    ['import', project, '--force', ...inputs],
  ]) {
    const { status, stderr } = withRoom(20_000, CLI, ...args);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: .*(larger than is allowed|disk refused it)/)]);
  }
  expect([readFileSync(out, 'utf8'), readFileSync(project).equals(bytes)]).toEqual(['earlier', true]);
  expect(readdirSync(folder)).toEqual(neighbours);
});

test('a worker that dies in the middle of a change leaves no part of it, and no lock', async () => {
  const { project } = await sampleProject();
  await commitUpsizing(project);
  const script = `import(${JSON.stringify(import.meta.resolve('./project-file.ts'))}).then(({ ProjectFile }) => {
    const file = ProjectFile.open(process.argv.at(-1));
    // Between writing the revision and making it current.
    file.setCurrent = () => process.exit(7);
    file.addRevision({ ...file.revision(0), parent: 1, edits: [] });
  })`;
  expect(await once(new Worker(script, { eval: true, argv: [project] }), 'exit')).toEqual([7]);
  expect(await checkWhole(project)).toBe(1);
  expect(await commitUpsizing(project)).toMatchObject({ id: 2 });
});

test('when its worker dies, an optimisation fails and saves nothing', async () => {
  const { project, folder } = await sampleProject({ cells: 900 });
  const saboteur = join(folder, 'saboteur.cjs');
  writeFileSync(
    saboteur,
    `const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (message, ...rest) {
      if (message?.tnsPs !== undefined) process.exit(9);
      return postMessage.call(this, message, ...rest);
    };`,
  );
  const args = ['--require', saboteur, CLI, 'optimize', project, '--threads', '2'];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 120_000 });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/error: .*worker exited/)]);
  expect(await checkWhole(project)).toBe(0);
});

test('two processes that save at once lose nothing, while a third reads', async () => {
  const { project } = await sampleProject();
  const writers = ['1', '2'].map((seed) => promisify(execFile)(process.execPath, [BUSY_WRITER, project, seed, '15']));
  const reader = promisify(execFile)(process.execPath, [CLI, 'revisions', project, '--json']);
  const saved = (await Promise.all(writers)).flatMap(({ stdout }) => stdout.trim().split('\n').slice(1));
  expect(JSON.parse((await reader).stdout)[0]).toMatchObject({ id: 0 });
  expect(new Set(saved).size).toBe(30);
  expect(await checkWhole(project)).toBe(30);
});

test('a process that cannot get the lock is told who holds it', async () => {
  const { project } = await sampleProject();
  const script = `globalThis.held = new (require('better-sqlite3'))(process.argv[1]).exec('BEGIN EXCLUSIVE');
    console.log('held'); process.stdin.resume()`;
  const holder = spawn(process.execPath, ['-e', script, project]);
  onTestFinished(() => void holder.kill());
  await once(holder.stdout, 'data');
  const impatient = new Database(project, { timeout: 0 });
  const failure = await Promise.try(() => impatient.exec('BEGIN IMMEDIATE')).catch((error) => error);
  impatient.close();
  const who = existsSync('/proc/locks') ? `process ${holder.pid} (${process.execPath}` : 'another program';
  expect((explainDatabaseError(project, failure) as Error).message).toContain(`is locked by ${who}`);
});

test('a read-only project is timed and exported, and a change is refused before the work', async () => {
  const { project, folder } = await sampleProject();
  await commitUpsizing(project);
  chmodSync(project, 0o444);
  chmodSync(folder, 0o777);
  const bytes = readFileSync(project);
  // Root may write anything. It steps down once the program is loaded, since others may be unable to read the checkout.
  const script = `const { run } = await import('${import.meta.resolve('../cli/program.ts')}');
    const { optimizeProject } = await import('${import.meta.resolve('../operations/optimize.ts')}');
    for (const name of ['timing', 'export', 'revisions']) await import('${import.meta.resolve('../operations/')}' + name + '.ts');
    const project = process.argv[1];
    await run(['revisions', project]);
    if (process.getuid?.() === 0) process.setuid(${NOBODY});
    const statuses = [
      await run(['timing', project, '--threads', '1']),
      await run(['export', project, '--format', 'csv', '--out', project + '.csv']),
      await run(['revisions', project, '--checkout', '0']),
    ];
    const control = { report() {}, isCancelled: () => false };
    await optimizeProject({ project, algorithm: 'auto', threads: 1 }, control).catch(({ message }) => console.log(message, ...statuses));`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script, project], {
    encoding: 'utf8',
  });
  expect(stdout, stderr).toMatch(/permission denied. 0 0 1\n$/);
  expect(stderr).toContain('is read-only');
  expect(readFileSync(`${project}.csv`, 'utf8')).toContain('1,resize');
  expect(readFileSync(project).equals(bytes)).toBe(true);
});
