/** Seeded sinks and networks, and a dense solver that shares no code with the product's. */
import { join } from 'node:path';
import { NetworkBuilder } from '../app/design/clock/builder.ts';
import { type ClockNetwork, WireKind } from '../app/design/clock/network.ts';
import { type RcGraph, withWidths } from '../app/design/clock/rc-graph.ts';
import type { SinkSet } from '../app/design/clock/sink-set.ts';
import { simdTrials } from '../app/clock/variation/simd-trials.ts';
import { type Variation, variationOf } from '../app/clock/variation/model.ts';
import { planTrials } from '../app/clock/variation/trials.ts';
import { Random } from '../app/common/random.ts';
import { readClockSinks } from '../app/formats/clock-sinks/read.ts';
import { instantiate, loadKernel } from '../main/clock/kernel.ts';
import { readInput } from '../main/inputs/read.ts';
import { SHARED } from './shared-data.ts';

export const sharedSinkFile = (name: string) => join(SHARED, 'clocks', name);
export const sharedSinks = (name: string) => readClockSinks(readInput(sharedSinkFile(name)));

/** Sinks at these places, in µm. */
export const sinksAt = (places: number[][]): SinkSet => ({
  name: 'clk',
  umPerUnit: 1,
  source: null,
  driverResistance: 0.02,
  layers: [
    { name: 'thin', resistance: 1e-4, areaCapacitance: 0.12, fringeCapacitance: 0.08 },
    { name: 'thick', resistance: 3e-5, areaCapacitance: 0.25, fringeCapacitance: 0.05 },
  ],
  sinks: places.map(([x, y, load = 10, offset = 0], index) => ({ name: `s${index}`, x, y, load, offset })),
});

export function randomSinks(count: number, seed: number): SinkSet {
  const random = new Random(seed);
  return sinksAt(Array.from({ length: count }, () => [random.below(4000), random.below(3000), 5 + random.below(40)]));
}

export const ispdText = ({ sinks }: SinkSet) =>
  [
    '0 0 4000000 3000000',
    'source root 0 0 big',
    `num sink ${sinks.length}`,
    ...sinks.map(({ name, x, y, load }) => `${name} ${x * 1000} ${y * 1000} ${load}`),
    'num wirelib 2\nthin 0.0001 0.0002\nthick 0.00003 0.0003',
    'num buflib 1\nbig big.subckt 0 9 9 25',
    'simulation vdd 1\nlimit slew 90\nlimit cap 9000\nnum blockage 1\n10 10 20 20\n',
  ].join('\n');

/** Any connected graph, with values over four decades. Some wires and nodes have no capacitance. */
export function randomGraph(nodes: number, loops: number, seed: number): ClockNetwork {
  const random = new Random(seed);
  const wide = () => 10 ** random.between(-2, 2);
  const orNone = (value: number) => (random.next() < 0.2 ? 0 : value);
  const set = sinksAt(Array.from({ length: Math.ceil(nodes / 3) }, () => [0, 0, wide()]));
  const builder = new NetworkBuilder(set);
  const join = (from: number, to: number) => {
    const capacitance = orNone(wide());
    builder.addWire({
      ...{ from, to, kind: WireKind.extracted, layer: 0, length: wide(), width: random.between(1, 3) },
      ...{ resistance: wide() / 100, areaCapacitance: capacitance, fringeCapacitance: capacitance * random.next() },
    });
  };
  for (let node = 0; node < nodes; node++) {
    builder.addNode(random.below(1000), random.below(1000));
    builder.capacitance[node] = random.next() < 0.5 ? 0 : wide();
    if (node > 0) join(random.below(node), node);
  }
  for (let loop = 0; loop < loops; loop++) join(random.below(nodes), random.below(nodes));
  for (let sink = 0; sink < set.sinks.length; sink++) builder.sinkNode.push(random.below(nodes));
  return builder.finish('extracted');
}

export function withRandomWidths(network: ClockNetwork, seed: number): ClockNetwork {
  const random = new Random(seed);
  return withWidths(
    network,
    network.wires.width.map(() => random.between(1, 4)),
  );
}

/** Every node's Elmore delay, by Gaussian elimination of the whole conductance matrix. */
export function denseDelays({ wires, sinks, nodeCapacitance, driverResistance }: RcGraph): number[] {
  const size = nodeCapacitance.length;
  const rows = Array.from(nodeCapacitance, (own) => [...new Array(size).fill(0), own]);
  rows[0][0] = 1 / driverResistance;
  sinks.node.forEach((node, sink) => (rows[node][size] += sinks.load[sink]));
  wires.width.forEach((width, wire) => {
    const ends = [wires.from[wire], wires.to[wire]];
    for (const [a, b] of [ends, ends.toReversed()]) {
      rows[a][a] += width / wires.resistance[wire];
      rows[a][b] -= width / wires.resistance[wire];
      rows[a][size] += (wires.areaCapacitance[wire] * width + wires.fringeCapacitance[wire]) / 2;
    }
  });
  rows.forEach((pivot, at) => {
    for (const row of rows) {
      const factor = row[at] / pivot[at];
      if (row !== pivot && factor !== 0)
        for (let column = at; column <= size; column++) row[column] -= factor * pivot[column];
    }
  });
  return rows.map((row, at) => row[size] / row[at]);
}

export function denseSinkDelays(graph: RcGraph): number[] {
  const delays = denseDelays(graph);
  return Array.from(graph.sinks.node, (node, sink) => delays[node] + graph.sinks.offset[sink]);
}

export const skewOf = (delays: number[]) => Math.max(...delays) - Math.min(...delays);

export async function trialsOf(network: ClockNetwork, count: number, variation: Partial<Variation> = {}, seed = 1) {
  return simdTrials(planTrials(network, variationOf(variation), seed), instantiate(await loadKernel()))(0, count);
}
