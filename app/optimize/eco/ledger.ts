import { NONE } from '../../common/columns.ts';
import { cloneDesign, type Design, LOADS } from '../../design/design.ts';
import { placementOf, samePlacement } from '../../design/edits.ts';
import { cellCount, netCount, pinsOfCell, pinsOfNet } from '../../design/queries.ts';
import { bulkOf } from '../library/toolkit.ts';
import { type Move, netsOfCell, netsOfMove } from './moves/move.ts';

/** In nets to be rerouted: what a changed cell costs besides, and what its growing by the smallest buffer's area does. */
const CELL_COST = 0.25;
const AREA_COST = 0.04;
const LEAST_COST = 0.15;

/** How a design differs from the input, and what a move would add to that. The unit of cost is a net to be rerouted. */
export class Ledger {
  readonly original: Design;
  /** The nets that have other pins than they had, or a changed cell on them. */
  readonly disturbed = new Set<number>();
  /** The cells that were added, removed, resized or moved, or that take an input from elsewhere. */
  readonly changed = new Set<number>();
  /** By cell: for each pin, the pin that had its signal in the input. */
  readonly orders = new Map<number, number[]>();
  /** By twin: the gate that it was copied from. */
  readonly twins = new Map<number, number>();
  addedAreaUm2 = 0;
  private readonly design: Design;
  private readonly areaUnit: number;
  /** By master: its area, with a part standing for leakage, so that a leaky cell is taken only where it wins more. */
  private readonly bulk: number[];

  constructor(design: Design, areaUnit: number, leakageWeight?: number) {
    this.design = design;
    this.original = cloneDesign(design);
    this.areaUnit = areaUnit;
    this.bulk = bulkOf(design, leakageWeight);
  }

  get cost(): number {
    return this.disturbed.size + CELL_COST * this.changed.size;
  }

  isNew(cell: number): boolean {
    return cell >= cellCount(this.original) || this.original.cells.master[cell] === NONE;
  }

  /** The net that a pin had in the input, or NONE. */
  homeOf(pin: number): number {
    return pin < this.original.pins.count ? this.original.pins.net[pin] : NONE;
  }

  /** Whether the cell has the master and the place that it had. */
  standsAsItDid(cell: number): boolean {
    const { design, original } = this;
    if (this.isNew(cell)) return design.cells.master[cell] === NONE;
    return (
      design.cells.master[cell] === original.cells.master[cell] &&
      samePlacement(placementOf(design, cell), placementOf(original, cell))
    );
  }

  /** Negative for a move that takes a change back. */
  costOf(move: Move): number {
    if (move.takesBack) return -Math.max(this.netsFreedBy(move) + CELL_COST, LEAST_COST);
    const { disturbed, design } = this;
    let nets = 0;
    const { rebuilt, loaded } = netsOfMove(design, move);
    if (move.kind === 'resize' && move.master === design.cells.master[move.cell] && move.order && !move.near) {
      const first = design.cells.firstPin[move.cell];
      move.order.forEach(
        (from, index) => (nets += Number(from !== index && !disturbed.has(design.pins.net[first + index]))),
      );
    } else for (const net of new Set([...rebuilt, ...loaded])) nets += Number(!disturbed.has(net));
    if (move.kind === 'insert') nets += move.buffers.length;
    if (move.kind === 'clone') nets++;
    if (move.kind === 'shift' && move.removes !== NONE) nets--;
    const cost =
      nets +
      CELL_COST * this.cellsChangedBy(move) +
      (AREA_COST * this.addedBy(move, (master) => this.bulk[master])) / this.areaUnit;
    return Math.max(cost, LEAST_COST);
  }

  /** How many more cells would count as changed. */
  cellsChangedBy(move: Move): number {
    const fresh = (cell: number): number => Number(!this.changed.has(cell));
    const pushed = move.pushes?.reduce((sum, [cell]) => sum + fresh(cell), 0) ?? 0;
    if (move.kind === 'resize') return pushed + fresh(move.cell);
    if (move.kind === 'insert') return pushed + move.buffers.length;
    if (move.kind === 'clone') return pushed + 1;
    return move.removes === NONE
      ? move.sinks.reduce((sum, pin) => sum + fresh(this.design.pins.cell[pin]), 0)
      : fresh(move.removes);
  }

