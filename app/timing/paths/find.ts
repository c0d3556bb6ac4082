/** Finds the worst paths of each path group, among those that pass given points. */
import { NONE } from '../../common/columns.ts';
import { LATE } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import type { Edges } from '../constraints/constraints.ts';
import type { FoundPath, Hop } from '../numbers/path-search.ts';
import type { Check } from '../report-types.ts';
import { type ScenarioTimer, sideOf } from '../scenario.ts';
import type { CheckItem } from '../structure/check-items.ts';
import type { Timer } from '../timer.ts';
import { isFirstHop, SteeredSearch } from './steered-search.ts';

/** Clocks go by name, since each mode numbers its own. */
export interface Points {
  pins: Set<number>;
  clocks: Set<string>;
  edges: Edges;
}

export interface PathFilter {
  check: Check;
  perGroup: number;
  perEndpoint: number;
  from?: Points;
  through?: Points[];
  to?: Points;
  endEdges?: Edges;
  /** Of the paths over the same pins, only the worst. */
  isUnique?: boolean;
  slackRange?: [number, number];
  accepts?(group: string, item: CheckItem): boolean;
}

export interface PathEnd {
  scenario: ScenarioTimer;
  group: string;
  pin: number;
  item: CheckItem;
  /** Null where an ideal clock is used as data. */
  first: Hop | null;
  credit: number;
  /** Times count from the launching edge. */
  arrival: number;
  required: number;
  slack: number;
}

/** Paths over the same pins differ in edges and arcs, of which a long path has too many to try. */
const MOST_VARIANTS = 4096;

const hasEdge = (edges: Edges, edge: number): boolean => ((edges >> edge) & 1) === 1;
const hasPin = ({ pins, edges }: Points, pin: number, edge: number): boolean => pins.has(pin) && hasEdge(edges, edge);

function hasClock(points: Points, { constraints }: ScenarioTimer, at: { clock: number; clockEdge: number }): boolean {
  return points.clocks.has(constraints.clocks[at.clock]?.name) && hasEdge(points.edges, at.clockEdge);
}

function groupOf({ constraints }: ScenarioTimer, { capture }: CheckItem): string {
  if (capture.name === 'recovery' || capture.name === 'removal') return 'asynchronous';
  return capture.isGating ? 'gated clock' : (constraints.clocks[capture.tag.clock]?.name ?? 'path delay');
}

function pinsKey(first: Hop | null): string {
  const pins: number[] = [];
  for (let hop = first; hop; hop = hop.next) pins.push(hop.input, hop.output);
  return pins.join();
}

const uniqueByPins = <T extends { first: Hop | null }>(paths: T[]): T[] =>
  Array.from(
    Map.groupBy(paths, ({ first }) => pinsKey(first)),
    ([, [worst]]) => worst,
  );

/** The paths into the checks of one scenario. A path's stage is how many `-through` lists lie before it. */
class Walker {
  private readonly scenario: ScenarioTimer;
  private readonly filter: PathFilter;
  private readonly searches = new Map<Points | undefined, SteeredSearch>();

  constructor(scenario: ScenarioTimer, filter: PathFilter) {
    this.scenario = scenario;
    this.filter = filter;
  }

  endsAt(pin: number, item: CheckItem): boolean {
    const { to, endEdges = 3, check } = this.filter;
    if (item.capture.side !== sideOf(check) || !hasEdge(endEdges, item.dataEdge)) return false;
    return !to || hasPin(to, pin, item.dataEdge) || hasClock(to, this.scenario, item.capture.tag);
  }

  pathsInto(pin: number, item: CheckItem, group: string, count: number): PathEnd[] {
    const { scenario, filter } = this;
    const { checks } = scenario;
    checks.measure(pin, item);
    if (!Number.isFinite(checks.arrival)) return [];
    let found = this.search(pin, item, count);
    for (let tried = count; filter.isUnique && found.length === tried && tried < MOST_VARIANTS;) {
      if (uniqueByPins(found).length >= count) break;
      found = this.search(pin, item, (tried *= 4));
    }
    const sign = item.capture.side === LATE ? 1 : -1;
    return found.map(({ first, credit }) => {
      const arrival = checks.arrival - sign * (first?.loss ?? 0);
      const required = checks.requiredFor(item, arrival, credit);
      return { scenario, group, pin, item, first, credit, arrival, required, slack: sign * (required - arrival) };
    });
  }

