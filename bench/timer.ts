// The timer beside OpenSTA: its error, its speed, and how it grows.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NONE } from '../app/common/columns.ts';
import { Random } from '../app/common/random.ts';
import { type Edit, invertEdits } from '../app/design/edits.ts';
import { cellCount, loadsOf, netCount, pinX, pinY } from '../app/design/queries.ts';
import { isFrozen } from '../app/optimize/rules/permissions.ts';
import { createToolkit, sizesOf } from '../app/optimize/library/toolkit.ts';
import { resizeEdit, ROOT, TreeEditor } from '../app/optimize/plans/tree-plan.ts';
import { Timer } from '../app/timing/timer.ts';
import { loadSharedDesign } from '../testing/load-design.ts';
import { referee } from '../testing/referee.ts';
import { sharedDesign } from '../testing/shared-data.ts';
import { openTeam } from '../main/threads/team.ts';
import { Bench, timed } from './command.ts';
import { median, printTable } from './table.ts';
import { accuracy } from './timer-accuracy.ts';

const BATCHES = 5;
const EDITS_A_BATCH = 200;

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

/** Ways to make one random edit, which may come to nothing. */
function editMakers(timer: Timer): Record<string, () => Edit[]> {
  const { design, state } = timer;
  const [kit, random, editor] = [createToolkit(timer), new Random(1), new TreeEditor(design)];
  const [cells, nets] = [cellCount(design), netCount(design)];
  const { master } = kit.repeaters.cells.filter(({ inverting }) => !inverting)[1];
  return {
    Resize() {
      const cell = random.below(cells);
      const others = sizesOf(state, kit, cell).filter((size) => size.master !== design.cells.master[cell]);
      return others.length > 0 ? [resizeEdit(design, cell, random.pick(others).master)] : [];
    },
    'Buffer insertion'() {
      const net = random.below(nets);
      const sinks = isFrozen(kit.permissions, net) ? [] : loadsOf(design, net);
      if (sinks.length === 0) return [];
      const repeaters = [{ master, x: pinX(design, sinks[0]), y: pinY(design, sinks[0]), parent: ROOT, cell: NONE }];
      const feeds = sinks.map((_, index) => (index % 2 === 0 ? 0 : ROOT));
      return editor.edits({ net, driverMaster: NONE, oldCells: [], repeaters, sinks, feeds }).edits;
    },
  };
}

const fullUpdate = (timer: Timer, what: 'delays' | 'everything'): number =>
  timed(() => (timer.invalidate(what), timer.update()))[1];

/** Median seconds. Full updates alternate with batches of edits, so that both meet the same noise. */
function afterOneEdit(
  timer: Timer,
  make: () => Edit[],
): Record<'endpoints' | 'pins' | 'delays' | 'everything', number> {
  const samples = { endpoints: [], pins: [], delays: [], everything: [] } as Record<string, number[]>;
  for (let batch = 0; batch < 2 * BATCHES; batch++) {
    for (const what of ['everything', 'delays'] as const) samples[what].push(fullUpdate(timer, what));
    while (samples.pins.length < (batch + 1) * EDITS_A_BATCH) {
      const edits = make();
      if (edits.length === 0) continue;
      const [, arrivals] = timed(() => (timer.apply(edits), timer.updateArrivals()));
      samples.endpoints.push(arrivals);
      samples.pins.push(arrivals + timed(() => timer.update())[1]);
      timer.apply(invertEdits(edits));
      timer.update();
    }
  }
  // The first half warms the compiler up.
  const settled = (name: string): number => median(samples[name].slice(samples[name].length / 2));
  return {
    endpoints: settled('endpoints'),
    pins: settled('pins'),
    delays: settled('delays'),
    everything: settled('everything'),
  };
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
    median(Array.from({ length: 7 }, () => fullUpdate(timer, what)));
  const [fromNothing, update] = [full('everything'), full('delays')];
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
}

async function edits(name = 'ariane136'): Promise<void> {
  const { design, constraints } = loadSharedDesign(name);
  const team = await openTeam(2);
  const timer = new Timer(design, constraints, team);
  const rows = Object.entries(editMakers(timer)).flatMap(([edit, make]) => {
    const { endpoints, pins, delays, everything } = afterOneEdit(timer, make);
    const row = (reach: string, seconds: number): string[] => [
      edit,
      reach,
      (seconds * 1e6).toFixed(0),
      ...[delays, everything].map((full) => `1/${(full / seconds).toFixed(0)}`),
    ];
    return [row("Every endpoint's slack", endpoints), row("Every pin's slack", pins)];
  });
  await team.close();
  printTable(
    `${name}: the median update after one edit on one thread, and its share of a full update on two`,
    ['Edit', 'Up to', 'µs', 'Of a full update', 'Of one that also rebuilds graph and wires'],
    rows,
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

export async function run(sections = ['accuracy', 'speed', 'edits', 'growth']): Promise<void> {
  if (sections.includes('accuracy')) accuracy();
  if (sections.includes('speed')) await speed();
  if (sections.includes('edits')) await edits();
  if (sections.includes('growth')) growth();
}
