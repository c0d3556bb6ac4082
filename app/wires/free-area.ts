import { NONE, resized } from '../common/columns.ts';
import { CellStatus, type Design } from '../design/design.ts';
import { holdsPoint, type Rect } from '../design/floorplan.ts';
import { LaneOccupants } from '../design/legalize/lane-occupants.ts';
import { Lanes, lowerBound } from '../design/legalize/lanes.ts';
import { cellCount, masterOf, outlineOf } from '../design/queries.ts';

/** Where a buffer could stand: the rows, less macros and hard blockages. Strips are sorted by bottom, then left. */
export interface FreeArea {
  bottom: Int32Array;
  left: Int32Array;
  right: Int32Array;
  rowHeight: number;
  /** The rectangles of each fence. They are in the strips, but open only to the nets that have a pin in them. */
  fences?: Rect[][];
  /** No buffer may go outside it. */
  window?: Rect;
}

/** In row heights. A sliver between two halos holds no buffer worth having. */
const NARROWEST = 1.5;

export function freeAreaOf(design: Design, window?: Rect): FreeArea {
  const lanes = new Lanes(design);
  const blocked = lanes.list.map((): [number, number][] => []);
  const block = (rect: Rect): void =>
    lanes.forEachUnder(rect, (lane) =>
      blocked[lane].push([rect.left - lanes.list[lane].x, rect.right - lanes.list[lane].x]),
    );
  design.floorplan.blockages.filter(({ isHard }) => isHard).forEach(block);
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] === NONE || design.cells.status[cell] === CellStatus.unplaced) continue;
    const { kind } = masterOf(design, cell);
    if (kind === 'block' || kind === 'pad') block(outlineOf(design, cell));
  }
  const [bottom, left, right]: number[][] = [[], [], []];
  lanes.list.forEach((lane, index) => {
    const { starts, ends } = new LaneOccupants(lane.right - lane.x, blocked[index]);
    for (let gap = 1; gap < starts.length; gap++) {
      if (starts[gap] - ends[gap - 1] < NARROWEST * lane.height) continue;
      bottom.push(lane.y);
      left.push(lane.x + ends[gap - 1]);
      right.push(lane.x + starts[gap]);
    }
  });
  const shared = (values: number[]): Int32Array => resized(Int32Array.from(values), values.length);
  const rowHeight = lanes.list.reduce((tallest, { height }) => Math.max(tallest, height), 0);
  const fences = design.floorplan.grouping?.regions.filter(({ isFence }) => isFence).map(({ rects }) => rects);
  return { bottom: shared(bottom), left: shared(left), right: shared(right), rowHeight, fences, window };
}

export const isInFence = (fence: Rect[], x: number, y: number): boolean => fence.some((rect) => holdsPoint(rect, x, y));

/** Whether a point is outside the window, or in one of some fences. */
export function isBarredAt({ window }: FreeArea, fences: Rect[][] | undefined, x: number, y: number): boolean {
  if (window && !holdsPoint(window, x, y)) return true;
  return fences !== undefined && fences.some((fence) => isInFence(fence, x, y));
}

export function isFreeAt({ bottom, left, right, rowHeight }: FreeArea, x: number, y: number): boolean {
  const end = lowerBound(bottom, y + 1);
  if (end === 0 || y > bottom[end - 1] + rowHeight) return false;
  const first = lowerBound(bottom, bottom[end - 1], 0, end);
  const strip = lowerBound(left, x + 1, first, end) - 1;
  return strip >= first && x <= right[strip];
}

/** The free point nearest to one that may be on a macro or outside the rows, or null if none is within `reach`. */
export function nearestFree(area: FreeArea, x: number, y: number, reach: number): [x: number, y: number] | null {
  const { bottom, left, right, rowHeight } = area;
  let nearest: [number, number] | null = null;
  const visit = (strip: number): boolean => {
    if (strip < 0 || strip >= bottom.length) return false;
    const middle = bottom[strip] + (rowHeight >> 1);
    if (Math.abs(middle - y) >= reach) return false;
    const along = Math.min(Math.max(x, left[strip]), right[strip]);
    if (Math.abs(along - x) + Math.abs(middle - y) < reach) {
      reach = Math.abs(along - x) + Math.abs(middle - y);
      nearest = [along, middle];
    }
    return true;
  };
  const start = lowerBound(bottom, y - (rowHeight >> 1));
  for (let step = 0, up = true, down = true; up || down; step++) {
    up &&= visit(start + step);
    down &&= visit(start - step - 1);
  }
  return nearest;
}
