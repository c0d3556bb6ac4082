import type { ClockLayer, SinkSet } from './sink-set.ts';
import { type ClockNetwork, type Topology, WireKind } from './network.ts';
import { networkOf, type WireLists } from './record.ts';

export type Wire = { [Key in keyof WireLists]: number };

/** A wire of the default width, with its layer's values. */
export function wireOn(layers: ClockLayer[], shape: Pick<Wire, 'from' | 'to' | 'kind' | 'layer' | 'length'>): Wire {
  const { from, to, kind, layer, length } = shape;
  const { resistance, areaCapacitance, fringeCapacitance } = layers[layer];
  return {
    from,
    to,
    kind,
    layer,
    length,
    width: 1,
    resistance: resistance * length,
    areaCapacitance: areaCapacitance * length,
    fringeCapacitance: fringeCapacitance * length,
  };
}

const WIRE_FIELDS = [
  ...['from', 'to', 'kind', 'layer', 'length', 'width'],
  ...['resistance', 'areaCapacitance', 'fringeCapacitance'],
] as (keyof Wire)[];

export const listsOf = (wires: Wire[]): WireLists =>
  Object.fromEntries(WIRE_FIELDS.map((field) => [field, wires.map((wire) => wire[field])])) as WireLists;

export const wireAt = (wires: ClockNetwork['wires'], wire: number): Wire =>
  Object.fromEntries(WIRE_FIELDS.map((field) => [field, wires[field][wire]])) as Wire;

/** Links go last, by their ends. A wire's place decides its random numbers, so it must not depend on past edits. */
export function inStandardOrder(wires: Wire[]): Wire[] {
  const links = wires
    .filter((wire) => wire.kind === WireKind.link)
    .map((link) => ({ ...link, from: Math.min(link.from, link.to), to: Math.max(link.from, link.to) }))
    .sort((a, b) => a.from - b.from || a.to - b.to);
  return [...wires.filter((wire) => wire.kind !== WireKind.link), ...links];
}

/** Assembles a network from nodes and wires. Node 0 is the source. */
export class NetworkBuilder {
  readonly x: number[] = [];
  readonly y: number[] = [];
  readonly capacitance: number[] = [];
  readonly sinkNode: number[] = [];
  private readonly set: SinkSet;
  private readonly wires: Wire[] = [];
  /** Where a node was joined to another, the lower of the two. */
  private readonly joinedTo: number[] = [];

  constructor(set: SinkSet) {
    this.set = set;
  }

  addNode(x: number, y: number): number {
    this.joinedTo.push(this.x.length);
    this.capacitance.push(0);
    this.y.push(y);
    return this.x.push(x) - 1;
  }

  /** A wire without resistance makes its ends one node. */
  addWire(wire: Wire): void {
    if (wire.resistance !== 0) return void this.wires.push(wire);
    const [a, b] = [this.rootOf(wire.from), this.rootOf(wire.to)];
    this.joinedTo[Math.max(a, b)] = Math.min(a, b);
  }

  /** Adds a wire on one of the layers, by default as long as the distance between its ends. */
  route(from: number, to: number, kind: number, layer: number, length = this.distance(from, to)): void {
    this.addWire(wireOn(this.set.layers, { from, to, kind, layer, length }));
  }

  finish(topology: Topology): ClockNetwork {
    const { name, umPerUnit, driverResistance, layers, source, sinks } = this.set;
    const kept = this.joinedTo.map((_, node) => node).filter((node) => this.rootOf(node) === node);
    const number = new Int32Array(this.x.length);
    kept.forEach((node, index) => (number[node] = index));
    const numberOf = (node: number): number => number[this.rootOf(node)];
    const [x, y] = [this.x, this.y].map((values) => kept.map((node) => values[node]));
    // A node that stands for several keeps its sink's position exactly.
    for (const node of this.sinkNode) [x[numberOf(node)], y[numberOf(node)]] = [this.x[node], this.y[node]];
    const nodeCapacitance = kept.map(() => 0);
    this.capacitance.forEach((value, node) => (nodeCapacitance[numberOf(node)] += value));
    const wires = this.distinctWires(numberOf, nodeCapacitance);
    return networkOf({
      ...{ name, topology, umPerUnit, isSourceFixed: source !== null, isPlaced: true, driverResistance, layers },
      ...{ x, y, nodeCapacitance },
      wires: listsOf(wires),
      sinks: {
        names: sinks.map((sink) => sink.name),
        node: this.sinkNode.map(numberOf),
        load: sinks.map((sink) => sink.load),
        offset: sinks.map((sink) => sink.offset),
      },
    });
  }

  /** Renumbers the wires' ends. Parallel wires become one, and a wire that was shorted leaves only its capacitance. */
  private distinctWires(numberOf: (node: number) => number, nodeCapacitance: number[]): Wire[] {
    const byEnds = new Map<number, Wire>();
    for (const wire of this.wires) {
      const [from, to] = [numberOf(wire.from), numberOf(wire.to)];
      const key = Math.min(from, to) * this.x.length + Math.max(from, to);
      const twin = byEnds.get(key);
      if (from === to) nodeCapacitance[from] += wire.areaCapacitance + wire.fringeCapacitance;
      else if (!twin) byEnds.set(key, { ...wire, from, to });
      else {
        twin.resistance = 1 / (1 / twin.resistance + 1 / wire.resistance);
        for (const field of ['length', 'areaCapacitance', 'fringeCapacitance'] as const) twin[field] += wire[field];
      }
    }
    return inStandardOrder([...byEnds.values()]);
  }

  private distance(a: number, b: number): number {
    return Math.abs(this.x[a] - this.x[b]) + Math.abs(this.y[a] - this.y[b]);
  }

  private rootOf(node: number): number {
    const { joinedTo } = this;
    while (joinedTo[node] !== node) node = joinedTo[node] = joinedTo[joinedTo[node]];
    return node;
  }
}
