/**
 * Normal numbers as a pure function of seed, trial and index, so that any thread can run any trial.
 * `trials.as.ts` computes the same numbers in single precision.
 */
import { mix } from '../../common/random.ts';

/** Two independent keys give each trial 64 bits of state. */
export const trialKey = (seed: number, trial: number, which: 0 | 1): number =>
  mix(mix(seed + 1 + which * 0x3c6ef372) + Math.imul(trial, which ? 0x7feb352d : 0x9e3779b9));

/** The Box-Muller transform. The array's length must be even. */
export function fillNormals(into: Float64Array, seed: number, trial: number): void {
  const [radiusKey, angleKey] = [trialKey(seed, trial, 0), trialKey(seed, trial, 1)];
  for (let index = 0; index < into.length; index += 2) {
    const counter = mix(index + 1);
    const uniform = ((mix(counter ^ radiusKey) >>> 8) + 1) / 2 ** 24;
    const bits = mix(counter + angleKey);
    const radius = Math.sqrt(-2 * Math.log(uniform));
    // Half a turn around 0, and the lowest bit picks the other half.
    const angle = ((bits >> 8) / 2 ** 24) * Math.PI;
    into[index] = radius * Math.cos(angle) * (bits & 1 ? -1 : 1);
    into[index + 1] = radius * Math.sin(angle);
  }
}
