import { describe, expect, test } from 'vitest';
import { contentsOf, liveCells, placementFaults, simulate } from '../../testing/design-checks.ts';
import { sharedFiles } from '../../testing/design-files.ts';
import { needShared } from '../../testing/environment.ts';
import { generatedDesign, generatedTexts } from '../../testing/generated-design.ts';
import { designFromText, loadDesign } from '../../testing/load-design.ts';
import { openTeam } from '../../main/threads/team.ts';
import { cloneDesign } from '../design/design.ts';
import { applyEdits, invertEdits } from '../design/edits.ts';
import { findCell, masterOf, outlineOf } from '../design/queries.ts';
import { logicFaults } from '../eco/logic-check.ts';
import { sourceFromText, textOf } from '../formats/source.ts';
import { writeVerilog } from '../formats/verilog/write.ts';
import { endpointSlacks, timingSummary } from '../timing/reports/summary.ts';
import { Timer } from '../timing/timer.ts';
import { Campaign } from './campaign/campaign.ts';
import { polish } from './campaign/polish.ts';
import { findOptimizer, OPTIMIZERS } from './registry.ts';
import { finish } from './campaign/finish.ts';

/** Runs an algorithm, and times its edits again from nothing, as opening the saved revision would. */
function optimize(
  { design: imported, constraints },
  { algorithm = 'auto', team, isCancelled = () => false, ...options } = {},
) {
  const timer = new Timer(cloneDesign(imported), constraints, team);
  const before = timingSummary(timer);
  const progress = [];
  const edits = findOptimizer(algorithm).run({
    timer,
    options: { effort: 'quick', timeLimitSeconds: Infinity, seed: 1, ...options },
    onProgress: (report) => progress.push(report),
    isCancelled: () => isCancelled(progress),
  });
  const design = cloneDesign(imported);
  applyEdits(design, edits);
  expect(contentsOf(design)).toEqual(contentsOf(timer.design));
  if (imported.floorplan.rows.length > 0) expect(placementFaults(imported, design)).toEqual([]);
  for (const seed of [1, 2, 3]) expect(simulate(design, seed)).toEqual(simulate(imported, seed));
  const again = new Timer(design, constraints);
  return { design, edits, progress, before, after: timingSummary(again), timer: again };
}

const SMALL = generatedDesign(1200);
const touched = (edits) => new Set(edits.flatMap((edit) => edit.cell ?? edit.pin?.[0] ?? []));
const used = (edits) =>
  new Set(edits.flatMap(({ kind, master, to }) => (kind === 'addCell' ? master : kind === 'resize' ? to : [])));

// `exact` takes only tiny circuits, and has tests of its own.
describe.for(OPTIMIZERS.map(({ name }) => name).filter((name) => name !== 'exact'))('%s', (algorithm) => {
  test('improves timing, keeps the logic and the clock nets, and is legal', () => {
    const { before, after, design, progress } = optimize(SMALL, { algorithm });
    expect(before.setup.tnsPs).toBeLessThan(-100);
    expect(after.setup.tnsPs).toBeGreaterThan(before.setup.tnsPs * (algorithm === 'auto' ? 0.2 : 0.9));
    expect(after.hold.failing).toBeLessThanOrEqual(before.hold.failing);
    expect(contentsOf(design).nets.clk).toEqual(contentsOf(SMALL.design).nets.clk);
    const fractions = progress.map(({ fraction }) => fraction);
    expect(fractions.length).toBeGreaterThan(1);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  });

  test('returns a legal result, no worse than its input, when it is cancelled', () => {
    const { before, after, progress } = optimize(SMALL, {
      algorithm,
      effort: 'thorough',
      isCancelled: (reports) => reports.length >= 3,
    });
    expect(progress.length).toBeLessThan(8);
    expect(after.setup.tnsPs).toBeGreaterThanOrEqual(before.setup.tnsPs);
  });
});

