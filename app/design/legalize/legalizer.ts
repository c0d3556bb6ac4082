import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import type { Design } from '../design.ts';
import { type Edit, moveEdit, type Placement } from '../edits.ts';
import { isMirrored, isUpsideDown, type Rect } from '../floorplan.ts';
import { plainName } from '../names.ts';
import { masterOf } from '../queries.ts';
import { regionsForRepeater, regionsOpenTo } from '../regions.ts';
import type { Limits, Opening } from './lane-occupants.ts';
import { lowerBound, sitesUnder, sitesWithin } from './lanes.ts';
import { isMovable, type LegalizerRules, Occupancy } from './occupancy.ts';
import { type Span, stretchFrom, type Stretches, without } from './stretches.ts';

export class NoRoomError extends UserError {
  /** The cell that found no sites. */
  readonly cell: number;

  constructor(message: string, cell = NONE) {
    super(message);
    this.cell = cell;
  }
}

export type { LegalizerRules };

/** Disturbing a bystander lengthens the ECO list, so it counts for more than moving the cell that has changed. */
const BYSTANDER_WEIGHT = 1.5;
/** In row heights. */
const NEARBY = 2.5;

/** A master that looks for sites near a lower left corner. */
interface Search {
  /** NONE for a cell that is yet to be made. */
  cell: number;
  master: number;
  /** Those that it may stand in. */
  regions: number[];
  x: number;
  y: number;
  weight: number;
  /** The most that it may cost, in database units. */
  bound: number;
  pushes: boolean;
  evicts?: boolean;
  staysInRow?: boolean;
}

type Place = [lane: number, opening: Opening, width: number, region: number];

export interface PeekOptions {
  /** The cell that would take the master. Its own sites count as free, and it keeps its mirroring. */
  cell?: number;
  /** For a new repeater, the net that it goes into, which decides the fences that it may enter. */
  net?: number;
  /** How far from the wanted corner to look, along both axes together. What neighbours are pushed counts too. */
  reach?: number;
  mayPush?: boolean;
  /** Only in the row that the corner is on. */
  staysInRow?: boolean;
}

export interface Spot {
  at: Placement;
  pushed: [cell: number, to: Placement][];
}

/**
 * Puts changed cells on free sites, pushing neighbours along their row where that disturbs less than going further.
 * Fillers and decaps count as free space: `refill` removes them afterwards. A cell that was not legal to begin with
 * stays as it is until something lands on it, and is then made legal in turn.
 */
export class Legalizer {
  private readonly design: Design;
  private readonly occupancy: Occupancy;
  private readonly weightOf: (cell: number) => number;
  private readonly bystanderWeightOf: (cell: number) => number;

  /** `unsettled` are changed cells that the first `settle` will be given. */
  constructor(design: Design, rules: LegalizerRules = {}, unsettled: Iterable<number> = []) {
    this.design = design;
    this.occupancy = new Occupancy(design, rules, new Set(unsettled));
    this.weightOf = rules.weightOf ?? (() => 1);
    this.bystanderWeightOf = (cell) => BYSTANDER_WEIGHT * this.weightOf(cell);
  }

  /**
   * Call after cells were added, resized, moved or removed. Returns the moves that make them legal, which the caller
   * must apply. After a `NoRoomError`, undo the changes and `restore` their cells.
   */
  settle(changed: Iterable<number>): Edit[] {
    const { design, occupancy } = this;
    const queue = new Set(changed);
    for (const cell of queue) occupancy.release(cell);
    // Cells that mind most choose first.
    const waiting = [...queue]
      .filter((cell) => isMovable(design, cell))
      .map((cell) => ({ cell, weight: this.weightOf(cell) }))
      .sort((a, b) => b.weight - a.weight)
      .map(({ cell }) => cell);
    const moved = new Set<number>();
    for (const cell of waiting) {
      const place = this.findPlace(this.searchFor(cell));
      if (!place) {
        for (const other of moved) occupancy.release(other);
        this.restore([...moved, ...waiting].filter((other) => !queue.has(other)));
        throw new NoRoomError(`The rows have no free sites for ${plainName(design.cells.names, cell)}.`, cell);
      }
      this.land(cell, place, moved, waiting);
    }
    return this.movesOf(moved);
  }

