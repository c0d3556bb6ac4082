/** What a designer does with the mouse, as edits that are not yet legal. */
import { NONE } from '../common/columns.ts';
import { UserError } from '../common/errors.ts';
import { type Design, LOADS } from '../design/design.ts';
import { type Edit, placementOf } from '../design/edits.ts';
import { findMaster, isFill } from '../design/library.ts';
import { nameOf, plainName } from '../design/names.ts';
import { moduleOfPins } from '../design/new-names.ts';
import { cellCount, loadsOf, masterOf, outlineOf, pinName, pinsOfNet, pinX, pinY } from '../design/queries.ts';
import { equivalentsOf, repeaterPinsOf, symmetricInputs } from '../design/equivalents.ts';
import { Ban, banMessage, isBanned, isFrozen, REASONS, whyBanned, whyFrozen } from '../optimize/rules/bans.ts';
import { isDiode } from '../optimize/rules/diodes.ts';
import { isAnchored, type Permissions, permissionsFor } from '../optimize/rules/permissions.ts';
import { cellsMovedBy, followingDiodes } from '../optimize/rules/placing.ts';
import { keepTogether } from '../optimize/plans/mend-plan.ts';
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
  | { action: 'addDiode'; pin: number; master?: string }
  | { action: 'swapPins'; cell: number; pins: [number, number] };

export interface Proposal {
  label: string;
  edits: Edit[];
  /** The cells that it is about, as far as they exist beforehand. */
  cells: number[];
}

/** Why a cell cannot be changed by hand, or null if it can. */
export function lockOn(timer: Timer, cell: number, permissions = permissionsFor(timer, {}, 'hand')): string | null {
  const [reason] = isFill(masterOf(timer.design, cell)) ? (['macro'] as const) : whyBanned(permissions, cell, Ban.move);
  return reason ? REASONS[reason].text : null;
}

