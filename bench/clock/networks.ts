import { join } from 'node:path';
import type { ClockNetwork } from '../../app/design/clock/network.ts';
import { wireCapacitance, withWidths } from '../../app/design/clock/rc-graph.ts';
import type { SinkSet } from '../../app/design/clock/sink-set.ts';
import type { Method } from '../../app/clock/sizing/options.ts';
import { sizeNetwork } from '../../app/clock/sizing/size.ts';
import { DEFAULT_VARIATION } from '../../app/clock/variation/model.ts';
import { simdTrials } from '../../app/clock/variation/simd-trials.ts';
import { planTrials } from '../../app/clock/variation/trials.ts';
import { readClockSinks } from '../../app/formats/clock-sinks/read.ts';
import { instantiate, loadKernel } from '../../main/clock/kernel.ts';
import { readInput } from '../../main/inputs/read.ts';
import { SHARED } from '../../testing/shared-data.ts';

/** Sizing draws its samples from another stream, whatever its seed; this is not its seed either. */
export const MEASURING_SEED = 1001;

export const sinkFile = (name: string): string => join(SHARED, 'clocks', name);
export const sinksOf = (name: string): SinkSet => readClockSinks(readInput(sinkFile(name)));

/** Sized within a wire capacitance in fF. */
export const sizedWithin = (network: ClockNetwork, method: Method, capacitance: number): ClockNetwork =>
  withWidths(network, sizeNetwork(network, { method, capBudget: capacitance / wireCapacitance(network) }));

export async function skewsOf(network: ClockNetwork, trials: number): Promise<Float32Array> {
  const plan = planTrials(network, DEFAULT_VARIATION, MEASURING_SEED);
  return simdTrials(plan, instantiate(await loadKernel()))(0, trials).skews;
}
