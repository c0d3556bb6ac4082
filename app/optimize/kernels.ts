import { movingKernel } from './lagrangian/moving.ts';
import { pricingKernel } from './lagrangian/pricing.ts';
import { rebufferingKernel } from './lagrangian/rebuffering.ts';
import { sizingKernel } from './lagrangian/sizing.ts';
import { netBufferingKernel } from './net-based/net-based.ts';
import { violationKernel } from './score.ts';

/** The optimisers' kernels, which a team's helper threads must know by name. */
export const OPTIMIZER_KERNELS = [
  violationKernel,
  netBufferingKernel,
  pricingKernel,
  sizingKernel,
  rebufferingKernel,
  movingKernel,
];
