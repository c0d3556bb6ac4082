import { expect, test } from 'vitest';
import { importSample, messagesOf, SAMPLE_SPEF, SAMPLE_VERILOG, spefWith } from '../../../testing/format-samples.ts';
import { NONE } from '../../common/columns.ts';
import { Random } from '../../common/random.ts';
import { findNet, masterPinOf, pinName } from '../../design/queries.ts';
import { hasExtraction, RcTree } from '../../wires/rc-tree.ts';

/** A net's extraction, with nodes by pin name or as `inner`. */
function networkOf({ design }, name) {
  const { extraction: x } = design;
  const net = findNet(design, name);
  const round = (value) => Number(value.toPrecision(5));
  const nodes = Array.from({ length: x.nodeCount[net] }, (_, node) => x.firstNode[net] + node);
  const label = (node) => (x.nodePin[node] === NONE ? 'inner' : pinName(design, x.nodePin[node]));
  return {
    caps: nodes.map((node) => `${label(node)} ${round(x.nodeCapacitance[node])}`).sort(),
    resistors: Array.from({ length: x.resistorCount[net] }, (_, index) => {
      const at = x.firstResistor[net] + index;
      return `${label(nodes[x.resistorFrom[at]])} ${label(nodes[x.resistorTo[at]])} ${round(x.resistance[at])}`;
    }),
  };
}

const N1 = { caps: ['b1/A 0', 'g1/Y 1', 'inner 6'], resistors: ['g1/Y inner 0.5', 'inner b1/A 0.25', 'g1/Y b1/A 3'] };
const twoPins = (total, caps) => `*D_NET n1 ${total}\n*CONN *I g1:Y O *I b1:A I\n${caps}\n*RES 1 g1:Y b1:A 1\n*END`;

test('name maps, coupling capacitors and resistor loops', () => {
  const imported = importSample({ spef: SAMPLE_SPEF });
  expect(networkOf(imported, 'n1')).toEqual(N1);
  expect(hasExtraction(imported.design, findNet(imported.design, 'n1'))).toBe(true);
  expect(messagesOf(imported)).toMatch(
    /does not describe keep their estimated wires: clk, in\[0\], in\[1\], core\/n3, q\./,
  );
});

test.each([
  ['other units', (spef) => spef.replace('1 FF', '0.001 pF').replace('1 KOHM', '1000 OHM')],
  [
    'triplets',
    (spef) => spef.replace('*1:1 4', '*1:1 3:4:5').replace('0.25', '0.1:0.25:9').replace('Y 1\n', 'Y 0:1:2\n'),
  ],
  ['another delimiter', (spef) => spef.replaceAll(':', '.')],
  ['the coupling’s ends swapped', (spef) => spef.replace('n2:1 *1:1', '*1:1 ram:CK')],
  ['a mapped pin', (spef) => spef.replace('*2 g1', '*2 /g1\n*9 A').replaceAll('b1:A', 'b1:*9')],
  ['another name for the net', (spef) => spef.replace('*1 n1', '*1 renamed')],
  ['a capacitor within the net', (spef) => spef.replace('*RES', '4 *2:Y b1:A 9\n*RES')],
  [
    'optional parts',
    (spef) =>
      spef
        .replace('*1 7', '*1 7 *V 10')
        .replace('0.25', '0.25 *SC 1:0.1 2:-0.2')
        .replace('*CAP', '*N *1:1 *C 1 2 /* *END */ *CAP'),
  ],
])('gives the same network with %s', (_, change) => {
  const spef = change(SAMPLE_SPEF);
  expect(spef).not.toBe(SAMPLE_SPEF);
  expect(networkOf(importSample({ spef }), 'n1')).toEqual(N1);
});

test('names follow the file’s divider, bus delimiters and escapes', () => {
  const nets = '*D_NET core.n3 1 *CONN *I \\core.r\\[0\\]:Q O *I ram:D<1> I *CAP 1 ram:D<1> 1 *END';
  const spef = spefWith(nets).replace('*DIVIDER /', '*DIVIDER .').replace('[ ]', '<>');
  expect(networkOf(importSample({ spef }), 'core/n3').caps).toEqual(['core/r[0]/Q 0', 'ram/D[1] 1']);
});

