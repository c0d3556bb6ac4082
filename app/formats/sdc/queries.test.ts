import { describe, expect, test } from 'vitest';
import { read } from '../../../testing/sdc.ts';
import { Random } from '../../common/random.ts';
import { addName, createNameTable, plainName } from '../../design/names.ts';
import { Budget } from '../tcl/budget.ts';
import { NameSearch } from './name-search.ts';

const CLOCKS = 'create_clock -period 500 clk; create_clock -name slow -period 900 clk2';

/** A script's result as sorted words. It leaves the reader as the name of a clock. */
function evaluate(script: string): string {
  const { clocks, report } = read(`${CLOCKS}\ncreate_clock -period 1 -name "=[join [lsort [eval {${script}}]]]"`);
  expect(report).toEqual([]);
  return clocks.at(-1)!.name.slice(1);
}

const table = (cases: Record<string, string>) =>
  test.for(Object.entries(cases))('%s', ([script, expected]) => expect(evaluate(script)).toBe(expected));

const REGISTERS = 'u1/state_reg[0] u1/state_reg[1]';

describe('patterns', () =>
  table({
    'get_ports clk*': 'clk clk2',
    'get_ports {sel c?k clk}': 'clk sel',
    'get_port din[2]': 'din[2]',
    'get_ports din\\[2\\]': 'din[2]',
    'get_ports {din\\[2\\] {din[3]}}': 'din[2] din[3]',
    'get_ports din': 'din[0] din[1] din[2] din[3]',
    'get_ports *in': 'din[0] din[1] din[2] din[3]',
    'get_ports din[*]': 'din[0] din[1] din[2] din[3]',
    'get_ports din[2:1]': 'din[1] din[2]',
    'get_ports -nocase SEL': 'sel',
    'get_ports -quiet nothing': '',
    'get_ports -regexp {din\\[[01]\\]}': 'din[0] din[1]',
    'get_ports -regexp {din\\\\[3\\\\]}': 'din[3]',
    'get_ports -regexp -nocase CLK': 'clk',
    'get_cells u1/state_reg[*]': REGISTERS,
    'get_cells -hier state_reg*': REGISTERS,
    'get_cells -quiet state_reg*': '',
    'get_cells -hier -regexp {g\\d}': 'u1/g1',
    'get_cells u1': 'u1',
    'get_pins u1/state_reg[0]/CK': 'u1/state_reg[0]/CK',
    'get_pins */*/RN': 'u1/state_reg[1]/RN',
    'get_pins -quiet */RN': '',
    'get_pins -quiet -regexp u.*/D': '',
    'get_pins -hierarchical */RN': 'u1/state_reg[1]/RN',
    'get_pins -quiet -hierarchical u*/D': '',
    'get_pins -quiet -hierarchical u1/state_reg*/D': '',
    'get_pins u*/d': 'u1/d[0] u1/d[1]',
    'get_cells *': 'div hold out pick ram toggle turn u1',
    get_cells: 'div hold out pick ram toggle turn u1',
    'get_cells ?1': 'u1',
    'get_cells -quiet u1?g1': '',
    'get_cells -hierarchical ?1': 'u1 u1/g1',
    'get_flat_cells u*1': 'u1/g1',
    'get_nets -quiet u*': '',
    'get_nets -hierarchical s': 'u1/s',
    'current_instance u1; get_cells -hierarchical *1': 'u1/g1',
    'get_pins u1/*': 'u1/ck u1/d[0] u1/d[1] u1/q',
    'llength [get_pins ram/A]': '6',
    'get_nets {half u1/n}': 'half u1/n',
    'get_nets u1/ck': 'clk',
    'get_clocks s*': 'slow',
    'get_lib_cells */NOR3_X?': 'sample/NOR3_X1 sample/NOR3_X2 sample/NOR3_X4',
    'get_lib_cells other_corner/INV_X1': 'sample/INV_X1',
    'get_lib_cells -quiet other_library/*': '',
    'get_lib_pins sample/INV_X1/*': 'sample/INV_X1/A sample/INV_X1/Y',
    'set_hierarchy_separator .; get_pins u1.g1.A': 'u1/g1/A',
    'current_instance u1; set inner [get_cells g*]; current_instance; concat $inner [get_cells out]': 'out u1/g1',
  }));

describe('relations', () =>
  table({
    'get_pins -of_objects [get_cells turn]': 'turn/A turn/Y',
    'get_pins -of [get_nets half] -filter {direction == out}': 'div/Q',
    'get_pins -of [get_cells u1] -filter {direction == out}': 'u1/q',
    'get_cells -of [get_nets half]': 'div toggle',
    'get_cells -of [get_lib_cells INV_X1] t*n': 'turn',
    'get_nets -of [get_ports dout]': 'dout',
    'get_ports -of [get_nets sel]': 'sel',
    'get_clocks -of [get_pins hold/G]': 'clk slow',
    'get_lib_cells -of [get_cells out]': 'sample/BUF_X2',
    'all_connected [get_nets sel]': 'pick/S sel',
    'llength [all_inputs -no_clocks]': '11',
    all_outputs: 'dout',
    all_clocks: 'clk slow',
    'set_input_delay 1 -clock slow sel; all_inputs -clock slow': 'sel',
    all_registers: `div hold ram ${REGISTERS}`,
    'all_registers -level_sensitive -data_pins -clock_pins': 'hold/D hold/G',
    'all_registers -clock slow': 'hold ram',
    'all_registers -fall_clock clk': 'div',
    'all_registers -async_pins': 'u1/state_reg[1]/RN',
    'all_fanout -flat -endpoints_only -from din[0]': 'u1/state_reg[0]/D u1/state_reg[1]/RN',
    'all_fanin -flat -startpoints_only -to dout': 'hold/G',
    'create_generated_clock -name g -source clk -divide_by 2 div/Q; get_clocks -include_generated_clocks clk': 'clk g',
  }));

