import { describe, expect, test } from 'vitest';
import {
  DETOUR_DEF,
  DETOUR_SPEF,
  editedCopy,
  insertBuffer,
  reconnect,
  removeCell,
  shift,
} from '../../testing/detour-sample.ts';
import { importSample, SAMPLE_SPEF, spefWith, textOfChunks } from '../../testing/format-samples.ts';
import { NONE } from '../common/columns.ts';
import { findNet, pinName, pinRef } from '../design/queries.ts';
import { writeDef } from '../formats/def/write.ts';
import { sourceFromText } from '../formats/source.ts';
import { writeSpef } from '../formats/spef/write.ts';
import { wireOfNet } from './inheritance.ts';
import { routeOfNet } from './net-route.ts';
import { countWires, laidWireOfNet, wireFactsOf } from './net-wire.ts';
import { RcTree } from './rc-tree.ts';
import { lengthOfRoute } from './steiner-route.ts';

const { design: imported } = importSample({ def: DETOUR_DEF, spef: DETOUR_SPEF });
const [NEAR, FAR] = [
  ['near', 'A'],
  ['far', 'A'],
];
/** The Steiner tree of `n` is 120 µm long, and that of `s` 9 µm. */
const [OWN_FF, TYPICAL_FF] = [28 / 120, 28.9 / 129];

/** A net's capacitance, and the Elmore delay at each load with the sample's 2 fF on every input. */
function wireOf(design, name) {
  const tree = new RcTree();
  const net = findNet(design, name);
  tree.load(design, net);
  const isLoad = (node) => node > 0 && tree.pin[node] !== NONE;
  const values = tree.capacitance.slice(0, tree.count).map((fF, node) => fF + (isLoad(node) ? 2 : 0));
  tree.solve(values);
  const delays = {};
  values.forEach((delay, node) => isLoad(node) && (delays[pinName(design, tree.pin[node])] = delay));
  return { fF: tree.totalCapacitance(), delays, loops: tree.links.length, ...wireFactsOf(design, net) };
}

const pointsOf = (design, name) =>
  routeOfNet(design, findNet(design, name)).map(({ x, y }) => `${x / 1000} ${y / 1000}`);

test('an untouched net has its SPEF and its route', () => {
  const { fF, delays, ...facts } = wireOf(imported, 'n');
  expect(fF).toBeCloseTo(28);
  expect(delays).toEqual({ 'near/A': expect.closeTo(4), 'far/A': expect.closeTo(10.8) });
  expect(facts).toMatchObject({ wire: 'extracted', routedUm: 140, needsRouting: false });
  expect(pointsOf(imported, 'n')).toEqual(expect.arrayContaining(['40 0', '40 20', '60 -10', '80 -10']));
  expect(lengthOfRoute(routeOfNet(imported, findNet(imported, 'n')))).toBe(140_000);
});

test('laid along its route, a net has the same capacitance and delays', () => {
  const { route, resistance, capacitance } = laidWireOfNet(imported, findNet(imported, 'n'));
  const below = route.map(({ pin }, node) => (node > 0 && pin !== NONE ? 2 : 0));
  for (let node = route.length - 1; node > 0; node--) below[route[node].parent] += below[node] + capacitance[node];
  const delayAt = (node) =>
    node === 0 ? 0 : delayAt(route[node].parent) + resistance[node] * (below[node] + capacitance[node] / 2);
  expect(below[0]).toBeCloseTo(32);
  expect(route.flatMap(({ pin }, node) => (node > 0 && pin !== NONE ? delayAt(node) : []))).toEqual([
    expect.closeTo(4),
    expect.closeTo(10.8),
  ]);
});

describe('a net that keeps its pins', () => {
  test('keeps its network through a resize', () => {
    const resized = editedCopy(imported, () => [{ kind: 'resize', cell: 'a', from: 'BUF', to: 'BUF2' }]);
    expect(wireOf(resized, 'n')).toEqual({
      ...wireOf(imported, 'n'),
      ...{ wire: 'adjusted', routedUm: null, needsRouting: true },
    });
    expect(countWires(resized)).toEqual({ extracted: 1, adjusted: 1, estimated: 0, toRoute: 1, routedUm: 9 });
  });

  test('grows by typical wire at the pin that moved', () => {
    const { fF, delays } = wireOf(editedCopy(imported, shift('near', 0, 10)), 'n');
    expect(fF).toBeCloseTo(28 + 10 * TYPICAL_FF);
    expect(delays['far/A']).toBeCloseTo(10.8 + 0.1 * 10 * TYPICAL_FF);
    expect(delays['near/A']).toBeGreaterThan(4 + 0.4 * 10 * TYPICAL_FF);
  });

  test('grows at a driver that moved, which every load feels', () => {
    const { fF, delays } = wireOf(editedCopy(imported, shift('a', -10, 0)), 'n');
    expect(fF).toBeCloseTo(28 + 10 * TYPICAL_FF);
    expect(delays['near/A']).toBeCloseTo(4 + 0.1 * (32 + 5 * TYPICAL_FF));
  });

  test('shrinks at its own rate', () => {
    expect(wireOf(editedCopy(imported, shift('near', 0, -10)), 'n').fF).toBeCloseTo(110 * OWN_FF);
  });

  test('grows by the wire that the user gave', () => {
    const { design } = importSample({ def: DETOUR_DEF, spef: DETOUR_SPEF, wire: { fFPerUm: 1 } });
    expect(design.wire.source).toBe('resistance fitted to the SPEF, capacitance as given');
    expect(wireOf(editedCopy(design, shift('near', 0, 10)), 'n').fF).toBeCloseTo(38);
  });

  test('keeps its loops', () => {
    const { design } = importSample({ spef: SAMPLE_SPEF });
    expect(wireOf(editedCopy(design, shift('b1', 1, 0)), 'n1').loops).toBe(1);
  });

  test('is extracted under any name', () => {
    const renamed = editedCopy(imported, () => [{ kind: 'addNet', net: 'm' }], reconnect('m', ['a', 'Y'], NEAR, FAR));
    expect(wireOf(renamed, 'm')).toEqual(wireOf(imported, 'n'));
  });

  test('has the same values per length on a chosen route', () => {
    const nodes = routeOfNet(imported, findNet(imported, 'n')).map((node) => {
      return { ...node, pin: node.pin === NONE ? null : pinRef(imported, node.pin) };
    });
    const chosen = editedCopy(imported, () => [{ kind: 'route', net: 'n', from: null, to: { nodes } }]);
    expect(wireOf(chosen, 'n')).toMatchObject({ fF: expect.closeTo(140 * OWN_FF), wire: 'adjusted' });
  });
});

