import { describe, expect, test } from 'vitest';
import { SAMPLE_LIB } from '../../../testing/format-samples.ts';
import { NONE } from '../../common/columns.ts';
import { evaluateLogic } from '../../design/logic.ts';
import { columnAxisOf, lookUp, rowAxisOf } from '../../design/tables.ts';
import { sourceFromText } from '../source.ts';
import { parseLogic } from './expression.ts';
import { readLiberty } from './read.ts';

const read = (text) => readLiberty(sourceFromText('test.lib', text));
const PS_FF = 'time_unit : "1ps"; capacitive_load_unit (1, ff);';
const library = (body, units = PS_FF) => read(`library (l) { ${units}\n${body}\n}`);
const cellOf = (body, header = '') => library(`${header} cell (c) { ${body} }`).cells[0];
const RISE = 'cell_rise (scalar) { values ("5"); }';
const FALL = 'cell_fall (scalar) { values ("6"); }';
const arcsOf = ({ arcs, pins }) => arcs.map(({ from, to }) => `${pins[from].name}>${pins[to].name}`);

function tableOf(template, table, units = PS_FF) {
  const { cells, tables } = library(
    `lu_table_template (t) { ${template} }
     cell (c) { pin (A) {} pin (Y) { timing () { related_pin : A; cell_rise (t) { ${table} } } } }`,
    units,
  );
  const at = cells[0].arcs[0].delay[0];
  return { tables, at, caveats: cells[0].caveats, value: (slew, load) => lookUp(tables, at, slew, load) };
}

describe('tables', () => {
  const SLEW_FIRST = 'variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;';
  const LOAD_FIRST = 'variable_1 : total_output_net_capacitance; variable_2 : input_net_transition;';

  test.each([
    ['plainly', SLEW_FIRST, 'index_1 ("10, 20"); index_2 ("1, 2, 4"); values ("1, 2, 3", "4, 5, 6");', PS_FF],
    ['load first', LOAD_FIRST, 'index_1 ("1, 2, 4"); index_2 ("10, 20"); values ("1, 4", "2, 5", "3, 6");', PS_FF],
    ['descending', SLEW_FIRST, 'index_1 ("20, 10"); index_2 ("4, 1, 2"); values ("6, 4, 5", "3, 1, 2");', PS_FF],
    [
      'with the template’s axis',
      `${SLEW_FIRST} index_1 ("10,20"); index_2 ("7");`,
      'index_2 (1,2,4) values (1 2 3 4 5 6)',
      PS_FF,
    ],
    [
      'with a repeated point',
      SLEW_FIRST,
      'index_1 ("10, 20"); index_2 ("1,2,2,4"); values ("1,2,2,3", "4,5,5,6");',
      PS_FF,
    ],
    [
      'in ns and pF',
      SLEW_FIRST,
      'index_1 (".01, 2e-2"); index_2 ("1E-3, 0.002, +.004"); values ("1e-3, .002, \\\n .003", /* row */ \\\n ".004,.005,.006");',
      'time_unit : 1ns; capacitive_load_unit (1.0, "pf");',
    ],
    [
      'in 10 ps and 0.5 fF',
      SLEW_FIRST,
      'index_1 ("1, 2"); index_2 ("2, 4, 8"); values (".1, .2, .3", ".4, .5, .6");',
      'time_unit : "10ps"; capacitive_load_unit (0.5, FF);',
    ],
  ])('one table written %s', (_, template, table, units) => {
    const { tables, at, value } = tableOf(template, table, units);
    expect([...rowAxisOf(tables, at), ...columnAxisOf(tables, at)]).toEqual([10, 20, 1, 2, 4]);
    expect([value(10, 1), value(10, 4), value(20, 2)]).toEqual([1, 3, 5]);
  });

  test('one axis may be either', () => {
    const body = 'index_1 ("0, 10"); values ("1, 2");';
    expect(tableOf('variable_1 : total_output_net_capacitance;', body).value(99, 5)).toBe(1.5);
    expect(tableOf('variable_1 : input_net_transition;', body).value(5, 99)).toBe(1.5);
  });

  test('a table may use less than its template', () => {
    expect(tableOf(`${SLEW_FIRST} index_1 ("1, 2"); index_2 ("1, 2");`, 'values ("7");').value(5, 5)).toBe(7);
    expect(tableOf(SLEW_FIRST, 'index_1 ("0, 10"); values ("1, 2");').value(5, 99)).toBe(1.5);
  });

  test('a third axis is cut at its first point, with a caveat', () => {
    const { value, caveats } = tableOf(
      `${SLEW_FIRST} variable_3 : related_out_total_output_net_capacitance;`,
      'index_1 ("0, 1"); index_2 ("0, 1"); index_3 ("0, 1"); values ("1, 9", "2, 9", "3, 9", "4, 9");',
    );
    expect([value(0, 0), value(0, 1), value(1, 0), value(1, 1)]).toEqual([1, 2, 3, 4]);
    expect(caveats[0]).toMatch(/related_out_total_output_net_capacitance/);
  });

  test('a check has the clock’s slew on its rows', () => {
    const { cells, tables } = library(`
      lu_table_template (t) { variable_1 : constrained_pin_transition; variable_2 : related_pin_transition; }
      cell (c) { pin (C) {} pin (D) { timing () { related_pin : C; timing_type : hold_falling;
        fall_constraint (t) { index_1 ("0, 1"); index_2 ("0, 1"); values ("1, -2", "3, 4"); } } } }`);
    const [arc] = cells[0].arcs;
    expect([arc.kind, arc.delay[0], lookUp(tables, arc.delay[1], 1, 0)]).toEqual(['holdFalling', NONE, -2]);
  });

  test('units hold even when they follow the cells', () => {
    const { cells, units } = read(`library (l) { cell (c) { pin (A) { capacitance : 3; } } ${PS_FF} }`);
    expect([cells[0].pins[0].capacitance[0], units.ps]).toEqual([3, 1]);
  });
});

