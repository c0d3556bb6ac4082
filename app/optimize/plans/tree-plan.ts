import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { type Edit, moveEdit, type Placement, resizeEdit } from '../../design/edits.ts';
import { nameOf } from '../../design/names.ts';
import {
  CELL_PREFIX,
  commonModule,
  DIODE_PREFIX,
  moduleOfCell,
  NameSource,
  NET_PREFIX,
} from '../../design/new-names.ts';
import { driverOf, findCell, findNet, pinRef } from '../../design/queries.ts';
import { repeaterPinsOf, type RepeaterPins } from '../../design/equivalents.ts';
import { isAnchored, type Permissions } from '../rules/permissions.ts';
import { isAnchor } from '../rules/together.ts';
import { keepTogether } from './mend-plan.ts';
import { type PlannedRepeater, ROOT, type TreePlan } from './plan.ts';
import { type DirectWriter, EditWriter, type TreeWriter } from './tree-writers.ts';

export { CELL_PREFIX, moveEdit, NameSource, NET_PREFIX, resizeEdit, ROOT };
export type { PlannedRepeater, TreePlan };

export function swapEdits(design: Design, a: number, b: number): Edit[] {
  const [first, second] = [a, b].map((pin) => nameOf(design.nets.names, design.pins.net[pin]));
  return [
    { kind: 'reconnect', pin: pinRef(design, a), from: first, to: second },
    { kind: 'reconnect', pin: pinRef(design, b), from: second, to: first },
  ];
}

/**
 * For the root and then each repeater, the module that a new net at its output belongs in, as does a new repeater itself.
 * An old cell that was to be taken over is let go if it lies in another module.
 */
function withModules(design: Design, plan: TreePlan): [TreePlan, string[]] {
  const modules = new Array<string | null>(plan.repeaters.length + 1).fill(null);
  const include = (stage: number, module: string): string =>
    (modules[stage + 1] = commonModule(modules[stage + 1], module));
  plan.sinks.forEach((pin, index) => {
    if (modules[plan.feeds[index] + 1] !== '') include(plan.feeds[index], moduleOfCell(design, design.pins.cell[pin]));
  });
  const repeaters = [...plan.repeaters];
  for (let index = repeaters.length - 1; index >= 0; index--) {
    const { cell, parent, isMoved } = repeaters[index];
    const ofLoads = modules[index + 1] ?? '';
    const own = cell === NONE ? ofLoads : moduleOfCell(design, cell);
    const isStray = isMoved && own !== ofLoads;
    if (isStray) repeaters[index] = { ...repeaters[index], cell: NONE };
    include(parent, isStray ? ofLoads : own);
    if (!isStray) include(index, own);
  }
  include(ROOT, moduleOfCell(design, design.pins.cell[driverOf(design, plan.net)]));
  return [{ ...plan, repeaters }, modules as string[]];
}

/** Turns plans into edits. New cells are put where the plan wants them, and still need legalising. */
export class TreeEditor {
  readonly cellNames: NameSource;
  readonly diodeNames: NameSource;
  readonly netNames: NameSource;
  permissions: Permissions | undefined;
  private readonly design: Design;
  private readonly pinsByMaster: (RepeaterPins | null)[];

  /** With `permissions`, it first mends a plan that would part pins that must stay together. */
  constructor(design: Design, permissions?: Permissions) {
    this.design = design;
    this.permissions = permissions;
    const isCell = (name: string): boolean => findCell(design, name) !== NONE;
    this.cellNames = new NameSource(CELL_PREFIX, design.cells.names, isCell);
    this.diodeNames = new NameSource(DIODE_PREFIX, design.cells.names, isCell);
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
      if (edit.kind === 'removeCell') for (const names of [this.cellNames, this.diodeNames]) names.giveBack(edit.cell);
      if (edit.kind === 'removeNet') this.netNames.giveBack(edit.net);
    }
  }

  private write<Id>(
    wanted: TreePlan,
    writer: TreeWriter<Id>,
  ): { nets: Id[]; cells: Id[]; goneCells: number[]; goneNets: number[] } {
    const { design, permissions } = this;
    const [plan, modules] = withModules(design, permissions ? keepTogether(design, permissions, wanted) : wanted);
    const driver = driverOf(design, plan.net);
    const [keptNets, goneNets] = this.assignNets(plan);
    const kept = new Set(plan.repeaters.map(({ cell }) => cell));
    const goneCells = plan.oldCells.filter((cell) => !kept.has(cell));
    for (const cell of goneCells) writer.removeCell(cell);
    const nets = keptNets.map((net, at) =>
      net === NONE ? writer.addNet(this.netNames.take(modules[at])) : writer.net(net),
    );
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
        return writer.addRepeater(
          this.cellNames.take(modules[index + 1]),
          master,
          at,
          ends,
          nets[parent + 1],
          nets[index + 1],
        );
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

  /** The old net that each stage keeps, or NONE, and the old nets left over. Anchors, then ports, keep their nets first. */
  private assignNets(plan: TreePlan): [kept: number[], unused: number[]] {
    const { design, permissions } = this;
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
    const driver = driverOf(design, plan.net);
    if (permissions && [...unused].some((net) => isAnchored(permissions, net))) {
      if (isAnchor(design, permissions, driver)) claim(ROOT, plan.net);
      plan.sinks.forEach(
        (pin, index) => isAnchor(design, permissions, pin) && claim(plan.feeds[index], design.pins.net[pin]),
      );
    }
    if (design.pins.cell[driver] === NONE) claim(ROOT, plan.net);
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