  /**
   * Where cells have gone from these outlines and left a gap that is not legal, shifts a neighbour if one may move.
   * Returns the moves, which the caller must apply.
   */
  closeGaps(outlines: Rect[]): Edit[] {
    const { occupancy } = this;
    const moved = new Set<number>();
    for (const outline of outlines) {
      occupancy.lanes.forEachUnder(outline, (lane) => {
        const [occupants, gaps] = [occupancy.occupants[lane], occupancy.gapsIn(lane)];
        const index = lowerBound(occupants.starts, sitesUnder(occupancy.lanes.list[lane], outline)[0]);
        if (!gaps || index === 0 || index === occupants.starts.length || occupants.allowsGap(index, gaps)) return;
        const neighbours = [occupants.cells[index - 1], occupants.cells[index]];
        for (const cell of neighbours.filter((one) => one !== NONE && !occupancy.isHeld(one)))
          if (this.shift(cell, lane, moved)) return;
      });
    }
    return this.movesOf(moved);
  }

  /** Takes cells as they stand in the design, after their edits were undone. */
  restore(cells: Iterable<number>): void {
    const list = new Set(cells);
    for (const cell of list) this.occupancy.release(cell);
    for (const cell of list) if (isMovable(this.design, cell)) this.occupancy.register(cell);
  }

  /** The best legal place for a master near a lower left corner, or null. It changes nothing, and looks only nearby. */
  peek(master: number, x: number, y: number, options: PeekOptions = {}): Spot | null {
    const { cell = NONE, net = NONE, reach = Infinity, mayPush = false, staysInRow } = options;
    const { occupancy } = this;
    if (cell !== NONE) occupancy.release(cell);
    const regions = cell === NONE ? regionsForRepeater(this.design, net) : regionsOpenTo(this.design, cell);
    const place = this.findPlace({
      cell,
      master,
      regions,
      x,
      y,
      weight: 1,
      bound: reach + 0.5,
      pushes: mayPush,
      staysInRow,
    });
    let spot: Spot | null = null;
    if (place) {
      const [lane, opening, width] = place;
      const occupants = occupancy.occupants[lane];
      const pushed = occupants.pushedBy(opening, width).map(([at, site]): Spot['pushed'][number] => {
        return [occupants.cells[at], this.placementAt(lane, site, occupants.cells[at])];
      });
      spot = { at: this.placementAt(lane, opening.site, cell), pushed };
    }
    if (cell !== NONE) this.restore([cell]);
    return spot;
  }

  /** Where a cell would stand with another master, if that fits on its present sites and the free ones beside them. */
  fitInPlace(cell: number, master: number): Placement | null {
    const { cells, library } = this.design;
    const reach = Math.abs(library.masters[master].width - library.masters[cells.master[cell]].width);
    return this.peek(master, cells.x[cell], cells.y[cell], { cell, reach, staysInRow: true })?.at ?? null;
  }

  private searchFor(cell: number): Search {
    const { master, x, y } = this.design.cells;
    const [regions, weight] = [regionsOpenTo(this.design, cell), this.weightOf(cell)];
    return {
      cell,
      master: master[cell],
      regions,
      x: x[cell],
      y: y[cell],
      weight,
      bound: Infinity,
      pushes: true,
      evicts: true,
    };
  }

  /** Adds to `moved`, and to `evicted` the loose cells that are in the way. */
  private land(cell: number, [lane, opening, width, region]: Place, moved: Set<number>, evicted: number[]): void {
    const { occupancy } = this;
    const arrive = (one: number, start: number, end: number): void => {
      occupancy.setHome(one, lane, start);
      moved.add(one);
      for (const [other, span] of occupancy.loose.get(lane) ?? []) {
        if (span[0] >= end || span[1] <= start) continue;
        occupancy.release(other);
        evicted.push(other);
      }
    };
    if (this.design.floorplan.grouping) occupancy.regions.set(cell, region);
    occupancy.occupants[lane].occupy(cell, opening, width, arrive);
    arrive(cell, opening.site, opening.site + width);
  }

  /** Moves a cell along its lane, by no more than its width, to where its gaps are legal. False if there is no such place. */
  private shift(cell: number, lane: number, moved: Set<number>): boolean {
    const { occupancy } = this;
    const [site, { width }] = [occupancy.siteOf[cell], masterOf(this.design, cell)];
    const { x, step } = occupancy.lanes.list[lane];
    const region = occupancy.regions.get(cell) ?? NONE;
    const search = { ...this.searchFor(cell), x: x + site * step, evicts: false };
    occupancy.release(cell);
    const place = this.placeIn(lane, region, search, Infinity);
    const isNear = place !== null && Math.abs(place[1].site - site) * step <= width;
    const home: Place = [lane, { index: 0, site, cost: 0, pushed: [] }, Math.ceil(width / step), region];
    this.land(cell, isNear ? place : home, moved, []);
    return isNear;
  }

