// A local sweep against separate commands, and what a task on a farm costs beyond its work.
import { existsSync } from 'node:fs';
import { availableParallelism, loadavg } from 'node:os';
import { delimiter, join } from 'node:path';
import { SHARED, sharedDesign } from '../testing/shared-data.ts';
import { SLURM_PATH, TestFarm } from '../testing/slurm.ts';
import { Bench, type Measured } from './command.ts';
import { printTable } from './table.ts';

const TARGET = 0.85;
const AREA_LIMITS = [1, 2, 3, 4, 6, 8, 12, 16];
const TASKS = 20;
const DEFAULT_DESIGNS = ['c7552', 'aes'];

const sum = (runs: Measured[], field: 'seconds' | 'cpuSeconds'): number =>
  runs.reduce((total, run) => total + run[field], 0);

function compareLocally(design: string): (string | number)[] {
  using bench = new Bench();
  bench.import(sharedDesign(design));
  const separate = AREA_LIMITS.map((limit) =>
    bench.slackline('optimize', '--revision', '0', '--area-limit', `${limit}`, '--json'),
  );
  const sweep = bench.slackline('sweep', '--revision', '0', '--vary', `area-limit=${AREA_LIMITS.join()}`, '--json');
  const figures = (runs: { after: unknown }[]): string => JSON.stringify(runs.map(({ after }) => after));
  const isSame = figures(JSON.parse(sweep.output).points) === figures(separate.map(({ output }) => JSON.parse(output)));
  const [seconds, cpuSeconds] = [sum(separate, 'seconds'), sum(separate, 'cpuSeconds')];
  if (!isSame || sweep.seconds > TARGET * seconds) process.exitCode = 1;
  return [
    ...[design, seconds.toFixed(1), sweep.seconds.toFixed(1), (sweep.seconds / seconds).toFixed(2)],
    ...[cpuSeconds.toFixed(1), sweep.cpuSeconds.toFixed(1), (sweep.cpuSeconds / cpuSeconds).toFixed(2)],
    ...[Math.round(sweep.peakMb), isSame ? 'yes' : 'NO'],
  ];
}

/** A time limit that has passed at once leaves what every task pays: starting, reading, timing and writing. */
function costOfTask(design: string, farm: TestFarm, cores: number): (string | number)[] {
  using bench = new Bench();
  bench.import(sharedDesign(design));
  const idle = ['--vary', `seed=1..${TASKS}`, '--time-limit', '0.001', '--slurm'];
  const whole = bench.slackline('sweep', ...idle);
  const held = (...flags: string[]): { folder: string; memory: string } =>
    JSON.parse(bench.slackline('sweep', ...flags, '--detach', '--sbatch=--hold', '--json').output);
  const [empty, full] = [held(...idle), held('--vary', 'seed=1', '--slurm')];
  const [fixed, working] = [empty, full].map(({ folder }) => bench.run('farm', 'task', folder, '1'));
  farm.run('scancel', '--state=PENDING');
  return [
    ...[design, fixed.seconds.toFixed(1), fixed.cpuSeconds.toFixed(1), ((whole.seconds * cores) / TASKS).toFixed(1)],
    ...[working.cpuSeconds.toFixed(1), Math.round(working.peakMb), full.memory.replace('M', '')],
  ];
}

/** The sections are `local` and `task`. Any other word is a design. */
export async function run(words: string[] = []): Promise<void> {
  if (!existsSync(SHARED)) return console.log('The sweep benchmark needs ../shared.');
  const sections = words.filter((word) => word === 'local' || word === 'task');
  const named = words.filter((word) => word !== 'local' && word !== 'task');
  const designs = named.length > 0 ? named : DEFAULT_DESIGNS;
  const cores = availableParallelism();
  console.log(`${cores} cores, with a load of ${loadavg()[0].toFixed(1)} at the start`);
  if (sections.length === 0 || sections.includes('local')) {
    const header = [
      'Design',
      'Commands, s',
      'Sweep, s',
      'Ratio',
      'Commands, CPU s',
      'Sweep, CPU s',
      'CPU ratio',
      'Sweep MB',
      'Same',
    ];
    printTable(`Eight points (target: a ratio of ${TARGET})`, header, designs.map(compareLocally));
  }
  if (sections.length > 0 && !sections.includes('task')) return;
  if (!SLURM_PATH.split(delimiter).some((folder) => existsSync(join(folder, 'slurmctld'))))
    return console.log('The cost of a task is not measured, because Slurm is not installed.');
  const farm = await TestFarm.start(cores);
  const { PATH, SLURM_CONF } = farm.env;
  Object.assign(process.env, { PATH, SLURM_CONF });
  try {
    const header = [
      'Design',
      'Idle task, s',
      'Idle task, CPU s',
      'Through Slurm, s',
      'Whole point, CPU s',
      'Peak MB',
      'Asked MB',
    ];
    printTable(
      'The cost of a task',
      header,
      designs.map((design) => costOfTask(design, farm, cores)),
    );
  } finally {
    await farm.stop();
  }
}