describe('pins', () => {
  test('a range beats an edge’s capacitance, which beats the plain one, which beats the default', () => {
    const { pins } = cellOf(
      `pin (A) { direction : input; rise_capacitance_range (1, 4); rise_capacitance : 3; fall_capacitance : 2; capacitance : 9; }
       pin (B, C) { direction : input; capacitance : 9; max_transition : 50; }
       pin (D) { direction : input; } pin (Y) { direction : output; }`,
      'default_input_pin_cap : 7; default_max_transition : 80; default_max_capacitance : 30; default_max_fanout : 6;',
    );
    expect(pins.map((pin) => String(pin.capacitance))).toEqual(['4,2,1,2', '9,9,9,9', '9,9,9,9', '7,7,7,7', '0,0,0,0']);
    expect(pins.map((pin) => pin.maxSlew)).toEqual([Infinity, 50, 50, Infinity, 80]);
    expect(pins.slice(3).map((pin) => [pin.maxCapacitance, pin.maxFanout])).toEqual([
      [Infinity, Infinity],
      [30, 6],
    ]);
  });

  const TYPE = 'type (two) { bit_width : 2; bit_from : 1; bit_to : 0; }';
  const withOutput = (timing, more = '') =>
    cellOf(
      `pin (S) {} bus (A) { bus_type : two; direction : input; capacitance : 1; pin (A[0]) { capacitance : 5; } }
       bus (Y) { bus_type : two; direction : output; function : "A & S"; timing () { ${timing} ${RISE} } ${more} }`,
      TYPE,
    );

  test('a bus gives its attributes, function and timing to each bit', () => {
    const cell = withOutput('related_pin : "A S";');
    expect(cell.buses).toEqual({ A: ['A[1]', 'A[0]'], Y: ['Y[1]', 'Y[0]'] });
    expect(cell.pins.map((pin) => pin.capacitance[0])).toEqual([0, 1, 5, 0, 0]);
    expect(arcsOf(cell)).toEqual(['A[1]>Y[1]', 'A[0]>Y[0]', 'S>Y[1]', 'S>Y[0]']);
    expect(cell.pins[4].logic).toEqual(parseLogic('A[0] & S', expect.unreachable));
  });

  test('related_bus_pins joins every bit to every bit, and a range names some', () => {
    expect(arcsOf(withOutput('related_bus_pins : A;'))).toHaveLength(4);
    const cell = withOutput('related_pin : S;', `pin (Y[0:0]) { timing () { related_pin : "A[1:0]"; ${RISE} } }`);
    expect(arcsOf(cell).slice(2)).toEqual(['A[1]>Y[0]', 'A[0]>Y[0]']);
  });

  test('bundles pair their members, and other bus styles become brackets', () => {
    const cell = cellOf(
      `bundle (D) { members (D1, D2); direction : input; } bus (B) { bus_type : two; pin (B<0>) { capacitance : 2; } }
       bundle (Q) { members (Q1, Q2); direction : output; timing () { related_pin : D; ${RISE} } }`,
      `bus_naming_style : "%s<%d>"; ${TYPE}`,
    );
    expect(arcsOf(cell)).toEqual(['D1>Q1', 'D2>Q2']);
    expect(cell.pins.map((pin) => pin.name)).toEqual(['D1', 'D2', 'B[1]', 'B[0]', 'Q1', 'Q2']);
  });
});

