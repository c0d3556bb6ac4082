// The whole `optimize` command beside that of an earlier checkout, which SLACKLINE_EARLIER names and which must be built.
// The two take turns, so that a machine whose speed drifts slows both alike.
import { copyFileSync, existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { sharedDesign } from '../testing/shared-data.ts';
import { Bench, type Measured } from './command.ts';
import { median, printTable } from './table.ts';

const RUNS = Number(process.env.RUNS ?? 5);

/** Each checkout imports for itself, and every run starts from that import. */
function optimizer(bench: Bench, design: string): () => Measured {
  bench.import(sharedDesign(design));
  const imported = bench.path('imported.slackline');
  copyFileSync(bench.project, imported);
  return () => {
    copyFileSync(imported, bench.project);
    return bench.slackline('optimize', '--json');
  };
}

const medianOf = (runs: Measured[], figure: 'seconds' | 'cpuSeconds' | 'peakMb'): number =>
  median(runs.map((one) => one[figure]));

function compared(earlier: Measured[], now: Measured[], figure: 'seconds' | 'cpuSeconds'): string[] {
  const [theirs, ours] = [medianOf(earlier, figure), medianOf(now, figure)];
  return [theirs.toFixed(2), ours.toFixed(2), (ours / theirs).toFixed(2)];
}

/** The sections are designs. */
export async function run(designs = ['aes', 'nvdla_m', 'nvdla_p']): Promise<void> {
  const checkout = process.env.SLACKLINE_EARLIER;
  if (!checkout) return console.error('The suite "earlier" is left out: set SLACKLINE_EARLIER to a built checkout.');
  if (!existsSync(resolve(checkout, 'dist/cli.js'))) throw new Error(`${checkout} is not a built checkout`);
  const rows = designs.map((design) => {
    using theirs = new Bench(checkout);
    using ours = new Bench();
    const commands = [optimizer(theirs, design), optimizer(ours, design)];
    const [earlier, now]: Measured[][] = [[], []];
    for (let turn = 0; turn < RUNS; turn++)
      for (const side of turn % 2 === 0 ? [0, 1] : [1, 0]) [earlier, now][side].push(commands[side]());
    const ratios = now.map(({ seconds }, turn) => seconds / earlier[turn].seconds);
    return [
      design,
      ...compared(earlier, now, 'seconds'),
      `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`,
      ...compared(earlier, now, 'cpuSeconds'),
      [earlier, now].map((runs) => medianOf(runs, 'peakMb').toFixed(0)).join(' / '),
    ];
  });
  printTable(
    `The whole optimize command with its default threads, as medians of ${RUNS} runs`,
    ['Design', 'Earlier, s', 'Now, s', 'Ratio', 'By pair', 'Earlier, CPU s', 'Now, CPU s', 'CPU ratio', 'Peak MB'],
    rows,
  );
}
