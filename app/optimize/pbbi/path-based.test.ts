import { expect, test } from 'vitest';
import {
  bruteForce,
  BUFFER,
  gate,
  judge,
  randomCircuit,
  searchFor,
  starNet,
  withDeadline,
} from '../../../testing/circuits.ts';
import { makeFastest } from '../circuit/fastest.ts';
import { distinctPaths } from '../circuit/paths.ts';
import { bufferNetByNet } from '../net-based/net-based.ts';
import { solvePath } from './merged-tree.ts';
import { adjustedRequired, bufferByPaths } from './path-based.ts';

const RULES = { paths: 100, sizing: 'none', adjustsOffPath: true };
const buffersOf = ({ assignment }) => assignment.options.map(({ repeaters }) => repeaters.length);

test("cuts the three paths of Sze's figure 2 into its four distinct paths", () => {
  const names = ['a', 'b', 'c', 'i', 'o'];
  const [i, o] = [3, 4];
  const nets = [
    starNet([{ sites: 0, to: i }], { start: 20 }),
    starNet([{ sites: 0, to: i }], { start: 21 }),
    starNet([{ sites: 0, to: o }], { start: 0 }),
    starNet(
      [
        { sites: 0, required: 0 },
        { sites: 0, to: o },
      ],
      { start: -Infinity },
    ),
    starNet([{ sites: 0, required: 30 }], { start: -Infinity }),
  ];
  const pieces = (count) =>
    distinctPaths(searchFor({ nets, repeaters: [] }).assignment, count).map((path) =>
      path.nets.map((net) => names[net]).join(''),
    );
  expect(pieces()).toEqual(['bi', 'a', 'o', 'c']);
  expect(pieces(1)).toEqual(['bi']);
});

test("equation 7 on the paper's numbers gives 24, where its text says 32", () => {
  const path = { start: 0, required: 120, slack: 20 };
  expect(adjustedRequired(40, path)).toBe(24);
  expect(adjustedRequired(120, path)).toBe(120);
  expect(adjustedRequired(Infinity, path)).toBe(Infinity);
  expect(adjustedRequired(40, { ...path, slack: -5 })).toBe(40);
});

test('as in figure 1, one pass over the nets spends on the first what the path would share out', () => {
  const open = { nets: [starNet([{ sites: 5, to: 1 }]), starNet([{ sites: 5, required: 0 }])], repeaters: [BUFFER] };
  const deadline =
    -judge(
      open,
      [2, 2].map((node) => ({ size: 0, repeaters: [{ node, type: 0 }] })),
    ).slack + 0.01;
  const [byNet, byPath] = [0, 1].map(() => searchFor(withDeadline(open, deadline)));
  bufferNetByNet(byNet, { goal: 'cost', order: 'backward', sizing: { mode: 'none' }, passes: 1, seed: 1 });
  bufferByPaths(byPath, RULES);
  expect(buffersOf(byPath)).toEqual([1, 1]);
  expect(buffersOf(byNet)).toEqual([1, 2]);
});

test('a merged tree gives the optimum of a path whose branches all end', () => {
  const branch = (net) => [
    { sites: 2, to: net + 1, delay: 3 },
    { sites: 1, required: 0 },
  ];
  const open = {
    nets: [starNet(branch(0)), starNet(branch(1)), starNet([{ sites: 4, required: 0 }])],
    repeaters: [BUFFER],
  };
  const all = bruteForce(open);
  const least = -Math.max(...all.map(({ slack }) => slack));
  for (const ratio of [1.001, 1.05, 1.1, 1.3, 1.6]) {
    const search = searchFor(withDeadline(open, ratio * least));
    const { assignment } = search;
    const due = assignment.circuit.sinks.required;
    const choices = solvePath(
      search,
      { nets: [0, 1, 2], arcs: [0, 1] },
      { due, sizesOf: () => [0], sizedSinks: new Map() },
    );
    const found = judge(open, [...choices.values()]);
    expect(found.slack).toBeGreaterThanOrEqual(-ratio * least);
    expect(found.cost).toBe(Math.min(...all.filter(({ slack }) => slack >= -ratio * least).map(({ cost }) => cost)));
  }
});

test('equation 8: a gate at a sink shrinks just as far as its slack covers the added resistance', () => {
  const sizes = [4, 2, 1].map((resistance) => gate({ resistance, cost: 4 / resistance }));
  const sizeWith = (slack) => {
    const first = starNet([
      { sites: 0, required: 1000 },
      { sites: 0, to: 1 },
    ]);
    Object.assign(first.sinks[1], { gate: 1, loads: [2, 2, 2] });
    // The first net takes 18 ps, and the second 10 + 1 * 22 + 6.
    const second = starNet([{ sites: 1, required: 56 + slack }], { sizes, initial: { size: 2, repeaters: [] } });
    const search = searchFor({ nets: [first, second], repeaters: [] });
    const due = Float64Array.of(1000, search.assignment.sinkRequired(1), Infinity);
    const rules = { due, sizesOf: (net) => (net === 1 ? [0, 1, 2] : [0]), sizedSinks: new Map([[1, 22]]) };
    return solvePath(search, { nets: [0], arcs: [] }, rules).get(1).size;
  };
  expect([21, 23, 65, 67].map(sizeWith)).toEqual([2, 1, 1, 0]);
});

test('meets any constraint that can be met, with each kind of sizing, and sizing saves cost', () => {
  const costs = { none: 0, path: 0, 'path-and-sinks': 0 };
  for (let seed = 1; seed <= 8; seed++) {
    const open = randomCircuit(seed, { nets: 30, sites: 120, sizes: 3 });
    const fastest = searchFor(open);
    makeFastest(fastest);
    const circuit = withDeadline(open, -1.1 * fastest.assignment.worstSlack());
    for (const sizing of Object.keys(costs)) {
      const search = searchFor(circuit);
      bufferByPaths(search, { ...RULES, sizing });
      const { slack, cost } = judge(circuit, search.assignment.options);
      expect(slack).toBeGreaterThan(-1e-4);
      costs[sizing] += cost;
    }
  }
  expect(Math.max(costs.path, costs['path-and-sinks'])).toBeLessThan(costs.none);
});
