import { describe, expect, test } from 'vitest';
import { design, pinNames, read } from '../../../testing/sdc.ts';
import { SAMPLE_DEF, SAMPLE_LEF, SAMPLE_LIB } from '../../../testing/format-samples.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { pinName } from '../../design/queries.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { InputError } from '../../common/errors.ts';
import { Random } from '../../common/random.ts';
import { plainName } from '../../design/names.ts';
import { generateDesign } from '../../examples/generate.ts';
import { sampleLibrary } from '../../examples/sample-library.ts';
import { textOf } from '../source.ts';

const CLOCK = 'create_clock -period 500 clk';

describe('clocks', () => {
  const generated = (options: string) => read(`${CLOCK}; create_generated_clock -name g ${options} div/Q`).clocks[1];

  test('a source behind an inverter gives the inverted master', () => {
    expect(generated('-source div/CK -divide_by 2')).toMatchObject({
      period: 1000,
      waveform: [250, 750],
      generated: { master: 0, masterEdges: [FALL, FALL] },
    });
    expect(generated('-source div/CK -divide_by 2 -preinvert')).toMatchObject({
      waveform: [0, 500],
      generated: { masterEdges: [RISE, RISE] },
    });
  });

  test('a master may be defined, or changed, after its generated clock', () => {
    const { clocks, report } = read(`create_generated_clock -name g -source clk -multiply_by 2 div/Q\n${CLOCK}`);
    expect(clocks[0]).toMatchObject({ period: 250, waveform: [0, 125], generated: { master: 1 } });
    expect(report).toEqual([]);
  });

  test('a generated clock without a master goes, with all that refers to it', () => {
    const { clocks, report, exceptions, clockGroups, outputDelays } =
      read(`create_generated_clock -name g -source sel -divide_by 2 div/Q
      ${CLOCK}
      set_false_path -from [get_clocks g] -to [get_clocks clk]
      set_clock_groups -asynchronous -group g -group clk
      set_output_delay 1 -clock g dout; set_output_delay 2 -clock clk -add_delay dout`);
    expect(clocks.map(({ name }) => name)).toEqual(['clk']);
    expect([exceptions, clockGroups]).toEqual([[], []]);
    expect(outputDelays).toMatchObject([{ clock: 0, delay: [2, 2, 2, 2] }]);
    expect(report).toEqual([
      '1: the generated clock "g" is not applied: no clock reaches its source "sel"',
      '3: the exception is not applied: its clocks were removed',
    ]);
  });

  test('clocks generated from each other are reported', () => {
    const { clocks, report } = read(`create_generated_clock -name a -source div/Q -divide_by 2 turn/Y
      create_generated_clock -name b -source turn/Y -divide_by 2 div/Q`);
    expect(clocks).toEqual([]);
    expect(report).toHaveLength(2);
  });

  test('a query that finds no source makes no virtual clock', () => {
    expect(read('create_clock -name c -period 5 [get_ports typo]').clocks).toEqual([]);
    expect(read('create_clock -name c -period 5 {}').clocks).toMatchObject([{ sources: [] }]);
  });

  test('all four kinds of source latency reduce to the extremes', () => {
    const commands = ['-early -min 1', '-early -max 2', '-late -max 4', '-late -min 3'].map(
      (options) => `set_clock_latency -source ${options} clk`,
    );
    expect(read([CLOCK, ...commands].join('\n')).clocks[0].sourceLatency).toEqual([4, 4, 1, 1]);
  });
});

test.for([
  ['set_units -time ns -capacitance pF -resistance Ohm', 2000, 2000, 0.002],
  ['set_units -time 10.0ps -capacitance 1.0fF -resistance MOhm -voltage V', 20, 2, 2000],
  ['set_time_unit -nanoseconds 1; set_load_unit -picofarads 0.5', 2000, 1000, 2],
] as const)('%s', ([units, ps, fF, kOhm]) => {
  const { clocks, portLoads, inputDrives } = read(
    `${units}; create_clock -period 2 clk; set_load 2 dout; set_drive 2 sel`,
  );
  expect([clocks[0].period, portLoads[0].load[0], inputDrives[0].resistance[0]]).toEqual(
    [ps, fF, kOhm].map((value) => expect.closeTo(value, 6)),
  );
});

