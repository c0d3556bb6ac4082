import { Campaign } from './campaign.ts';
import { Relaxation, type Temper } from './lagrangian/relaxation.ts';
import { tune } from './lagrangian/tuning.ts';
import type { Effort, OptimizeContext, Optimizer } from './optimizer.ts';
import { costOf, type Score } from './score.ts';
import { readSettings } from './settings.ts';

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
] as const;

const ROUNDS: Record<Effort, number> = { quick: 12, normal: tune('N', 28), thorough: 80 };
const CYCLE = ['size', 'rebuffer', 'size', 'move'] as const;
const STAGES = { size: 'Sizing', rebuffer: 'Rebuilding buffer trees', move: 'Moving cells' };

// Points on the schedule, which runs from 0 to 1. Legalising from the start would let cells drift with every trial.
const LEGAL_FROM = tune('LEGAL', 0.65);
const REBUFFER_UNTIL = tune('BEND', 0.85);
/** The schedule runs this much faster once a cycle gains next to nothing, or timing is met and area falls slowly. */
const HURRY = tune('HURRY', 2.5);
const STALLED = 0.003;
const SLOW_RECOVERY = 0.01;
/** Rounds of sizing after the schedule, for a design that is over its area limit or has all but closed. */
const MOST_EXTRA_ROUNDS = 8;

/** Bold at first, and by the end unwilling to slow any endpoint that fails. */
const temperAt = (done: number): Temper => ({
  threshold: tune('THR', 0.05),
  caution: tune('CAU', 0.02) * (tune('CAU2', 3) / tune('CAU', 0.02)) ** done,
});

function run(context: OptimizeContext): ReturnType<Optimizer['run']> {
  const { effort, timeLimitSeconds, settings } = context.options;
  const chosen = readSettings(SETTINGS, settings);
  const started = Date.now();
  const campaign = new Campaign(context, tune('KINDS', 4));
  const { timer, rates, kit, start } = campaign;
  rates.perUm2 *= chosen['area-weight'];
  if (!chosen['swap-pins']) kit.swaps = [];
  const periods = timer.constraints.clocks.map(({ period }) => period);
  const period = Math.min(...periods, Math.max(...periods, 40 * kit.repeaters.stageDelay));
  // A little to spare, for legalisation and for the difference between wire estimates.
  const relaxation = new Relaxation(campaign, campaign.margin + tune('MARGIN', 0.005) * period, chosen['move-reach']);
  const paceAt = (done: number, score: Score): number =>
    (tune('PACE', 6.5) * (1 - done / 2)) / (period + score.worstShortfallPs);
  const isNearlyMet = ({ shortfallPs }: Score): boolean => shortfallPs <= 1e-3 * start.shortfallPs;

  let score = start;
  let stride = 1 / ROUNDS[effort];
  let [cycleCost, cycleArea] = [Infinity, 2 * start.areaUm2];
  for (let round = 0, done = 0; done < 0.999 && !campaign.mustStop; round++) {
    const planned = CYCLE[round % CYCLE.length];
    const step = planned === 'size' || done > REBUFFER_UNTIL ? 'size' : planned;
    campaign.report(STAGES[step], done, score);
    relaxation.reprice(paceAt(done, score), score);
    relaxation[step](temperAt(done));
    done = Math.max(done + stride, (Date.now() - started) / (900 * timeLimitSeconds));
    score = done >= LEGAL_FROM ? campaign.checkpoint() : campaign.score();
    if (round % CYCLE.length !== 2) continue;
    const cost = costOf(score, rates);
    const hasSettled =
      Math.abs(cycleCost - cost) < STALLED * cost ||
      (isNearlyMet(score) && cycleArea - score.areaUm2 < SLOW_RECOVERY * cycleArea);
    stride = (hasSettled && effort !== 'quick' ? HURRY : 1) / ROUNDS[effort];
    [cycleCost, cycleArea] = [cost, score.areaUm2];
  }
  score = campaign.checkpoint();
  for (let round = 0; round < MOST_EXTRA_ROUNDS && !campaign.mustStop; round++) {
    const best = campaign.bestScore;
    const isAlmostClosed =
      best.shortfallPs > 0 && best.worstShortfallPs < 0.02 * period && round < MOST_EXTRA_ROUNDS / 2;
    if (!isAlmostClosed && score.areaUm2 <= campaign.areaLimitUm2) break;
    campaign.report('Finishing', 1, score);
    relaxation.reprice(paceAt(0, score), score);
    relaxation.size({ threshold: 1, caution: 3 });
    score = campaign.checkpoint();
  }
  return campaign.finish();
}

export const auto: Optimizer = {
  name: 'auto',
  summary:
    'Sizes, rebuffers, swaps pins and moves cells over the whole design at once. The best choice for most designs.',
  settings: SETTINGS,
  run,
};
