import { expect, test } from 'vitest';
import { Random } from '../../common/random.ts';
import { sum } from '../solver/series.ts';
import { emptyHistogram, withSkews } from './histogram.ts';
import { type Interval, skewStatistics } from './statistics.ts';

test('the figures of a known sample', () => {
  const found = skewStatistics(
    Float32Array.from({ length: 101 }, (_, at) => (at * 37) % 101),
    79.5,
  );
  expect(found).toMatchObject({ trials: 101, meanSkewPs: 50, maxSkewPs: 100, yield: { share: 80 / 101 } });
  expect(found.sdSkewPs).toBeCloseTo(Math.sqrt((101 * 102) / 12), 9);
  expect(found.meanIntervalPs[1]).toBeCloseTo(50 + (1.98397 * found.sdSkewPs) / Math.sqrt(101), 3);
  expect(found.percentiles.map(({ skewPs }) => skewPs)).toEqual(
    [50, 90, 95, 99, 99.9].map((at) => expect.closeTo(at, 6)),
  );
  expect(found.percentiles.at(-1).intervalPs[1]).toBeNull();
});

test('each interval covers the true value about 95 times in 100, on a skewed distribution', () => {
  const random = new Random(1);
  // Rayleigh's distribution, which is shaped like a skew's.
  const quantile = (share: number) => Math.sqrt(-2 * Math.log(1 - share));
  const truth = [Math.sqrt(Math.PI / 2), Math.sqrt(2 - Math.PI / 2), quantile(0.5), quantile(0.95), 0.9];
  const covered = truth.map(() => 0);
  for (let run = 0; run < 1000; run++) {
    const found = skewStatistics(
      Float32Array.from({ length: 400 }, () => quantile(random.next())),
      quantile(0.9),
    );
    const [median, , high] = found.percentiles.map(({ intervalPs }) => intervalPs);
    const intervals: Interval[] = [found.meanIntervalPs, found.sdIntervalPs, median, high, found.yield.interval];
    intervals.forEach(([low, top], at) => (covered[at] += Number(low <= truth[at] && truth[at] <= top)));
  }
  for (const count of covered) expect(Math.abs(count - 955)).toBeLessThan(28);
});

test('one trial, or trials that all pass, claim no more than they show', () => {
  expect(skewStatistics(Float32Array.of(3), null)).toMatchObject({
    sdSkewPs: 0,
    meanIntervalPs: [null, null],
    yield: null,
  });
  expect(skewStatistics(new Float32Array(100), 1).yield).toMatchObject({
    share: 1,
    interval: [expect.closeTo(0.963, 3), 1],
  });
});

test('a histogram that is filled in steps is the one that is filled at once', () => {
  const random = new Random(2);
  const skews = Float32Array.from({ length: 500 }, (_, at) => 20 + random.between(-1, 3) * (at / 30));
  let stepwise = emptyHistogram();
  for (let at = 0; at < 500; at += 7) stepwise = withSkews(stepwise, skews.subarray(at, at + 7));
  expect(stepwise).toEqual(withSkews(emptyHistogram(), skews));
  expect(sum(stepwise.counts)).toBe(500);
  const { binPs, firstBin, counts } = stepwise;
  expect(counts[9]).toBe(
    skews.filter((skew) => skew >= (firstBin + 9) * binPs && skew < (firstBin + 10) * binPs).length,
  );
});
