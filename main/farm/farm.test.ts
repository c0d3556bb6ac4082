import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { ispdText, randomSinks } from '../../testing/clocks.ts';
import { json, slackline } from '../../testing/command-line.ts';
import { need, needProgram, needSystem, scratchFolder } from '../../testing/environment.ts';
import { sampleProject } from '../../testing/sample-project.ts';
import { isOwnNameLocal, SLURM_PATH, SLURM_PROGRAMS, TestFarm, until } from '../../testing/slurm.ts';
import { ProjectFile } from '../project/project-file.ts';

let farm: TestFarm | undefined;
afterAll(() => farm?.stop());
afterEach(() => void vi.unstubAllEnvs());

/** Makes a task give its process id and wait, for as long as there is a file with its number. */
const GATE = `import { existsSync, renameSync, writeFileSync } from 'node:fs';
const gate = import.meta.dirname + '/' + process.argv.at(-1);
if (process.env.SLURM_ARRAY_TASK_ID && existsSync(gate)) {
  writeFileSync(gate + '.new', String(process.pid));
  renameSync(gate + '.new', gate + '.pid');
  while (existsSync(gate)) await new Promise((resolve) => setTimeout(resolve, 50));
}`;

async function onFarm(context, name = "it's $(touch x) `a` 100%j\n#SBATCH --hold") {
  needSystem(context, ['linux'], 'Slurm runs on Linux');
  vi.stubEnv('PATH', SLURM_PATH);
  for (const program of SLURM_PROGRAMS) needProgram(context, program);
  need(context, isOwnNameLocal(), "An entry for this machine's name as 127.0.0.1 in /etc/hosts");
  farm ??= await TestFarm.start(4, 'MaxArraySize=2');
  const gates = scratchFolder();
  writeFileSync(join(gates, 'gate.mjs'), GATE);
  vi.stubEnv('SLURM_CONF', farm.env.SLURM_CONF);
  vi.stubEnv('NODE_OPTIONS', `--import=${pathToFileURL(join(gates, 'gate.mjs'))}`);
  const folder = join(scratchFolder(), name);
  mkdirSync(folder);
  const project = join(folder, 'far m.slackline');
  const pidFile = (task: number) => join(gates, `${task}.pid`);
  const started = (task: number) => until(`task ${task} to start`, () => existsSync(pidFile(task)));
  return {
    farm,
    project,
    started,
    hold: (task: number) => writeFileSync(join(gates, `${task}`), ''),
    async kill(task: number) {
      await started(task);
      process.kill(Number(readFileSync(pidFile(task), 'utf8')), 'SIGKILL');
      rmSync(join(gates, `${task}`));
    },
  };
}

function editsByPoint(project: string, points) {
  const file = ProjectFile.open(project);
  try {
    return points.map(({ revision }) => file.edits(revision));
  } finally {
    file.close();
  }
}

test('the test farm listens on 127.0.0.1 alone', async (context) => {
  const { farm } = await onFarm(context);
  const tables = ['tcp', 'tcp6'].filter((name) => existsSync(`/proc/net/${name}`));
  const sockets = tables.map((name) => readFileSync(`/proc/net/${name}`, 'utf8')).join('');
  const listening = [...sockets.matchAll(/: (\w+):(\w{4}) \w+:0000 0A/g)];
  const addresses = listening
    .filter(([, , port]) => farm.ports.includes(parseInt(port, 16)))
    .map(([, address]) => address);
  expect(addresses).toEqual(['0100007F', '0100007F']);
});

