// The two ways to carry out a plan for a tree: as edits for someone to apply, or on the design at once.
import { remembered } from '../../common/maps.ts';
import type { Changer, Placement } from '../../design/changer.ts';
import type { Design } from '../../design/design.ts';
import { cellRecord, type Edit, moveEdit, placementOf, resizeEdit, samePlacement } from '../../design/edits.ts';
import { nameOf } from '../../design/names.ts';
import { pinRef } from '../../design/queries.ts';
import type { RepeaterPins } from '../../design/equivalents.ts';

/** The steps of a plan. `Id` is how the writer knows a cell or a net, which may not exist yet. */
export interface TreeWriter<Id> {
  net(net: number): Id;
  cell(cell: number): Id;
  addNet(name: string): Id;
  addRepeater(name: string, master: number, at: Placement, pins: RepeaterPins, input: Id, output: Id): Id;
  removeCell(cell: number): void;
  removeNet(net: number): void;
  resize(cell: number, master: number): void;
  move(cell: number, to: Placement): void;
  connect(pin: number, net: Id): void;
  dropRoute(net: number): void;
}

export class EditWriter implements TreeWriter<string> {
  readonly edits: Edit[] = [];
  private readonly design: Design;
  private readonly netNames = new Map<number, string>();

  constructor(design: Design) {
    this.design = design;
  }

  net(net: number): string {
    return remembered(this.netNames, net, () => nameOf(this.design.nets.names, net));
  }

  cell(cell: number): string {
    return nameOf(this.design.cells.names, cell);
  }

  addNet(net: string): string {
    this.edits.push({ kind: 'addNet', net });
    return net;
  }

  addRepeater(cell: string, master: number, at: Placement, ends: RepeaterPins, input: string, output: string): string {
    const { name, pins } = this.design.library.masters[master];
    const connections: [string, string][] = [
      [pins[ends.input].name, input],
      [pins[ends.output].name, output],
    ];
    this.edits.push({ kind: 'addCell', cell, master: name, at, connections });
    return cell;
  }

  removeCell(cell: number): void {
    this.edits.push({ kind: 'removeCell', ...cellRecord(this.design, cell) });
  }

  removeNet(net: number): void {
    this.edits.push({ kind: 'removeNet', net: this.net(net) });
  }

  resize(cell: number, master: number): void {
    this.edits.push(resizeEdit(this.design, cell, master));
  }

  move(cell: number, to: Placement): void {
    this.edits.push(...moveEdit(this.design, cell, to));
  }

  connect(pin: number, to: string): void {
    const { design } = this;
    this.edits.push({ kind: 'reconnect', pin: pinRef(design, pin), from: this.net(design.pins.net[pin]), to });
  }

  dropRoute(net: number): void {
    this.edits.push({ kind: 'route', net: this.net(net), from: this.design.routes[net], to: null });
  }
}

export class DirectWriter implements TreeWriter<number> {
  private readonly design: Design;
  private readonly changer: Changer;
  private readonly placed: Set<number>;

  /** It adds to `placed` each cell that it adds, removes, resizes or moves. */
  constructor(design: Design, changer: Changer, placed: Set<number>) {
    this.design = design;
    this.changer = changer;
    this.placed = placed;
  }

  net(net: number): number {
    return net;
  }

  cell(cell: number): number {
    return cell;
  }

  addNet(name: string): number {
    return this.changer.addNet(name);
  }

  addRepeater(name: string, master: number, at: Placement, ends: RepeaterPins, input: number, output: number): number {
    const cell = this.changer.addCell(name, master, at);
    this.connect(this.design.cells.firstPin[cell] + ends.input, input);
    this.connect(this.design.cells.firstPin[cell] + ends.output, output);
    this.placed.add(cell);
    return cell;
  }

  removeCell(cell: number): void {
    this.changer.removeCell(cell);
    this.placed.add(cell);
  }

  removeNet(net: number): void {
    this.changer.removeNet(net);
  }

  resize(cell: number, master: number): void {
    this.changer.resize(cell, master);
    this.placed.add(cell);
  }

  move(cell: number, to: Placement): void {
    if (samePlacement(placementOf(this.design, cell), to)) return;
    this.changer.place(cell, to);
    this.placed.add(cell);
  }

  connect(pin: number, net: number): void {
    this.changer.reconnect(pin, net);
  }

  dropRoute(net: number): void {
    this.changer.route(net, null);
  }
}
