import { describe, expect, test } from 'vitest';
import { bruteForce, BUFFER, judge, randomCircuit, searchFor, withDeadline } from '../../../testing/circuits.ts';
import { makeFastest } from '../circuit/fastest.ts';
import { lookAheadAndBackOff } from '../lab/look-ahead-back-off.ts';
import { bufferNetByNet } from '../net-based/net-based.ts';
import { bufferByPaths } from '../pbbi/path-based.ts';
import { Allowance, SearchAbandoned } from './pareto.ts';
import { findOptimum } from './subgraphs.ts';

const STRONG = { ...BUFFER, resistance: 0.2, slewResistance: 0.2, inputLoad: 5, cost: 1.7 };
const INVERTER = { ...BUFFER, intrinsicDelay: 8, inputLoad: 3, cost: 0.6, inverting: true };
const SHAPES = {
  'one buffer': { nets: 5, sites: 10 },
  'two buffers': { nets: 4, sites: 6, repeaters: [BUFFER, STRONG] },
  'an inverter': { nets: 3, sites: 6, repeaters: [BUFFER, INVERTER] },
  'a slew limit': { nets: 4, sites: 9, slewLimit: 260 },
};
const SEEDS = Array.from({ length: 6 }, (_, seed) => seed + 1);

/** The search starts from the fastest assignment, so no heuristic hands it the answer. */
function optimum(circuit, direction, work = Infinity) {
  const search = searchFor(circuit);
  const initial = [...search.assignment.options];
  makeFastest(search);
  findOptimum(search.assignment, initial, direction, new Allowance(work, () => true));
  return judge(circuit, search.assignment.options);
}

function leastDelay(circuit) {
  const search = searchFor(circuit);
  makeFastest(search);
  return -search.assignment.worstSlack();
}

describe.for(Object.entries(SHAPES))('with %s', ([, shape]) => {
  test('both directions find the cost that brute force finds', () => {
    const costs = new Set();
    for (const seed of SEEDS) {
      const open = randomCircuit(seed, shape);
      const all = bruteForce(open);
      const least = -Math.max(...all.map(({ slack }) => slack));
      expect(leastDelay(open)).toBeCloseTo(least, 4);
      for (const deadline of [1.000001, 1.05, 1.2].map((ratio) => ratio * least)) {
        const cost = Math.min(...all.filter(({ slack }) => slack + deadline >= 0).map((outcome) => outcome.cost));
        costs.add(cost.toFixed(3));
        for (const direction of ['inputs', 'outputs']) {
          const found = optimum(withDeadline(open, deadline), direction);
          expect(found.cost, `seed ${seed}, from the ${direction}`).toBeCloseTo(cost, 5);
          expect(found.violation).toBeCloseTo(all[0].violation, 4);
          expect(found.slack).toBeGreaterThan(-1e-5);
        }
      }
    }
    expect(costs.size).toBeGreaterThan(3);
  });
});

const HEURISTICS = {
  'net-based': (search) =>
    bufferNetByNet(search, { goal: 'cost', order: 'backward', sizing: { mode: 'none' }, passes: 10, seed: 1 }),
  pbbi: (search) => bufferByPaths(search, { paths: 100, sizing: 'none', adjustsOffPath: true }),
  lab: (search) => lookAheadAndBackOff(search, { level: 1, greedyShare: 0.8, cycles: 1 }),
};

test('no heuristic beats it on circuits too large for brute force, and it beats some', () => {
  const beaten = new Set();
  for (const seed of SEEDS) {
    const open = randomCircuit(seed, { nets: 14, sites: 50 });
    const circuit = withDeadline(open, 1.15 * leastDelay(open));
    const best = optimum(circuit, 'inputs');
    expect(optimum(circuit, 'outputs').cost).toBeCloseTo(best.cost, 5);
    for (const [name, heuristic] of Object.entries(HEURISTICS)) {
      const search = searchFor(circuit);
      heuristic(search);
      const { cost, slack } = judge(circuit, search.assignment.options);
      expect(slack, `${name}, seed ${seed}`).toBeGreaterThan(-1e-4);
      expect(cost).toBeGreaterThan(best.cost - 1e-5);
      if (cost > best.cost + 1e-5) beaten.add(name);
    }
  }
  expect(beaten.size).toBeGreaterThan(0);
});

test('gives up when its allowance is spent', () => {
  const open = randomCircuit(1, { nets: 30, sites: 150, repeaters: [BUFFER, STRONG] });
  expect(() => optimum(withDeadline(open, 1.1 * leastDelay(open)), 'auto', 1e5)).toThrow(SearchAbandoned);
});
