import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { type Edit, moveEdit, type Placement, resizeEdit } from '../../design/edits.ts';
import { findName, nameOf, type NameTable } from '../../design/names.ts';
import { driverOf, findCell, findNet, pinRef } from '../../design/queries.ts';
import { repeaterPinsOf, type RepeaterPins } from '../../design/equivalents.ts';
import { type DirectWriter, EditWriter, type TreeWriter } from './tree-writers.ts';

/** In a plan, what the root net's own driver feeds. */
export const ROOT = -1;

export interface PlannedRepeater {
  master: number;
  /** Its centre. */
  x: number;
  y: number;
  /** An earlier repeater of the plan, or ROOT. */
  parent: number;
  /** The cell of the old tree that it keeps, in its place, or NONE for a new one. */
  cell: number;
  /** The kept cell leaves its place for this one. */
  isMoved?: boolean;
}

/** What is to stand between a driver and its sinks. */
export interface TreePlan {
  net: number;
  /** NONE keeps the driver as it is. */
  driverMaster: number;
  /** The repeaters that stand there now. */
  oldCells: number[];
  repeaters: PlannedRepeater[];
  sinks: number[];
  /** For each sink, the repeater that feeds it, or ROOT. */
  feeds: number[];
}

/** Hands out names that the design has never had, and takes back those of cells and nets that are gone again. */
export class NameSource {
  private readonly prefix: string;
  private readonly table: NameTable;
  private readonly isLive: (name: string) => boolean;
  private readonly issued = new Set<string>();
  private readonly spare: string[] = [];
  private readonly isSpare = new Set<string>();
  private counter = 0;

  constructor(prefix: string, table: NameTable, isLive: (name: string) => boolean) {
    this.isLive = isLive;
    this.prefix = prefix;
    this.table = table;
  }

  take(): string {
    let name = this.spare.pop();
    // Undoing a removal brings a name back into use.
    while (name !== undefined && this.isLive(name)) {
      this.isSpare.delete(name);
      name = this.spare.pop();
    }
    while (name === undefined || (!this.issued.has(name) && findName(this.table, name) !== NONE))
      name = `${this.prefix}${++this.counter}`;
    this.issued.add(name);
    this.isSpare.delete(name);
    return name;
  }

  giveBack(name: string): void {
    if (!this.issued.has(name) || this.isSpare.has(name)) return;
    this.isSpare.add(name);
    this.spare.push(name);
  }
}

export const CELL_PREFIX = 'sl_buf_';
export const NET_PREFIX = 'sl_net_';

export { moveEdit, resizeEdit };

export function swapEdits(design: Design, a: number, b: number): Edit[] {
  const [first, second] = [a, b].map((pin) => nameOf(design.nets.names, design.pins.net[pin]));
  return [
    { kind: 'reconnect', pin: pinRef(design, a), from: first, to: second },
    { kind: 'reconnect', pin: pinRef(design, b), from: second, to: first },
  ];
}

/** Turns plans into edits. New cells are put where the plan wants them, and still need legalising. */
export class TreeEditor {
  readonly cellNames: NameSource;
  readonly netNames: NameSource;
  private readonly design: Design;
  private readonly pinsByMaster: (RepeaterPins | null)[];

  constructor(design: Design) {
    this.design = design;
    this.cellNames = new NameSource(CELL_PREFIX, design.cells.names, (name) => findCell(design, name) !== NONE);
    this.netNames = new NameSource(NET_PREFIX, design.nets.names, (name) => findNet(design, name) !== NONE);
    this.pinsByMaster = design.library.masters.map(repeaterPinsOf);
  }

  /** `nets` names the net that each repeater drives, after that of the root. */
  edits(plan: TreePlan): { edits: Edit[]; nets: string[]; cells: string[] } {
    const writer = new EditWriter(this.design);
    const { nets, cells } = this.write(plan, writer);
    return { edits: writer.edits, nets, cells };
  }

  /** Does what applying and recycling the plan's edits would. */
  carryOut(plan: TreePlan, writer: DirectWriter): void {
    const { goneCells, goneNets } = this.write(plan, writer);
    for (const cell of goneCells) this.cellNames.giveBack(nameOf(this.design.cells.names, cell));
    for (const net of goneNets) this.netNames.giveBack(nameOf(this.design.nets.names, net));
  }

