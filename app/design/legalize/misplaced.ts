// Finds the cells of a placement that are not legal.
import { NONE } from '../../common/columns.ts';
import { CellStatus, type Design } from '../design.ts';
import { isTurned, isUpsideDown } from '../floorplan.ts';
import { isFill, standsInRows } from '../library.ts';
import { cellCount, masterOf, outlineOf } from '../queries.ts';
import { Clearance } from './keep-outs.ts';
import { sitesUnder } from './lanes.ts';
import { isMovable, Occupancy } from './occupancy.ts';
import { holds, meets } from './stretches.ts';
import { lanesUnderTall, tallStretches } from './tall-cells.ts';

/** How the import's notices begin. */
export const NOT_LEGAL = 'The imported placement is not legal';

/** Each completes "cells that …". A cell counts under the first that holds. */
export const FAULTS = {
  unplaced: 'are not placed',
  offSites: "are off the rows' sites, or the wrong way up",
  overlap: 'overlap another cell or a hard blockage',
  region: 'are outside their region, or inside a fence that is not theirs',
  stripe: 'have pins under a power stripe',
  gap: 'are too close to a neighbour, or leave a gap that no filler fits',
} as const;

export type Fault = keyof typeof FAULTS;

export const countFaults = (faults: Map<number, Fault>): Partial<Record<Fault, number>> =>
  Object.fromEntries(
    Array.from(
      Map.groupBy(faults.values(), (fault) => fault),
      ([fault, all]) => [fault, all.length],
    ),
  );

/** The lane that a cell stands properly in, whoever else is there, or NONE. */
function homeOf(design: Design, { lanes }: Occupancy, cell: number): number {
  const orientation = design.cells.orientation[cell];
  const lane = isTurned(orientation) ? NONE : lanes.holding(outlineOf(design, cell));
  return lane !== NONE && isUpsideDown(orientation) === isUpsideDown(lanes.list[lane].orientation) ? lane : NONE;
}

function tallFault(design: Design, occupancy: Occupancy, cell: number): Fault | null {
  const outline = outlineOf(design, cell);
  const { lanes } = occupancy;
  const bottom = lanes.holding({
    ...outline,
    top: outline.bottom + (lanes.list[lanes.firstFrom(outline.bottom)]?.height ?? 0),
  });
  const stack =
    bottom === NONE || isTurned(design.cells.orientation[cell])
      ? null
      : lanesUnderTall(lanes, bottom, outline.top, outline.left);
  if (!stack) return 'offSites';
  occupancy.release(cell);
  const isFree = holds(tallStretches(design, occupancy, stack, cell), ...sitesUnder(lanes.list[bottom], outline));
  occupancy.register(cell);
  return isFree ? null : 'overlap';
}

function findInLane(design: Design, occupancy: Occupancy, lane: number, faults: Map<number, Fault>): void {
  const { keepOuts } = occupancy;
  const occupants = occupancy.occupants[lane];
  const { starts, ends, cells } = occupants;
  const [stuck, gaps] = [keepOuts.stuckIn(lane), occupancy.gapsIn(lane)];
  for (let at = 1; at < cells.length; at++) {
    const cell = cells[at];
    if (cell !== NONE && !holds(occupancy.stretchesOf(cell, lane), starts[at], ends[at])) {
      const region = occupancy.regions.get(cell) ?? NONE;
      const clears = (clearance: number): boolean =>
        holds(keepOuts.stretchesIn(lane, region, clearance), starts[at], ends[at]);
      if (meets(stuck, starts[at], ends[at])) faults.set(cell, 'overlap');
      else if (!clears(0)) faults.set(cell, 'region');
      else if (!clears(keepOuts.clearanceOf(cell, design.cells.master[cell]) & Clearance.stripes))
        faults.set(cell, 'stripe');
    }
    const beside = cell === NONE ? cells[at - 1] : cell;
    if (gaps && beside !== NONE && !faults.has(beside) && !occupants.allowsGap(at, gaps)) faults.set(beside, 'gap');
  }
}

/** Of two cells that overlap, only one counts. Fixed cells are taken as they are. */
export function findMisplaced(design: Design): Map<number, Fault> {
  const faults = new Map<number, Fault>();
  if (design.floorplan.rows.length === 0) return faults;
  const occupancy = new Occupancy(design, {}, new Set());
  const { lanes, occupants } = occupancy;
  const { master, status, x } = design.cells;
  const fill: number[] = [];
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (master[cell] === NONE || (occupancy.laneOf[cell] ?? NONE) !== NONE || !standsInRows(masterOf(design, cell)))
      continue;
    if (status[cell] === CellStatus.unplaced) faults.set(cell, 'unplaced');
    else if (status[cell] === CellStatus.placed && isFill(masterOf(design, cell))) fill.push(cell);
    else if (isMovable(design, cell)) {
      const isTall = !lanes.heights.has(masterOf(design, cell).height);
      const fault = isTall
        ? tallFault(design, occupancy, cell)
        : homeOf(design, occupancy, cell) === NONE
          ? 'offSites'
          : 'overlap';
      if (fault) faults.set(cell, fault);
    }
  }
  for (const lane of lanes.list.keys()) findInLane(design, occupancy, lane, faults);
  const [filledTo, stuck] = [lanes.list.map(() => 0), lanes.list.map((_, lane) => occupancy.keepOuts.stuckIn(lane))];
  for (const cell of fill.sort((a, b) => x[a] - x[b])) {
    if (!lanes.heights.has(masterOf(design, cell).height)) continue;
    const lane = homeOf(design, occupancy, cell);
    const [start, end] = lane === NONE ? [0, 0] : sitesUnder(lanes.list[lane], outlineOf(design, cell));
    if (lane === NONE) faults.set(cell, 'offSites');
    else if (start < filledTo[lane] || !occupants[lane].isFree(start, end) || meets(stuck[lane], start, end))
      faults.set(cell, 'overlap');
    else filledTo[lane] = end;
  }
  return faults;
}
