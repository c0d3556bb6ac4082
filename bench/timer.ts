// The timer beside OpenSTA: its error, its speed, and how it grows.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NONE } from '../app/common/columns.ts';
import { Random } from '../app/common/random.ts';
import { type Edit, invertEdits } from '../app/design/edits.ts';
import { cellCount, loadsOf, netCount, pinX, pinY } from '../app/design/queries.ts';
import { isFrozen } from '../app/optimize/permissions.ts';
import { createToolkit, sizesOf } from '../app/optimize/toolkit.ts';
import { resizeEdit, ROOT, TreeEditor } from '../app/optimize/tree-plan.ts';
import { Timer } from '../app/timing/timer.ts';
import { loadSharedDesign } from '../testing/load-design.ts';
import { referee } from '../testing/referee.ts';
import { sharedDesign } from '../testing/shared-data.ts';
import { openTeam } from '../workers/team.ts';
import { Bench, timed } from './command.ts';
import { printTable } from './table.ts';
import { accuracy } from './timer-accuracy.ts';

const EDITS = 400;
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Seconds for the referee's script up to its first report, and for one more update. Choosing a calculator voids all delays. */
function staSeconds(folder: string): { first: number; update: number } {
  const load = readFileSync(join(folder, 'run.tcl'), 'utf8').replace(/^(report_|puts).*\n/gm, '');
  const again =
    'set_delay_calculator arnoldi\nset started [clock microseconds]\nreport_wns\nputs "again [expr [clock microseconds] - $started]"';
  writeFileSync(join(folder, 'speed.tcl'), `${load}report_wns\n${again}\n`);
  const [log, total] = timed(() =>
    execFileSync('sta', ['-no_init', '-no_splash', '-exit', 'speed.tcl'], { cwd: folder, encoding: 'utf8' }),
  );
  if (/^Error/m.test(log)) throw new Error(`sta failed: ${log.match(/^Error.*/m)}`);
  const update = Number(/^again (\d+)/m.exec(log)?.[1]) / 1e6;
  return { first: total - update, update };
}

/** The median seconds from one random edit to new endpoint slacks, and to the slack of every pin. */
function incremental(timer: Timer): Record<string, [number, number]> {
  const { design, state } = timer;
  const [kit, random, editor] = [createToolkit(timer), new Random(1), new TreeEditor(design)];
  const [cells, nets] = [cellCount(design), netCount(design)];
  const { master } = kit.repeaters.cells.filter(({ inverting }) => !inverting)[1];
  const makers: Record<string, () => Edit[]> = {
    resize() {
      const cell = random.below(cells);
      const others = sizesOf(state, kit, cell).filter((size) => size.master !== design.cells.master[cell]);
      return others.length > 0 ? [resizeEdit(design, cell, random.pick(others).master)] : [];
    },
    'buffer insertion'() {
      const net = random.below(nets);
      const sinks = isFrozen(kit.permissions, net) ? [] : loadsOf(design, net);
      if (sinks.length === 0) return [];
      const repeaters = [{ master, x: pinX(design, sinks[0]), y: pinY(design, sinks[0]), parent: ROOT, cell: NONE }];
      const feeds = sinks.map((_, index) => (index % 2 === 0 ? 0 : ROOT));
      return editor.edits({ net, driverMaster: NONE, oldCells: [], repeaters, sinks, feeds }).edits;
    },
  };
  const measure = (make: () => Edit[]): [number, number] => {
    const samples: [number, number][] = [];
    while (samples.length < 2 * EDITS) {
      const edits = make();
      if (edits.length === 0) continue;
      const [, arrivals] = timed(() => (timer.apply(edits), timer.updateArrivals()));
      samples.push([arrivals, arrivals + timed(() => timer.update())[1]]);
      timer.apply(invertEdits(edits));
      timer.update();
    }
    // The first half warms the compiler up.
    return [0, 1].map((column) => median(samples.slice(EDITS).map((sample) => sample[column]))) as [number, number];
  };
  return Object.fromEntries(Object.entries(makers).map(([name, make]) => [name, measure(make)]));
}

async function speed(name = 'ariane136'): Promise<void> {
  using bench = new Bench();
  referee(name, { keep: bench.path('referee') });
  const sta = staSeconds(bench.path('referee'));
  const first = bench.import(sharedDesign(name)).seconds;
  const { design, constraints } = loadSharedDesign(name);
  const team = await openTeam(2);
  const timer = new Timer(design, constraints, team);
  const full = (what: 'delays' | 'everything'): number =>
    median(Array.from({ length: 7 }, () => timed(() => (timer.invalidate(what), timer.update()))[1]));
  const [fromNothing, update] = [full('everything'), full('delays')];
  const edits = incremental(timer);
  await team.close();
  const row = (task: string, ours: number, theirs: number): string[] => [
    task,
    ours.toFixed(3),
    theirs.toFixed(1),
    (theirs / ours).toFixed(1),
  ];
  printTable(
    `${name}: seconds on two threads, beside sta on one`,
    ['Task', 'Slackline', 'sta', 'Times faster'],
    [
      row('Import and first timing', first, sta.first),
      row('Full update', update, sta.update),
      row('The same, also rebuilding the graph and every wire', fromNothing, sta.update),
    ],
  );
  const share = (seconds: number): string => `${(seconds * 1e6).toFixed(0)} µs, 1/${(update / seconds).toFixed(0)}`;
  printTable(
    `${name}: the median update after one edit, and its share of a full update`,
    ['Edit', "To the endpoints' slacks", "To every pin's slack"],
    Object.entries(edits).map(([edit, times]) => [edit, ...times.map(share)]),
  );
}

function growth(): void {
  const rows = [100_000, 300_000, 1_000_000].map((cells) => {
    using bench = new Bench();
    const { seconds, peakMb } = bench.importGenerated(cells);
    return [
      cells,
      seconds.toFixed(1),
      ((seconds * 1e6) / cells).toFixed(1),
      peakMb.toFixed(0),
      ((peakMb * 1024) / cells).toFixed(2),
    ];
  });
  printTable(
    'Import and first timing of generated designs',
    ['Cells', 'Seconds', 'µs a cell', 'Peak MB', 'KB a cell'],
    rows,
  );
}

export async function run(sections = ['accuracy', 'speed', 'growth']): Promise<void> {
  if (sections.includes('accuracy')) accuracy();
  if (sections.includes('speed')) await speed();
  if (sections.includes('growth')) growth();
}
