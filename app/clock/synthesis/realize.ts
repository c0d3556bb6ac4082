/** Puts a planned tree into a design: named cells on legal sites, which are then balanced again where they stand. */
import { NONE } from '../../common/columns.ts';
import { Changer, haveSamePins } from '../../design/changer.ts';
import type { Design } from '../../design/design.ts';
import { applyEdits, type Placement, placementOf } from '../../design/edits.ts';
import { Legalizer, type LegalizerRules } from '../../design/legalize/legalizer.ts';
import { CELL_PREFIX, moduleOfPins, NameSource, NET_PREFIX } from '../../design/new-names.ts';
import { driverOf, findCell, findNet, pinX, pinY } from '../../design/queries.ts';
import type { Repeater } from './kit.ts';
import type { Plan } from './plan.ts';
import { Refiner, type Sites } from './refine.ts';
import type { TreeTimer } from './tree-timer.ts';
import { distance, type Domain, driversUnder, seat, type TreeNode } from './tree.ts';

/** A new repeater would rather go further than push a cell whose timing is settled. */
const REPEATER_WEIGHT = 0.5;
/** How far from the wanted place a free site is looked for, in rows. */
const REACH = 6;

export interface Made {
  cell: number;
  input: number;
  /** The net that it drives. */
  net: number;
}

export interface Realized {
  made: Map<TreeNode, Made>;
  /** Refines the tree on free sites. */
  balance(report: (fraction: number) => void): void;
  /** From now on the tree is balanced for the load of links between these pins. Between equal arrivals, they do no more. */
  makeRoomFor(links: [number, number][]): void;
}

const loadsOf = ({ meshed, children }: TreeNode, made: Map<TreeNode, Made>): readonly number[] =>
  meshed ?? children.map((child) => made.get(child)?.input ?? child.pin);

function addCells(design: Design, changer: Changer, drivers: TreeNode[]): Map<TreeNode, Made> {
  const cellNames = new NameSource(CELL_PREFIX, design.cells.names, (name) => findCell(design, name) !== NONE);
  const netNames = new NameSource(NET_PREFIX, design.nets.names, (name) => findNet(design, name) !== NONE);
  const made = new Map<TreeNode, Made>();
  for (const node of drivers.toReversed()) {
    if (!node.repeater) continue;
    const { id, master, input, output } = node.repeater;
    const module = moduleOfPins(design, loadsOf(node, made));
    const cell = changer.addCell(cellNames.take(module), id, node.at);
    const net = changer.addNet(netNames.take(module));
    changer.reconnect(design.cells.firstPin[cell] + master.pins.indexOf(output), net);
    made.set(node, { cell, net, input: design.cells.firstPin[cell] + master.pins.indexOf(input) });
  }
  return made;
}

function connect(changer: Changer, roots: TreeNode[], made: Map<TreeNode, Made>): void {
  for (const node of driversUnder(roots)) {
    const net = made.get(node)?.net ?? (node.domain as Domain).net;
    for (const pin of loadsOf(node, made)) changer.reconnect(pin, net);
  }
}

/** Legalising moves the repeaters, and may have pushed the cells that they drive. */
function followPlacement(design: Design, drivers: TreeNode[], made: Map<TreeNode, Made>): void {
  for (const [node, { cell }] of made) seat(node, node.repeater as Repeater, placementOf(design, cell) as Placement);
  for (const node of drivers) {
    node.wire = null;
    const output = driverOf(design, made.get(node)?.net ?? (node.domain as Domain).net);
    node.out = { x: pinX(design, output), y: pinY(design, output) };
    for (const child of node.children)
      if (child.pin !== NONE) [child.x, child.y] = [pinX(design, child.pin), pinY(design, child.pin)];
  }
}

/** Changes `design`, which no timer follows. Fill is left lying under the new cells. */
export function realize(
  design: Design,
  timer: TreeTimer,
  { roots, scale, work }: Plan,
  rules: LegalizerRules,
): Realized {
  const changer = new Changer(design);
  const drivers = driversUnder(roots);
  const made = addCells(design, changer, drivers);
  connect(changer, roots, made);
  const cells = new Set(Array.from(made.values(), ({ cell }) => cell));
  const weightOf = (cell: number): number => (cells.has(cell) ? REPEATER_WEIGHT : 1);
  const legalizer = new Legalizer(design, { ...rules, weightOf }, cells);
  applyEdits(design, legalizer.settle(cells));
  followPlacement(design, drivers, made);
  const cellOf = (node: TreeNode): number => (made.get(node) as Made).cell;
  const sites: Sites = {
    isOpen: false,
    find(node, { id, master }, { x, y }) {
      // Other pin names would need another cell.
      if (!haveSamePins(master, (node.repeater as Repeater).master)) return null;
      const options = { cell: cellOf(node), reach: REACH * master.height };
      return legalizer.peek(id, x - master.width / 2, y - master.height / 2, options)?.at ?? null;
    },
    take(node) {
      changer.resize(cellOf(node), (node.repeater as Repeater).id);
      changer.place(cellOf(node), node.at);
      legalizer.restore([cellOf(node)]);
    },
  };
  return {
    made,
    balance(report) {
      new Refiner(timer, roots, sites, scale).run({ softness: [0.1, 0.02], work: work / 2 }, report);
      connect(changer, roots, made);
    },
    makeRoomFor(links) {
      const nodes = driversUnder(roots).flatMap(({ children }) => children);
      const byPin = new Map(nodes.map((node) => [made.get(node)?.input ?? node.pin, node]));
      for (const link of links) {
        const ends = link.flatMap((pin) => byPin.get(pin) ?? []);
        const [a, b] = link.map((pin) => ({ x: pinX(design, pin), y: pinY(design, pin) }));
        for (const end of ends) end.linkFF += (distance(a, b) * design.wire.fFPerUm) / design.floorplan.dbuPerUm / 2;
        for (const end of ends) end.isPinned = true;
      }
      // A subtree that changed its parent could come to hang below a net that it is linked to.
      for (const node of driversUnder(roots)) Object.assign(node, { wire: null, isPinned: true });
    },
  };
}
