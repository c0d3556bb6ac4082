import { digitsFor } from '../../app/clock/view/figures.ts';
import { decimal } from '../format.ts';

/** With as many decimals as `like` needs. */
export const precise = (value: number | null, like = value ?? 0): string =>
  decimal(value, like < 5e-4 ? 0 : Math.min(3, digitsFor(like)));

export const picoseconds = (value: number): string => `${precise(value)} ps`;
