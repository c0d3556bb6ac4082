import { doubleColumn, floatColumn, grown, intColumn, NONE, resized } from '../../common/columns.ts';
import type { Baseline, Extraction } from '../../design/design.ts';

/** The net being read, in fF and kΩ. Its memory is reused from net to net. */
export class Network {
  readonly nodePin: number[] = [];
  readonly capacitance: number[] = [];
  readonly resistorFrom: number[] = [];
  readonly resistorTo: number[] = [];
  readonly resistance: number[] = [];

  clear(): void {
    this.nodePin.length = this.capacitance.length = 0;
    this.resistorFrom.length = this.resistorTo.length = this.resistance.length = 0;
  }

  addNode(pin = NONE): number {
    this.capacitance.push(0);
    return this.nodePin.push(pin) - 1;
  }

  addResistor(from: number, to: number, kOhm: number): void {
    if (from === to) return;
    this.resistorFrom.push(from);
    this.resistorTo.push(to);
    this.resistance.push(kOhm);
  }

  /** The number of nodes with a pin that no path of resistors joins to `start`. */
  countCutOffPins(start: number): number {
    const parent = this.nodePin.map((_, node) => node);
    const rootOf = (node: number): number => {
      while (parent[node] !== node) node = parent[node] = parent[parent[node]];
      return node;
    };
    this.resistorFrom.forEach((from, index) => (parent[rootOf(from)] = rootOf(this.resistorTo[index])));
    return this.nodePin.filter((pin, node) => pin !== NONE && rootOf(node) !== rootOf(start)).length;
  }
}

/** Gathers networks into the design's columns. */
export class ExtractionBuilder {
  private readonly columns: Extraction;
  private nodes = 0;
  private resistors = 0;

  constructor(baseline: Baseline) {
    const netCount = baseline.nets.names.count;
    this.columns = {
      baseline,
      totalResistance: floatColumn(netCount),
      totalCapacitance: floatColumn(netCount),
      span: doubleColumn(netCount),
      firstNode: intColumn(netCount),
      nodeCount: intColumn(netCount),
      firstResistor: intColumn(netCount),
      resistorCount: intColumn(netCount),
      signature: intColumn(netCount),
      nodePin: intColumn(0),
      nodeCapacitance: floatColumn(0),
      resistorFrom: intColumn(0),
      resistorTo: intColumn(0),
      resistance: floatColumn(0),
    };
  }

  has(net: number): boolean {
    return this.columns.nodeCount[net] > 0;
  }

  set(net: number, signature: number, network: Network): void {
    const { columns } = this;
    const [nodeCount, resistorCount] = [network.nodePin.length, network.resistance.length];
    columns.signature[net] = signature;
    columns.totalResistance[net] = network.resistance.reduce((sum, value) => sum + value, 0);
    columns.totalCapacitance[net] = network.capacitance.reduce((sum, value) => sum + Math.max(value, 0), 0);
    columns.firstNode[net] = this.nodes;
    columns.nodeCount[net] = nodeCount;
    columns.firstResistor[net] = this.resistors;
    columns.resistorCount[net] = resistorCount;
    columns.nodePin = grown(columns.nodePin, this.nodes + nodeCount);
    columns.nodeCapacitance = grown(columns.nodeCapacitance, this.nodes + nodeCount);
    for (let node = 0; node < nodeCount; node++, this.nodes++) {
      columns.nodePin[this.nodes] = network.nodePin[node];
      // Extractors leave small negative values behind when they reduce a network.
      columns.nodeCapacitance[this.nodes] = Math.max(network.capacitance[node], 0);
    }
    columns.resistorFrom = grown(columns.resistorFrom, this.resistors + resistorCount);
    columns.resistorTo = grown(columns.resistorTo, this.resistors + resistorCount);
    columns.resistance = grown(columns.resistance, this.resistors + resistorCount);
    for (let index = 0; index < resistorCount; index++, this.resistors++) {
      columns.resistorFrom[this.resistors] = network.resistorFrom[index];
      columns.resistorTo[this.resistors] = network.resistorTo[index];
      columns.resistance[this.resistors] = network.resistance[index];
    }
  }

  finish(): Extraction {
    const { columns, nodes, resistors } = this;
    return {
      ...columns,
      nodePin: resized(columns.nodePin, nodes),
      nodeCapacitance: resized(columns.nodeCapacitance, nodes),
      resistorFrom: resized(columns.resistorFrom, resistors),
      resistorTo: resized(columns.resistorTo, resistors),
      resistance: resized(columns.resistance, resistors),
    };
  }
}
