import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { driver, enumerate, paretoFront, randomProblem, repeater, type Shape } from '../../testing/nets.ts';
import { NET_ALGORITHMS } from './algorithms.ts';
import { worth } from './curve.ts';
import { evaluate } from './evaluate.ts';
import { allows } from './model.ts';
import { ANY_REPEATER, emptyTree, NEGATIVE, POSITIVE } from './problem.ts';
import { solveNet } from './solve.ts';
import { traces } from './trace.ts';

const FASTEST = ['lillis', 'capdp', 'convex', 'candidate-tree', 'few-sinks'];
const FINE = { resolution: 1e-9 };

function near(actual, expected, label) {
  if (actual !== expected && !(Math.abs(actual - expected) < 1e-4 + 1e-8 * Math.abs(actual)))
    expect.fail(`${label}: ${actual}, not ${expected}`);
}

/** Solves, and checks that every point is a legal solution with the time, cost and violation that it claims. */
function solveChecked(problem, options, label) {
  const result = solveNet(problem, options);
  expect(result.points.length).toBeGreaterThan(0);
  result.points.forEach((point, index) => {
    const solution = point.solution();
    const actual = evaluate(problem, solution, options.algorithm === 'slew-aware');
    near(point.requiredTime, actual.requiredTime, `${label}: claimed time`);
    near(point.cost, actual.cost, `${label}: claimed cost`);
    near(result.violation, actual.violation, `${label}: claimed violation`);
    const isLegal =
      solution.driver === point.driver &&
      solution.repeaters.every(({ node, type }) => allows(problem, problem.tree.site[node], type)) &&
      new Set(solution.repeaters.map(({ node, branches }) => `${node} ${branches}`)).size === solution.repeaters.length;
    if (!isLegal) expect.fail(`${label}: illegal solution`);
    const before = result.points[index - 1];
    if (before && !(point.cost > before.cost && point.requiredTime > before.requiredTime))
      expect.fail(`${label}: order`);
  });
  return result;
}

function sameCurve(points, expected, label) {
  expect(points.length, label).toBe(expected.length);
  points.forEach((point, index) => {
    near(point.cost, expected[index].cost, `${label}: cost`);
    near(point.requiredTime, expected[index].requiredTime, `${label}: time`);
  });
}

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const supports = (problem) => (name) => !problem.wireSizing || NET_ALGORITHMS[name].sizesWires;

const SMALL: Record<string, Shape> = {
  buffers: { nodes: 7, types: 2 },
  inverters: { nodes: 6, types: 3, inverters: true },
  'widths alone': { nodes: 8, types: 0, widths: true },
  'widths and inverters': { nodes: 5, types: 2, inverters: true, widths: true },
  limits: { nodes: 7, types: 2, inverters: true, limits: true },
  'limits and widths': { nodes: 5, types: 2, widths: true, limits: true },
  'two pins': { nodes: 7, types: 2, chain: 1, inverters: true },
  'two pins with limits': { nodes: 7, types: 2, chain: 1, limits: true },
  'high degree': { nodes: 7, types: 2, chain: 0, inverters: true },
};

