import { describe } from 'vitest';
import { netlist, testFeatures } from '../../../testing/sta.ts';

// From r1 a long branch (g1 to g3) and a short one meet again in g4.
const circuit = {
  verilog: netlist(
    'clk fast a b free',
    'y z loose',
    `BUF_X1 root A=clk Y=c0
     DFF_X1 r1 D=a CK=c0 Q=q1
     DFF_X1 r2 D=b CK=c0 Q=q2
     INV_X1 g1 A=q1 Y=n1
     NOR2_X1 g2 A=n1 B=q2 Y=n2
     BUF_X1 g3 A=n2 Y=n3
     NAND2_X1 g4 A=n3 B=q1 Y=n4
     DFF_X1 r3 D=n4 CK=c0 Q=q3
     DFF_X1 r4 D=n2 CK=fast Q=q4
     DFF_X1 r5 D=q4 CK=c0 Q=y
     AND2_X1 g5 A=q3 B=a Y=z
     NAND2_X1 g6 A=free B=q3 Y=loose
     DFF_X1 r6 D=free CK=c0`,
  ),
  sdc: `create_clock -name clk -period 600 [get_ports clk]
        create_clock -name fast -period 200 [get_ports fast]
        set_input_delay 150 -clock clk {a b}
        set_output_delay 70 -clock clk {y z}`,
};

describe('false paths', () => {
  testFeatures(circuit, {
    'from a port': 'set_false_path -from [get_ports a]',
    'from a clock pin': 'set_false_path -from [get_pins r1/CK]',
    'from a cell': 'set_false_path -from [get_cells r1]',
    'from a clock': 'set_false_path -from [get_clocks fast]',
    'to a pin': 'set_false_path -to [get_pins r3/D]',
    'to a cell and a port': 'set_false_path -to [list [get_cells r3] [get_ports y]]',
    'between clocks': 'set_false_path -from [get_clocks clk] -to [get_clocks fast]',
    'from one register to another': 'set_false_path -from r1 -to r3',
    'through a pin': 'set_false_path -through [get_pins g3/Y]',
    'through an input pin': 'set_false_path -through [get_pins g4/B]',
    'through a net': 'set_false_path -through [get_nets n1]',
    'through a cell': 'set_false_path -through [get_cells g2]',
    'through a port': 'set_false_path -through [get_ports a]',
    "through a register's output": 'set_false_path -through [get_pins r1/Q]',
    'through either of two pins': 'set_false_path -through [get_pins {g1/Y g4/B}]',
    'through two pins in order':
      'set_false_path -through g1/Y -through g3/Y; set_false_path -through g4/Y -through g4/B',
    'from, through and to': 'set_false_path -from r1 -through g2/Y -to [get_clocks clk]',
    'setup only': 'set_false_path -setup -to r3/D',
    'hold only': 'set_false_path -hold -from r1',
    '-rise_from a port': 'set_false_path -rise_from a',
    '-rise_from a clock': 'set_false_path -rise_from [get_clocks fast]; set_false_path -fall_from [get_clocks clk]',
    '-fall_through': 'set_false_path -fall_through g2/Y',
    '-rise_to a pin': 'set_false_path -rise_to r3/D',
    '-rise_to a clock': 'set_false_path -rise_to [get_clocks fast]; set_false_path -fall_to [get_clocks clk]',
    '-fall at the endpoint': 'set_false_path -fall -to r3/D',
  });
});

describe('multicycle paths', () => {
  testFeatures(circuit, {
    'setup, which moves hold too': 'set_multicycle_path -setup 2 -from r1 -to r3',
    'with neither flag': 'set_multicycle_path 3 -to r3/D',
    'hold moved back': { given: 'set_multicycle_path -setup 3 -to r3/D', sdc: 'set_multicycle_path -hold 2 -to r3/D' },
    'hold alone': 'set_multicycle_path -hold 1 -to r3/D',
    'of zero cycles': 'set_multicycle_path -setup 0 -to r3/D',
    'through a pin': 'set_multicycle_path -setup 2 -through g3/Y',
    'slow to fast': 'set_multicycle_path -setup 3 -from [get_clocks clk] -to [get_clocks fast]',
    'slow to fast, with hold -end': {
      given: 'set_multicycle_path -setup 3 -from [get_clocks clk] -to [get_clocks fast]',
      sdc: 'set_multicycle_path -hold -end 2 -from [get_clocks clk] -to [get_clocks fast]',
    },
    'fast to slow, with -start': 'set_multicycle_path -setup -start 3 -from [get_clocks fast] -to [get_clocks clk]',
    'fast to slow, with hold': {
      given: 'set_multicycle_path -setup -start 3 -from [get_clocks fast] -to [get_clocks clk]',
      sdc: 'set_multicycle_path -hold 2 -from [get_clocks fast] -to [get_clocks clk]',
    },
    'to an output': 'set_multicycle_path -setup 2 -to [get_ports z]',
    'for one edge': 'set_multicycle_path -setup 2 -fall_to r3/D',
  });
});

