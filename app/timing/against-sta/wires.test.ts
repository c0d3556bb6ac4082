import { describe } from 'vitest';
import { netlist, testFeatures } from '../../../testing/sta.ts';

const verilog = netlist(
  'clk a',
  'y',
  `BUF_X4 root A=clk Y=c0
   DFF_X1 r1 D=a CK=c0 Q=q1
   BUF_X4 g1 A=q1 Y=n1
   DFF_X1 near D=n1 CK=c0 Q=y
   INV_X1 g2 A=n1 Y=n2
   DFF_X1 far D=n2 CK=c0`,
);
const sdc = 'create_clock -period 600 clk; set_input_delay 50 -clock clk a; set_output_delay 70 -clock clk y';

/** A net that runs from its first pin past each of the others, with `ohms` and `fF` in four pieces between two pins. */
function wire(net, pins, ohms, fF) {
  const nodes = pins.flatMap((pin, index) =>
    index === 0 ? pin : [...[1, 2, 3].map((at) => `${net}:${4 * index + at}`), pin],
  );
  const connection = (pin, index) =>
    pin.includes(':') ? `*I ${pin} ${index === 0 ? 'O' : 'I'}` : `*P ${pin} ${index === 0 ? 'I' : 'O'}`;
  return `*D_NET ${net} ${fF * (pins.length - 1)}
*CONN
${pins.map(connection).join('\n')}
*CAP
${nodes.map((node, index) => `${index + 1} ${node} ${index === 0 || index === nodes.length - 1 ? fF / 8 : fF / 4}`).join('\n')}
*RES
${nodes
  .slice(1)
  .map((node, index) => `${index + 1} ${nodes[index]} ${node} ${ohms / 4}`)
  .join('\n')}
*END`;
}

const spefOf = (...nets) => `*SPEF "IEEE 1481-1999"
*DESIGN "top"
*DATE ""
*VENDOR ""
*PROGRAM ""
*VERSION ""
*DESIGN_FLOW "PIN_CAP NONE"
*DIVIDER /
*DELIMITER :
*BUS_DELIMITER [ ]
*T_UNIT 1 PS
*C_UNIT 1 FF
*R_UNIT 1 OHM
*L_UNIT 1 HENRY
${nets.join('\n')}`;

const data = (ohms, fF) => wire('n1', ['g1:Y', 'near:D', 'g2:A'], ohms, fF);
const clock = wire('c0', ['root:Y', 'r1:CK', 'near:CK', 'far:CK'], 300, 10);

// sta solves for waveforms and we use closed forms, so each tolerance is up to a tenth of what the wire adds.
describe('extracted wires', () => {
  testFeatures(
    { verilog, sdc },
    {
      'a wire that is all capacitance': { spef: spefOf(data(1, 20)), tolerancePs: 1 },
      'a wire with resistance': { spef: spefOf(data(400, 16)), tolerancePs: 1.5 },
      'a wire that shields its far end': { spef: spefOf(data(2000, 30)), tolerancePs: 15 },
      'a wire from a driven input': {
        spef: spefOf(wire('a', ['a', 'r1:D'], 600, 24)),
        given: 'set_driving_cell -lib_cell BUF_X2 a',
        tolerancePs: 2,
      },
      'a wire to a loaded output': {
        spef: spefOf(wire('y', ['near:Q', 'y'], 600, 12)),
        given: 'set_load 10 y',
        tolerancePs: 2,
      },
      'skew along a propagated clock': { spef: spefOf(clock), given: 'set_propagated_clock clk', tolerancePs: 1.5 },
      'an ideal clock passes its wire at once': { spef: spefOf(clock, data(1, 20)), tolerancePs: 1 },
    },
  );
  testFeatures(
    { verilog, sdc, spef: spefOf(data(400, 16)) },
    {
      'derated wires': {
        sdc: 'set_timing_derate -net_delay -late 2; set_timing_derate -net_delay -early 0.3',
        tolerancePs: 2,
      },
    },
  );
});

describe('the driver of a port', () => {
  const derates = 'set_timing_derate -net_delay -late 1.5; set_timing_derate -net_delay -early 0.6';
  const cell = 'set_driving_cell -lib_cell INV_X1';
  const branching = netlist(
    'clk a',
    'y',
    `BUF_X4 left A=clk Y=c0
     BUF_X4 right A=clk Y=c1
     DFF_X1 r1 D=a CK=c0 Q=q1
     DFF_X1 r2 D=q1 CK=c1 Q=y`,
  );
  testFeatures(
    { verilog: branching, sdc },
    {
      'has the derate of wires': { given: `${cell} a`, sdc: derates },
      'has it as a resistance too': { given: 'set_drive 5 a', sdc: derates },
      'is not shared by the branches of a clock': { given: `set_propagated_clock clk; ${cell} clk`, sdc: derates },
      'keeps that derate under a source latency': {
        given: `set_propagated_clock clk; ${cell} clk; set_clock_latency -source -early 10 clk; set_clock_latency -source -late 40 clk`,
        sdc: derates,
      },
    },
  );
});
