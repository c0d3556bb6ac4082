import { NONE } from '../../common/columns.ts';
import { append } from '../../common/maps.ts';
import { CellStatus, type Design } from '../design.ts';
import { encloses, isTurned, isUpsideDown, type Rect } from '../floorplan.ts';
import { isFill, standsInRows } from '../library.ts';
import { cellCount, masterOf, outlineOf } from '../queries.ts';
import { regionOf } from '../regions.ts';
import { type FillRules, givesWay } from './fillers.ts';
import { type GapRule, GapRules, PLAIN_EDGE, type Side } from './gap-rules.ts';
import { KeepOuts } from './keep-outs.ts';
import { type Gaps, LaneOccupants } from './lane-occupants.ts';
import { Lanes, sitesUnder } from './lanes.ts';
import type { Span, Stretches } from './stretches.ts';

export interface LegalizerRules extends FillRules {
  /** A rectangle that the cell must stay in, whether it is settled or pushed. */
  boundsOf?(cell: number): Rect | null;
  /** Pushes nobody. */
  freeSitesOnly?: boolean;
  /** How much a cell minds being moved. The default is 1. */
  weightOf?(cell: number): number;
}

/** Whether the cell is one that can be put on sites. */
export function isMovable(design: Design, cell: number): boolean {
  if (design.cells.master[cell] === NONE || design.cells.status[cell] !== CellStatus.placed) return false;
  const master = masterOf(design, cell);
  return standsInRows(master) && !isFill(master);
}

const wallKey = (lane: number, site: number, side: Side): string => `${lane} ${site} ${side}`;

/** Which cell stands on which sites. Fill that gives way is left out. */
export class Occupancy {
  readonly lanes: Lanes;
  readonly occupants: LaneOccupants[];
  readonly keepOuts: KeepOuts;
  /** By cell. The lane is NONE for one that is not on sites of its own. */
  readonly laneOf: number[];
  readonly siteOf: number[];
  /** The cells that are off the sites or overlap, and that may be moved, under each lane that they cover. */
  readonly loose = new Map<number, Map<number, Span>>();
  /** By cell, in a design that has regions. */
  readonly regions = new Map<number, number>();
  private readonly gapRules: GapRules;
  /** By lane. */
  private readonly gapRuleOf: (GapRule | null)[];
  /** The typed edges of the cells among the obstacles, by `wallKey`. */
  private readonly wallEdges = new Map<string, number>();
  private readonly looseLanes = new Map<number, number[]>();
  private readonly design: Design;
  readonly rules: LegalizerRules;

  constructor(design: Design, rules: LegalizerRules, skipped: Set<number>) {
    this.design = design;
    this.rules = rules;
    this.laneOf = new Array(cellCount(design)).fill(NONE);
    this.siteOf = new Array(cellCount(design)).fill(0);
    const lanes = (this.lanes = new Lanes(design));
    this.keepOuts = new KeepOuts(design, lanes, rules.region);
    this.gapRules = new GapRules(design);
    this.gapRuleOf = lanes.list.map((lane) => this.gapRules.in(lane));
    const obstacles = lanes.list.map((): Span[] => []);
    const block = (rect: Rect): void =>
      lanes.forEachUnder(rect, (lane) => obstacles[lane].push(sitesUnder(lanes.list[lane], rect)));
    design.floorplan.blockages.filter(({ isHard }) => isHard).forEach(block);
    const byHeight = new Map<number, number[]>();
    const { master, status, x, y } = design.cells;
    for (let cell = 0; cell < cellCount(design); cell++) {
      if (master[cell] === NONE || status[cell] === CellStatus.unplaced || givesWay(design, cell, rules)) continue;
      if (!isMovable(design, cell)) {
        if (masterOf(design, cell).kind !== 'cover') block(outlineOf(design, cell));
        if (this.gapRules.hasEdges) this.noteWall(cell);
      } else if (!skipped.has(cell)) append(byHeight, y[cell], cell);
    }
    this.occupants = lanes.list.map(({ siteCount }, lane) => new LaneOccupants(siteCount, obstacles[lane]));
    for (const cells of byHeight.values()) for (const cell of cells.sort((a, b) => x[a] - x[b])) this.register(cell);
  }