describe('path delays', () => {
  testFeatures(circuit, {
    'a maximum between registers': 'set_max_delay 180 -from r1 -to r3',
    'a minimum between registers': 'set_min_delay 180 -from r1 -to r3',
    'between ports with delays': 'set_max_delay 300 -from a -to z; set_min_delay 280 -from a -to z',
    'between ports without delays': 'set_max_delay 30 -from free -to loose; set_min_delay 20 -from free -to loose',
    'from a port without a delay': 'set_max_delay 30 -from free',
    'to a port without a delay': 'set_max_delay 30 -to loose',
    'between clocks': 'set_max_delay 90 -from [get_clocks clk] -to [get_clocks fast]',
    'through a pin': 'set_max_delay 100 -through g1/Y',
    'with clock latencies': {
      given: 'set_clock_latency 60 [get_clocks clk]; set_clock_latency 15 [get_clocks fast]',
      sdc: 'set_max_delay 90 -from r1 -to r4',
    },
    'with uncertainty': { given: 'set_clock_uncertainty 20 [all_clocks]', sdc: 'set_max_delay 90 -from r1 -to r4' },
    'with propagated clocks': { given: 'set_propagated_clock [all_clocks]', sdc: 'set_max_delay 90 -from r1 -to r4' },
    "to a port, without its clock's latency": {
      given: 'set_clock_latency -source 60 [get_clocks clk]',
      sdc: 'set_max_delay 200 -to y; set_min_delay 150 -to y',
    },
    'ignoring clock latency': {
      given: 'set_propagated_clock [all_clocks]',
      sdc: 'set_max_delay 90 -ignore_clock_latency -from r1 -to r4',
    },
    'from an inner pin': 'set_max_delay 10 -from g2/Y -to r3/D',
    // sta also stops timing the paths that go on from the pin, which we keep. Here they are false anyway.
    'to an inner pin': { given: 'set_false_path -through g4/A', sdc: 'set_max_delay 10 -from r1 -to g3/Y' },
  });
});

describe('priorities', () => {
  testFeatures(circuit, {
    'a false path beats a delay': { given: 'set_max_delay 100 -from r1 -to r3', sdc: 'set_false_path -through g3/Y' },
    'a delay beats a multicycle path':
      'set_max_delay 100 -to [get_clocks fast]; set_multicycle_path -setup 2 -from r1 -to r4',
    'a pin beats a clock': 'set_multicycle_path -setup 2 -to r3/D; set_multicycle_path -setup 4 -from [get_clocks clk]',
    '-from beats -to':
      'set_multicycle_path -setup 3 -from [get_pins {r1/CK r2/CK}]; set_multicycle_path -setup 2 -to r3/D',
    '-to beats -through': 'set_max_delay 400 -to r3/D; set_max_delay 100 -through g3/Y',
    'commands that repeat but for their start':
      'foreach r {r1 r2} { set_multicycle_path -setup 2 -from $r }; set_multicycle_path -setup 3 -from r3',
    'commands that repeat but for their first -through':
      'foreach pin {g1/Y r2/Q} { set_max_delay 90 -through $pin -through g3/Y }',
    'one of several like commands replaced':
      'set_max_delay 100 -from r1; set_max_delay 100 -from r2; set_max_delay 400 -from r1',
    'the later of two alike': 'set_max_delay 100 -to r3/D; set_max_delay 400 -to r3/D',
    'the tighter of two of one rank': 'set_max_delay 100 -through g3/Y; set_max_delay 400 -through g4/Y',
    'a clock group beats a delay': {
      given: 'set_max_delay 100 -from r1 -to r4',
      sdc: 'set_clock_groups -asynchronous -group clk -group fast',
    },
    '-reset_path': { given: 'set_false_path -to r3/D', sdc: 'set_multicycle_path -reset_path 2 -to r3/D' },
    'an exception that matches nothing is dropped': {
      sdc: 'set_false_path -from [get_cells nothing] -to r3/D; set_false_path -to y',
      forSta: 'set_false_path -to y',
    },
  });
});

describe('a path delay without -to', () => {
  const verilog = netlist(
    'a b s',
    'y',
    `BUF_X1 g1 A=a Y=n1
    MUX2_X1 m1 A=b B=n1 S=s Y=y
    INV_X1 g2 A=n1 Y=dangling`,
  );
  testFeatures(
    { verilog, sdc: 'create_clock -name clk -period 600; set_case_analysis 0 s; set_max_delay 90 -from b' },
    { 'ends at a pin that a constant shuts, and at an output without loads': 'set_max_delay 20 -from a' },
  );
});