describe('auto', () => {
  test('gives the same edits on two threads as on one', async () => {
    const loaded = generatedDesign(3500);
    const team = await openTeam(2);
    try {
      expect(optimize(loaded, { team }).edits).toEqual(optimize(loaded).edits);
    } finally {
      await team.close();
    }
  });

  test('repairs slew, capacitance and fanout violations where timing is met', () => {
    const sdc =
      'create_clock -name clk -period 9000 [get_ports clk]\nset_max_transition 90 [current_design]\nset_max_capacitance 25 [current_design]\nset_max_fanout 8 [current_design]';
    const { before, after } = optimize(generatedDesign(1200, { sdc }));
    expect([before.slewViolations > 50, before.capViolations > 0, before.fanoutViolations > 0]).toEqual([
      true,
      true,
      true,
    ]);
    expect([after.slewViolations, after.capViolations, after.fanoutViolations]).toEqual([0, 0, 0]);
  });

  test('leaves alone what the constraints and options protect', () => {
    const free = optimize(SMALL);
    const [byConstraint, byOption] = [...touched(free.edits.filter(({ kind }) => kind === 'resize'))];
    const [refused, unused] = used(free.edits);
    const loaded = generatedDesign(1200, {
      sdc: `set_dont_touch [get_cells {${byConstraint}}]\nset_dont_use [get_lib_cells */${refused}]`,
    });
    const { edits } = optimize(loaded, { dontTouch: [byOption.replaceAll('\\', '')], dontUse: [unused] });
    const changed = touched(edits.filter(({ kind }) => kind !== 'reconnect'));
    expect([
      changed.has(byConstraint),
      changed.has(byOption),
      used(edits).has(refused),
      used(edits).has(unused),
    ]).toEqual([false, false, false, false]);
  });

  test('inserts only the chosen buffer cells, after taking out the old ones', () => {
    const { design, edits } = optimize(SMALL, { bufferCells: ['BUF_X4'], removeBuffers: true });
    expect(new Set(edits.filter(({ kind }) => kind === 'addCell').map(({ master }) => master))).toEqual(
      new Set(['BUF_X4']),
    );
    const buffers = liveCells(design)
      .map((cell) => masterOf(design, cell).name)
      .filter((name) => name.startsWith('BUF'));
    expect(buffers.filter((name) => name !== 'BUF_X4').length).toBeLessThan(buffers.length / 2);
  });

  test('stays within an area limit', () => {
    const { before, after } = optimize(SMALL);
    const areaLimitPercent = (100 * (after.areaUm2 / before.areaUm2 - 1)) / 3;
    expect(areaLimitPercent).toBeGreaterThan(0);
    const limited = optimize(SMALL, { areaLimitPercent });
    expect(limited.after.areaUm2).toBeLessThanOrEqual(before.areaUm2 * (1 + areaLimitPercent / 100));
    expect(limited.after.setup.tnsPs).toBeGreaterThan(before.setup.tnsPs / 2);
  });

  test('aims for a slack margin', () => {
    const loaded = generatedDesign(1200, { sdc: 'create_clock -name clk -period 700 [get_ports clk]' });
    const plain = optimize(loaded).after.setup.worstSlackPs;
    expect(plain).toBeGreaterThanOrEqual(0);
    expect(optimize(loaded, { slackMarginPs: plain + 40 }).after.setup.worstSlackPs).toBeGreaterThanOrEqual(plain + 40);
  });

  test('resizes only in a region, or before chosen endpoints', () => {
    const { die } = SMALL.design.floorplan;
    const resized = (options) => [...touched(optimize(SMALL, options).edits.filter(({ kind }) => kind === 'resize'))];
    const lefts = resized({ region: { ...die, right: die.right / 2 } }).map(
      (name) => outlineOf(SMALL.design, findCell(SMALL.design, name)).left,
    );
    expect(lefts.length).toBeGreaterThan(0);
    expect(Math.max(...lefts)).toBeLessThan(die.right / 2);
    const slacks = endpointSlacks(new Timer(SMALL.design, SMALL.constraints), 'setup');
    const [worst] = Object.keys(slacks).sort((a, b) => slacks[a] - slacks[b]);
    expect(endpointSlacks(optimize(SMALL, { endpoints: [worst] }).timer, 'setup')[worst]).toBeGreaterThan(
      slacks[worst],
    );
    expect(resized({ endpoints: [worst] }).length).toBeLessThan(resized({}).length);
  });

  test('breaks no hold check, and mends the failing ones on request without costing setup time', () => {
    const holdSlacks = (timer) => Object.entries(endpointSlacks(timer, 'hold'));
    const sorted = holdSlacks(new Timer(SMALL.design, SMALL.constraints))
      .map(([, slack]) => slack)
      .sort((a, b) => a - b);
    const sdc = `set_clock_uncertainty -hold ${sorted[sorted.length >> 1]} [get_clocks clk]`;
    const loaded = generatedDesign(1200, { sdc });
    const failing = (timer) => holdSlacks(timer).flatMap(([name, slack]) => (slack < 0 ? [name] : []));
    const atFirst = failing(new Timer(loaded.design, loaded.constraints));
    const [plain, repaired] = [optimize(loaded), optimize(loaded, { repairHold: true })];
    expect(atFirst.length).toBeGreaterThan(10);
    expect(failing(plain.timer).filter((name) => !atFirst.includes(name))).toEqual([]);
    expect(failing(repaired.timer)).toEqual([]);
    expect(repaired.after.setup.tnsPs).toBeGreaterThanOrEqual(plain.after.setup.tnsPs * 1.05);
  });

  test('gives up setup time sooner than break a hold check', () => {
    const clock = 'create_clock -name clk -period 120 [get_ports clk]';
    const holdSlacks = ({ design, constraints }) => endpointSlacks(new Timer(design, constraints), 'hold');
    // Each register then passes by 1 ps, and fails its setup check, so any speed that its paths gain breaks the hold check.
    const margins = Object.entries(holdSlacks(generatedDesign(1200, { sdc: clock })))
      .filter(([name]) => name.endsWith('/D'))
      .map(([name, slack]) => `set_min_delay ${slack - 1} -to [get_pins {${name}}]`);
    const loaded = generatedDesign(1200, { sdc: [clock, ...margins].join('\n') });
    const passing = Object.entries(holdSlacks(loaded)).filter(([, slack]) => slack >= 0);
    const { design, before, after } = optimize(loaded);
    const now = holdSlacks({ design, constraints: loaded.constraints });
    expect(passing.length).toBeGreaterThan(100);
    expect(passing.filter(([name]) => now[name] < 0)).toEqual([]);
    expect(after.setup.tnsPs).toBeGreaterThan(0.95 * before.setup.tnsPs);
  });

  test('clones critical gates that nothing else can help, unless told not to, in a list that can be applied and reverted', () => {
    const loaded = generatedDesign(1200, { sdc: 'create_clock -name clk -period 250 [get_ports clk]' });
    const options = { effort: 'normal', dontUse: ['BUF*', 'INV*', '*_X2', '*_X4', '*_X8'] };
    const clones = ({ edits }) => edits.filter(({ kind, cell }) => kind === 'addCell' && cell.includes('sl_clone_'));
    const [cloned, plain] = [true, false].map((on) =>
      optimize(loaded, { ...options, settings: { 'clone-gates': on } }),
    );
    expect([clones(cloned).length > 0, clones(plain).length]).toEqual([true, 0]);
    expect(cloned.after.setup.tnsPs).toBeGreaterThan(plain.after.setup.tnsPs);
    expect(logicFaults(loaded.design, cloned.design)).toEqual([]);
    const reverted = cloneDesign(cloned.design);
    applyEdits(reverted, invertEdits(cloned.edits));
    expect(logicFaults(cloned.design, reverted)).toEqual([]);
  });

  test('sizes a design that has no placement', () => {
    const { lib, sdc } = generatedTexts(1200);
    const verilog = Buffer.concat(writeVerilog(SMALL.design)).toString();
    const { before, after, edits } = optimize(
      designFromText({ lib, verilog, sdc: `${sdc}\ncreate_clock -name clk -period 300 [get_ports clk]` }),
    );
    expect(after.setup.tnsPs).toBeGreaterThan(0.8 * before.setup.tnsPs);
    expect(new Set(edits.map(({ kind }) => kind))).toEqual(new Set(['resize']));
  });

  test('leaves the registers of a propagated clock where and as they are', () => {
    const { edits } = optimize(generatedDesign(1200, { sdc: 'set_propagated_clock [all_clocks]' }));
    const changed = [...touched(edits.filter(({ kind }) => kind === 'resize' || kind === 'move'))];
    expect(changed.length).toBeGreaterThan(0);
    expect(changed.filter((name) => masterOf(SMALL.design, findCell(SMALL.design, name)).storage)).toEqual([]);
  });
});

