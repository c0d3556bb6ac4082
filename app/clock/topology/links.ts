/**
 * A zero-skew tree with cross links. Half of each link's capacitance is put on each of its sinks and the tree is
 * merged again. The links then join points of equal delay, so they carry no current and change nothing.
 */
import { UserError } from '../../common/errors.ts';
import { wireOn } from '../../design/clock/builder.ts';
import { type ClockNetwork, nodeNames, sinkSetOf, WireKind } from '../../design/clock/network.ts';
import { wireCapacitance } from '../../design/clock/rc-graph.ts';
import { layerCapacitance, type SinkSet } from '../../design/clock/sink-set.ts';
import { type Link, linkCandidates } from './link-candidates.ts';
import { chooseLinks } from './link-choice.ts';
import { MergeForest } from './merge-forest.ts';
import { pairGreedily } from './pairing.ts';
import { treeBuilder } from './tree.ts';

export interface LinkSettings {
  layer: number;
  linkLayer: number;
  /** The links' capacitance as a share of the tree's. It may be Infinity, as may the count. */
  budget: number;
  count: number;
}

type LaidLink = Link & { layer: number; width: number };

function tuneAround(set: SinkSet, forest: MergeForest, layer: number, links: LaidLink[]): ClockNetwork {
  const loaded = set.sinks.map((sink) => ({ ...sink }));
  for (const link of links) {
    const { areaCapacitance, fringeCapacitance } = set.layers[link.layer];
    const half = ((areaCapacitance * link.width + fringeCapacitance) * link.length) / 2;
    for (const end of [link.a, link.b]) loaded[end].load += half;
  }
  const builder = treeBuilder(set, new MergeForest(loaded, set.layers[layer]).mergeLike(forest), layer);
  for (const link of links) {
    const [from, to] = [builder.sinkNode[link.a], builder.sinkNode[link.b]];
    builder.addWire({ ...wireOn(set.layers, { ...link, from, to, kind: WireKind.link }), width: link.width });
  }
  return builder.finish('links');
}

export function buildLinked(set: SinkSet, { layer, linkLayer, budget, count }: LinkSettings): ClockNetwork {
  const forest = pairGreedily(set.sinks, set.layers[layer]);
  const tree = treeBuilder(set, forest, layer).finish('tree');
  // Sinks with different offsets are reached at different times, and a link between them would pull them together.
  const candidates = linkCandidates(forest).filter(({ a, b }) => set.sinks[a].offset === set.sinks[b].offset);
  const length =
    budget === Infinity ? budget : (budget * wireCapacitance(tree)) / layerCapacitance(set.layers[linkLayer]);
  const links = chooseLinks(tree, candidates, { resistance: set.layers[linkLayer].resistance, length, count });
  return tuneAround(
    set,
    forest,
    layer,
    links.map((link) => ({ ...link, layer: linkLayer, width: 1 })),
  );
}

/** Merges a tree again around the links that it has now. The tree's own wires go back to the default width. */
export function retune(network: ClockNetwork): ClockNetwork {
  const { wires, sinks, topology } = network;
  if (topology !== 'tree' && topology !== 'links')
    throw new UserError(`Only a tree can be retuned, and this is ${topology}.`);
  const sinkAt = (node: number): number => {
    const sink = sinks.node.indexOf(node);
    if (sink >= 0) return sink;
    throw new UserError(`A link ends at ${nodeNames(network)[node]}, which retuning would move. Link sinks instead.`);
  };
  const links = [...wires.kind.keys()]
    .filter((wire) => wires.kind[wire] === WireKind.link)
    .map((wire) => ({
      a: sinkAt(wires.from[wire]),
      b: sinkAt(wires.to[wire]),
      length: wires.length[wire],
      layer: wires.layer[wire],
      width: wires.width[wire],
    }));
  const [set, layer] = [sinkSetOf(network), wires.layer[0] ?? 0];
  return { ...tuneAround(set, pairGreedily(set.sinks, set.layers[layer]), layer, links), topology };
}
