import { NONE } from '../../common/columns.ts';
import type { Design } from '../design.ts';
import { repeaterPinsOf } from '../equivalents.ts';
import { encloses, isSoft, type Rect, type Region } from '../floorplan.ts';
import { type Lane, type Lanes, sitesUnder, sitesWithin } from './lanes.ts';
import { sitesBeside, type Span, spansOf, type Stretches, stretchesOf, without } from './stretches.ts';

/**
 * The second and third routing layers, by index. As in OpenROAD's `check_placement`, a vertical special wire on one
 * of them bars the sites under it to a cell with a pin on that layer, or on the one below, whose via lands there.
 */
const STRIPE_LAYERS = [1, 2];

/** What a cell keeps clear of, as bits: those of `STRIPE_LAYERS`, then soft blockages. */
export const Clearance = { stripes: 3, softBlockages: 4 } as const;
const CLEARANCES = 8;

function stripesOn({ routing }: Design, wanted: number): Rect[] {
  if (!routing) return [];
  const { count, layer, left, bottom, right, top } = routing.specialShapes;
  const stripes: Rect[] = [];
  for (let at = 0; at < count; at++) {
    if (layer[at] !== wanted || right[at] - left[at] >= top[at] - bottom[at]) continue;
    stripes.push({ left: left[at], bottom: bottom[at], right: right[at], top: top[at] });
  }
  return stripes;
}

const spansUnder = (lane: Lane, rects: Rect[]): Span[] =>
  rects
    .filter(({ bottom, top }) => bottom < lane.y + lane.height && lane.y < top)
    .map((rect) => sitesUnder(lane, rect));

/** The sites that are not wholly in the union of some rectangles, which may meet in the middle of a site or a row. */
function spansOutside(lane: Lane, rects: Rect[]): Span[] {
  const levels = [lane.y, ...rects.map(({ top }) => top).filter((top) => top > lane.y && top < lane.y + lane.height)];
  return levels.flatMap((y) => {
    const inside = rects
      .filter(({ bottom, top }) => bottom <= y && y < top)
      .map(({ left, right }): Span => [left, right]);
    return spansOf(without([lane.x, lane.right], inside)).map(([left, right]) =>
      sitesUnder(lane, { left, right, bottom: y, top: y }),
    );
  });
}

/** What is left of some stretches beside rectangles that are sorted by their left edges. A chip has hundreds of stripes in each row. */
function clearOf(stretches: Stretches, { x, y, step, height }: Lane, rects: Rect[]): Stretches {
  const left: number[] = [];
  let [next, coveredTo] = [0, -Infinity];
  for (let at = 0; at < stretches.length; at += 2) {
    const end = stretches[at + 1];
    let start = Math.max(stretches[at], coveredTo);
    for (; next < rects.length && Math.floor((rects[next].left - x) / step) < end; next++) {
      const rect = rects[next];
      if (rect.bottom >= y + height || rect.top <= y) continue;
      const first = Math.floor((rect.left - x) / step);
      if (first > start) left.push(start, first);
      start = coveredTo = Math.max(start, Math.ceil((rect.right - x) / step));
    }
    if (start < end) left.push(start, end);
  }
  return left;
}

const surrounds = (outer: Region, inner: Region): boolean =>
  inner.rects.every((rect) => outer.rects.some((other) => encloses(other, rect)));

/** Where in each lane a cell may stand, whatever its neighbours do. A lane is surveyed when it is first asked for. */
export class KeepOuts {
  private readonly design: Design;
  private readonly lanes: Lanes;
  private readonly window: Rect | undefined;
  /** By bit of a clearance. */
  private readonly rects: Rect[][];
  /** By master. */
  private readonly clearances: number[];
  private readonly softTenants: Set<number>;
  /** By lane: the cells that are off the sites or overlap, and may not be moved. */
  private readonly stuck: Map<number, Span>[] = [];
  /** By lane, then by region and clearance. */
  private readonly known: Stretches[][];

  /** Nothing may stand outside `window`. */
  constructor(design: Design, lanes: Lanes, window?: Rect) {
    this.design = design;
    this.lanes = lanes;
    this.window = window;
    this.rects = [...STRIPE_LAYERS.map((layer) => stripesOn(design, layer)), design.floorplan.blockages.filter(isSoft)];
    for (const rects of this.rects) rects.sort((a, b) => a.left - b.left);
    this.clearances = design.library.masters.map((master) => {
      const layers = master.pinLayers ?? 0;
      const minds = STRIPE_LAYERS.map((layer) => ((layers | (layers << 1)) & (1 << layer)) !== 0);
      minds.push(this.rects[2].length > 0 && master.kind === 'core' && !repeaterPinsOf(master));
      return minds.reduce((bits, does, bit) => (does && this.rects[bit].length > 0 ? bits | (1 << bit) : bits), 0);
    });
    this.softTenants = new Set(design.floorplan.softTenants);
    this.known = lanes.list.map(() => []);
  }

  /** Bits of `Clearance`, for a cell or NONE with this master. */
  clearanceOf(cell: number, master: number): number {
    const bits = this.clearances[master];
    return bits & Clearance.softBlockages && this.softTenants.has(cell) ? bits & ~Clearance.softBlockages : bits;
  }

  addStuck(lane: number, cell: number, span: Span): void {
    (this.stuck[lane] ??= new Map()).set(cell, span);
    this.known[lane] = [];
  }

  removeStuck(lane: number, cell: number): void {
    if (this.stuck[lane]?.delete(cell)) this.known[lane] = [];
  }

  stuckIn(lane: number): Stretches {
    return stretchesOf([...(this.stuck[lane]?.values() ?? [])]);
  }

  /** `region` is NONE for a cell that belongs to none. */
  stretchesIn(lane: number, region: number, clearance: number): Stretches {
    return (this.known[lane][(region + 1) * CLEARANCES + clearance] ??= this.survey(lane, region, clearance));
  }

  private survey(index: number, region: number, clearance: number): Stretches {
    const lane = this.lanes.list[index];
    if (clearance !== 0) {
      const bit = 31 - Math.clz32(clearance);
      return clearOf(this.stretchesIn(index, region, clearance - (1 << bit)), lane, this.rects[bit]);
    }
    if (!this.window && !this.design.floorplan.grouping && !this.stuck[index]?.size) return [0, lane.siteCount];
    const regions = this.design.floorplan.grouping?.regions ?? [];
    const own = region === NONE ? null : regions[region];
    const fences = regions.filter((other) => other.isFence && other !== own && !(own && surrounds(other, own)));
    const [start, end] = this.window ? sitesWithin(lane, this.window) : [0, lane.siteCount];
    const barred: Span[][] = [
      spansOf(this.stuckIn(index)),
      [
        [0, start],
        [end, lane.siteCount],
      ],
      own ? spansOutside(lane, own.rects) : [],
      ...fences.map(({ rects }) => spansUnder(lane, rects)),
    ];
    return sitesBeside(barred.flat(), lane.siteCount);
  }
}
