// Runs an algorithm for the linear model on a real design: fit, solve, apply, let the timer judge, and again.
import { NONE } from '../../common/columns.ts';
import type { Edit } from '../../design/edits.ts';
import { findNet } from '../../design/queries.ts';
import type { Campaign } from '../campaign.ts';
import type { Effort } from '../optimizer.ts';
import { costOf } from '../score.ts';
import { fitCircuit, type FitOptions, type FittedCircuit } from './fit.ts';
import type { Search } from './net-solver.ts';
import { plansOf } from './plans.ts';
import { keepNeededChanges, keepWithinBudget } from './trim.ts';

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
    const budget = fitted.assignment.cost + campaign.areaLimitUm2 - score.areaUm2;
    algorithm.solve(search, fitted);
    if (round >= OPEN_ROUNDS) keepNeededChanges(fitted.assignment, fitted.initial);
    keepWithinBudget(search, fitted.initial, budget);
    const plans = plansOf(design.library, fitted);
    const touched = plans.flatMap((plan) => [plan.net, ...netsNamedBy(campaign, campaign.applyPlan(plan))]);
    const before = score;
    score = campaign.checkpoint();

    // A model that was fitted far from its result spends too much. The next one gets to look at all that it did.
    const wasFar = Math.abs(before.worstShortfallPs - score.worstShortfallPs) > FAR_STAGES * stageDelay;
    alsoFree.clear();
    if (wasFar) for (const net of touched) alsoFree.add(net);
    const atStake = costOf(before, rates) - rates.perUm2 * before.areaUm2;
    const isSettled = Math.abs(costOf(before, rates) - costOf(score, rates)) < LEAST_GAIN * atStake;
    const isMet = score.shortfallPs === 0 && score.violation === 0;
    if (plans.length === 0 || (!wasFar && (isSettled || isMet))) break;
  }
  return campaign.finish();
}

/** A tree's root gets a new net when a port takes the old one. */
function netsNamedBy({ design }: Campaign, edits: Edit[]): number[] {
  return edits
    .flatMap((edit) => (edit.kind === 'addNet' ? [findNet(design, edit.net)] : []))
    .filter((net) => net !== NONE);
}
