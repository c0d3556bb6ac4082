import { mix } from '../../common/random.ts';
import { enlarged } from '../candidates.ts';
import { NOTHING, traces } from '../trace.ts';
import { ExpirationLists, NIL } from './expiration-list.ts';

/** The ends of one tree. */
export interface TreeHandle {
  root: number;
  first: number;
  last: number;
  size: number;
}

/**
 * The nodes of all candidate trees: treaps in order of load, also threaded as lists. A change to a whole subtree waits
 * at its top node, and is passed down only when a node below is visited.
 */
export class LazyForest {
  readonly expirations = new ExpirationLists();
  left = new Int32Array(0);
  right = new Int32Array(0);
  previous = new Int32Array(0);
  next = new Int32Array(0);
  /** These three are current for a node only once it is settled. */
  load = new Float64Array(0);
  time = new Float64Array(0);
  trace = new Int32Array(0);
  /** The version of its tree at which a node was last settled. */
  settledAt = new Int32Array(0);
  private parent = new Int32Array(0);
  private priority = new Int32Array(0);
  /** What the node still owes to everything below it. */
  private owedLoad = new Float64Array(0);
  private owedTime = new Float64Array(0);
  private owedTrace = new Int32Array(0);
  private count = 1;
  private free = NIL;
  private serial = 0;

  /** A number that no node has been settled at. */
  newVersion(): number {
    return ++this.serial;
  }

  /** A new node between two settled neighbours, which owe nothing. The caller sets its values. */
  insert(tree: TreeHandle, before: number, after: number): number {
    const node = this.allocate();
    const { left, right, parent, priority } = this;
    left[node] = right[node] = NIL;
    this.previous[node] = before;
    this.next[node] = after;
    if (before === NIL) tree.first = node;
    else this.next[before] = node;
    if (after === NIL) tree.last = node;
    else this.previous[after] = node;
    if (tree.size++ === 0) {
      parent[node] = NIL;
      return (tree.root = node);
    }
    if (before !== NIL && right[before] === NIL) right[(parent[node] = before)] = node;
    else left[(parent[node] = after)] = node;
    while (parent[node] !== NIL && priority[node] > priority[parent[node]]) this.rotateUp(tree, node);
    return node;
  }

  remove(tree: TreeHandle, node: number): void {
    const { left, right, priority } = this;
    this.passDown(node);
    while (left[node] !== NIL && right[node] !== NIL) {
      const child = priority[left[node]] > priority[right[node]] ? left[node] : right[node];
      this.passDown(child);
      this.rotateUp(tree, child);
    }
    this.replaceChild(tree, node, left[node] === NIL ? right[node] : left[node]);
    const before = this.previous[node];
    const after = this.next[node];
    if (before === NIL) tree.first = after;
    else this.next[before] = after;
    if (after === NIL) tree.last = before;
    else this.previous[after] = before;
    tree.size--;
    this.release(node);
  }

  release(node: number): void {
    this.trace[node] = this.owedTrace[node] = NOTHING;
    this.next[node] = this.free;
    this.free = node;
  }

  /** Makes a node's values current, by paying what its ancestors owe. */
  settle(node: number, version: number): void {
    if (this.settledAt[node] === version) return;
    const parent = this.parent[node];
    if (parent !== NIL) {
      this.settle(parent, version);
      this.passDown(parent);
    }
    this.settledAt[node] = version;
  }

  passDown(node: number): void {
    if (this.owedLoad[node] !== 0 || this.owedTrace[node] !== NOTHING) this.payChildren(node);
  }

  addToNode(node: number, load: number, time: number, trace: number): void {
    this.load[node] += load;
    this.time[node] += time;
    this.trace[node] = traces.join(this.trace[node], trace);
  }

  addToSubtree(node: number, load: number, time: number, trace: number): void {
    this.addToNode(node, load, time, trace);
    if (this.left[node] === NIL && this.right[node] === NIL) return;
    this.owedLoad[node] += load;
    this.owedTime[node] += time;
    this.owedTrace[node] = traces.join(this.owedTrace[node], trace);
  }

  collectTraces(): void {
    if (!traces.isCrowded) return;
    traces.collect([
      { size: this.count, trace: this.trace },
      { size: this.count, trace: this.owedTrace },
    ]);
  }

  private payChildren(node: number): void {
    const { owedLoad, owedTime, owedTrace } = this;
    for (let side = 0; side < 2; side++) {
      const child = side === 0 ? this.left[node] : this.right[node];
      if (child !== NIL) this.addToSubtree(child, owedLoad[node], owedTime[node], owedTrace[node]);
    }
    owedLoad[node] = owedTime[node] = 0;
    owedTrace[node] = NOTHING;
  }

  private rotateUp(tree: TreeHandle, node: number): void {
    const { parent } = this;
    const above = parent[node];
    const near = this.left[above] === node ? this.left : this.right;
    const far = near === this.left ? this.right : this.left;
    this.replaceChild(tree, above, node);
    near[above] = far[node];
    if (far[node] !== NIL) parent[far[node]] = above;
    far[node] = above;
    parent[above] = node;
  }

  private replaceChild(tree: TreeHandle, old: number, node: number): void {
    const above = this.parent[old];
    if (node !== NIL) this.parent[node] = above;
    if (above === NIL) tree.root = node;
    else if (this.left[above] === old) this.left[above] = node;
    else this.right[above] = node;
  }

  private allocate(): number {
    let node = this.free;
    if (node !== NIL) this.free = this.next[node];
    else node = this.count++;
    if (node >= this.load.length) this.grow(Math.max(64, 2 * node));
    this.priority[node] = mix(++this.serial);
    this.owedLoad[node] = this.owedTime[node] = 0;
    this.expirations.detach(node);
    return node;
  }

  private grow(capacity: number): void {
    this.expirations.grow(capacity);
    this.left = enlarged(this.left, capacity);
    this.right = enlarged(this.right, capacity);
    this.previous = enlarged(this.previous, capacity);
    this.next = enlarged(this.next, capacity);
    this.load = enlarged(this.load, capacity);
    this.time = enlarged(this.time, capacity);
    this.trace = enlarged(this.trace, capacity);
    this.settledAt = enlarged(this.settledAt, capacity);
    this.parent = enlarged(this.parent, capacity);
    this.priority = enlarged(this.priority, capacity);
    this.owedLoad = enlarged(this.owedLoad, capacity);
    this.owedTime = enlarged(this.owedTime, capacity);
    this.owedTrace = enlarged(this.owedTrace, capacity);
  }
}
