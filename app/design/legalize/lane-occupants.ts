import { NONE } from '../../common/columns.ts';
import type { GapRule, Side } from './gap-rules.ts';
import { lowerBound } from './lanes.ts';
import { type Stretches, stretchFrom } from './stretches.ts';

/** A cell is fitted in by pushing at most this many neighbours on each side. */
const MOST_PUSHED = 16;

export interface Opening {
  /** The index that the newcomer takes, and its first site. */
  index: number;
  site: number;
  /** In sites: its own displacement times its weight, plus its neighbours' times theirs. */
  cost: number;
  /** Given where it does not follow from the site alone. */
  pushed?: Push[];
}

/** An occupant's index, and its new first site. */
type Push = [at: number, start: number];

/** What holds a newcomer and its neighbours back. */
export interface Limits {
  /** Where the newcomer may stand. */
  stretches: Stretches;
  pushes: boolean;
  /** By how many sites an occupant may be pushed in a direction. */
  playOf(cell: number, start: number, end: number, direction: Side): number;
  /** Absent where any gap will do. */
  gaps?: Gaps;
}

export interface Gaps {
  rule: GapRule;
  /** A side of the occupant at an index, or of the newcomer for NONE. */
  edgeOf(at: number, side: Side): number;
}

/** A look for an opening in one lane, and the best so far. */
interface GapSearch {
  wanted: number;
  width: number;
  weight: number;
  weightOf: (cell: number) => number;
  limits: Limits;
  bound: number;
  best: Opening | null;
}

const NO_LIMITS: Limits = { stretches: [0, Infinity], pushes: true, playOf: () => Infinity };

/** Most go in just before the lane's end, which this does much faster than a splice. */
function insert(values: number[], index: number, value: number): void {
  if (index < values.length - 1) return void values.splice(index, 0, value);
  values.push(values[index]);
  values[index] = value;
}

/** What stands in one lane, left to right, in sites. The lane's two ends are obstacles like any other. */
export class LaneOccupants {
  readonly starts: number[];
  readonly ends: number[];
  /** NONE for an obstacle. */
  readonly cells: number[];

  /** `obstacles` are spans of sites in any order, and may overlap. */
  constructor(siteCount: number, obstacles: [start: number, end: number][]) {
    this.starts = [-1];
    this.ends = [0];
    const spans = [...obstacles.sort((a, b) => a[0] - b[0]), [siteCount, siteCount + 1]];
    for (const [start, end] of spans) {
      const last = this.ends.length - 1;
      if (start <= this.ends[last]) this.ends[last] = Math.max(this.ends[last], end);
      else {
        this.starts.push(start);
        this.ends.push(end);
      }
    }
    this.cells = this.starts.map(() => NONE);
  }

  isFree(start: number, end: number): boolean {
    const index = lowerBound(this.starts, end);
    return index > 0 && index < this.starts.length && this.ends[index - 1] <= start;
  }

  add(cell: number, start: number, end: number): void {
    const index = lowerBound(this.starts, start);
    insert(this.starts, index, start);
    insert(this.ends, index, end);
    insert(this.cells, index, cell);
  }

  remove(start: number): void {
    const index = lowerBound(this.starts, start);
    for (const column of [this.starts, this.ends, this.cells]) column.splice(index, 1);
  }

  /** The cheapest place for `width` sites near `wanted`, if one costs less than `bound`. */
  findOpening(
    wanted: number,
    width: number,
    weight: number,
    weightOf: (cell: number) => number,
    bound: number,
    limits = NO_LIMITS,
  ): Opening | null {
    const { starts, ends } = this;
    const { gaps } = limits;
    const search: GapSearch = { wanted, width, weight, weightOf, limits, bound, best: null };
    const tryGap = (index: number): void => {
      // Asking every neighbour how far it may go is slow, and seldom changes the answer.
      if (gaps || !limits.pushes || !this.tryGap(search, index, false)) this.tryGap(search, index, true);
    };
    const middle = Math.min(Math.max(lowerBound(starts, wanted), 1), starts.length - 1);
    for (let at = middle; at < starts.length && (ends[at - 1] - width - wanted) * weight < search.bound; at++)
      tryGap(at);
    for (let at = middle - 1; at > 0 && (wanted - starts[at]) * weight < search.bound; at--) tryGap(at);
    return search.best;
  }

  /** The neighbours that an opening would push, each with its new first site. */
  pushedBy({ index, site, pushed: given }: Opening, width: number): Push[] {
    if (given) return given;
    const { starts, ends } = this;
    const pushed: Push[] = [];
    for (let at = index - 1, edge = site; ends[at] > edge; at--) pushed.push([at, (edge -= ends[at] - starts[at])]);
    for (let at = index, edge = site + width; starts[at] < edge; edge += ends[at] - starts[at++])
      pushed.push([at, edge]);
    return pushed;
  }

  /** Takes an opening, and reports each neighbour that gives way. */
  occupy(
    cell: number,
    opening: Opening,
    width: number,
    moved: (cell: number, start: number, end: number) => void,
  ): void {
    const { starts, ends, cells } = this;
    for (const [at, start] of this.pushedBy(opening, width)) {
      ends[at] += start - starts[at];
      moved(cells[at], (starts[at] = start), ends[at]);
    }
    this.add(cell, opening.site, opening.site + width);
  }

  /** Whether the gap before the occupant at `index` is legal. */
  allowsGap(index: number, { rule, edgeOf }: Gaps): boolean {
    return rule.allows(edgeOf(index - 1, 1), edgeOf(index, -1), this.starts[index] - this.ends[index - 1]);
  }

