import { describe, expect, test } from 'vitest';
import { needProgram } from '../../../testing/environment.ts';
import { expectSlacks, netlist, ourSlacks, staSlacks, testFeatures, timerOf } from '../../../testing/sta.ts';
import { timingCoverage } from '../reports/summary.ts';
import { strictGatingSlacks } from '../reports/gating.ts';
import { endpointSlacks, timingSummary } from '../reports/summary.ts';

const sdc = `create_clock -name clk -period 600 [get_ports clk]
  set_input_delay 50 -clock clk [get_ports {a b s}]
  set_output_delay 70 -clock clk [all_outputs]`;
const circuitOf = (instances) => ({ verilog: netlist('clk a b s', 'y z', instances), sdc });
const PROPAGATED = 'set_propagated_clock [all_clocks]';

describe('conditional arcs, constants and disabled arcs', () => {
  const logic = (select) => `
    XOR2_X1 x1 A=a B=b Y=n1
    MUX2_X1 m1 A=n1 B=a S=${select} Y=n2
    FA_X1 f1 A=n2 B=b CI=${select} S=sum CO=carry
    AOI21_X1 g1 A=carry B=b C=n1 Y=y
    DFF_X1 r1 D=sum CK=clk Q=q1
    NAND2_X1 g2 A=q1 B=${select} Y=z`;
  testFeatures(circuitOf(logic('s')), {
    'a late rise passes a non-unate arc both ways': 'set_input_delay -rise 300 -clock clk b',
    'the worst slew of several arcs goes on': 'set_input_transition 400 s',
    'a constant picks the inverting arc': 'set_case_analysis 1 b',
    'a constant picks the following arc': 'set_case_analysis 0 b',
    'a constant select, which also blocks a gate': 'set_case_analysis 0 s',
    'the other select': 'set_case_analysis 1 s',
    'a constant on an inner output': 'set_case_analysis 1 [get_pins x1/Y]',
    'a constant on one load': 'set_case_analysis 0 [get_pins g2/B]',
    'constants that meet': 'set_case_analysis 1 a; set_case_analysis 1 b',
    'a constant clock': 'set_case_analysis 0 [get_pins r1/CK]',
    'set_logic_zero and set_logic_one': 'set_logic_zero s; set_logic_one b',
    'a tie cell': { verilog: circuitOf(`TIEHI tie Y=high${logic('high')}`).verilog },
    'a constant in Verilog': { verilog: circuitOf(logic("1'b0")).verilog },
    'a disabled cell': 'set_disable_timing [get_cells x1]',
    'a disabled arc': 'set_disable_timing -from A -to Y [get_cells m1]',
    'disabled arcs from a pin': 'set_disable_timing -from A [get_cells f1]',
    'a disabled pin': 'set_disable_timing [get_pins f1/A]',
    'a disabled port': { given: 'set_input_delay 200 -clock clk a', sdc: 'set_disable_timing [get_ports a]' },
    'a disabled arc of a library cell': 'set_disable_timing -from A -to S [get_lib_cells sample/FA_X1]',
    'a disabled check': 'set_disable_timing -from CK -to D [get_cells r1]',
    'a disabled launch': 'set_disable_timing -from CK -to Q [get_cells r1]',
  });
});

describe('recovery and removal', () => {
  const resets = circuitOf(`
    DFF_X1 sync D=a CK=clk Q=reset
    BUF_X1 g1 A=reset Y=late
    DFFR_X1 r1 D=b CK=clk RN=late Q=y
    DFFS_X1 r2 D=b CK=clk SN=s Q=z`);
  testFeatures(resets, {
    'only the release is checked': 'set_input_delay -rise 200 -clock clk s; set_input_delay -fall 500 -clock clk s',
    'from a register': 'set_load 30 [get_nets late]',
    'with uncertainty': 'set_clock_uncertainty 15 [all_clocks]',
    'as a false path': 'set_false_path -to [get_cells r1]',
    'as a multicycle path': 'set_multicycle_path -setup 2 -to r1/RN',
    'with a constant reset': 'set_case_analysis 1 s',
  });
});

