import { expect, test } from 'vitest';
import { driver, repeater } from '../../testing/nets.ts';
import { chooseAlgorithm } from './choose.ts';
import { ANY_REPEATER, emptyTree, POSITIVE } from './problem.ts';

/** One wire from the driver to each sink. */
function net(sinks, sitesASink, types, more = {}) {
  const tree = emptyTree(1 + sinks * sitesASink);
  for (let node = 1; node < tree.nodeCount; node++) {
    tree.parent[node] = (node - 1) % sitesASink === 0 ? 0 : node - 1;
    tree.site[node] = ANY_REPEATER;
    if (node % sitesASink === 0) tree.polarity[node] = POSITIVE;
  }
  return { tree, repeaters: Array.from({ length: types }, () => repeater()), drivers: [driver()], ...more };
}

const fastest = { goal: 'fastest' };
const sized = { wireSizing: { widths: [1, 2], areaShare: 1 } };

test.each([
  ['lillis', net(10, 2, 1), fastest],
  ['convex', net(10, 2, 8), fastest],
  ['few-sinks', net(10, 300, 8), fastest],
  ['convex', net(10, 300, 8, sized), fastest],
  ['candidate-tree', net(2000, 10, 1), fastest],
  ['few-sinks', net(1, 100, 8), {}],
  ['min-cost', net(1, 100, 8, sized), {}],
  ['min-cost', net(1, 100, 8, { slewLimit: 100 }), {}],
  ['min-cost', net(1, 100, 8), { maxCandidates: 8 }],
  ['min-cost', net(10, 300, 8), {}],
])('case %#: %s', (expected, problem, options) => {
  expect(chooseAlgorithm(problem, options)).toBe(expected);
});
