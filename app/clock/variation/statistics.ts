/** What a Monte Carlo run says about skew, and how surely. */
import { clamp, deviation, mean } from '../solver/series.ts';
import { type SinkSums, SUMS_A_SINK } from './trials.ts';

/** A 95% confidence interval. An end is null where the trials are too few to give one. */
export type Interval = [low: number | null, high: number | null];

export interface SkewStatistics {
  trials: number;
  meanSkewPs: number;
  meanIntervalPs: Interval;
  sdSkewPs: number;
  sdIntervalPs: Interval;
  maxSkewPs: number;
  percentiles: { percent: number; skewPs: number; intervalPs: Interval }[];
  /** The share of trials whose skew is within the limit. Null without a limit. */
  yield: { limitPs: number; share: number; interval: Interval } | null;
}

const Z = 1.959964;
const PERCENTS = [50, 90, 95, 99, 99.9];
/** Below this the normal approximations behind the intervals are too rough to quote. */
const FEWEST_TRIALS = 10;

/** Student's t at 97.5%, by the first terms of its expansion around the normal. */
const studentT = (freedom: number): number => Z + (Z ** 3 + Z) / (4 * freedom) + 2.82 / freedom ** 2;

/** Skew is a range, and not normal, so the interval uses the sample's own fourth moment, on a logarithmic scale. */
function deviationInterval(skews: Float32Array, centre: number, sd: number): Interval {
  if (sd === 0) return [0, 0];
  const count = skews.length;
  const kurtosis = skews.reduce((total, skew) => total + ((skew - centre) / sd) ** 4, 0) / count;
  const error = Math.sqrt(Math.max(kurtosis - (count - 3) / count, 0) / (count - 1)) / 2;
  const factor = Math.exp(studentT(count - 1) * error);
  return [sd / factor, sd * factor];
}

/** The number of trials below a percentile is binomial, so its interval lies between two of the sorted trials. */
function percentileOf(sorted: Float32Array, percent: number): SkewStatistics['percentiles'][0] {
  const [count, share] = [sorted.length, percent / 100];
  const place = (count - 1) * share;
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  const margin = Z * Math.sqrt(count * share * (1 - share));
  const low = sorted[Math.floor(count * share - margin) - 1] ?? null;
  const high = sorted[Math.ceil(count * share + margin)] ?? null;
  return { percent, skewPs: below + (above - below) * (place % 1), intervalPs: [low, high] };
}

/** It stays sound when every trial passes. */
export function wilsonInterval(share: number, count: number): Interval {
  const centre = (share * count + Z ** 2 / 2) / (count + Z ** 2);
  const margin = (Z * Math.sqrt(count * share * (1 - share) + Z ** 2 / 4)) / (count + Z ** 2);
  return [clamp(centre - margin, 0, share), clamp(centre + margin, share, 1)];
}

function yieldOf(skews: Float32Array, limitPs: number): SkewStatistics['yield'] {
  const share = skews.reduce((passed, skew) => passed + (skew <= limitPs ? 1 : 0), 0) / skews.length;
  return { limitPs, share, interval: wilsonInterval(share, skews.length) };
}

export function skewStatistics(skews: Float32Array, limitPs: number | null): SkewStatistics {
  const trials = skews.length;
  const sorted = skews.toSorted();
  const [centre, sd] = [mean(skews), deviation(skews)];
  const margin = (studentT(trials - 1) * sd) / Math.sqrt(trials);
  const isEnough = trials >= FEWEST_TRIALS;
  return {
    trials,
    meanSkewPs: centre,
    meanIntervalPs: isEnough ? [centre - margin, centre + margin] : [null, null],
    sdSkewPs: sd,
    sdIntervalPs: isEnough ? deviationInterval(skews, centre, sd) : [null, null],
    maxSkewPs: sorted[trials - 1],
    percentiles: PERCENTS.map((percent) => percentileOf(sorted, percent)),
    yield: limitPs === null ? null : yieldOf(skews, limitPs),
  };
}

/** By sink, the standard deviation of its delay: `spread` relative to each trial's mean sink, and `absolute` in all. */
export function sinkSpreads(sums: SinkSums, trials: number): { spread: Float64Array; absolute: Float64Array } {
  const deviations = (first: number): Float64Array =>
    Float64Array.from({ length: sums.length / SUMS_A_SINK }, (_, sink) => {
      const at = sink * SUMS_A_SINK + first;
      return trials < 2 ? 0 : Math.sqrt(Math.max(0, sums[at + 1] - sums[at] ** 2 / trials) / (trials - 1));
    });
  return { spread: deviations(0), absolute: deviations(2) };
}