describe.each(Object.entries(SMALL))('against brute force: %s', (_, shape) => {
  const cases = seeds(50).map((seed) => {
    const problem = randomProblem(seed, { ...shape, whole: seed % 3 === 0 });
    let front;
    return { seed, problem, front: () => (front ??= paretoFront(enumerate(problem))) };
  });

  test('the fastest point', () => {
    for (const { seed, problem, front } of cases) {
      for (const algorithm of [...FASTEST.filter(supports(problem)), 'min-cost', undefined]) {
        const label = `${algorithm}, seed ${seed}`;
        const result = solveChecked(problem, { algorithm, goal: 'fastest', ...FINE }, label);
        near(result.points[0].requiredTime, front().at(-1).requiredTime, label);
        near(result.violation, front()[0].violation, label);
        expect(result.exact).toBe(true);
      }
    }
  });

  test('the whole curve', () => {
    const none = { aggressiveness: 0, convexPruning: false, libraryLookup: false };
    const variants = [
      { algorithm: 'min-cost' },
      { algorithm: 'min-cost', predictivePruning: false },
      { algorithm: 'approximate', approximations: none },
      ...(shape.chain === 1 ? [{ algorithm: 'few-sinks' }] : []),
    ];
    for (const { seed, problem, front } of cases) {
      for (const options of variants) {
        const label = `${options.algorithm}, seed ${seed}`;
        sameCurve(solveChecked(problem, options, label).points, front(), label);
      }
    }
  });

  test('the point that is best at a price', () => {
    for (const { seed, problem, front } of cases) {
      const goal = { costWeight: 1 + (seed % 7), target: seed % 2 ? Infinity : front().at(-1).requiredTime - 10 };
      const [point] = solveChecked(problem, { goal }, `seed ${seed}`).points;
      const best = Math.max(...front().map(({ requiredTime, cost }) => worth(goal, requiredTime, cost)));
      near(worth(goal, point.requiredTime, point.cost), best, `seed ${seed}`);
    }
  });

  test('slew-aware', () => {
    for (const { seed, problem } of cases) {
      const front = paretoFront(enumerate(problem, true));
      const result = solveChecked(problem, { algorithm: 'slew-aware' }, `seed ${seed}`);
      near(result.violation, front[0].violation, `seed ${seed}`);
      if (result.violation > 0) continue;
      sameCurve(result.points, front, `seed ${seed}`);
      const [fastest] = solveChecked(problem, { algorithm: 'slew-aware', goal: 'fastest' }, `seed ${seed}`).points;
      near(fastest.requiredTime, front.at(-1).requiredTime, `seed ${seed}`);
    }
  });

  if (shape.widths) return;
  test('van Ginneken finds the best solution of one buffer type', () => {
    for (const seed of seeds(30)) {
      const problem = randomProblem(seed, { ...shape, inverters: false });
      const singles = problem.repeaters.flatMap((buffer, type) => {
        const repeaterSets = problem.repeaterSets.map((types) => (types.includes(type) ? [0] : []));
        return enumerate({ ...problem, repeaters: [buffer], repeaterSets });
      });
      const [point] = solveChecked(problem, { algorithm: 'van-ginneken' }, `seed ${seed}`).points;
      near(point.requiredTime, paretoFront(singles).at(-1).requiredTime, `seed ${seed}`);
    }
  });
});

