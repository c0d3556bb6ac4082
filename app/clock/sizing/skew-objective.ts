/**
 * What direct sizing minimises: the mean of the skew plus a multiple of its standard deviation, which is the skew that
 * nearly every chip stays under. Each sample is solved on the real graph, and its gradient takes one adjoint solve.
 */
import type { ClockNetwork } from '../../design/clock/network.ts';
import { sinkCount, wireCount } from '../../design/clock/rc-graph.ts';
import { Adjoint } from '../solver/adjoint.ts';
import type { Elimination } from '../../wires/elimination.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { greatest, least } from '../solver/series.ts';
import type { Variation } from '../variation/model.ts';
import { Sampler } from '../variation/sampler.ts';

export const DEVIATIONS = 4;
/** The latest and the earliest sink are blurred over this share of the skew, so that near misses get a gradient too. */
const BLUR = 0.05;
/** A sink this many blurs from the extreme has no weight worth an exponential. */
const FAR = 8;

/** Returns the skew, and leaves the blurred skew's derivative by each sink's delay in `weight`. */
export function weighExtremes(delays: Float64Array, weight: Float64Array): number {
  const [latest, earliest] = [greatest(delays), least(delays)];
  weight.fill(0);
  if (latest === earliest) return 0;
  const blur = BLUR * (latest - earliest);
  let [late, early] = [0, 0];
  for (let sink = 0; sink < delays.length; sink++) {
    if (latest - delays[sink] < FAR * blur) late += weight[sink] = Math.exp((delays[sink] - latest) / blur);
    else if (delays[sink] - earliest < FAR * blur) early -= weight[sink] = -Math.exp((earliest - delays[sink]) / blur);
  }
  for (let sink = 0; sink < delays.length; sink++) weight[sink] /= weight[sink] > 0 ? late : early;
  return latest - earliest;
}

export class SkewObjective {
  private readonly solver: ElmoreSolver;
  private readonly adjoint: Adjoint;
  private readonly sampler: Sampler;
  private readonly delays: Float64Array;
  private readonly weight: Float64Array;
  private readonly ofSample: Float64Array;
  private readonly timesSkew: Float64Array;
  private readonly draw: (width: Float64Array) => void;

  constructor(network: ClockNetwork, elimination: Elimination, variation: Variation, seed: number) {
    this.solver = new ElmoreSolver(network, elimination);
    this.adjoint = new Adjoint(this.solver);
    this.sampler = Sampler.of(network, variation);
    this.draw = this.sampler.trainingDraws(seed);
    this.delays = new Float64Array(sinkCount(network));
    this.weight = new Float64Array(sinkCount(network));
    this.ofSample = new Float64Array(wireCount(network));
    this.timesSkew = new Float64Array(wireCount(network));
  }

  /** Estimates the objective from new samples, and its gradient by the logarithm of each width. */
  estimate(width: Float64Array, samples: number, gradient: Float64Array): number {
    const { solver, sampler, ofSample, timesSkew } = this;
    gradient.fill(0);
    timesSkew.fill(0);
    let [total, squares] = [0, 0];
    for (let sample = 0; sample < samples; sample++) {
      this.draw(width);
      solver.update(sampler.width, sampler.load).sinkDelays(this.delays);
      const skew = weighExtremes(this.delays, this.weight);
      this.adjoint.gradient(sampler.width, this.weight, ofSample);
      for (let wire = 0; wire < width.length; wire++) {
        gradient[wire] += ofSample[wire];
        timesSkew[wire] += ofSample[wire] * skew;
      }
      total += skew;
      squares += skew * skew;
    }
    const mean = total / samples;
    const deviation = Math.sqrt(Math.max(0, squares / samples - mean * mean));
    const ofDeviation = deviation > mean * 1e-6 ? DEVIATIONS / deviation : 0;
    for (let wire = 0; wire < width.length; wire++) {
      gradient[wire] = (gradient[wire] + ofDeviation * (timesSkew[wire] - mean * gradient[wire])) / samples;
    }
    return mean + DEVIATIONS * deviation;
  }
}
