// Makes a whole placement legal, such as a global one, and moves legal cells only to make room.
import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { cloneDesign, type Design } from '../design.ts';
import { diffDesigns } from '../diff.ts';
import { applyEdits, cellRecord, type Edit, moveEdit } from '../edits.ts';
import { isFill } from '../library.ts';
import { plainName } from '../names.ts';
import { isPinPlaced, masterOf, outlineOf, pinsOfCell, pinsOfNet, pinX, pinY } from '../queries.ts';
import { Lanes } from './lanes.ts';
import { Legalizer, type LegalizerRules, NoRoomError } from './legalizer.ts';
import { countFaults, type Fault, findMisplaced } from './misplaced.ts';
import { Occupancy } from './occupancy.ts';
import { refillEdits } from './refill.ts';
import { placeTall } from './tall-cells.ts';

/** A net with more pins than this, such as a clock, says little about where a cell belongs. */
const MOST_TELLING_PINS = 64;

export interface WholeRules extends LegalizerRules {
  /** Cells that stay even if they are misplaced. They must be pinned too. */
  mustStay?(cell: number): boolean;
}

export interface Legalization {
  edits: Edit[];
  /** How many cells had each fault. */
  faults: Partial<Record<Fault, number>>;
  /** Of the cells that had a place and have another, without fill. */
  moved: number;
  meanDistanceUm: number;
  longestDistanceUm: number;
}

/** Puts a cell at the middle of the placed pins that it is wired to, or of the die. */
function roughPlace(design: Design, cell: number): Edit[] {
  const nets = pinsOfCell(design, cell).map((pin) => design.pins.net[pin]);
  const telling = nets.filter((net) => net !== NONE && design.nets.pinCount[net] <= MOST_TELLING_PINS);
  const pins = telling.flatMap((net) => pinsOfNet(design, net)).filter((pin) => isPinPlaced(design, pin));
  const { left, bottom, right, top } = design.floorplan.die;
  const middle = (along: typeof pinX, otherwise: number): number =>
    Math.round(pins.length > 0 ? pins.reduce((sum, pin) => sum + along(design, pin), 0) / pins.length : otherwise);
  return moveEdit(design, cell, {
    x: middle(pinX, (left + right) / 2),
    y: middle(pinY, (bottom + top) / 2),
    orientation: 'N',
  });
}

function settleTall(design: Design, cells: number[], rules: LegalizerRules, misplaced: Set<number>): void {
  const occupancy = new Occupancy(design, rules, misplaced);
  for (const cell of cells) {
    const at = placeTall(design, occupancy, cell);
    if (!at) throw new NoRoomError(`The rows have no free sites for ${plainName(design.cells.names, cell)}.`, cell);
    applyEdits(design, moveEdit(design, cell, at));
    occupancy.register(cell);
  }
}

/** From left to right disturbs least. In crowded rows that may strand a wide cell, so then the widest go first. */
function settleAll(design: Design, cells: number[], rules: LegalizerRules): Edit[] {
  const { x } = design.cells;
  const byX = cells.toSorted((a, b) => x[a] - x[b]);
  try {
    return new Legalizer(design, rules, byX).settle(byX);
  } catch (error) {
    if (!(error instanceof NoRoomError)) throw error;
    return new Legalizer(design, rules, byX).settle(
      byX.sort((a, b) => masterOf(design, b).width - masterOf(design, a).width),
    );
  }
}

function distancesOf({ floorplan }: Design, edits: Edit[]): Omit<Legalization, 'edits' | 'faults'> {
  const distances = edits.flatMap((edit) =>
    edit.kind === 'move' && edit.from && edit.to
      ? (Math.abs(edit.to.x - edit.from.x) + Math.abs(edit.to.y - edit.from.y)) / floorplan.dbuPerUm
      : [],
  );
  return {
    moved: distances.length,
    meanDistanceUm: distances.reduce((sum, distance) => sum + distance / distances.length, 0),
    longestDistanceUm: distances.reduce((longest, distance) => Math.max(longest, distance), 0),
  };
}

/** Changes nothing, and returns the edits. A misplaced cell moves even if it is pinned. Throws `NoRoomError`. */
export function legalizeAll(original: Design, given: WholeRules = {}): Legalization {
  if (original.floorplan.rows.length === 0) throw new UserError('This design has no rows to put its cells on.');
  const design = cloneDesign(original);
  const mendable = (): Map<number, Fault> =>
    new Map([...findMisplaced(design)].filter(([cell]) => !given.mustStay?.(cell)));
  const [counts, faults] = [countFaults(findMisplaced(design)), mendable()];
  const rules: LegalizerRules = { ...given, isPinned: (cell) => !faults.has(cell) && given.isPinned?.(cell) === true };
  const { heights } = new Lanes(design);
  const isFillCell = (cell: number): boolean => isFill(masterOf(design, cell));
  const isTall = (cell: number): boolean => !heights.has(masterOf(design, cell).height);
  const fill = [...faults.keys()].filter(isFillCell);
  let cells = [...faults.keys()].filter((cell) => !isFillCell(cell));
  for (const cell of cells) if (faults.get(cell) === 'unplaced') applyEdits(design, roughPlace(design, cell));
  if (cells.some(isTall)) {
    settleTall(design, cells.filter(isTall), rules, new Set(cells));
    cells = [...mendable().keys()].filter((cell) => !isFillCell(cell) && !isTall(cell));
  }
  applyEdits(design, settleAll(design, cells, rules));
  const moves = diffDesigns(original, design);
  const holes = fill.filter((cell) => faults.get(cell) !== 'unplaced').map((cell) => outlineOf(design, cell));
  const removals = fill.map((cell): Edit => ({ kind: 'removeCell', ...cellRecord(design, cell) }));
  applyEdits(design, removals);
  const edits = moves.concat(removals, refillEdits(design, moves, rules, holes));
  return { edits, faults: counts, ...distancesOf(design, moves) };
}