test('flags may be shortened and stand anywhere, and a negative number is no flag', () => {
  expect(read(`${CLOCK}; set_input_delay -ma -1.5 sel -clock clk -ri`).inputDelays).toMatchObject([
    { delay: [-1.5, NaN, NaN, NaN] },
  ]);
});

test('what the optimiser must leave alone', () => {
  const cellNames = (cells) => cells.map((cell) => plainName(design.cells.names, cell)).join(' ');
  const marks = read(`set_dont_touch [get_cells u1]; set_dont_touch u1/g1 false; set_dont_touch [get_lib_cells */BUF_X2]
    set_dont_touch [get_nets half]; set_dont_use {sample/INV_X1? XOR2_X4}`);
  expect(cellNames(marks.dontTouchCells)).toBe('u1/state_reg[0] u1/state_reg[1] out');
  expect(marks.dontTouchNets.map((net) => plainName(design.nets.names, net))).toEqual(['half']);
  expect(marks.dontUseMasters.map((master) => design.library.masters[master].name)).toEqual(['INV_X16', 'XOR2_X4']);
  expect(cellNames(read(`${CLOCK}; set_dont_touch_network [get_clocks clk]`).dontTouchCells.sort())).toBe('turn pick');
});

test('a later limit replaces an earlier one, even if it is looser', () => {
  expect(read('set_max_fanout 4 [current_design]; set_max_fanout 9 top').limits).toEqual([
    { kind: 'fanout', scope: { kind: 'design', id: 0 }, value: 9 },
  ]);
});

test('a module stands for its outputs in the middle of a path and, as in OpenSTA, for nothing at its ends', () => {
  const { exceptions, report } = read('set_false_path -from [get_cells {u* div}] -through [get_cells u1]');
  expect(pinNames(exceptions[0].from!.pins)).toBe('div/CK');
  expect(pinNames(exceptions[0].through[0].pins)).toBe('hold/D');
  expect(report).toEqual(['1: -from leaves out the module "u1": name the registers inside it']);
});

test('a wildcard crosses a slash in a flat name, but no divider of a hierarchy', () => {
  const marked = (texts) => {
    const sdc = 'set_false_path -to [get_pins core*/D]';
    const { design, constraints } = designFromText({ lef: SAMPLE_LEF, lib: SAMPLE_LIB, sdc, ...texts });
    return constraints.exceptions[0].to!.pins.map((pin) => pinName(design, pin));
  };
  expect(marked({ def: SAMPLE_DEF })).toEqual(['core/r[0]/D']);
  const verilog = `module part (input c); DFF r (.CK(c)); endmodule
    module top (input c); part core_fifo (c); DFF core1 (.CK(c)); DFF \\core/flat (.CK(c)); endmodule`;
  expect(marked({ verilog })).toEqual(['core1/D', 'core/flat/D']);
});

test('sourced files share variables, and keep their own places in the report', () => {
  const { clocks, notices } = read('source vars.tcl\ncreate_clock -period $period clk', {
    'vars.tcl': 'set period 7\n\nset_foo 1',
  });
  expect(clocks[0].period).toBe(7);
  expect(notices).toMatchObject([{ file: 'vars.tcl', line: 3, severity: 'warning' }]);
});

