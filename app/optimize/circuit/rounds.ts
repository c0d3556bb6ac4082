// Runs an algorithm for the linear model on a real design: fit, solve, apply, let the timer judge, and again.
import type { Edit } from '../../design/edits.ts';
import { driverOf, findNet } from '../../design/queries.ts';
import type { Campaign } from '../campaign/campaign.ts';
import type { Effort } from '../optimizer.ts';
import { costOf } from '../campaign/score.ts';
import { resizeEdit, type TreePlan } from '../plans/tree-plan.ts';
import { fitCircuit, type FitOptions, type FittedCircuit } from './fit.ts';
import type { Search } from './net-solver.ts';
import { TOLERANCE } from './option.ts';
import { plansOf } from './plans.ts';
import { keepNeededChanges, keepWithinBudget } from './trim.ts';
import { finish } from '../campaign/finish.ts';

const EFFORT: Record<Effort, { rounds: number; maxCandidates: number }> = {
  quick: { rounds: 3, maxCandidates: 8 },
  normal: { rounds: 5, maxCandidates: 12 },
  thorough: { rounds: 10, maxCandidates: 24 },
};
/** In stage delays: the slack kept in hand for the model's errors, and how much more a net may have and be timed. */
const GUARD = 0.15;
const BAND = 3;
/** After these rounds, a change is made only if timing or a limit needs it. */
const OPEN_ROUNDS = 2;
/** A round that leaves the cost within this share of the round before is the last. */
const LEAST_GAIN = 0.005;
/** A fit was far from its result if that moved the worst slack by more than this many stage delays. */
const FAR_STAGES = 10;

export interface CircuitAlgorithm {
  /** For the progress report. */
  stage: string;
  fit: Pick<FitOptions, 'sizesGates'> & Partial<FitOptions>;
  solve(search: Search, fitted: FittedCircuit): void;
}

export function optimizeInRounds(campaign: Campaign, effort: Effort, algorithm: CircuitAlgorithm): Edit[] {
  const { design, timer, kit, rates } = campaign;
  const { stageDelay, cells: repeaters, spacing } = kit.repeaters;
  const { rounds, maxCandidates } = EFFORT[effort];
  const target = campaign.margin + GUARD * stageDelay;
  const alsoFree = new Set<number>();
  let score = campaign.score();
  let openRounds = OPEN_ROUNDS;
  let areaLimit = campaign.areaLimitUm2;
  for (let round = 0; round < rounds && !campaign.mustStop; round++) {
    const stage = `${algorithm.stage}, round ${round + 1}`;
    campaign.report(stage, round / rounds, score);
    const fitted = fitCircuit(campaign, {
      target,
      band: BAND * stageDelay,
      repeaters,
      spacing,
      alsoFree,
      ...algorithm.fit,
    });
    let reported = 0;
    const search: Search = {
      assignment: fitted.assignment,
      costWeight: rates.perUm2,
      maxCandidates,
      threads: { team: timer.team, design },
      proceed(done) {
        if (done >= reported + 0.05) campaign.report(stage, (round + (reported = done)) / rounds, score);
        return !campaign.mustStop;
      },
    };
    const cost = fitted.assignment.cost;
    algorithm.solve(search, fitted);
    const isOpen = round < openRounds;
    if (!isOpen) keepNeededChanges(fitted.assignment, fitted.initial);
    keepWithinBudget(search, fitted.initial, cost + areaLimit - score.areaUm2 - 2 * TOLERANCE);
    const plans = plansOf(design.library, fitted);
    const touched = plans.flatMap((plan) => apply(campaign, plan));
    const before = score;
    const fits = campaign.legalize() !== null;
    score = campaign.checkpoint();
    if (!fits) {
      // The rows are full, so the round is lost. The next may add half as much.
      areaLimit = before.areaUm2 + (fitted.assignment.cost - cost) / 2;
      continue;
    }

    if (isOpen && campaign.bestScore !== score && round + 1 < rounds) {
      // The timer does not bear the model out, so go on from the best state with fewer changes.
      campaign.returnToBest();
      [score, openRounds] = [campaign.bestScore, 0];
      alsoFree.clear();
      if (plans.length > 0) continue;
    }

    // A model that was fitted far from its result spends too much. The next one gets to look at all that it did.
    const wasFar = Math.abs(before.worstShortfallPs - score.worstShortfallPs) > FAR_STAGES * stageDelay;
    alsoFree.clear();
    if (wasFar) for (const net of touched) alsoFree.add(net);
    const atStake = costOf(before, rates) - rates.perUm2 * before.areaUm2;
    const isSettled = Math.abs(costOf(before, rates) - costOf(score, rates)) < LEAST_GAIN * atStake;
    const isMet = score.shortfallPs === 0 && score.violation === 0;
    if (plans.length === 0 || (!wasFar && (isSettled || isMet))) break;
  }
  return finish(campaign);
}

/** Returns the nets that may now be the root of the plan's tree: a port below it takes the old one. */
function apply(campaign: Campaign, plan: TreePlan): number[] {
  const { design } = campaign;
  if (plan.repeaters.length > 0 || plan.oldCells.length > 0) {
    const added = campaign.applyPlan(plan).flatMap((edit) => (edit.kind === 'addNet' ? [edit.net] : []));
    return [plan.net, ...added.map((name) => findNet(design, name))];
  }
  // Only the driver changes, so the net keeps any route that it has.
  campaign.apply([resizeEdit(design, design.pins.cell[driverOf(design, plan.net)], plan.driverMaster)]);
  return [plan.net];
}