  /** Unless `isExact`, it takes all neighbours for free to move, and returns false if that made it miss a place. */
  private tryGap(search: GapSearch, index: number, isExact: boolean): boolean {
    const { starts, ends } = this;
    const { wanted, width, limits } = search;
    const { stretches, gaps, pushes } = limits;
    const playOf = isExact ? limits.playOf : null;
    const start = ends[index - 1] - (pushes ? this.giveBeside(index - 1, -1, width, playOf) : 0);
    const end = starts[index] + (pushes ? this.giveBeside(index, 1, width, playOf) : 0);
    if (end - start < width) return true;
    for (let at = stretchFrom(stretches, start); at < stretches.length && stretches[at] < end; at += 2) {
      const lowest = Math.max(start, stretches[at]);
      const highest = Math.min(end, stretches[at + 1]) - width;
      // The cost is convex, and bends where the cell is home or just touches a neighbour.
      for (let choice = 0; choice < 3 && lowest <= highest; choice++) {
        const ideal = choice === 0 ? Math.round(wanted) : choice === 1 ? ends[index - 1] : starts[index] - width;
        const site = Math.min(Math.max(ideal, lowest), highest);
        if (!gaps && !this.trySite(search, index, site, isExact)) return false;
        if (!gaps) continue;
        const last = Math.min(site + gaps.rule.reach, highest);
        for (let near = Math.max(site - gaps.rule.reach, lowest); near <= last; near++)
          this.trySpaced(search, index, near, gaps);
      }
    }
    return true;
  }

  /** False if the site would be the best, but a neighbour may not go as far as it needs. */
  private trySite(search: GapSearch, index: number, site: number, isKnownToFit: boolean): boolean {
    const { starts, ends, cells } = this;
    const { wanted, width, weight, weightOf, bound, limits } = search;
    let cost = weight * Math.abs(site - wanted);
    for (let at = index - 1, edge = site; cost < bound && ends[at] > edge; edge -= ends[at] - starts[at--])
      cost += (ends[at] - edge) * weightOf(cells[at]);
    for (let at = index, edge = site + width; cost < bound && starts[at] < edge; edge += ends[at] - starts[at++])
      cost += (edge - starts[at]) * weightOf(cells[at]);
    if (cost >= bound) return true;
    const [left, right] = [ends[index - 1] - site, site + width - starts[index]];
    if (!isKnownToFit && left > 0 && this.giveBeside(index - 1, -1, left, limits.playOf) < left) return false;
    if (!isKnownToFit && right > 0 && this.giveBeside(index, 1, right, limits.playOf) < right) return false;
    search.best = { index, site, cost };
    search.bound = cost;
    return true;
  }

  private trySpaced(search: GapSearch, index: number, site: number, gaps: Gaps): void {
    const { starts, cells } = this;
    const { wanted, width, weight, weightOf, limits } = search;
    const own = weight * Math.abs(site - wanted);
    const pushed = own < search.bound ? this.spacedAround(index, site, width, gaps, limits) : null;
    if (!pushed) return;
    const cost = pushed.reduce((sum, [at, start]) => sum + Math.abs(start - starts[at]) * weightOf(cells[at]), own);
    if (cost < search.bound) [search.best, search.bound] = [{ index, site, cost, pushed }, cost];
  }

  /** The least pushes that leave only legal gaps around a newcomer and behind those it pushes, or null. */
  private spacedAround(
    index: number,
    site: number,
    width: number,
    { rule, edgeOf }: Gaps,
    { playOf }: Limits,
  ): Push[] | null {
    const { starts, ends, cells } = this;
    const pushed: Push[] = [];
    let unfillable = 0;
    for (const side of [-1, 1] as const) {
      let [inner, edge] = side < 0 ? [NONE, site] : [NONE, site + width];
      for (let at = side < 0 ? index - 1 : index, count = 0; ; inner = at, at += side) {
        const gap = side < 0 ? edge - ends[at] : starts[at] - edge;
        let needed = Math.max(gap, 0);
        while (!rule.allows(edgeOf(inner, side), edgeOf(at, -side as Side), needed)) needed++;
        if (inner === NONE && !rule.fills(needed)) unfillable++;
        if (needed === gap) break;
        if (
          cells[at] === NONE ||
          count++ === MOST_PUSHED ||
          needed - gap > playOf(cells[at], starts[at], ends[at], side)
        )
          return null;
        pushed.push([at, starts[at] + side * (needed - gap)]);
        edge = (side < 0 ? starts[at] : ends[at]) + side * (needed - gap);
      }
    }
    // One such gap may be forced by the widths. Of two, a shift can always mend one.
    return unfillable < 2 ? pushed : null;
  }

  /** How far the occupant at `index` can be pushed in a direction, counted up to `enough`. */
  private giveBeside(index: number, direction: Side, enough: number, playOf: Limits['playOf'] | null): number {
    const { starts, ends, cells } = this;
    let give = 0;
    let most = Infinity;
    for (let at = index, count = 0; cells[at] !== NONE && count < MOST_PUSHED; at += direction, count++) {
      if (playOf) most = Math.min(most, give + playOf(cells[at], starts[at], ends[at], direction));
      give += direction > 0 ? starts[at + 1] - ends[at] : starts[at] - ends[at - 1];
      if (give >= enough || give >= most) break;
    }
    return Math.min(give, most);
  }
}
