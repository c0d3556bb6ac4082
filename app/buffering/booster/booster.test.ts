import { expect, test } from 'vitest';
import { randomBoosterCase, spiceDelays } from '../../../testing/booster-spice.ts';
import { needProgram } from '../../../testing/environment.ts';
import { emptyTree, POSITIVE } from '../problem.ts';
import { insertBoosters } from './insertion.ts';
import { BOOSTER_MODELS, BoostedWire } from './model.ts';

function twoSections() {
  const tree = emptyTree(3);
  tree.parent.set([-1, 0, 1]);
  tree.resistance.set([0, 0.2, 0.3]);
  tree.capacitance.set([0, 200, 400]);
  tree.polarity[2] = POSITIVE;
  tree.sinkLoad[2] = 50;
  return tree;
}

test("one booster follows the thesis's closed forms", () => {
  const [r0, r1, r2, rb, c0, c1, c2, cb] = [0.5, 0.2, 0.3, 0.25, 100, 300, 250, 20];
  const beyond = c1 + c2 + cb;
  const fires = 0.8 * (r0 * (c0 + beyond) + r1 * beyond) + 30;
  const before = r0 * (c0 + beyond) + r1 * beyond + r2 * c2;
  const after = {
    'tree-link': rb * beyond + r2 * c2 + ((r0 * c0 - rb * beyond) / (r0 + r1 + rb)) * rb,
    parallel: beyond / (1 / rb + 1 / (r0 + r1)) + r2 * c2,
  };
  const booster = { resistance: rb, inputLoad: cb, intrinsicDelay: 30, threshold: 0.4 };
  for (const model of BOOSTER_MODELS) {
    const wire = new BoostedWire(twoSections(), { resistance: r0 }, booster, model);
    expect(wire.delay([1])).toBeCloseTo(fires + (1 - fires / before) * after[model], 9);
    expect(wire.delay([])).toBeCloseTo(before - (r0 + r1) * cb, 9);
    const late = new BoostedWire(twoSections(), { resistance: r0 }, { ...booster, intrinsicDelay: 1e4 }, model);
    expect(late.delay([1])).toBeCloseTo(before, 9);
  }
});

test("a second booster fires when the thesis's recurrence says", () => {
  const booster = { resistance: 0.25, inputLoad: 20, intrinsicDelay: 10, threshold: 0.4 };
  const wire = new BoostedWire(twoSections(), { resistance: 0.5 }, booster, 'parallel');
  const d0 = 0.8 * (0.5 * 690 + 0.2 * 590);
  const [d1, d2, delta] = [d0 + 10, 0.3 * 270, 590 / (1 / 0.25 + 1 / 0.7)];
  expect(wire.firstThreshold(1, 2)).toBeCloseTo(d0, 9);
  expect(wire.nextThreshold(1, d0, 2, 1)).toBeCloseTo(d1 + (1 - d1 / (d0 + 0.8 * d2)) * 40 * ((d2 + delta) / 50), 9);
});

test.each(BOOSTER_MODELS)('insertion equals brute force under the %s model', (model) => {
  for (let seed = 0; seed < 30; seed++) {
    const { tree, driver, booster, sites } = randomBoosterCase(seed, seed % 2 === 0);
    const wire = new BoostedWire(tree, driver, { ...booster, intrinsicDelay: 2 * seed }, model);
    const best = new Array(11).fill(Infinity);
    for (let mask = 0; mask < 1024; mask++) {
      const nodes = sites.filter((_, i) => mask & (1 << i));
      best[nodes.length] = Math.min(best[nodes.length], wire.delay(nodes));
    }
    const curve = insertBoosters(wire, sites, 10);
    expect(curve.at(-1).delay).toBeCloseTo(Math.min(...best), 9);
    for (const { nodes, delay } of curve) {
      expect(delay).toBeCloseTo(best[nodes.length], 9);
      expect(delay).toBeCloseTo(wire.delay(nodes), 9);
    }
  }
});

test("in ngspice the model's position is close to the best one, and better than an average one", (context) => {
  needProgram(context, 'ngspice');
  let gainOverAverage = 0;
  for (let seed = 0; seed < 4; seed++) {
    const study = randomBoosterCase(seed, seed % 2 === 0);
    const { tree, driver, booster, sites } = study;
    const [bare, ...delays] = spiceDelays(study, [[], ...sites.map((node) => [node])]);
    for (const model of BOOSTER_MODELS) {
      const [node] = insertBoosters(new BoostedWire(tree, driver, booster, model), sites, 1)[1].nodes;
      const chosen = delays[sites.indexOf(node)];
      expect(chosen).toBeLessThan(1.07 * Math.min(...delays));
      expect(chosen).toBeLessThan(bare);
      gainOverAverage += delays.reduce((sum, delay) => sum + delay) / delays.length - chosen;
    }
  }
  expect(gainOverAverage).toBeGreaterThan(0);
});

test('a net with a branch is refused', () => {
  const { tree, driver, booster } = randomBoosterCase(0, true);
  tree.parent[5] = 2;
  expect(() => new BoostedWire(tree, driver, booster, 'parallel')).toThrow(/one sink/);
});