describe('what cannot be applied is reported, and changes nothing', () => {
  test.for([
    ['set_data_check -from a -to b 1', '"set_data_check" is not applied: the command is not supported'],
    ['set_wire_load_mode top', 'set_wire_load_mode is not applied: wires come'],
    ['set_false_path -to dout -probe', 'set_false_path is not applied: "-probe" is not supported'],
    ['set_input_delay 1 -m sel', '"-m" could be -min or -max'],
    ['set_false_path -from [get_ports typo] -to dout', 'no port matches "typo"'],
    ['set_false_path -from sel -through typo', '-through has no objects'],
    ['set_false_path -from sel -to [get_pins -quiet typo/D]', '-to has no objects'],
    ['set_false_path -from [get_cells turn]', 'no cell of -from is a register'],
    ['set_false_path -from [vendor_query] -to dout', '-from has no objects'],
    ['set_false_path -to [get_cells -filter {colour != red}]', 'the attribute "colour" is not known'],
    ['set_clock_groups -asynchronous -group clk -group typo', 'too few of its groups have clocks'],
    ['set_timing_derate -late 2 [get_cells typo]', 'set_timing_derate is not applied'],
    ['set_clock_gating_check -setup 2 {}', 'set_clock_gating_check is not applied'],
    ['set_input_delay 1 -clock typo sel', 'no clock matches "typo"'],
    ['set_input_delay 1 -clock clk dout', 'is not applied to the output "dout"'],
    ['set_input_delay 1 -clock clk clk', 'the source of its own clock'],
    ['set_load 1 [get_cells out]', 'the cell "out" is left out: a port or net is needed here'],
    ['set_driving_cell -lib_cell TYPO sel', 'no library cell matches "TYPO"'],
    ['set_driving_cell -lib_cell INV_X1 -pin Z sel', 'INV_X1 has no pin "Z"'],
    ['set_disable_timing -from X out', 'it has no such pin'],
    ['set_case_analysis rising sel', 'only the values 0 and 1'],
    ['set_max_transition -clock_path 5 [all_clocks]', 'clock networks have no limits'],
    ['if {[info exists ::env(FAST)]} {set_load 1 dout}', 'the environment is not read'],
    ['exit; set_load 1 dout', '"exit" ends the file here'],
  ])('%s', ([command, message]) => {
    const result = read(`${CLOCK}\n\n${command}`);
    const { notices, report } = result;
    expect(report.join('\n')).toContain(message);
    expect(notices.map(({ line }) => line)).toEqual(notices.map(() => 3));
    expect(result).toEqual({ ...read(CLOCK), notices, report });
  });
});

test.for([
  [
    `${CLOCK}; set_input_delay 1 -clock clk -reference_pin div/CK sel`,
    'set_input_delay: -reference_pin is not applied',
  ],
  ['set_false_path -from div/Q', '"div/Q" in -from starts no path: use -through for such a pin'],
  ['set_false_path -to {turn/Y out/Y}', '"turn/Y" (and 1 more) in -to ends no path'],
  [`${CLOCK}; create_clock -name b -period 9 clk`, 'the clock "b" replaces "clk" on its source'],
  ['\n', '0: the file is empty'],
  ['foreach i {1 2 3} {get_ports typo}', 'no port matches "typo"'],
])('a doubtful command gets one notice: %s', ([command, message]) =>
  expect(read(command).report).toEqual([expect.stringContaining(message)]),
);

test('a path delay may start and end inside logic without a notice', () => {
  expect(read('set_max_delay 5 -from u1/g1/A -to u1/g1/Y').report).toEqual([]);
});

describe('errors', () => {
  test.for([
    ['create_clock -period fast clk', 'top.sdc:1: create_clock: -period must be a number, not "fast"'],
    ['create_clock -period 0 clk', '-period must be positive'],
    ['create_clock clk', '-period is missing'],
    ['create_clock -period 5 -waveform {0 9} clk', 'less than one period apart'],
    ['\nset_load 1', 'top.sdc:2: set_load: it needs the load and the objects'],
    ['set_load -1 dout', 'must not be negative'],
    ['set_load 1 dout sel', '"sel" is one argument too many'],
    ['set_load 1 dout # comment', 'must start with ";#"'],
    ['set_false_path –from sel', 'starts with a dash, not a hyphen'],
    ['set_false_path -from sel\n  -to dout', 'top.sdc:2: a command starts with "-to"'],
    ['set_load 1 dout\nset_false_path -from sel \\\n', 'top.sdc:2: the file ends in the middle of a command'],
    ['set_false_path -from [get_ports {se', 'never closed'],
    ['set_units -time parsec', 'is not a unit of time'],
    ['get_cells -filter {area >}', 'expected a value'],
    ['current_instance typo', 'there is no hierarchical instance'],
    ['set_load $::env(LOAD) dout', 'the environment is not read'],
    ['while 1 {set_false_path -through [get_pins *]}', /too much work|MB/],
    ['set i 0; while 1 {create_clock -name c[incr i] -period 1 -add clk}', /too much work|MB/],
    ['PK\0\0', 'binary data'],
    ['Dear colleague, here are the constraints.', 'this is not an SDC file'],
    ['module top (a);\nendmodule', 'it looks like Verilog'],
  ] as const)('%j', ([text, message]) => expect(() => read(text)).toThrow(message));

  test('files of other kinds', () => {
    const { lef, lib } = sampleLibrary();
    expect(() => read(textOf(lef))).toThrow('it looks like LEF');
    expect(() => read(textOf(lib))).toThrow('it looks like Liberty');
    expect(() => read(textOf(generateDesign({ cells: 300 }).def))).toThrow('it looks like DEF');
  });
});

