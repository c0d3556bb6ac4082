import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { findName, nameOf, type NameTable } from '../names.ts';
import type { ClockLayer, SinkSet } from './sink-set.ts';
import { nodeCount, type RcGraph, type Sinks, SOURCE, type Wires } from './rc-graph.ts';

export const TOPOLOGIES = ['tree', 'links', 'mesh', 'extracted'] as const;
export type Topology = (typeof TOPOLOGIES)[number];

/** A wire's kind is an index into this list. A stub joins a sink to the mesh. */
export const WIRE_KINDS = ['tree', 'link', 'mesh', 'stub', 'extracted'] as const;
export const WireKind = { tree: 0, link: 1, mesh: 2, stub: 3, extracted: 4 } as const;

/**
 * A clock network and its geometry. It is never changed: an edit makes a new one that shares the other columns.
 * At most one wire joins two nodes, so its ends name it. Links stand last, sorted by their ends.
 */
export interface ClockNetwork extends RcGraph {
  name: string;
  topology: Topology;
  umPerUnit: number;
  /** False where the driver was free to stand at the root. */
  isSourceFixed: boolean;
  /** False for an extracted net without placement, whose coordinates only make a drawing. */
  isPlaced: boolean;
  layers: ClockLayer[];
  x: Float64Array;
  y: Float64Array;
  /** A wire that is longer than the distance between its ends is snaked. */
  wires: Wires & { length: Float64Array; layer: Uint8Array; kind: Uint8Array };
  sinks: Sinks & { names: NameTable };
}

/** Each node's name: its first sink's, `@source`, or `@` and its number. */
export function nodeNames({ x, sinks }: ClockNetwork): string[] {
  const names = Array.from(x, (_, node) => (node === SOURCE ? '@source' : `@${node}`));
  for (let sink = sinks.node.length - 1; sink >= 0; sink--) names[sinks.node[sink]] = nameOf(sinks.names, sink);
  return names;
}

export function nodeNamed(network: ClockNetwork, name: string): number {
  const sink = findName(network.sinks.names, name);
  if (sink !== NONE) return network.sinks.node[sink];
  const node = name === '@source' ? SOURCE : Number(/^@(\d+)$/.exec(name)?.[1]);
  if (node < nodeCount(network)) return node;
  throw new UserError(`The clock network ${network.name} has no sink or node ${name}.`);
}

/** Looks wires up by their ends, in either order. The answer is NONE where there is no such wire. */
export function wireFinder({ wires, x }: ClockNetwork): (a: number, b: number) => number {
  const key = (a: number, b: number): number => Math.min(a, b) * x.length + Math.max(a, b);
  const found = new Map<number, number>();
  wires.from.forEach((from, wire) => found.set(key(from, wires.to[wire]), wire));
  return (a, b) => (Math.max(a, b) < x.length ? (found.get(key(a, b)) ?? NONE) : NONE);
}

export function layerNamed(layers: ClockLayer[], name: string | undefined): number {
  const layer = name === undefined ? 0 : layers.findIndex((candidate) => candidate.name === name);
  if (layer >= 0) return layer;
  throw new UserError(`There is no layer ${name}. The layers are ${layers.map((known) => known.name).join(', ')}.`);
}

/** The sinks that a network serves, from which another topology can be built. */
export function sinkSetOf(network: ClockNetwork): SinkSet {
  const { name, umPerUnit, driverResistance, layers, x, y, sinks } = network;
  return {
    name,
    umPerUnit,
    source: network.isSourceFixed ? { x: x[SOURCE], y: y[SOURCE] } : null,
    driverResistance,
    layers,
    sinks: Array.from(sinks.node, (node, sink) => ({
      name: nameOf(sinks.names, sink),
      x: x[node],
      y: y[node],
      load: sinks.load[sink],
      offset: sinks.offset[sink],
    })),
  };
}
