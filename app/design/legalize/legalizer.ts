import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { CellStatus, type Design } from '../design.ts';
import { type Edit, type Placement, placementOf, samePlacement } from '../edits.ts';
import { isTurned, isUpsideDown, ORIENTATIONS, type Rect } from '../floorplan.ts';
import { nameOf, plainName } from '../names.ts';
import { cellCount, masterOf, outlineOf } from '../queries.ts';
import { LaneOccupants, type Opening } from './lane-occupants.ts';
import { type Lane, Lanes } from './lanes.ts';

export class NoRoomError extends UserError {}

export interface LegalizerRules {
  /** Cells that must not be pushed, beside the fixed ones. */
  isPinned?(cell: number): boolean;
  /** How much a cell minds being moved. The default is 1. */
  weightOf?(cell: number): number;
}

/** Disturbing a bystander lengthens the ECO list, so it counts for more than moving the cell that has changed. */
const BYSTANDER_WEIGHT = 1.5;

/** Whether the cell is one that the legaliser may move or, being a filler, ignore. */
function isMovable(design: Design, cell: number): boolean {
  const { kind } = masterOf(design, cell);
  return design.cells.status[cell] === CellStatus.placed && (kind === 'core' || kind === 'filler');
}

const sitesUnder = ({ x, step }: Lane, { left, right }: Rect): [number, number] => [
  Math.floor((left - x) / step),
  Math.ceil((right - x) / step),
];

/**
 * Puts changed cells on free sites, pushing neighbours along their row where that disturbs less than going further.
 * Fillers count as free space: `displacedFillers` removes them afterwards. A cell that was not legal to begin with
 * stays as it is until something lands on it, and is then made legal in turn.
 */
export class Legalizer {
  private readonly design: Design;
  private readonly lanes: Lanes;
  private readonly occupants: LaneOccupants[];
  private readonly weightOf: (cell: number) => number;
  private readonly bystanderWeightOf: (cell: number) => number;
  private readonly laneOf: number[] = [];
  private readonly siteOf: number[] = [];
  /** The cells that are off the sites or overlap, under each lane that they cover. */
  private readonly loose = new Map<number, Map<number, [start: number, end: number]>>();
  private readonly looseLanes = new Map<number, number[]>();

  /** `unsettled` are changed cells that the first `settle` will be given. */
  constructor(design: Design, rules: LegalizerRules = {}, unsettled: Iterable<number> = []) {
    this.design = design;
    const lanes = (this.lanes = new Lanes(design));
    this.weightOf = rules.weightOf ?? (() => 1);
    this.bystanderWeightOf = (cell) => BYSTANDER_WEIGHT * this.weightOf(cell);
    const heights = new Set(lanes.list.map(({ height }) => height));
    const skipped = new Set(unsettled);
    const obstacles = lanes.list.map((): [number, number][] => []);
    const block = (rect: Rect): void =>
      lanes.forEachUnder(rect, (lane) => obstacles[lane].push(sitesUnder(lanes.list[lane], rect)));
    design.floorplan.blockages.filter(({ isHard }) => isHard).forEach(block);
    const movable: number[] = [];
    for (let cell = 0; cell < cellCount(design); cell++) {
      if (design.cells.master[cell] === NONE || design.cells.status[cell] === CellStatus.unplaced || skipped.has(cell))
        continue;
      const { kind, height } = masterOf(design, cell);
      if (isMovable(design, cell) && kind === 'filler') continue;
      if (isMovable(design, cell) && heights.has(height) && !rules.isPinned?.(cell)) movable.push(cell);
      else block(outlineOf(design, cell));
    }
    this.occupants = lanes.list.map(({ siteCount }, lane) => new LaneOccupants(siteCount, obstacles[lane]));
    const { x } = design.cells;
    for (const cell of movable.sort((a, b) => x[a] - x[b])) this.register(cell);
  }

  /**
   * Call after cells were added, resized, moved or removed. Returns the moves that make them legal, which the caller
   * must apply. After a `NoRoomError` the legaliser is spent.
   */
  settle(changed: Iterable<number>): Edit[] {
    const { design } = this;
    const queue = [...new Set(changed)];
    for (const cell of queue) this.release(cell);
    const isPlaced = (cell: number): boolean => design.cells.master[cell] !== NONE && isMovable(design, cell);
    // Cells that mind most choose first.
    const waiting = queue
      .filter(isPlaced)
      .map((cell) => ({ cell, weight: this.weightOf(cell) }))
      .sort((a, b) => b.weight - a.weight)
      .map(({ cell }) => cell);
    const moved = new Set<number>();
    for (const cell of waiting) {
      const [lane, opening, width] = this.findPlace(cell);
      const land = (other: number, start: number, end: number): void => {
        this.laneOf[other] = lane;
        this.siteOf[other] = start;
        moved.add(other);
        for (const [evicted, span] of this.loose.get(lane) ?? []) {
          if (span[0] >= end || span[1] <= start) continue;
          this.release(evicted);
          waiting.push(evicted);
        }
      };
      this.occupants[lane].occupy(cell, opening, width, land);
      land(cell, opening.site, opening.site + width);
    }
    return [...moved].flatMap((cell): Edit[] => {
      const [from, to] = [placementOf(design, cell), this.placementFor(cell)];
      return samePlacement(from, to) ? [] : [{ kind: 'move', cell: nameOf(design.cells.names, cell), from, to }];
    });
  }

