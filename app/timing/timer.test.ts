import { describe, expect, test, vi } from 'vitest';
import { loadDesign } from '../../testing/load-design.ts';
import { randomEdits } from '../../testing/random-edits.ts';
import { NONE } from '../common/columns.ts';
import { Random } from '../common/random.ts';
import { cloneDesign, DRIVES, LOADS } from '../design/design.ts';
import { applyEdits, invertEdits } from '../design/edits.ts';
import { nameOf } from '../design/names.ts';
import { loadsOf, masterOf, pinName, pinRef, pinsOfCell } from '../design/queries.ts';
import { generateDesign } from '../examples/generate.ts';
import { sampleLibrary } from '../examples/sample-library.ts';
import { sourceFromText, textOf } from '../formats/source.ts';
import { writeSpef } from '../formats/spef/write.ts';
import { CellSlacks } from './reports/cell-slacks.ts';
import { DelayCalculator } from './models/delay-calculator.ts';
import { cellSlacks } from './reports/summary.ts';
import { Timer } from './timer.ts';
import { threeCorners } from '../../testing/corners.ts';

const { lef, lib } = sampleLibrary();
const generated = generateDesign({ cells: 330, seed: 3 });
const ROUNDS = 80;

/** The design with some of its flip-flops turned into another kind of register. */
function withRegisters(def: string, name: string, master: string, clockPin: string): string {
  return def
    .replace(new RegExp(`(/${name}_reg\\S*) DFF_X1`, 'g'), `$1 ${master}`)
    .replace(new RegExp(`(/${name}_reg\\S*) CK `, 'g'), `$1 ${clockPin} `);
}

const plain = textOf(generated.def);
const PROPAGATED = 'set_propagated_clock [all_clocks]; set_timing_derate -early 0.9; set_timing_derate -late 1.1';
const SETTINGS = {
  'ideal clocks': { def: plain, sdc: '' },
  'extracted wires': { def: plain, sdc: '', hasSpef: true },
  'propagated and gated clocks': { def: withRegisters(plain, 'sample', 'DFFN_X1', 'CKN'), sdc: PROPAGATED },
  'borrowing latches': {
    def: withRegisters(withRegisters(plain, 'partial', 'LATCHN_X1', 'GN'), 'a', 'LATCH_X1', 'G'),
    sdc: 'create_clock -name clk -period 220 clk',
  },
  'latches on a propagated clock': {
    def: withRegisters(plain, 'partial', 'LATCHN_X1', 'GN'),
    sdc: `create_clock -name clk -period 220 clk; ${PROPAGATED}`,
  },
  'a generated clock that times ports': {
    def: plain,
    sdc: `create_generated_clock -name slow -source clk -divide_by 2 [get_pins */clock_gate/GCK]
      set_output_delay 20 -clock slow -add_delay out0_data; set_input_delay 20 -clock slow in0_load; ${PROPAGATED}`,
  },
  'a combinational loop': { def: plain, sdc: '', hasLoop: true },
  'exceptions and constants': {
    def: plain,
    sdc: `set_false_path -from [get_cells {*/a_reg[1]}]
      set_multicycle_path 2 -through [get_cells */g1?3] -through [get_cells */g1?7]
      set_max_delay 150 -from [get_cells {*/b_reg[0]}] -to [get_cells */partial_reg*]
      set_max_delay 170 -from [get_cells {*/b_reg[1]}]
      set_false_path -hold -rise_through [get_nets */n1?1]
      set_case_analysis 0 [get_pins */load_reg/Q]
      set_case_analysis 1 [get_pins {*/b_reg[2]/Q}]
      set_disable_timing [get_cells */g?5]
      set_ideal_network [get_pins */reset_n_reg/Q]
      set_load 9 [get_nets */n?2]`,
  },
};

/** Feeds a gate from a net three gates behind it. */
function closeLoop({ design }) {
  const onward = (pin) => pinsOfCell(design, design.pins.cell[pin]).find((own) => design.pins.role[own] === DRIVES);
  const isGate = (pin) => design.pins.cell[pin] >= 0 && masterOf(design, design.pins.cell[pin]).name.startsWith('NAND');
  const next = (pin) => (pin === undefined ? pin : loadsOf(design, design.pins.net[onward(pin)]).find(isGate));
  const inputs = [...Array(design.pins.count).keys()].filter((pin) => design.pins.role[pin] === LOADS && isGate(pin));
  const first = inputs.find((pin) => next(next(pin)) !== undefined);
  const [from, to] = [first, onward(next(next(first)))].map((pin) => nameOf(design.nets.names, design.pins.net[pin]));
  applyEdits(design, [{ kind: 'reconnect', pin: pinRef(design, first), from, to }]);
}

function load({ def, sdc, hasSpef = false, hasLoop = false }, libraries = { lib: [lib] }) {
  const files = {
    lef: [lef],
    ...libraries,
    def: sourceFromText('test.def', def),
    sdc: [generated.sdc, sourceFromText('more.sdc', `# More\n${sdc}`)],
  };
  const loaded = loadDesign(files);
  if (hasLoop) closeLoop(loaded);
  if (!hasSpef) return loaded;
  // Wires unlike the estimate, so that a net which wrongly keeps or loses its extraction shows.
  const spef = Buffer.concat(writeSpef(loadDesign({ ...files, wire: { ohmPerUm: 30, fFPerUm: 0.5 } }).design));
  return loadDesign({ ...files, spef: [{ name: 'test.spef', bytes: spef }] });
}

