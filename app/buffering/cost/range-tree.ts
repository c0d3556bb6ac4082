/**
 * Answers "is any candidate so far as light, as fast and as easy on the slew as this one?" It is a treap by load whose
 * nodes know the best score and slew budget below them: O(log n) a query when no slew limit is in force.
 * Lillis, Cheng and Lin, "Optimal Wire Sizing and Buffer Insertion for Low Power and a Generalized Delay Model".
 */
import { mix } from '../../common/random.ts';

const NIL = 0;

export class RangeTree {
  private root = NIL;
  private count = 1;
  /** Neighbouring queries tend to have the same answer, so the last one is tried first. */
  private witness = NIL;
  private left = new Int32Array(0);
  private right = new Int32Array(0);
  private load = new Float64Array(0);
  private score = new Float64Array(0);
  private budget = new Float64Array(0);
  private bestScore = new Float64Array(0);
  private bestBudget = new Float64Array(0);

  /** Empties the tree and makes room for `capacity` entries. */
  clear(capacity: number): void {
    this.root = this.witness = NIL;
    this.count = 1;
    if (capacity < this.left.length) return;
    const length = 2 * capacity + 1;
    this.left = new Int32Array(length);
    this.right = new Int32Array(length);
    this.load = new Float64Array(length);
    this.score = new Float64Array(length);
    this.budget = new Float64Array(length);
    this.bestScore = new Float64Array(length);
    this.bestBudget = new Float64Array(length);
    this.load[NIL] = Infinity;
    this.bestScore[NIL] = this.bestBudget[NIL] = -Infinity;
  }

  dominates(load: number, score: number, budget: number): boolean {
    const { witness } = this;
    if (this.load[witness] <= load && this.score[witness] >= score && this.budget[witness] >= budget) return true;
    const query = this.count;
    this.write(query, load, score, budget);
    return this.search(this.root, query);
  }

  insert(load: number, score: number, budget: number): void {
    for (let node = this.root; node !== NIL; node = load < this.load[node] ? this.left[node] : this.right[node]) {
      if (score > this.bestScore[node]) this.bestScore[node] = score;
      if (budget > this.bestBudget[node]) this.bestBudget[node] = budget;
      // The same loads come back cost after cost. Taking over an entry keeps the tree small.
      if (load === this.load[node] && score >= this.score[node] && budget >= this.budget[node]) {
        return this.write(node, load, score, budget);
      }
    }
    const node = this.count++;
    this.write(node, load, score, budget);
    this.left[node] = this.right[node] = NIL;
    this.bestScore[node] = score;
    this.bestBudget[node] = budget;
    this.root = this.insertBelow(this.root, node);
  }

  private write(node: number, load: number, score: number, budget: number): void {
    this.load[node] = load;
    this.score[node] = score;
    this.budget[node] = budget;
  }

  /** The query sits in a spare node, since passing doubles through a recursion would box them. */
  private search(node: number, query: number): boolean {
    const load = this.load[query];
    const score = this.score[query];
    const budget = this.budget[query];
    while (node !== NIL && this.bestScore[node] >= score && this.bestBudget[node] >= budget) {
      if (this.load[node] > load) {
        node = this.left[node];
      } else if (this.score[node] >= score && this.budget[node] >= budget) {
        this.witness = node;
        return true;
      } else {
        const left = this.left[node];
        if (this.bestScore[left] >= score && this.search(left, query)) return true;
        node = this.right[node];
      }
    }
    return false;
  }

  private insertBelow(top: number, node: number): number {
    if (top === NIL) return node;
    const goesLeft = this.load[node] < this.load[top];
    const near = goesLeft ? this.left : this.right;
    const far = goesLeft ? this.right : this.left;
    const child = (near[top] = this.insertBelow(near[top], node));
    if (child !== node || mix(child) < mix(top)) return top;
    near[top] = far[child];
    far[child] = top;
    this.summarise(top);
    this.summarise(child);
    return child;
  }

  private summarise(node: number): void {
    const left = this.left[node];
    const right = this.right[node];
    this.bestScore[node] = Math.max(this.score[node], this.bestScore[left], this.bestScore[right]);
    this.bestBudget[node] = Math.max(this.budget[node], this.bestBudget[left], this.bestBudget[right]);
  }
}
