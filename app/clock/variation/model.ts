import { UserError } from '../../common/errors.ts';
import { requirePositive } from '../../design/clock/rc-graph.ts';

/** How a network varies from chip to chip. Every quantity is normal around its nominal value. */
export interface Variation {
  /** Each of these three is 3σ, as a percentage of the nominal value. The driver's is of its strength. */
  driverPercent: number;
  widthPercent: number;
  loadPercent: number;
  /** The share of the variance of widths, and of loads, that neighbours have in common. */
  correlation: number;
  /** The pitch of the grid that the common part is drawn on. Nothing is shared beyond twice this. */
  correlationLengthUm: number;
}

export const DEFAULT_VARIATION: Variation = {
  driverPercent: 15,
  widthPercent: 15,
  loadPercent: 15,
  correlation: 0,
  correlationLengthUm: 100,
};

export const DEFAULT_TRIALS = 1000;
export const MOST_TRIALS = 10_000_000;

const LARGEST_PERCENT = 60;

/** A normal variable can be negative, and a width cannot. At 3σ = 60% this bound is 4.5σ away. */
export const SMALLEST_FACTOR = 0.1;

export const sigmaOf = (percent: number): number => percent / 300;

/** Fills in the defaults, and refuses what makes no sense. */
export function variationOf(given: Partial<Variation>): Variation {
  const variation = { ...DEFAULT_VARIATION };
  for (const key of Object.keys(variation) as (keyof Variation)[]) variation[key] = given[key] ?? variation[key];
  for (const percent of [variation.driverPercent, variation.widthPercent, variation.loadPercent]) {
    if (percent >= 0 && percent <= LARGEST_PERCENT) continue;
    throw new UserError(`A variation (3σ) must be between 0 and ${LARGEST_PERCENT}%, not ${percent}.`);
  }
  if (!(variation.correlation >= 0 && variation.correlation <= 1)) {
    throw new UserError(`The correlation must be between 0 and 1, not ${variation.correlation}.`);
  }
  requirePositive('The correlation length', variation.correlationLengthUm);
  return variation;
}
