import { workerData } from 'piscina';
import { runnerFor } from '../app/clock/variation/any-trials.ts';
import type { Trials } from '../app/clock/variation/trials.ts';
import { instantiate } from '../main/clock/kernel.ts';
import type { TrialSetup } from '../main/clock/trial-pool.ts';

const { plan, kernel } = workerData as TrialSetup;
const run = runnerFor(plan, instantiate(kernel));

export default function runBatch([from, to]: [number, number]): Trials {
  return run(from, to);
}
