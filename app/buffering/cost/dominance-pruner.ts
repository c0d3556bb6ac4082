/**
 * Drops a candidate when another is as cheap, as light and as fast behind the strongest gate (predictive pruning).
 * Costs are visited in rising order, so a range-query tree decides each candidate in O(log n).
 * Shi, Li and Alpert, "Complexity Analysis and Speedup Techniques for Optimal Buffer Insertion with Minimum Cost".
 */
import type { CandidateList } from '../candidates.ts';
import { Levels } from './levels.ts';
import type { Pruner } from './programme.ts';
import { RangeTree } from './range-tree.ts';
import { Thinner } from './thinning.ts';

const SHORT_SORT = 48;

const levels = new Levels();
const cheaper = new RangeTree();
let order = new Int32Array(0);

export interface DominanceRules {
  /** The least resistance that will ever drive a candidate. 0 turns predictive pruning off. */
  resistance: number;
  /** In ps for each of the `costUnits`: a dearer candidate must gain this much to stay. */
  costWeight: number;
  /** Whether slew budgets and violations differ between candidates. */
  isLimited: boolean;
  /** Also drops the candidates below the convex hull of their cost. That is exact only for two-pin nets. */
  isConvex: boolean;
  bound: number;
}

export class DominancePruner implements Pruner {
  readonly makesStaircases: boolean;
  readonly thinner = new Thinner();
  private readonly rules: DominanceRules;

  constructor(rules: DominanceRules) {
    this.rules = rules;
    this.makesStaircases = !rules.isLimited;
  }

  prune(batch: CandidateList, kept: CandidateList): void {
    const { resistance, costWeight, isConvex, bound } = this.rules;
    const { load, requiredTime, cost, slewBudget } = batch;
    if (batch.size > order.length) order = new Int32Array(2 * batch.size);
    levels.group(batch);
    cheaper.clear(batch.size + 1);
    const { heads, next } = levels;
    for (let level = 0; level < levels.count; level++) {
      const price = costWeight * cost[heads[level]];
      let count = 0;
      for (let i = heads[level]; i >= 0; i = next[i]) {
        if (!cheaper.dominates(load[i], requiredTime[i] - resistance * load[i] - price, slewBudget[i]))
          order[count++] = i;
      }
      sortByLoad(batch, count);
      kept.reserve(kept.size + count);
      const first = kept.size;
      let bestScore = -Infinity;
      for (let k = 0; k < count; k++) {
        const i = order[k];
        const score = requiredTime[i] - resistance * load[i] - price;
        if (score > bestScore) bestScore = score;
        else if (this.makesStaircases || cheaper.dominates(load[i], score, slewBudget[i])) continue;
        cheaper.insert(load[i], score, slewBudget[i]);
        if (isConvex) popConcave(kept, first, load[i], requiredTime[i]);
        kept.copy(kept.size++, batch, i);
      }
    }
    this.thinner.thin(kept, bound, resistance);
  }

  tidy(list: CandidateList): void {
    if (!this.makesStaircases) return;
    const { resistance } = this.rules;
    const { load, requiredTime, cost, size } = list;
    let kept = 0;
    let lastCost = NaN;
    let lastScore = 0;
    for (let i = 0; i < size; i++) {
      const score = requiredTime[i] - resistance * load[i];
      if (cost[i] === lastCost && score <= lastScore) continue;
      lastCost = cost[i];
      lastScore = score;
      if (kept !== i) list.copy(kept, list, i);
      kept++;
    }
    list.size = kept;
  }
}

/** Lightest first, and of equal loads the fastest first. */
function sortByLoad({ load, requiredTime }: CandidateList, count: number): void {
  if (count > SHORT_SORT) return sortLong(load, requiredTime, count);
  for (let k = 1; k < count; k++) {
    const i = order[k];
    let slot = k;
    for (; slot > 0; slot--) {
      const before = order[slot - 1];
      if (load[before] < load[i] || (load[before] === load[i] && requiredTime[before] >= requiredTime[i])) break;
      order[slot] = before;
    }
    order[slot] = i;
  }
}

function sortLong(load: Float64Array, requiredTime: Float64Array, count: number): void {
  order.subarray(0, count).sort((a, b) => load[a] - load[b] || requiredTime[b] - requiredTime[a] || 0);
}

/** Drops the last candidates of a level for as long as they lie under the line to a new one. */
function popConcave(kept: CandidateList, first: number, newLoad: number, newTime: number): void {
  const { load, requiredTime } = kept;
  for (let last = kept.size - 1; last > first; last--) {
    const rise = (requiredTime[last] - requiredTime[last - 1]) * (newLoad - load[last]);
    if (!(rise < (newTime - requiredTime[last]) * (load[last] - load[last - 1]))) return;
    kept.size--;
  }
}
