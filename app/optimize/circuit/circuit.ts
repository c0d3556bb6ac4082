// The circuit that the papers work on: routing trees under Elmore delay, joined by linear gates. Its columns are
// shared, so any thread can solve a net. A net here is a driver with all the repeaters that may be changed behind it.
import type { Gate, PlacedRepeater, Repeater } from '../../buffering/problem.ts';
import { doubleColumn, intColumn, NONE } from '../../common/columns.ts';

/** One size of a net's driver. `inputLoad` is that of its most critical input. */
export interface GateSize extends Gate {
  inputLoad: number;
}

/** What can be decided about a net. */
export interface Choice {
  size: number;
  repeaters: PlacedRepeater[];
}

export interface SinkSpec {
  node: number;
  polarity: number;
  slewLimit: number;
  /** Of the paths that end here or leave the circuit here. Infinity for none. */
  required: number;
  /** The net whose driver this pin belongs to, if that can be sized, or NONE. `loads` then has an entry a size. */
  gate: number;
  loads: number[];
  /** To the drivers of later nets. */
  arcs: { net: number; delay: number }[];
}

export interface NetSpec {
  /** As in `RcTree`. Sinks are leaves, and no sites. */
  parent: number[];
  resistance: number[];
  capacitance: number[];
  isSite: boolean[];
  sinks: SinkSpec[];
  sizes: GateSize[];
  slewLimit: number;
  /** At the driver's input, of the paths that start there. -Infinity for none. */
  start: number;
  /** A net that is not free only carries timing. */
  isFree: boolean;
  initial: Choice;
}

export interface CircuitLibrary {
  /** The first `offered` may be inserted. The rest only describe repeaters that are there already. */
  repeaters: Repeater[];
  offered: number;
  wireSlewFactor: number;
}

/** Nets are in topological order. Each `first` column has one entry more, so that the next entry ends a range. */
export interface Circuit extends CircuitLibrary {
  netCount: number;
  nets: Record<'firstNode' | 'firstSink' | 'firstSize' | 'firstFanin' | 'isFree' | 'size', Int32Array> &
    Record<'start' | 'slewLimit', Float64Array>;
  /** `parent` counts from the net's first node. */
  nodes: Record<'parent' | 'isSite' | 'sink', Int32Array> & Record<'resistance' | 'capacitance', Float64Array>;
  sinks: Record<'net' | 'node' | 'polarity' | 'gate' | 'firstLoad' | 'firstArc', Int32Array> &
    Record<'slewLimit' | 'required', Float64Array>;
  arcs: { sink: Int32Array; net: Int32Array; delay: Float64Array };
  /** The arcs again, in order of the net that they lead to. */
  fanin: Int32Array;
  loads: Float64Array;
  sizes: Record<keyof GateSize, Float64Array>;
}

function ints(values: ArrayLike<number>): Int32Array {
  const column = intColumn(values.length);
  column.set(values);
  return column;
}

function doubles(values: ArrayLike<number>): Float64Array {
  const column = doubleColumn(values.length);
  column.set(values);
  return column;
}

function offsets(lengths: ArrayLike<number>): Int32Array {
  const column = intColumn(lengths.length + 1);
  for (let item = 0; item < lengths.length; item++) column[item + 1] = column[item] + lengths[item];
  return column;
}