describe('latches', () => {
  const pipeline = circuitOf(`
    BUF_X1 root A=clk Y=c0
    LATCHN_X1 l1 D=a GN=c0 Q=q1
    BUF_X1 g1 A=q1 Y=n1
    LATCH_X1 l2 D=n1 G=c0 Q=q2
    NAND2_X1 g2 A=q2 B=s Y=n2
    DFFN_X1 r1 D=n2 CKN=c0 Q=y
    LATCH_X1 l3 D=b G=c0 Q=z`);
  const arrive = (time) => `set_input_delay -max ${time} -clock clk a`;
  testFeatures(pipeline, {
    'data that comes before the latch opens': arrive(200),
    'borrowing delays the next stage': arrive(480),
    'borrowing through two latches': `${arrive(550)}; set_load 40 [get_nets n1]`,
    'data that misses the closing edge': arrive(700),
    'a short pulse': 'create_clock -name clk -period 600 -waveform {0 90} [get_ports clk]',
    'borrowing with uncertainty': { given: arrive(550), sdc: 'set_clock_uncertainty 40 [all_clocks]' },
    'borrowing with latency': { given: arrive(550), sdc: 'set_clock_latency 35 [get_pins l1/GN]' },
    'borrowing with propagated clocks': { given: `${arrive(560)}; set_load 40 [get_nets n1]`, sdc: PROPAGATED },
    'borrowing with derates': {
      given: `${arrive(560)}; set_load 40 [get_nets n1]; ${PROPAGATED}`,
      sdc: 'set_timing_derate -early 0.9; set_timing_derate -late 1.1',
    },
    'a false path into a latch lends nothing': { given: arrive(550), sdc: 'set_false_path -to l1/D' },
    'a false path from a latch': { given: arrive(550), sdc: 'set_false_path -from [get_cells l1]' },
    'a multicycle path into a latch': { given: arrive(550), sdc: 'set_multicycle_path -setup 2 -to l1/D' },
    // sta lets the data wait for the opening edge, 300 ps past the limit. By hand: the limit, less the input delay
    // and the table's setup time for a sharp falling edge.
    'a maximum delay into a latch': {
      sdc: 'set_max_delay 20 -to l1/D',
      byHand: { 'setup l1/D': () => 20 - 50 - 39.435 },
    },
    'a limit on borrowing': { given: arrive(480), sdc: 'set_max_time_borrow 60 [get_cells l1]' },
    // sta checks no hold through an open latch.
    'a latch that is held open': { given: 'set_false_path -hold -to z', sdc: 'set_case_analysis 1 [get_pins l3/G]' },
    'a loop of latches': {
      verilog: circuitOf(`
        LATCHN_X1 l1 D=n2 GN=clk Q=q1
        BUF_X1 g1 A=q1 Y=n1
        LATCH_X1 l2 D=n1 G=clk Q=y
        NAND2_X1 g2 A=y B=a Y=n2
        BUF_X1 g3 A=b Y=z`).verilog,
      sdc: `${arrive(500)}; set_load 40 [get_nets n1]`,
    },
  });
});

describe('clock gates', () => {
  const gated = (gate) =>
    circuitOf(`
    BUF_X1 root A=clk Y=c0
    DFF_X1 enable D=s CK=c0 Q=en
    ${gate}
    DFF_X1 r1 D=a CK=gclk Q=q1
    DFF_X1 r2 D=q1 CK=c0 Q=y
    BUF_X1 g1 A=b Y=z`);
  const integrated = gated('CLKGATE_X1 gate CK=c0 EN=en GCK=gclk').verilog;
  const [and, or] = ['AND2_X1', 'OR2_X1'].map((master) => gated(`${master} gate A=c0 B=en Y=gclk`).verilog);
  testFeatures(gated('BUF_X1 gate A=c0 Y=gclk'), {
    'an integrated gate': { verilog: integrated },
    'an integrated gate, propagated': { verilog: integrated, given: PROPAGATED },
    'an AND gate': { verilog: and },
    'an OR gate': { verilog: or },
    'a NAND gate, propagated': { verilog: gated('NAND2_X1 gate A=c0 B=en Y=gclk').verilog, given: PROPAGATED },
    'a multiplexer of clocks': { verilog: gated('MUX2_X1 gate A=c0 B=clk S=en Y=gclk').verilog, given: PROPAGATED },
    'an exclusive or passes both senses': { verilog: gated('XOR2_X1 gate A=c0 B=en Y=gclk').verilog },
  });
  test('an enable that changes during the pulse of an OR gate fails in a group of its own', () => {
    const falling = or.replace('DFF_X1 enable', 'DFFN_X1 enable').replace('.CK(c0), .Q(en)', '.CKN(c0), .Q(en)');
    const timer = timerOf({ verilog: falling, sdc });
    const slack = endpointSlacks(timer, 'hold')['gate/B'];
    // It changes just after the edge at 300 ps that begins the pulse, which ends at 600 ps. sta checks against 0.
    expect(slack).toBeGreaterThan(300);
    const { hold, gatingHold } = timingSummary(timer);
    expect([hold.failing, gatingHold.failing]).toEqual([0, 1]);
    expect(gatingHold.worstSlackPs).toBeCloseTo(slack - 600, 2);
    const pins = [...strictGatingSlacks(timer).keys()];
    expect(timer.countingGates(pins, () => endpointSlacks(timer, 'hold')['gate/B'])).toBeCloseTo(slack - 600, 2);
    expect(timingSummary(timerOf({ verilog: and, sdc })).gatingHold).toBeUndefined();
  });
  testFeatures(
    { verilog: and, sdc },
    {
      'margins for the design': 'set_clock_gating_check -setup 40 -hold 15',
      'margins for a clock': 'set_clock_gating_check -setup 40 -hold 15 [get_clocks clk]',
      'margins for a cell': {
        given: 'set_clock_gating_check -setup 10',
        sdc: 'set_clock_gating_check -setup 40 [get_cells gate]',
      },
      'a gate that is held shut': 'set_case_analysis 0 [get_pins gate/B]',
      'a false path to the enable': 'set_false_path -to [get_pins gate/B]',
      'a check that is switched off': 'set_disable_inferred_clock_gating [get_cells gate]',
    },
  );
});

