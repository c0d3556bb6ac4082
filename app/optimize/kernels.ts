import { treeFittingKernel } from './circuit/fit-tree.ts';
import { circuitNetKernel } from './circuit/net-solver.ts';
import { deviceCostKernel } from './differentiable/device-costs.ts';
import { relaxedForwardKernel } from './differentiable/forward.ts';
import { reverseKernel } from './differentiable/reverse.ts';
import { cloningKernel } from './lagrangian/cloning.ts';
import { movingKernel } from './lagrangian/moving.ts';
import { pricingKernel } from './lagrangian/pricing.ts';
import { rebufferingKernel } from './lagrangian/rebuffering.ts';
import { sizingKernel } from './lagrangian/sizing.ts';
import { treeSurveyKernel } from './lagrangian/tree-survey.ts';
import { violationKernel } from './campaign/score.ts';

/** The optimisers' kernels, which a team's helper threads must know by name. */
export const OPTIMIZER_KERNELS = [
  violationKernel,
  treeFittingKernel,
  circuitNetKernel,
  pricingKernel,
  sizingKernel,
  treeSurveyKernel,
  rebufferingKernel,
  movingKernel,
  cloningKernel,
  relaxedForwardKernel,
  reverseKernel,
  deviceCostKernel,
];
