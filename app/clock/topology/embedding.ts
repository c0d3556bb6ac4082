/** The top-down half of deferred-merge embedding: each root stands where its region comes nearest to its parent. */
import type { NetworkBuilder } from '../../design/clock/builder.ts';
import { WireKind } from '../../design/clock/network.ts';
import { SOURCE } from '../../design/clock/rc-graph.ts';
import type { SinkSet } from '../../design/clock/sink-set.ts';
import { clamp, greatest } from '../solver/series.ts';
import type { Leaf, MergeForest } from './merge-forest.ts';

/** A wire this much shorter than the longest is an artefact of rounding. */
const NEGLIGIBLE = 1e-10;

/** Adds the source and the tree to an empty builder, and returns each leaf's node. */
export function embed(
  builder: NetworkBuilder,
  forest: MergeForest,
  { leaves, source, layer }: { leaves: Leaf[]; source: SinkSet['source']; layer: number },
): number[] {
  const { region, length, left, right, root, leafCount } = forest;
  const shortest = greatest(length) * NEGLIGIBLE;
  const place = (subtree: number, u: number, v: number): number => {
    if (subtree < leafCount) return builder.addNode(leaves[subtree].x, leaves[subtree].y);
    u = clamp(u, region[subtree * 4], region[subtree * 4 + 2]);
    v = clamp(v, region[subtree * 4 + 1], region[subtree * 4 + 3]);
    return builder.addNode((u + v) / 2, (u - v) / 2);
  };
  const placeNear = (subtree: number, parent: number): number =>
    place(subtree, builder.x[parent] + builder.y[parent], builder.x[parent] - builder.y[parent]);
  const middle = (axis: number): number => (region[root * 4 + axis] + region[root * 4 + axis + 2]) / 2;

  const top = source ? placeNear(root, builder.addNode(source.x, source.y)) : place(root, middle(0), middle(1));
  const lead = Math.abs(builder.x[top] - builder.x[SOURCE]) + Math.abs(builder.y[top] - builder.y[SOURCE]);
  builder.route(SOURCE, top, WireKind.tree, layer, lead > shortest ? lead : 0);

  const nodeOfLeaf = new Array<number>(leafCount).fill(top);
  const waiting = root < leafCount ? [] : [right[root], top, left[root], top];
  while (waiting.length > 0) {
    const [subtree, parent] = waiting.splice(-2);
    const node = placeNear(subtree, parent);
    builder.route(parent, node, WireKind.tree, layer, length[subtree] > shortest ? length[subtree] : 0);
    if (subtree < leafCount) nodeOfLeaf[subtree] = node;
    else waiting.push(right[subtree], node, left[subtree], node);
  }
  return nodeOfLeaf;
}
