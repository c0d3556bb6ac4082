import { workerData } from 'piscina';
import { simdTrials } from '../app/clock/variation/simd-trials.ts';
import type { TrialPlan, Trials } from '../app/clock/variation/trials.ts';
import { instantiate, type KernelModule } from '../main/clock/kernel.ts';

export interface TrialSetup {
  plan: TrialPlan;
  kernel: KernelModule;
}

const { plan, kernel } = workerData as TrialSetup;
const run = simdTrials(plan, instantiate(kernel));

export default function runBatch([from, to]: [number, number]): Trials {
  return run(from, to);
}
