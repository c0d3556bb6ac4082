/**
 * A repeater library, a candidate list for each polarity, and discrete wire widths. Each of b types scans the whole
 * list at each of n positions: O(b²n²) without wire sizing.
 * Lillis, Cheng and Lin, "Optimal Wire Sizing and Buffer Insertion for Low Power and a Generalized Delay Model".
 */
import {
  beginProgramme,
  collectTraces,
  releaseList,
  releaseSides,
  startSides,
  takeList,
  type CandidateList,
  type Sides,
} from '../candidates.ts';
import { climb, type Programme } from '../climb.ts';
import { allows, capacitanceFactor, typesBy } from '../model.ts';
import { NEGATIVE, POSITIVE, type NetProblem } from '../problem.ts';
import { traces } from '../trace.ts';
import { fastestAtDriver, type Fastest } from './result.ts';
import { absorb, bestBehind, extend, mergeBranches, offer } from './staircase.ts';

export const lillis = (problem: NetProblem): Fastest => new LillisProgramme(problem, 0).solve();

export class LillisProgramme implements Programme<Sides> {
  protected readonly problem: NetProblem;
  private readonly floor: number;
  private readonly typesByLoad: Int32Array;
  private readonly fresh: Sides;
  /** By polarity and type, the candidate that the type should drive. */
  private readonly best: Int32Array[];

  constructor(problem: NetProblem, floor: number) {
    beginProgramme(problem);
    this.problem = problem;
    this.floor = floor;
    this.typesByLoad = typesBy(problem, 'inputLoad');
    this.fresh = [takeList(), takeList()];
    this.best = [this.typesByLoad.slice(), this.typesByLoad.slice()];
  }

  solve(): Fastest {
    return fastestAtDriver(this.problem, climb(this.problem.tree, this)[POSITIVE]);
  }

  start(node: number): Sides {
    return startSides(this.problem, node);
  }

  merge(first: Sides, second: Sides): Sides {
    const merged: Sides = [takeList(), takeList()];
    mergeBranches(first[POSITIVE], second[POSITIVE], merged[POSITIVE], this.floor);
    mergeBranches(first[NEGATIVE], second[NEGATIVE], merged[NEGATIVE], this.floor);
    releaseSides(first);
    releaseSides(second);
    return merged;
  }

  addRepeaters(sides: Sides, node: number): void {
    const { problem, fresh, best, typesByLoad } = this;
    const site = problem.tree.site[node];
    if (sides[POSITIVE].size > 0) this.findBest(sides[POSITIVE], site, best[POSITIVE]);
    if (sides[NEGATIVE].size > 0) this.findBest(sides[NEGATIVE], site, best[NEGATIVE]);
    for (let rank = 0; rank < typesByLoad.length; rank++) {
      const type = typesByLoad[rank];
      if (!allows(problem, site, type)) continue;
      const { inputLoad, resistance, intrinsicDelay, inverting } = problem.repeaters[type];
      for (let polarity = POSITIVE; polarity <= NEGATIVE; polarity++) {
        const list = sides[polarity];
        if (list.size === 0) continue;
        const i = best[polarity][type];
        const requiredTime = list.requiredTime[i] - resistance * list.load[i] - intrinsicDelay;
        const target = fresh[inverting ? 1 - polarity : polarity];
        offer(target, inputLoad, requiredTime, list.trace[i], traces.repeater(node, type));
      }
    }
    if (fresh[POSITIVE].size > 0) absorb(sides[POSITIVE], fresh[POSITIVE], this.floor);
    if (fresh[NEGATIVE].size > 0) absorb(sides[NEGATIVE], fresh[NEGATIVE], this.floor);
  }

  addWire(sides: Sides, node: number): void {
    const { tree, wireSizing } = this.problem;
    const resistance = tree.resistance[node];
    const capacitance = tree.capacitance[node];
    for (let polarity = POSITIVE; polarity <= NEGATIVE; polarity++) {
      const list = sides[polarity];
      if (list.size === 0) continue;
      if (wireSizing && (resistance > 0 || capacitance > 0))
        sides[polarity] = this.sized(list, node, wireSizing.widths);
      else extend(list, resistance, capacitance, (resistance * capacitance) / 2, this.floor);
    }
    collectTraces();
  }

  /** Sets `best[type]` for the types that the site allows. */
  protected findBest(list: CandidateList, site: number, best: Int32Array): void {
    const { problem } = this;
    for (let type = 0; type < best.length; type++) {
      if (allows(problem, site, type)) best[type] = bestBehind(list, problem.repeaters[type].resistance);
    }
  }

  private sized(list: CandidateList, node: number, widths: readonly number[]): CandidateList {
    const { problem } = this;
    const fresh = this.fresh[POSITIVE];
    const sized = takeList();
    for (let index = 0; index < widths.length; index++) {
      const resistance = problem.tree.resistance[node] / widths[index];
      const capacitance = problem.tree.capacitance[node] * capacitanceFactor(problem, widths[index]);
      const decision = traces.width(node, index);
      for (let i = 0; i < list.size; i++) {
        const requiredTime = list.requiredTime[i] - resistance * (capacitance / 2 + list.load[i]);
        offer(fresh, list.load[i] + capacitance, requiredTime, list.trace[i], decision);
      }
      absorb(sized, fresh, this.floor);
    }
    releaseList(list);
    return sized;
  }
}