test('auto still gains when the rows are full', (context) => {
  needShared(context);
  const files = sharedFiles('gcd');
  const def = sourceFromText('full.def', textOf(files.def).replace(/(FILLCELL.*) PLACED/g, '$1 FIXED'));
  const { before, after } = optimize(loadDesign({ ...files, def }), { effort: 'normal' });
  expect(after.areaUm2).toBeLessThanOrEqual(before.areaUm2);
  expect(after.setup.tnsPs).toBeGreaterThan(0.9 * before.setup.tnsPs);
});

test('auto leaves a design alone in which nothing is timed', () => {
  const { lef, lib, def } = generatedTexts(100);
  expect(optimize(designFromText({ lef, lib, def, sdc: '' })).edits).toEqual([]);
});

test('auto takes the cell that leaks less where there is slack, and the fast one where there is none', () => {
  const texts = generatedTexts(300);
  const [macro] = /MACRO NAND2_X1\b[^]*?END NAND2_X1/.exec(texts.lef);
  const [cell] = /cell \(NAND2_X1\)[^]*?(?=\n\s*cell \()/.exec(texts.lib);
  const slower = (values) => values.replace(/\d+\.?\d*/g, (value) => 1.4 * value);
  const frugal = cell
    .replace(/values[^;]*;/g, slower)
    .replace(/(cell_leakage_power : )[\d.]+/, (_, name) => `${name}0.01`);
  const withTwin = (text, part, twin) =>
    text.replace(part, () => `${part}\n${twin.replaceAll('NAND2_X1', 'NAND2_SLOW')}`);
  const slowCells = (period) => {
    const sdc = `${texts.sdc}create_clock -name clk -period ${period} [get_ports clk]`;
    const { design } = optimize(
      designFromText({ ...texts, lef: withTwin(texts.lef, macro, macro), lib: withTwin(texts.lib, cell, frugal), sdc }),
    );
    const nands = liveCells(design)
      .map((id) => masterOf(design, id).name)
      .filter((name) => name.startsWith('NAND2'));
    return nands.filter((name) => name === 'NAND2_SLOW').length / nands.length;
  };
  expect(slowCells(5000)).toBeGreaterThan(0.95);
  expect(slowCells(100)).toBeLessThan(0.5);
});

test('auto buffers an untimed wire from a perfect input that is too slow by itself', () => {
  const { lef, lib } = generatedTexts(100);
  const def = `VERSION 5.8 ; DESIGN far ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 900000 1600 ) ;
ROW r core 0 0 N DO 4500 BY 1 STEP 200 0 ;
COMPONENTS 1 ; - g NAND2_X1 + PLACED ( 890000 0 ) N ; END COMPONENTS
PINS 1 ; - a + NET a + DIRECTION INPUT + PLACED ( 0 800 ) N ; END PINS
NETS 1 ; - a ( PIN a ) ( g A ) ; END NETS END DESIGN`;
  const { before, after } = optimize(designFromText({ lef, lib, def, sdc: 'set_max_transition 150 [current_design]' }));
  expect([before.slewViolations, after.slewViolations]).toEqual([1, 0]);
});

test('auto takes a wire round a blockage that is too wide to cross within the slew limit', () => {
  const { lef, lib } = generatedTexts(100);
  const rows = Array.from({ length: 500 }, (_, row) => `ROW r${row} core 0 ${row * 1600} N DO 5000 BY 1 STEP 200 0 ;`);
  const def = `VERSION 5.8 ; DESIGN round ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 1000000 800000 ) ;
${rows.join('\n')}
COMPONENTS 1 ; - g NAND2_X1 + PLACED ( 990000 320000 ) N ; END COMPONENTS
PINS 1 ; - a + NET a + DIRECTION INPUT + PLACED ( 0 320800 ) N ; END PINS
BLOCKAGES 1 ; - PLACEMENT RECT ( 30000 0 ) ( 970000 720000 ) ; END BLOCKAGES
NETS 1 ; - a ( PIN a ) ( g A ) ; END NETS END DESIGN`;
  const loaded = designFromText({ lef, lib, def, sdc: 'set_max_transition 150 [current_design]' });
  const { before, after, edits } = optimize(loaded);
  expect([before.slewViolations, after.slewViolations]).toEqual([1, 0]);
  expect(edits.some(({ kind, at }) => kind === 'addCell' && at.y >= 720_000)).toBe(true);
});

test('polishing wins what the timer confirms, and leaves the placement legal', () => {
  const timer = new Timer(cloneDesign(SMALL.design), SMALL.constraints);
  const options = { effort: 'normal', timeLimitSeconds: Infinity, seed: 1 };
  const campaign = new Campaign({ timer, options, onProgress() {}, isCancelled: () => false });
  polish(campaign, 1);
  finish(campaign);
  const { setup } = timingSummary(new Timer(cloneDesign(timer.design), SMALL.constraints));
  expect(setup.tnsPs).toBeGreaterThan(0.9 * campaign.start.tnsPs);
  expect(setup.worstSlackPs).toBeGreaterThan(campaign.start.worstSlackPs);
  expect(placementFaults(SMALL.design, timer.design)).toEqual([]);
  expect(simulate(timer.design, 1)).toEqual(simulate(SMALL.design, 1));
});
