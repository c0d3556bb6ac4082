/**
 * The programme on load, required time, cost and slew budget. Each step writes its candidates to a batch, and a
 * `Pruner` decides which of them go on. Lists are in order of violation, then of cost.
 */
import {
  CandidateList,
  collectTraces,
  releaseList,
  releaseSides,
  startSides,
  takeList,
  type Sides,
} from '../candidates.ts';
import type { Programme } from '../climb.ts';
import { allows, capacitanceFactor, costUnits, hasLimits, idealGate, violationOf, wireSlewFactor } from '../model.ts';
import { NEGATIVE, POSITIVE, type Gate, type NetProblem } from '../problem.ts';
import { NOTHING, traces } from '../trace.ts';

/** A merge prunes as it goes once its batch is this large, which bounds the memory. */
const BATCH_LIMIT = 1 << 18;
const SAME_VIOLATION = 1e-9;

export interface Pruner {
  /** Whether the candidates of one cost come out in rising order of load and of required time. */
  readonly makesStaircases: boolean;
  /** Copies the candidates that are worth keeping to the empty list `kept`. */
  prune(batch: CandidateList, kept: CandidateList): void;
  /** A cheap pass over a list in place, after a wire. */
  tidy(list: CandidateList): void;
}

export interface CostRules {
  pruner: Pruner;
  /** In ps for each of the `costUnits`. 0 keeps the whole curve. */
  costWeight: number;
  /** In `costUnits`. Dearer candidates are not made. */
  maxCost: number;
  /** Keeps the candidates that break a limit even where others do not, to find the least violation exactly. */
  keepsViolators: boolean;
}

export class CostProgramme implements Programme<Sides> {
  protected readonly problem: NetProblem;
  protected readonly rules: CostRules;
  protected readonly batch = takeList();
  protected readonly isLimited: boolean;
  private readonly slewFactor: number;
  private readonly ideal: Gate;

  constructor(problem: NetProblem, rules: CostRules) {
    this.problem = problem;
    this.rules = rules;
    this.isLimited = hasLimits(problem);
    this.slewFactor = wireSlewFactor(problem);
    this.ideal = idealGate(problem);
  }

  /** Hands back the working memory. */
  end(): void {
    releaseList(this.batch);
  }

  start(node: number): Sides {
    return startSides(this.problem, node);
  }

  merge(first: Sides, second: Sides): Sides {
    for (let polarity = POSITIVE; polarity <= NEGATIVE; polarity++) {
      this.offerPairs(first[polarity], second[polarity]);
      this.flushInto(first[polarity]);
    }
    releaseSides(second);
    return first;
  }

  /** The best of several merges, which are left as they are. */
  mergeAny(pairs: [Sides, Sides][]): Sides {
    const merged: Sides = [takeList(), takeList()];
    for (let polarity = POSITIVE; polarity <= NEGATIVE; polarity++) {
      for (const [first, second] of pairs) this.offerPairs(first[polarity], second[polarity]);
      this.flushInto(merged[polarity]);
    }
    return merged;
  }

  /** `place` names the repeaters in the trace, if they drive only some of the node's branches. */
  addRepeaters(sides: Sides, node: number, place = node): void {
    const positive = takeList();
    this.offerRepeated(sides, POSITIVE, node, place);
    this.batch.append(sides[POSITIVE]);
    this.flushInto(positive);
    this.offerRepeated(sides, NEGATIVE, node, place);
    this.batch.append(sides[NEGATIVE]);
    this.flushInto(sides[NEGATIVE]);
    releaseList(sides[POSITIVE]);
    sides[POSITIVE] = positive;
  }

