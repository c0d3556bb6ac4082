/** A clock network as flat columns for the workbench to draw. Coordinates are in the input's unit. */
import { NONE } from '../../common/columns.ts';
import { nameOf } from '../../design/names.ts';
import type { ClockNetwork } from '../../design/clock/network.ts';
import { nodeCount, wireCount } from '../../design/clock/rc-graph.ts';
import { decompose } from '../sizing/decompose.ts';
import { ElmoreSolver, sinkDelaysOf } from '../solver/elmore.ts';

export interface NetworkDrawing extends Pick<ClockNetwork, 'umPerUnit' | 'isPlaced' | 'x' | 'y'> {
  layers: string[];
  from: Int32Array;
  to: Int32Array;
  kind: Uint8Array;
  layer: Uint8Array;
  length: Float64Array;
  width: Float64Array;
  sinkNames: string[];
  sinkNode: Int32Array;
  sinkLoad: Float64Array;
  sinkDelay: Float64Array;
}

export function networkDrawing(network: ClockNetwork): NetworkDrawing {
  const { umPerUnit, isPlaced, x, y, sinks } = network;
  const { from, to, kind, layer, length, width } = network.wires;
  return {
    ...{ umPerUnit, isPlaced, x, y, from, to, kind, layer, length, width },
    layers: network.layers.map(({ name }) => name),
    sinkNames: Array.from(sinks.node, (_, sink) => nameOf(sinks.names, sink)),
    sinkNode: sinks.node,
    sinkLoad: sinks.load,
    sinkDelay: sinkDelaysOf(network),
  };
}

/** What turning the network into a tree does to each of its wires and nodes. */
export interface DecompositionDrawing {
  /** By wire: where it is cut, as a share of the way from its `from` end, or NaN. */
  cutAt: Float32Array;
  /** By wire: into how many it is split along its length. */
  strands: Int32Array;
  /** By node. */
  copies: Int32Array;
}

export function decompositionDrawing(network: ClockNetwork): DecompositionDrawing {
  const { tree, wire, reach, node } = decompose(new ElmoreSolver(network).update());
  const cutAt = new Float32Array(wireCount(network)).fill(NaN);
  const [fromStart, fromEnd] = [new Int32Array(cutAt.length), new Int32Array(cutAt.length)];
  wire.forEach((original, piece) => {
    const isFromStart = node[tree.wires.from[piece]] === network.wires.from[original];
    (isFromStart ? fromStart : fromEnd)[original]++;
    if (isFromStart && reach[piece] < 1) cutAt[original] = reach[piece];
  });
  const copies = new Int32Array(nodeCount(network));
  for (const original of node) if (original !== NONE) copies[original]++;
  return { cutAt, strands: fromStart.map((count, original) => Math.max(count, fromEnd[original])), copies };
}
