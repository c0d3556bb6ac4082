import { expect, test } from 'vitest';
import { Random } from '../common/random.ts';
import { Moments } from './moments.ts';
import { RcTree } from './rc-tree.ts';

function network(seed, count, loops) {
  const random = new Random(seed);
  return Object.assign(new RcTree(), {
    count,
    parent: Int32Array.from({ length: count }, (_, node) => (node === 0 ? -1 : random.below(node))),
    resistance: Float64Array.from({ length: count }, () => random.between(0.01, 2)),
    capacitance: Float64Array.from({ length: count }, () => random.between(0, 3)),
    links: Array.from({ length: loops }, () => ({
      from: random.below(count),
      to: random.below(count),
      resistance: random.between(0.01, 2),
    })),
  });
}

test.for([0, 1, 5, 60])("delays obey Kirchhoff's current law with %i loops", (loops) => {
  const tree = network(loops, 40, loops);
  const delays = tree.capacitance.slice();
  tree.solve(delays);
  const drawn = new Float64Array(tree.count);
  const edges = [...tree.parent.keys()]
    .slice(1)
    .map((to) => ({ from: tree.parent[to], to, resistance: tree.resistance[to] }));
  for (const { from, to, resistance } of [...edges, ...tree.links]) {
    drawn[to] += (delays[to] - delays[from]) / resistance;
    drawn[from] -= (delays[to] - delays[from]) / resistance;
  }
  expect(delays[0]).toBe(0);
  for (let node = 1; node < tree.count; node++) expect(drawn[node]).toBeCloseTo(tree.capacitance[node], 5);
});

test('a uniform line has the textbook moments', () => {
  const pieces = 2000;
  const line = network(0, pieces + 1, 0);
  line.parent.forEach((_, node) => (line.parent[node] = node - 1));
  line.resistance.fill(1 / pieces);
  line.capacitance.fill(1 / pieces);
  const moments = new Moments();
  moments.match(line);
  expect(moments.elmore[pieces]).toBeCloseTo(1 / 2, 3);
  expect(moments.spread[pieces]).toBeCloseTo(Math.sqrt(1 / 6), 3);
  expect(moments.farShare).toBeCloseTo(5 / 6, 2);
  expect(moments.farTime).toBeCloseTo((12 / 25) * (5 / 6), 3);
});
