import { expect, test } from 'vitest';
import { needProgram } from '../../testing/environment.ts';
import { generatedDesign } from '../../testing/generated-design.ts';
import { designFromText } from '../../testing/load-design.ts';
import { saifOf, simulate } from '../../testing/simulation.ts';
import { netlist, runSta, timerOf } from '../../testing/sta.ts';
import { NONE } from '../common/columns.ts';
import type { Design } from '../design/design.ts';
import { type Edit, placementOf } from '../design/edits.ts';
import { nameOf } from '../design/names.ts';
import { cellCount, findPin, loadsOf, masterOf, pinName, pinRef, pinsOfCell } from '../design/queries.ts';
import { repeaterOf } from '../design/signals.ts';
import { sampleLibrary } from '../examples/sample-library.ts';
import { readPowerLibrary } from '../formats/liberty/power.ts';
import { NoticeLog } from '../formats/notices.ts';
import { readSaif } from '../formats/saif/read.ts';
import { sourceFromText } from '../formats/source.ts';
import { auto } from '../optimize/auto/auto.ts';
import { Timer } from '../timing/timer.ts';
import { activityOf } from './activity.ts';
import { powerReport } from './report.ts';

const CLOCK = 'create_clock -name clk -period 1000 clk';

const constant = (name, value) => `${name} (scalar) { values ("${value}"); }`;
const energy = (about, rise, fall) =>
  `internal_power () { ${about} ${constant('rise_power', rise)} ${constant('fall_power', fall)} }`;
const arc = (from) => `timing () { related_pin : ${from}; ${constant('cell_rise', 0.01)} ${constant('cell_fall', 0.01)}
  ${constant('rise_transition', 0.01)} ${constant('fall_transition', 0.01)} }`;

/** In ns, pF, pJ and µW. */
const LIBERTY = `library (tiny) {
  time_unit : "1ns"; capacitive_load_unit (1, pf); leakage_power_unit : "1uW"; nom_voltage : 1;
  voltage_map (HIGH, 2);
  power_lut_template (e) { variable_1 : total_output_net_capacitance; variable_2 : input_transition_time;
    index_1 ("0, 0.01"); index_2 ("0, 0.1"); }
  cell (NAND) {
    pg_pin (VDD) { voltage_name : HIGH; pg_type : primary_power; }
    leakage_power () { when : "A & B & !Y"; value : 8; related_pg_pin : VDD; }
    leakage_power () { when : "!A & Y"; value : 2; related_pg_pin : VDD; }
    leakage_power () { value : 4; related_pg_pin : VDD; }
    pin (A) { direction : input; capacitance : 0.001; ${energy('when : "!B & Y";', 0.001, 0.003)} }
    pin (B) { direction : input; capacitance : 0.001; }
    pin (Y) { direction : output; function : "!(A & B)"; related_power_pin : VDD; ${arc('A')} ${arc('B')}
      internal_power () { related_pin : A; power (e) { values ("0.010, 0.020", "0.030, 0.040"); } }
      ${energy('related_pin : B;', 0.004, 0.008)} }
  }
}`;

test('the power of one gate, worked out by hand in both readings', () => {
  const sdc = `set_load 0.005 y; set_input_transition 0.05 a
    set_power_activity -input_ports a -density 0.2 -duty 0.5; set_power_activity -input_ports b -density 0.4 -duty 0.25`;
  const { design, constraints } = designFromText({
    lib: LIBERTY,
    verilog: netlist('a b', 'y', 'NAND g A=a B=b Y=y'),
    sdc,
  });
  const [scenario] = new Timer(design, constraints).scenarios;
  const library = readPowerLibrary(sourceFromText('tiny.lib', LIBERTY));
  const [exact, opensta] = (['exact', 'opensta'] as const).map((reading) =>
    powerReport(scenario, library, { reading }),
  );
  // Each ns, A gets through 0.05 times at 25 fJ, and B 0.2 times at 6 fJ. A fJ each ns is a µW.
  const output = 0.05 * 25 + 0.2 * 6;
  expect(exact.switchingUw).toBeCloseTo(0.5 * 5 * 2 ** 2 * 0.25, 4);
  expect(exact.internalUw).toBeCloseTo(output + 0.2 * 0.75 * 2, 4);
  expect(exact.leakageUw).toBeCloseTo(8 / 8 + 2 / 2 + 4 * (3 / 8), 4);
  // OpenSTA takes Y for independent of A and B, and weighs an input's group that names Y by how often it gets through.
  expect(opensta.internalUw).toBeCloseTo(output + 0.2 * 0.25 * 2, 4);
  expect(opensta.leakageUw).toBeCloseTo(8 / 8 / 8 + (2 / 2) * (7 / 8), 4);
});

