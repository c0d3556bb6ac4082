import { describe } from 'vitest';
import { netlist, testFeatures } from '../../../testing/sta.ts';

const PROPAGATED = 'set_propagated_clock [all_clocks]';

const plus = (change) => (slack) => slack + change;

// Between registers of a propagated clock, the source's 25 ps of spread is given back. At ports it is not.
const JITTER =
  'set_clock_latency -source -late 45 [get_clocks clk]; set_clock_latency -source -early 20 [get_clocks clk]';
// Debian's sta also gives it back between the registers of an ideal clock. Current OpenSTA does not.
const BETWEEN_REGISTERS = ['r2', 'r3', 'r4'].flatMap((cell) => [`setup ${cell}/D`, `hold ${cell}/D`]);
const IDEAL_JITTER = { sdc: JITTER, byHand: Object.fromEntries(BETWEEN_REGISTERS.map((end) => [end, plus(-25)])) };

// r1 and r2 share the branch b1. r3 hangs on b2, r4 on the inverted clock, and r5 on a clock of its own.
const tree = {
  verilog: netlist(
    'clk other a',
    'y',
    `BUF_X1 root A=clk Y=c0
     BUF_X1 b1 A=c0 Y=c1
     BUF_X2 b2 A=c0 Y=c2
     INV_X1 b3 A=c0 Y=c3
     DFF_X1 r1 D=a CK=c1 Q=q1
     INV_X1 g1 A=q1 Y=n1
     DFF_X1 r2 D=n1 CK=c1 Q=q2
     NAND2_X1 g2 A=q1 B=q2 Y=n2
     DFF_X1 r3 D=n2 CK=c2 Q=q3
     DFF_X1 r4 D=q3 CK=c3 Q=q4
     DFF_X1 r5 D=q4 CK=other Q=q5
     DFFN_X1 r6 D=q5 CKN=c2 Q=y`,
  ),
  sdc: `create_clock -name clk -period 600 [get_ports clk]
        create_clock -name other -period 600 -waveform {100 400} [get_ports other]
        set_input_delay 50 -clock clk a
        set_output_delay 70 -clock clk y`,
};

describe('ideal clocks', () => {
  testFeatures(tree, {
    'a waveform, with inverted and falling-edge registers': 'create_clock -name clk -period 600 -waveform {40 200} clk',
    'a pulse that crosses the end of the period': 'create_clock -name other -period 600 -waveform {450 700} other',
    'a faster clock': 'create_clock -name other -period 200 other',
    'periods with a distant common multiple': 'create_clock -name other -period 470 other',
    'a second clock on a source': 'create_clock -name fast -period 400 -add clk',
    'a clock that replaces another': 'create_clock -name slow -period 1200 other',
    'a clock on an inner pin': 'create_clock -name inner -period 300 [get_pins b2/Y]',
    set_clock_transition: 'set_clock_transition 80 clk',
    'transitions by edge and side':
      'set_clock_transition -rise -max 120 clk; set_clock_transition -fall -min 40 clk; set_clock_transition -fall -max 70 clk',
    'network latency': 'set_clock_latency 45 [get_clocks clk]',
    // SDC means the edge at the register. sta takes the one at the source, and so gives the inverted r4 12 ps, not 45.
    'network latency by edge': {
      sdc: 'set_clock_latency -rise 45 [get_clocks clk]; set_clock_latency -fall 12 [get_clocks clk]',
      byHand: { 'setup r4/D': plus(33), 'hold r4/D': plus(-33), 'setup r5/D': plus(-33), 'hold r5/D': plus(33) },
    },
    'network latency by side': 'set_clock_latency -max 45 [get_clocks clk]; set_clock_latency -min 12 [get_clocks clk]',
    'source latency': 'set_clock_latency -source 45 [get_clocks clk]',
    'source latency by edge': 'set_clock_latency -source -fall 45 [get_clocks clk]',
    'early and late source latency': IDEAL_JITTER,
    "latency on a register's pin": {
      given: 'set_clock_latency 20 [get_clocks clk]',
      sdc: 'set_clock_latency 90 [get_pins r3/CK]',
    },
    'latency on a source port': 'set_clock_latency 90 [get_ports clk]; set_clock_latency -source 20 [get_ports other]',
    'uncertainty on a source port': 'set_clock_uncertainty 30 [get_ports clk]',
    'latency on a branch': 'set_clock_latency 90 [get_pins b1/Y]',
    uncertainty: 'set_clock_uncertainty 25 [get_clocks clk]',
    'setup and hold uncertainty':
      'set_clock_uncertainty -setup 25 [get_clocks clk]; set_clock_uncertainty -hold 8 [all_clocks]',
    'uncertainty between clocks': {
      given: 'set_clock_uncertainty 10 [all_clocks]',
      sdc: 'set_clock_uncertainty -from clk -to other 60',
    },
    'uncertainty between edges': 'set_clock_uncertainty -rise_from clk -fall_to clk -setup 35',
    'uncertainty on a pin': {
      given: 'set_clock_uncertainty 10 [all_clocks]',
      sdc: 'set_clock_uncertainty 40 [get_pins b1/Y]',
    },
    'asynchronous groups': 'set_clock_groups -asynchronous -group clk -group other',
    'a lone group': 'set_clock_groups -asynchronous -group other',
    'exclusive clocks on one source': {
      given: 'create_clock -name fast -period 400 -add clk',
      sdc: 'set_clock_groups -physically_exclusive -group clk -group fast',
    },
    'a stopped clock': 'set_sense -type clock -stop_propagation [get_pins b1/Y]',
  });
});

