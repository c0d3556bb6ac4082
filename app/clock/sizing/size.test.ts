import { expect, test } from 'vitest';
import { denseSinkDelays, randomGraph, randomSinks, sinksAt, skewOf, trialsOf } from '../../../testing/clocks.ts';
import { Random } from '../../common/random.ts';
import { clockFigures } from '../network/figures.ts';
import type { ClockNetwork } from '../../design/clock/network.ts';
import { wireCapacitance, withWidths } from '../../design/clock/rc-graph.ts';
import { planElimination } from '../../wires/elimination.ts';
import { deviation, mean } from '../solver/series.ts';
import { buildNetwork } from '../topology/build.ts';
import { DEFAULT_VARIATION } from '../variation/model.ts';
import { CoupledSystem } from './coupled-system.ts';
import { OBJECTIVES, needsDelayBound, type SizingOptions } from './options.ts';
import { sizeNetwork } from './size.ts';
import { SkewObjective } from './skew-objective.ts';

const sized = (network: ClockNetwork, options: SizingOptions) => withWidths(network, sizeNetwork(network, options));
const latest = (network: ClockNetwork) => Math.max(...denseSinkDelays(network));
const linked = buildNetwork(randomSinks(80, 1), 'links');
const mesh = buildNetwork(randomSinks(60, 2), 'mesh');

/** The network at every choice of widths from the list. */
function everySizing(network: ClockNetwork, widths: number[]): ClockNetwork[] {
  const count = network.wires.from.length;
  return Array.from({ length: widths.length ** count }, (_, code) =>
    withWidths(
      network,
      network.wires.width.map((_, wire) => widths[Math.floor(code / widths.length ** wire) % widths.length]),
    ),
  );
}

test('on small trees, each delay objective is as good as an exhaustive search of a list of widths', () => {
  for (const seed of [1, 2, 3]) {
    const tree = buildNetwork({ ...randomSinks(4, seed), source: { x: 0, y: 0 } }, 'tree');
    const all = everySizing(tree, [1, 2, 4]);
    const best = (score: (network: ClockNetwork) => number) => Math.min(...all.map(score));
    const weighted = (network: ClockNetwork) => mean(denseSinkDelays(network)) + denseSinkDelays(network)[0] * 2;
    const weights = [{ sink: 's0', weight: 9 }];
    expect(weighted(sized(tree, { objective: 'weighted-delay', weights, widths: [1, 2, 4] }))).toBeLessThan(
      best(weighted) * 1.005,
    );
    expect(latest(sized(tree, { objective: 'max-delay', maxWidth: 4 }))).toBeLessThan(best(latest) * 1.001);
    expect(latest(sized(tree, { objective: 'max-delay', widths: [1, 2, 4] }))).toBeLessThan(best(latest) * 1.03);

    const maxDelayPs = (latest(tree) + best(latest)) / 2;
    const area = (network: ClockNetwork) =>
      latest(network) <= maxDelayPs ? clockFigures(network).wireAreaUm : Infinity;
    expect(area(sized(tree, { objective: 'area', maxDelayPs, maxWidth: 4 }))).toBeLessThan(best(area) * 1.001);
  }
});

test('no single change of width improves a tree that was sized for weighted delay', () => {
  const tree = sized(buildNetwork(randomSinks(20, 4), 'tree'), { objective: 'weighted-delay' });
  const { width } = tree.wires;
  const found = mean(denseSinkDelays(tree));
  width.forEach((value, wire) => {
    for (const other of [Math.max(1, value * 0.98), Math.min(8, value * 1.02)]) {
      expect(mean(denseSinkDelays(withWidths(tree, width.with(wire, other))))).toBeGreaterThan(found * (1 - 1e-7));
    }
  });
});

