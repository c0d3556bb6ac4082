// Timing-aware re-branching: the most critical sinks leave the Steiner tree for a node nearer the driver, so that a
// buffer can cut the rest of the net off from them.
import { NONE } from '../../common/columns.ts';
import type { SteinerTree } from '../../wires/steiner.ts';

/** At most this share of a net's sinks move. */
const MOVED_SHARE = 0.2;

/** `criticality` is by the tree's points: the negative slack times the failing paths through the sink. */
export function rebranch(tree: SteinerTree, criticality: ArrayLike<number>): SteinerTree {
  const sinks: number[] = [];
  for (let node = 1; node < tree.count; node++) if (tree.point[node] !== NONE) sinks.push(node);
  const urgency = (node: number): number => criticality[tree.point[node]];
  const critical = sinks.filter((node) => urgency(node) > 0).sort((a, b) => urgency(b) - urgency(a) || a - b);
  const moves: [sink: number, ancestor: number][] = [];
  for (const sink of critical.slice(0, Math.floor(MOVED_SHARE * sinks.length))) {
    const ancestors: number[] = [];
    for (let node = tree.parent[sink]; node !== NONE; node = tree.parent[node]) ancestors.push(node);
    const jump = Math.ceil((urgency(sink) / urgency(critical[0])) * ancestors.length);
    if (jump > 1) moves.push([sink, ancestors[jump - 1]]);
  }
  if (moves.length === 0) return tree;

  const [x, y, parent, point] = [tree.x, tree.y, tree.parent, tree.point].map((column) => [
    ...column.subarray(0, tree.count),
  ]);
  for (const [sink, ancestor] of moves) {
    x.push(x[sink]);
    y.push(y[sink]);
    parent.push(ancestor);
    point.push(point[sink]);
    point[sink] = NONE;
  }
  // The wire that led only to a sink that has left goes with it.
  const isNeeded = point.map((at) => at !== NONE);
  for (let node = point.length - 1; node > 0; node--) isNeeded[parent[node]] ||= isNeeded[node];
  const kept = [...point.keys()].filter((node) => isNeeded[node]);
  const renumbered = new Map(kept.map((node, index) => [node, index]));
  return {
    count: kept.length,
    x: Int32Array.from(kept, (node) => x[node]),
    y: Int32Array.from(kept, (node) => y[node]),
    parent: Int32Array.from(kept, (node) => renumbered.get(parent[node]) ?? NONE),
    point: Int32Array.from(kept, (node) => point[node]),
  };
}
