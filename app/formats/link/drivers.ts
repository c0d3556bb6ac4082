import { NONE } from '../../common/columns.ts';
import { type Design, DRIVES, LOADS, NetUse } from '../../design/design.ts';
import { plainName } from '../../design/names.ts';
import { driverOf, masterPinOf, pinName } from '../../design/queries.ts';
import { drivesInParallel } from '../../design/signals.ts';

export const isSupplyNet = ({ nets }: Design, net: number): boolean =>
  nets.use[net] === NetUse.power || nets.use[net] === NetUse.ground;

/** Whether a net is a supply or is tied to a constant. */
export const isConstantNet = ({ nets }: Design, net: number): boolean =>
  nets.use[net] !== NetUse.signal && nets.use[net] !== NetUse.clock;

/** The pins of a net end with its loads. */
export const hasLoads = ({ nets, pins }: Design, net: number): boolean =>
  nets.lastPin[net] !== NONE && (pins.role[nets.lastPin[net]] & LOADS) !== 0;

/** Why a net's drivers would fight over its loads, or null. */
export const driverConflict = (design: Design, net: number): string | null =>
  hasLoads(design, net) ? clashOfDrivers(design, net) : null;

/** Three-state outputs and inouts may share a net with anything, and the buffers of a clock mesh with each other. */
function clashOfDrivers(design: Design, net: number): string | null {
  const { pins, nets } = design;
  const first = nets.firstPin[net];
  if (first === NONE || pins.next[first] === NONE || pins.role[pins.next[first]] !== DRIVES) return null;
  if (isSupplyNet(design, net)) return null;
  const plain: number[] = [];
  for (let pin = first; pin !== NONE && pins.role[pin] === DRIVES && plain.length < 2; pin = pins.next[pin]) {
    if (pins.cell[pin] === NONE || !masterPinOf(design, pin).threeState) plain.push(pin);
  }
  if (plain.length < 2 || drivesInParallel(design, net)) return null;
  const [a, b] = plain.map((pin) => (pins.cell[pin] === NONE ? 'the input port ' : '') + pinName(design, pin));
  return `the net ${plainName(nets.names, net)} has two drivers, ${a} and ${b}`;
}

/** Whether a net would be refused for its drivers, if it had a load. */
export function hasIdleClash(design: Design, net: number): boolean {
  const driver = driverOf(design, net);
  if (driver === NONE || hasLoads(design, net)) return false;
  const isTied = isConstantNet(design, net) && !isSupplyNet(design, net) && design.pins.cell[driver] !== NONE;
  return isTied || clashOfDrivers(design, net) !== null;
}

/** Whether a net has loads that nothing drives or ties off. */
export function isUndriven(design: Design, net: number): boolean {
  return design.nets.pinCount[net] > 0 && driverOf(design, net) === NONE && !isConstantNet(design, net);
}