test.each([
  ['in the capacitors', 'PIN_CAP INPUT_ONLY', twoPins(5, '*CAP 1 b1:A 5'), ['b1/A 3', 'g1/Y 0']],
  ['with its own value', 'PIN_CAP INPUT_OUTPUT', twoPins(5, '*L 4 *CAP 1 b1:A 5'), ['b1/A 1', 'g1/Y 0']],
  ['only in the total', 'PIN_CAP INPUT_OUTPUT', twoPins(7, '*CAP 1 b1:A 5'), ['b1/A 5', 'g1/Y 0']],
  ['in a bare total', 'PIN_CAP INPUT_OUTPUT', twoPins(7, ''), ['b1/A 0', 'g1/Y 5']],
  ['nowhere', 'PIN_CAP NONE', twoPins(5, '*CAP 1 b1:A 5'), ['b1/A 5', 'g1/Y 0']],
])('pin capacitance %s is not counted twice', (_, flow, net, caps) => {
  expect(networkOf(importSample({ spef: spefWith(net, flow) }), 'n1').caps).toEqual(caps);
});

test('a reduced net keeps its capacitance and its loads’ Elmore delays', () => {
  const random = new Random(5);
  for (let round = 0; round < 30; round++) {
    const delays = { 'g1/B': random.between(0, 9), 'ram/D[0]': random.between(0, 9) };
    const loads = Object.entries(delays).map(([pin, delay]) => `*RC ${pin.replace('/', ':')} ${delay}`);
    const spef = spefWith(`*R_NET in[1] 5 *DRIVER in[1] *CELL x *C2_R1_C1 1 0.5 4 *LOADS ${loads.join(' ')} *END`);
    const { design } = importSample({ spef });
    const tree = new RcTree();
    tree.load(design, findNet(design, 'in[1]'));
    const nodes = Array.from({ length: tree.count }, (_, node) => node);
    const isLoad = (node) => node > 0 && tree.pin[node] !== NONE;
    expect(nodes.reduce((sum, node) => sum + tree.capacitance[node], 0)).toBeCloseTo(5);
    const values = Float64Array.from(
      nodes,
      (node) => tree.capacitance[node] + (isLoad(node) ? masterPinOf(design, tree.pin[node]).capacitance[0] : 0),
    );
    tree.solve(values);
    expect(nodes.filter(isLoad)).toHaveLength(2);
    for (const node of nodes.filter(isLoad))
      expect(values[node]).toBeCloseTo(delays[pinName(design, tree.pin[node])], 4);
  }
});

test('a net that lacks a pin is estimated if it is placed, and patched if it is not', () => {
  const spef = spefWith(
    '*D_NET n1 2 *CONN *I g1:Y O *I g1:A I *CAP 1 g1:A 2 *RES 1 g1:Y g1:A 1 *END *D_NET gone 1 *END',
  );
  const placed = importSample({ spef });
  expect(networkOf(placed, 'n1').caps).toEqual([]);
  expect(messagesOf(placed)).toMatch(
    /lack pins in the SPEF keep their estimated wires: n1\.\n.*not in the design.*: gone\./,
  );
  expect(networkOf(importSample({ spef, verilog: SAMPLE_VERILOG }), 'n1')).toEqual({
    caps: ['b1/A 0', 'g1/Y 0', 'inner 2'],
    resistors: ['g1/Y inner 1', 'g1/Y b1/A 0'],
  });
});

test.each([
  [spefWith('*D_NET other 1 *END'), 'no net of this file is in the design top'],
  [spefWith('*D_NET *4 1 *END'), 'test.spef:10: *4 is not in *NAME_MAP'],
  [spefWith('*D_NET n1 1\n*D_NET n2 1 *END'), 'test.spef:11: expected *CONN, *CAP, *RES or *END, but found "*D_NET"'],
  [spefWith('*D_NET n1 1 *RES 1 g1:Y b1:A -1 *END'), 'a value that is not negative'],
  [spefWith('*D_NET n1 1 *END').replace('*C_UNIT 1 FF', ''), 'the header lacks *C_UNIT'],
  [spefWith('').replace('1 FF', '1 OHM'), 'expected a unit for *C_UNIT'],
  [spefWith(''), 'there is no *D_NET or *R_NET in this file; it may be truncated'],
])('refuses fault %#', (spef, message) => {
  expect(() => importSample({ spef })).toThrow(message);
});