describe('large nets', () => {
  /** Short edges make long candidate lists. */
  function finelyCut(seed, shape, scale) {
    const problem = randomProblem(seed, shape);
    for (const column of [problem.tree.resistance, problem.tree.capacitance])
      column.forEach((v, i) => (column[i] = v * scale));
    return problem;
  }

  test.each([0.3, 0.9, 0.99, 1])('the exact algorithms agree when %d of the nodes continue a wire', (chain) => {
    for (const seed of seeds(12)) {
      const types = [1, 3, 9][seed % 3];
      const shape = { nodes: 1500, types, chain, inverters: types > 1 && seed % 2 === 0, whole: seed % 4 === 3 };
      const problem = finelyCut(seed, shape, 1 / 32);
      const { requiredTime } = solveNet(problem, { algorithm: 'lillis' }).points[0];
      for (const algorithm of [...FASTEST, ...(types === 1 ? ['van-ginneken'] : [])]) {
        const options = { algorithm, goal: 'fastest', predictivePruning: seed % 5 > 0, ...FINE };
        const label = `${algorithm}, seed ${seed}`;
        near(solveChecked(problem, options, label).points[0].requiredTime, requiredTime, label);
      }
    }
  });

  test('the algorithms that size wires agree', () => {
    for (const seed of seeds(6)) {
      const problem = finelyCut(seed, { nodes: 60, types: 3, chain: 0.8, inverters: true, widths: true }, 0.3);
      for (const gate of problem.repeaters) gate.slewSensitivity = 0;
      problem.wireCost = 0;
      const { requiredTime } = solveNet(problem, { algorithm: 'lillis' }).points[0];
      for (const algorithm of ['capdp', 'convex', 'min-cost', 'slew-aware']) {
        const { points } = solveChecked(problem, { algorithm, goal: 'fastest', ...FINE }, algorithm);
        near(points[0].requiredTime, requiredTime, `${algorithm}, seed ${seed}`);
      }
    }
  });

  test('both minimum-cost programmes give one curve on a two-pin net', () => {
    for (const seed of seeds(6)) {
      const problem = finelyCut(seed, { nodes: 200, types: 3, chain: 1, inverters: true, whole: true }, 1 / 8);
      const expected = solveChecked(problem, { algorithm: 'min-cost' }, 'min-cost');
      const actual = solveChecked(problem, { algorithm: 'few-sinks' }, 'few-sinks');
      expect(actual.handedOver).toBeUndefined();
      sameCurve(actual.points, expected.points, `seed ${seed}`);
    }
  });

  test('a deep tree overflows no stack', () => {
    const problem = finelyCut(1, { nodes: 300_000, types: 12, chain: 1, inverters: true }, 1);
    problem.tree.requiredTime[299_999] = 0;
    const { requiredTime } = solveChecked(problem, { algorithm: 'convex' }, 'convex').points[0];
    near(
      solveChecked(problem, { algorithm: 'few-sinks', goal: 'fastest' }, 'few').points[0].requiredTime,
      requiredTime,
      '',
    );
    const three = { ...problem, repeaters: problem.repeaters.slice(0, 4), repeaterSets: [[0], [1, 2]] };
    const [tree, list] = ['candidate-tree', 'lillis'].map((algorithm) => solveChecked(three, { algorithm }, algorithm));
    near(tree.points[0].requiredTime, list.points[0].requiredTime, 'candidate-tree');
    solveChecked(three, { goal: { costWeight: 1, target: 0 }, maxCandidates: 8 }, 'bounded');
  });

  test('solutions survive the collection of dead traces at every step', () => {
    const crowded = vi.spyOn(traces, 'isCrowded', 'get').mockReturnValue(true);
    onTestFinished(() => crowded.mockRestore());
    for (const seed of seeds(10)) {
      const problem = randomProblem(seed, { nodes: 60, types: 3, chain: 0.7, inverters: true });
      for (const algorithm of [...FASTEST, 'min-cost'])
        solveChecked(problem, { algorithm }, `${algorithm}, seed ${seed}`);
    }
    expect(crowded).toHaveBeenCalled();
  });

  test('a thinned curve says so, keeps both ends and stays close', () => {
    const problem = finelyCut(3, { nodes: 120, types: 3, chain: 0.7 }, 0.5);
    const whole = solveChecked(problem, { maxCandidates: 1e6 }, 'whole');
    const thinned = solveChecked(problem, { maxCandidates: 128 }, 'thinned');
    expect(whole).toMatchObject({ exact: true, thinnedTo: undefined });
    expect(thinned).toMatchObject({ exact: false, thinnedTo: 128 });
    near(thinned.points[0].cost, whole.points[0].cost, 'cheapest');
    near(thinned.points.at(-1).requiredTime, whole.points.at(-1).requiredTime, 'fastest');
    const goal = { costWeight: 5, target: Infinity };
    const best = ({ points }) => Math.max(...points.map((point) => worth(goal, point.requiredTime, point.cost)));
    expect(best(whole) - best(thinned)).toBeLessThan(0.05 * Math.abs(best(whole)));
  });

  test('every approximate path returns true solutions, and meets limits that can be met', () => {
    const price = { costWeight: 3, target: 0 };
    const variants = [
      { goal: price, maxCandidates: 2 },
      { goal: price, maxCandidates: 8 },
      { maxCandidates: 12 },
      { maxCandidates: 40 },
      { algorithm: 'approximate', maxCandidates: 200 },
      { algorithm: 'slew-aware', maxCandidates: 16 },
      { algorithm: 'capdp', resolution: 2, maxCandidates: 200 },
    ];
    for (const seed of seeds(24)) {
      const shape = {
        nodes: 40,
        types: 4,
        chain: 0.7,
        inverters: true,
        limits: seed % 2 === 0,
        widths: seed % 3 === 0,
      };
      const problem = finelyCut(seed, shape, 0.4);
      const fastest = solveNet(problem, { algorithm: 'lillis' });
      for (const options of variants) {
        const label = `${JSON.stringify(options)}, seed ${seed}`;
        const result = solveChecked(problem, options, label);
        if (fastest.violation === 0 && options.maxCandidates > 2) expect(result.violation, label).toBe(0);
      }
    }
  });
});

