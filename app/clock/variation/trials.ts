import type { ClockNetwork } from '../../design/clock/network.ts';
import type { RcGraph } from '../../design/clock/rc-graph.ts';
import { type Elimination, planElimination } from '../../wires/elimination.ts';
import type { Variation } from './model.ts';
import { type Mixing, planMixing } from './sampler.ts';

/** All that a thread needs to run any trial of a run. Plain data. */
export interface TrialPlan {
  graph: RcGraph;
  elimination: Elimination;
  variation: Variation;
  mixing: Mixing;
  seed: number;
}

/**
 * Four sums over the trials for each sink: how much later it was than nominally, first relative to the trial's mean
 * sink and then in all, each followed by its square. A whole clock's slacks follow them: see `yield/plan.ts`.
 */
export type SinkSums = Float64Array;
export const SUMS_A_SINK = 4;

export interface Trials {
  /** By trial, in ps. */
  skews: Float32Array;
  sinkSums: SinkSums;
}

/** Runs the trials from `from` up to, but not including, `to`. */
export type TrialRunner = (from: number, to: number) => Trials;

export function planTrials(network: ClockNetwork, variation: Variation, seed: number): TrialPlan {
  const mixing = planMixing(network, variation);
  return { graph: network, elimination: planElimination(network), variation, mixing, seed };
}
