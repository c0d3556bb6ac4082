import { applyClockEdit, type ClockEdit } from '../clock/edits/clock-edit.ts';
import { NONE } from '../common/columns.ts';
import { UserError } from '../common/errors.ts';
import {
  CellStatus,
  connectPin,
  createPins,
  type Design,
  disconnectPin,
  initCell,
  initNet,
  type PinRef,
  type Route,
} from './design.ts';
import { type Orientation, ORIENTATIONS } from './floorplan.ts';
import { findMaster, findMasterPin, type Master } from './library.ts';
import { addName, findName, nameOf } from './names.ts';
import { findCell, findNet, findPin, masterOf, pinsOfCell } from './queries.ts';

export interface Placement {
  x: number;
  y: number;
  orientation: Orientation;
}

/** A whole cell: enough to create it, and so to undo its removal. */
export interface CellRecord {
  cell: string;
  master: string;
  /** Null in a design without placement. */
  at: Placement | null;
  connections: [pin: string, net: string][];
}

/**
 * The only way that a design changes. Edits are JSON and use names as DEF spells them, so a stored
 * revision does not depend on ids. Each carries the old value, which makes it invertible.
 */
export type Edit =
  | { kind: 'resize'; cell: string; from: string; to: string }
  | { kind: 'move'; cell: string; from: Placement | null; to: Placement | null }
  | { kind: 'reconnect'; pin: PinRef; from: string | null; to: string | null }
  | ({ kind: 'addCell' | 'removeCell' } & CellRecord)
  | { kind: 'addNet' | 'removeNet'; net: string }
  | { kind: 'route'; net: string; from: Route | null; to: Route | null }
  | ClockEdit;

/** Hears what an edit has touched, after the design has changed. */
export interface EditListener {
  /** The cell was resized, moved, added or removed. */
  cellChanged(cell: number): void;
  /** The pin has left `oldNet`, which may be NONE. */
  pinReconnected(pin: number, oldNet: number): void;
  netChanged(net: number): void;
}

export function invertEdit(edit: Edit): Edit {
  switch (edit.kind) {
    case 'addCell':
      return { ...edit, kind: 'removeCell' };
    case 'removeCell':
      return { ...edit, kind: 'addCell' };
    case 'addNet':
      return { ...edit, kind: 'removeNet' };
    case 'removeNet':
      return { ...edit, kind: 'addNet' };
    default:
      return { ...edit, from: edit.to, to: edit.from } as Edit;
  }
}

export const invertEdits = (edits: readonly Edit[]): Edit[] => edits.map(invertEdit).reverse();

/** Applies every edit, or none: one that does not fit the design throws, and the ones before it are undone. */
export function applyEdits(design: Design, edits: readonly Edit[], listener?: EditListener): void {
  let applied = 0;
  try {
    for (; applied < edits.length; applied++) applyEdit(design, edits[applied], listener);
  } catch (error) {
    for (const edit of invertEdits(edits.slice(0, applied))) applyEdit(design, edit, listener);
    throw error;
  }
}

export function placementOf({ cells }: Design, cell: number): Placement | null {
  if (cells.status[cell] === CellStatus.unplaced) return null;
  return { x: cells.x[cell], y: cells.y[cell], orientation: ORIENTATIONS[cells.orientation[cell]] };
}

export const samePlacement = (a: Placement | null, b: Placement | null): boolean =>
  a === null || b === null ? a === b : a.x === b.x && a.y === b.y && a.orientation === b.orientation;

export function cellRecord(design: Design, cell: number): CellRecord {
  const master = masterOf(design, cell);
  const connections: CellRecord['connections'] = [];
  pinsOfCell(design, cell).forEach((pin, index) => {
    const net = design.pins.net[pin];
    if (net !== NONE) connections.push([master.pins[index].name, nameOf(design.nets.names, net)]);
  });
  return { cell: nameOf(design.cells.names, cell), master: master.name, at: placementOf(design, cell), connections };
}

export const haveSamePins = (a: Master, b: Master): boolean =>
  a.pins.length === b.pins.length &&
  a.pins.every((pin, index) => pin.name === b.pins[index].name && pin.direction === b.pins[index].direction);

function refuse(reason: string): never {
  throw new UserError(`The change does not fit the design: ${reason}.`);
}

const existing = (id: number, what: string, name: string): number =>
  id === NONE ? refuse(`there is no ${what} ${name}`) : id;

const netOrNone = (design: Design, name: string | null): number =>
  name === null ? NONE : existing(findNet(design, name), 'net', name);

function changeableCell(design: Design, name: string): number {
  const cell = existing(findCell(design, name), 'cell', name);
  return design.cells.status[cell] === CellStatus.fixed ? refuse(`${name} is fixed`) : cell;
}

function place({ cells }: Design, cell: number, at: Placement | null): void {
  cells.status[cell] = at ? CellStatus.placed : CellStatus.unplaced;
  cells.x[cell] = at?.x ?? 0;
  cells.y[cell] = at?.y ?? 0;
  cells.orientation[cell] = ORIENTATIONS.indexOf(at?.orientation ?? 'N');
}