  areaAddedBy(move: Move): number {
    return this.addedBy(move, (master) => this.design.library.masters[master].areaUm2);
  }

  private addedBy(move: Move, areaOf: (master: number) => number): number {
    const { cells } = this.design;
    if (move.kind === 'resize') return areaOf(move.master) - areaOf(cells.master[move.cell]);
    if (move.kind === 'insert') return move.buffers.reduce((sum, { master }) => sum + areaOf(master), 0);
    if (move.kind === 'clone') return areaOf(move.master);
    return move.removes === NONE ? 0 : -areaOf(cells.master[move.removes]);
  }

  /** Looks again at nets that have changed, at the cells on them, and at `cells`. */
  review(nets: Iterable<number>, cells: Iterable<number>): void {
    const { design } = this;
    const judged = new Set(cells);
    for (const net of nets) {
      if (!design.nets.isRemoved[net] && this.straysOn(net).length > 0) this.disturbed.add(net);
      else this.disturbed.delete(net);
      for (const pin of pinsOfNet(design, net)) if (design.pins.cell[pin] !== NONE) judged.add(design.pins.cell[pin]);
    }
    for (const cell of judged) {
      const isChanged = !this.standsAsItDid(cell) || this.orders.has(cell) || this.shiftedPinsOf(cell).length > 0;
      if (isChanged) this.changed.add(cell);
      else this.changed.delete(cell);
    }
  }

  /** The inputs that have gone over to another net of the input, though their own is still there. */
  shiftedPinsOf(cell: number): number[] {
    const { design, original } = this;
    if (design.cells.master[cell] === NONE || this.isNew(cell) || this.orders.has(cell)) return [];
    return pinsOfCell(design, cell).filter((pin) => {
      const [net, home] = [design.pins.net[pin], this.homeOf(pin)];
      return (
        net !== home &&
        design.pins.role[pin] === LOADS &&
        net < netCount(original) &&
        !original.nets.isRemoved[net] &&
        !design.nets.isRemoved[home]
      );
    });
  }

  /** The pins that make a net differ from what it was. */
  private straysOn(net: number): number[] {
    const { design, original } = this;
    const isStray = (pin: number): boolean =>
      this.homeOf(pin) !== net || (design.pins.cell[pin] !== NONE && !this.standsAsItDid(design.pins.cell[pin]));
    const left = net < netCount(original) ? pinsOfNet(original, net).filter((pin) => design.pins.net[pin] !== net) : [];
    return pinsOfNet(design, net).filter(isStray).concat(left);
  }

  /** About how many nets would be as they were. */
  private netsFreedBy(move: Move): number {
    const { design } = this;
    const cell = move.kind === 'resize' ? move.cell : move.kind === 'shift' ? move.removes : NONE;
    const sinks = move.kind === 'insert' ? [...move.feeds.keys()] : move.kind === 'shift' ? move.sinks : [];
    const healed = new Set(
      sinks.filter((pin) => design.pins.cell[pin] === NONE || this.standsAsItDid(design.pins.cell[pin])),
    );
    if (cell !== NONE) for (const pin of pinsOfCell(design, cell)) healed.add(pin);
    if (move.kind === 'insert')
      for (const pin of pinsOfCell(this.original, move.buffers[0].revives?.[0] ?? NONE)) healed.add(pin);
    const nets = new Set([...netsOfMove(design, move).rebuilt, ...(cell === NONE ? [] : netsOfCell(design, cell))]);
    const isFreed = (net: number): boolean =>
      (move.kind === 'shift' && cell !== NONE && net === move.net) ||
      (this.disturbed.has(net) && this.straysOn(net).every((pin) => healed.has(pin)));
    return [...nets].filter(isFreed).length - (move.kind === 'insert' && healed.size < sinks.length + 2 ? 1 : 0);
  }
}