  private search(pin: number, item: CheckItem, count: number): (FoundPath | { first: null; credit: number })[] {
    const { scenario, filter } = this;
    const { checks, design } = scenario;
    const from = filter.from && !hasClock(filter.from, scenario, item.launch) ? filter.from : undefined;
    const stage = this.stageBefore(filter.through?.length ?? 0, pin, item.dataEdge);
    const [node, { slot }] = [design.pins.net[pin] * 2 + item.dataEdge, item.dataFlow];
    if (slot === NONE) return from || stage > 0 ? [] : [{ first: null, credit: item.fixedCredit }];
    const credits = checks.pessimism.creditsFor(pin, item);
    if (!from && stage === 0) return checks.search.worst(node, slot, item.capture.side, count, credits);
    if (from?.pins.size === 0) return [];
    return remembered(this.searches, from, () => this.steered(from)).cheapest(node, slot, stage, count, credits);
  }

  private steered(from: Points | undefined): SteeredSearch {
    return new SteeredSearch(this.scenario.state, sideOf(this.filter.check), (hop, after) => {
      const stage = this.stageBefore(this.stageBefore(after, hop.output, hop.outEdge), hop.input, hop.inEdge);
      if (!isFirstHop(hop)) return [hop.loss, stage];
      const starts = !from || hasPin(from, hop.input, hop.inEdge) || hasPin(from, hop.output, hop.outEdge);
      return [starts && stage === 0 ? hop.loss : Infinity, 0];
    });
  }

  private stageBefore(stage: number, pin: number, edge: number): number {
    return stage > 0 && hasPin(this.filter.through![stage - 1], pin, edge) ? stage - 1 : stage;
  }
}

export const bySlack = (a: { slack: number }, b: { slack: number }): number => a.slack - b.slack;

/** By the group's name, and then worst first. An endpoint's paths are its worst in any of the timer's scenarios. */
export function findPaths(timer: Timer, filter: PathFilter): PathEnd[] {
  const { check, perGroup, perEndpoint, slackRange: [least, most] = [-Infinity, Infinity] } = filter;
  const walkers = timer.scenarios.map((scenario) => new Walker(scenario, filter));
  const endpoints: { pin: number; slack: number }[] = [];
  timer.forEachEndpoint(check, (pin, slack) => slack <= most && endpoints.push({ pin, slack }));
  const groups = new Map<string, { paths: PathEnd[]; cutoff: number }>();
  const count = Math.min(perEndpoint, perGroup);
  // No path into an endpoint has less slack than the endpoint itself, so a full group can pass most of them over.
  for (const { pin, slack } of endpoints.sort(bySlack)) {
    const own = timer.scenarios.flatMap((scenario, index) =>
      scenario.graph.plans.list[scenario.state.pins.plan[pin]].items.flatMap((item) => {
        const group = groupOf(scenario, item);
        const isWanted = slack < (groups.get(group)?.cutoff ?? Infinity) && (filter.accepts?.(group, item) ?? true);
        return isWanted && walkers[index].endsAt(pin, item) ? walkers[index].pathsInto(pin, item, group, count) : [];
      }),
    );
    for (const [name, paths] of Map.groupBy(own.sort(bySlack), ({ group }) => group)) {
      const group = remembered(groups, name, () => ({ paths: [], cutoff: Infinity }));
      const kept = (filter.isUnique ? uniqueByPins(paths) : paths).slice(0, count);
      for (const path of kept) if (path.slack >= least && path.slack <= most) group.paths.push(path);
      if (group.paths.length < perGroup * (group.cutoff === Infinity ? 1 : 2)) continue;
      group.paths = group.paths.sort(bySlack).slice(0, perGroup);
      group.cutoff = group.paths[perGroup - 1].slack;
    }
  }
  return [...groups.keys()].sort().flatMap((name) => groups.get(name)!.paths.sort(bySlack).slice(0, perGroup));
}
