/** The worked examples of Li's chapter II and of Shi, Li and Alpert. Candidates are written as [required time, load]. */
import { expect, test } from 'vitest';
import { driver, randomProblem, repeater } from '../../testing/nets.ts';
import { beginProgramme, CandidateList } from './candidates.ts';
import { DominancePruner } from './cost/dominance-pruner.ts';
import { LazyForest } from './fastest/lazy-forest.ts';
import { absorb, bestBehind, extend, mergeBranches, offer } from './fastest/staircase.ts';
import { TreeOfCandidates } from './fastest/tree-of-candidates.ts';
import { ANY_REPEATER, emptyTree, POSITIVE } from './problem.ts';
import { solveNet } from './solve.ts';

function listOf(...candidates) {
  beginProgramme(randomProblem(0, { nodes: 2, types: 1 }));
  const list = new CandidateList();
  for (const [requiredTime, load, cost = 0] of candidates) {
    offer(list, load, requiredTime, 0, 0);
    list.cost[list.size - 1] = cost;
  }
  return list;
}

const pairsOf = (list) => Array.from({ length: list.size }, (_, i) => [list.requiredTime[i], list.load[i]]);

function treeOf(forest, resistance, ...candidates) {
  const tree = new TreeOfCandidates(forest, resistance);
  const list = listOf(...candidates);
  candidates.forEach((_, i) => tree.add(list, i));
  return tree;
}

function drained(tree) {
  const list = new CandidateList();
  tree.drainInto(list);
  return pairsOf(list);
}

function pruned(rules, ...candidates) {
  const kept = new CandidateList();
  const exact = { resistance: 0, costWeight: 0, isLimited: false, isConvex: false, bound: Infinity };
  new DominancePruner({ ...exact, ...rules }).prune(listOf(...candidates), kept);
  return pairsOf(kept);
}

// prettier-ignore
const [THREE, FOUR] = [[[200, 8], [300, 20], [400, 70]], [[135, 3], [200, 8], [300, 20], [400, 70]]];

test('example II.1: a buffer drives the middle candidate', () => {
  const list = listOf(...THREE);
  expect(bestBehind(list, 8)).toBe(1);
  absorb(list, listOf([300 - 8 * 20 - 5, 3]), 0);
  expect(pairsOf(list)).toEqual(FOUR);
});

test('example II.1 under predictive pruning: the heaviest goes, and the best is the last', () => {
  const tree = treeOf(new LazyForest(), 8, ...THREE);
  expect(tree.bestTime() - 5).toBe(135);
  expect(drained(tree)).toEqual(THREE.slice(0, 2));
});

test('example II.2: a wire makes the heaviest candidate redundant, in a list and in a tree', () => {
  // prettier-ignore
  const expected = [[127, 5], [182, 10], [258, 22]];
  const list = listOf(...FOUR);
  extend(list, 2, 2, 2, 0);
  expect(pairsOf(list)).toEqual(expected);
  const tree = treeOf(new LazyForest(), 0, ...FOUR);
  tree.addWire(2, 2);
  tree.expire();
  expect(drained(tree)).toEqual(expected);
});

test('example II.3: the linear merge and the fast merge', () => {
  // The second branch is what the example's result implies.
  // prettier-ignore
  const [other, expected] = [[[350, 10], [450, 20]], [[135, 13], [200, 18], [300, 30], [350, 80], [400, 90]]];
  const merged = new CandidateList();
  mergeBranches(listOf(...FOUR), listOf(...other), merged, 0);
  expect(pairsOf(merged)).toEqual(expected);
  const forest = new LazyForest();
  expect(drained(treeOf(forest, 0, ...other).mergeWith(treeOf(forest, 0, ...FOUR)))).toEqual(expected);
});

test('II.F.2 and II.G.1: pruning across costs, and predictive pruning within one', () => {
  expect(pruned({}, [1074, 12, 3], [1223, 11, 1])).toEqual([[1223, 11]]);
  expect(pruned({}, [1258, 96, 1], [1223, 11, 1])).toHaveLength(2);
  expect(pruned({ resistance: 1 }, [1258, 96, 1], [1223, 11, 1])).toEqual([[1223, 11]]);
});

test('II.G.2: convex pruning before a merge loses a candidate that the merge needs', () => {
  // prettier-ignore
  const [right, left] = [[[1186, 13], [1190, 150], [1243, 201]], [[1187, 20], [1200, 40]]];
  const mergedWith = (candidates) => {
    const merged = new CandidateList();
    mergeBranches(listOf(...left), listOf(...candidates), merged, 0);
    return pairsOf(merged);
  };
  const hull = pruned({ isConvex: true }, ...right);
  expect(hull).toEqual([right[0], right[2]]);
  expect(mergedWith(right)).toContainEqual([1190, 190]);
  expect(mergedWith(hull)).toContainEqual([1187, 221]);
  expect(mergedWith(hull)).not.toContainEqual([1190, 190]);
});

test.each([
  [[1, 2, 2, 3], true],
  [[1, 4, 2, 3], false],
])('the reduction from partition decides %j', (numbers, canSplit) => {
  const half = numbers.reduce((sum, x) => sum + x) / 2;
  const n = numbers.length / 2;
  const tree = emptyTree(n + 1);
  for (let i = 1; i <= n; i++) {
    tree.parent[i] = 0;
    tree.site[i] = ANY_REPEATER;
    tree.polarity[i] = POSITIVE;
    tree.sinkLoad[i] = half ** (n + 3 - i);
    tree.requiredTime[i] = half ** (n + 1) + half ** (n + 2);
  }
  const repeaters = numbers.map((x, k) =>
    repeater({ resistance: half ** (k >> 1), inputLoad: x, cost: numbers[k ^ 1] + half ** (n - (k >> 1)) }),
  );
  const { points } = solveNet({ tree, repeaters, drivers: [driver({ resistance: half ** n })] });
  const budget = half + half + half ** 2;
  expect(points.some(({ cost, requiredTime }) => cost <= budget && requiredTime >= 0)).toBe(canSplit);
});