  private movesOf(moved: Set<number>): Edit[] {
    const { laneOf, siteOf } = this.occupancy;
    return [...moved].flatMap((cell) =>
      moveEdit(this.design, cell, this.placementAt(laneOf[cell], siteOf[cell], cell)),
    );
  }

  /** Looks nearby first, since in a full row a search without a bound goes far before it tries the next row. */
  private findPlace(search: Search): Place | null {
    const near = NEARBY * search.weight * this.design.library.masters[search.master].height;
    return (near < search.bound && this.findWithin(search, near)) || this.findWithin(search, search.bound);
  }

  /** Tries lanes outwards until the climb alone costs more than the best opening. */
  private findWithin(search: Search, bound: number): Place | null {
    const { lanes } = this.occupancy;
    const { y, weight } = search;
    let best: Place | null = null;
    const distanceTo = (lane: number): number =>
      lane < 0 || lane >= lanes.list.length ? Infinity : Math.abs(lanes.list[lane].y - y);
    for (let above = lanes.firstFrom(y), below = above - 1; ;) {
      const index = distanceTo(above) <= distanceTo(below) ? above++ : below--;
      const climb = weight * distanceTo(index);
      if (!(climb < bound) || (search.staysInRow && climb > 0)) return best;
      for (const region of search.regions) {
        const place = this.placeIn(index, region, search, bound - climb);
        if (!place) continue;
        best = place;
        bound = climb + place[1].cost * lanes.list[index].step;
      }
    }
  }

  private placeIn(index: number, region: number, search: Search, bound: number): Place | null {
    const lane = this.occupancy.lanes.list[index];
    const { width, height } = this.design.library.masters[search.master];
    if (lane.height !== height) return null;
    const limits = this.limitsIn(index, region, search);
    if (limits.stretches.length === 0) return null;
    const [wanted, sites] = [(search.x - lane.x) / lane.step, Math.ceil(width / lane.step)];
    const occupants = this.occupancy.occupants[index];
    const opening = occupants.findOpening(
      wanted,
      sites,
      search.weight,
      this.bystanderWeightOf,
      bound / lane.step,
      limits,
    );
    return opening && [index, opening, sites, region];
  }

  /** A loose cell may be evicted by a cell that settles, but a look ahead cannot tell where it would go. */
  private limitsIn(lane: number, region: number, { cell, master, pushes, evicts }: Search): Limits {
    const { occupancy } = this;
    const { keepOuts } = occupancy;
    const loose = evicts ? undefined : occupancy.loose.get(lane);
    const narrowed = (one: number, stretches: Stretches): Stretches => {
      const bounds = one === NONE ? null : occupancy.rules.boundsOf?.(one);
      if (!bounds && !loose?.size) return stretches;
      const barred: Span[] = [...(loose?.values() ?? [])];
      const [start, end] = bounds ? sitesWithin(occupancy.lanes.list[lane], bounds) : [-Infinity, Infinity];
      return without(stretches, [...barred, [-Infinity, start], [end, Infinity]]);
    };
    const playOf: Limits['playOf'] = (other, start, end, direction) => {
      if (!pushes || occupancy.isHeld(other)) return 0;
      const own = narrowed(other, occupancy.stretchesOf(other, lane));
      const at = stretchFrom(own, start);
      if (!(own[at] <= start && end <= own[at + 1])) return 0;
      return direction > 0 ? own[at + 1] - end : start - own[at];
    };
    const stretches = narrowed(cell, keepOuts.stretchesIn(lane, region, keepOuts.clearanceOf(cell, master)));
    return {
      stretches,
      pushes: pushes && !occupancy.rules.freeSitesOnly,
      playOf,
      gaps: occupancy.gapsIn(lane, cell, master),
    };
  }

  /** The row says which way up; a cell keeps its mirroring from left to right. */
  private placementAt(index: number, site: number, cell: number): Placement {
    const lane = this.occupancy.lanes.list[index];
    const mirrors = cell !== NONE && isMirrored(this.design.cells.orientation[cell]);
    const orientation = isUpsideDown(lane.orientation) ? (mirrors ? 'S' : 'FS') : mirrors ? 'FN' : 'N';
    return { x: lane.x + site * lane.step, y: lane.y, orientation };
  }
}
