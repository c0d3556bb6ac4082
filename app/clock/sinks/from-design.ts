import { NONE } from '../../common/columns.ts';
import { LATE, RISE } from '../../common/lanes.ts';
import { UserError } from '../../common/errors.ts';
import { type Design, DRIVES } from '../../design/design.ts';
import { findLoosely, nameOf } from '../../design/names.ts';
import { driverOf, isPinPlaced, loadsOf, masterOf, masterPinOf, pinName, pinX, pinY } from '../../design/queries.ts';
import { portCount } from '../../design/queries.ts';
import { columnAxisOf, lookUp, rowAxisOf } from '../../design/tables.ts';
import { hasExtraction } from '../../wires/rc-tree.ts';
import { type ClockLayer, DEFAULT_DRIVER_RESISTANCE, type SinkSet } from '../../design/clock/sink-set.ts';

/** With or without DEF's escapes. NONE if this revision has no such net. */
export function findClockNet({ nets }: Design, name: string): number {
  const net = findLoosely(nets.names, name);
  return net === NONE || nets.isRemoved[net] ? NONE : net;
}

export const sinkPinsOf = (design: Design, net: number): number[] =>
  loadsOf(design, net).filter((pin) => pin !== driverOf(design, net));

/** The design's own wire estimate comes first, then each LEF layer that gives both values. */
function layersOf({ wire, library, floorplan }: Design): ClockLayer[] {
  const layer = (name: string, ohms: number, area: number, fringe: number): ClockLayer => ({
    name,
    resistance: ohms / 1000 / floorplan.dbuPerUm,
    areaCapacitance: area / floorplan.dbuPerUm,
    fringeCapacitance: fringe / floorplan.dbuPerUm,
  });
  return [
    layer('default', wire.ohmPerUm, wire.fFPerUm * wire.areaShare, wire.fFPerUm * (1 - wire.areaShare)),
    ...library.layers
      .filter((lef) => lef.ohmPerUm > 0 && lef.areaFFPerUm + lef.edgeFFPerUm > 0)
      .map((lef) => layer(lef.name, lef.ohmPerUm, lef.areaFFPerUm, lef.edgeFFPerUm)),
  ];
}

/** From the slope of the cell's delay against its load: a resistor's 50% delay is ln 2 times R C. */
function resistanceOf(design: Design, driver: number): number {
  const cell = design.pins.cell[driver];
  if (cell === NONE) return DEFAULT_DRIVER_RESISTANCE;
  const { tables } = design.library;
  const isOwn = (pin: number): boolean => pin === driver - design.cells.firstPin[cell];
  const table = masterOf(design, cell).arcs.find((arc) => isOwn(arc.to) && arc.delay[RISE] !== NONE)?.delay[RISE];
  if (table === undefined) return DEFAULT_DRIVER_RESISTANCE;
  const [slew, loads] = [rowAxisOf(tables, table)[0], columnAxisOf(tables, table)];
  const [light, heavy] = [loads[0], loads[loads.length - 1]];
  const slope = (lookUp(tables, table, slew, heavy) - lookUp(tables, table, slew, light)) / (heavy - light);
  return slope > 0 ? slope / Math.LN2 : DEFAULT_DRIVER_RESISTANCE;
}

/** The net's own loads, whether or not they are placed. */
export function sinksOfNet(design: Design, net: number): SinkSet {
  const name = nameOf(design.nets.names, net);
  const driver = driverOf(design, net);
  if (driver === NONE) throw new UserError(`The net ${name} has no driver.`);
  const second = design.pins.next[driver];
  if (second !== NONE && design.pins.role[second] === DRIVES) {
    throw new UserError(`The net ${name} has several drivers, and a clock network has one.`);
  }
  const sinks = sinkPinsOf(design, net).map((pin) => ({
    name: pinName(design, pin),
    x: pinX(design, pin),
    y: pinY(design, pin),
    load: design.pins.cell[pin] === NONE ? 0 : masterPinOf(design, pin).capacitance[LATE + RISE],
    offset: 0,
  }));
  if (sinks.length === 0) throw new UserError(`The net ${name} has no sinks.`);
  return {
    name,
    umPerUnit: 1 / design.floorplan.dbuPerUm,
    source: isPinPlaced(design, driver) ? { x: pinX(design, driver), y: pinY(design, driver) } : null,
    driverResistance: resistanceOf(design, driver),
    layers: layersOf(design),
    sinks,
  };
}

export function placedSinksOfNet(design: Design, net: number): SinkSet {
  const set = sinksOfNet(design, net);
  const unplaced = sinkPinsOf(design, net).find((pin) => !isPinPlaced(design, pin));
  if (unplaced === undefined) return set;
  throw new UserError(`The sink ${pinName(design, unplaced)} is not placed, so no wire can be built to it.`);
}

const LISTED_NETS = 200;

/** What a build can start from: the nets with the most clock pins, and the layers. */
export function clockNetsOf(design: Design): {
  clockNets: { name: string; sinks: number; isExtracted: boolean }[];
  designLayers: string[];
} {
  const { pins, nets } = design;
  const clockPins = new Map<number, number>();
  for (let pin = portCount(design); pin < pins.count; pin++) {
    const net = pins.net[pin];
    if (net !== NONE && masterPinOf(design, pin).isClock) clockPins.set(net, (clockPins.get(net) ?? 0) + 1);
  }
  const largest = [...clockPins].sort((a, b) => b[1] - a[1]).slice(0, LISTED_NETS);
  return {
    clockNets: largest.map(([net]) => ({
      name: nameOf(nets.names, net),
      sinks: sinkPinsOf(design, net).length,
      isExtracted: hasExtraction(design, net),
    })),
    designLayers: layersOf(design).map(({ name }) => name),
  };
}

/** How many sinks have come, gone, moved or changed their load. */
export function countChangedSinks(built: SinkSet, design: Design, net: number, isPlaced: boolean): number {
  const old = new Map(built.sinks.map((sink) => [sink.name, sink]));
  const present = sinkPinsOf(design, net);
  const changed = present.filter((pin) => {
    const sink = old.get(pinName(design, pin));
    old.delete(pinName(design, pin));
    if (!sink) return true;
    if (isPlaced && (sink.x !== pinX(design, pin) || sink.y !== pinY(design, pin))) return true;
    return design.pins.cell[pin] !== NONE && sink.load !== masterPinOf(design, pin).capacitance[LATE + RISE];
  });
  return changed.length + old.size;
}
