/**
 * At a site where d branches meet, a repeater may drive any group of them, so the order of merging matters. Solving
 * each subset once covers every order in O(3^d) merges.
 * Shi, Li and Alpert, "Complexity Analysis and Speedup Techniques for Optimal Buffer Insertion with Minimum Cost".
 */
import { releaseSides, type Sides } from '../candidates.ts';
import { BLOCKED, NO_SINK, type RcTree } from '../problem.ts';
import { traces } from '../trace.ts';
import type { CostProgramme } from './programme.ts';

/** Beyond this, branches are bundled beforehand. A rectilinear tree has at most four and a sink. */
const MOST_BRANCHES = 6;

interface Branch {
  sides: Sides;
  /** As `PlacedRepeater.branches`. */
  members: number[];
}

export function climbInEveryOrder(tree: RcTree, programme: CostProgramme): { root: Sides; exact: boolean } {
  const waiting = new Map<number, Branch[]>();
  let exact = true;
  for (let node = tree.nodeCount - 1; ; node--) {
    const branches = waiting.get(node) ?? [];
    waiting.delete(node);
    if (branches.length === 0 || tree.polarity[node] !== NO_SINK) {
      branches.push({ sides: programme.start(node), members: [node] });
    }
    const isSite = tree.site[node] !== BLOCKED;
    if (isSite && branches.length > MOST_BRANCHES) exact = false;
    while (branches.length > (isSite ? MOST_BRANCHES : 1)) {
      const [first, second] = branches.splice(0, 2);
      branches.push({
        sides: programme.merge(first.sides, second.sides),
        members: first.members.concat(second.members),
      });
    }
    const sides = isSite ? solveSubsets(programme, node, branches) : branches[0].sides;
    if (node === 0) return { root: sides, exact };
    programme.addWire(sides, node);
    const siblings = waiting.get(tree.parent[node]) ?? [];
    siblings.push({ sides, members: [node] });
    waiting.set(tree.parent[node], siblings);
  }
}

function solveSubsets(programme: CostProgramme, node: number, branches: Branch[]): Sides {
  const all = (1 << branches.length) - 1;
  const solved: Sides[] = [];
  for (let subset = 1; subset <= all; subset++) {
    const chosen = branches.filter((_, index) => subset & (1 << index));
    const splits: [Sides, Sides][] = [];
    for (let part = (subset - 1) & subset; part > (subset ^ part); part = (part - 1) & subset) {
      splits.push([solved[part], solved[subset ^ part]]);
    }
    solved[subset] = chosen.length === 1 ? chosen[0].sides : programme.mergeAny(splits);
    const members = chosen.flatMap((branch) => branch.members);
    programme.addRepeaters(solved[subset], node, subset === all ? node : traces.group(node, members));
  }
  for (let subset = 1; subset < all; subset++) releaseSides(solved[subset]);
  return solved[all];
}
