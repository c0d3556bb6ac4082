import { expect, test } from 'vitest';
import { PROPAGATED } from '../../../testing/buffered-clock.ts';
import { contentsOf, liveCells, placementFaults, simulate } from '../../../testing/design-checks.ts';
import { generatedDesign, generatedTexts } from '../../../testing/generated-design.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { brokenRules, defOf, emptySites, ruledTexts } from '../../../testing/placement-rules.ts';
import { cloneDesign } from '../../design/design.ts';
import { applyEdits, invertEdits } from '../../design/edits.ts';
import { findCell, findNet, loadsOf, masterOf, netCount, pinName } from '../../design/queries.ts';
import { logicFaults } from '../../eco/logic-check.ts';
import { Timer } from '../../timing/timer.ts';
import { viewClock } from '../model/view.ts';
import { range } from '../solver/series.ts';
import { synthesize } from './synthesize.ts';

const CELLS = 330;
/** Wires so poor that the small sample needs several levels. */
const LONG = { ohmPerUm: 40, fFPerUm: 0.8 };

function built({ design, constraints } = generatedDesign(CELLS), options = {}) {
  const [before, timer] = [cloneDesign(design), new Timer(design, constraints)];
  const result = synthesize(timer, { maxSlewPs: 40, ...options });
  // A timer that has seen none of the steps.
  const fresh = new Timer(cloneDesign(design), constraints);
  const added = result.edits.flatMap((edit) => (edit.kind === 'addCell' ? edit.master : []));
  return { ...result, before, design, timer, fresh, added, figures: viewClock(fresh, {}).figures };
}

const withLongWires = (changes = {}) => designFromText({ ...generatedTexts(CELLS, changes), wire: LONG });

test.for(['tree', 'links', 'mesh'] as const)(
  'a %s is balanced through the gate, legal, and ordinary edits',
  (topology) => {
    const { before, design, edits, figures, warnings } = built(withLongWires(), { topology });
    expect(warnings).toEqual([]);
    expect(figures).toMatchObject({ topology, gates: 1 });
    expect(figures.slewPs).toBeLessThanOrEqual(40);
    expect(figures.skewPs).toBeLessThan(0.1 * figures.latencyPs);
    expect(placementFaults(before, design)).toEqual([]);
    expect(logicFaults(before, design)).toEqual([]);
    expect(Object.keys(design.routes).length > 0).toBe(topology !== 'tree');
    applyEdits(design, invertEdits(JSON.parse(JSON.stringify(edits))));
    expect(contentsOf(design)).toEqual(contentsOf(before));
  },
);

test('the same input gives the same tree', () => {
  expect(built().edits).toEqual(built().edits);
});

test('clock buffers are used where the library has them, and pairs of inverters where it has no buffers', () => {
  const texts = generatedTexts(CELLS);
  const [lef, lib, def] = [texts.lef, texts.lib, texts.def].map((text) => text.replace(/\bBUF_X8\b/g, 'CLKBUF_X8'));
  expect(new Set(built(designFromText({ ...texts, lef, lib, def })).added)).toEqual(new Set(['CLKBUF_X8']));

  const { added, before, design, figures } = built(withLongWires({ sdc: 'set_dont_use [get_lib_cells */BUF*]' }));
  expect(added.length).toBeGreaterThan(3);
  expect(added.filter((name) => !name.startsWith('INV'))).toEqual([]);
  expect(logicFaults(before, design)).toEqual([]);
  expect(simulate(design, 1)).toEqual(simulate(before, 1));
  expect(figures.skewPs).toBeLessThan(0.15 * figures.latencyPs);
});

test('the registers behind a divider are balanced with the others', () => {
  const editDef = (def: string) =>
    def
      .replace('clock_gate CLKGATE_X2', 'clock_gate DFF_X1')
      .replace('clock_gate GCK', 'clock_gate Q')
      .replace('clock_gate EN', 'clock_gate D');
  const sdc = 'create_generated_clock -name half -source clk -divide_by 2 [get_pins tile0_0/mul0/clock_gate/Q]';
  const { fresh, design, figures } = built(withLongWires({ editDef, sdc }));
  const [full, half] = ['clk', 'half'].map((clock) => viewClock(fresh, { clock }).sinks);
  const registers = [...full, ...half].filter(({ pin }) => !pinName(design, pin).includes('clock_gate'));
  expect(half.length).toBeGreaterThan(3);
  expect(range(registers.map(({ arrival }) => arrival))).toBeLessThan(0.1 * figures.latencyPs);
});

test('a protected gate keeps its nets and is balanced all the same', () => {
  const { before, design, figures } = built(
    withLongWires({ sdc: 'set_dont_touch [get_cells tile0_0/mul0/clock_gate]' }),
  );
  const gate = 'tile0_0/mul0/clock_gate';
  expect(contentsOf(design).cells[gate]).toEqual(contentsOf(before).cells[gate]);
  expect(figures.skewPs).toBeLessThan(0.15 * figures.latencyPs);
});

