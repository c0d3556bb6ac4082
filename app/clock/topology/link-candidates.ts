/**
 * Where cross links could go (Rajaram, Hu and Mahapatra's selection, as Li's III.E.3 uses it). The two halves under a
 * merge are each cut into k groups, a pair of groups costs the distance between their nearest sinks, and a least-cost
 * matching spreads k links over them. That is repeated for several k, and for the merges nearest the root.
 */
import { cheapestMatching } from './matching.ts';
import { gapBetween, type MergeForest } from './merge-forest.ts';

/** Between two sinks. */
export interface Link {
  a: number;
  b: number;
  length: number;
}

const MERGES = 64;
/** The root's halves are cut into up to this many groups, and smaller subtrees into fewer. */
const MOST_GROUPS = 32;

class Subtrees {
  readonly size: Int32Array;
  private readonly forest: MergeForest;
  /** Around each subtree's sinks. */
  private readonly box: Float64Array;

  constructor(forest: MergeForest) {
    const { left, right } = (this.forest = forest);
    const size = (this.size = new Int32Array(forest.count).fill(1));
    const box = (this.box = forest.region.slice());
    for (let node = forest.leafCount; node < forest.count; node++) {
      size[node] = size[left[node]] + size[right[node]];
      for (let side = 0; side < 4; side++) {
        box[node * 4 + side] = (side < 2 ? Math.min : Math.max)(
          box[left[node] * 4 + side],
          box[right[node] * 4 + side],
        );
      }
    }
  }

  /** Cuts a subtree into up to `count` by opening the largest each time. `opened` receives those, largest first. */
  cut(root: number, count: number, opened: number[] = []): number[] {
    const groups = [root];
    while (groups.length < count) {
      const largest = groups.reduce((best, group) => (this.size[group] > this.size[best] ? group : best));
      if (this.size[largest] === 1) break;
      opened.push(largest);
      groups.splice(groups.indexOf(largest), 1, this.forest.left[largest], this.forest.right[largest]);
    }
    return groups;
  }

  nearestPair(first: number, second: number): Link {
    const { box, size } = this;
    const { left, right } = this.forest;
    let best: Link = { a: first, b: second, length: Infinity };
    for (const waiting = [[first, second]]; waiting.length > 0;) {
      const [a, b] = waiting.pop() as number[];
      const length = gapBetween(box, a, box, b);
      if (length >= best.length) continue;
      if (size[a] === 1 && size[b] === 1) best = { a, b, length };
      else {
        const [large, other] = size[a] >= size[b] ? [a, b] : [b, a];
        const halves = [left[large], right[large]];
        if (gapBetween(box, halves[0], box, other) < gapBetween(box, halves[1], box, other)) halves.reverse();
        waiting.push([halves[0], other], [halves[1], other]);
      }
    }
    return best;
  }
}

export function linkCandidates(forest: MergeForest): Link[] {
  const subtrees = new Subtrees(forest);
  const merges: number[] = [];
  subtrees.cut(forest.root, MERGES + 1, merges);
  const found = new Map<string, Link>();
  for (const merge of merges) {
    const mostGroups = Math.max(2, MOST_GROUPS * Math.sqrt(subtrees.size[merge] / forest.leafCount));
    for (let groups = 1; groups <= mostGroups; groups *= 2) {
      const [rows, columns] = [forest.left[merge], forest.right[merge]]
        .map((half) => subtrees.cut(half, groups))
        .sort((a, b) => a.length - b.length);
      const pairs = rows.map((row) => columns.map((column) => subtrees.nearestPair(row, column)));
      // The square root prefers some short links and some long ones, which will be dropped, to all of middle length.
      cheapestMatching(pairs.map((row) => row.map(({ length }) => Math.sqrt(length)))).forEach((column, row) => {
        const { a, b, length } = pairs[row][column];
        const link = { a: Math.min(a, b), b: Math.max(a, b), length };
        if (length > 0) found.set(`${link.a} ${link.b}`, link);
      });
    }
  }
  return [...found.values()];
}
