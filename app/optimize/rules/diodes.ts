// Antenna diodes, and the gates that they guard.
import { NONE } from '../../common/columns.ts';
import { type Design, DRIVES } from '../../design/design.ts';
import type { Rect } from '../../design/floorplan.ts';
import type { Master } from '../../design/library.ts';
import { plainName } from '../../design/names.ts';
import { isAddedName } from '../../design/new-names.ts';
import { cellCount, masterOf, masterPinOf, outlineOf, pinsOfNet, pinX, pinY } from '../../design/queries.ts';

/** How many of its own heights a guarded gate may shift to find room. */
const LEEWAY = 2;

export interface Guards {
  /** By diode: the cell that it guards, or NONE where its net reaches no gate. */
  gateOf: Record<number, number>;
  /** By diode: how far it stood from that. */
  gapOf: Record<number, number>;
  /** By guarded gate: where it stood. */
  homeOf: Record<number, Rect>;
}

export const isDiode = ({ kind, pins }: Master): boolean =>
  kind === 'physical' && pins.length === 1 && pins[0].direction !== 'output';

export const netOfDiode = ({ pins, cells }: Design, diode: number): number => pins.net[cells.firstPin[diode]];

/**
 * The gate that the diode's name ends in, as in `ANTENNA_gate_pin`, or else the nearest on its net. A designer's diode
 * was not meant for a cell that Slackline added later.
 */
function guardedBy(design: Design, diode: number): number {
  const { pins, cells } = design;
  const own = cells.firstPin[diode];
  const name = plainName(cells.names, diode);
  let [best, least] = [NONE, Infinity];
  for (const pin of pinsOfNet(design, pins.net[own])) {
    const cell = pins.cell[pin];
    if (cell === NONE || pins.role[pin] === DRIVES || isDiode(masterOf(design, cell))) continue;
    const ending = `_${masterPinOf(design, pin).name}`;
    if (name.endsWith(ending) && name.endsWith(`_${plainName(cells.names, cell)}${ending}`)) return cell;
    const distance = Math.abs(pinX(design, pin) - pinX(design, own)) + Math.abs(pinY(design, pin) - pinY(design, own));
    const rank = isAddedName(plainName(cells.names, cell)) && !isAddedName(name) ? distance + 2 ** 33 : distance;
    if (rank < least) [best, least] = [cell, rank];
  }
  return best;
}

function gapBetween(design: Design, first: number, second: number): number {
  const [a, b] = [outlineOf(design, first), outlineOf(design, second)];
  return Math.max(a.left - b.right, b.left - a.right, 0) + Math.max(a.bottom - b.top, b.bottom - a.top, 0);
}

export const noGuards = (): Guards => ({ gateOf: {}, gapOf: {}, homeOf: {} });

export function findGuards(design: Design): Guards {
  const guards = noGuards();
  const isDiodeMaster = design.library.masters.map(isDiode);
  for (let cell = 0; cell < cellCount(design); cell++) {
    const master = design.cells.master[cell];
    if (master === NONE || !isDiodeMaster[master] || netOfDiode(design, cell) === NONE) continue;
    const gate = (guards.gateOf[cell] = guardedBy(design, cell));
    if (gate === NONE) continue;
    guards.homeOf[gate] = outlineOf(design, gate);
    guards.gapOf[cell] = gapBetween(design, cell, gate);
  }
  return guards;
}

export const diodesOf = ({ gateOf, homeOf }: Guards, gate: number): number[] =>
  gate in homeOf
    ? Object.keys(gateOf)
        .map(Number)
        .filter((diode) => gateOf[diode] === gate)
    : [];

/** The rectangle within which a guarded gate, at its present size, is still beside its diodes. Null for other cells. */
export function tetherOf(design: Design, { homeOf }: Guards, cell: number): Rect | null {
  const home = homeOf[cell];
  if (!home) return null;
  const { width, height } = masterOf(design, cell);
  const up = LEEWAY * height;
  const along = up + Math.max(width - (home.right - home.left), 0);
  return { left: home.left - along, bottom: home.bottom - up, right: home.right + along, top: home.top + up };
}

/** Whether a diode is no further from its gate than the gate's tether allows. */
export function isBesideGate(design: Design, { gateOf, gapOf, homeOf }: Guards, diode: number): boolean {
  const gate = gateOf[diode];
  const { width, height } = masterOf(design, gate);
  const shrinkage = Math.max(homeOf[gate].right - homeOf[gate].left - width, 0);
  return gapBetween(design, diode, gate) <= gapOf[diode] + 2 * LEEWAY * height + shrinkage;
}