test('mutated files give constraints that are numbers, or a clear error', () => {
  const original = `set_units -time ps -capacitance 1.0fF
    proc scaled {x {by 2}} { upvar #0 period p; return [expr {$p * $x / double($by)}] }
    set period 500; array set share {sel 0.2 din 0.3}; dict set loads dout [format %.1f 4]
    create_clock -name clk -period $period -waveform {0 200} [get_ports clk]
    create_generated_clock -name g -source div/CK -edges {1 3 5} -edge_shift {0 1 0} div/Q
    create_generated_clock -name h -source u1/ck -multiply_by 2 -duty_cycle 30 -invert pick/Y
    foreach name [lsort -dictionary [array names share]] { set_input_delay [scaled $share($name)] -clock clk $name }
    dict for {port load} $loads { set_load -max $load [get_ports -regexp "^$port.*"] }
    foreach_in_collection cell [filter_collection [all_registers -clock clk] {ref_name =~ DFF* && !is_latch}] {
      if {[regexp {(\\w+)\\[(\\d+)\\]} [get_object_name $cell] all base bit]} { set_multicycle_path [expr {$bit + 1}] -to $cell }
    }
    switch -glob [string range [lindex [split a.b .] end] 0 0] { b* { set_case_analysis 1 sel } default { error no } }
    set_false_path -rise_from din[0] -through [get_nets -of_objects [get_pins u1/g1/Y]] -to [get_clocks clk]
    set_driving_cell -lib_cell INV_X1 -pin Y [remove_from_collection [all_inputs] {clk*}]
    set_clock_uncertainty -from clk -to g 5; set_clock_latency -source -late 3 clk; set_clock_groups -group g -group h
    set_timing_derate -early 0.9 [get_lib_cells */BUF*]; set_disable_timing -from A pick; set_max_transition 90 [current_design]`;
  expect(read(original).report).toEqual([]);
  const tokens = original.match(/\s+|[\w.-]+|./g)!;
  const strangers = [
    ...'{}[]"$\\;*()',
    '',
    '-1',
    '1e999',
    'NaN',
    '9'.repeat(30),
    '__proto__',
    'constructor',
    '{}',
    '[all_clocks]',
    '[get_pins *]',
  ];
  const outcomes = { results: 0, errors: 0 };
  for (let seed = 0; seed < 1200; seed++) {
    const random = new Random(seed);
    const mutated = tokens.slice(0, random.next() < 0.1 ? random.below(tokens.length) : undefined);
    for (let count = 1 + random.below(2); count > 0; count--)
      mutated[random.below(mutated.length)] = random.pick(random.next() < 0.5 ? tokens : strangers);
    let clocks;
    try {
      ({ clocks } = read(mutated.join('')));
    } catch (error) {
      expect(error, `seed ${seed}: ${(error as Error).stack}`).toBeInstanceOf(InputError);
      outcomes.errors++;
      continue;
    }
    expect(clocks.flatMap(({ period, waveform }) => [period, ...waveform]).every(Number.isFinite), `seed ${seed}`).toBe(
      true,
    );
    outcomes.results++;
  }
  expect(Math.min(outcomes.results, outcomes.errors)).toBeGreaterThan(100);
});
