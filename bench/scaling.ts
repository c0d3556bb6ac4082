import { readFileSync } from 'node:fs';
import { sharedDesign } from '../testing/shared-data.ts';
import { Bench, LARGE, type Measured } from './command.ts';
import { median, printTable } from './table.ts';

const PAIRS = 3;

/** One and two threads take turns, so that a pair of runs meets about the same noise. */
function threads(designs: string[]): void {
  const rows = designs.map((name) => {
    using bench = new Bench();
    const optimize = (count: number): Measured & { def: Buffer } => {
      bench.import(sharedDesign(name));
      return { ...bench.slackline('optimize', '--threads', `${count}`), def: readFileSync(bench.export('def')) };
    };
    const pairs = Array.from({ length: PAIRS }, () => [optimize(1), optimize(2)]);
    const typical = (figure: (one: Measured, two: Measured) => number, digits: number): string =>
      median(pairs.map(([one, two]) => figure(one, two))).toFixed(digits);
    return [
      name,
      typical((one) => one.seconds, 1),
      typical((_, two) => two.seconds, 1),
      typical((one, two) => one.seconds / two.seconds, 2),
      typical((one) => one.cpuSeconds / one.seconds, 2),
      typical((_, two) => two.cpuSeconds / two.seconds, 2),
      pairs.flat().every(({ def }) => def.equals(pairs[0][0].def)) ? 'yes' : 'NO',
    ];
  });
  printTable(
    `The optimize command by threads, medians of ${PAIRS} pairs of runs`,
    ['Design', 'One, s', 'Two, s', 'Ratio', 'Cores busy with one', 'Cores busy with two', 'Same DEF'],
    rows,
  );
}

function size(): void {
  const runs = [100_000, 1_000_000].map((cells) => {
    using bench = new Bench();
    bench.importGenerated(cells);
    const { output, seconds, peakMb } = bench.slackline('optimize', '--threads', '2', '--json');
    return { ...JSON.parse(output), seconds, peakMb };
  });
  printTable(
    'The optimize command on generated designs',
    ['Cells', 'Seconds', 'Ratio', 'Peak MB', 'TNS before', 'TNS after'],
    runs.map(({ before, after, seconds, peakMb }) => [
      before.cells,
      seconds.toFixed(1),
      (seconds / runs[0].seconds).toFixed(1),
      peakMb.toFixed(0),
      before.setup.tnsPs.toFixed(0),
      after.setup.tnsPs.toFixed(0),
    ]),
  );
}

/** The sections are `size` and the designs to run on one and two threads. */
export async function run(sections = [...LARGE, 'size']): Promise<void> {
  const designs = sections.filter((name) => name !== 'size');
  if (designs.length > 0) threads(designs);
  if (sections.includes('size')) size();
}