  addWire(sides: Sides, node: number): void {
    const { tree, wireSizing } = this.problem;
    const resistance = tree.resistance[node];
    const capacitance = tree.capacitance[node];
    if (resistance === 0 && capacitance === 0) return;
    for (let polarity = POSITIVE; polarity <= NEGATIVE; polarity++) {
      const list = sides[polarity];
      if (wireSizing) {
        this.offerWidths(list, node, wireSizing.widths);
        this.flushInto(list);
      } else {
        this.extend(list, 0, resistance, capacitance);
        this.rules.pruner.tidy(list);
      }
    }
    collectTraces();
  }

  /** Fills the empty batch with the candidates that have a repeater at the node, and need `polarity` before it. */
  protected offerRepeated(sides: Sides, polarity: number, node: number, place: number): void {
    const { problem } = this;
    let leastViolation = Infinity;
    for (let type = 0; type < problem.repeaters.length; type++) {
      const source = sides[problem.repeaters[type].inverting ? 1 - polarity : polarity];
      if (source.size === 0 || !allows(problem, problem.tree.site[node], type)) continue;
      if (this.rules.keepsViolators) leastViolation = Infinity;
      leastViolation = this.offerType(source, type, traces.repeater(place, type), leastViolation);
    }
  }

  /** Behind one repeater type all loads are equal, so a candidate must be faster than each cheaper one to count. */
  private offerType(source: CandidateList, type: number, decision: number, leastViolation: number): number {
    const { batch, isLimited } = this;
    const { costWeight, maxCost, keepsViolators } = this.rules;
    const repeater = this.problem.repeaters[type];
    const { intrinsicDelay, resistance } = repeater;
    const ownCost = costUnits(repeater.cost);
    const slewLimit = this.problem.slewLimit ?? Infinity;
    const first = batch.size;
    let lastCost = Infinity;
    let lastScore = -Infinity;
    batch.reserve(first + source.size);
    for (let i = 0; i < source.size; i++) {
      const cost = source.cost[i] + ownCost;
      const requiredTime = source.requiredTime[i] - intrinsicDelay - resistance * source.load[i];
      const score = requiredTime - costWeight * cost;
      let violation = 0;
      if (cost > maxCost) continue;
      if (isLimited) {
        violation = source.violation[i] + violationOf(repeater, source.load[i], source.slewBudget[i]);
        if (violation > leastViolation + SAME_VIOLATION) continue;
        if (violation < leastViolation - SAME_VIOLATION) {
          leastViolation = violation;
          batch.size = keepsViolators ? first : 0;
          lastCost = Infinity;
        }
      }
      if (cost >= lastCost && score <= lastScore) continue;
      const slot = cost === lastCost ? batch.size - 1 : batch.size++;
      lastCost = cost;
      lastScore = score;
      batch.load[slot] = repeater.inputLoad;
      batch.requiredTime[slot] = requiredTime;
      batch.cost[slot] = cost;
      batch.slewBudget[slot] = slewLimit;
      batch.violation[slot] = violation;
      batch.trace[slot] = source.trace[i];
      batch.pending[slot] = decision;
    }
    return leastViolation;
  }

  private offerWidths(list: CandidateList, node: number, widths: readonly number[]): void {
    const { batch, problem } = this;
    const { tree, wireCost = 0 } = problem;
    for (let index = 0; index < widths.length; index++) {
      const capacitance = tree.capacitance[node] * capacitanceFactor(problem, widths[index]);
      const extraCost = costUnits(wireCost * (capacitance - tree.capacitance[node]));
      const first = batch.size;
      batch.append(list);
      this.extend(batch, first, tree.resistance[node] / widths[index], capacitance);
      batch.pending.fill(traces.width(node, index), first, batch.size);
      for (let i = first; i < batch.size; i++) batch.cost[i] += extraCost;
    }
  }

  private extend(list: CandidateList, first: number, resistance: number, capacitance: number): void {
    const { load, requiredTime, slewBudget, size } = list;
    for (let i = first; i < size; i++) {
      const delay = resistance * (capacitance / 2 + load[i]);
      requiredTime[i] -= delay;
      slewBudget[i] -= this.slewFactor * delay;
      load[i] += capacitance;
    }
  }

