/**
 * Thinning for a tight bound, without sorting. The regret of dropping a candidate is the least that one of the kept
 * ones would lose in its place, in ps. The candidate with the greatest regret is kept next: O(bound * batch).
 */
import type { CandidateList } from '../candidates.ts';
import type { Gate } from '../problem.ts';
import type { Pruner } from './programme.ts';

/** Less than this many ps is not worth a place in the list. */
const NEGLIGIBLE = 1e-3;
/** Any violation outweighs any delay. */
const VIOLATION_WEIGHT = 1e6;

let regrets = new Float64Array(256);
let contenders = new Int32Array(256);

export interface RegretRules {
  bound: number;
  /** In ps for each of the `costUnits`. Undefined when the whole curve is wanted. */
  costWeight: number | undefined;
  ideal: Gate;
  /** What a fF of load is expected to cost upstream, in ps. */
  typicalResistance: number;
}

export class RegretPruner implements Pruner {
  readonly makesStaircases = false;
  private readonly rules: RegretRules;
  private costWeight = 0;
  private contenderCount = 0;
  private safest = 0;
  private cheapest = 0;

  constructor(rules: RegretRules) {
    this.rules = rules;
  }

  tidy(): void {}

  prune(batch: CandidateList, kept: CandidateList): void {
    const { bound, costWeight } = this.rules;
    kept.reserve(bound);
    if (batch.size === 1) return insertInOrder(kept, batch, 0);
    const best = this.survey(batch);
    const { safest, cheapest } = this;
    // The safest keeps the limits within reach, and a curve must keep its cheap end.
    let next = this.keep(batch, safest, kept);
    if (best !== safest && kept.size < bound) next = this.keep(batch, best, kept);
    if (costWeight === undefined && cheapest !== safest && cheapest !== best && kept.size < bound) {
      next = this.keep(batch, cheapest, kept);
    }
    while (next >= 0 && kept.size < bound) next = this.keep(batch, next, kept);
  }

  /** Finds the extreme candidates, and returns the one that is best behind the strongest gate. */
  private survey({ size, load, requiredTime, cost, slewBudget, violation }: CandidateList): number {
    const { ideal, costWeight } = this.rules;
    if (size > regrets.length) {
      regrets = new Float64Array(2 * size);
      contenders = new Int32Array(2 * size);
    }
    let best = 0;
    let safest = 0;
    let cheapest = 0;
    let bestScore = -Infinity;
    let leastRisk = Infinity;
    for (let i = 0; i < size; i++) {
      regrets[i] = Infinity;
      contenders[i] = i;
      const handicap = VIOLATION_WEIGHT * violation[i];
      const score = requiredTime[i] - ideal.resistance * load[i] - (costWeight ?? 0) * cost[i] - handicap;
      if (score > bestScore || (score === bestScore && cost[i] < cost[best])) {
        bestScore = score;
        best = i;
      }
      const risk = slewBudget[i] < Infinity ? ideal.slewResistance * load[i] - slewBudget[i] : 0;
      if (risk + load[i] < leastRisk || (risk + load[i] === leastRisk && cost[i] < cost[safest])) {
        leastRisk = risk + load[i];
        safest = i;
      }
      if (cost[i] < cost[cheapest] || (cost[i] === cost[cheapest] && load[i] < load[cheapest])) cheapest = i;
    }
    this.contenderCount = size;
    this.safest = safest;
    this.cheapest = cheapest;
    // Without a price, cost is weighed by the slope of this subtree's own curve.
    const gain = bestScore - (requiredTime[cheapest] - ideal.resistance * load[cheapest]);
    this.costWeight = costWeight ?? (gain > 1 ? gain : 1) / Math.max(1, cost[best] - cost[cheapest]);
    return best;
  }

  /** Keeps a candidate, and returns the one with the greatest regret after that, or -1 if none has any. */
  private keep(batch: CandidateList, chosen: number, kept: CandidateList): number {
    insertInOrder(kept, batch, chosen);
    const { load, requiredTime, cost, violation } = batch;
    const { costWeight, contenderCount } = this;
    const { typicalResistance } = this.rules;
    const leastResistance = this.rules.ideal.resistance;
    const isPriced = this.rules.costWeight !== undefined;
    const chosenLoad = load[chosen];
    const chosenTime = requiredTime[chosen];
    const chosenCost = cost[chosen];
    const chosenViolation = violation[chosen];
    let remaining = 0;
    let next = -1;
    let greatest = 0;
    for (let k = 0; k < contenderCount; k++) {
      const i = contenders[k];
      const heavier = chosenLoad - load[i];
      const slower = requiredTime[i] - chosenTime + (heavier < 0 ? leastResistance * heavier : 0);
      const dearer = chosenCost - cost[i];
      let regret = (heavier > 0 ? typicalResistance * heavier : 0) + (slower > 0 ? slower : 0);
      if (isPriced || dearer > 0) regret += costWeight * dearer;
      if (chosenViolation > violation[i]) regret += VIOLATION_WEIGHT * (chosenViolation - violation[i]);
      if (regrets[k] < regret) regret = regrets[k];
      if (regret <= NEGLIGIBLE) continue;
      regrets[remaining] = regret;
      contenders[remaining++] = i;
      if (regret > greatest) {
        greatest = regret;
        next = i;
      }
    }
    this.contenderCount = remaining;
    return next;
  }
}

function insertInOrder(kept: CandidateList, batch: CandidateList, chosen: number): void {
  let slot = kept.size++;
  for (; slot > 0 && kept.cost[slot - 1] > batch.cost[chosen]; slot--) kept.copy(slot, kept, slot - 1);
  kept.copy(slot, batch, chosen);
}
