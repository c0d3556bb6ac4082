import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeSpiceDeck } from '../../app/clock/spice/deck.ts';
import { buildNetwork } from '../../app/clock/topology/build.ts';
import { DEFAULT_VARIATION } from '../../app/clock/variation/model.ts';
import { scalarTrials } from '../../app/clock/variation/scalar-trials.ts';
import { simdTrials } from '../../app/clock/variation/simd-trials.ts';
import { planTrials } from '../../app/clock/variation/trials.ts';
import { instantiate, loadKernel } from '../../main/clock/kernel.ts';
import { runNgspice } from '../../main/clock/ngspice.ts';
import { printTable } from '../table.ts';
import { sinkFile, sinksOf } from './networks.ts';

const LAUNCHER = join(import.meta.dirname, '../../bin/slackline.js');
/** Every thread runs this, and the main one ends last. */
const REPORT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;
const COMMAND_TRIALS = 200_000;

/** The least of three runs, in seconds. */
async function timed(work: () => unknown): Promise<number> {
  let best = Infinity;
  for (let attempt = 0; attempt < 3; attempt++) {
    const started = performance.now();
    await work();
    best = Math.min(best, (performance.now() - started) / 1000);
  }
  return best;
}

/** Runs a clock command of the built program. */
function command(...args: string[]): { seconds: number; megabytes: number } {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ['--import', REPORT_MEMORY, LAUNCHER, 'clock', ...args], {
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stderr);
  const peaks = [...stderr.matchAll(/^peak (\d+)/gm)].map(([, kilobytes]) => Number(kilobytes) / 1024);
  return { seconds: (performance.now() - started) / 1000, megabytes: Math.max(...peaks) };
}

async function inScratchFolder(work: (folder: string) => void | Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'slackline-bench-'));
  try {
    await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function speed(): Promise<void> {
  const network = buildNetwork(sinksOf('r4'), 'links');
  const plan = planTrials(network, DEFAULT_VARIATION, 1);
  const [scalar, simd] = [scalarTrials(plan), simdTrials(plan, instantiate(await loadKernel()))];
  // Measuring 1,903 sinks would slow ngspice down, so it measures one.
  const deck = writeSpiceDeck(network, 'r4', String).replace(/^\.meas tran delay[1-9].*\n/gm, '');
  const seconds: Record<string, number> = {
    'ngspice, one transient run': await timed(() => runNgspice(deck)),
    'Scalar kernel': (await timed(() => scalar(0, 1000))) / 1000,
    'SIMD kernel': (await timed(() => simd(0, 10_000))) / 10_000,
  };
  await inScratchFolder(async (folder) => {
    const project = join(folder, 'r4.slackline');
    command('build', project, '--sinks', sinkFile('r4'), '--topology', 'links');
    for (const threads of ['1', '2']) {
      const run = (): unknown =>
        command('montecarlo', project, '--trials', String(COMMAND_TRIALS), '--threads', threads);
      seconds[`The whole command, --threads ${threads}`] = (await timed(run)) / COMMAND_TRIALS;
    }
  });
  const times = Object.values(seconds);
  const rows = Object.keys(seconds).map((label, row) => [
    label,
    (times[row] * 1e6).toFixed(1),
    (times[0] / times[row]).toFixed(0),
    row === 2 || row === 4 ? (times[row - 1] / times[row]).toFixed(2) : '',
  ]);
  printTable(
    `A trial of r4 with links (the command runs ${COMMAND_TRIALS})`,
    ['', 'µs', 'Times ngspice', 'Times the row above'],
    rows,
  );
}

/** The share of an ISPD file's sinks that lies nearest to the source's corner, so that their density stays the same. */
function cornerOf(text: string, share: number): { text: string; count: number } {
  const lines = text.split('\n');
  const all = Number(lines[2].split(' ')[2]);
  const reach = (line: string): number => Math.max(...line.split(' ').slice(1, 3).map(Number));
  const count = Math.round(all * share);
  const kept = lines
    .slice(3, 3 + all)
    .sort((a, b) => reach(a) - reach(b))
    .slice(0, count);
  return { count, text: [...lines.slice(0, 2), `num sink ${count}`, ...kept, ...lines.slice(3 + all)].join('\n') };
}

export function scale(): Promise<void> {
  return inScratchFolder((folder) => {
    const rows = [1 / 8, 1 / 4, 1 / 2, 1].map((share) => {
      const { text, count } = cornerOf(readFileSync(sinkFile('lcd_vga'), 'utf8'), share);
      const [sinks, project] = [join(folder, `sinks${count}`), join(folder, `${count}.slackline`)];
      writeFileSync(sinks, text);
      const steps = [
        command('build', project, '--sinks', sinks, '--topology', 'links'),
        command('size', project, '--method', 'ntws', '--cap-budget', '1.1'),
        command('size', project, '--method', 'direct', '--revision', '1'),
        command('montecarlo', project, '--trials', '10000'),
      ];
      const total = steps.reduce((sum, { seconds }) => sum + seconds, 0);
      const peak = Math.max(...steps.map(({ megabytes }) => megabytes));
      return [
        count,
        ...steps.map(({ seconds }) => seconds.toFixed(2)),
        ((total / count) * 1000).toFixed(2),
        peak.toFixed(0),
      ];
    });
    const header = ['Sinks', 'Build with links', 'ntws', 'direct', '10,000 trials', 'All, ms a sink', 'Peak MB'];
    printTable('Whole commands on lcd_vga and corners of it, in seconds', header, rows);
  });
}
