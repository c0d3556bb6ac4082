/** The paths that a user asks for by name, and one path found again in another scenario. */
import { NONE } from '../common/columns.ts';
import { type Design, DRIVES } from '../design/design.ts';
import { pinsOfCell } from '../design/queries.ts';
import { ClockTable } from '../formats/sdc/clock-table.ts';
import { Finder } from '../formats/sdc/finder.ts';
import { Wildcard } from '../formats/sdc/name-search.ts';
import { driversOf } from '../formats/sdc/netlist-walk.ts';
import { Catalog } from '../formats/sdc/objects.ts';
import { Budget } from '../formats/tcl/budget.ts';
import { bySlack, findPaths, type PathEnd, type Points } from '../timing/paths/find.ts';
import type { Check, PathStage, TimingPath } from '../timing/report-types.ts';
import type { Timer } from '../timing/timer.ts';
import { findReportedPin } from './search.ts';

/** The three lists hold SDC patterns, any of which may match. A comma in `through` means "and later". */
export interface PathSearch {
  check: Check;
  from: string;
  through: string;
  to: string;
  /** A capturing clock, or one of the groups for asynchronous, gating and unclocked checks. Null for all. */
  group: string | null;
  perEndpoint: number;
}

export interface FoundPaths {
  /** Worst first. */
  paths: PathEnd[];
  /** Every group that has such a path, whichever was asked for. */
  groups: { name: string; worstPs: number }[];
  /** The patterns that name nothing. With any, no path is looked for. */
  unmatched: string[];
}

/** What tells a path from all others, in any scenario and revision. */
export interface PathRoute extends Pick<TimingPath, 'check' | 'checkName' | 'launchClock' | 'captureClock'> {
  stages: Pick<PathStage, 'pin' | 'edge'>[];
}

const BOTH_EDGES = 3;

/** A list may be pasted from a script, with its braces. */
const patternsIn = (list: string): string[] => list.split(/[\s,{}"]+/).filter(Boolean);

class Namer {
  readonly unmatched: string[] = [];
  private readonly design: Design;
  private readonly clocks: string[];
  private readonly budget: Budget;
  private readonly finder: Finder;

  constructor({ design, scenarios }: Timer) {
    this.design = design;
    this.clocks = scenarios.flatMap(({ constraints }) => constraints.clocks.map(({ name }) => name));
    this.budget = new Budget(design.pins.count);
    this.finder = new Finder(new Catalog(design, new ClockTable()), this.budget);
  }

  points(list: string, isThrough: boolean): Points | undefined {
    const patterns = patternsIn(list);
    if (patterns.length === 0) return undefined;
    const points: Points = { pins: new Set(), clocks: new Set(), edges: BOTH_EDGES };
    for (const pattern of patterns) {
      this.budget.restart();
      const wildcard = new Wildcard(pattern, false, this.budget);
      const clocks = isThrough ? [] : this.clocks.filter((name) => wildcard.matchesText(name));
      const pins = this.pinsOf(pattern, isThrough);
      if (pins.length + clocks.length === 0) this.unmatched.push(pattern);
      for (const pin of pins) points.pins.add(pin);
      for (const clock of clocks) points.clocks.add(clock);
    }
    return points;
  }

  private pinsOf(pattern: string, isThrough: boolean): number[] {
    const { design } = this;
    const find = (kind: 'port' | 'pin' | 'cell' | 'net'): number[] => this.finder.find(kind, pattern, { isFlat: true });
    const ofCells = find('cell').flatMap((cell) => pinsOfCell(design, cell));
    return [
      find('port'),
      pattern.includes('/') ? find('pin') : [],
      // A path crosses a cell once, at an output, so that one cell cannot answer for two lists.
      isThrough ? ofCells.filter((pin) => design.pins.role[pin] & DRIVES) : ofCells,
      isThrough ? find('net').flatMap((net) => driversOf(design, net)) : [],
    ].flat();
  }
}

/** Up to `count` paths, each over other pins. */
export function searchPaths(timer: Timer, search: PathSearch, count: number): FoundPaths {
  const { check, group, perEndpoint } = search;
  const namer = new Namer(timer);
  const from = namer.points(search.from, false);
  const through = search.through.split(',').flatMap((list) => namer.points(list, true) ?? []);
  const to = namer.points(search.to, false);
  const { unmatched } = namer;
  if (unmatched.length > 0) return { paths: [], groups: [], unmatched };
  const all = findPaths(timer, { check, from, through, to, perGroup: count, perEndpoint, isUnique: true });
  const byGroup = Map.groupBy(all, (path) => path.group);
  return {
    paths: (group === null ? all : (byGroup.get(group) ?? [])).sort(bySlack).slice(0, count),
    groups: Array.from(byGroup, ([name, [worst]]) => ({ name, worstPs: worst.slack })),
    unmatched,
  };
}

/** Undefined where the scenario does not time that path, or the design no longer has it. */
export function followRoute(timer: Timer, scenario: string, route: PathRoute): PathEnd | undefined {
  const own = timer.whole.scenarios.find(({ name }) => name === scenario);
  const pins = route.stages.map(({ pin }) => findReportedPin(timer.design, pin));
  if (!own || pins.includes(NONE)) return undefined;
  const through = pins.map((pin, index): Points => {
    return { pins: new Set([pin]), clocks: new Set(), edges: route.stages[index].edge === 'rise' ? 1 : 2 };
  });
  const nameOf = (clock: number): string | null => own.constraints.clocks[clock]?.name ?? null;
  return findPaths(timer.among([own]), {
    check: route.check,
    perGroup: 1,
    perEndpoint: 1,
    through,
    to: through.at(-1),
    accepts: (_, { launch, capture }) =>
      capture.name === route.checkName &&
      nameOf(launch.clock) === route.launchClock &&
      nameOf(capture.tag.clock) === route.captureClock,
  }).sort(bySlack)[0];
}
