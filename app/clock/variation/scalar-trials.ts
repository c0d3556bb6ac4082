/** One trial at a time in double precision: the reference that the SIMD kernel is tested and timed against. */
import { sinkCount, wireCount } from '../../design/clock/rc-graph.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { mean, range } from '../solver/series.ts';
import { Sampler } from './sampler.ts';
import { SUMS_A_SINK, type TrialPlan, type TrialRunner } from './trials.ts';

export function scalarTrials({ graph, elimination, variation, mixing, seed }: TrialPlan): TrialRunner {
  const solver = new ElmoreSolver(graph, elimination).update();
  const nominal = solver.sinkDelays();
  const sampler = new Sampler(graph.sinks.load, wireCount(graph), variation, mixing);
  const change = new Float64Array(sinkCount(graph));

  return (from, to) => {
    const skews = new Float32Array(to - from);
    const sinkSums = new Float64Array(change.length * SUMS_A_SINK);
    for (let trial = from; trial < to; trial++) {
      sampler.drawTrial(graph.wires.width, seed, trial);
      skews[trial - from] = range(solver.update(sampler.width, sampler.load).sinkDelays(change));
      const ofStrength = solver.driverDelay * (1 / sampler.driverStrength - 1);
      for (let sink = 0; sink < change.length; sink++) change[sink] += ofStrength - nominal[sink];
      const common = mean(change);
      for (let sink = 0, at = 0; sink < change.length; sink++, at += SUMS_A_SINK) {
        const relative = change[sink] - common;
        sinkSums[at] += relative;
        sinkSums[at + 1] += relative * relative;
        sinkSums[at + 2] += change[sink];
        sinkSums[at + 3] += change[sink] * change[sink];
      }
    }
    return { skews, sinkSums };
  };
}
