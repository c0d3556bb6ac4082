import { expect, test } from 'vitest';
import { denseDelays, denseSinkDelays, randomGraph, randomSinks, sinksAt } from '../../../testing/clocks.ts';
import { withRandomWidths } from '../../../testing/clocks.ts';
import { Random } from '../../common/random.ts';
import { withWidths } from '../../design/clock/rc-graph.ts';
import { buildNetwork } from '../topology/build.ts';
import { Adjoint } from './adjoint.ts';
import { planElimination } from '../../wires/elimination.ts';
import { ElmoreSolver, sinkDelaysOf } from './elmore.ts';

const graphs = [
  ...Array.from({ length: 30 }, (_, seed) => randomGraph(2 + seed * 2, seed * (seed % 4), seed)),
  ...[1, 2].map((seed) => withRandomWidths(buildNetwork(randomSinks(30, seed), 'mesh', { meshLines: 5 }), seed)),
];

test('one wire has the delay that a hand calculation gives', () => {
  const network = buildNetwork({ ...sinksAt([[600, 400, 30]]), source: { x: 0, y: 0 } }, 'tree');
  // 1,000 µm is 0.1 kΩ and 200 fF, behind a driver of 0.02 kΩ.
  expect(sinkDelaysOf(network)[0]).toBeCloseTo(0.02 * 230 + 0.1 * (100 + 30), 10);
  expect(sinkDelaysOf(withWidths(network, Float64Array.of(2)))[0]).toBeCloseTo(0.02 * 350 + 0.05 * (160 + 30), 10);
});

test('delays agree with a dense solution, also when the ordering is reused for other widths', () => {
  for (const graph of graphs) {
    const solver = new ElmoreSolver(graph);
    for (const sized of [graph, withRandomWidths(graph, 5)]) {
      solver.update(sized.wires.width);
      denseDelays(sized).forEach((delay, node) => {
        expect((solver.driverDelay + solver.wireDelay[node]) / delay).toBeCloseTo(1, 9);
      });
    }
  }
});

test('a wire that is all but a short costs no accuracy', () => {
  const graph = randomGraph(40, 30, 3);
  const withShort = (resistance: number) => ({
    ...graph,
    wires: { ...graph.wires, resistance: graph.wires.resistance.with(20, resistance) },
  });
  const limit = sinkDelaysOf(withShort(1e-14));
  sinkDelaysOf(withShort(1e-30)).forEach((delay, sink) => expect(delay / limit[sink]).toBeCloseTo(1, 11));
});

test('a tree has no fill, and a mesh far less than a banded order would give', () => {
  const tree = buildNetwork(randomSinks(500, 1), 'tree');
  expect(planElimination(tree).neighbour.length).toBe(tree.wires.from.length);
  const square = sinksAt([
    [0, 0],
    [4000, 4000],
  ]);
  const mesh = buildNetwork(square, 'mesh', { meshLines: 48, meshTaps: 1 });
  expect(planElimination(mesh).neighbour.length).toBeLessThan(48 ** 3 / 3);
});

test('adjoint gradients match finite differences of the dense solution', () => {
  const random = new Random(1);
  for (const graph of graphs.filter((_, index) => index % 3 === 1)) {
    const { width } = graph.wires;
    const weights = graph.sinks.load.map(() => random.between(-1, 1));
    const gradient = new Float64Array(width.length);
    new Adjoint(new ElmoreSolver(graph).update()).gradient(width, weights, gradient);
    const scale = Math.max(...gradient.map(Math.abs));
    for (let count = 0; count < 12; count++) {
      const wire = random.below(width.length);
      const [up, down] = [1e-4, -1e-4].map((step) => {
        const delays = denseSinkDelays(withWidths(graph, width.with(wire, width[wire] * Math.exp(step))));
        return delays.reduce((total, delay, sink) => total + delay * weights[sink], 0);
      });
      expect((up - down) / 2e-4 / scale).toBeCloseTo(gradient[wire] / scale, 6);
    }
  }
});