export function buildCircuit(nets: NetSpec[], library: CircuitLibrary): Circuit {
  const sinks = nets.flatMap((net) => net.sinks);
  const arcs = sinks.flatMap((sink) => sink.arcs);
  const sizes = nets.flatMap((net) => net.sizes);
  const firstNode = offsets(nets.map(({ parent }) => parent.length));
  const sinkNet = ints(nets.flatMap((net, index) => net.sinks.map(() => index)));
  const sinkAt = intColumn(firstNode[nets.length]).fill(NONE);
  sinks.forEach(({ node }, sink) => (sinkAt[firstNode[sinkNet[sink]] + node] = sink));
  const faninCount = new Int32Array(nets.length);
  for (const { net } of arcs) faninCount[net]++;
  const sizeColumn = (field: keyof GateSize): Float64Array => doubles(sizes.map((size) => size[field]));
  return {
    ...library,
    netCount: nets.length,
    nets: {
      firstNode,
      firstSink: offsets(nets.map((net) => net.sinks.length)),
      firstSize: offsets(nets.map((net) => net.sizes.length)),
      firstFanin: offsets(faninCount),
      isFree: ints(nets.map(({ isFree }) => Number(isFree))),
      size: ints(nets.map(({ initial }) => initial.size)),
      start: doubles(nets.map(({ start }) => start)),
      slewLimit: doubles(nets.map(({ slewLimit }) => slewLimit)),
    },
    nodes: {
      parent: ints(nets.flatMap(({ parent }) => parent)),
      isSite: ints(nets.flatMap(({ isSite }) => isSite).map(Number)),
      sink: sinkAt,
      resistance: doubles(nets.flatMap(({ resistance }) => resistance)),
      capacitance: doubles(nets.flatMap(({ capacitance }) => capacitance)),
    },
    sinks: {
      net: sinkNet,
      node: ints(sinks.map(({ node }) => node)),
      polarity: ints(sinks.map(({ polarity }) => polarity)),
      gate: ints(sinks.map(({ gate }) => gate)),
      firstLoad: offsets(sinks.map(({ loads }) => loads.length)),
      firstArc: offsets(sinks.map((sink) => sink.arcs.length)),
      slewLimit: doubles(sinks.map(({ slewLimit }) => slewLimit)),
      required: doubles(sinks.map(({ required }) => required)),
    },
    arcs: {
      sink: ints(sinks.flatMap((sink, index) => sink.arcs.map(() => index))),
      net: ints(arcs.map(({ net }) => net)),
      delay: doubles(arcs.map(({ delay }) => delay)),
    },
    fanin: ints([...arcs.keys()].sort((a, b) => arcs[a].net - arcs[b].net)),
    loads: doubles(sinks.flatMap(({ loads }) => loads)),
    sizes: {
      intrinsicDelay: sizeColumn('intrinsicDelay'),
      resistance: sizeColumn('resistance'),
      intrinsicSlew: sizeColumn('intrinsicSlew'),
      slewResistance: sizeColumn('slewResistance'),
      maxLoad: sizeColumn('maxLoad'),
      cost: sizeColumn('cost'),
      inputLoad: sizeColumn('inputLoad'),
    },
  };
}

/** The items from `first[item]` up to the next item's first. */
export function rangeOf(first: Int32Array, item: number): number[] {
  const range: number[] = [];
  for (let at = first[item]; at < first[item + 1]; at++) range.push(at);
  return range;
}

export const freeNets = ({ nets }: Circuit): number[] => [...nets.isFree.keys()].filter((net) => nets.isFree[net]);

export const sizeCount = ({ nets }: Circuit, net: number): number => nets.firstSize[net + 1] - nets.firstSize[net];

export function gateSize({ nets, sizes }: Circuit, net: number, size: number): GateSize {
  const at = nets.firstSize[net] + size;
  return {
    intrinsicDelay: sizes.intrinsicDelay[at],
    resistance: sizes.resistance[at],
    intrinsicSlew: sizes.intrinsicSlew[at],
    slewResistance: sizes.slewResistance[at],
    maxLoad: sizes.maxLoad[at],
    cost: sizes.cost[at],
    inputLoad: sizes.inputLoad[at],
  };
}

/** With its gate at the size that it has now. */
export function sinkLoad({ nets, sinks, loads }: Circuit, sink: number): number {
  return loads[sinks.firstLoad[sink] + (sinks.gate[sink] === NONE ? 0 : nets.size[sinks.gate[sink]])];
}

/** The nets that have an arc into this one. */
export const netsBefore = ({ nets, fanin, arcs, sinks }: Circuit, net: number): number[] =>
  rangeOf(nets.firstFanin, net).map((at) => sinks.net[arcs.sink[fanin[at]]]);

/** The free nets in groups with no path inside a group, from the outputs back. */
export function levelsBackward(circuit: Circuit): number[][] {
  const height = new Int32Array(circuit.netCount);
  const levels: number[][] = [];
  for (let net = circuit.netCount - 1; net >= 0; net--) {
    for (const before of netsBefore(circuit, net)) height[before] = Math.max(height[before], height[net] + 1);
    if (circuit.nets.isFree[net]) (levels[height[net]] ??= []).push(net);
  }
  return levels.filter(() => true);
}