describe('filters and attributes', () =>
  table({
    'get_cells -filter "ref_name =~ DFF* && name !~ *1*"': 'div',
    'get_cells -hierarchical -filter {is_sequential == true && !(is_latch || is_macro)}': `div ${REGISTERS}`,
    'get_cells -filter {@ref_name == "INV_X1" or area > 100}': 'ram toggle turn',
    'get_cells -regexp -filter {ref_name =~ (BUF|MUX).*} .*': 'out pick',
    'get_pins u1/*/* -filter {is_clock_pin}': 'u1/state_reg[0]/CK u1/state_reg[1]/CK',
    'get_pins turn/* -filter {name == Y}': 'turn/Y',
    'get_ports -filter {DIRECTION == OUT}': 'dout',
    'get_clocks -filter {period > 600}': 'slow',
    'expr [get_attribute [get_clocks slow] period] / 8': '112.5',
    'set_units -time ns; get_property [get_clocks slow] period': '0.9',
    'get_property PERIOD [get_clocks slow]': '900.0',
    'get_attribute -class clock clk sources': 'clk',
    'list [get_attribute [get_ports sel] direction] [get_property [get_ports sel] direction]': 'in input',
    'list [get_name [get_pins turn/A]] [get_full_name [get_pins turn/A]]': 'A turn/A',
    'create_generated_clock -name g -source clk -divide_by 4 div/Q; get_attribute [get_clocks g] period': '2000.0',
  }));

describe('collections', () =>
  table({
    'remove_from_collection [all_inputs] {addr din clk*}': 'sel',
    'remove_from_collection -intersect [get_ports c*] [get_ports *2]': 'clk2',
    'add_to_collection -unique [get_ports clk*] {sel clk}': 'clk clk2 sel',
    'append_to_collection c [get_ports sel]; append_to_collection c [get_cells out]; set c': 'out sel',
    'filter_collection [get_cells *] "ref_name == BUF_X2"': 'out',
    'sizeof_collection [get_ports din]': '4',
    'sizeof_collection ""': '0',
    'index_collection [sort_collection -descending [get_ports din] full_name] 0': 'din[3]',
    'compare_collections [get_ports {clk sel}] [get_ports {sel clk}]': '0',
    'compare_collections [get_ports clk] [get_clocks clk]': '-1',
    'foreach_in_collection c [get_cells u1/s*] {lappend r [get_pins [get_object_name $c]/D]}; join $r':
      'u1/state_reg[0]/D u1/state_reg[1]/D',
    'lsearch -inline -all -not -exact [get_ports din] [get_ports din[1]]': 'din[0] din[2] din[3]',
    'set all [get_ports din]; set at [lsearch $all [get_ports din[2]]]; get_ports [lreplace $all $at $at ""]':
      'din[0] din[1] din[3]',
  }));

test.for([
  '[get_ports clk]',
  '[list [get_ports clk] [get_ports sel]]',
  '[concat [get_ports clk] sel]',
  '"[get_ports clk] [get_ports sel]"',
  '[join [list [get_ports clk] [get_ports sel]]]',
  '[lindex [lsort [get_ports clk*]] 0]',
])('the port in %s does not turn into the clock of that name', (objects) => {
  const [{ from }] = read(`${CLOCKS}; set_false_path -from ${objects}`).exceptions;
  expect(from).toMatchObject({ clocks: [], pins: expect.arrayContaining([0]) });
});

test('the index finds what a plain search finds', () => {
  const random = new Random(5);
  const table = createNameTable();
  const word = () => random.pick(['core', 'ALU', 'reg', 'x', 'fifo_', '\\[3\\]', '/', '7']);
  for (let id = 0; id < 5000; id++) addName(table, `${word()}${word()}${id}${word()}${id % 3 ? '' : `[${id % 11}]`}`);
  const names = Array.from({ length: table.count }, (_, id) => plainName(table, id));
  const search = new NameSearch(table, true, new Budget(0));
  for (let trial = 0; trial < 200; trial++) {
    const pattern = [...random.pick(names)]
      .map((letter) => (random.next() < 0.2 ? random.pick('*?') : letter))
      .join('');
    const ignoresCase = trial % 2 === 0;
    const source = pattern.replace(/[[\]]/g, '\\$&').replaceAll('?', '.').replaceAll('*', '.*');
    const regex = new RegExp(`^${source}(\\[\\d+\\])?$`, ignoresCase ? 'i' : '');
    expect(search.find(ignoresCase ? pattern.toUpperCase() : pattern, ignoresCase)).toEqual(
      names.flatMap((name, id) => (regex.test(name) ? id : [])),
    );
  }
});
