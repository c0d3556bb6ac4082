import { workerData } from 'piscina';
import { simdTrials } from '../app/clock/variation/simd-trials.ts';
import type { Trials } from '../app/clock/variation/trials.ts';
import { instantiate } from '../main/clock/kernel.ts';
import type { TrialSetup } from '../main/clock/trial-pool.ts';

const { plan, kernel } = workerData as TrialSetup;
const run = simdTrials(plan, instantiate(kernel));

export default function runBatch([from, to]: [number, number]): Trials {
  return run(from, to);
}
