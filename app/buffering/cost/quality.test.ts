import { expect, test } from 'vitest';
import { randomProblem } from '../../../testing/nets.ts';
import { worth } from '../curve.ts';
import { solveNet } from '../solve.ts';

const problems = Array.from({ length: 30 }, (_, seed) => {
  const problem = randomProblem(seed, { nodes: 30, types: 6, chain: 0.7, inverters: true });
  problem.repeaterSets = [[...problem.repeaters.keys()], [0, 1, 2]];
  return problem;
});

/** The sum over the nets of what the best point gains over the cheapest one of the exact curve. */
function totalGain(options, costWeight) {
  const best = ({ points }) =>
    Math.max(...points.map((p) => worth({ costWeight, target: Infinity }, p.requiredTime, p.cost)));
  return problems.reduce((sum, problem) => {
    const cheapest = { points: solveNet(problem).points.slice(0, 1) };
    return sum + best(solveNet(problem, options)) - best(cheapest);
  }, 0);
}

test.each([
  ['aggressive pruning', { aggressiveness: 0.3, convexPruning: false, libraryLookup: false }],
  ['convex pruning', { aggressiveness: 0, convexPruning: true, libraryLookup: false }],
  ['library lookup', { aggressiveness: 0, convexPruning: false, libraryLookup: true }],
  ['all three', {}],
])('%s loses under 3%% of the gain, and says that it is approximate', (_, approximations) => {
  const options = { algorithm: 'approximate', approximations };
  const share = totalGain(options, 0) / totalGain({}, 0);
  expect(share).toBeGreaterThan(0.97);
  expect(share).toBeLessThan(1 + 1e-9);
  expect(solveNet(problems[0], options).exact).toBe(false);
});

test('a bound of 8 loses under 1% of the gain at a price', () => {
  const goal = { costWeight: 3, target: Infinity };
  expect(totalGain({ goal, maxCandidates: 8 }, 3) / totalGain({}, 3)).toBeGreaterThan(0.99);
});

test('a limit on cost cuts the curve there', () => {
  const problem = { ...randomProblem(2, { nodes: 30, types: 3, whole: true }), wireCost: 0 };
  problem.drivers = [{ ...problem.drivers[0], cost: 0 }];
  const summary = ({ cost, requiredTime }) => [cost, requiredTime];
  const whole = solveNet(problem).points.map(summary);
  expect(whole.at(-1)[0]).toBeGreaterThan(5);
  expect(solveNet(problem, { maxCost: 5 }).points.map(summary)).toEqual(whole.filter(([cost]) => cost <= 5));
});
