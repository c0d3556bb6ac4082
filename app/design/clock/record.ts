/** A clock network as JSON, which is how builders assemble one and how a revision stores it. */
import { byteColumn, type Column, doubleColumn, intColumn, NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { addName, createNameTable, findName, nameOf } from '../names.ts';
import { type ClockNetwork, nodeNames, TOPOLOGIES, WIRE_KINDS, wireFinder } from './network.ts';
import { requirePositive, strandedNodes, type Sinks } from './rc-graph.ts';

type Lists<Table> = { [Key in keyof Table]: Table[Key] extends Column ? number[] : Table[Key] };

export type WireLists = Lists<ClockNetwork['wires']>;

export type NetworkRecord = Lists<Omit<ClockNetwork, 'wires' | 'sinks'>> & {
  wires: WireLists;
  sinks: Lists<Sinks> & { names: string[] };
};

export function filled<T extends Column>(create: (length: number) => T, values: ArrayLike<number>): T {
  const column = create(values.length);
  column.set(values);
  return column;
}

const wireLists = (wires: ClockNetwork['wires']): WireLists =>
  Object.fromEntries(Object.entries(wires).map(([key, column]) => [key, Array.from(column)])) as WireLists;

export const wireColumns = (wires: WireLists): ClockNetwork['wires'] => ({
  from: filled(intColumn, wires.from),
  to: filled(intColumn, wires.to),
  kind: filled(byteColumn, wires.kind),
  layer: filled(byteColumn, wires.layer),
  length: filled(doubleColumn, wires.length),
  width: filled(doubleColumn, wires.width),
  resistance: filled(doubleColumn, wires.resistance),
  areaCapacitance: filled(doubleColumn, wires.areaCapacitance),
  fringeCapacitance: filled(doubleColumn, wires.fringeCapacitance),
});

export function recordOf(network: ClockNetwork): NetworkRecord {
  const { name, topology, umPerUnit, isSourceFixed, isPlaced, driverResistance, layers, sinks } = network;
  return {
    ...{ name, topology, umPerUnit, isSourceFixed, isPlaced, driverResistance, layers },
    x: Array.from(network.x),
    y: Array.from(network.y),
    nodeCapacitance: Array.from(network.nodeCapacitance),
    wires: wireLists(network.wires),
    sinks: {
      names: Array.from(sinks.node, (_, sink) => nameOf(sinks.names, sink)),
      node: Array.from(sinks.node),
      load: Array.from(sinks.load),
      offset: Array.from(sinks.offset),
    },
  };
}

const isPositive = (value: number): boolean => value > 0;
const isNotNegative = (value: number): boolean => value >= 0;
const isBelow = (count: number) => (value: number) => Number.isInteger(value) && value >= 0 && value < count;

function checkRecord(record: NetworkRecord): void {
  const { wires, sinks, layers } = record;
  const check = (what: string, values: number[], count: number, isValid: (value: number) => boolean): void => {
    const bad = values.findIndex((value) => !Number.isFinite(value) || !isValid(value));
    if (bad >= 0) throw new UserError(`The clock network ${record.name} has a ${what} of ${values[bad]}.`);
    if (values.length !== count) throw new UserError(`The clock network ${record.name} lacks a ${what}.`);
  };
  const [nodes, wireCount, sinkCount] = [record.x.length, wires.from.length, sinks.names.length];
  if (sinkCount === 0) throw new UserError(`The clock network ${record.name} has no sinks.`);
  if (!TOPOLOGIES.includes(record.topology)) throw new UserError(`There is no topology ${record.topology}.`);
  requirePositive("The driver's resistance", record.driverResistance);
  requirePositive('The unit of length', record.umPerUnit);
  for (const values of [record.x, record.y]) check('coordinate', values, nodes, () => true);
  check('node capacitance', record.nodeCapacitance, nodes, isNotNegative);
  for (const values of [wires.from, wires.to]) check('wire end', values, wireCount, isBelow(nodes));
  check('wire kind', wires.kind, wireCount, isBelow(WIRE_KINDS.length));
  check('layer number', wires.layer, wireCount, isBelow(Math.min(layers.length, 256)));
  check('wire length', wires.length, wireCount, isNotNegative);
  check('wire width', wires.width, wireCount, isPositive);
  check('wire resistance', wires.resistance, wireCount, isPositive);
  check('wire capacitance', wires.areaCapacitance, wireCount, isNotNegative);
  check('wire capacitance', wires.fringeCapacitance, wireCount, isNotNegative);
  check('sink node', sinks.node, sinkCount, isBelow(nodes));
  check('sink load', sinks.load, sinkCount, isNotNegative);
  check('sink delay', sinks.offset, sinkCount, () => true);
}

function checkConnections(network: ClockNetwork): void {
  const { from, to } = network.wires;
  const findWire = wireFinder(network);
  if (from.some((a, wire) => a === to[wire] || findWire(a, to[wire]) !== wire)) {
    throw new UserError(`The clock network ${network.name} has a wire twice, or one from a node to itself.`);
  }
  const stranded = strandedNodes(network);
  if (stranded.length === 0) return;
  const names = nodeNames(network);
  const example = names[stranded.find((node) => !names[node].startsWith('@')) ?? stranded[0]];
  const others = stranded.length > 1 ? ` or to ${stranded.length - 1} other nodes` : '';
  throw new UserError(`The clock network ${network.name} is disconnected: no wire leads to ${example}${others}.`);
}

/** Refuses a record that is not a connected network of sound values, since it may come from anyone's file. */
export function networkOf(record: NetworkRecord): ClockNetwork {
  checkRecord(record);
  const names = createNameTable();
  for (const name of record.sinks.names) {
    if (findName(names, name) !== NONE) throw new UserError(`The clock network has two sinks named ${name}.`);
    addName(names, name);
  }
  const network: ClockNetwork = {
    ...record,
    x: filled(doubleColumn, record.x),
    y: filled(doubleColumn, record.y),
    nodeCapacitance: filled(doubleColumn, record.nodeCapacitance),
    wires: wireColumns(record.wires),
    sinks: {
      names,
      node: filled(intColumn, record.sinks.node),
      load: filled(doubleColumn, record.sinks.load),
      offset: filled(doubleColumn, record.sinks.offset),
    },
  };
  checkConnections(network);
  return network;
}