/** For each connected pin, its four slews and four slacks, and its slacks as an endpoint. */
function snapshot(timer: Timer): Map<number, number[]> {
  timer.update();
  const { design, state } = timer;
  const delays = new DelayCalculator(state);
  const values = new Map<number, number[]>();
  for (let pin = 0; pin < design.pins.count; pin++) {
    const net = design.pins.net[pin];
    if (net === NONE) continue;
    const slews = [0, 1, 2, 3].map((lane) => (delays.crossWire(net, pin, lane), delays.pinSlew));
    values.set(pin, [...slews, ...state.pins.slack.subarray(pin * 4, pin * 4 + 4)]);
  }
  for (const check of ['setup', 'hold'] as const)
    timer.forEachEndpoint(check, (pin, slack) => values.get(pin)!.push(slack));
  return values;
}

function expectSame(timer: Timer, expected: Map<number, number[]>, when: string): void {
  const actual = snapshot(timer);
  const isClose = (a: number, b: number) => a === b || Math.abs(a - b) < 0.02;
  const wrong = [...expected].filter(
    ([pin, values]) =>
      actual.get(pin)?.length !== values.length || !values.every((value, at) => isClose(value, actual.get(pin)![at])),
  );
  const shown = wrong
    .slice(0, 3)
    .map(([pin, values]) => `${pinName(timer.design, pin)}: ${actual.get(pin)}, not ${values}`);
  expect(wrong.length, `${when}\n${shown.join('\n')}`).toBe(0);
  expect(actual.size).toBe(expected.size);
}

describe('random edits and undos give the values of a full update', () => {
  test.for(Object.entries(SETTINGS))('with %s', ([title, setting]) => {
    const { design, constraints, notices } = load(setting);
    expect(notices.filter(({ severity }) => severity === 'warning')).toEqual([]);
    const timer = new Timer(design, constraints);
    const start = snapshot(timer);
    expect(timer.graph.binding.loopCuts.size).toBe('hasLoop' in setting ? 1 : 0);
    const rebuilds = vi.spyOn(timer.graph.binding, 'bindAll');
    const random = new Random(title.length);
    const history = [];
    const followed = new CellSlacks(timer);
    for (let round = 0; round < ROUNDS; round++) {
      const applied = [];
      for (let count = 1 + random.below(3); count > 0; count--) {
        const isUndo = random.next() < history.length / 16;
        const edits = isUndo ? invertEdits(history.pop()) : randomEdits(design, random);
        if (!isUndo) history.push(edits);
        timer.apply(edits);
        applied.push(...edits);
        if (random.next() < 0.3) timer.updateArrivals();
      }
      expectSame(timer, snapshot(new Timer(cloneDesign(design), constraints)), `after ${JSON.stringify(applied)}`);
      if (round % 3 > 0) expect(followed.now()).toEqual(cellSlacks(timer));
    }
    timer.apply(invertEdits(history.flat()));
    expectSame(timer, start, 'after undoing everything');
    // Edits of clocks, constants and loops start afresh, but many must not, or this would test nothing.
    expect(rebuilds.mock.calls.length).toBeLessThan(0.7 * ROUNDS);
  });
});

describe('scenarios that share their structure, and fall behind, each equal a timer of their own', () => {
  const corners = threeCorners(lib);
  test.for(Object.entries(SETTINGS))('with %s', ([title, setting]) => {
    const settings = { hasSpef: true, ...setting };
    const sdcs = [setting.sdc, 'set_case_analysis 0 [get_pins */load_reg/Q]; set_load 7 [all_outputs]'];
    const modes = sdcs.map((sdc, index) => ({
      name: `m${index}`,
      constraints: load({ ...settings, sdc }).constraints,
    }));
    const timer = new Timer(load(settings, { lib: [], corners }).design, modes);
    expect(timer.scenarios.map(({ name }) => name)).toEqual(['m0/tt', 'm0/ss', 'm0/ff', 'm1/tt', 'm1/ss', 'm1/ff']);
    const alone = corners.map(({ lib }) => load(settings, { lib }).design);
    const random = new Random(title.length);
    for (let round = 0; round < 40; round++) {
      const edits = randomEdits(timer.design, random);
      timer.apply(edits);
      for (const design of alone) applyEdits(design, edits);
      const asked = timer.scenarios.filter(() => random.next() < 0.3);
      if (round % 2) timer.among(asked).updateArrivals();
      for (const { name } of asked) {
        const index = timer.scenarios.findIndex((scenario) => scenario.name === name);
        const own = new Timer(cloneDesign(alone[index % 3]), modes[Math.floor(index / 3)].constraints);
        expectSame(timer.only(name), snapshot(own), `in ${name} after ${JSON.stringify(edits)}`);
      }
    }
    const worst = new Map();
    for (const scenario of timer.scenarios)
      scenario.forEachEndpoint('hold', (pin, slack) => worst.set(pin, Math.min(slack, worst.get(pin) ?? Infinity)));
    timer.forEachEndpoint('hold', (pin, slack) => expect(worst.get(pin) === slack && worst.delete(pin)).toBe(true));
    expect(worst.size).toBe(0);
  });
});
