/** What a designer does with the mouse, as edits that are not yet legal. */
import { NONE } from '../common/columns.ts';
import { UserError } from '../common/errors.ts';
import { CellStatus, type Design } from '../design/design.ts';
import { type Edit, placementOf } from '../design/edits.ts';
import { findMaster } from '../design/library.ts';
import { plainName } from '../design/names.ts';
import { cellCount, loadsOf, masterOf, pinsOfNet } from '../design/queries.ts';
import { equivalentsOf, repeaterPinsOf, symmetricInputs } from '../design/equivalents.ts';
import { Ban, isBanned, isFrozen, type Permissions } from '../optimize/rules/permissions.ts';
import { matchesAny } from '../optimize/rules/scope.ts';
import { moveEdit, resizeEdit, ROOT, swapEdits, TreeEditor } from '../optimize/plans/tree-plan.ts';
import type { Timer } from '../timing/timer.ts';
import { routeOfNet } from '../wires/net-route.ts';
import { nearestOnRoute } from './route-geometry.ts';
import { requireTarget } from './targets.ts';

/** Cells by id, or by a pattern of their names or of their library cells' names. */
export type CellChoice = number[] | string;

/** What a script may say of a new buffer, and the mouse does not. */
interface BufferChoices {
  loads?: number[];
  cellName?: string;
  netName?: string;
}

export type HandEdit =
  | { action: 'resize'; cells: CellChoice; master: string }
  | { action: 'move'; cell: number; x: number; y: number }
  | ({ action: 'insertBuffer'; net: number; x: number; y: number; master: string } & BufferChoices)
  | { action: 'removeBuffer'; cell: number }
  | { action: 'swapPins'; cell: number; pins: [number, number] };

export interface Proposal {
  label: string;
  edits: Edit[];
  /** The cells that it is about, as far as they exist beforehand. */
  cells: number[];
}

const knownSets = new WeakMap<number[], Set<number>>();

function asSet(ids: number[]): Set<number> {
  if (!knownSets.has(ids)) knownSets.set(ids, new Set(ids));
  return knownSets.get(ids) as Set<number>;
}

/** Why a cell cannot be changed by hand, or null if it can. */
export function lockOn({ design, constraints }: Timer, cell: number): string | null {
  const master = masterOf(design, cell);
  if (master.kind !== 'core') return 'not a standard cell';
  if (design.cells.status[cell] === CellStatus.fixed) return 'fixed';
  return master.dontTouch || asSet(constraints.dontTouchCells).has(cell) ? 'marked dont_touch' : null;
}

/** The chosen cells that may be changed. */
export function chosenCells(timer: Timer, choice: CellChoice): number[] {
  const { design } = timer;
  const isFree = (cell: number): boolean => lockOn(timer, cell) === null;
  if (typeof choice !== 'string') {
    for (const id of choice) requireTarget(design, { kind: 'cell', id });
    return choice.filter(isFree);
  }
  const matches = matchesAny([choice.trim()]);
  const masterMatches = design.library.masters.map(({ name }) => matches(name));
  const cells: number[] = [];
  for (let cell = 0; cell < cellCount(design); cell++) {
    const master = design.cells.master[cell];
    if (master !== NONE && (masterMatches[master] || matches(plainName(design.cells.names, cell)))) cells.push(cell);
  }
  return cells.filter(isFree);
}

const nameOfCell = (design: Design, cell: number): string => plainName(design.cells.names, cell);

function requireFree(timer: Timer, cell: number): void {
  requireTarget(timer.design, { kind: 'cell', id: cell });
  const lock = lockOn(timer, cell);
  if (lock) throw new UserError(`${nameOfCell(timer.design, cell)} is ${lock}, so it cannot be changed.`);
}

function requireMaster({ library }: Design, name: string): number {
  const master = findMaster(library, name);
  if (master === NONE) throw new UserError(`The library has no cell ${name}.`);
  return master;
}

function requireBufferable(design: Design, permissions: Permissions, net: number): void {
  if (!isFrozen(permissions, net)) return;
  const name = plainName(design.nets.names, net);
  throw new UserError(`Net ${name} cannot be rebuffered: it is a clock, a constant, ideal, unplaced or dont_touch.`);
}

function requireRewirable(design: Design, permissions: Permissions, cell: number): void {
  if (!isBanned(permissions, cell, Ban.rewire)) return;
  const name = nameOfCell(design, cell);
  throw new UserError(`${name} cannot be rewired: a constraint names it, or it is on a clock or a protected net.`);
}

function resize(timer: Timer, choice: CellChoice, name: string): Proposal {
  const { design } = timer;
  if (typeof choice !== 'string' && choice.length === 1) requireFree(timer, choice[0]);
  const master = requireMaster(design, name);
  const family = equivalentsOf(design.library, master);
  const cells = chosenCells(timer, choice).filter((cell) => family.includes(design.cells.master[cell]));
  if (cells.length === 0) throw new UserError(`None of these cells can become a ${name}.`);
  const changed = cells.filter((cell) => design.cells.master[cell] !== master);
  return {
    label: `Resize ${changed.length === 1 ? nameOfCell(design, changed[0]) : `${changed.length} cells`} to ${name}`,
    edits: changed.map((cell) => resizeEdit(design, cell, master)),
    cells,
  };
}