describe('a net with other pins', () => {
  const buffered = editedCopy(imported, insertBuffer('b', [50, 0], FAR));

  test('is cut where a buffer goes in, and keeps its detour', () => {
    const [before, after] = [wireOf(buffered, 'n'), wireOf(buffered, 'b_out')];
    expect([before.fF, after.fF]).toEqual([expect.closeTo(70 * OWN_FF, 1), expect.closeTo(49.9 * OWN_FF, 1)]);
    expect([before.wire, after.wire]).toEqual(['adjusted', 'adjusted']);
    expect(pointsOf(buffered, 'b_out')).toContain('60 -10');
    expect(pointsOf(buffered, 'n')).not.toContain('60 0');
    // The far branch takes 8 ps for 10 fF, and this is seven eighths of it. An even share of 1.2 kΩ would be 0.5.
    expect(after.delays['far/A'] / (2 + after.fF / 2)).toBeCloseTo(0.7, 2);
  });

  test('has its rate between two new buffers too', () => {
    const twice = editedCopy(buffered, insertBuffer('c', [90, 0], FAR));
    expect(wireOf(twice, 'b_out')).toMatchObject({ fF: expect.closeTo(39.9 * OWN_FF, 1), wire: 'adjusted' });
    expect(wireOfNet(twice, findNet(twice, 'b_out'))).toEqual(wireOfNet(imported, findNet(imported, 'n')));
  });

  test('leaves a route that is no guide, but not its rate', () => {
    const aside = editedCopy(imported, insertBuffer('b', [65, 0], FAR));
    expect(pointsOf(aside, 'b_out')).toEqual(['65.1 0', '100 0']);
    expect(wireOf(aside, 'b_out').fF / (34.9 * OWN_FF)).toBeCloseTo(1, 1);
  });

  test('wins nothing by a pin swap', () => {
    const swapped = editedCopy(imported, reconnect('s', FAR), reconnect('n', ['far', 'B']));
    const { fF, delays } = wireOf(swapped, 'n');
    expect([fF, delays['near/A'], delays['far/B']]).toEqual([28, 4, 10.8].map((value) => expect.closeTo(value, 1)));
    expect(wireOf(swapped, 's').fF).toBeCloseTo(0.9, 1);
  });

  test('is joined where a buffer goes', () => {
    const def = textOfChunks(writeDef(sourceFromText('test.def', DETOUR_DEF), imported, buffered));
    const { design } = importSample({ def, spef: textOfChunks(writeSpef(buffered)) });
    const { fF, delays, wire } = wireOf(editedCopy(design, removeCell('b'), reconnect('n', FAR)), 'n');
    expect([fF, wire]).toEqual([expect.closeTo(28, 1), 'adjusted']);
    // The 0.2 kΩ up to the buffer now also charges the wire beyond it.
    const [before, after] = [wireOf(buffered, 'n'), wireOf(buffered, 'b_out')];
    expect(delays['far/A']).toBeCloseTo(before.delays['b/A'] + 0.2 * after.fF + after.delays['far/A'], 0);
  });
});

test('without a placement, a buffer stands at the driver and no wire is lost', () => {
  const verilog = `module top (side); input side;
    BUF a (.Y(n)); BUF near (.A(n)); NAND far (.A(n), .B(side)); endmodule`;
  const { design } = importSample({ verilog, spef: DETOUR_SPEF });
  const buffered = editedCopy(design, insertBuffer('b', null, FAR));
  expect([wireOf(buffered, 'n').fF, wireOf(buffered, 'b_out').fF]).toEqual([expect.closeTo(20), expect.closeTo(26)]);
  const swapped = editedCopy(design, reconnect('side', FAR), reconnect('n', ['far', 'B']));
  expect([wireOf(swapped, 'n').fF, wireOf(swapped, 'side').fF]).toEqual([expect.closeTo(28), expect.closeTo(0.9)]);
});

test('a net that the SPEF lacks is estimated with the values of those that it has', () => {
  const { design } = importSample({ def: DETOUR_DEF, spef: spefWith(/\*D_NET n[^]*?\*END/.exec(DETOUR_SPEF)[0]) });
  expect(wireOf(design, 's')).toMatchObject({ fF: expect.closeTo(9 * OWN_FF), wire: 'estimated', routedUm: 9 });
});

test('parts of a route that meet only at a pin are joined', () => {
  const { design } = importSample({ def: DETOUR_DEF.replace('( 80000 * ) ( * 0 )', '( 80000 * ) NEW m2 ( 80000 0 )') });
  expect(lengthOfRoute(routeOfNet(design, findNet(design, 'n')))).toBe(140_000);
  expect(pointsOf(design, 'n')).toContain('100 0');
});
