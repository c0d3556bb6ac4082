/**
 * Chooses a tree's topology greedily (Edahiro, "A clustering-based optimization algorithm in zero-skew routings").
 * In each round every subtree finds its cheapest partner, and the fastest pairs merge: O(n log² n) in all.
 * Merging the cheapest pairs first would leave small subtrees behind, to be snaked later for a tenth more wire.
 */
import { NONE } from '../../common/columns.ts';
import type { ClockLayer } from '../../design/clock/sink-set.ts';
import { gapBetween, type Leaf, MergeForest } from './merge-forest.ts';

/** The share of subtrees that may start a merge in one round. */
const ROUND_SHARE = 0.5;
const BUCKET = 8;

/** A k-d tree over the subtrees' regions. Box `i` has the children `2i` and `2i + 1`, each with half of its items. */
class PartnerSearch {
  private readonly forest: MergeForest;
  private readonly items: Int32Array;
  private readonly boxes: Float64Array;
  partner = NONE;
  cost = Infinity;

  constructor(forest: MergeForest, items: Int32Array) {
    this.forest = forest;
    this.items = items;
    this.boxes = new Float64Array(4 * (Math.ceil((4 * items.length) / BUCKET) + 2));
    this.divide(1, 0, items.length);
  }

  find(subtree: number): void {
    this.cost = Infinity;
    this.partner = NONE;
    this.visit(subtree, 1, 0, this.items.length);
  }

  private divide(box: number, from: number, to: number): void {
    const { items, boxes } = this;
    const { region } = this.forest;
    const at = box * 4;
    boxes.fill(Infinity, at, at + 2).fill(-Infinity, at + 2, at + 4);
    for (let index = from; index < to; index++) {
      for (let axis = 0; axis < 2; axis++) {
        boxes[at + axis] = Math.min(boxes[at + axis], region[items[index] * 4 + axis]);
        boxes[at + axis + 2] = Math.max(boxes[at + axis + 2], region[items[index] * 4 + axis + 2]);
      }
    }
    if (to - from <= BUCKET) return;
    const middle = (from + to) >> 1;
    this.select(boxes[at + 2] - boxes[at] >= boxes[at + 3] - boxes[at + 1] ? 0 : 1, from, to - 1, middle);
    this.divide(2 * box, from, middle);
    this.divide(2 * box + 1, middle, to);
  }

  /** Hoare's selection: no item before `rank` ends up further along the axis than any after it. */
  private select(axis: number, low: number, high: number, rank: number): void {
    const { items } = this;
    const { region } = this.forest;
    while (low < high) {
      const pivot = region[items[rank] * 4 + axis];
      let up = low;
      let down = high;
      while (up <= down) {
        while (region[items[up] * 4 + axis] < pivot) up++;
        while (region[items[down] * 4 + axis] > pivot) down--;
        if (up > down) break;
        const item = items[up];
        items[up++] = items[down];
        items[down--] = item;
      }
      if (down < rank) low = up;
      if (up > rank) high = down;
    }
  }

  private visit(subtree: number, box: number, from: number, to: number): void {
    const { forest, items, boxes } = this;
    if (to - from <= BUCKET) {
      for (let index = from; index < to; index++) {
        const other = items[index];
        if (other === subtree || gapBetween(forest.region, subtree, forest.region, other) >= this.cost) continue;
        const cost = forest.cost(subtree, other);
        if (cost >= this.cost) continue;
        this.cost = cost;
        this.partner = other;
      }
      return;
    }
    const middle = (from + to) >> 1;
    const lowGap = gapBetween(forest.region, subtree, boxes, 2 * box);
    const highGap = gapBetween(forest.region, subtree, boxes, 2 * box + 1);
    if (lowGap <= highGap && lowGap < this.cost) this.visit(subtree, 2 * box, from, middle);
    if (highGap < this.cost) this.visit(subtree, 2 * box + 1, middle, to);
    if (lowGap > highGap && lowGap < this.cost) this.visit(subtree, 2 * box, from, middle);
  }
}

/** Coincident leaves would all choose the same partner, and so merge one pair a round. */
function mergeCoincident(forest: MergeForest, leaves: Leaf[]): Int32Array {
  const byPlace = new Map<string, number>();
  leaves.forEach(({ x, y, offset }, leaf) => {
    const place = `${x} ${y} ${offset}`;
    const earlier = byPlace.get(place);
    byPlace.set(place, earlier === undefined ? leaf : forest.merge(earlier, leaf));
  });
  return Int32Array.from(byPlace.values());
}

export function pairGreedily(leaves: Leaf[], layer: ClockLayer): MergeForest {
  const forest = new MergeForest(leaves, layer);
  const size = forest.left.length;
  const [partner, delay, isMerged] = [new Int32Array(size), new Float64Array(size), new Uint8Array(size)];
  for (let roots = mergeCoincident(forest, leaves); roots.length > 1;) {
    const search = new PartnerSearch(forest, roots);
    for (const root of roots) {
      search.find(root);
      partner[root] = search.partner;
      delay[root] = forest.likelyDelay(root, search.partner, search.cost);
    }
    const fastest = roots.toSorted((a, b) => delay[a] - delay[b] || a - b);
    const made: number[] = [];
    for (const root of fastest.subarray(0, Math.floor(roots.length * ROUND_SHARE) + 1)) {
      if (isMerged[root] || isMerged[partner[root]]) continue;
      isMerged[root] = isMerged[partner[root]] = 1;
      made.push(forest.merge(root, partner[root]));
    }
    roots = Int32Array.from([...roots.filter((root) => !isMerged[root]), ...made]);
  }
  return forest;
}
