import { expect, test } from 'vitest';
import { randomGraph, randomSinks, sinksAt, withRandomWidths } from '../../../testing/clocks.ts';
import { NONE } from '../../common/columns.ts';
import { type RcGraph, wireCapacitance } from '../../design/clock/rc-graph.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { greatest, least, sum } from '../solver/series.ts';
import { buildNetwork } from '../topology/build.ts';
import { decompose, mergeWidths } from './decompose.ts';

/** The textbook sum over a tree, which needs no solver. */
function treeDelays({ wires, sinks, nodeCapacitance, driverResistance }: RcGraph): number[] {
  const own = wires.width.map((width, wire) => wires.areaCapacitance[wire] * width + wires.fringeCapacitance[wire]);
  const below = [...nodeCapacitance];
  sinks.node.forEach((node, sink) => (below[node] += sinks.load[sink]));
  for (let wire = own.length - 1; wire >= 0; wire--) below[wires.from[wire]] += below[wire + 1] + own[wire];
  const delays = [driverResistance * below[0]];
  wires.from.forEach((parent, wire) => {
    delays.push(delays[parent] + (wires.resistance[wire] / wires.width[wire]) * (below[wire + 1] + own[wire] / 2));
  });
  return delays;
}

const evenGrid = sinksAt(Array.from({ length: 64 }, (_, at) => [(at % 8) * 100, (at >> 3) * 100]));
const seeds = (count: number) => [...new Array(count).keys()];
const FAMILIES = {
  'random graphs': seeds(300).map((seed) => () => randomGraph(2 + (seed % 70), (seed * 7) % 90, seed)),
  meshes: seeds(30).map((seed) => () => {
    const mesh = buildNetwork(randomSinks(5 + 9 * seed, seed), 'mesh', {
      meshLines: 3 + (seed % 9),
      meshTaps: 1 + (seed % 3),
    });
    return seed % 2 ? mesh : withRandomWidths(mesh, seed);
  }),
  'symmetric meshes, full of ties': seeds(6).map(
    (seed) => () => buildNetwork(evenGrid, 'mesh', { meshLines: 4 + seed, meshTaps: 2 }),
  ),
  'linked trees': seeds(6).map(
    (seed) => () => withRandomWidths(buildNetwork(randomSinks(60, seed), 'links', { links: 12 }), seed),
  ),
};

test.each(Object.entries(FAMILIES))('%s become trees with the same delays and no negative capacitance', (_, makers) => {
  for (const graph of makers.map((make) => make())) {
    const solver = new ElmoreSolver(graph).update();
    const parts = decompose(solver);
    const { tree, node } = parts;
    expect(tree.wires.from.every((parent, wire) => parent <= wire && tree.wires.to[wire] === wire + 1)).toBe(true);
    expect(new Set(node.filter((original) => original !== NONE)).size).toBe(graph.x.length);
    const errors = treeDelays(tree).map((delay, copy) =>
      node[copy] === NONE ? 0 : Math.abs(delay / (solver.driverDelay + solver.wireDelay[node[copy]]) - 1),
    );
    expect(greatest(errors)).toBeLessThan(1e-9);
    for (const values of [
      tree.nodeCapacitance,
      tree.sinks.load,
      tree.wires.areaCapacitance,
      tree.wires.fringeCapacitance,
    ]) {
      expect(least(values)).toBeGreaterThanOrEqual(0);
    }
    expect(least(tree.wires.resistance)).toBeGreaterThan(0);
    expect(wireCapacitance(tree)).toBeCloseTo(wireCapacitance(graph), 7);
    expect(sum(tree.sinks.load)).toBeCloseTo(sum(graph.sinks.load), 7);
    expect([...mergeWidths(parts, tree.wires.width, graph.wires.from.length)]).toEqual([...graph.wires.width]);
  }
});

test('the random graphs need all three operations', () => {
  const { wire, reach, sink } = decompose(new ElmoreSolver(randomGraph(60, 60, 1)).update());
  const whole = wire.filter((_, piece) => reach[piece] === 1);
  expect(reach.some((share) => share < 1)).toBe(true);
  expect(new Set(sink).size).toBeLessThan(sink.length);
  expect(new Set(whole).size).toBeLessThan(whole.length);
});

test('the links of a zero-skew tree are cut in the middle, and merging keeps the metal of both halves', () => {
  const network = buildNetwork(randomSinks(50, 1), 'links', { links: 4 });
  const parts = decompose(new ElmoreSolver(network).update());
  expect([...parts.reach.filter((share) => share < 1)]).toEqual(new Array(8).fill(expect.closeTo(0.5, 8)));
  const half = parts.reach.findIndex((share) => share < 1);
  const merged = mergeWidths(parts, parts.tree.wires.width.with(half, 4), network.wires.from.length);
  expect(merged[parts.wire[half]]).toBeCloseTo(2.5, 7);
});
