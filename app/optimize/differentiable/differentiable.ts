// Gate sizes, the presence of buffers and their sizes are variables of one differentiable timer, and follow its
// gradient together. O(pins + candidates) an iteration. Du, Guo, Wang and Lin, "Differentiable Physical Optimization".
import { NONE } from '../../common/columns.ts';
import { cellCount } from '../../design/queries.ts';
import { Campaign } from '../campaign/campaign.ts';
import type { Effort, Optimizer } from '../optimizer.ts';
import { readSettings } from '../settings.ts';
import { buildModel } from './build-model.ts';
import { ContinuousUpdate, roundVariables } from './continuous-update.ts';
import { DensityField } from './density.ts';
import { descend } from './descent.ts';
import { DiscreteUpdate } from './discrete-update.ts';
import type { Model, Weights } from './model.ts';
import { Objective } from './objective.ts';
import { realize } from './realize.ts';
import { SETTINGS, type Settings, weightsFor } from './settings.ts';
import { finish } from '../campaign/finish.ts';
import type { SkeletonOptions } from './skeleton.ts';

interface Plan {
  /** Each round models the design afresh, descends, and legalises. */
  rounds: number;
  /** Of a round, besides those before `shrink-from` in the first. */
  iterations: number;
}

const PLANS: Record<Effort, Plan> = {
  quick: { rounds: 1, iterations: 40 },
  normal: { rounds: 2, iterations: 60 },
  thorough: { rounds: 5, iterations: 120 },
};
/** A design with fewer cells makes only a change or two in an iteration, so it gets up to `MOST_STRETCH` times as many. */
const SMALL_DESIGN = 20_000;
const MOST_STRETCH = 4;
/** The smooth maximum narrows to this share of its width over the run. */
const NARROWING = 0.3;
/** In stage delays: the most that calibration shifts a step by, before long wires are buffered and after. */
const FIRST_REACH = 0.3;
const LATER_REACH = 10;
/** How often a round whose cells find no room in the rows is tried again, with half the growth. */
const MOST_RETRIES = 4;

const modelOf = ({ timer, envelope, kit }: Campaign, options: SkeletonOptions): Model =>
  buildModel(timer.among([envelope.base]), kit, options, envelope.state().pins.checkSlack);

/** By pin: its negative slack, times the number of failing endpoints whose worst path runs through it. */
function criticalities(campaign: Campaign, weights: Weights): Float64Array {
  const { timer, margin } = campaign;
  const model = modelOf(campaign, { spacing: Infinity });
  new Objective(timer, model, { ...weights, smoothing: 0 }, margin).evaluate();
  const { flow, numberOf } = model.pins;
  return Float64Array.from({ length: timer.design.pins.count }, (_, pin) => {
    const paths = flow[numberOf[pin] * 2] + flow[numberOf[pin] * 2 + 1];
    return paths > 0 ? paths * Math.max(margin - timer.pinSlack(pin), 0) : 0;
  });
}

function startFromSmallest({ gates, ladders, trees }: Model): void {
  gates.size.forEach((size, gate) => {
    while (size !== NONE && ladders.below[gates.size[gate]] !== gates.size[gate]) gates.size[gate]--;
  });
  trees.isStale.fill(1);
}

/** Applies the round's result to the design, not yet legalised. */
function runRound(campaign: Campaign, settings: Settings, plan: Plan, round: number, areaLimitUm2: number): void {
  const { timer, design, kit } = campaign;
  const { stageDelay } = kit.repeaters;
  const isFirst = round === 0;
  const weights = weightsFor(campaign, settings);
  const given = settings['spacing-um'] * design.floorplan.dbuPerUm;
  const model = modelOf(campaign, {
    spacing: given > 0 ? Math.max(given, kit.freeArea.rowHeight) : kit.repeaters.spacing,
    criticality: settings.rebranch && isFirst ? criticalities(campaign, weights) : undefined,
  });
  const objective = new Objective(timer, model, weights, campaign.margin);
  objective.calibrate((isFirst ? FIRST_REACH : LATER_REACH) * stageDelay);
  const score = campaign.score();
  const otherAreaUm2 = score.areaUm2 - objective.evaluate().areaUm2;
  if (isFirst && settings.start === 'smallest') startFromSmallest(model);

  const shrinkFrom = isFirst ? settings['shrink-from'] : 0;
  const widthAt = (time: number): number => settings.smoothing * stageDelay * NARROWING ** (time / plan.rounds);
  descend(campaign, {
    objective,
    update: settings.discrete
      ? new DiscreteUpdate(design, model, settings['step-percent'] / 100)
      : new ContinuousUpdate(model),
    density: settings.density ? new DensityField(design, kit.freeArea) : null,
    shrinkFrom,
    iterations: shrinkFrom + plan.iterations,
    smoothing: [widthAt(round), widthAt(round + 1)],
    areaLimitUm2,
    otherAreaUm2,
    onIteration: (done, evaluation) =>
      campaign.report(`Descending, round ${round + 1}`, (round + done) / plan.rounds, { ...score, ...evaluation }),
  });
  roundVariables(model);
  realize(campaign, model);
}

export const differentiable: Optimizer = {
  name: 'differentiable',
  title: 'Gradient descent',
  summary: 'Sizes gates and places buffers together, along the gradient of total negative slack, leakage and density.',
  settings: SETTINGS,
  run(context) {
    const settings = readSettings(SETTINGS, context.options.settings);
    const campaign = new Campaign(context, Infinity);
    const { rounds, iterations } = PLANS[context.options.effort];
    const stretch = Math.min(Math.max(Math.sqrt(SMALL_DESIGN / cellCount(campaign.design)), 1), MOST_STRETCH);
    const plan = { rounds, iterations: Math.round(stretch * iterations) };
    const { sizes, repeaters } = campaign.kit;
    let areaLimitUm2 = campaign.areaLimitUm2;
    for (let round = 0, retries = 0; round < rounds && retries <= MOST_RETRIES && !campaign.mustStop;) {
      runRound(campaign, settings, plan, round, areaLimitUm2);
      const wantedUm2 = campaign.score().areaUm2;
      if (campaign.legalize()) {
        round++;
        campaign.report(`Legalised round ${round}`, round / rounds, campaign.checkpoint());
      } else {
        // The campaign has now forbidden all growth, which is left for the last try.
        if (++retries < MOST_RETRIES) Object.assign(campaign.kit, { sizes, repeaters });
        areaLimitUm2 = Math.min(areaLimitUm2, (wantedUm2 + campaign.bestScore.areaUm2) / 2);
      }
    }
    return finish(campaign);
  },
};
