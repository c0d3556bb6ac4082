import type { Campaign } from '../campaign/campaign.ts';
import type { DensityField } from './density.ts';
import type { Evaluation, Objective } from './objective.ts';
import type { Update } from './update.ts';

export interface Descent {
  objective: Objective;
  update: Update;
  density: DensityField | null;
  /** Gates shrink and buffers go from this iteration on. */
  shrinkFrom: number;
  iterations: number;
  /** The width of the smooth maximum at the first iteration and at the last, in ps. */
  smoothing: [first: number, last: number];
  areaLimitUm2: number;
  /** What the design's area has over the model's: it counts no macros or taps. */
  otherAreaUm2: number;
  /** The evaluation's area is the whole design's. */
  onIteration(done: number, evaluation: Evaluation): void;
}

/** This share of the iterations, at the end, only mends what shrinking broke. */
const MENDING_SHARE = 0.2;
/** The cost is on a plateau when this share of the iterations has gained less than `LEAST_GAIN` of the shortfall. */
const PATIENCE = 0.3;
const LEAST_GAIN = 0.002;
const ITERATIONS_A_FIELD = 20;
/** Under an area limit, area gets a price that moves by this factor an iteration, from this share of the usual rate. */
const PRICE_STEP = 1.15;
const FIRST_PRICE = 0.1;
/** Areas are summed in another order when the result is scored. */
const AREA_ROUNDING = 1e-9;

/** Runs the iterations, and leaves the model's variables as they were in the best one. */
export function descend(campaign: Campaign, descent: Descent): void {
  const { objective, update, density, shrinkFrom, iterations, smoothing, otherAreaUm2 } = descent;
  const { model, weights } = objective;
  const variables = [model.gates.size, model.nodes.size, model.nodes.presence];
  const best = { cost: Infinity, excess: Infinity, variables: variables.map((column) => column.slice()) };
  const plateau = { cost: Infinity, since: 0 };
  const areaLimit = descent.areaLimitUm2;
  const mending = Math.ceil(MENDING_SHARE * iterations);
  let mendFrom = iterations - mending;
  // Taken off the cost, so that iterations under different fields compare.
  let fieldDrift = 0;
  for (let iteration = 0; iteration <= mendFrom + mending && !campaign.mustStop; iteration++) {
    weights.smoothing = smoothing[0] + ((smoothing[1] - smoothing[0]) * iteration) / iterations;
    if (density && iteration % ITERATIONS_A_FIELD === 0) fieldDrift += weights.perDenseUm2 * density.update(model);
    const evaluation = objective.evaluate();
    const areaUm2 = evaluation.areaUm2 + otherAreaUm2;
    descent.onIteration(iteration / iterations, { ...evaluation, areaUm2 });

    const cost = evaluation.cost - fieldDrift;
    const excess = Math.max(areaUm2 - areaLimit * (1 + AREA_ROUNDING), 0);
    if (excess < best.excess || (excess === best.excess && cost < best.cost)) {
      Object.assign(best, { cost, excess });
      best.variables.forEach((column, index) => column.set(variables[index]));
    }
    if (cost < plateau.cost - LEAST_GAIN * evaluation.shortfallPs || iteration < shrinkFrom || excess > 0) {
      Object.assign(plateau, { cost, since: iteration });
    } else if (iteration - plateau.since > PATIENCE * iterations) mendFrom = Math.min(mendFrom, iteration);

    const shrinks = excess > 0 || (iteration >= shrinkFrom && iteration < mendFrom);
    const { hasMoved, lacksArea } = update.step({ shrinks, spareUm2: areaLimit * (1 - AREA_ROUNDING) - areaUm2 });
    if (!hasMoved && iteration >= mendFrom) break;
    if (!lacksArea && excess === 0) weights.perUm2 /= PRICE_STEP;
    else weights.perUm2 = Math.max(weights.perUm2 * PRICE_STEP, FIRST_PRICE * campaign.rates.perUm2);
  }
  variables.forEach((column, index) => column.set(best.variables[index]));
  model.trees.isStale.fill(1);
}
