import { applyClockEdit, type ClockEdit } from './clock/clock-edit.ts';
import { NONE } from '../common/columns.ts';
import { UserError } from '../common/errors.ts';
import { Changer, type EditListener, haveSamePins, type Placement } from './changer.ts';
import { CellStatus, type Design, type PinRef, type Route } from './design.ts';
import { ORIENTATIONS } from './floorplan.ts';
import { findMaster, findMasterPin } from './library.ts';
import { nameOf } from './names.ts';
import { findCell, findNet, findPin, masterOf, pinsOfCell } from './queries.ts';
import type { Reason } from './reason.ts';

export { type EditListener, haveSamePins, type Placement };

/** A whole cell: enough to create it, and so to undo its removal. */
export interface CellRecord {
  cell: string;
  master: string;
  /** Null in a design without placement. */
  at: Placement | null;
  connections: [pin: string, net: string][];
}

/**
 * The only way that a revision differs from its parent. Edits are JSON and use names as DEF spells them, so a stored
 * revision does not depend on ids. Each carries the old value, which makes it invertible.
 */
export type Edit = { reason?: Reason } & (
  | { kind: 'resize'; cell: string; from: string; to: string }
  | { kind: 'move'; cell: string; from: Placement | null; to: Placement | null }
  | { kind: 'reconnect'; pin: PinRef; from: string | null; to: string | null }
  | ({ kind: 'addCell' | 'removeCell' } & CellRecord)
  | { kind: 'addNet' | 'removeNet'; net: string }
  | { kind: 'route'; net: string; from: Route | null; to: Route | null }
  | ClockEdit
);

export function invertEdit(given: Edit): Edit {
  const edit = { ...given };
  if (edit.reason) delete edit.reason;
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
  const changer = new Changer(design, listener);
  let applied = 0;
  try {
    for (; applied < edits.length; applied++) applyEdit(design, edits[applied], changer);
  } catch (error) {
    for (const edit of invertEdits(edits.slice(0, applied))) applyEdit(design, edit, changer);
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

export const resizeEdit = (design: Design, cell: number, master: number): Edit => ({
  kind: 'resize',
  cell: nameOf(design.cells.names, cell),
  from: masterOf(design, cell).name,
  to: design.library.masters[master].name,
});

export function moveEdit(design: Design, cell: number, to: Placement): Edit[] {
  const from = placementOf(design, cell);
  return samePlacement(from, to) ? [] : [{ kind: 'move', cell: nameOf(design.cells.names, cell), from, to }];
}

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

/** Each case checks all that can fail before it changes anything. */
function applyEdit(design: Design, edit: Edit, changer: Changer): void {
  switch (edit.kind) {
    case 'resize': {
      const cell = existing(findCell(design, edit.cell), 'cell', edit.cell);
      const master = existing(findMaster(design.library, edit.to), 'library cell', edit.to);
      const old = masterOf(design, cell);
      if (old.name !== edit.from) refuse(`${edit.cell} is a ${old.name}, not a ${edit.from}`);
      if (!haveSamePins(old, design.library.masters[master])) refuse(`${edit.to} has other pins than ${edit.from}`);
      return changer.resize(cell, master);
    }
    case 'move': {
      const cell = changeableCell(design, edit.cell);
      if (!samePlacement(placementOf(design, cell), edit.from)) refuse(`${edit.cell} stands somewhere else`);
      return changer.place(cell, edit.to);
    }
    case 'reconnect': {
      const pin = findPin(design, edit.pin);
      if (pin === NONE || design.pins.net[pin] !== netOrNone(design, edit.from)) {
        const name = edit.pin.filter((part) => part !== null).join('/');
        refuse(pin === NONE ? `there is no pin ${name}` : `${name} is not on ${edit.from ?? 'no net'}`);
      }
      return changer.reconnect(pin, netOrNone(design, edit.to));
    }
    case 'addCell':
      return addCell(design, edit, changer);
    case 'removeCell':
      return removeCell(design, edit, changer);
    case 'addNet': {
      if (findNet(design, edit.net) !== NONE) refuse(`there already is a net ${edit.net}`);
      return void changer.addNet(edit.net);
    }
    case 'removeNet': {
      const net = netOrNone(design, edit.net);
      if (design.nets.pinCount[net] > 0) refuse(`the net ${edit.net} still has pins`);
      return changer.removeNet(net);
    }
    case 'route': {
      const net = netOrNone(design, edit.net);
      if (JSON.stringify(design.routes[net] ?? null) !== JSON.stringify(edit.from)) {
        refuse(`the net ${edit.net} has another route`);
      }
      return changer.route(net, edit.to);
    }
    case 'clockNetwork':
    case 'clockLink':
    case 'clockWidths':
      design.clockNetworks = applyClockEdit(design.clockNetworks ?? [], edit);
  }
}

function addCell(design: Design, record: CellRecord, changer: Changer): void {
  if (findCell(design, record.cell) !== NONE) refuse(`there already is a cell ${record.cell}`);
  const masterId = existing(findMaster(design.library, record.master), 'library cell', record.master);
  const master = design.library.masters[masterId];
  const connections = record.connections.map(([pin, net]) => [
    existing(findMasterPin(master, pin), 'pin', `${record.master}/${pin}`),
    netOrNone(design, net),
  ]);
  const cell = changer.addCell(record.cell, masterId, record.at);
  for (const [index, net] of connections) changer.reconnect(design.cells.firstPin[cell] + index, net);
}

function removeCell(design: Design, record: CellRecord, changer: Changer): void {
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
  changer.removeCell(cell);
}