  /** For each pair of costs: a linear merge of two staircases, or every pair where the lists are not staircases. */
  private offerPairs(left: CandidateList, right: CandidateList): void {
    const { batch } = this;
    const { maxCost, pruner } = this.rules;
    const isLinear = pruner.makesStaircases;
    for (let leftFirst = 0, leftEnd; leftFirst < left.size; leftFirst = leftEnd) {
      leftEnd = isLinear ? levelEnd(left, leftFirst) : leftFirst + 1;
      for (let rightFirst = 0, rightEnd; rightFirst < right.size; rightFirst = rightEnd) {
        rightEnd = isLinear ? levelEnd(right, rightFirst) : rightFirst + 1;
        const cost = left.cost[leftFirst] + right.cost[rightFirst];
        if (cost > maxCost) continue;
        batch.reserve(batch.size + leftEnd - leftFirst + rightEnd - rightFirst);
        for (let i = leftFirst, j = rightFirst; i < leftEnd && j < rightEnd;) {
          const slot = batch.size++;
          const leftTime = left.requiredTime[i];
          const rightTime = right.requiredTime[j];
          batch.load[slot] = left.load[i] + right.load[j];
          batch.requiredTime[slot] = leftTime < rightTime ? leftTime : rightTime;
          batch.cost[slot] = cost;
          batch.slewBudget[slot] = left.slewBudget[i] < right.slewBudget[j] ? left.slewBudget[i] : right.slewBudget[j];
          batch.violation[slot] = left.violation[i] + right.violation[j];
          batch.trace[slot] = left.trace[i];
          batch.pending[slot] = right.trace[j];
          if (leftTime <= rightTime) i++;
          if (rightTime <= leftTime) j++;
        }
      }
      if (batch.size > BATCH_LIMIT) this.shrinkBatch();
    }
  }

  private shrinkBatch(): void {
    const kept = takeList();
    this.pruneInto(kept);
    this.batch.append(kept);
    releaseList(kept);
  }

  private pruneInto(list: CandidateList): void {
    list.size = 0;
    if (this.batch.size === 0) return;
    if (this.isLimited && !this.rules.keepsViolators) this.dropViolators();
    this.rules.pruner.prune(this.batch, list);
    this.batch.size = 0;
  }

  private flushInto(list: CandidateList): void {
    this.pruneInto(list);
    for (let i = 0; i < list.size; i++) {
      list.trace[i] = traces.join(list.trace[i], list.pending[i]);
      list.pending[i] = NOTHING;
    }
  }

  /**
   * Keeps the candidates with the least violation, counting what even the ideal gate would add, and any that are
   * lighter than all of those. No solution within the limits is lost, and the batch is never emptied.
   */
  private dropViolators(): void {
    const { batch, ideal } = this;
    const { load, slewBudget, violation } = batch;
    let least = Infinity;
    let most = 0;
    let lightest = Infinity;
    for (let i = 0; i < batch.size; i++) {
      const total = violation[i] + violationOf(ideal, load[i], slewBudget[i]);
      if (total > most) most = total;
      if (total < least - SAME_VIOLATION) {
        least = total;
        lightest = load[i];
      } else if (total <= least + SAME_VIOLATION && load[i] < lightest) lightest = load[i];
    }
    if (most <= least + SAME_VIOLATION) return;
    let kept = 0;
    for (let i = 0; i < batch.size; i++) {
      const total = violation[i] + violationOf(ideal, load[i], slewBudget[i]);
      if (total <= least + SAME_VIOLATION || load[i] < lightest) batch.copy(kept++, batch, i);
    }
    batch.size = kept;
  }
}

/** The end of the run of candidates that share the cost of candidate `first`. */
export function levelEnd({ cost, size }: CandidateList, first: number): number {
  let end = first + 1;
  while (end < size && cost[end] === cost[first]) end++;
  return end;
}
