import { netCount } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { LimitChecker, type ViolationReport } from '../../timing/reports/limits.ts';
import { logicArea } from '../../timing/reports/summary.ts';
import { timingOf } from '../../timing/state.ts';
import type { Timer } from '../../timing/timer.ts';
import type { Toolkit, ToolState } from '../library/toolkit.ts';
import type { OptimizeOptions } from '../optimizer.ts';
import { totalDynamic } from '../power/dynamic.ts';
import type { Baseline } from './baseline.ts';

/** The figures by which two states of a design are compared. */
export interface Score {
  worstSlackPs: number | null;
  tnsPs: number;
  /** By how much the endpoints miss the slack aimed for: in all, and at the worst. */
  shortfallPs: number;
  worstShortfallPs: number;
  /** By how much the endpoints fail that passed at the start. */
  brokenPs: number;
  areaUm2: number;
  /** See `Toolkit.bulk`. Dynamic power is in it too, where that is a goal. */
  bulk: number;
  /** Each net over a slew, capacitance or fanout limit counts as the ratio of its worst value to the limit. */
  violation: number;
}

/** The rates, in ps of total negative slack, at which the figures are traded. */
export interface Rates {
  perUm2: number;
  perViolation: number;
  /** How many times dearer the weights of power make cells. What must pass has to outbid them. */
  dearness: number;
  /** For each ps of the worst negative slack. */
  worstSlack: number;
  /** What shrinking the negative slack by a factor of e is worth besides, down to a negligible `sliver` of it. */
  perFold: number;
  sliver: number;
  /** Beyond this area, growth takes the sites and tracks that the router needs, and costs more. See `areaFactor`. */
  roomyUm2: number;
}

/** The area of the smallest repeater must win this share of a stage's delay. */
const AREA_RATE = 0.03;

export function ratesFor(
  { repeaters }: Toolkit,
  { leakageWeight = 1, dynamicWeight = 0 }: Partial<OptimizeOptions> = {},
): Rates {
  const dearness = Math.max(leakageWeight, 1) + dynamicWeight;
  const { stageDelay, smallestArea } = repeaters;
  return {
    perUm2: (AREA_RATE * stageDelay) / smallestArea,
    perViolation: 30 * stageDelay * dearness,
    dearness,
    worstSlack: 4,
    perFold: 0,
    sliver: stageDelay / 3,
    roomyUm2: Infinity,
  };
}

/** Timing that is met is worth this share of the area more than timing that fails by a hair. */
const CLOSURE_WORTH = 0.005;

/** A ps by which an endpoint fails that passed at the start counts this many times more. */
export const BROKEN_WEIGHT = 10;

const lateness = ({ shortfallPs, worstShortfallPs, brokenPs }: Score, rates: Rates): number =>
  shortfallPs + rates.worstSlack * worstShortfallPs + BROKEN_WEIGHT * rates.dearness * brokenPs;

/** What one more ps of negative slack costs: 1 far from closure, and more as that comes within reach. */
export const timingPrice = (score: Score, rates: Rates): number =>
  1 + rates.perFold / (lateness(score, rates) + rates.sliver);

/** The price of area rises by this many times itself, over this much growth beyond `roomyUm2`. */
const SURCHARGE = 4;
const SURCHARGE_SPAN = 0.08;

const growthOf = ({ areaUm2 }: Score, { roomyUm2 }: Rates): number =>
  Math.max(areaUm2 / roomyUm2 - 1, 0) / SURCHARGE_SPAN;

/** What one more µm² costs now, over `perUm2`. */
export const areaFactor = (score: Score, rates: Rates): number => 1 + SURCHARGE * Math.min(growthOf(score, rates), 1);

/** The integral of what `areaFactor` adds. */
function surchargedUm2(score: Score, rates: Rates): number {
  const growth = growthOf(score, rates);
  if (growth === 0) return 0;
  return SURCHARGE * SURCHARGE_SPAN * rates.roomyUm2 * (growth < 1 ? (growth * growth) / 2 : growth - 0.5);
}

export function costOf(score: Score, rates: Rates): number {
  const { shortfallPs, bulk, violation } = score;
  const late = lateness(score, rates);
  const area = rates.perUm2 * (bulk + surchargedUm2(score, rates)) * (shortfallPs > 0 ? 1 + CLOSURE_WORTH : 1);
  return late + rates.perFold * Math.log1p(late / rates.sliver) + area + rates.perViolation * violation;
}

export const violationKernel: Kernel<ToolState, number> = {
  name: 'violations',
  grain: 2048,
  prepare(state) {
    const checker = new LimitChecker(timingOf(state), state.kit.limits);
    return (from, to) => {
      let total = 0;
      for (let net = from; net < to; net++) total += violationOf(checker, net);
      return total;
    };
  },
};

let worstRatio = 0;
const noteRatio: ViolationReport = (_kind, _pin, value, limit) => {
  if (limit > 0) worstRatio = Math.max(worstRatio, value / limit);
};

export function violationOf(checker: LimitChecker, net: number): number {
  worstRatio = 0;
  checker.check(net, noteRatio);
  checker.checkFanout(net, noteRatio);
  return worstRatio > 0 ? worstRatio : 0;
}

export function scoreOf(timer: Timer, kit: Toolkit, margin: number, baseline: Baseline): Score {
  timer.updateArrivals();
  let [worst, tnsPs, shortfallPs, brokenPs, areaUm2, bulk] = [Infinity, 0, 0, 0, 0, 0];
  const addUp = (): void => {
    timer.forEachEndpoint('setup', (pin, slack, scenario) => {
      worst = Math.min(worst, slack);
      tnsPs += Math.min(slack, 0);
      shortfallPs += Math.max(margin - slack, 0);
      if (slack < 0 && baseline.slackOf(scenario, 'setup', pin) >= 0) brokenPs -= slack;
    });
    areaUm2 = logicArea(timer.design).areaUm2;
    bulk = logicArea(timer.design, kit.bulk).areaUm2 + (kit.dynamic ? totalDynamic(timer.state, kit.dynamic) : 0);
  };
  const parts = timer.scenarios.flatMap(({ state }, index) =>
    timer.team.run(violationKernel, { ...state, kit }, [0, netCount(timer.design)], index === 0 ? addUp : undefined),
  );
  return {
    worstSlackPs: worst === Infinity ? null : worst,
    tnsPs,
    shortfallPs,
    worstShortfallPs: Math.max(margin - worst, 0),
    brokenPs,
    areaUm2,
    bulk,
    violation: parts.reduce((a, b) => a + b, 0),
  };
}
