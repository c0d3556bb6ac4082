import { NONE } from '../common/columns.ts';
import { remembered } from '../common/maps.ts';
import type { Design } from '../design/design.ts';
import { cellRecord, type Edit, type Placement, placementOf, samePlacement } from '../design/edits.ts';
import { findName, nameOf, type NameTable } from '../design/names.ts';
import { driverOf, findCell, findNet, masterOf, pinRef } from '../design/queries.ts';
import { repeaterPinsOf, type RepeaterPins } from './library/equivalents.ts';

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
    const { design } = this;
    const known = new Map<number, string>();
    const netName = (net: number): string => remembered(known, net, () => nameOf(design.nets.names, net));
    const kept = new Set(plan.repeaters.map(({ cell }) => cell));
    const removals = plan.oldCells.filter((cell) => !kept.has(cell)).map((cell) => cellRecord(design, cell));
    const edits: Edit[] = removals.map((record) => ({ kind: 'removeCell', ...record }));
    const [keptNets, unusedNets] = this.assignNets(plan);
    const nets = keptNets.map((net) => (net === NONE ? this.netNames.take() : netName(net)));
    nets.forEach((net, stage) => keptNets[stage] === NONE && edits.push({ kind: 'addNet', net }));
    const connect = (pin: number, stage: number): void => {
      if (design.pins.net[pin] === keptNets[stage + 1]) return;
      edits.push({
        kind: 'reconnect',
        pin: pinRef(design, pin),
        from: netName(design.pins.net[pin]),
        to: nets[stage + 1],
      });
    };

    const driver = driverOf(design, plan.net);
    const driverCell = design.pins.cell[driver];
    if (plan.driverMaster !== NONE && plan.driverMaster !== design.cells.master[driverCell]) {
      edits.push(resizeEdit(design, driverCell, plan.driverMaster));
    }
    connect(driver, ROOT);
    const cells = plan.repeaters.map(({ master, x, y, parent, cell, isMoved }, index) => {
      const { input, output } = this.pinsByMaster[master] as RepeaterPins;
      const { name, width, height, pins } = design.library.masters[master];
      const at: Placement = { x: x - (width >> 1), y: y - (height >> 1), orientation: 'N' };
      if (cell !== NONE) {
        if (master !== design.cells.master[cell]) edits.push(resizeEdit(design, cell, master));
        if (isMoved) edits.push(...moveEdit(design, cell, at));
        connect(design.cells.firstPin[cell] + input, parent);
        connect(design.cells.firstPin[cell] + output, index);
        return nameOf(design.cells.names, cell);
      }
      const connections: [string, string][] = [
        [pins[input].name, nets[parent + 1]],
        [pins[output].name, nets[index + 1]],
      ];
      const added = this.cellNames.take();
      edits.push({ kind: 'addCell', cell: added, master: name, at, connections });
      return added;
    });
    plan.sinks.forEach((pin, index) => connect(pin, plan.feeds[index]));
    for (const net of [...keptNets, ...unusedNets]) {
      if (design.routes[net]) edits.push({ kind: 'route', net: netName(net), from: design.routes[net], to: null });
    }
    for (const net of unusedNets) edits.push({ kind: 'removeNet', net: netName(net) });
    return { edits, nets, cells };
  }

  /** Call once edits are there to stay, so that a long run does not pile up dead ids. */
  recycle(edits: readonly Edit[]): void {
    for (const edit of edits) {
      if (edit.kind === 'removeCell') this.cellNames.giveBack(edit.cell);
      if (edit.kind === 'removeNet') this.netNames.giveBack(edit.net);
    }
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
    plan.sinks.forEach((pin, index) => claim(plan.feeds[index], design.pins.net[pin]));
    return [kept, [...unused]];
  }
}
