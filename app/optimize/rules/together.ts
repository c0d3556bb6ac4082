// Pins that must end up on one net: a diode's with those of its gate, and all that may not leave theirs.
import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { pinsOfNet } from '../../design/queries.ts';
import { Ban, isAnchored, isBanned, type Permissions } from './permissions.ts';

/** Whether a pin must stay on the very net that it is on. A port must too, where it shares that with such a pin. */
export function isAnchor({ pins }: Design, permissions: Permissions, pin: number): boolean {
  const cell = pins.cell[pin];
  return cell === NONE ? isAnchored(permissions, pins.net[pin]) : isBanned(permissions, cell, Ban.reconnect);
}

/** Whether the pin is tied to others at all. It is quick, and nearly always false. */
export function isTied(design: Design, permissions: Permissions, pin: number): boolean {
  const cell = design.pins.cell[pin];
  return permissions.guards.gateOf[cell] !== undefined || isAnchor(design, permissions, pin);
}

/** The groups of a net's pins that no buffer or twin may part. */
export function tiedGroups(design: Design, permissions: Permissions, net: number): number[][] {
  const pins = pinsOfNet(design, net);
  const ownerOf = (pin: number): number => permissions.guards.gateOf[design.pins.cell[pin]] ?? design.pins.cell[pin];
  const tied = pins.filter((pin) => isTied(design, permissions, pin));
  const owners = new Set(tied.map(ownerOf));
  const anchors = new Set(tied.filter((pin) => isAnchor(design, permissions, pin)).map(ownerOf));
  const groups = Map.groupBy(
    pins.filter((pin) => owners.has(ownerOf(pin))),
    (pin) => (anchors.has(ownerOf(pin)) ? NONE : ownerOf(pin)),
  );
  return [...groups.values()];
}

/**
 * These loads of one net, and all that must go with them if they go to another net. Null if they may not go, or if only
 * diodes would.
 */
export function withCompanions(design: Design, permissions: Permissions, loads: number[]): number[] | null {
  const going = new Set(loads.filter((pin) => permissions.guards.gateOf[design.pins.cell[pin]] === undefined));
  if (going.size === 0) return null;
  for (const group of tiedGroups(design, permissions, design.pins.net[loads[0]])) {
    if (group.some((pin) => going.has(pin))) for (const pin of group) going.add(pin);
  }
  return [...going].some((pin) => isAnchor(design, permissions, pin)) ? null : [...going];
}

/** Whether a plan can put a repeater before this load. An anchored one can have it, if the driver takes another net. */
export function mayBufferBefore(design: Design, permissions: Permissions, load: number): boolean {
  const net = design.pins.net[load];
  if (!isAnchored(permissions, net)) return true;
  const driver = design.nets.firstPin[net];
  return !tiedGroups(design, permissions, net).some((group) => group.includes(load) && group.includes(driver));
}