/** The chosen cells that may be changed. */
export function chosenCells(
  timer: Timer,
  choice: CellChoice,
  permissions = permissionsFor(timer, {}, 'hand'),
): number[] {
  const { design } = timer;
  const isFree = (cell: number): boolean =>
    lockOn(timer, cell, permissions) === null && !isBanned(permissions, cell, Ban.resize);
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

function requireFree(timer: Timer, permissions: Permissions, cell: number): void {
  requireTarget(timer.design, { kind: 'cell', id: cell });
  const lock = lockOn(timer, cell, permissions);
  if (lock) throw new UserError(`${nameOfCell(timer.design, cell)} is ${lock}, so it cannot be changed.`);
}

function requireMaster({ library }: Design, name: string): number {
  const master = findMaster(library, name);
  if (master === NONE) throw new UserError(`The library has no cell ${name}.`);
  return master;
}

function requireBufferable(design: Design, permissions: Permissions, net: number): void {
  if (!isFrozen(permissions, net)) return;
  const { text } = REASONS[whyFrozen(permissions, net)[0]];
  throw new UserError(`Net ${plainName(design.nets.names, net)} cannot be rebuffered: it is ${text}.`);
}

function requireUnbanned(design: Design, permissions: Permissions, cell: number, ban: number): void {
  if (isBanned(permissions, cell, ban)) throw new UserError(`${banMessage(design, permissions, cell, ban)}.`);
}

function resize(timer: Timer, permissions: Permissions, choice: CellChoice, name: string): Proposal {
  const { design } = timer;
  if (typeof choice !== 'string' && choice.length === 1) requireFree(timer, permissions, choice[0]);
  const master = requireMaster(design, name);
  const family = equivalentsOf(design.library, master);
  const cells = chosenCells(timer, choice, permissions).filter((cell) => family.includes(design.cells.master[cell]));
  if (cells.length === 0) throw new UserError(`None of these cells can become a ${name}.`);
  const changed = cells.filter((cell) => design.cells.master[cell] !== master);
  return {
    label: `Resize ${changed.length === 1 ? nameOfCell(design, changed[0]) : `${changed.length} cells`} to ${name}`,
    edits: changed.map((cell) => resizeEdit(design, cell, master)),
    cells,
  };
}

/** The nearest point of a net's route, and the pins beyond it. */
function cutOf(design: Design, net: number, x: number, y: number): { x: number; y: number; loads: number[] } {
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
  permissions: Permissions,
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
  const plan = keepTogether(design, permissions, {
    ...{ net, driverMaster: NONE, oldCells: [], sinks },
    repeaters: [{ master, x: Math.round(spot.x), y: Math.round(spot.y), parent: ROOT, cell: NONE }],
    feeds: sinks.map((pin) => (driven.has(pin) ? 0 : ROOT)),
  });
  if (plan.repeaters.length === 0) {
    throw new UserError('A buffer here would part a gate from its antenna diode, or a dont_touch cell from its net.');
  }
  const { edits } = trees.edits(plan);
  return { label: `Insert ${name} on ${plainName(design.nets.names, net)}`, edits, cells: [] };
}

function removeBuffer(design: Design, permissions: Permissions, cell: number): Proposal {
  const name = nameOfCell(design, cell);
  const ends = repeaterPinsOf(masterOf(design, cell));
  if (!ends || ends.inverts) throw new UserError(`${name} is not a buffer.`);
  const nets = [ends.input, ends.output].map((index) => design.pins.net[design.cells.firstPin[cell] + index]);
  if (nets.includes(NONE)) throw new UserError(`${name} is not connected at both ends.`);
  for (const net of nets) requireBufferable(design, permissions, net);
  const hasPort = (net: number): boolean => pinsOfNet(design, net).some((pin) => design.pins.cell[pin] === NONE);
  if (nets.every(hasPort)) {
    throw new UserError(`${name} stands between two ports, which would have to share a net.`);
  }
  if (nets.every((net) => isAnchored(permissions, net) || hasPort(net))) {
    throw new UserError(`Without ${name}, a dont_touch cell or a port would have to leave its net.`);
  }
  const sinks = nets.flatMap((net) => loadsOf(design, net)).filter((pin) => design.pins.cell[pin] !== cell);
  const feeds = sinks.map(() => ROOT);
  const plan = { net: nets[0], driverMaster: NONE, oldCells: [cell], repeaters: [], sinks, feeds };
  return { label: `Remove ${name}`, edits: new TreeEditor(design, permissions).edits(plan).edits, cells: [] };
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

/** Whether a diode could guard this pin: it is a gate's input, and on a net. */
export function takesDiode(design: Design, pin: number): boolean {
  const cell = design.pins.cell[pin];
  return (
    cell !== NONE &&
    design.pins.role[pin] === LOADS &&
    design.pins.net[pin] !== NONE &&
    !isDiode(masterOf(design, cell))
  );
}

/** It stands against the side of the gate that the pin is nearer to. */
function addDiode(
  design: Design,
  permissions: Permissions,
  trees: TreeEditor,
  { pin, master: name }: HandEdit & { action: 'addDiode' },
): Proposal {
  if (!takesDiode(design, pin)) throw new UserError(`${pinName(design, pin)} is no connected input of a gate.`);
  const master = design.library.masters[name === undefined ? permissions.diodeMasters[0] : requireMaster(design, name)];
  if (!master || !isDiode(master))
    throw new UserError(name ? `${name} is not an antenna diode.` : 'The library has no antenna diode.');
  const gate = design.pins.cell[pin];
  const { left, right } = outlineOf(design, gate);
  const x = 2 * pinX(design, pin) < left + right ? left - master.width : right;
  const edit: Edit = {
    kind: 'addCell',
    cell: trees.diodeNames.take(moduleOfPins(design, [pin])),
    master: master.name,
    at: placementOf(design, gate) && { x, y: pinY(design, pin) - (master.height >> 1), orientation: 'N' },
    connections: [[master.pins[0].name, nameOf(design.nets.names, design.pins.net[pin])]],
  };
  return { label: `Add ${master.name} at ${pinName(design, pin)}`, edits: [edit], cells: [gate] };
}

/** `trees` names what is added. */
export function propose(
  timer: Timer,
  permissions: Permissions,
  edit: HandEdit,
  trees = new TreeEditor(timer.design, permissions),
): Proposal {
  const { design } = timer;
  if ('cell' in edit) requireFree(timer, permissions, edit.cell);
  switch (edit.action) {
    case 'resize':
      return resize(timer, permissions, edit.cells, edit.master);
    case 'move': {
      const { cell, x, y } = edit;
      const from = placementOf(design, cell);
      if (!from) throw new UserError(`${nameOfCell(design, cell)} is not placed.`);
      const edits = moveEdit(design, cell, { ...from, x: Math.round(x), y: Math.round(y) });
      edits.push(...followingDiodes(design, permissions, edits));
      return { label: `Move ${nameOfCell(design, cell)}`, edits, cells: [...cellsMovedBy(design, edits).add(cell)] };
    }
    case 'insertBuffer':
      requireTarget(design, { kind: 'net', id: edit.net });
      requireBufferable(design, permissions, edit.net);
      return insertBuffer(design, permissions, trees, edit);
    case 'removeBuffer':
      requireUnbanned(design, permissions, edit.cell, Ban.remove);
      return removeBuffer(design, permissions, edit.cell);
    case 'swapPins':
      requireUnbanned(design, permissions, edit.cell, Ban.rewire);
      return swapPins(design, edit.cell, edit.pins);
    case 'addDiode':
      requireTarget(design, { kind: 'pin', id: edit.pin });
      return addDiode(design, permissions, trees, edit);
  }
}