function reconnect(design: Design, pin: number, net: number, listener?: EditListener): void {
  const oldNet = design.pins.net[pin];
  if (oldNet === net) return;
  disconnectPin(design, pin);
  if (net !== NONE) connectPin(design, pin, net);
  listener?.pinReconnected(pin, oldNet);
}

/** Each case checks all that can fail before it changes anything. */
function applyEdit(design: Design, edit: Edit, listener?: EditListener): void {
  switch (edit.kind) {
    case 'resize': {
      const cell = existing(findCell(design, edit.cell), 'cell', edit.cell);
      const master = existing(findMaster(design.library, edit.to), 'library cell', edit.to);
      const old = masterOf(design, cell);
      if (old.name !== edit.from) refuse(`${edit.cell} is a ${old.name}, not a ${edit.from}`);
      if (!haveSamePins(old, design.library.masters[master])) refuse(`${edit.to} has other pins than ${edit.from}`);
      design.cells.master[cell] = master;
      return listener?.cellChanged(cell);
    }
    case 'move': {
      const cell = changeableCell(design, edit.cell);
      if (!samePlacement(placementOf(design, cell), edit.from)) refuse(`${edit.cell} stands somewhere else`);
      place(design, cell, edit.to);
      return listener?.cellChanged(cell);
    }
    case 'reconnect': {
      const pin = findPin(design, edit.pin);
      if (pin === NONE || design.pins.net[pin] !== netOrNone(design, edit.from)) {
        const name = edit.pin.filter((part) => part !== null).join('/');
        refuse(pin === NONE ? `there is no pin ${name}` : `${name} is not on ${edit.from ?? 'no net'}`);
      }
      return reconnect(design, pin, netOrNone(design, edit.to), listener);
    }
    case 'addCell':
      return addCell(design, edit, listener);
    case 'removeCell':
      return removeCell(design, edit, listener);
    case 'addNet': {
      if (findNet(design, edit.net) !== NONE) refuse(`there already is a net ${edit.net}`);
      let net = findName(design.nets.names, edit.net);
      if (net === NONE) initNet(design, (net = addName(design.nets.names, edit.net)));
      design.nets.isRemoved[net] = 0;
      return listener?.netChanged(net);
    }
    case 'removeNet': {
      const net = netOrNone(design, edit.net);
      if (design.nets.pinCount[net] > 0) refuse(`the net ${edit.net} still has pins`);
      design.nets.isRemoved[net] = 1;
      return listener?.netChanged(net);
    }
    case 'route': {
      const net = netOrNone(design, edit.net);
      if (JSON.stringify(design.routes[net] ?? null) !== JSON.stringify(edit.from)) {
        refuse(`the net ${edit.net} has another route`);
      }
      if (edit.to) design.routes[net] = edit.to;
      else delete design.routes[net];
      return listener?.netChanged(net);
    }
    case 'clockNetwork':
    case 'clockLink':
    case 'clockWidths':
      design.clockNetworks = applyClockEdit(design.clockNetworks ?? [], edit);
  }
}

function addCell(design: Design, record: CellRecord, listener?: EditListener): void {
  if (findCell(design, record.cell) !== NONE) refuse(`there already is a cell ${record.cell}`);
  const masterId = existing(findMaster(design.library, record.master), 'library cell', record.master);
  const master = design.library.masters[masterId];
  const connections = record.connections.map(([pin, net]) => [
    existing(findMasterPin(master, pin), 'pin', `${record.master}/${pin}`),
    netOrNone(design, net),
  ]);
  let cell = findName(design.cells.names, record.cell);
  if (cell === NONE) initCell(design, (cell = addName(design.cells.names, record.cell)), masterId);
  design.cells.master[cell] = masterId;
  // A cell that comes back has its old pins, which constraints and extracted wires refer to.
  const { firstPin, firstMaster } = design.cells;
  if (firstPin[cell] === NONE || !haveSamePins(design.library.masters[firstMaster[cell]], master))
    createPins(design, cell);
  place(design, cell, record.at);
  listener?.cellChanged(cell);
  for (const [index, net] of connections) reconnect(design, design.cells.firstPin[cell] + index, net, listener);
}

function removeCell(design: Design, record: CellRecord, listener?: EditListener): void {
  const cell = changeableCell(design, record.cell);
  const [master, pins] = [masterOf(design, cell), pinsOfCell(design, cell)];
  const nets = pins.map(() => NONE);
  const areKnown = record.connections.every(([pin, net]) => {
    const index = findMasterPin(master, pin);
    return nets[index] === NONE && (nets[index] = findNet(design, net)) !== NONE;
  });
  const isWiredSo = areKnown && pins.every((pin, index) => design.pins.net[pin] === nets[index]);
  if (master.name !== record.master || !samePlacement(placementOf(design, cell), record.at) || !isWiredSo) {
    refuse(`${record.cell} has changed`);
  }
  for (const pin of pins) reconnect(design, pin, NONE, listener);
  design.cells.master[cell] = NONE;
  listener?.cellChanged(cell);
}
