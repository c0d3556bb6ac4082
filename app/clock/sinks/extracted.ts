/** A net's extracted resistors and capacitors, loops included, as a clock network that can be sized. */
import { doubleColumn, NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import type { Design, Extraction } from '../../design/design.ts';
import { driverOf, isPinPlaced, pinsOfNet } from '../../design/queries.ts';
import { routedLength } from '../../design/rerouting.ts';
import { hasExtraction } from '../../wires/rc-tree.ts';
import { NetworkBuilder } from '../../design/clock/builder.ts';
import { type ClockNetwork, WireKind } from '../../design/clock/network.ts';
import { nodeCount, type RcGraph, SOURCE, walkFromSource } from '../../design/clock/rc-graph.ts';
import { filled } from '../../design/clock/record.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { greatest, least, sum } from '../solver/series.ts';
import { sinkPinsOf, sinksOfNet } from './from-design.ts';
import type { SinkSet } from '../../design/clock/sink-set.ts';

interface Resistor {
  from: number;
  to: number;
  resistance: number;
}

/** The side of the drawing of a net without placement. */
const SKETCH_UM = 100;

/** The nodes that the driver reaches, itself first. Fragments without a pin are common, and carry no signal. */
function reachedNodes(start: number, count: number, resistors: Resistor[]): number[] {
  const neighbours = Array.from({ length: count }, (): number[] => []);
  for (const { from, to } of resistors) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  const reached = new Set([start]);
  for (const node of reached) for (const other of neighbours[node]) reached.add(other);
  return [...reached];
}

/**
 * SPEF puts capacitance on nodes, and sizing needs it on wires. A node's is shared among its resistors by their
 * values. A wire takes what both its ends can spare, and the rest stays on the nodes, so no delay changes.
 */
function addResistors(builder: NetworkBuilder, resistors: Resistor[], { wire, floorplan }: Design): void {
  const own = builder.capacitance.slice();
  const around = own.map(() => 0);
  for (const { from, to, resistance } of resistors) for (const end of [from, to]) around[end] += resistance;
  for (const { from, to, resistance } of resistors) {
    const shares = [from, to].map((end) => (resistance > 0 ? (own[end] * resistance) / around[end] : 0));
    const capacitance = 2 * Math.min(...shares);
    for (const end of [from, to]) builder.capacitance[end] = Math.max(0, builder.capacitance[end] - capacitance / 2);
    builder.addWire({
      ...{ from, to, kind: WireKind.extracted, layer: 0, width: 1, resistance },
      length: wire.fFPerUm > 0 ? ((shares[0] + shares[1]) / wire.fFPerUm) * floorplan.dbuPerUm : 0,
      areaCapacitance: capacitance * wire.areaShare,
      fringeCapacitance: capacitance * (1 - wire.areaShare),
    });
  }
}

/** SPEF's inner nodes have no place. Each is drawn where the wires, as springs, would hold it between the pins. */
function betweenPins(network: ClockNetwork): Pick<ClockNetwork, 'x' | 'y'> {
  const { wires, sinks } = network;
  const pinned = [...new Set([SOURCE, ...sinks.node])];
  const tie = Math.min(1, least(wires.resistance)) * 1e-6;
  const resistance = Float64Array.from([...wires.resistance, ...pinned.map(() => tie)]);
  const none = new Float64Array(resistance.length);
  // The same wires one number up, with a new node 0 that every pin is tied to.
  const springs: RcGraph = {
    ...network,
    nodeCapacitance: new Float64Array(nodeCount(network) + 1),
    wires: {
      from: Int32Array.from([...wires.from, ...pinned], (node) => node + 1),
      to: Int32Array.from(resistance, (_, wire) => (wires.to[wire] ?? -1) + 1),
      ...{ resistance, areaCapacitance: none, fringeCapacitance: none, width: none.map(() => 1) },
    },
  };
  const solver = new ElmoreSolver(springs).update();
  const [x, y] = [network.x, network.y].map((known) => {
    const values = new Float64Array(known.length + 1);
    for (const node of pinned) values[node + 1] = known[node] / tie;
    solver.solve(values);
    for (const node of pinned) values[node + 1] = known[node];
    return filled(doubleColumn, values.subarray(1));
  });
  return { x, y };
}

/** Without placement: delay runs to the right, and each branch has a row of its own. */
function sketch(network: ClockNetwork): Pick<ClockNetwork, 'x' | 'y'> {
  const { order, reachedBy } = walkFromSource(network);
  const { wireDelay } = new ElmoreSolver(network).update();
  const row = new Float64Array(order.length);
  for (let index = 1; index < order.length; index++) {
    const [node, previous] = [order[index], order[index - 1]];
    const parent = network.wires.from[reachedBy[node]] + network.wires.to[reachedBy[node]] - node;
    row[node] = row[previous] + (parent === previous ? 0 : 1);
  }
  const [x, y] = [wireDelay, row].map((values) => {
    const scale = SKETCH_UM / network.umPerUnit / (greatest(values) || 1);
    return filled(
      doubleColumn,
      values.map((value) => value * scale),
    );
  });
  return { x, y };
}

function readNet(extraction: Extraction, net: number): { pins: Int32Array; own: Float32Array; resistors: Resistor[] } {
  const [first, end] = [extraction.firstNode[net], extraction.firstNode[net] + extraction.nodeCount[net]];
  const resistors = Array.from({ length: extraction.resistorCount[net] }, (_, index) => {
    const at = extraction.firstResistor[net] + index;
    return { from: extraction.resistorFrom[at], to: extraction.resistorTo[at], resistance: extraction.resistance[at] };
  });
  return {
    pins: extraction.nodePin.subarray(first, end),
    own: extraction.nodeCapacitance.subarray(first, end),
    resistors,
  };
}

export function extractedNetwork(design: Design, net: number, driverResistance?: number): ClockNetwork {
  const found = sinksOfNet(design, net);
  const set: SinkSet = { ...found, driverResistance: driverResistance ?? found.driverResistance };
  if (!design.extraction || !hasExtraction(design, net)) {
    throw new UserError(`The net ${set.name} has no extracted wires: no SPEF file gave any, or its pins have changed.`);
  }
  const { pins, own, resistors } = readNet(design.extraction, net);
  const start = pins.indexOf(driverOf(design, net));
  if (start < 0) throw new UserError(`The clock network ${set.name} is disconnected: its SPEF leaves out the driver.`);

  const builder = new NetworkBuilder(set);
  const number = new Int32Array(pins.length).fill(NONE);
  const nodeOfPin = new Map<number, number>();
  for (const node of reachedNodes(start, pins.length, resistors)) {
    number[node] = builder.addNode(set.source?.x ?? 0, set.source?.y ?? 0);
    builder.capacitance[number[node]] = own[node];
    nodeOfPin.set(pins[node], number[node]);
  }
  sinkPinsOf(design, net).forEach((pin, sink) => {
    // A sink that was not reached gets a node without wires, which `finish` reports.
    const node = nodeOfPin.get(pin) ?? builder.addNode(0, 0);
    [builder.x[node], builder.y[node]] = [set.sinks[sink].x, set.sinks[sink].y];
    builder.sinkNode.push(node);
  });
  const reached = resistors.filter(({ from }) => number[from] !== NONE);
  addResistors(
    builder,
    reached.map(({ from, to, resistance }) => ({ from: number[from], to: number[to], resistance })),
    design,
  );
  const network = builder.finish('extracted');
  // SPEF has no lengths, so the wires share that of the route, or else of the Steiner tree.
  const { length } = network.wires;
  const scale = (routedLength(design, net) ?? design.extraction.span[net]) / sum(length);
  if (scale > 0 && scale < Infinity) length.forEach((own, wire) => (length[wire] = own * scale));
  const isPlaced = pinsOfNet(design, net).every((pin) => isPinPlaced(design, pin));
  return { ...network, isPlaced, ...(isPlaced ? betweenPins(network) : sketch(network)) };
}
