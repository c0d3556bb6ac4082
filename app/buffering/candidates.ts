import { UserError } from '../common/errors.ts';
import { NEGATIVE, NO_SINK, POSITIVE, type NetProblem } from './problem.ts';
import { NOTHING, traces } from './trace.ts';

const FIRST_CAPACITY = 16;
/** A pool that has grown beyond this many candidates is let go before the next net. */
const RETAINED_CAPACITY = 1 << 20;

export function enlarged<T extends Float64Array | Int32Array>(column: T, capacity: number): T {
  const larger = new (column.constructor as new (length: number) => T)(capacity);
  larger.set(column);
  return larger;
}

/** Ways to buffer one subtree, in columns. The programmes that ignore cost use only the first three. */
export class CandidateList {
  size = 0;
  load = new Float64Array(FIRST_CAPACITY);
  requiredTime = new Float64Array(FIRST_CAPACITY);
  trace = new Int32Array(FIRST_CAPACITY);
  /** In `costUnits`. */
  cost = new Float64Array(FIRST_CAPACITY);
  /** The greatest slew at this node that keeps the pins below it within their limits. */
  slewBudget = new Float64Array(FIRST_CAPACITY);
  /** Of the repeaters in the subtree. */
  violation = new Float64Array(FIRST_CAPACITY);
  /** A second trace, to be joined to the first only if the candidate survives pruning. */
  pending = new Int32Array(FIRST_CAPACITY);

  reserve(count: number): void {
    if (count > this.load.length) this.grow(Math.max(count, 2 * this.load.length));
  }

  push(load: number, requiredTime: number, trace: number): void {
    this.reserve(this.size + 1);
    this.load[this.size] = load;
    this.requiredTime[this.size] = requiredTime;
    this.trace[this.size++] = trace;
  }

  /** Overwrites one candidate with a candidate of `source`, in all columns. */
  copy(to: number, source: CandidateList, from: number): void {
    this.load[to] = source.load[from];
    this.requiredTime[to] = source.requiredTime[from];
    this.trace[to] = source.trace[from];
    this.cost[to] = source.cost[from];
    this.slewBudget[to] = source.slewBudget[from];
    this.violation[to] = source.violation[from];
    this.pending[to] = source.pending[from];
  }

  append(source: CandidateList): void {
    this.reserve(this.size + source.size);
    for (let i = 0; i < source.size; i++) this.copy(this.size++, source, i);
  }

  private grow(capacity: number): void {
    pooledCapacity += capacity - this.load.length;
    this.load = enlarged(this.load, capacity);
    this.requiredTime = enlarged(this.requiredTime, capacity);
    this.trace = enlarged(this.trace, capacity);
    this.cost = enlarged(this.cost, capacity);
    this.slewBudget = enlarged(this.slewBudget, capacity);
    this.violation = enlarged(this.violation, capacity);
    this.pending = enlarged(this.pending, capacity);
  }
}

/** A subtree's candidates, by the polarity that they need at its root. */
export type Sides = [CandidateList, CandidateList];

let lists: CandidateList[] = [];
let idle: CandidateList[] = [];
let pooledCapacity = 0;

/** Readies this thread's lists and traces for a programme. Whatever the last one left in them is lost. */
export function beginProgramme(problem: NetProblem): void {
  traces.reset(problem);
  if (pooledCapacity > RETAINED_CAPACITY) {
    lists = [];
    idle = [];
    pooledCapacity = 0;
  }
  if (idle.length === lists.length) return;
  idle = lists.slice();
  for (const list of idle) list.size = 0;
}

export function takeList(): CandidateList {
  if (idle.length > 0) return idle.pop()!;
  pooledCapacity += FIRST_CAPACITY;
  lists.push(new CandidateList());
  return lists[lists.length - 1];
}

export function releaseList(list: CandidateList): void {
  list.size = 0;
  idle.push(list);
}

export function releaseSides(sides: Sides): void {
  releaseList(sides[POSITIVE]);
  releaseList(sides[NEGATIVE]);
}

/** Keeps the traces' memory in step with the live candidates. Call it only when all of them are in lists. */
export function collectTraces(): void {
  if (traces.isCrowded) traces.collect(lists);
}

/** The one candidate of a sink. A bare wire end takes either polarity. */
export function startSides({ tree, slewLimit = Infinity }: NetProblem, node: number): Sides {
  const sides: Sides = [takeList(), takeList()];
  const isSink = tree.polarity[node] !== NO_SINK;
  for (let polarity = POSITIVE; polarity <= NEGATIVE; polarity++) {
    if (isSink && polarity !== tree.polarity[node]) continue;
    const list = sides[polarity];
    list.push(isSink ? tree.sinkLoad[node] : 0, isSink ? tree.requiredTime[node] : Infinity, NOTHING);
    list.slewBudget[0] = isSink ? Math.min(slewLimit, tree.slewLimit[node]) : Infinity;
    list.cost[0] = list.violation[0] = 0;
    list.pending[0] = NOTHING;
  }
  return sides;
}

/** No solution exists at all: the sinks cannot get their polarities, or not within the cost allowed. */
export class NoSolutionError extends UserError {
  constructor() {
    super('No choice of the allowed repeaters gives every sink its polarity.');
  }
}
