/**
 * A hash table for each node and polarity holds the best required time for each whole multiple of a capacitance step.
 * Pseudo-polynomial: O(n(b + w)c) for c distinct steps and w widths, apart from sorting the table.
 * Lillis, Cheng and Lin, "Optimal and Efficient Buffer Insertion and Wire Sizing".
 */
import {
  beginProgramme,
  collectTraces,
  releaseSides,
  startSides,
  takeList,
  type CandidateList,
  type Sides,
} from '../candidates.ts';
import { climb, type Programme } from '../climb.ts';
import { allows, capacitanceFactor } from '../model.ts';
import { NEGATIVE, POSITIVE, type NetProblem } from '../problem.ts';
import { NOTHING, traces } from '../trace.ts';
import { fastestAtDriver, type FastestAlgorithm } from './result.ts';
import { bestBehind, mergeBranches, offer } from './staircase.ts';

export const DEFAULT_RESOLUTION = 0.001;
const SAME_LOAD = 1e-9;

export const capDp: FastestAlgorithm = (problem, { resolution = DEFAULT_RESOLUTION }) => {
  beginProgramme(problem);
  const programme = new CapDp(problem, resolution);
  const fastest = fastestAtDriver(problem, climb(problem.tree, programme)[POSITIVE]);
  return { ...fastest, exact: programme.tables.every((table) => table.isLossless) };
};

/** Only the index is rounded. Each entry keeps its true load, so a solution's required time is never an estimate. */
class LoadTable {
  /** Stays true until rounding makes a candidate give way to a heavier one. */
  isLossless = true;
  private readonly resolution: number;
  private readonly entryOf = new Map<number, number>();
  private readonly entries = takeList();

  constructor(resolution: number) {
    this.resolution = resolution;
  }

  put(load: number, requiredTime: number, trace: number, pending: number): void {
    const { entries } = this;
    const index = Math.round(load / this.resolution);
    const entry = this.entryOf.get(index);
    if (entry === undefined) {
      this.entryOf.set(index, entries.size);
      return offer(entries, load, requiredTime, trace, pending);
    }
    const heavier = load - entries.load[entry];
    const wins =
      requiredTime > entries.requiredTime[entry] || (requiredTime === entries.requiredTime[entry] && heavier < 0);
    if ((wins ? heavier : -heavier) > SAME_LOAD) this.isLossless = false;
    if (!wins) return;
    entries.load[entry] = load;
    entries.requiredTime[entry] = requiredTime;
    entries.trace[entry] = trace;
    entries.pending[entry] = pending;
  }

  putAll({ load, requiredTime, trace, size }: CandidateList): void {
    for (let i = 0; i < size; i++) this.put(load[i], requiredTime[i], trace[i], NOTHING);
  }

  /** Empties the table into a staircase. Leaving out the slower, heavier entries is what makes a merge linear. */
  drainInto(list: CandidateList): void {
    const { load, requiredTime, trace, pending } = this.entries;
    list.size = 0;
    for (const index of Float64Array.from(this.entryOf.keys()).sort()) {
      const entry = this.entryOf.get(index)!;
      if (list.size > 0 && requiredTime[entry] <= list.requiredTime[list.size - 1]) continue;
      list.push(load[entry], requiredTime[entry], traces.join(trace[entry], pending[entry]));
    }
    this.entryOf.clear();
    this.entries.size = 0;
  }
}

class CapDp implements Programme<Sides> {
  readonly tables: LoadTable[];
  private readonly problem: NetProblem;
  private readonly pairs = takeList();

  constructor(problem: NetProblem, resolution: number) {
    this.problem = problem;
    this.tables = [new LoadTable(resolution), new LoadTable(resolution)];
  }

  start(node: number): Sides {
    return startSides(this.problem, node);
  }

  merge(first: Sides, second: Sides): Sides {
    this.tables.forEach((table, polarity) => {
      mergeBranches(first[polarity], second[polarity], this.pairs, 0);
      table.putAll(this.pairs);
    });
    releaseSides(second);
    this.drainInto(first);
    return first;
  }

  addRepeaters(sides: Sides, node: number): void {
    const { problem, tables } = this;
    sides.forEach((list, polarity) => {
      tables[polarity].putAll(list);
      problem.repeaters.forEach(({ inputLoad, resistance, intrinsicDelay, inverting }, type) => {
        if (list.size === 0 || !allows(problem, problem.tree.site[node], type)) return;
        const i = bestBehind(list, resistance);
        const requiredTime = list.requiredTime[i] - resistance * list.load[i] - intrinsicDelay;
        tables[inverting ? 1 - polarity : polarity].put(
          inputLoad,
          requiredTime,
          list.trace[i],
          traces.repeater(node, type),
        );
      });
    });
    this.drainInto(sides);
  }

  addWire(sides: Sides, node: number): void {
    const { problem } = this;
    const { tree, wireSizing } = problem;
    if (tree.resistance[node] === 0 && tree.capacitance[node] === 0) return;
    (wireSizing?.widths ?? [1]).forEach((width, index) => {
      const resistance = tree.resistance[node] / width;
      const capacitance = tree.capacitance[node] * capacitanceFactor(problem, width);
      const decision = wireSizing ? traces.width(node, index) : NOTHING;
      sides.forEach(({ load, requiredTime, trace, size }, polarity) => {
        for (let i = 0; i < size; i++) {
          const delay = resistance * (capacitance / 2 + load[i]);
          this.tables[polarity].put(load[i] + capacitance, requiredTime[i] - delay, trace[i], decision);
        }
      });
    });
    this.drainInto(sides);
    collectTraces();
  }

  private drainInto(sides: Sides): void {
    this.tables[POSITIVE].drainInto(sides[POSITIVE]);
    this.tables[NEGATIVE].drainInto(sides[NEGATIVE]);
  }
}
