/** A run is of one network, or of a design's whole clock. The pool and the farm treat both alike. */
import { sum } from '../solver/series.ts';
import type { WholeClockPlan } from '../yield/plan.ts';
import { wholeClockTrials } from '../yield/whole-trials.ts';
import { simdTrials, type TrialKernel } from './simd-trials.ts';
import type { TrialPlan, TrialRunner } from './trials.ts';

export type AnyPlan = TrialPlan | WholeClockPlan;

export const runnerFor = (plan: AnyPlan, kernel: TrialKernel): TrialRunner =>
  'scenarios' in plan ? wholeClockTrials(plan, kernel) : simdTrials(plan, kernel);

/** What one slot of a whole clock costs against one of a network, which is solved once and for one moment. */
const SOLVES_A_STAGE = 12;

/** A trial's cost, in slots of a network's factorisation. */
export function workOf(plan: AnyPlan): number {
  if (!('scenarios' in plan)) return plan.elimination.neighbour.length;
  const ofStages = plan.scenarios.flatMap(({ model }) =>
    model.stages.map(({ shape }) => shape.elimination.neighbour.length),
  );
  return SOLVES_A_STAGE * sum(ofStages) + sum(plan.scenarios.map(({ paths }) => paths.slack.length)) / 4;
}

/** Roughly 15 ms of work. */
const WORK_A_BATCH = 6e6;
const BATCH_SIZES = { least: 64, most: 1024 };

/**
 * Cuts a range of trials into batches. The cuts depend on the network alone, so sums that are added in this order come
 * out the same on any number of threads.
 */
export function batchesOf(plan: AnyPlan, from: number, to: number): [from: number, to: number][] {
  const fitting = 2 ** Math.round(Math.log2(WORK_A_BATCH / (2 * workOf(plan) + 1)));
  const size = Math.min(BATCH_SIZES.most, Math.max(BATCH_SIZES.least, fitting));
  const batches: [number, number][] = [];
  while (from < to) batches.push([from, (from = Math.min(to, (Math.floor(from / size) + 1) * size))]);
  return batches;
}
