// Cells that are several rows high. They are never pushed, so only legalising a whole placement looks for their sites.
import { NONE } from '../../common/columns.ts';
import type { Design } from '../design.ts';
import type { Placement } from '../edits.ts';
import { isMirrored, isUpsideDown } from '../floorplan.ts';
import { masterOf } from '../queries.ts';
import { type Lanes, sitesUnder } from './lanes.ts';
import type { Occupancy } from './occupancy.ts';
import { regionsOpenTo } from '../regions.ts';
import { sitesBeside, type Span, spansOf, type Stretches, without } from './stretches.ts';

/** The lanes at `x` from this one up to exactly `top`, or null if there is a break. */
export function lanesUnderTall(lanes: Lanes, bottom: number, top: number, x: number): number[] | null {
  const stack = [bottom];
  let y = lanes.list[bottom].y + lanes.list[bottom].height;
  while (y < top) {
    let next = NONE;
    lanes.forEachUnder({ left: x, right: x + 1, bottom: y, top: y + 1 }, (lane) => (next = lane));
    if (next === NONE || lanes.list[next].y !== y) return null;
    stack.push(next);
    y += lanes.list[next].height;
  }
  return y === top ? stack : null;
}

/** The sites of the stack's first lane that a cell may have in all of them. Cells that can be pushed count as absent. */
export function tallStretches(design: Design, occupancy: Occupancy, stack: number[], cell: number): Stretches {
  const { lanes, keepOuts } = occupancy;
  const first = lanes.list[stack[0]];
  const [region] = regionsOpenTo(design, cell);
  const barred = stack.flatMap((index) => {
    const { x, step } = lanes.list[index];
    const { starts, ends, cells } = occupancy.occupants[index];
    const walls = starts.flatMap((start, at): Span[] =>
      cells[at] === NONE || occupancy.isHeld(cells[at]) ? [[start, ends[at]]] : [],
    );
    const open = without(
      keepOuts.stretchesIn(index, region, keepOuts.clearanceOf(cell, design.cells.master[cell])),
      walls,
    );
    const closed = spansOf([-Infinity, ...open, Infinity]);
    return closed.map(([start, end]) =>
      sitesUnder(first, { left: x + start * step, right: x + end * step, bottom: 0, top: 0 }),
    );
  });
  return sitesBeside(barred, first.siteCount);
}

/** The nearest place, or null. A cell of an even number of rows has the same rail at both ends, so it takes an upright row. */
export function placeTall(design: Design, occupancy: Occupancy, cell: number): Placement | null {
  const { lanes } = occupancy;
  const { width, height } = masterOf(design, cell);
  const [x, y, mirrors] = [design.cells.x[cell], design.cells.y[cell], isMirrored(design.cells.orientation[cell])];
  let [best, bound]: [Placement | null, number] = [null, Infinity];
  for (const index of [...lanes.list.keys()].sort(
    (a, b) => Math.abs(lanes.list[a].y - y) - Math.abs(lanes.list[b].y - y),
  )) {
    const lane = lanes.list[index];
    if (Math.abs(lane.y - y) >= bound) break;
    const stack = lanesUnderTall(lanes, index, lane.y + height, Math.min(Math.max(x, lane.x), lane.right - 1));
    const isFlipped = isUpsideDown(lane.orientation);
    if (!stack || (stack.length % 2 === 0 && isFlipped)) continue;
    const sites = Math.ceil(width / lane.step);
    for (const [start, end] of spansOf(tallStretches(design, occupancy, stack, cell))) {
      const left = lane.x + lane.step * Math.min(Math.max(Math.round((x - lane.x) / lane.step), start), end - sites);
      const distance = Math.abs(left - x) + Math.abs(lane.y - y);
      if (end - start < sites || distance >= bound) continue;
      best = { x: left, y: lane.y, orientation: isFlipped ? (mirrors ? 'S' : 'FS') : mirrors ? 'FN' : 'N' };
      bound = distance;
    }
  }
  return best;
}
