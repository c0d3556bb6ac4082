// `optimize` with its defaults on each routed block, scored by routed.mjs beside OpenROAD's recipes. The sections are
// blocks. With OPENROAD set, OpenROAD's gentlest recipe is also run here, to time the two side by side.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROUTED_BLOCKS, routedFlags } from '../testing/routed-blocks.ts';
import { SHARED } from '../testing/shared-data.ts';
import { Bench } from './command.ts';
import { median, printTable } from './table.ts';

type Figures = { worstSlackPs: number; tnsPs: number; failing: number };
type Counts = Record<'slewViolations' | 'capViolations' | 'changedCells' | 'disturbedNets', number>;
type Verdict = Counts & Record<'setup' | 'hold', Figures> & Record<'faults' | 'lostRouting', number>;
type Recipe = Counts & { tnsPs: number };

const LARGE = ['sky_wb_host', 'sky_xmas'];
const TIMED_RUNS = 3;

function outputOf<Result>(program: string, ...args: string[]): Result {
  const { stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (!stdout) throw new Error(`${args.join(' ')} failed: ${error ?? stderr}`);
  return JSON.parse(stdout);
}

function verdictOn(block: string, bench: Bench): Verdict {
  const referee = join(SHARED, 'tools/referee/routed.mjs');
  const verdict = outputOf<Verdict>(process.execPath, '--stack-size=6000', referee, block, bench.export('def'));
  if (verdict.faults + verdict.lostRouting > 0) process.exitCode = 1;
  return verdict;
}

const rowOf = (name: string, verdict: Verdict): (string | number)[] => [
  name,
  ...[verdict.setup.worstSlackPs, verdict.setup.tnsPs].map((ps) => ps.toFixed(0)),
  verdict.hold.failing,
  `${verdict.slewViolations}, ${verdict.capViolations}`,
  verdict.changedCells,
  verdict.disturbedNets,
  verdict.faults + verdict.lostRouting,
];

/** OpenROAD runs on one thread, so its CPU time is its wall time on a quiet machine. It includes reading the files. */
function sideBySide(block: string, bench: Bench, importSeconds: number): (string | number)[] {
  const runs = Array.from({ length: TIMED_RUNS }, () => bench.slackline('optimize', '--revision', '0'));
  const [seconds, cpuSeconds] = [median(runs.map((run) => run.seconds)), median(runs.map((run) => run.cpuSeconds))];
  const peer = [join(SHARED, 'tools/peer/run-eco.py'), join(SHARED, 'routed', block, 'design.json'), 'spef'];
  const theirs = outputOf<{ seconds: number; cpuSeconds: number }>('python3', ...peer, bench.path('openroad'));
  const times = [importSeconds, seconds, cpuSeconds, theirs.seconds, theirs.cpuSeconds, theirs.cpuSeconds / seconds];
  return [block, ...times.map((value) => value.toFixed(1))];
}

/** The same block with all of its violations to repair, with few, and with none. */
function byViolations(block: string, bench: Bench): (string | number)[] {
  const runs = [[], ['--fix', 'hold'], ['--fix', 'gating']].map((flags) =>
    bench.slackline('optimize', '--revision', '0', '--threads', '1', ...flags),
  );
  return [block, ...runs.map(({ cpuSeconds }) => cpuSeconds.toFixed(1))];
}

export async function run(blocks = ROUTED_BLOCKS): Promise<void> {
  const peers: Record<string, Record<string, Recipe>> = JSON.parse(
    readFileSync(join(SHARED, 'peer-results.json'), 'utf8'),
  ).eco;
  const [quality, holdOnly, growth, speed]: (string | number)[][][] = [[], [], [], []];
  for (const block of blocks) {
    using bench = new Bench();
    const imported = bench.slackline('import', ...routedFlags(block));
    bench.slackline('optimize');
    const recipes = Object.values(peers[block]).sort((a, b) => b.tnsPs - a.tnsPs || a.disturbedNets - b.disturbedNets);
    const [best] = recipes;
    const theirs = [best.tnsPs.toFixed(0), best.disturbedNets, Math.min(...recipes.map((one) => one.disturbedNets))];
    quality.push([...rowOf(block, verdictOn(block, bench)), ...theirs]);
    console.error(quality.at(-1)?.join(' '));
    if (!LARGE.includes(block)) continue;
    bench.slackline('optimize', '--revision', '0', '--fix', 'hold');
    holdOnly.push(rowOf(block, verdictOn(block, bench)));
    growth.push(byViolations(block, bench));
    if (process.env.OPENROAD) speed.push(sideBySide(block, bench, imported.seconds));
  }
  const header = ['Block', 'Worst slack', 'TNS', 'Hold failures', 'Slew, cap', 'Cells', 'Nets', 'Faults'];
  printTable('eco by routed.mjs', [...header, "OpenROAD's best TNS", 'Its nets', 'Its fewest nets'], quality);
  if (holdOnly.length === 0) return;
  printTable('With --fix hold', header, holdOnly);
  printTable('CPU seconds of optimize, by what is to be repaired', ['Block', 'All', 'Hold', 'Nothing'], growth);
  if (speed.length === 0) return;
  const columns = [
    'Block',
    'Import',
    'optimize',
    'Its CPU',
    "OpenROAD's repair",
    "OpenROAD's whole run, CPU",
    'Times faster',
  ];
  printTable('Seconds, side by side', columns, speed);
}
