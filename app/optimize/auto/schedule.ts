// The order of auto's rounds, and when they stop.
import type { Campaign } from '../campaign/campaign.ts';
import { polish, polishOnce } from '../campaign/polish.ts';
import { costOf, type Score } from '../campaign/score.ts';
import { type Bounds, Relaxation, type Temper } from '../lagrangian/relaxation.ts';
import type { Effort } from '../optimizer.ts';

/** For a large design, and for one of up to `SMALL_CELLS`, whose rounds take next to no time. */
const ROUNDS: Record<Effort, [large: number, small: number]> = {
  quick: [7, 12],
  normal: [12, 28],
  thorough: [50, 80],
};
const SMALL_CELLS = 4000;

// Points on the schedule, which runs from 0 to 1. Legalising from the start would let cells drift with every trial.
const CLONING_FROM = 0.25;
const LEGAL_FROM = 0.7;
const ONLY_SIZING_FROM = 0.75;
/** The schedule runs this much faster once a cycle gains next to nothing, and more so if timing is met too. */
const HURRY = 2.5;
const RUSH = 5;
const STALLED = 0.003;
const SLOW_RECOVERY = 0.01;
const MOST_RESTARTS = 2;
const MOST_FINISHING_ROUNDS = 6;
const POLISHING_PASSES: Record<Effort, number> = { quick: 1, normal: 4, thorough: 12 };

/** Bold at first, and by the end unwilling to slow any endpoint that fails. */
const temperAt = (done: number): Temper => ({ threshold: 0.05, wariness: 0.05 * 60 ** done });
const FINISHING: Temper = { threshold: 1, wariness: 3 };

/** Whether what is left of the negative slack is too little to call for more than a last touch. */
const isAllButClosed = ({ kit }: Campaign, { shortfallPs }: Score): boolean => shortfallPs < kit.repeaters.stageDelay;

/** How many times faster the schedule may run, after a cycle that led from one score to another. */
function hasteAfter(campaign: Campaign, before: Score, now: Score): number {
  const { start, rates } = campaign;
  const isAreaSettled = 1 - now.areaUm2 / before.areaUm2 < SLOW_RECOVERY;
  if (isAreaSettled && isAllButClosed(campaign, now)) return RUSH;
  const hasStalled = Math.abs(costOf(before, rates) / costOf(now, rates) - 1) < STALLED;
  return hasStalled || (isAreaSettled && now.shortfallPs <= 1e-3 * start.shortfallPs) ? HURRY : 1;
}

function roundsFor({ size, options }: Campaign): number {
  const [large, small] = ROUNDS[options.effort];
  return Math.max(large, Math.round(small * Math.min(SMALL_CELLS / size, 1)));
}

/** The main schedule: cycles of a rebuffering and two sizings. Under a time limit it speeds up so as to end in time. */
function relax(campaign: Campaign, relaxation: Relaxation, started: number, mayClone: boolean): Score {
  const { effort, timeLimitSeconds } = campaign.options;
  const leastStride = 1 / (roundsFor(campaign) - 1);
  let score = campaign.setbacks > 0 ? campaign.score() : campaign.start;
  let lastCycle: Score | null = null;
  let [done, stride] = [0, leastStride];
  for (let round = 0, isLast = false; !isLast && !campaign.mustStop; round++) {
    isLast = done > 0.999;
    const isShaping = round > 0 && done < ONLY_SIZING_FROM;
    // The first trees are built at prices that mean little, so the first cycle is short.
    const rebuffers = isShaping && (round === 1 || round % 3 === 0);
    campaign.report(rebuffers ? 'Rebuilding buffer trees' : 'Sizing and moving', done, score);
    relaxation.reprice(1 - done / 2, score);
    const isOpen = isShaping && !isAllButClosed(campaign, score);
    const clones = mayClone && isOpen && round % 6 === 4 && done > CLONING_FROM;
    if (rebuffers) relaxation.rebuffer(temperAt(done));
    else relaxation.size(temperAt(done), { moves: isOpen, clones });
    score = done >= LEGAL_FROM - 1e-9 ? campaign.checkpoint() : campaign.score();
    if (round % 3 === 1) {
      stride = leastStride * (lastCycle && effort !== 'quick' ? hasteAfter(campaign, lastCycle, score) : 1);
      lastCycle = score;
    }
    // With timing met in less area than it came with, further rounds would only lengthen the list.
    const isPaidFor = effort === 'normal' && isAllButClosed(campaign, score) && score.areaUm2 < campaign.start.areaUm2;
    if (isPaidFor) stride = Math.max(stride, HURRY * leastStride);
    done = Math.min(Math.max(done + stride, (Date.now() - started) / (800 * timeLimitSeconds)), 1);
  }
  return campaign.mustStop ? campaign.checkpoint() : score;
}

/** A few more rounds, of large gains only, for a design that has all but closed, or is over a limit. */
function lastRounds(campaign: Campaign, relaxation: Relaxation, score: Score): void {
  let lastViolation = Infinity;
  const isNearMiss = ({ shortfallPs, worstShortfallPs }: Score): boolean =>
    shortfallPs > 0 && worstShortfallPs < 0.02 * relaxation.period;
  // The last rounds may have won area that counts for nothing only because they left timing open by a hair.
  const isWorthClosing = (now: Score): boolean =>
    isNearMiss(now) &&
    costOf({ ...now, shortfallPs: 0, worstShortfallPs: 0, brokenPs: 0 }, campaign.rates) <
      (1 - STALLED) * costOf(campaign.bestScore, campaign.rates);
  // A last few endpoints are quicker to mend one by one.
  if (isAllButClosed(campaign, campaign.bestScore) && campaign.bestScore.shortfallPs > 0) {
    polish(campaign, 1);
    score = campaign.score();
  } else if (isAllButClosed(campaign, score) && isWorthClosing(score)) {
    polishOnce(campaign);
    score = campaign.checkpoint();
  }
  for (let round = 0; round < MOST_FINISHING_ROUNDS && !campaign.mustStop; round++) {
    const best = campaign.bestScore;
    const isAlmostClosed = isNearMiss(best) || isWorthClosing(score);
    const mayMendLimits = best.violation > 0 && score.violation < lastViolation;
    if (!isAlmostClosed && !mayMendLimits && score.areaUm2 <= campaign.areaLimitUm2) return;
    campaign.report('Finishing', 1, score);
    relaxation.reprice(1, score);
    if (round % 2 === 0) relaxation.rebuffer(FINISHING, true);
    else {
      relaxation.size(FINISHING);
      lastViolation = score.violation;
    }
    score = campaign.checkpoint();
  }
}

/** Leaves its result as the campaign's best state. The time limit counts from `started`. */
export function search(campaign: Campaign, bounds: Bounds, mayClone: boolean, started: number): void {
  const relaxation = new Relaxation(campaign, bounds);
  let score = relax(campaign, relaxation, started, mayClone);
  // Full rows undo all that came before, and rule out what filled them, so the schedule begins again.
  for (let runs = 1; runs <= Math.min(campaign.setbacks, MOST_RESTARTS) && !campaign.mustStop; runs++)
    score = relax(campaign, relaxation, started, mayClone);
  lastRounds(campaign, relaxation, score);
  polish(campaign, POLISHING_PASSES[campaign.options.effort]);
}