test.each(Object.entries({ linked, mesh }))(
  '%s: area and power just meet the bound, each at its own least cost',
  (_, network) => {
    const fastest = sized(network, { objective: 'max-delay' });
    expect(latest(fastest)).toBeLessThan(latest(network) * 0.8);
    const maxDelayPs = latest(fastest) * 1.1;
    for (const objective of ['area', 'power'] as const) {
      const result = sized(network, { objective, maxDelayPs });
      expect(latest(result)).toBeLessThanOrEqual(maxDelayPs);
      expect(latest(result)).toBeGreaterThan(maxDelayPs * 0.99);
      expect(wireCapacitance(result)).toBeLessThan(wireCapacitance(fastest));
    }
    expect(sizeNetwork(fastest, { objective: 'area', maxDelayPs: 1e6 }).every((width) => width === 1)).toBe(true);
  },
);

test('area and power differ where capacitance per length does', () => {
  const length = linked.wires.length.map((value, wire) => (wire % 2 ? value / 5 : value));
  const twoLayers = { ...linked, wires: { ...linked.wires, length } };
  const maxDelayPs = latest(sized(twoLayers, { objective: 'max-delay' })) * 1.05;
  const [area, power] = (['area', 'power'] as const).map((objective) =>
    clockFigures(sized(twoLayers, { objective, maxDelayPs })),
  );
  expect(area.wireAreaUm).toBeLessThan(power.wireAreaUm);
  expect(power.wireCapFF).toBeLessThan(area.wireCapFF);
});

test('both methods keep zero skew, and direct varies less than ntws on trials that neither has seen', async () => {
  const [ntws, direct] = (['ntws', 'direct'] as const).map((method) => sized(linked, { method, capBudget: 1.4 }));
  expect(skewOf(denseSinkDelays(ntws))).toBeLessThan(1e-3);
  expect(skewOf(denseSinkDelays(direct))).toBeLessThan(1e-3);
  expect(latest(ntws)).toBeLessThan(latest(linked) * 0.8);
  const same = sized(linked, { method: 'direct', capBudget: wireCapacitance(ntws) / wireCapacitance(linked) });
  const [before, ofNtws, ofDirect] = await Promise.all(
    [linked, ntws, same].map(async (n) => deviation((await trialsOf(n, 8000)).skews)),
  );
  expect(ofNtws).toBeLessThan(before);
  expect(ofDirect).toBeLessThan(ofNtws);
});

test.each(['zero-skew', 'variation'] as const)('%s levels a network that has skew', (objective) => {
  const skewed = withWidths(linked, linked.wires.width.with(0, 2).with(5, 1.5));
  expect(skewOf(denseSinkDelays(skewed))).toBeGreaterThan(10);
  expect(skewOf(denseSinkDelays(sized(skewed, { objective, capBudget: 1.1 })))).toBeLessThan(0.01);
});

test.each(OBJECTIVES)('$name keeps to the budget and to the widths on any network', ({ name: objective }) => {
  const degenerate = [
    [[1, 1]],
    [
      [1, 1],
      [1, 1],
    ],
    [
      [0, 0],
      [50, 0],
    ],
  ].map((places) => buildNetwork(sinksAt(places), 'tree'));
  for (const network of [linked, mesh, randomGraph(30, 20, 1), randomGraph(12, 3, 2), ...degenerate]) {
    const maxDelayPs = needsDelayBound(objective) ? latest(network) * 3 : undefined;
    for (const limits of [
      { capBudget: 1 },
      { capBudget: 0.9, minWidth: 0.5, maxWidth: 3 },
      { capBudget: 1.05, widths: [2.5, 1, 1.5] },
      { widths: [2], capBudget: 3 },
    ]) {
      const result = sized(network, { objective, maxDelayPs, ...limits });
      expect(wireCapacitance(result)).toBeLessThanOrEqual(wireCapacitance(network) * limits.capBudget * (1 + 1e-12));
      const isAllowed = (width: number) =>
        limits.widths?.includes(width) ?? (width >= (limits.minWidth ?? 1) && width <= (limits.maxWidth ?? 8));
      expect(result.wires.width.every(isAllowed)).toBe(true);
    }
  }
});

