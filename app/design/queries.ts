import { NONE } from '../common/columns.ts';
import { mix } from '../common/random.ts';
import { CellStatus, type Design, DRIVES, LOADS, type PinRef } from './design.ts';
import { isTurned, type Rect } from './floorplan.ts';
import { findMasterPin, type Master, type MasterPin } from './library.ts';
import { findName, nameOf, plainName } from './names.ts';

export const cellCount = (design: Design): number => design.cells.names.count;
export const netCount = (design: Design): number => design.nets.names.count;
export const portCount = (design: Design): number => design.ports.names.count;

export const masterOf = (design: Design, cell: number): Master => design.library.masters[design.cells.master[cell]];

/** The library's description of a cell's pin. Ports have none. */
export function masterPinOf(design: Design, pin: number): MasterPin {
  const cell = design.pins.cell[pin];
  return masterOf(design, cell).pins[pin - design.cells.firstPin[cell]];
}

/** The net's main driver, or NONE. Only three-state and inout nets have more. */
export function driverOf({ nets, pins }: Design, net: number): number {
  const first = nets.firstPin[net];
  return first !== NONE && pins.role[first] & DRIVES ? first : NONE;
}

export function pinsOfNet({ nets, pins }: Design, net: number): number[] {
  const found: number[] = [];
  for (let pin = nets.firstPin[net]; pin !== NONE; pin = pins.next[pin]) found.push(pin);
  return found;
}

export const loadsOf = (design: Design, net: number): number[] =>
  pinsOfNet(design, net).filter((pin) => design.pins.role[pin] & LOADS);

export const pinsOfCell = (design: Design, cell: number): number[] =>
  masterOf(design, cell).pins.map((_, index) => design.cells.firstPin[cell] + index);

/** `instance/pin` or the port's name, without escapes. */
export function pinName(design: Design, pin: number): string {
  const cell = design.pins.cell[pin];
  if (cell === NONE) return plainName(design.ports.names, pin);
  return `${plainName(design.cells.names, cell)}/${masterPinOf(design, pin).name}`;
}

export function pinRef(design: Design, pin: number): PinRef {
  const cell = design.pins.cell[pin];
  if (cell === NONE) return [null, nameOf(design.ports.names, pin)];
  return [nameOf(design.cells.names, cell), masterPinOf(design, pin).name];
}

/** The cell of exactly this name, or NONE if there is none in this revision. */
export function findCell(design: Design, name: string): number {
  const cell = findName(design.cells.names, name);
  return cell === NONE || design.cells.master[cell] === NONE ? NONE : cell;
}

export function findNet(design: Design, name: string): number {
  const net = findName(design.nets.names, name);
  return net === NONE || design.nets.isRemoved[net] ? NONE : net;
}

export function findPin(design: Design, [cellName, name]: PinRef): number {
  if (cellName === null) return findName(design.ports.names, name);
  const cell = findCell(design, cellName);
  const index = cell === NONE ? NONE : findMasterPin(masterOf(design, cell), name);
  return index === NONE ? NONE : design.cells.firstPin[cell] + index;
}

export function outlineOf(design: Design, cell: number): Rect {
  const { x, y, orientation } = design.cells;
  const { width, height } = masterOf(design, cell);
  const turned = isTurned(orientation[cell]);
  return {
    left: x[cell],
    bottom: y[cell],
    right: x[cell] + (turned ? height : width),
    top: y[cell] + (turned ? width : height),
  };
}

export function isPinPlaced(design: Design, pin: number): boolean {
  const cell = design.pins.cell[pin];
  return cell === NONE ? design.ports.isPlaced[pin] === 1 : design.cells.status[cell] !== CellStatus.unplaced;
}

// Bit `orientation` of each mask says whether that placed coordinate runs against the master's.
const MIRRORS_X = 0b1001_0110;
const MIRRORS_Y = 0b1010_1010;

export function pinX(design: Design, pin: number): number {
  const cell = design.pins.cell[pin];
  if (cell === NONE) return design.ports.x[pin];
  return design.cells.x[cell] + pinOffset(design, cell, pin, false, MIRRORS_X);
}

export function pinY(design: Design, pin: number): number {
  const cell = design.pins.cell[pin];
  if (cell === NONE) return design.ports.y[pin];
  return design.cells.y[cell] + pinOffset(design, cell, pin, true, MIRRORS_Y);
}

function pinOffset(design: Design, cell: number, pin: number, isVertical: boolean, mirrors: number): number {
  const master = masterOf(design, cell);
  const shape = master.pins[pin - design.cells.firstPin[cell]];
  const orientation = design.cells.orientation[cell];
  const alongHeight = isTurned(orientation) !== isVertical;
  const offset = alongHeight ? shape.y : shape.x;
  return (mirrors >> orientation) & 1 ? (alongHeight ? master.height : master.width) - offset : offset;
}

/** A hash of a net's pins and of where their cells stand. A resize in place leaves it unchanged. */
export function netSignature({ nets, pins, cells }: Design, net: number): number {
  let signature = 0;
  for (let pin = nets.firstPin[net]; pin !== NONE; pin = pins.next[pin]) {
    const cell = pins.cell[pin];
    const place = cell === NONE ? 0 : mix(mix(cells.x[cell] + cells.orientation[cell] * 0x1234567) + cells.y[cell]);
    signature = (signature + mix(mix(pin + 1) + place)) | 0;
  }
  return signature;
}
