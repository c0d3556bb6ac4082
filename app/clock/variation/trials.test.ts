import { expect, test } from 'vitest';
import { instantiate, loadKernel } from '../../../main/clock/kernel.ts';
import { denseSinkDelays, randomGraph, randomSinks, sinksAt, skewOf, trialsOf } from '../../../testing/clocks.ts';
import { withWidths } from '../../design/clock/rc-graph.ts';
import { deviation, mean } from '../solver/series.ts';
import { buildNetwork } from '../topology/build.ts';
import { variationOf } from './model.ts';
import { fillNormals } from './normals.ts';
import { Sampler } from './sampler.ts';
import { scalarTrials } from './scalar-trials.ts';
import { simdTrials } from './simd-trials.ts';
import { sinkSpreads } from './statistics.ts';
import { planTrials } from './trials.ts';

function correlationOf(a: ArrayLike<number>, b: ArrayLike<number>) {
  const [ofA, ofB] = [mean(a), mean(b)];
  return mean(Array.from(a, (value, at) => (value - ofA) * (b[at] - ofB))) / deviation(a) / deviation(b);
}

function normals(seed: number, trial: number, count = 200_000) {
  const values = new Float64Array(count);
  fillNormals(values, seed, trial);
  return values;
}

test('the numbers are normal, and independent between indices, trials and seeds', () => {
  const values = normals(1, 0);
  expect(mean(values)).toBeCloseTo(0, 2);
  expect(deviation(values)).toBeCloseTo(1, 2);
  expect(mean(values.map((value) => Number(value > 1)))).toBeCloseTo(0.1587, 2);
  expect(mean(values.map((value) => Number(Math.abs(value) > 3)))).toBeCloseTo(0.0027, 3);
  const squared = (list: Float64Array) => list.map((value) => value * value);
  for (const other of [values.subarray(1), values.subarray(2), normals(1, 1), normals(2, 0)]) {
    const own = values.subarray(0, other.length);
    expect(Math.abs(correlationOf(own, other))).toBeLessThan(0.01);
    expect(Math.abs(correlationOf(squared(own), squared(other)))).toBeLessThan(0.01);
  }
  const acrossTrials = Array.from({ length: 50_000 }, (_, trial) => normals(7, trial, 2)[0]);
  expect(deviation(acrossTrials)).toBeCloseTo(1, 1.5);
  expect(Math.abs(correlationOf(acrossTrials.slice(1), acrossTrials.slice(0, -1)))).toBeLessThan(0.02);
});

test('the SIMD kernel, the scalar one and a dense solution agree on every trial', async () => {
  const kernel = await loadKernel();
  const withOffsets = sinksAt([
    [0, 0, 10, 3],
    [900, 0],
    [400, 700, 20, -2],
  ]);
  const networks = [
    randomGraph(40, 40, 1),
    buildNetwork(randomSinks(40, 1), 'links'),
    buildNetwork(randomSinks(40, 2), 'mesh'),
    buildNetwork(withOffsets, 'tree'),
  ];
  for (const network of networks) {
    for (const variation of [{}, { correlation: 0.6, correlationLengthUm: 500, widthPercent: 60, loadPercent: 5 }].map(
      variationOf,
    )) {
      const plan = planTrials(network, variation, 9);
      const [simd, scalar] = [simdTrials(plan, instantiate(kernel)), scalarTrials(plan)].map((run) => run(3, 30));
      const sampler = Sampler.of(network, variation);
      const tolerance = Math.max(...denseSinkDelays(network)) * 2e-6;
      scalar.skews.forEach((skew, index) => {
        sampler.drawTrial(network.wires.width, 9, 3 + index);
        const chip = { ...withWidths(network, sampler.width), sinks: { ...network.sinks, load: sampler.load } };
        expect(skew / skewOf(denseSinkDelays(chip))).toBeCloseTo(1, 6);
        expect(Math.abs(simd.skews[index] - skew)).toBeLessThan(tolerance);
      });
      const [ours, reference] = [simd, scalar].map(({ sinkSums }) => sinkSpreads(sinkSums, 27));
      for (const kind of ['spread', 'absolute'] as const) {
        ours[kind].forEach((value, sink) => expect(Math.abs(value - reference[kind][sink])).toBeLessThan(tolerance));
      }
    }
  }
});

test('a trial is the same whichever lane and batch it falls in', async () => {
  const network = buildNetwork(randomSinks(30, 1), 'links');
  const run = simdTrials(planTrials(network, variationOf({}), 1), instantiate(await loadKernel()));
  expect([...run(0, 5).skews, ...run(5, 6).skews, ...run(6, 20).skews]).toEqual([...run(0, 20).skews]);
});

test('two sinks vary as the formulas say', async () => {
  const pair = buildNetwork(
    sinksAt([
      [0, 0, 50],
      [2000, 0, 50],
    ]),
    'tree',
  );
  // Each arm has 0.1 kΩ, so a load's σ of 2.5 fF is 0.25 ps, and the skew is half-normal.
  const { skews, sinkSums } = await trialsOf(pair, 40_000, { widthPercent: 0, driverPercent: 0 });
  const sigma = 0.25 * Math.SQRT2;
  expect(mean(skews) / (sigma * Math.sqrt(2 / Math.PI))).toBeCloseTo(1, 1.7);
  expect(deviation(skews) / (sigma * Math.sqrt(1 - 2 / Math.PI))).toBeCloseTo(1, 1.7);
  expect(sinkSpreads(sinkSums, 40_000).spread[0] / (sigma / 2)).toBeCloseTo(1, 1.7);

  // The driver moves both sinks alike: 5% of 0.02 kΩ times 500 fF.
  const ofDriver = await trialsOf(pair, 40_000, { widthPercent: 0, loadPercent: 0 });
  expect(Math.max(...ofDriver.skews)).toBeLessThan(1e-5);
  expect(sinkSpreads(ofDriver.sinkSums, 40_000).absolute[0]).toBeCloseTo(0.5, 1.7);
});

test('correlation falls with distance, and leaves each variance as it was', () => {
  const network = buildNetwork(
    sinksAt([
      [130, 40],
      [132, 40],
      [190, 40],
      [420, 40],
    ]),
    'tree',
  );
  const sampler = Sampler.of(network, variationOf({ correlation: 0.7, correlationLengthUm: 100 }));
  const loads: number[][] = [[], [], [], []];
  for (let trial = 0; trial < 20_000; trial++) {
    sampler.drawTrial(network.wires.width, 1, trial);
    loads.forEach((list, sink) => list.push(sampler.load[sink]));
  }
  for (const list of loads) expect(deviation(list)).toBeCloseTo(0.5, 1.7);
  const [near, middle, far] = loads.slice(1).map((list) => correlationOf(loads[0], list));
  expect(near).toBeCloseTo(0.7, 1.5);
  expect(middle).toBeGreaterThan(0.2);
  expect(middle).toBeLessThan(0.5);
  expect(far).toBeCloseTo(0, 1.3);
});

test('a variation that makes no sense is refused', () => {
  expect(() => variationOf({ widthPercent: 90 })).toThrow(/between 0 and 60%, not 90/);
  expect(() => variationOf({ correlation: 1.5 })).toThrow(/between 0 and 1, not 1.5/);
  expect(() => variationOf({ correlationLengthUm: 0 })).toThrow(/must be a positive number/);
});
