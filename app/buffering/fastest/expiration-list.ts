import { enlarged } from '../candidates.ts';

/** No node. Real ones count from 1. */
export const NIL = 0;

/**
 * Orders candidates by the wire resistance at which each falls behind its lighter neighbour. These are pairing heaps,
 * one for each candidate tree, that share their columns. A heap is named by its top node.
 */
export class ExpirationLists {
  key = new Float64Array(0);
  private child = new Int32Array(0);
  private sibling = new Int32Array(0);
  /** The sibling before a node, or the parent of a first child. NIL at a top, and for a node in no heap. */
  private before = new Int32Array(0);

  grow(capacity: number): void {
    this.key = enlarged(this.key, capacity);
    this.child = enlarged(this.child, capacity);
    this.sibling = enlarged(this.sibling, capacity);
    this.before = enlarged(this.before, capacity);
  }

  /** Marks a node as in no heap. */
  detach(node: number): void {
    this.child[node] = this.sibling[node] = this.before[node] = NIL;
    this.key[node] = Infinity;
  }

  /** Adds a node under a key, or gives it a new one. A lower key costs O(1). Returns the new top. */
  set(top: number, node: number, key: number): number {
    if (key > this.key[node]) top = this.remove(top, node);
    this.key[node] = key;
    if (top === NIL || top === node) return node;
    if (this.before[node] !== NIL) this.cut(node);
    return this.meld(top, node);
  }

  /** Takes a node out, if it is in the heap. Returns the new top. */
  remove(top: number, node: number): number {
    if (node !== top) {
      if (this.before[node] === NIL) return top;
      this.cut(node);
    }
    const orphans = this.meldSiblings(this.child[node]);
    this.detach(node);
    if (node === top) return orphans;
    return orphans === NIL ? top : this.meld(top, orphans);
  }

  /** Unhooks a node from its parent, with all that is below it. */
  private cut(node: number): void {
    const { child, sibling, before } = this;
    const previous = before[node];
    if (child[previous] === node) child[previous] = sibling[node];
    else sibling[previous] = sibling[node];
    if (sibling[node] !== NIL) before[sibling[node]] = previous;
  }

  private meld(first: number, second: number): number {
    const { child, sibling, before } = this;
    const top = this.key[second] < this.key[first] ? second : first;
    const below = first + second - top;
    sibling[below] = child[top];
    if (child[top] !== NIL) before[child[top]] = below;
    child[top] = below;
    before[below] = top;
    sibling[top] = before[top] = NIL;
    return top;
  }

  /** In pairs from the left, then from the right: the order that gives O(log n) amortised. */
  private meldSiblings(first: number): number {
    const { sibling, before } = this;
    let stack = NIL;
    while (first !== NIL) {
      const second = sibling[first];
      const rest = second === NIL ? NIL : sibling[second];
      const pair = second === NIL ? first : this.meld(first, second);
      sibling[pair] = stack;
      stack = pair;
      first = rest;
    }
    if (stack === NIL) return NIL;
    let top = stack;
    let rest = sibling[top];
    sibling[top] = before[top] = NIL;
    while (rest !== NIL) {
      const next = sibling[rest];
      top = this.meld(top, rest);
      rest = next;
    }
    return top;
  }
}