  /** Takes cells as they stand in the design, after their edits were undone. */
  restore(cells: Iterable<number>): void {
    const list = [...cells];
    for (const cell of list) this.release(cell);
    for (const cell of list)
      if (this.design.cells.master[cell] !== NONE && isMovable(this.design, cell)) this.register(cell);
  }

  private register(cell: number): void {
    const { design, lanes } = this;
    const outline = outlineOf(design, cell);
    const orientation = design.cells.orientation[cell];
    const lane = isTurned(orientation) ? NONE : lanes.holding(outline);
    if (lane !== NONE && isUpsideDown(orientation) === isUpsideDown(lanes.list[lane].orientation)) {
      const [start, end] = sitesUnder(lanes.list[lane], outline);
      if (this.occupants[lane].isFree(start, end)) {
        this.occupants[lane].add(cell, start, end);
        this.setHome(cell, lane, start);
        return;
      }
    }
    const covered: number[] = [];
    lanes.forEachUnder(outline, (under) => {
      covered.push(under);
      if (!this.loose.has(under)) this.loose.set(under, new Map());
      this.loose.get(under)?.set(cell, sitesUnder(lanes.list[under], outline));
    });
    this.looseLanes.set(cell, covered);
  }

  private setHome(cell: number, lane: number, site: number): void {
    while (this.laneOf.length <= cell) {
      this.laneOf.push(NONE);
      this.siteOf.push(0);
    }
    this.laneOf[cell] = lane;
    this.siteOf[cell] = site;
  }

  private release(cell: number): void {
    if ((this.laneOf[cell] ?? NONE) !== NONE) this.occupants[this.laneOf[cell]].remove(this.siteOf[cell]);
    this.setHome(cell, NONE, 0);
    for (const lane of this.looseLanes.get(cell) ?? []) this.loose.get(lane)?.delete(cell);
    this.looseLanes.delete(cell);
  }

  /** Tries lanes outwards from the cell until the climb alone costs more than the best opening. */
  private findPlace(cell: number): [lane: number, opening: Opening, width: number] {
    const { design, lanes } = this;
    const { width, height } = masterOf(design, cell);
    const [x, y] = [design.cells.x[cell], design.cells.y[cell]];
    const weight = this.weightOf(cell);
    let best: [number, Opening, number] | null = null;
    let bound = Infinity;
    const distanceTo = (lane: number): number =>
      lane < 0 || lane >= lanes.list.length ? Infinity : Math.abs(lanes.list[lane].y - y);
    for (let above = lanes.firstFrom(y), below = above - 1; ;) {
      const index = distanceTo(above) <= distanceTo(below) ? above++ : below--;
      const climb = weight * distanceTo(index);
      if (climb >= bound) break;
      const lane = lanes.list[index];
      if (lane.height !== height) continue;
      const sites = Math.ceil(width / lane.step);
      const wanted = (x - lane.x) / lane.step;
      const opening = this.occupants[index].findOpening(
        wanted,
        sites,
        weight,
        this.bystanderWeightOf,
        (bound - climb) / lane.step,
      );
      if (!opening) continue;
      best = [index, opening, sites];
      bound = climb + opening.cost * lane.step;
    }
    if (!best) throw new NoRoomError(`The rows have no free sites for ${plainName(design.cells.names, cell)}.`);
    return best;
  }

  /** The row says which way up; the cell keeps its mirroring from left to right. */
  private placementFor(cell: number): Placement {
    const lane = this.lanes.list[this.laneOf[cell]];
    const isMirrored = ['S', 'FN'].includes(ORIENTATIONS[this.design.cells.orientation[cell]]);
    const orientation = isUpsideDown(lane.orientation) ? (isMirrored ? 'S' : 'FS') : isMirrored ? 'FN' : 'N';
    return { x: lane.x + this.siteOf[cell] * lane.step, y: lane.y, orientation };
  }
}