const CIRCUIT = {
  verilog: netlist(
    'clk a b c',
    'y z w',
    `AND2_X1 and A=a B=b Y=n1
    XOR2_X1 xor A=n1 B=c Y=n2
    CLKGATE_X1 gate CK=clk EN=n1 GCK=gated
    DFF_X1 slow D=n2 CK=gated Q=y
    DFF_X1 fast D=n2 CK=clk Q=z
    TIELO tie Y=low
    NOR2_X1 nor A=low B=n1 Y=w`,
  ),
  sdc: `${CLOCK}; set_load 10 [all_outputs]`,
};

test('activity passes through gates, registers and a clock gate', () => {
  const timer = timerOf({ ...CIRCUIT, sdc: `${CIRCUIT.sdc}; set_power_activity -input -activity 0.4` });
  const { rate, high } = activityOf(timer.scenarios[0]);
  const expected = {
    'and/Y': [0.4, 0.25],
    'xor/Y': [0.8, 0.5],
    'gate/GCK': [0.5, 0.125],
    'fast/Q': [0.8, 0.5],
    // Its data changes more often than its clock comes.
    'slow/Q': [0.25, 0.5],
    'tie/Y': [0, 0],
    'nor/Y': [0.4, 0.75],
  };
  for (const [name, [perCycle, share]] of Object.entries(expected)) {
    const pin = findPin(timer.design, name.split('/') as [string, string]);
    expect([1000 * rate[pin], high[pin]], name).toEqual([expect.closeTo(perCycle, 3), expect.closeTo(share, 3)]);
  }
});

test('at one activity everywhere, switching and leakage are those of sta', (context) => {
  needProgram(context, 'sta');
  const gates = 'NAND2_X2 g1 A=a B=b Y=n1\nINV_X4 g2 A=n1 Y=n2\nDFF_X1 r D=n2 CK=clk Q=q\nXOR2_X1 g3 A=q B=n1 Y=y';
  const sdc = `${CLOCK}; set_input_delay 0 -clock clk {a b}; set_load 10 y; set_power_activity -global -activity 0.3`;
  const circuit = { verilog: netlist('clk a b', 'y', gates), sdc };
  const log = runSta(circuit, 'report_power -digits 5');
  const { groups } = powerReport(timerOf(circuit).scenarios[0], readPowerLibrary(sampleLibrary().lib));
  for (const group of ['sequential', 'combinational'] as const) {
    const [, , switching, leakage] = new RegExp(`^${group} +(\\S+) +(\\S+) +(\\S+)`, 'mi').exec(log)!.map(Number);
    expect(groups[group].switchingUw / 1e6 / switching, group).toBeCloseTo(1, 3);
    expect(groups[group].leakageUw / 1e6 / leakage, group).toBeCloseTo(1, 3);
  }
});

/** A twin of a NAND gate, with its inputs exchanged, that takes over one of its loads. */
function cloning(design: Design, cell: number): Edit[] {
  const { name: master } = masterOf(design, cell);
  const [a, b, y] = pinsOfCell(design, cell).map((pin) => design.pins.net[pin]);
  if (!master.startsWith('NAND2') || loadsOf(design, y).length < 2) return [];
  const [net, name] = [`twin${cell}`, (id) => nameOf(design.nets.names, id)];
  const connections: [string, string][] = [
    ['A', name(b)],
    ['B', name(a)],
    ['Y', net],
  ];
  return [
    { kind: 'addNet', net },
    { kind: 'addCell', cell: net, master, at: placementOf(design, cell), connections },
    { kind: 'reconnect', pin: pinRef(design, loadsOf(design, y)[0]), from: name(y), to: net },
  ];
}

test('after buffers, inverters, clones and swaps, a SAIF gives what a new simulation would', () => {
  const { design, constraints } = generatedDesign(800);
  const timer = new Timer(design, constraints);
  const saif = sourceFromText('a.saif', saifOf(timer, simulate(timer, 4)));
  design.measuredActivity = new Map([['default', readSaif(design, [saif], undefined, new NoticeLog())]]);
  const before = cellCount(design);
  // Neighbours too, so that some clones read clones.
  for (let cell = 0; cell < before; cell++) timer.apply(cloning(design, cell));
  const options = { effort: 'quick', timeLimitSeconds: Infinity, seed: 1 } as const;
  auto.run({ timer, options, onProgress: () => {}, isCancelled: () => false });
  const added = [...Array(cellCount(design)).keys()].slice(before).filter((cell) => design.cells.master[cell] !== NONE);
  const kinds = new Set(added.map((cell) => repeaterOf(design, cell)?.inverts ?? 'clone'));
  expect(kinds).toEqual(new Set([true, false, 'clone']));

  const { toggles, highSteps, steps, stepPs } = simulate(timer, 4);
  const { rate, high } = activityOf(timer.scenarios[0]);
  const isWrong = (pin) =>
    Math.abs(rate[pin] * steps * stepPs - toggles[pin]) > 0.3 || Math.abs(high[pin] * steps - highSteps[pin]) > 0.3;
  const wrong = [...rate.keys()].filter((pin) => design.pins.net[pin] !== NONE && isWrong(pin));
  expect(wrong.map((pin) => pinName(design, pin))).toEqual([]);
});
