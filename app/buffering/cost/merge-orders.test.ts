import { expect, test } from 'vitest';
import { enumerate, paretoFront, randomProblem } from '../../../testing/nets.ts';
import { evaluate } from '../evaluate.ts';
import { ANY_REPEATER, BLOCKED, emptyTree, NO_SINK } from '../problem.ts';
import { solveNet } from '../solve.ts';

/** Every binary tree on these leaves, as nested pairs. */
function orders(leaves) {
  if (leaves.length === 1) return leaves;
  const [first, ...rest] = leaves;
  return Array.from({ length: 2 ** rest.length - 1 }, (_, mask) => {
    const left = [first, ...rest.filter((_, i) => mask & (1 << i))];
    const right = rest.filter((_, i) => !(mask & (1 << i)));
    return orders(left).flatMap((a) => orders(right).map((b) => [a, b]));
  }).flat();
}

/** A star whose centre is the only site. With `innerSink`, one of the branches is a sink at the centre. */
function star(seed, degree, innerSink) {
  const problem = randomProblem(seed, { nodes: degree + 1, types: degree === 3 ? 2 : 1, limits: seed % 4 === 0 });
  const { tree } = problem;
  tree.nodeCount -= Number(innerSink);
  tree.parent.fill(0, 1);
  tree.site.fill(BLOCKED).fill(ANY_REPEATER, 0, 1);
  tree.polarity.fill(0).fill(innerSink ? 0 : NO_SINK, 0, 1);
  tree.sinkLoad.forEach((_, node) => (tree.sinkLoad[node] = 5 + (((seed + 3) * (node + 1) ** 2) % 40)));
  tree.requiredTime.forEach((_, node) => (tree.requiredTime[node] = ((seed + 5) * (node + 7) ** 2) % 200));
  return problem;
}

/** The star with its centre spelled out as one binary tree of sites. */
function inOrder(problem, order) {
  const old = problem.tree;
  const tree = emptyTree(16);
  tree.nodeCount = 0;
  const add = (item, parent) => {
    const node = tree.nodeCount++;
    tree.parent[node] = parent;
    tree.site[node] = ANY_REPEATER;
    if (Array.isArray(item)) return item.forEach((child) => add(child, node));
    const sink = tree.nodeCount++;
    tree.parent[sink] = node;
    for (const column of ['resistance', 'capacitance', 'polarity', 'sinkLoad', 'requiredTime', 'slewLimit']) {
      tree[column][sink] = old[column][item];
    }
  };
  add(order, -1);
  return { ...problem, tree };
}

test.each([3, 4])('a vertex of degree %i gives the best of all its binary trees', (degree) => {
  let gains = 0;
  for (let seed = 0; seed < 16; seed++) {
    const innerSink = seed % 2 === 1;
    const problem = star(seed, degree, innerSink);
    const all = orders(Array.from({ length: degree }, (_, i) => i + Number(!innerSink)));
    expect(all).toHaveLength(degree === 3 ? 3 : 15);
    const expected = paretoFront(all.flatMap((order) => enumerate(inOrder(problem, order))));
    const { points, exact } = solveNet({ ...problem, branchRepeaters: true });
    expect(exact).toBe(true);
    expect(points).toHaveLength(expected.length);
    points.forEach((point, index) => {
      for (const { cost, requiredTime } of [point, evaluate(problem, point.solution())]) {
        expect(cost).toBeCloseTo(expected[index].cost, 5);
        expect(requiredTime).toBeCloseTo(expected[index].requiredTime, 5);
      }
    });
    const oneOrder = paretoFront(enumerate(inOrder(problem, all[0])));
    if (points.at(-1).requiredTime > oneOrder.at(-1).requiredTime + 1e-6) gains++;
  }
  expect(gains).toBeGreaterThan(0);
});

test('on whole trees the solutions are true, and no slower than with plain sites', () => {
  for (let seed = 0; seed < 20; seed++) {
    const problem = randomProblem(seed, { nodes: 16, types: 2, chain: 0, inverters: true, widths: seed % 4 === 0 });
    const plain = solveNet(problem).points.at(-1).requiredTime;
    const { points } = solveNet({ ...problem, branchRepeaters: true });
    expect(points.at(-1).requiredTime).toBeGreaterThan(plain - 1e-6);
    for (const point of points) {
      const actual = evaluate(problem, point.solution());
      expect(actual.violation).toBe(0);
      expect(actual.requiredTime).toBeCloseTo(point.requiredTime, 5);
      expect(actual.cost).toBeCloseTo(point.cost, 4);
    }
  }
});

test('a vertex of very high degree is bundled, and the result says so', () => {
  expect(solveNet({ ...star(1, 9, false), branchRepeaters: true }).exact).toBe(false);
});