describe('propagated clocks', () => {
  const derates = 'set_timing_derate -early 0.9; set_timing_derate -late 1.2';
  testFeatures(tree, {
    set_propagated_clock: PROPAGATED,
    'one clock of two': 'set_propagated_clock [get_clocks clk]',
    'network latency gives way': {
      given: 'set_clock_latency 200 [get_clocks clk]; set_clock_transition 99 clk',
      sdc: PROPAGATED,
    },
    'source latency stays': { given: PROPAGATED, sdc: 'set_clock_latency -source 45 [get_clocks clk]' },
    'the slew at the source': { given: PROPAGATED, sdc: 'set_input_transition 150 [get_ports clk]' },
    'a driving cell at the source': { given: PROPAGATED, sdc: 'set_driving_cell -lib_cell INV_X1 [get_ports clk]' },
    'pessimism of early and late slews is removed': {
      given: PROPAGATED,
      sdc: 'set_input_transition -max 250 [get_ports clk]',
    },
    'pessimism of derates is removed': { given: PROPAGATED, sdc: derates },
    'pessimism of source latency is removed': { given: PROPAGATED, sdc: JITTER },

    'clock derates': {
      given: PROPAGATED,
      sdc: 'set_timing_derate -clock -early 0.8; set_timing_derate -clock -late 1.1',
    },
    'data derates': { given: PROPAGATED, sdc: 'set_timing_derate -data -early 0.8; set_timing_derate -data -late 1.1' },

    'derates of checks': 'set_timing_derate -cell_check -late 1.5; set_timing_derate -cell_check -early 0.5',
    'a derate of one cell': {
      given: `${PROPAGATED}; ${derates}`,
      sdc: 'set_timing_derate -cell_delay -late 2 [get_cells g2]',
    },
    'a derate of a library cell': {
      given: `${PROPAGATED}; ${derates}`,
      sdc: 'set_timing_derate -cell_delay -late 2 [get_lib_cells sample/INV_X1]',
    },
    'without on-chip variation': {
      given: `${PROPAGATED}; set_input_transition -max 250 [get_ports clk]`,
      sdc: 'set_operating_conditions -analysis_type bc_wc',
    },
  });
});

describe('an ideal clock without a tree', () => {
  const verilog = netlist(
    'clk a',
    'y z',
    `DFF_X1 r1 D=a CK=clk Q=y
     BUF_X1 g1 A=a Y=z
     INV_X1 g2 A=clk Y=n1
     NAND2_X1 g3 A=n1 B=y Y=n2
     DFF_X1 r2 D=n2 CK=clk`,
  );
  const sdc = 'create_clock -period 600 clk; set_input_delay 50 -clock clk a; set_output_delay 70 -clock clk {y z}';
  testFeatures(
    { verilog, sdc },
    {
      // With a tree, sta credits an ideal clock for the derated delays of buffers that it has not counted.
      derates: 'set_timing_derate -early 0.9; set_timing_derate -late 1.2',
      // SDC means the edge at a cell's output, and sta the one at its input. A buffer has them alike.
      'derates by edge': { given: 'set_false_path -to {y r2/D}', sdc: 'set_timing_derate -rise -late 1.6' },
      'the clock as data is delayed by the gates that it passes': 'set_load 20 [get_nets n1]',
      'a false path from the clock as data': 'set_false_path -setup -from [get_ports clk]',
    },
  );
});

