import type { Edit } from '../../design/edits.ts';
import { Campaign } from '../campaign/campaign.ts';
import { Relaxation, type Temper } from '../lagrangian/relaxation.ts';
import type { Effort, OptimizeContext, Optimizer } from '../optimizer.ts';
import { polish, polishOnce } from '../campaign/polish.ts';
import { costOf, type Score } from '../campaign/score.ts';
import { readSettings } from '../settings.ts';
import { finish } from '../campaign/finish.ts';

const SETTINGS = [
  {
    name: 'area-weight',
    kind: 'number',
    initial: 1,
    least: 0.01,
    most: 1000,
    summary: 'How dear area is against timing.',
  },
  {
    name: 'move-reach',
    kind: 'number',
    initial: 12,
    least: 0,
    most: 10_000,
    summary: 'How many row heights a gate may move to shorten its wires.',
  },
  { name: 'swap-pins', kind: 'switch', initial: true, summary: 'Exchange equivalent inputs.' },
  {
    name: 'clone-gates',
    kind: 'switch',
    initial: true,
    summary: 'Let a twin take over some loads of a critical gate.',
  },
] as const;

const ROUNDS: Record<Effort, number> = { quick: 12, normal: 28, thorough: 80 };
/** It takes area back wherever there is slack, so it can spend more freely than the other algorithms. */
const AREA_DISCOUNT = 0.6;
/** Shrinking the negative slack by a factor of e is worth this share of the area, which is what closes timing. */
const FOLD_WORTH = 0.012;
const CYCLE = ['size', 'rebuffer', 'size', 'move'] as const;
const STAGES = { size: 'Sizing', rebuffer: 'Rebuilding buffer trees', move: 'Moving cells' };

// Points on the schedule, which runs from 0 to 1. Legalising from the start would let cells drift with every trial.
const CLONING_FROM = 0.25;
const LEGAL_FROM = 0.65;
const ONLY_SIZING_FROM = 0.85;
/** The schedule runs this much faster once a cycle gains next to nothing, and more so if timing is met too. */
const HURRY = 2.5;
const RUSH = 5;
const STALLED = 0.003;
const SLOW_RECOVERY = 0.01;
const MOST_FINISHING_ROUNDS = 6;
const POLISHING_PASSES: Record<Effort, number> = { quick: 1, normal: 4, thorough: 12 };

/** Bold at first, and by the end unwilling to slow any endpoint that fails. */
const temperAt = (done: number): Temper => ({ threshold: 0.05, caution: 0.02 * 150 ** done });
const FINISHING: Temper = { threshold: 1, caution: 3 };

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

/** The main schedule. Under a time limit it speeds up so as to end in time. */
function relax(
  campaign: Campaign,
  relaxation: Relaxation,
  { effort, timeLimitSeconds }: OptimizeContext['options'],
  started: number,
  mayClone: boolean,
): Score {
  let score = campaign.start;
  let lastCycle: Score | null = null;
  let stride = 1 / ROUNDS[effort];
  let done = 0;
  for (let round = 0; done < 0.999 && !campaign.mustStop; round++) {
    const step = done > ONLY_SIZING_FROM ? 'size' : CYCLE[round % CYCLE.length];
    if (step === 'move' && isAllButClosed(campaign, score)) continue;
    campaign.report(STAGES[step], done, score);
    relaxation.reprice(1 - done / 2, score);
    relaxation[step](temperAt(done));
    // Every other cycle, once sizes and trees have found their level. Moves leave the prices much as they were.
    const isCloningTurn = step === 'move' && round % (2 * CYCLE.length) < CYCLE.length && done > CLONING_FROM;
    if (mayClone && isCloningTurn) relaxation.clone(temperAt(done));
    done = Math.max(done + stride, (Date.now() - started) / (900 * timeLimitSeconds));
    score = done >= LEGAL_FROM ? campaign.checkpoint() : campaign.score();
    if (round % CYCLE.length !== 2) continue;
    stride = (lastCycle && effort !== 'quick' ? hasteAfter(campaign, lastCycle, score) : 1) / ROUNDS[effort];
    lastCycle = score;
  }
  return done >= LEGAL_FROM ? score : campaign.checkpoint();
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

function run(context: OptimizeContext): Edit[] {
  const started = Date.now();
  const settings = readSettings(SETTINGS, context.options.settings);
  const campaign = new Campaign(context);
  campaign.rates.perUm2 *= AREA_DISCOUNT * settings['area-weight'];
  campaign.rates.perFold = FOLD_WORTH * campaign.rates.perUm2 * campaign.start.bulk;
  if (!settings['swap-pins']) campaign.kit.swaps = [];
  const relaxation = new Relaxation(campaign, settings['move-reach']);
  campaign.timer.among([campaign.envelope.base, ...campaign.timer.scenarios]).favouringSetup(() => {
    lastRounds(campaign, relaxation, relax(campaign, relaxation, context.options, started, settings['clone-gates']));
    polish(campaign, POLISHING_PASSES[context.options.effort]);
  });
  return finish(campaign);
}

export const auto: Optimizer = {
  name: 'auto',
  title: 'Automatic',
  summary:
    'Sizes, rebuffers, swaps pins, and clones and moves cells over the whole design at once. The best choice for most designs. On an extracted one it runs eco.',
  settings: SETTINGS,
  run,
};
