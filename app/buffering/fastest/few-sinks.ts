/**
 * Along an unbranched wire only the convex hull serves repeaters, and an implicit list updates it in amortised O(b) a
 * candidate. The full list is rebuilt only where branches meet: O(b²n + bmn) for m sinks.
 * Li, "Fast Interconnect Optimization", II.E.
 */
import { collectTraces, releaseList, takeList, type CandidateList, type Sides } from '../candidates.ts';
import { allows, typesBy } from '../model.ts';
import { BLOCKED, NEGATIVE, NO_SINK, POSITIVE, type NetProblem } from '../problem.ts';
import { NOTHING, traces } from '../trace.ts';
import { HullStore, ImplicitHull } from './implicit-hull.ts';
import { LillisProgramme } from './lillis.ts';
import { fastestAtDriver, predictiveFloor, type FastestAlgorithm } from './result.ts';
import { absorb, extend, offer } from './staircase.ts';

/** A wire is finished and begun again after this many new candidates, which frees the removed ones. */
const RESTART_AFTER = 1 << 19;

const store = new HullStore();

export const fewSinks: FastestAlgorithm = (problem, options) => {
  const { nodeCount, parent, polarity, site, resistance, capacitance } = problem.tree;
  const floor = predictiveFloor(problem, options);
  const forks = new LillisProgramme(problem, floor);
  const wire = new UnbranchedWire(problem, floor);
  const branchCount = new Int32Array(nodeCount);
  for (let node = 1; node < nodeCount; node++) branchCount[parent[node]]++;
  const startsWire = (node: number): boolean => branchCount[node] !== 1 || polarity[node] !== NO_SINK;
  let topmost = 0;
  while (!startsWire(topmost)) topmost++;

  const waiting = new Map<number, Sides>();
  for (let start = nodeCount - 1; ; start--) {
    if (!startsWire(start)) continue;
    let sides = waiting.get(start);
    waiting.delete(start);
    if (sides === undefined) sides = forks.start(start);
    else if (polarity[start] !== NO_SINK) sides = forks.merge(sides, forks.start(start));
    wire.begin(sides, start !== topmost);
    let node = start;
    do {
      if (site[node] !== BLOCKED) wire.addRepeaters(node);
      if (node > 0) store.addWire(resistance[node], capacitance[node]);
      node = node > 0 ? parent[node] : -1;
    } while (node >= 0 && !startsWire(node));
    wire.finish();
    if (node < 0) return fastestAtDriver(problem, sides[POSITIVE]);
    const sibling = waiting.get(node);
    waiting.set(node, sibling ? forks.merge(sibling, sides) : sides);
  }
};

class UnbranchedWire {
  private readonly problem: NetProblem;
  private readonly floor: number;
  private readonly typesByLoad: Int32Array;
  private readonly hulls: ImplicitHull[];
  /** By polarity and type: every new candidate, convex or not, in stored coordinates and so in falling order of load. */
  private readonly logs: CandidateList[][];
  /** The new candidates of one position. `pending` holds the type. */
  private readonly fresh: Sides = [takeList(), takeList()];
  private sides = this.fresh;
  private endsInMerge = false;
  private added = 0;

  constructor(problem: NetProblem, floor: number) {
    this.problem = problem;
    this.floor = floor;
    this.typesByLoad = typesBy(problem, 'inputLoad');
    this.hulls = this.fresh.map(() => new ImplicitHull(store, problem.repeaters.length, floor));
    this.logs = this.fresh.map(() => problem.repeaters.map(takeList));
  }

  begin(sides: Sides, endsInMerge: boolean): void {
    this.sides = sides;
    this.endsInMerge = endsInMerge;
    this.added = 0;
    store.clear();
    this.hulls[POSITIVE].open(sides[POSITIVE]);
    this.hulls[NEGATIVE].open(sides[NEGATIVE]);
  }

  addRepeaters(node: number): void {
    const { problem, hulls, fresh, typesByLoad } = this;
    for (let rank = 0; rank < typesByLoad.length; rank++) {
      const type = typesByLoad[rank];
      if (!allows(problem, problem.tree.site[node], type)) continue;
      const { inputLoad, resistance, intrinsicDelay, inverting } = problem.repeaters[type];
      for (let polarity = POSITIVE; polarity <= NEGATIVE; polarity++) {
        if (hulls[polarity].isEmpty) continue;
        const best = hulls[polarity].best(type, resistance);
        const delay = intrinsicDelay + resistance * store.actualLoad(store.load[best]);
        const requiredTime = store.actualTime(store.load[best], store.time[best]) - delay;
        offer(fresh[inverting ? 1 - polarity : polarity], inputLoad, requiredTime, store.trace[best], type);
      }
    }
    this.insertFresh(POSITIVE, node);
    this.insertFresh(NEGATIVE, node);
    if (this.added < RESTART_AFTER) return;
    this.finish();
    this.begin(this.sides, this.endsInMerge);
  }

  /** Leaves the candidates at the top of the wire in the lists that `begin` was given. */
  finish(): void {
    for (let polarity = POSITIVE; polarity <= NEGATIVE; polarity++) {
      const list = this.sides[polarity];
      if (this.endsInMerge) {
        extend(list, store.resistance, store.capacitance, store.delay, this.floor);
        const logged = this.drainLogs(this.logs[polarity], 0, this.typesByLoad.length);
        logged.pending.fill(NOTHING, 0, logged.size);
        absorb(list, logged, this.floor);
        releaseList(logged);
      } else {
        list.size = 0;
        this.hulls[polarity].copyTo(list);
      }
    }
    collectTraces();
  }

  private insertFresh(polarity: number, node: number): void {
    const fresh = this.fresh[polarity];
    let best = -Infinity;
    for (let i = 0; i < fresh.size; i++) {
      const score = fresh.requiredTime[i] - this.floor * fresh.load[i];
      if (score <= best) continue;
      best = score;
      const type = fresh.pending[i];
      const load = store.storedLoad(fresh.load[i]);
      const time = store.storedTime(fresh.load[i], fresh.requiredTime[i]);
      const inserted = this.hulls[polarity].insert(type, load, time);
      if (inserted < 0 && !this.endsInMerge) continue;
      const trace = traces.join(fresh.trace[i], traces.repeater(node, type));
      if (inserted >= 0) store.trace[inserted] = trace;
      if (this.endsInMerge) this.logs[polarity][type].push(load, time, trace);
      this.added++;
    }
    fresh.size = 0;
  }

  /** Merges the logs of the types `first..end` into one staircase, by halves. */
  private drainLogs(logs: CandidateList[], first: number, end: number): CandidateList {
    if (end - first > 1) {
      const list = this.drainLogs(logs, first, (first + end) >> 1);
      const other = this.drainLogs(logs, (first + end) >> 1, end);
      for (let i = 0; i < other.size; i++) other.pending[i] = NOTHING;
      if (other.size > 0) absorb(list, other, this.floor);
      releaseList(other);
      return list;
    }
    const list = takeList();
    if (first === end) return list;
    const log = logs[first];
    for (let i = log.size - 1; i >= 0; i--) list.push(log.load[i], log.requiredTime[i], log.trace[i]);
    log.size = 0;
    extend(list, store.resistance, store.capacitance, store.delay, this.floor);
    return list;
  }
}
