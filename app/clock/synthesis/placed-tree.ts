/** Puts a planned tree into a design, as named cells on legal sites, and balances it again where it stands. */
import { NONE } from '../../common/columns.ts';
import { Changer, haveSamePins } from '../../design/changer.ts';
import type { Design } from '../../design/design.ts';
import { applyEdits, type Placement, placementOf } from '../../design/edits.ts';
import { Legalizer, type LegalizerRules, NoRoomError } from '../../design/legalize/legalizer.ts';
import { CELL_PREFIX, moduleOfPins, NameSource, NET_PREFIX } from '../../design/new-names.ts';
import { driverOf, findCell, findNet, pinX, pinY } from '../../design/queries.ts';
import type { Repeater } from './kit.ts';
import type { Plan } from './plan.ts';
import { Refiner, type Sites } from './refine.ts';
import type { TreeTimer } from './tree-timer.ts';
import { adopt, type Domain, driversUnder, type Point, seat, type TreeNode } from './tree.ts';

/** How much more than another cell a repeater minds being moved by the legaliser. */
const REPEATER_WEIGHT = 2;
/** How far from the wanted place a free site is looked for, in rows. */
const REACH = 6;

interface Made {
  cell: number;
  input: number;
  /** The net that it drives. */
  net: number;
}

/** It changes a design that no timer follows, and leaves the fill lying under the new cells. */
export class PlacedTree implements Sites {
  readonly made = new Map<TreeNode, Made>();
  private readonly design: Design;
  private readonly plan: Plan;
  private readonly changer: Changer;
  private readonly cellNames: NameSource;
  private readonly netNames: NameSource;
  private readonly legalizer: Legalizer;

  constructor(design: Design, plan: Plan, repeaters: Repeater[], rules: LegalizerRules) {
    this.design = design;
    this.plan = plan;
    this.changer = new Changer(design);
    this.cellNames = new NameSource(CELL_PREFIX, design.cells.names, (name) => findCell(design, name) !== NONE);
    this.netNames = new NameSource(NET_PREFIX, design.nets.names, (name) => findNet(design, name) !== NONE);
    const drivers = driversUnder(plan.roots);
    for (const node of drivers.toReversed()) if (node.repeater) this.addCell(node, node.repeater);
    for (const node of drivers) this.connect(node);
    const cells = new Set(Array.from(this.made.values(), ({ cell }) => cell));
    const weightOf = (cell: number): number => (cells.has(cell) ? REPEATER_WEIGHT : 1);
    this.legalizer = new Legalizer(design, { ...rules, weightOf }, cells);
    this.settle(cells, repeaters);
    for (const node of driversUnder(plan.roots)) this.followPlacement(node);
  }

  /** Refines the tree on free sites, so that no other cell moves again. */
  balance(timer: TreeTimer, report: (fraction: number) => void): void {
    const { roots, scale, work } = this.plan;
    new Refiner(timer, roots, this, scale).run({ softness: [0.15, 0.02], work }, report);
    const drivers = new Set(driversUnder(roots));
    for (const node of drivers) this.connect(node);
    for (const node of this.made.keys()) if (!drivers.has(node)) this.removeCell(node);
  }

  find(node: TreeNode, { id, master }: Repeater, { x, y }: Point): Placement | null {
    // Other pin names would need another cell.
    if (node.repeater && !haveSamePins(master, node.repeater.master)) return null;
    const options = { cell: this.made.get(node)?.cell, net: node.domain?.net, reach: REACH * master.height };
    return this.legalizer.peek(id, x - master.width / 2, y - master.height / 2, options)?.at ?? null;
  }

  take(node: TreeNode): void {
    const repeater = node.repeater as Repeater;
    const { cell } = this.made.get(node) ?? this.addCell(node, repeater);
    // Its nets say which fences it may stand in.
    for (const driver of [node.parent as TreeNode, node]) this.connect(driver);
    this.changer.resize(cell, repeater.id);
    this.changer.place(cell, node.at);
    this.legalizer.restore([cell]);
  }

  /** A repeater that finds no room takes a narrower size. A buffer that has none leaves its loads to its parent. */
  private settle(cells: Set<number>, repeaters: Repeater[]): void {
    for (;;) {
      try {
        return applyEdits(this.design, this.legalizer.settle(cells));
      } catch (error) {
        const found = error instanceof NoRoomError && [...this.made].find(([, { cell }]) => cell === error.cell);
        if (!found) throw error;
        const [node, { cell }] = found;
        const { master, inverts } = node.repeater as Repeater;
        const next = repeaters.findLast((own) => own.master.width < master.width && haveSamePins(own.master, master));
        if (next) this.changer.resize(cell, (node.repeater = next).id);
        else if (inverts || node.meshed) throw error;
        else {
          const parent = node.parent as TreeNode;
          this.connect(adopt(parent, [...parent.children.filter((own) => own !== node), ...node.children]));
          this.removeCell(node);
          cells.delete(cell);
        }
      }
    }
  }

  private removeCell(node: TreeNode): void {
    const { cell, net } = this.made.get(node) as Made;
    this.changer.removeCell(cell);
    this.changer.removeNet(net);
    this.legalizer.restore([cell]);
    this.made.delete(node);
  }

  private addCell(node: TreeNode, { id, master, input, output }: Repeater): Made {
    const { design, changer } = this;
    const module = moduleOfPins(design, this.loadsOf(node));
    const cell = changer.addCell(this.cellNames.take(module), id, node.at);
    const net = changer.addNet(this.netNames.take(module));
    const made = { cell, net, input: design.cells.firstPin[cell] + master.pins.indexOf(input) };
    changer.reconnect(design.cells.firstPin[cell] + master.pins.indexOf(output), net);
    this.made.set(node, made);
    return made;
  }

  private inputOf(node: TreeNode): number {
    return this.made.get(node)?.input ?? node.pin;
  }

  private netOf(node: TreeNode): number {
    return this.made.get(node)?.net ?? (node.domain as Domain).net;
  }

  private loadsOf({ meshed, children }: TreeNode): readonly number[] {
    return meshed ?? children.map((child) => this.inputOf(child));
  }

  private pointOf(pin: number): Point {
    return { x: pinX(this.design, pin), y: pinY(this.design, pin) };
  }

  private connect(node: TreeNode): void {
    for (const pin of this.loadsOf(node)) this.changer.reconnect(pin, this.netOf(node));
  }

  /** Legalising moves the repeaters, and may have pushed the cells that they drive. */
  private followPlacement(node: TreeNode): void {
    const made = this.made.get(node);
    if (made) seat(node, node.repeater as Repeater, placementOf(this.design, made.cell) as Placement);
    node.wire = null;
    node.out = this.pointOf(driverOf(this.design, this.netOf(node)));
    for (const child of node.children) if (child.pin !== NONE) Object.assign(child, this.pointOf(child.pin));
  }
}
