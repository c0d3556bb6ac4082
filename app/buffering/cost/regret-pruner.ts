/**
 * Thinning for a tight bound, without sorting. The regret of dropping a candidate is the least that one of the kept
 * ones would lose in its place, in ps. The candidate with the greatest regret is kept next: O(bound * batch).
 */
import type { CandidateList } from '../candidates.ts';
import type { Gate } from '../problem.ts';
import type { Pruner } from './programme.ts';
import { VIOLATION_WEIGHT } from './thinning.ts';

/** Less than this many ps is not worth a place in the list. */
const NEGLIGIBLE = 0.05;
/** Stands for an infinite time or regret, which the arithmetic below could not subtract. */
const HUGE = 1e9;

/** The candidates still in the running, each as a row of these fields. */
const INDEX = 0;
const LOAD = 1;
const TIME = 2;
const PRICE = 3;
const REGRET = 4;
const FIELDS = 5;
let contenders = new Float64Array(256 * FIELDS);

export interface RegretRules {
  bound: number;
  /** In ps for each of the `costUnits`. Undefined when the whole curve is wanted. */
  costWeight: number | undefined;
  /** For a curve, or a target that the net may meet with time to spare. */
  keepsCheapest: boolean;
  ideal: Gate;
  /** What a fF of load is expected to cost upstream, in ps. */
  typicalResistance: number;
}

export class RegretPruner implements Pruner {
  readonly makesStaircases = false;
  private readonly rules: RegretRules;
  private costWeight = 0;
  private contenderCount = 0;
  private best = 0;
  private safest = 0;
  private cheapest = 0;

  constructor(rules: RegretRules) {
    this.rules = rules;
  }

  tidy(): void {}

  prune(batch: CandidateList, kept: CandidateList): void {
    const { bound, keepsCheapest } = this.rules;
    kept.reserve(bound);
    if (batch.size === 1) return insertInOrder(kept, batch, 0);
    this.findExtremes(batch);
    this.enterContenders(batch);
    const { best, safest, cheapest } = this;
    // The best goes first, as it rules out the most. The safest keeps the limits within reach.
    let next = this.keep(batch, best, kept);
    if (safest !== best) next = this.keep(batch, safest, kept);
    if (keepsCheapest && cheapest !== safest && cheapest !== best && kept.size < bound) {
      next = this.keep(batch, cheapest, kept);
    }
    while (next >= 0 && kept.size < bound) next = this.keep(batch, next, kept);
  }

  private findExtremes({ size, load, requiredTime, cost, slewBudget, violation }: CandidateList): void {
    const { resistance, slewResistance } = this.rules.ideal;
    const costWeight = this.rules.costWeight ?? 0;
    let best = 0;
    let safest = 0;
    let cheapest = 0;
    let bestScore = -Infinity;
    let leastRisk = Infinity;
    for (let i = 0; i < size; i++) {
      const time = requiredTime[i] < HUGE ? requiredTime[i] : HUGE;
      const score = time - resistance * load[i] - costWeight * cost[i] - VIOLATION_WEIGHT * violation[i];
      if (score > bestScore) {
        bestScore = score;
        best = i;
      }
      const risk = load[i] + (slewBudget[i] < Infinity ? slewResistance * load[i] - slewBudget[i] : 0);
      if (risk < leastRisk || (risk === leastRisk && cost[i] < cost[safest])) {
        leastRisk = risk;
        safest = i;
      }
      if (cost[i] < cost[cheapest] || (cost[i] === cost[cheapest] && load[i] < load[cheapest])) cheapest = i;
    }
    this.best = best;
    this.safest = safest;
    this.cheapest = cheapest;
    // Without a price, cost is weighed by the slope of this subtree's own curve.
    const gain = requiredTime[best] - requiredTime[cheapest] - resistance * (load[best] - load[cheapest]);
    this.costWeight = this.rules.costWeight ?? (gain > 1 ? gain : 1) / Math.max(1, cost[best] - cost[cheapest]);
  }

  private enterContenders({ size, load, requiredTime, cost, violation }: CandidateList): void {
    if (size * FIELDS > contenders.length) contenders = new Float64Array(2 * size * FIELDS);
    const rows = contenders;
    const { costWeight } = this;
    for (let i = 0, row = 0; i < size; i++, row += FIELDS) {
      rows[row + INDEX] = i;
      rows[row + LOAD] = load[i];
      rows[row + TIME] = requiredTime[i] < HUGE ? requiredTime[i] : HUGE;
      rows[row + PRICE] = costWeight * cost[i] + VIOLATION_WEIGHT * violation[i];
      rows[row + REGRET] = HUGE;
    }
    this.contenderCount = size;
  }

  /**
   * Keeps a candidate, and returns the one with the greatest regret after that, or -1 if none has any. The signs in
   * this loop are unpredictable, so it uses (x + |x|) / 2 for max(x, 0) and has almost no branch.
   */
  private keep(batch: CandidateList, chosen: number, kept: CandidateList): number {
    insertInOrder(kept, batch, chosen);
    const rows = contenders;
    const { typicalResistance, ideal, costWeight } = this.rules;
    const leastResistance = ideal.resistance;
    // At a price, being cheaper makes up for being slower. On a curve it does not.
    const refund = costWeight === undefined ? 0 : 1;
    const load = batch.load[chosen];
    const time = Math.min(batch.requiredTime[chosen], HUGE);
    const price = this.costWeight * batch.cost[chosen] + VIOLATION_WEIGHT * batch.violation[chosen];
    const end = this.contenderCount * FIELDS;
    let remaining = 0;
    let next = -1;
    let greatest = NEGLIGIBLE;
    for (let row = 0; row < end; row += FIELDS) {
      const index = rows[row + INDEX];
      const ownLoad = rows[row + LOAD];
      const ownTime = rows[row + TIME];
      const ownPrice = rows[row + PRICE];
      const earlier = rows[row + REGRET];
      const heavier = positive(load - ownLoad);
      const slower = positive(ownTime - time + leastResistance * (load - ownLoad - heavier));
      const loss =
        typicalResistance * heavier + slower + positive(price - ownPrice) - refund * positive(ownPrice - price);
      const regret = earlier - positive(earlier - loss);
      rows[remaining + INDEX] = index;
      rows[remaining + LOAD] = ownLoad;
      rows[remaining + TIME] = ownTime;
      rows[remaining + PRICE] = ownPrice;
      rows[remaining + REGRET] = regret;
      remaining += FIELDS * +(regret > NEGLIGIBLE);
      if (regret > greatest) {
        greatest = regret;
        next = index | 0;
      }
    }
    this.contenderCount = (remaining / FIELDS) | 0;
    return next;
  }
}

const positive = (value: number): number => 0.5 * (value + Math.abs(value));

function insertInOrder(kept: CandidateList, batch: CandidateList, chosen: number): void {
  let slot = kept.size++;
  for (; slot > 0 && kept.cost[slot - 1] > batch.cost[chosen]; slot--) kept.copy(slot, kept, slot - 1);
  kept.copy(slot, batch, chosen);
}
