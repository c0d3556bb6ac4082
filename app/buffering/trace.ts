import { UserError } from '../common/errors.ts';
import type { NetProblem, NetSolution, PlacedRepeater } from './problem.ts';

/** The trace of a candidate that has no repeater and no sized wire. */
export const NOTHING = 0;

const FIRST_CAPACITY = 1 << 12;
const FIRST_COLLECTION = 1 << 21;

/** Something that holds traces, in the first `size` entries of a column. */
export interface TraceHolder {
  size: number;
  trace: Int32Array;
}

/**
 * Remembers how each candidate was made. A trace is one integer: a negative one encodes a single decision, and a
 * positive one names a record that joins two traces. Candidates share their records, so a step costs O(1).
 */
class Traces {
  private halves = new Int32Array(2 * FIRST_CAPACITY);
  private count = 1;
  private collectAt = FIRST_COLLECTION;
  private generation = 0;
  private nodeCount = 0;
  private typeCount = 0;
  private choiceCount = 0;
  private widths: readonly number[] = [];
  private groups: { node: number; branches: number[] }[] = [];

  /** Forgets every trace. */
  reset(problem: NetProblem): void {
    this.generation++;
    this.count = 1;
    this.collectAt = FIRST_COLLECTION;
    if (this.halves.length > 4 * FIRST_COLLECTION) this.halves = new Int32Array(2 * FIRST_CAPACITY);
    this.nodeCount = problem.tree.nodeCount;
    this.typeCount = problem.repeaters.length;
    this.widths = problem.wireSizing?.widths ?? [];
    this.choiceCount = this.typeCount + this.widths.length;
    if (this.groups.length > 0) this.groups = [];
    this.checkRoom();
  }

  repeater(node: number, type: number): number {
    return ~(node * this.choiceCount + type);
  }

  width(node: number, widthIndex: number): number {
    return this.widths[widthIndex] === 1 ? NOTHING : ~(node * this.choiceCount + this.typeCount + widthIndex);
  }

  /** A stand-in for `node`, for a repeater that drives only some of its branches. */
  group(node: number, branches: number[]): number {
    this.groups.push({ node, branches });
    this.checkRoom();
    return this.nodeCount + this.groups.length - 1;
  }

  join(first: number, second: number): number {
    if (first === NOTHING) return second;
    if (second === NOTHING) return first;
    if (2 * this.count === this.halves.length) this.grow();
    this.halves[2 * this.count] = first;
    this.halves[2 * this.count + 1] = second;
    return this.count++;
  }

  get isCrowded(): boolean {
    return this.count > this.collectAt;
  }

  /** Frees the records that no holder needs, and renumbers the rest. A record refers only to earlier ones. */
  collect(holders: readonly TraceHolder[]): void {
    const { halves, count } = this;
    const moved = new Int32Array(count);
    for (const { size, trace } of holders) for (let i = 0; i < size; i++) if (trace[i] > 0) moved[trace[i]] = 1;
    for (let half = 2 * count - 1; half >= 2; half--) {
      if (moved[half >> 1] !== 0 && halves[half] > 0) moved[halves[half]] = 1;
    }
    const renumbered = (trace: number): number => (trace > 0 ? moved[trace] : trace);
    let kept = 1;
    for (let record = 1; record < count; record++) {
      if (moved[record] === 0) continue;
      halves[2 * kept] = renumbered(halves[2 * record]);
      halves[2 * kept + 1] = renumbered(halves[2 * record + 1]);
      moved[record] = kept++;
    }
    for (const { size, trace } of holders) for (let i = 0; i < size; i++) trace[i] = renumbered(trace[i]);
    this.count = kept;
    this.collectAt = Math.max(FIRST_COLLECTION, 3 * kept);
  }

  solution(trace: number, driver: number): NetSolution {
    const solution: NetSolution = { driver, repeaters: [], widths: [] };
    const open = [trace];
    while (open.length > 0) {
      const next = open.pop()!;
      if (next > 0) open.push(this.halves[2 * next], this.halves[2 * next + 1]);
      if (next >= 0) continue;
      const node = Math.floor(~next / this.choiceCount);
      const type = ~next % this.choiceCount;
      if (type >= this.typeCount) solution.widths.push({ node, width: this.widths[type - this.typeCount] });
      else
        solution.repeaters.push(
          node < this.nodeCount ? { node, type } : { ...this.groups[node - this.nodeCount], type },
        );
    }
    const reach = (repeater: PlacedRepeater): number => repeater.branches?.length ?? this.nodeCount + 1;
    solution.repeaters.sort((a, b) => a.node - b.node || reach(b) - reach(a));
    solution.widths.sort((a, b) => a.node - b.node);
    return solution;
  }

  /** Puts off the tracing until it is asked for. */
  later(trace: number, driver: number): () => NetSolution {
    const { generation } = this;
    return () => {
      if (generation !== this.generation) throw new Error('A solution must be traced before the next net is solved');
      return this.solution(trace, driver);
    };
  }

  private grow(): void {
    const larger = new Int32Array(2 * this.halves.length);
    larger.set(this.halves);
    this.halves = larger;
  }

  private checkRoom(): void {
    if ((this.nodeCount + this.groups.length) * this.choiceCount < 2 ** 31) return;
    throw new UserError('The net has too many positions for this many buffer types and widths. Use a wider spacing.');
  }
}

/** Each thread has its own, and reuses it from net to net. */
export const traces = new Traces();