/** The nearest point of a net's route, and the pins beyond it. */
export function cutOf(design: Design, net: number, x: number, y: number): { x: number; y: number; loads: number[] } {
  const route = routeOfNet(design, net);
  const spot = nearestOnRoute(route, x, y);
  if (!spot) throw new UserError('This net has no wire to put a buffer on.');
  const isBeyond: boolean[] = [];
  route.forEach(({ parent }, node) => isBeyond.push(node === spot.node || (node > 0 && isBeyond[parent])));
  const beyond = new Set(route.filter((_, node) => isBeyond[node]).map(({ pin }) => pin));
  return { x: spot.x, y: spot.y, loads: loadsOf(design, net).filter((pin) => beyond.has(pin)) };
}

/** Unless its loads are given, the buffer drives all that lies beyond the nearest point of the route. */
function insertBuffer(
  design: Design,
  trees: TreeEditor,
  { net, x, y, master: name, loads, cellName, netName }: HandEdit & { action: 'insertBuffer' },
): Proposal {
  const master = requireMaster(design, name);
  if (repeaterPinsOf(design.library.masters[master])?.inverts !== false) {
    throw new UserError(`${name} is not a buffer.`);
  }
  const spot = loads ? { x, y, loads } : cutOf(design, net, x, y);
  const driven = new Set(spot.loads);
  [trees.cellNames.chosen, trees.netNames.chosen] = [cellName, netName];
  const sinks = loadsOf(design, net);
  const { edits } = trees.edits({
    ...{ net, driverMaster: NONE, oldCells: [], sinks },
    repeaters: [{ master, x: Math.round(spot.x), y: Math.round(spot.y), parent: ROOT, cell: NONE }],
    feeds: sinks.map((pin) => (driven.has(pin) ? 0 : ROOT)),
  });
  return { label: `Insert ${name} on ${plainName(design.nets.names, net)}`, edits, cells: [] };
}

function removeBuffer(design: Design, permissions: Permissions, cell: number): Proposal {
  const name = nameOfCell(design, cell);
  const ends = repeaterPinsOf(masterOf(design, cell));
  if (!ends || ends.inverts) throw new UserError(`${name} is not a buffer.`);
  const nets = [ends.input, ends.output].map((index) => design.pins.net[design.cells.firstPin[cell] + index]);
  if (nets.includes(NONE)) throw new UserError(`${name} is not connected at both ends.`);
  for (const net of nets) requireBufferable(design, permissions, net);
  if (nets.every((net) => pinsOfNet(design, net).some((pin) => design.pins.cell[pin] === NONE))) {
    throw new UserError(`${name} stands between two ports, which would have to share a net.`);
  }
  const sinks = nets.flatMap((net) => loadsOf(design, net)).filter((pin) => design.pins.cell[pin] !== cell);
  const feeds = sinks.map(() => ROOT);
  const plan = { net: nets[0], driverMaster: NONE, oldCells: [cell], repeaters: [], sinks, feeds };
  return { label: `Remove ${name}`, edits: new TreeEditor(design).edits(plan).edits, cells: [] };
}

/** The pairs of a cell's pins that can change places, and are on different nets. */
export function swappablePins(design: Design, cell: number): [number, number][] {
  const netAt = (index: number): number => design.pins.net[design.cells.firstPin[cell] + index];
  return symmetricInputs(masterOf(design, cell)).filter(
    ([a, b]) => netAt(a) !== netAt(b) && netAt(a) !== NONE && netAt(b) !== NONE,
  );
}

function swapPins(design: Design, cell: number, [a, b]: [number, number]): Proposal {
  const name = nameOfCell(design, cell);
  if (!swappablePins(design, cell).some((pair) => pair.includes(a) && pair.includes(b) && a !== b)) {
    throw new UserError(`Those pins of ${name} are not equivalent.`);
  }
  const [{ pins }, first] = [masterOf(design, cell), design.cells.firstPin[cell]];
  const edits = swapEdits(design, first + a, first + b);
  return { label: `Swap ${pins[a].name} and ${pins[b].name} of ${name}`, edits, cells: [cell] };
}

/** `trees` names what is added. */
export function propose(
  timer: Timer,
  permissions: Permissions,
  edit: HandEdit,
  trees = new TreeEditor(timer.design),
): Proposal {
  const { design } = timer;
  if ('cell' in edit) requireFree(timer, edit.cell);
  switch (edit.action) {
    case 'resize':
      return resize(timer, edit.cells, edit.master);
    case 'move': {
      const { cell, x, y } = edit;
      const from = placementOf(design, cell);
      if (!from) throw new UserError(`${nameOfCell(design, cell)} is not placed.`);
      const edits = moveEdit(design, cell, { ...from, x: Math.round(x), y: Math.round(y) });
      return { label: `Move ${nameOfCell(design, cell)}`, edits, cells: [cell] };
    }
    case 'insertBuffer':
      requireTarget(design, { kind: 'net', id: edit.net });
      requireBufferable(design, permissions, edit.net);
      return insertBuffer(design, trees, edit);
    case 'removeBuffer':
      requireRewirable(design, permissions, edit.cell);
      return removeBuffer(design, permissions, edit.cell);
    case 'swapPins':
      requireRewirable(design, permissions, edit.cell);
      return swapPins(design, edit.cell, edit.pins);
  }
}