describe('edge cases', () => {
  function twoNodes(polarity = POSITIVE) {
    const tree = emptyTree(2);
    tree.parent[1] = 0;
    tree.resistance[1] = 1;
    tree.capacitance[1] = 10;
    tree.polarity[1] = polarity;
    tree.sinkLoad[1] = 20;
    tree.requiredTime[1] = 100;
    tree.site.fill(ANY_REPEATER);
    return {
      tree,
      repeaters: [repeater({ resistance: 0.5, intrinsicDelay: 3 })],
      drivers: [driver({ resistance: 2 })],
    };
  }
  const names = Object.keys(NET_ALGORITHMS);

  test.each(names)('%s times a net as one does by hand', (algorithm) => {
    // Driver 2 * 1, buffer 3 + 0.5 * 11, wire 1 * (5 + 1), buffer 3 + 0.5 * 20.
    expect(solveNet(twoNodes(), { algorithm }).points.at(-1).requiredTime).toBeCloseTo(100 - 2 - 8.5 - 6 - 13, 9);
    expect(solveNet({ ...twoNodes(), repeaters: [] }, { algorithm }).points[0].requiredTime).toBeCloseTo(
      100 - 60 - 25,
      9,
    );
  });

  test.each(names)('%s refuses a polarity that no repeater can give', (algorithm) => {
    expect(() => solveNet(twoNodes(NEGATIVE), { algorithm })).toThrow(/polarity/);
  });

  test.each(names)('%s flags a limit that cannot be met', (algorithm) => {
    const problem = twoNodes();
    problem.repeaters[0].maxLoad = 15;
    problem.drivers[0].maxLoad = 12;
    expect(solveChecked(problem, { algorithm }, algorithm).violation).toBeCloseTo(5, 9);
  });

  test('an algorithm that cannot size wires names those that can', () => {
    const problem = { ...twoNodes(), wireSizing: { widths: [1, 2], areaShare: 1 } };
    expect(() => solveNet(problem, { algorithm: 'few-sinks' })).toThrow(/few-sinks does not size wires.*lillis/);
  });

  test('a point cannot be traced from memory that a later net has reused', () => {
    const [point] = solveNet(twoNodes(), { algorithm: 'min-cost' }).points;
    solveNet(twoNodes());
    expect(() => point.solution()).toThrow(/before the next net/);
  });

  test('capdp is exact on a grid, and says when rounding may have cost something', () => {
    const problem = randomProblem(5, { nodes: 60, types: 3, whole: true });
    const onGrid = solveNet(problem, { algorithm: 'capdp', resolution: 1 });
    expect(onGrid.exact).toBe(true);
    expect(onGrid.points[0].requiredTime).toBe(solveNet(problem, { algorithm: 'lillis' }).points[0].requiredTime);
    expect(solveNet(problem, { algorithm: 'capdp', resolution: 20 }).exact).toBe(false);
  });
});
