import { NONE } from '../common/columns.ts';
import { heirsOf } from './baseline.ts';
import { CellStatus, connectPin, createPins, type Design, disconnectPin, initCell, initNet } from './design.ts';
import type { Baseline, Route } from './design.ts';
import { type Orientation, ORIENTATIONS } from './floorplan.ts';
import type { Master } from './library.ts';
import { addName, findName } from './names.ts';
import { masterOf } from './queries.ts';

export interface Placement {
  x: number;
  y: number;
  orientation: Orientation;
}

/** Hears what an edit has touched, after the design has changed. */
export interface EditListener {
  /** The cell was resized, moved, added or removed. */
  cellChanged(cell: number): void;
  /** The pin has left `oldNet`, which may be NONE. */
  pinReconnected(pin: number, oldNet: number): void;
  netChanged(net: number): void;
}

export const haveSamePins = (a: Master, b: Master): boolean =>
  a.pins.length === b.pins.length &&
  a.pins.every((pin, index) => pin.name === b.pins[index].name && pin.direction === b.pins[index].direction);

/**
 * What edits do, by id and unchecked. Besides `applyEdits`, only an optimiser's working changes use it: they are
 * too many to name, and its edits are the difference between where it began and ended.
 */
export class Changer {
  /** How many changes it has made. */
  count = 0;
  private readonly design: Design;
  private readonly listener: EditListener | undefined;

  constructor(design: Design, listener?: EditListener) {
    this.design = design;
    this.listener = listener;
  }

  resize(cell: number, master: number): void {
    this.design.cells.master[cell] = master;
    this.noteCell(cell);
  }

  place(cell: number, at: Placement | null): void {
    const { cells } = this.design;
    cells.status[cell] = at ? CellStatus.placed : CellStatus.unplaced;
    cells.x[cell] = at?.x ?? 0;
    cells.y[cell] = at?.y ?? 0;
    cells.orientation[cell] = ORIENTATIONS.indexOf(at?.orientation ?? 'N');
    this.noteCell(cell);
  }

  reconnect(pin: number, net: number): void {
    const { design } = this;
    const oldNet = design.pins.net[pin];
    if (oldNet === net) return;
    disconnectPin(design, pin);
    if (net !== NONE) connectPin(design, pin, net);
    this.count++;
    const { listener } = this;
    if (!listener) return;
    listener.pinReconnected(pin, oldNet);
    let last: Baseline | undefined;
    for (const { extraction } of design.corners) {
      if (!extraction || extraction.baseline === last) continue;
      for (const heir of heirsOf(design, (last = extraction.baseline), pin, oldNet)) listener.netChanged(heir);
    }
  }

  /** Returns the cell, whose pins are open. */
  addCell(name: string, master: number, at: Placement | null): number {
    const { design } = this;
    const { masters } = design.library;
    let cell = findName(design.cells.names, name);
    if (cell === NONE) initCell(design, (cell = addName(design.cells.names, name)), master);
    design.cells.master[cell] = master;
    // A cell that comes back has its old pins, which constraints and extracted wires refer to.
    const { firstPin, firstMaster } = design.cells;
    if (firstPin[cell] === NONE || !haveSamePins(masters[firstMaster[cell]], masters[master])) createPins(design, cell);
    this.place(cell, at);
    return cell;
  }

  removeCell(cell: number): void {
    const { design } = this;
    const first = design.cells.firstPin[cell];
    for (let pin = first, end = first + masterOf(design, cell).pins.length; pin < end; pin++) this.reconnect(pin, NONE);
    this.resize(cell, NONE);
  }

  addNet(name: string): number {
    const { design } = this;
    let net = findName(design.nets.names, name);
    if (net === NONE) initNet(design, (net = addName(design.nets.names, name)));
    design.nets.isRemoved[net] = 0;
    this.noteNet(net);
    return net;
  }

  removeNet(net: number): void {
    this.design.nets.isRemoved[net] = 1;
    this.noteNet(net);
  }

  route(net: number, route: Route | null): void {
    if (route) this.design.routes[net] = route;
    else delete this.design.routes[net];
    this.noteNet(net);
  }

  private noteCell(cell: number): void {
    this.count++;
    this.listener?.cellChanged(cell);
  }

  private noteNet(net: number): void {
    this.count++;
    this.listener?.netChanged(net);
  }
}