describe('macros with buses', () => {
  const verilog = netlist('clk we [5:0]addr [15:0]din', '[15:0]dout', 'RAM64X16 ram CK=clk WE=we A=addr D=din Q=dout');
  const ports = 'set_input_delay 50 -clock clk {we addr* din*}; set_output_delay 70 -clock clk [all_outputs]';
  testFeatures(
    { verilog, sdc: `create_clock -name clk -period 600 [get_ports clk]; ${ports}` },
    {
      'each input bit has its own check': 'set_input_delay 300 -clock clk {addr[4] din[1]}',
      'each output bit has its own load': 'set_load 60 {dout[13]}',
      'a false path to a bus': 'set_false_path -to [get_pins {ram/A[*]}]',
      'a false path through a bit': 'set_false_path -through [get_pins {ram/Q[2]}]',
    },
  );
});

describe('three-state nets', () => {
  const bus = circuitOf(`
    TBUF_X1 t1 A=a EN=s Y=shared
    TBUF_X4 t2 A=b EN=a Y=shared
    DFF_X1 r1 D=shared CK=clk Q=y
    BUF_X1 g2 A=shared Y=z`);
  testFeatures(bus, {
    'data from the first driver': 'set_input_delay 300 -clock clk a',
    'data from the second driver': 'set_input_delay 300 -clock clk b',
    'a late enable': 'set_input_delay 300 -clock clk s; set_input_transition 40 s',
    'a load on the shared net': 'set_load 25 [get_nets shared]',
    'a driver that is switched off': { given: 'set_input_delay 300 -clock clk b', sdc: 'set_case_analysis 0 a' },
    'a false path through one driver': {
      given: 'set_input_delay 300 -clock clk b',
      sdc: 'set_false_path -through t2/Y',
    },
  });
});

describe('bidirectional ports', () => {
  const verilog = netlist(
    'clk a s',
    'y',
    `DFF_X1 r1 D=a CK=clk Q=q1
     TBUF_X1 t1 A=q1 EN=s Y=pad
     DFF_X1 r2 D=pad CK=clk Q=y`,
  ).replace('y);', 'y, pad);\ninout pad;');
  const ports = 'create_clock -period 600 clk; set_input_delay 50 -clock clk {a s}; set_output_delay 70 -clock clk y';
  // The sharpest edge on the net is the outside driver's, which sta leaves out of the register's hold check.
  testFeatures(
    { verilog, sdc: `${ports}; set_false_path -hold -to r2/D` },
    {
      'as an input': 'set_input_delay 200 -clock clk pad',
      'as an output': 'set_output_delay 200 -clock clk pad; set_load 12 pad',
      'as both': 'set_input_delay 300 -clock clk pad; set_output_delay 200 -clock clk pad',
    },
  );
});

test('a combinational loop is cut and reported, and the rest is timed', (context) => {
  needProgram(context, 'sta');
  const loop = circuitOf(`
    NAND2_X1 g1 A=a B=back Y=n1
    NAND2_X1 g2 A=n1 B=b Y=y
    INV_X1 g3 A=y Y=back
    BUF_X1 g4 A=s Y=z`);
  const { brokenLoops } = timingCoverage(timerOf(loop));
  expect(brokenLoops).toHaveLength(1);
  // Where to cut is a free choice, so sta is told to cut at the same arc.
  const [[cell, from], [, to]] = [brokenLoops[0].from.split('/'), brokenLoops[0].to.split('/')];
  const cut = staSlacks({ ...loop, sdc: `${sdc}\nset_disable_timing -from ${from} -to ${to} [get_cells ${cell}]` });
  expect(cut).toHaveProperty(['setup y']);
  expectSlacks(ourSlacks(loop), cut);
});