describe('generated clocks', () => {
  const divider = {
    verilog: netlist(
      'clk a',
      'y out',
      `BUF_X1 root A=clk Y=c0
       DFF_X1 div D=back CK=c0 Q=half
       INV_X1 turn A=half Y=back
       BUF_X2 b1 A=half Y=c1
       INV_X1 b2 A=c0 Y=c2
       BUF_X1 b3 A=c0 Y=out
       DFF_X1 r1 D=a CK=c0 Q=q1
       DFF_X1 r2 D=q1 CK=c1 Q=q2
       DFFN_X1 r3 D=q2 CKN=c1 Q=q3
       DFF_X1 r4 D=q3 CK=c2 Q=q4
       DFF_X1 r5 D=q4 CK=c0 Q=y`,
    ),
    // An ideal clock has its declared slew also where it feeds back as data, and sta takes the divider's own there.
    sdc: `create_clock -name clk -period 600 -waveform {0 250} [get_ports clk]
          set_input_delay 50 -clock clk a
          set_false_path -to div/D`,
  };
  const generate = (options, pin = 'div/Q') =>
    `create_generated_clock -name slow -source [get_ports clk] ${options} [get_pins ${pin}]`;
  testFeatures(divider, {
    'divided by two': generate('-divide_by 2'),
    'divided by three': generate('-divide_by 3'),
    'divided by six': generate('-divide_by 6'),
    'divided and inverted': generate('-divide_by 2 -invert'),
    multiplied: generate('-multiply_by 2'),
    'multiplied, with a duty cycle': generate('-multiply_by 3 -duty_cycle 20'),
    'by edges': generate('-edges {2 3 6}'),
    'by shifted edges': generate('-edges {1 3 5} -edge_shift {30 70 30}'),
    'from a pin of the network':
      'create_generated_clock -name slow -source [get_pins div/CK] -divide_by 2 [get_pins div/Q]',
    'from a generated clock': {
      given: generate('-divide_by 2'),
      sdc: 'create_generated_clock -name slower -source [get_pins div/Q] -divide_by 2 [get_pins b1/Y]',
    },
    'from one of two masters': {
      given: 'create_clock -name fast -period 400 -add [get_ports clk]',
      sdc: generate('-divide_by 2 -add -master_clock fast'),
    },
    'propagated through the divider': { given: generate('-divide_by 2'), sdc: PROPAGATED },
    'propagated, with pessimism removed across the divider': {
      given: `${generate('-divide_by 2')}; ${PROPAGATED}`,
      sdc: 'set_timing_derate -early 0.9; set_timing_derate -late 1.2',
    },
    "ideal, with the master's source latency": {
      given: generate('-divide_by 2'),
      sdc: 'set_clock_latency -source 40 [get_clocks clk]',
    },
    "propagated, with the master's source latency": {
      given: `${generate('-divide_by 2')}; ${PROPAGATED}; create_clock -name outside -period 600; set_output_delay 9 -clock outside y`,
      sdc: 'set_clock_latency -source 40 [get_clocks clk]',
    },
    'with a source latency of its own': {
      given: `${generate('-divide_by 2')}; ${PROPAGATED}`,
      sdc: 'set_clock_latency -source 140 [get_clocks slow]',
    },
    'feeding back into its divider, propagated': {
      given: `${generate('-divide_by 2')}; ${PROPAGATED}`,
      sdc: 'set_multicycle_path -reset_path 1 -to div/D',
    },
    'combinational and inverted': {
      given: generate('-divide_by 2'),
      sdc: `create_generated_clock -name turned -source [get_ports clk] -combinational -divide_by 1 -invert [get_pins b2/Y]; ${PROPAGATED}`,
    },
    'forwarded to a port': `create_generated_clock -name sent -source [get_ports clk] -divide_by 1 [get_ports out]
      set_output_delay 40 -clock sent y; ${PROPAGATED}`,
    'timing an input, propagated': `${generate('-divide_by 2')}; set_input_delay 40 -clock slow a; ${PROPAGATED}`,
  });
});
