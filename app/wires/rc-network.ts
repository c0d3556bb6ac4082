import type { Design } from '../design/design.ts';
import { RcTree } from './rc-tree.ts';

export interface RcNetwork {
  /** NONE at an inner node. */
  nodePin: number[];
  capacitance: number[];
  resistors: { from: number; to: number; resistance: number }[];
}

const tree = new RcTree();

/** The wire that the timer sees on a net. It has no nodes where there is neither placement nor extraction. */
export function networkOfNet(design: Design, net: number): RcNetwork {
  tree.load(design, net);
  const network: RcNetwork = { nodePin: [], capacitance: [], resistors: [] };
  for (let node = 0; node < tree.count; node++) {
    network.nodePin.push(tree.pin[node]);
    network.capacitance.push(tree.capacitance[node]);
    if (node > 0) network.resistors.push({ from: tree.parent[node], to: node, resistance: tree.resistance[node] });
  }
  for (const link of tree.links) network.resistors.push(link);
  return network;
}