test('a seed fixes the result of direct', () => {
  const [first, again, other] = [1, 1, 2].map((seed) => sizeNetwork(linked, { seed }));
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test.each([
  [{ objective: 'area', maxDelayPs: 1 }, /A delay of 1 ps cannot be met: .* least found is \d+/],
  [{ objective: 'power' }, /--max-delay/],
  [{ objective: 'area', maxDelayPs: -5 }, /must be a positive number, not -5/],
  [{ capBudget: 0.9 }, /budget of 0.9 cannot be met: .* the ratio is 1\./],
  [{ method: 'direct', objective: 'max-delay' }, /direct has no objective max-delay/],
  [{ widths: [0, 1] }, /A width must be a positive number, not 0/],
  [{ minWidth: 3, maxWidth: 2 }, /least width, 3, is above/],
  [{ objective: 'weighted-delay', weights: [{ sink: 'nobody', weight: 2 }] }, /has no sink nobody/],
] as const)('%j is refused', (options, message) => {
  expect(() => sizeNetwork(linked, options as SizingOptions)).toThrow(message);
});

test('the least delay that a refusal names can be asked for', () => {
  const refusal = () => sizeNetwork(mesh, { objective: 'area', maxDelayPs: 1 });
  let maxDelayPs = 0;
  try {
    refusal();
  } catch (error) {
    maxDelayPs = Number(/is ([\d.]+) ps/.exec(error.message)[1]);
  }
  expect(latest(sized(mesh, { objective: 'area', maxDelayPs }))).toBeLessThanOrEqual(maxDelayPs);
});

test('the gradient of the sampled objective matches finite differences on the same samples', () => {
  const elimination = planElimination(linked);
  const gradient = new Float64Array(linked.wires.width.length);
  const estimate = (width: Float64Array, into = gradient.slice()) =>
    new SkewObjective(linked, elimination, DEFAULT_VARIATION, 1).estimate(width, 200, into);
  estimate(linked.wires.width, gradient);
  // Widening every wire keeps the tree nearly level, and avoids the kinks of single wires.
  const [up, down] = [1.001, 1 / 1.001].map((factor) => estimate(linked.wires.width.map((width) => width * factor)));
  const slope = (up - down) / (2 * Math.log(1.001));
  expect(gradient.reduce((total, value) => total + value) / slope).toBeCloseTo(1, 1);
});

test('the coupled system is solved', () => {
  const random = new Random(1);
  const graph = randomGraph(25, 25, 4);
  const system = new CoupledSystem(graph, planElimination(graph));
  const penalty = Array.from(graph.x, (_, node) => (node % 3 === 1 ? random.next() : 0));
  penalty.forEach((weight, node) => system.addPenalty(node, weight));
  const wires = Array.from(
    graph.wires.from,
    () => [1 + random.next(), random.next(), -random.next(), random.next()] as const,
  );
  wires.forEach((values, wire) => system.addWire(wire, ...values));
  const right = Float64Array.from({ length: 50 }, () => random.between(-1, 1));
  const solution = right.slice();
  system.factorise();
  system.solve(solution);

  const left = right.map((_, at) => (at % 2 ? 0 : penalty[at / 2] * solution[at]));
  wires.forEach(([conductance, atFrom, atTo, freedom], wire) => {
    const [a, b] = [graph.wires.from[wire] * 2, graph.wires.to[wire] * 2];
    const pull = freedom * (atFrom * solution[a + 1] + atTo * solution[b + 1]);
    for (const [own, other, share] of [
      [a, b, atFrom],
      [b, a, atTo],
    ]) {
      left[own] += conductance * (solution[own + 1] - solution[other + 1]);
      left[own + 1] += conductance * (solution[own] - solution[other]) - share * pull;
    }
  });
  // The source has no equation for its current.
  left.forEach((value, at) => at === 1 || expect(value).toBeCloseTo(right[at], 9));
});