describe('arcs and cells', () => {
  test('a missing sense comes from the function', () => {
    const cell = cellOf(`pin (A, B, C, E) {} pin (Y) { function : "A !B + (C ^ A)'"; three_state : "!E";
      timing () { related_pin : "B C"; ${RISE} }
      timing () { related_pin : E; timing_type : three_state_enable; ${RISE} }
      timing () { related_pin : E; timing_type : three_state_disable; ${RISE} } }`);
    expect(cell.arcs.map((arc) => arc.sense)).toEqual(['negative', 'both', 'positive', 'negative']);
  });

  test('combinational_fall keeps one edge, and `when` is kept', () => {
    const [arc] = cellOf(`pin (A) {} pin (Y) { timing () { related_pin : A; ${RISE} ${FALL}
      timing_type : combinational_fall; when : "!B"; } }`).arcs;
    expect(arc).toMatchObject({ kind: 'combinational', delay: [NONE, expect.any(Number)], when: { op: 'not' } });
    expect(arc.delay[1]).not.toBe(NONE);
  });

  test('a register’s arcs without a type are edges and resets', () => {
    const cell = cellOf(`ff (IQ, IQN) { clocked_on : "C'"; next_state : D; clear : "!R"; clear_preset_var1 : L; }
      pin (C, D, R) {} pin (Q) { function : IQ; timing () { related_pin : "C R"; ${FALL} } }
      test_cell () { pin (X) { direction : input; } latch (a, b) {} }`);
    expect(cell.arcs.map(({ kind, sense }) => `${kind} ${sense}`)).toEqual(['fallingEdge both', 'clear positive']);
    expect(cell.storage).toMatchObject({ kind: 'ff', states: ['IQ', 'IQN'], detail: 'clear_preset_var1=L' });
    expect(cell.pins.map((pin) => pin.isClock)).toEqual([true, false, false, false]);
  });

  test.each([
    ['CK & IQ', ''],
    ['IQ', 'clock_gating_integrated_cell : latch_posedge;'],
  ])('the clock passes through a latch whose output is %s %s', (logic, attribute) => {
    const cell = cellOf(`latch (IQ, IQN) { enable : "!CK"; data_in : E; } ${attribute} pin (CK, E) {}
      pin (G) { function : "${logic}"; timing () { related_pin : CK; timing_sense : positive_unate; ${RISE} } }`);
    expect(cell.arcs).toMatchObject([{ kind: 'combinational', sense: 'positive' }]);
  });

  test('CCS and power groups are passed over, and an arc with no related pin is reported', () => {
    const cell = cellOf(`pin (A) { internal_power () { note : "} /* {"; /* } */ } } pin (Y) { timing () { ${RISE} }
      timing () { output_current_rise () { vector (ccs) { index_1 ("1"); values ("1, 2"); } } related_pin : A; ${RISE} } }`);
    expect(arcsOf(cell)).toEqual(['A>Y']);
    expect(cell.caveats).toEqual(['Timing groups with no related pin are left out']);
  });

  test('leakage is the cell’s, else the unconditional groups’, else the mean of the states', () => {
    const group = (value, when = '') => `leakage_power () { value : ${value}; ${when && `when : "${when}";`} }`;
    const states = group(10, 'A') + group(2, 'A') + group(20, '!A');
    const leakage = (body) => cellOf(body, 'leakage_power_unit : "1uW"; default_cell_leakage_power : 1;').leakageNw;
    expect([`${states} cell_leakage_power : 5;`, states + group(7), states, ''].map(leakage)).toEqual([
      5e3, 7e3, 16e3, 1e3,
    ]);
  });

  test('semicolons are optional, and comments may stand anywhere', () => {
    const cell = cellOf('area : 2 /* µm² */\n dont_use : "TRUE" // no\n pin ("A") /* in */ { direction : "input" }');
    expect(cell).toMatchObject({ areaUm2: 2, dontUse: true, pins: [{ name: 'A', direction: 'input' }] });
  });

  test('the result survives the trip to another thread', () => {
    const liberty = read(SAMPLE_LIB);
    expect(structuredClone(liberty)).toEqual(liberty);
  });
});

