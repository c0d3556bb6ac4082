import { expect, test } from 'vitest';
import { needProgram } from '../../../testing/environment.ts';
import { type Circuit, expectSlacks, netlist, ourSlacks, staSlacks } from '../../../testing/sta.ts';
import { Random } from '../../common/random.ts';

const GATES = { INV: 'A', BUF: 'A', NAND2: 'AB', NOR2: 'AB', AND2: 'AB', XOR2: 'AB', AOI21: 'ABC', MUX2: 'ABS' };
const [REGISTERS, GATE_COUNT] = [10, 40];
const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

/**
 * Random logic between registers on two clock trees, under a random mix of constraints. It keeps clear of what Debian's
 * sta gets wrong: it now and then gives no credit for a shared clock buffer, so only data is derated. Its path
 * delays without -to also end at pins that have no net, which ours cannot.
 */
function randomCircuit(random: Random): Circuit {
  const size = () => `X${random.pick([1, 1, 2, 4])}`;
  const signals = ['a', 'b', 'c', ...times(REGISTERS, (index) => `q${index}`)];
  const branches = ['one', 'two'];
  const tree = times(5, (index) => {
    const line = `${random.pick(['BUF', 'BUF', 'INV'])}_${size()} t${index} A=${random.pick(branches)} Y=k${index}`;
    branches.push(`k${index}`);
    return line;
  });
  const gates = times(GATE_COUNT, (index) => {
    const [family, inputs] = random.pick(Object.entries(GATES));
    const pins = [...inputs].map((pin) => `${pin}=${random.pick(signals)}`);
    signals.push(`n${index}`);
    return `${family}_${size()} g${index} ${pins.join(' ')} Y=n${index}`;
  });
  const deep = () => random.pick(signals.slice(-GATE_COUNT / 2));
  const registers = times(REGISTERS, (index) => {
    const clock = random.pick(branches);

    const [family, pins] = random.pick([
      ['DFF', `CK=${clock}`],
      ['DFFN', `CKN=${clock}`],
      ['DFFR', `CK=${clock} RN=${deep()}`],
    ]);
    return `${family}_${size()} r${index} D=${deep()} ${pins} Q=q${index}`;
  });
  const outputs = ['y', 'z'].map((port) => `BUF_X1 to_${port} A=${deep()} Y=${port}`);

  const clock = () => `[get_clocks ${random.pick(['one', 'two'])}]`;

  const register = () => `[get_cells r${random.below(REGISTERS)}]`;
  const gate = () => `g${random.below(GATE_COUNT)}`;
  const edge = () => random.pick(['', '', '', 'rise_', 'fall_']);
  const paths = () =>
    random.pick([
      () => `-from ${register()}`,
      () => `-to ${register()}`,
      () => `-${edge()}through ${gate()}/Y`,
      () => `-from ${clock()} -${edge()}to ${clock()}`,
      () => `-from ${register()} -to ${clock()}`,
      () => `-from ${clock()} -through [get_pins g?/Y] -through [get_pins g2?/Y]`,
    ])();
  const commands = [
    () => `set_false_path ${random.pick(['', '-setup', '-hold'])} ${paths()}`,
    () =>
      `set_multicycle_path ${random.pick(['-setup', '-setup -start', '-hold', '-hold -end'])} ${1 + random.below(3)} ${paths()}`,
    () =>
      `set_${random.pick(['max', 'min'])}_delay ${random.below(400)} ${random.pick(['', `-from ${clock()}`, `-through ${gate()}/Y`])} -to ${register()}`,
    () => `set_case_analysis ${random.below(2)} ${random.pick(['a', 'b', 'c'])}`,
    () => `set_disable_timing -from A -to Y [get_cells ${gate()}]`,
    () => `set_clock_uncertainty ${random.below(40)} ${random.pick([clock(), `-from ${clock()} -to ${clock()}`])}`,
    () => `set_clock_latency -source ${random.below(90)} ${clock()}`,
    () => `set_input_transition ${random.pick(['', '-max', '-rise'])} ${random.below(200)} {a b c}`,
    () => `set_load ${random.below(20)} [get_nets ${random.pick(signals.slice(3))}]`,
  ];
  return {
    verilog: netlist('one two a b c', 'y z', [...tree, ...gates, ...registers, ...outputs].join('\n')),
    sdc: `create_clock -period 600 one
      create_clock -period ${random.pick([300, 400, 600, 900])} -waveform {${random.pick(['0 150', '50 250'])}} two
      set_input_delay 40 -clock ${clock()} {a b c}
      set_output_delay 60 -clock ${clock()} {y z}
      ${random.pick(['', 'set_propagated_clock [all_clocks]; set_timing_derate -data -early 0.9; set_timing_derate -data -late 1.1'])}
      ${times(6, () => random.pick(commands)()).join('\n')}`,
  };
}

test.for(times(20, (seed) => seed))('features combine as they do in sta, for seed %i', (seed, context) => {
  needProgram(context, 'sta');
  const circuit = randomCircuit(new Random(seed));
  const expected = staSlacks(circuit);
  expect(Object.keys(expected).length).toBeGreaterThan(4);

  expectSlacks(ourSlacks(circuit), expected, 0.3);
});
