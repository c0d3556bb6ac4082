import { expect, test } from 'vitest';
import { Random } from '../common/random.ts';
import { octantNeighbours } from './neighbours.ts';
import { SteinerBuilder } from './steiner.ts';

function points(seed, count, range) {
  const random = new Random(seed);
  return [0, 1].map(() => Int32Array.from({ length: count }, () => random.below(range)));
}

/** Prim's algorithm, over the pairs that `isEdge` allows. */
function spanningLength(xs, ys, isEdge = () => true) {
  const nearest = new Map([...xs.keys()].map((point) => [point, point === 0 ? 0 : Infinity]));
  let total = 0;
  while (nearest.size > 0) {
    const [last, length] = [...nearest].reduce((a, b) => (b[1] < a[1] ? b : a));
    nearest.delete(last);
    total += length;
    for (const [point, old] of nearest) {
      if (isEdge(last, point))
        nearest.set(point, Math.min(old, Math.abs(xs[point] - xs[last]) + Math.abs(ys[point] - ys[last])));
    }
  }
  return total;
}

function measure({ count, x, y, parent, point }) {
  const depth = [0];
  let length = 0;
  for (let node = 1; node < count; node++) {
    if (parent[node] >= node) throw new Error('a child comes before its parent');
    const edge = Math.abs(x[node] - x[parent[node]]) + Math.abs(y[node] - y[parent[node]]);
    depth.push(depth[parent[node]] + edge);
    length += edge;
  }
  const pins = [...point.subarray(0, count)].flatMap((id, node) =>
    id < 0 ? [] : [{ id, x: x[node], y: y[node], depth: depth[node] }],
  );
  return { length, pins: pins.sort((a, b) => a.id - b.id) };
}

const builder = new SteinerBuilder();

test('three pins take half the perimeter of their box', () => {
  for (let seed = 0; seed < 200; seed++) {
    const [xs, ys] = points(seed, 3, 20);
    const halfPerimeter = Math.max(...xs) - Math.min(...xs) + Math.max(...ys) - Math.min(...ys);
    expect(measure(builder.build(xs, ys, 3)).length).toBe(halfPerimeter);
  }
});

// A small range makes many pins coincide or line up.
test.for([
  [1, 10],
  [2, 10],
  [40, 6],
  [300, 100_000],
  [1500, 100_000],
  [1500, 30],
])('joins %i pins within %i units', ([count, range]) => {
  const [xs, ys] = points(count, count, range);
  const spanning = spanningLength(xs, ys);
  const shortest = measure(builder.build(xs, ys, count, 0));
  expect(shortest.pins.map(({ id, x, y }) => [id, x, y])).toEqual([...xs.keys()].map((id) => [id, xs[id], ys[id]]));
  // Hwang's ratio bounds any Steiner tree from below.
  expect(shortest.length).toBeGreaterThanOrEqual((2 / 3) * spanning);
  expect(shortest.length).toBeLessThanOrEqual(range > 1000 ? 0.92 * spanning : spanning);
  const usual = measure(builder.build(xs, ys, count));
  expect(usual.pins.length).toBe(count);
  expect(usual.length).toBeLessThanOrEqual(1.06 * spanning);
  for (const { x, y, depth } of usual.pins)
    expect(depth).toBeLessThanOrEqual((Math.abs(x - xs[0]) + Math.abs(y - ys[0])) / 0.3);
});

test('the order of the sinks makes no difference', () => {
  const [xs, ys] = points(5, 30, 12);
  const reversed = (values) => [values[0], ...values.subarray(1).toReversed()];
  const shape = ({ count, x, y, parent }) => [x, y, parent].map((column) => [...column.subarray(0, count)]);
  expect(shape(builder.build(xs, ys, 30))).toEqual(shape(builder.build(reversed(xs), reversed(ys), 30)));
});

test.for([8, 50, 10_000])('the octant graph holds a minimum spanning tree, within %i units', (range) => {
  const [xs, ys] = points(range, 200, range);
  const { first, targets } = octantNeighbours(xs, ys, 200);
  expect(spanningLength(xs, ys, (a, b) => targets.subarray(first[a], first[a + 1]).includes(b))).toBe(
    spanningLength(xs, ys),
  );
});
