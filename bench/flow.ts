// Import, optimise and export each shared design, and set the referee's verdict beside OpenROAD's. With OPENROAD
// set, its default recipe is also run here, to time the two side by side.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { referee } from '../testing/referee.ts';
import { SHARED, sharedDesign } from '../testing/shared-data.ts';
import { baselineOf, Bench, ISCAS, LARGE } from './command.ts';
import { printTable } from './table.ts';

const ratio = (ours: number, theirs: number): string => (Math.min(ours, 0) / theirs + 0).toFixed(2).replace('-', '');

/** From wire estimation to legal placement, without reading files. */
function openroadSeconds(bench: Bench, name: string): number {
  const script = join(SHARED, 'tools/peer/run-placed.py');
  return JSON.parse(execFileSync('python3', [script, name, 'default', bench.folder], { encoding: 'utf8' })).seconds;
}

/** The sections are designs. */
export async function run(designs = ['gcd', ...LARGE, ...ISCAS]): Promise<void> {
  const [quality, speed]: (string | number)[][][] = [[], []];
  for (const name of designs) {
    using bench = new Bench();
    bench.import(sharedDesign(name));
    const { seconds, peakMb } = bench.slackline('optimize', '--threads', '2');
    const verdict = referee(name, { def: bench.export('def') });
    const { start, openroad, contestReference } = baselineOf(name);
    const [recipe, best] = Object.entries(openroad).reduce((a, b) => (b[1].tnsPs > a[1].tnsPs ? b : a));
    const { worstSlackPs, tnsPs } = verdict.setup;
    quality.push([
      name,
      start.tnsPs.toFixed(0),
      tnsPs.toFixed(0),
      worstSlackPs.toFixed(1),
      recipe,
      ratio(tnsPs, best.tnsPs),
      ratio(worstSlackPs, best.worstSlackPs),
      (verdict.areaUm2 / best.areaUm2).toFixed(3),
      `${verdict.slewViolations} / ${best.slewViolations}`,
      `${verdict.capViolations} / ${best.capViolations}`,
      contestReference ? ratio(tnsPs, contestReference.tnsPs) : '',
      verdict.hold.failing,
      verdict.faults,
    ]);
    const theirs = process.env.OPENROAD ? openroadSeconds(bench, name) : null;
    const beside = theirs === null ? ['', ''] : [theirs.toFixed(1), (theirs / seconds).toFixed(1)];
    speed.push([name, seconds.toFixed(1), peakMb.toFixed(0), ...beside]);
    console.error(quality.at(-1)?.join(' '), '|', speed.at(-1)?.join(' '));
  }
  printTable(
    "auto by the referee, and as ratios to OpenROAD's recipe with the best TNS",
    [
      'Design',
      'TNS before',
      'TNS',
      'Worst slack',
      'Recipe',
      'TNS ratio',
      'WNS ratio',
      'Area ratio',
      'Slew violations',
      'Cap violations',
      'TNS / contest',
      'Hold failures',
      'Faults',
    ],
    quality,
  );
  printTable(
    "The whole optimize command on two threads, beside OpenROAD's default recipe",
    ['Design', 'Seconds', 'Peak MB', 'OpenROAD seconds', 'Times faster'],
    speed,
  );
}