  /** Whether the cell stays where it is when another wants its sites. */
  isHeld(cell: number): boolean {
    const { rules } = this;
    return (
      rules.freeSitesOnly === true || masterOf(this.design, cell).kind !== 'core' || rules.isPinned?.(cell) === true
    );
  }

  /** The rule for gaps in a lane, if it has one. The newcomer is a cell, or NONE, with a master. */
  gapsIn(lane: number, newcomer = NONE, master = NONE): Gaps | undefined {
    const rule = this.gapRuleOf[lane];
    if (!rule) return undefined;
    const { starts, ends, cells } = this.occupants[lane];
    const edgeOf = (at: number, side: Side): number => {
      if (!this.gapRules.hasEdges) return PLAIN_EDGE;
      if (at === NONE) return this.gapRules.edgeOf(newcomer, master, side);
      if (cells[at] !== NONE) return this.gapRules.edgeOf(cells[at], this.design.cells.master[cells[at]], side);
      return this.wallEdges.get(wallKey(lane, side < 0 ? starts[at] : ends[at], side)) ?? PLAIN_EDGE;
    };
    return { rule, edgeOf };
  }

  /** Where a cell that has been registered or settled may stand in a lane. */
  stretchesOf(cell: number, lane: number): Stretches {
    const region = this.regions.size === 0 ? NONE : (this.regions.get(cell) ?? NONE);
    return this.keepOuts.stretchesIn(lane, region, this.keepOuts.clearanceOf(cell, this.design.cells.master[cell]));
  }

  /** Takes a cell as it stands in the design. */
  register(cell: number): void {
    const { design, lanes } = this;
    const outline = outlineOf(design, cell);
    const orientation = design.cells.orientation[cell];
    if (design.floorplan.grouping) this.regions.set(cell, regionOf(design, cell));
    const lane = isTurned(orientation) ? NONE : lanes.holding(outline);
    if (lane !== NONE && isUpsideDown(orientation) === isUpsideDown(lanes.list[lane].orientation)) {
      const [start, end] = sitesUnder(lanes.list[lane], outline);
      if (this.occupants[lane].isFree(start, end)) {
        this.occupants[lane].add(cell, start, end);
        this.setHome(cell, lane, start);
        return;
      }
    }
    const { region } = this.rules;
    const isStuck =
      this.isHeld(cell) || !lanes.heights.has(masterOf(design, cell).height) || (region && !encloses(region, outline));
    const covered: number[] = [];
    lanes.forEachUnder(outline, (under) => {
      covered.push(under);
      const span = sitesUnder(lanes.list[under], outline);
      if (isStuck) this.keepOuts.addStuck(under, cell, span);
      else this.loose.set(under, (this.loose.get(under) ?? new Map()).set(cell, span));
    });
    this.looseLanes.set(cell, covered);
  }

  setHome(cell: number, lane: number, site: number): void {
    while (this.laneOf.length <= cell) {
      this.laneOf.push(NONE);
      this.siteOf.push(0);
    }
    this.laneOf[cell] = lane;
    this.siteOf[cell] = site;
  }

  release(cell: number): void {
    if ((this.laneOf[cell] ?? NONE) !== NONE) this.occupants[this.laneOf[cell]].remove(this.siteOf[cell]);
    this.setHome(cell, NONE, 0);
    for (const lane of this.looseLanes.get(cell) ?? []) {
      this.loose.get(lane)?.delete(cell);
      this.keepOuts.removeStuck(lane, cell);
    }
    this.looseLanes.delete(cell);
  }

  private noteWall(cell: number): void {
    const outline = outlineOf(this.design, cell);
    this.lanes.forEachUnder(outline, (lane) => {
      const [start, end] = sitesUnder(this.lanes.list[lane], outline);
      for (const side of [-1, 1] as const) {
        const edge = this.gapRules.edgeOf(cell, this.design.cells.master[cell], side);
        this.wallEdges.set(wallKey(lane, side < 0 ? start : end, side), edge);
      }
    });
  }
}