test('a clock that is also read as data gets no chain of buffers for that load', () => {
  const editDef = (def: string) =>
    def.replace(/\( tile0_0\/load_reg D \)/, '').replace('( tile0_0/load_reg CK )', '$& ( tile0_0/load_reg D )');
  const { before, design, added } = built(withLongWires({ editDef }));
  expect(logicFaults(before, design)).toEqual([]);
  expect(added.length).toBeLessThan(40);
});

test('a protected net is left, with a warning', () => {
  const net = 'tile0_0/mul0/gated_clk';
  const { before, design, warnings } = built(withLongWires({ sdc: `set_dont_touch [get_nets ${net}]` }));
  expect(contentsOf(design).nets[net]).toEqual(contentsOf(before).nets[net]);
  expect(warnings[0]).toContain(`${net} is marked dont_touch`);
});

test('a fanout limit holds on every new net', () => {
  const { before, design } = built(generatedDesign(CELLS, { sdc: 'set_max_fanout 5 [current_design]' }));
  const nets = [findNet(design, 'clk'), ...[...Array(netCount(design)).keys()].slice(netCount(before))];
  expect(Math.max(...nets.map((net) => loadsOf(design, net).length))).toBeLessThanOrEqual(5);
});

test('fences, blockages and stripes are kept, and the fill is whole again', () => {
  const texts = ruledTexts(CELLS);
  const { before, design, added } = built(designFromText(texts), { maxSlewPs: 25 });
  const after = { ...texts, def: defOf(texts, before, design) };
  expect(added.filter((name) => name.startsWith('BUF')).length).toBeGreaterThan(1);
  expect(brokenRules(after, texts)).toEqual([]);
  expect(emptySites(after)).toBeLessThanOrEqual(emptySites(texts) + added.length);
});

test('the clock goes round a blockage that is too wide for one wire', () => {
  const texts = generatedTexts(CELLS);
  const rows = Array.from(
    { length: 200 },
    (_, at) => `ROW r${at} core 4800 ${3200 - 1600 * at} ${at % 2 ? 'N' : 'FS'} DO 1500 BY 1 STEP 200 0 ;`,
  );
  const wall = '- PLACEMENT RECT ( 0 -280000 ) ( 200000 -20000 ) ;';
  const def = texts.def
    .replace(/DIEAREA .*/, `DIEAREA ( 0 -320000 ) ( 310000 57600 ) ;\n${rows.join('\n')}`)
    .replace('PLACED ( 28200 0 )', 'PLACED ( 28200 -320000 )')
    .replace('END DESIGN', `BLOCKAGES 1 ;\n${wall}\nEND BLOCKAGES\n$&`);
  const { before, design, warnings } = built(designFromText({ ...texts, def, wire: LONG }));
  expect(warnings).toEqual([]);
  expect(placementFaults(before, design)).toEqual([]);
  expect(liveCells(design).some((cell) => design.cells.x[cell] >= 200000)).toBe(true);
});

test('a propagated clock has its mesh replaced by a tree', () => {
  const loaded = withLongWires({ sdc: PROPAGATED });
  const { before } = built(loaded, { topology: 'mesh' });
  const { design, figures, added, keptBuffers } = built(loaded);
  expect(keptBuffers).toBe(0);
  expect(figures).toMatchObject({ topology: 'tree', buffers: added.length });
  expect(design.routes).toEqual({});
  expect(logicFaults(before, design)).toEqual([]);
  expect(masterOf(design, findCell(design, 'tile0_0/mul0/clock_gate')).name).toBe('CLKGATE_X2');
});

test('a limit that no buffer keeps is refused, and a cancelled run leaves no trace', () => {
  const { design, constraints } = withLongWires();
  const [before, timer] = [contentsOf(design), new Timer(design, constraints)];
  expect(() => synthesize(timer, { maxSlewPs: 1 })).toThrow(/The sharpest gives [\d.]+ ps, and a usual limit is/);
  const cancel = (done: number) => {
    if (done > 0.8) throw new Error('cancelled');
  };
  expect(() => synthesize(timer, { topology: 'links' }, cancel)).toThrow('cancelled');
  expect(contentsOf(design)).toEqual(before);
});

test('the buffers of a tree that must stay are counted', () => {
  const loaded = withLongWires({ sdc: PROPAGATED });
  const [buffer] = built(loaded).edits.filter((edit) => edit.kind === 'addCell');
  loaded.constraints.dontTouchCells.push(findCell(loaded.design, buffer.cell));
  const { figures, added, keptBuffers } = built(loaded);
  expect(keptBuffers).toBeGreaterThan(0);
  expect(keptBuffers + added.length).toBe(figures.buffers);
});
