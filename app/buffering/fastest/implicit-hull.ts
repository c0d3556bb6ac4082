import { enlarged, type CandidateList } from '../candidates.ts';
import { WireFrame } from './wire-frame.ts';

const REMOVED = -1;

/** The linked nodes of the hulls along one unbranched wire, and that wire. Nodes are freed all at once. */
export class HullStore extends WireFrame {
  count = 0;
  load = new Float64Array(64);
  time = new Float64Array(64);
  trace = new Int32Array(64);
  previous = new Int32Array(64);
  next = new Int32Array(64);

  override clear(): void {
    super.clear();
    this.count = 0;
  }

  allocate(): number {
    if (this.count === this.load.length) {
      const capacity = 2 * this.count;
      this.load = enlarged(this.load, capacity);
      this.time = enlarged(this.time, capacity);
      this.trace = enlarged(this.trace, capacity);
      this.previous = enlarged(this.previous, capacity);
      this.next = enlarged(this.next, capacity);
    }
    return this.count++;
  }
}

/**
 * The convex candidates as a linked list in stored coordinates. Each repeater type has one finger on its best candidate
 * and one where its new candidates go. Wire only moves both towards lighter loads, so all walking is amortised.
 */
export class ImplicitHull {
  private readonly store: HullStore;
  private readonly floor: number;
  private readonly bestFinger: Int32Array;
  private readonly insertFinger: Int32Array;
  /** Sentinels, lighter and heavier than any candidate. */
  private head = 0;
  private tail = 0;

  constructor(store: HullStore, typeCount: number, floor: number) {
    this.store = store;
    this.floor = floor;
    this.bestFinger = new Int32Array(typeCount);
    this.insertFinger = new Int32Array(typeCount + 1);
  }

  get isEmpty(): boolean {
    return this.store.next[this.head] === this.tail;
  }

  /** Starts afresh from a staircase, while the store holds no wire. */
  open(list?: CandidateList): void {
    const { store, bestFinger, insertFinger } = this;
    const head = (this.head = store.allocate());
    const tail = (this.tail = store.allocate());
    store.load[head] = -Infinity;
    store.load[tail] = Infinity;
    store.next[head] = store.next[tail] = tail;
    store.previous[head] = store.previous[tail] = head;
    for (let type = 0; type < bestFinger.length; type++) bestFinger[type] = insertFinger[type] = head;
    insertFinger[bestFinger.length] = head;
    for (let i = 0; list && i < list.size; i++) {
      const node = this.insert(bestFinger.length, list.load[i], list.requiredTime[i]);
      if (node >= 0) store.trace[node] = list.trace[i];
    }
  }

  /** The node that is fastest behind a type's resistance. The hull must not be empty. */
  best(type: number, resistance: number): number {
    const { load, time, previous, next } = this.store;
    const { head, tail } = this;
    const slope = this.store.resistance + resistance;
    let node = this.living(this.bestFinger[type]);
    if (node === head) node = next[head];
    else if (node === tail) node = previous[tail];
    for (let other = next[node]; other !== tail; other = next[other]) {
      if (!(time[other] - time[node] > slope * (load[other] - load[node]))) break;
      node = other;
    }
    for (let other = previous[node]; other !== head; other = previous[other]) {
      if (time[node] - time[other] > slope * (load[node] - load[other])) break;
      node = other;
    }
    return (this.bestFinger[type] = node);
  }

  /** Takes stored coordinates. Returns the new node, whose trace the caller sets, or -1 if it is not on the hull. */
  insert(type: number, newLoad: number, newTime: number): number {
    const { store, head, tail } = this;
    // Allocating first keeps the columns valid below. A rejected candidate gives the node back.
    const node = store.allocate();
    const { load, time, previous, next } = store;
    const slope = store.resistance + this.floor;
    load[node] = newLoad;
    time[node] = newTime;
    let before = this.living(this.insertFinger[type]);
    while (load[before] >= newLoad) before = previous[before];
    while (load[next[before]] < newLoad) before = next[before];
    let after = next[before];
    this.insertFinger[type] = before;
    const isBeaten =
      before === head
        ? load[after] === newLoad && time[after] >= newTime
        : !(newTime - time[before] > slope * (newLoad - load[before])) ||
          (after !== tail && !this.isCorner(before, node, after));
    if (isBeaten) {
      store.count--;
      return -1;
    }
    for (; after !== tail; after = next[after]) {
      const isSteep = time[after] - newTime > slope * (load[after] - newLoad);
      if (isSteep && (next[after] === tail || this.isCorner(node, after, next[after]))) break;
      previous[after] = REMOVED;
    }
    while (before !== head && previous[before] !== head && !this.isCorner(previous[before], before, node)) {
      const gone = before;
      before = previous[gone];
      previous[gone] = REMOVED;
      next[gone] = node;
    }
    next[before] = previous[after] = node;
    previous[node] = before;
    next[node] = after;
    return node;
  }

  /** Appends the candidates that are still worth having, as they are after the wire. */
  copyTo(list: CandidateList): void {
    const { store } = this;
    let best = -Infinity;
    for (let node = store.next[this.head]; node !== this.tail; node = store.next[node]) {
      const load = store.actualLoad(store.load[node]);
      const requiredTime = store.actualTime(store.load[node], store.time[node]);
      if (requiredTime - this.floor * load <= best) continue;
      best = requiredTime - this.floor * load;
      list.push(load, requiredTime, store.trace[node]);
    }
  }

  /** A removed node still points to a heavier one, so a finger left on it finds its way back. */
  private living(node: number): number {
    const { previous, next } = this.store;
    while (previous[node] === REMOVED) node = next[node];
    return node;
  }

  private isCorner(before: number, node: number, after: number): boolean {
    const { load, time } = this.store;
    return (
      (time[node] - time[before]) * (load[after] - load[node]) >
      (time[after] - time[node]) * (load[node] - load[before])
    );
  }
}
