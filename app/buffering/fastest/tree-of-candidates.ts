import { CandidateList } from '../candidates.ts';
import { traces } from '../trace.ts';
import { NIL } from './expiration-list.ts';
import type { LazyForest, TreeHandle } from './lazy-forest.ts';
import { offer } from './staircase.ts';
import { WireFrame } from './wire-frame.ts';

const smaller = new CandidateList();
/** The pairs whose required time comes from the smaller tree. `pending` holds the partner in the larger one. */
const pairs = new CandidateList();

/** The candidates of one subtree and polarity that can still be the best behind one resistance. The last one is. */
export class TreeOfCandidates extends WireFrame implements TreeHandle {
  root = NIL;
  first = NIL;
  last = NIL;
  size = 0;
  private readonly forest: LazyForest;
  private readonly gateResistance: number;
  private version: number;
  private nextToExpire = NIL;

  constructor(forest: LazyForest, gateResistance: number) {
    super();
    this.forest = forest;
    this.gateResistance = gateResistance;
    this.version = forest.newVersion();
  }

  /** The required time of the best candidate behind this tree's resistance. */
  bestTime(): number {
    const { forest, last } = this;
    this.settle(last);
    return this.timeOf(last) - this.gateResistance * this.actualLoad(forest.load[last]);
  }

  /** Valid after `bestTime`. */
  bestTrace(): number {
    return this.forest.trace[this.last];
  }

  /** Drops the candidates that the wire so far has put behind a lighter one. */
  expire(): void {
    const threshold = this.resistance + this.gateResistance;
    while (this.nextToExpire !== NIL && this.forest.expirations.key[this.nextToExpire] <= threshold) {
      const after = this.forest.next[this.nextToExpire];
      this.remove(this.nextToExpire);
      if (after !== NIL) this.schedule(after);
    }
  }

  /** Adds one candidate of a list, unless a lighter one beats it. */
  add(list: CandidateList, index: number): void {
    const { forest, version } = this;
    const load = this.storedLoad(list.load[index]);
    const time = this.storedTime(list.load[index], list.requiredTime[index]);
    const slope = this.resistance + this.gateResistance;
    let before = NIL;
    let after = this.first;
    if (after !== NIL) this.settle(after);
    if (after !== NIL && forest.load[after] <= load) {
      after = NIL;
      for (let node = this.root; node !== NIL;) {
        forest.settledAt[node] = version;
        forest.passDown(node);
        if (forest.load[node] <= load) node = forest.right[(before = node)];
        else node = forest.left[(after = node)];
      }
      if (!(time - forest.time[before] > slope * (load - forest.load[before]))) return;
    } else if (after !== NIL) forest.passDown(after);
    const node = forest.insert(this, before, after);
    forest.load[node] = load;
    forest.time[node] = time;
    forest.trace[node] = list.trace[index];
    forest.settledAt[node] = version;
    for (; after !== NIL; after = forest.next[node]) {
      this.settle(after);
      if (forest.time[after] - time > slope * (forest.load[after] - load)) break;
      this.remove(after);
    }
    if (before !== NIL) this.schedule(node);
    if (after !== NIL) this.schedule(after);
  }

  /** The fast merge, in O(s log l) for trees of s and l candidates. Returns the one that now holds the result. */
  mergeWith(other: TreeOfCandidates): TreeOfCandidates {
    if (other.size > this.size) return other.mergeWith(this);
    other.drainInto(smaller);
    if (smaller.size === 0) {
      this.drainInto(smaller);
      return this;
    }
    const latest = smaller.requiredTime[smaller.size - 1];
    this.pairSmaller(latest);
    while (this.last !== NIL) {
      this.settle(this.last);
      if (this.timeOf(this.last) <= latest) break;
      this.remove(this.last);
    }
    this.loadIntervals(this.root, 0, smaller.size - 1);
    this.version = this.forest.newVersion();
    // Slopes change only where two intervals meet.
    for (let i = 0; i < pairs.size; i++) {
      const partner = pairs.pending[i];
      if (partner !== NIL && (i === 0 || partner !== pairs.pending[i - 1])) this.schedule(partner);
    }
    for (let i = 0; i < pairs.size; i++) this.add(pairs, i);
    this.expire();
    return this;
  }

  /** Empties the tree into a staircase. */
  drainInto(list: CandidateList): void {
    const { forest } = this;
    list.size = 0;
    for (let node = this.first; node !== NIL; node = forest.next[node]) {
      this.settle(node);
      list.push(this.actualLoad(forest.load[node]), this.timeOf(node), forest.trace[node]);
    }
    for (let node = this.first, after; node !== NIL; node = after) {
      after = forest.next[node];
      forest.release(node);
    }
    this.root = this.first = this.last = this.nextToExpire = NIL;
    this.size = 0;
  }

  /** Pairs each candidate of the smaller tree with the lightest one here that is faster. */
  private pairSmaller(latest: number): void {
    const { forest } = this;
    pairs.size = 0;
    for (let i = 0; i < smaller.size; i++) {
      const requiredTime = smaller.requiredTime[i];
      let partner = NIL;
      for (let node = this.root; node !== NIL;) {
        forest.passDown(node);
        if (this.timeOf(node) > requiredTime) node = forest.left[(partner = node)];
        else node = forest.right[node];
      }
      if (partner === NIL) return;
      const load = smaller.load[i] + this.actualLoad(forest.load[partner]);
      const trace = traces.join(smaller.trace[i], forest.trace[partner]);
      offer(pairs, load, requiredTime, trace, this.timeOf(partner) > latest ? NIL : partner);
    }
  }

  /** Gives each candidate below `node` its partner, which is among `low..high` of the smaller tree. */
  private loadIntervals(node: number, low: number, high: number): void {
    if (node === NIL) return;
    const { forest } = this;
    if (low === high) {
      return forest.addToSubtree(node, smaller.load[low], this.resistance * smaller.load[low], smaller.trace[low]);
    }
    forest.passDown(node);
    const requiredTime = this.timeOf(node);
    let partner = low;
    for (let end = high; partner < end;) {
      const middle = (partner + end) >> 1;
      if (smaller.requiredTime[middle] >= requiredTime) end = middle;
      else partner = middle + 1;
    }
    forest.addToNode(node, smaller.load[partner], this.resistance * smaller.load[partner], smaller.trace[partner]);
    this.loadIntervals(forest.left[node], low, partner);
    this.loadIntervals(forest.right[node], partner, high);
  }

  private timeOf(node: number): number {
    return this.actualTime(this.forest.load[node], this.forest.time[node]);
  }

  private remove(node: number): void {
    this.nextToExpire = this.forest.expirations.remove(this.nextToExpire, node);
    this.forest.remove(this, node);
  }

  /** Files a node in the expiration list under its slope from its lighter neighbour. */
  private schedule(node: number): void {
    const { forest } = this;
    const { expirations } = forest;
    const before = forest.previous[node];
    if (before === NIL) return;
    this.settle(node);
    this.settle(before);
    const rise = forest.time[node] - forest.time[before];
    const run = forest.load[node] - forest.load[before];
    // Rounding can make equal loads look reversed, which must not flip the slope's sign.
    const slope = rise > 0 ? (run > 0 ? rise / run : Infinity) : -Infinity;
    this.nextToExpire = expirations.set(this.nextToExpire, node, slope);
  }

  private settle(node: number): void {
    if (this.forest.settledAt[node] !== this.version) this.forest.settle(node, this.version);
  }
}