  /** Call once edits are there to stay, so that a long run does not pile up dead ids. */
  recycle(edits: readonly Edit[]): void {
    for (const edit of edits) {
      if (edit.kind === 'removeCell') this.cellNames.giveBack(edit.cell);
      if (edit.kind === 'removeNet') this.netNames.giveBack(edit.net);
    }
  }

  private write<Id>(
    plan: TreePlan,
    writer: TreeWriter<Id>,
  ): { nets: Id[]; cells: Id[]; goneCells: number[]; goneNets: number[] } {
    const { design } = this;
    const driver = driverOf(design, plan.net);
    const [keptNets, goneNets] = this.assignNets(plan);
    const kept = new Set(plan.repeaters.map(({ cell }) => cell));
    const goneCells = plan.oldCells.filter((cell) => !kept.has(cell));
    for (const cell of goneCells) writer.removeCell(cell);
    const nets = keptNets.map((net) => (net === NONE ? writer.addNet(this.netNames.take()) : writer.net(net)));
    const connect = (pin: number, stage: number): void => {
      if (design.pins.net[pin] !== keptNets[stage + 1]) writer.connect(pin, nets[stage + 1]);
    };
    const resize = (cell: number, master: number): void => {
      if (master !== design.cells.master[cell]) writer.resize(cell, master);
    };

    if (plan.driverMaster !== NONE) resize(design.pins.cell[driver], plan.driverMaster);
    connect(driver, ROOT);
    const cells = plan.repeaters.map(({ master, x, y, parent, cell, isMoved }, index) => {
      const ends = this.pinsByMaster[master] as RepeaterPins;
      const { width, height } = design.library.masters[master];
      const at: Placement = { x: x - (width >> 1), y: y - (height >> 1), orientation: 'N' };
      if (cell === NONE)
        return writer.addRepeater(this.cellNames.take(), master, at, ends, nets[parent + 1], nets[index + 1]);
      resize(cell, master);
      if (isMoved) writer.move(cell, at);
      connect(design.cells.firstPin[cell] + ends.input, parent);
      connect(design.cells.firstPin[cell] + ends.output, index);
      return writer.cell(cell);
    });
    for (let index = 0; index < plan.sinks.length; index++) connect(plan.sinks[index], plan.feeds[index]);
    for (const net of keptNets.concat(goneNets)) if (net !== NONE && design.routes[net]) writer.dropRoute(net);
    for (const net of goneNets) writer.removeNet(net);
    return { nets, cells, goneCells, goneNets };
  }

  /** The old net that each stage keeps, or NONE, and the old nets left over. A port keeps its net before all else. */
  private assignNets(plan: TreePlan): [kept: number[], unused: number[]] {
    const { design } = this;
    const outputOf = (cell: number): number =>
      design.pins.net[
        design.cells.firstPin[cell] + (this.pinsByMaster[design.cells.master[cell]] as RepeaterPins).output
      ];
    const unused = new Set([plan.net, ...plan.oldCells.map(outputOf)]);
    unused.delete(NONE);
    const kept = new Array<number>(plan.repeaters.length + 1).fill(NONE);
    const claim = (stage: number, net: number): void => {
      if (kept[stage + 1] === NONE && unused.delete(net)) kept[stage + 1] = net;
    };
    if (design.pins.cell[driverOf(design, plan.net)] === NONE) claim(ROOT, plan.net);
    plan.sinks.forEach(
      (pin, index) => design.pins.cell[pin] === NONE && claim(plan.feeds[index], design.pins.net[pin]),
    );
    claim(ROOT, plan.net);
    plan.repeaters.forEach(({ cell }, index) => cell !== NONE && claim(index, outputOf(cell)));
    // Sinks that stay together keep their net, which spares reconnecting them.
    for (let index = 0; index < plan.sinks.length && unused.size > 0; index++)
      claim(plan.feeds[index], design.pins.net[plan.sinks[index]]);
    return [kept, [...unused]];
  }
}