test('a sweep in several arrays, with a killed task and a later collection, equals a local one', async (context) => {
  const { farm, project, hold, kill } = await onFarm(context);
  const { project: local } = await sampleProject({ cells: 100 });
  copyFileSync(local, project);
  const sweep = ['--vary', 'period=300,400,500', '--effort', 'quick'];
  hold(2);
  const bytes = readFileSync(project);
  const sent = await json(
    'sweep',
    project,
    ...sweep,
    '--slurm',
    '--detach',
    '--partition',
    'other',
    '--account',
    'a b',
    '--time',
    '7',
  );
  expect(sent).toMatchObject({ tasks: 3, jobs: [expect.any(String), expect.any(String)] });
  const asked = farm.run('squeue', '--noheader', `--jobs=${sent.jobs[0]}_1`, '--format=%P|%a|%l|%m');
  expect(asked.trim()).toBe(`other|a b|7:00|${sent.memory}`);
  const expected = await json('sweep', local, ...sweep, '--threads', '1');
  await kill(2);
  const states = async () => (await json('farm', 'status', project))[0].tasks.map(({ state }) => state).join();
  await until('the others to end', async () => (await states()) === 'done,failed,done');
  expect(readFileSync(project).equals(bytes)).toBe(true);

  const partial = await slackline('farm', 'collect', project, '--json');
  expect(partial.status).toBe(1);
  expect(partial.stderr).toMatch(/Point 2 \(period=400\) has no result: it failed or was killed/);
  expect(JSON.parse(partial.stdout).points.map(({ point }) => point)).toEqual([1, 3]);
  expect((await slackline('farm', 'retry', project, '--task', '1')).stderr).toMatch(/Task 1 has not failed/);

  const whole = await json('farm', 'retry', project, '--task', '2');
  const unnumbered = (report) => report.points.map((point) => ({ ...point, revision: 0 }));
  expect(unnumbered(whole)).toEqual(unnumbered(expected));
  expect(editsByPoint(project, whole.points)).toEqual(editsByPoint(local, expected.points));
  expect(editsByPoint(local, expected.points)[0].length).toBeGreaterThan(0);
  expect(await json('revisions', project)).toHaveLength(4);
  expect(readdirSync(join(project, '..'))).toEqual(['far m.slackline']);
});

test('a Monte Carlo run, with a killed task and a later collection, equals a local one', async (context) => {
  const { project, hold, kill } = await onFarm(context, 'back\\slash');
  const [sinks, local] = ['sinks', 'local.slackline'].map((name) => join(scratchFolder(), name));
  writeFileSync(sinks, ispdText(randomSinks(30, 1)));
  await json('clock', 'build', local, '--sinks', sinks, '--topology', 'links');
  copyFileSync(local, project);
  const run = ['--trials', '15000', '--seed', '5', '--skew-limit', '3'];
  hold(1);
  await json('clock', 'montecarlo', project, ...run, '--slurm', '--tasks', '2', '--detach');
  await json('clock', 'montecarlo', local, ...run, '--threads', '1');
  await kill(1);
  expect(await slackline('farm', 'collect', project)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Task 1 has no/),
  });
  expect(await json('clock', 'runs', project)).toEqual([]);
  await json('farm', 'retry', project, '--detach');
  await json('farm', 'collect', project);
  const [ours, theirs] = [await json('clock', 'runs', project, '1'), await json('clock', 'runs', local, '1')];
  expect(ours.skewsPs).toHaveLength(15000);
  expect({ ...ours, created: '' }).toEqual({ ...theirs, created: '' });
});

test("a whole clock's trials on the farm are those of one machine", async (context) => {
  const { project } = await onFarm(context, 'clock');
  const { project: local } = await sampleProject({ cells: 330 });
  await json('clock', 'synthesize', local);
  copyFileSync(local, project);
  const run = ['--clock', 'clk', '--trials', '9000'];
  const ours = await json('clock', 'montecarlo', project, ...run, '--slurm', '--tasks', '2');
  const theirs = await json('clock', 'montecarlo', local, ...run, '--threads', '1');
  expect(theirs.timingYield.sdSlackPs).toBeGreaterThan(0);
  expect({ ...ours, created: '' }).toEqual({ ...theirs, created: '' });
});

test('Ctrl-C cancels every array, and what the farm refuses leaves nothing behind', async (context) => {
  const { farm, project, hold, started } = await onFarm(context);
  copyFileSync((await sampleProject({ cells: 100 })).project, project);
  const sweep = ['sweep', project, '--vary', 'seed=1..3', '--slurm'];
  expect(await slackline(...sweep, '--partition', 'none')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/nvalid partition/),
  });
  expect(existsSync(`${project}.farm`)).toBe(false);

  hold(1);
  const running = slackline(...sweep, '--max-running', '1');
  await started(1);
  process.emit('SIGINT');
  expect((await running).status).toBe(130);
  await until('the queue to empty', () => farm.run('squeue', '--noheader') === '');
  const [{ tasks }] = await json('farm', 'status', project);
  expect(tasks.map(({ reason }) => reason)).toEqual(Array(3).fill('it was cancelled'));
  await slackline('farm', 'discard', project);
  expect(existsSync(`${project}.farm`)).toBe(false);
  expect(await json('revisions', project)).toHaveLength(1);
});
