import { readFileSync } from 'node:fs';
import { sharedDesign } from '../testing/shared-data.ts';
import { Bench, LARGE } from './command.ts';
import { printTable } from './table.ts';

function threads(designs: string[]): void {
  const rows = designs.map((name) => {
    using bench = new Bench();
    const [one, two] = ['1', '2'].map((count) => {
      bench.import(sharedDesign(name));
      const { seconds } = bench.slackline('optimize', '--threads', count);
      return { seconds, def: readFileSync(bench.export('def')) };
    });
    return [
      name,
      one.seconds.toFixed(1),
      two.seconds.toFixed(1),
      (one.seconds / two.seconds).toFixed(2),
      one.def.equals(two.def) ? 'yes' : 'NO',
    ];
  });
  printTable('The optimize command by threads', ['Design', 'One, s', 'Two, s', 'Ratio', 'Same DEF'], rows);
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