test.each([
  ['A + B * C', (a, b, c) => a || (b && c)],
  ['A B ^ C', (a, b, c) => a && b !== c],
  ["!A' | (B+C)'", (a, b, c) => a || !(b || c)],
  ['!A !B&1 + 0', (a, b) => !a && !b],
  ['(A)(B) ^ !C + C', (a, b, c) => (a && b !== !c) || c],
])('the function %s binds as Liberty says', (text, expected) => {
  const logic = parseLogic(text, expect.unreachable);
  for (let row = 0; row < 8; row++) {
    const values = [0, 1, 2].map((bit) => ((row >> bit) & 1) === 1);
    expect(evaluateLogic(logic, (name) => values['ABC'.indexOf(name)])).toBe(expected(...values));
  }
});

test.each([
  [`cell (c) {\n pin (Y) { function : "${'('.repeat(5000)}A"; } }`, /:3: .*nested more than 200/],
  [`x () {${'y () {'.repeat(5000)}`, /nested more than 200/],
  ['cell (c) { pin (Y) { function : "A +"; } }', /lacks an operand/],
  ['cell (c) { pin (Y) { capacitance : 1,5; } }', /one number for capacitance/],
  ['cell (c) { pin (Y) { capacitance : 1.5pf; } }', /a number in capacitance, but found "1.5pf;"/],
  ['cell (c) { pin (Y) { timing () { cell_rise (t) {} } } }', /template t, which is not defined/],
  [
    'cell (c) { pin (Y) { timing () { cell_rise (scalar) { values ("1, 2"); } } } }',
    /2 values, but its indexes call for 1/,
  ],
  ['cell (c) { pin (Y) {}\n cell (d) {}', /:3: the cell c lacks its "}"/],
  ['cell (c) { area : 1 dont_use : true; }', /area lacks its ";"/],
  ['type (t) { bit_from : 0; bit_to : 1e9; }', /at most 1,048,576 bits/],
  [
    'type (t) { bit_from : 0; bit_to : 9999; } cell (c) { bus (Y) { bus_type : t; timing () { related_bus_pins : Y; intrinsic_rise : 1; } } }',
    /more than 4,000,000 pins and arcs/,
  ],
  ['delay_model : generic_cmos;', /only table_lookup/],
  ['time_unit : "1 fortnight";', /a unit for time_unit/],
])('refuses fault %#', (body, message) => {
  expect(() => library(body)).toThrow(message);
});
