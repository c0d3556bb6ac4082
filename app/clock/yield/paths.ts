/**
 * What a trial needs of the logic. Only the clock varies, so a path's slack is its nominal one plus the changes at its
 * two ends, and of the paths from one startpoint only the worst can matter. Paths that are further from their
 * endpoint's worst than the clock can move are left out.
 */
import { NONE } from '../../common/columns.ts';
import { EARLY, LATE } from '../../common/lanes.ts';
import { lookUp, rowAxisOf } from '../../design/tables.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import type { Hop } from '../../timing/numbers/path-search.ts';
import { arcsInto } from '../../timing/numbers/shared-net.ts';
import type { Check } from '../../timing/report-types.ts';
import { type ScenarioTimer, sideOf } from '../../timing/scenario.ts';
import { Arc, NetFlag } from '../../timing/state.ts';
import type { CheckItem } from '../../timing/structure/check-items.ts';
import type { ClockModel } from '../model/model.ts';
import type { ClockProbe } from '../model/probe.ts';
import { effectOf, NO_EFFECT, type Point, Points } from './points.ts';

/** Launch, capture, and the late and the early time of what the two share. Any may be NONE. */
export const POINTS_A_PATH = 4;

export interface CheckedEndpoint {
  pin: number;
  check: Check;
  pathCount: number;
}

/** Plain data. The endpoints' paths follow each other. */
export interface YieldPaths {
  points: Point[];
  endpoints: CheckedEndpoint[];
  slack: Float32Array;
  pathPoints: Int32Array;
  /** How many of the endpoints are latches that may borrow. Theirs is the slack to the end of that. */
  latches: number;
}

interface Path {
  slack: number;
  points: number[];
}

/** A smaller credit does not vary by anything worth a point. */
const LEAST_CREDIT = 1e-3;

class PathFinder {
  readonly points: Points;
  private readonly scenario: ScenarioTimer;
  private readonly family: ReadonlySet<number>;
  private readonly window: number;
  private readonly delays: DelayCalculator;

  constructor({ scenario, family }: ClockProbe, model: ClockModel, window: number) {
    [this.scenario, this.family, this.window] = [scenario, family, window];
    this.points = new Points(scenario.state, model);
    this.delays = new DelayCalculator(scenario.state);
  }

  itemsAt(pin: number, check: Check): CheckItem[] {
    const { graph, state } = this.scenario;
    const items = graph.plans.list[state.pins.plan[pin]].items.filter(({ capture }) => capture.side === sideOf(check));
    return items.some(({ launch, capture }) => this.family.has(launch.clock) || this.family.has(capture.tag.clock))
      ? items
      : [];
  }

  pathsInto(pin: number, items: CheckItem[]): Path[] {
    const { checks, design } = this.scenario;
    const measured = items.flatMap((item) => {
      checks.measure(pin, item);
      const spare = (item.capture.side === LATE ? 1 : -1) * (checks.required - checks.arrival);
      return Number.isFinite(spare) ? { item, spare, dataSlew: checks.slew, credit: checks.creditOf(pin, item) } : [];
    });
    const cutoff = Math.min(...measured.map(({ spare, credit }) => spare + credit)) + this.window;
    const paths: Path[] = [];
    for (const { item, spare, dataSlew, credit } of measured) {
      const { dataFlow, dataEdge, ignoresClockLatency, launch } = item;
      const { side } = item.capture;
      if (spare + credit > cutoff) continue;
      const capture = ignoresClockLatency ? NONE : this.capturePoint(pin, item, dataSlew);
      const itself = this.points.atPin(pin, side + dataEdge, dataFlow.slot, side === LATE ? -1 : 1);
      if (ignoresClockLatency || dataFlow.slot === NONE || !this.family.has(launch.clock) || itself !== NONE) {
        paths.push({ slack: spare + credit, points: [ignoresClockLatency ? NONE : itself, capture, NONE, NONE] });
        continue;
      }
      const creditOf = checks.pessimism.creditsFor(pin, item);
      const note = (first: Hop): number => {
        const own = creditOf(first);
        const slack = spare + first.loss + own;
        if (slack > cutoff) return Infinity;
        const shared = own > LEAST_CREDIT ? this.creditPoints(pin, item, first) : [NONE, NONE];
        paths.push({ slack, points: [this.launchPoint(first, side), capture, ...shared] });
        return Infinity;
      };
      checks.search.worst(design.pins.net[pin] * 2 + dataEdge, dataFlow.slot, side, 1, note, cutoff - spare);
    }
    return paths;
  }

  private capturePoint(pin: number, { capture, dataEdge }: CheckItem, dataSlew: number): number {
    const { design, state, constraints } = this.scenario;
    const { side, clockOffset, clockEdge, clockFlow } = capture;
    const lane = (constraints.onChipVariation ? EARLY - side : side) + clockEdge;
    const sign = side === LATE ? 1 : -1;
    return this.points.atPin(pin + clockOffset, lane, clockFlow.slot, sign, `${pin} ${side + dataEdge}`, (nominal) => {
      if (capture.tables.length === 0) return NO_EFFECT;
      const tables = capture.tables.map((id) => state.models.margins[id]);
      const derate = state.derates[state.cells.derate[design.pins.cell[pin]] + 8 + side + dataEdge];
      const marginAt = (slew: number): number =>
        -sign * derate * Math.max(...tables.map((table) => lookUp(design.library.tables, table, slew, dataSlew)));
      return effectOf(marginAt, nominal, rowAxisOf(design.library.tables, tables[0]));
    });
  }

  /** Where the path leaves the clock's network: at a register, or further on if the clock or a divider is its data. */
  private launchPoint(first: Hop, side: number): number {
    const { points, delays } = this;
    const { design, state } = this.scenario;
    let last: Hop | null = null;
    for (let hop: Hop | null = first; hop; hop = hop.next)
      if (points.covers(hop.input, hop.inEdge, hop.fromSlot)) last = hop;
    if (!last) return NONE;
    const { input, inEdge, output, outEdge, fromSlot } = last;
    return points.atPin(input, side + inEdge, fromSlot, side === LATE ? -1 : 1, `${output} ${outEdge}`, (nominal) => {
      const [arc] = arcsInto(state, output, outEdge).filter((own) => own.input === input && own.inEdge === inEdge);
      const [net, table] = [design.pins.net[output], state.models.arcs[arc.at + Arc.lateTable + side / EARLY]];
      const group =
        state.cells.derate[design.pins.cell[output]] + (state.nets.flags[net] & NetFlag.carriesClock ? 4 : 0);
      const delayAt = (slew: number): number => {
        delays.pinSlew = slew;
        delays.crossGate(table, net, side + outEdge);
        return delays.delay * state.derates[group + side + outEdge];
      };
      return effectOf(delayAt, nominal, rowAxisOf(state.models.tables, table));
    });
  }

  /** The credit is the lesser of the two clock edges' late less early times, where their paths part. */
  private creditPoints(pin: number, { capture }: CheckItem, first: Hop): number[] {
    const { points } = this;
    const { design, checks } = this.scenario;
    if (!first.isLaunch || first.fromSlot === NONE) return [NONE, NONE];
    const clockPin = pin + capture.clockOffset;
    if (first.input === clockPin)
      return [LATE, EARLY].map((side) => points.atPin(clockPin, side + first.inEdge, first.fromSlot, 1 - side));
    const captureNode = design.pins.net[clockPin] * 2 + capture.clockEdge;
    const capturing = checks.pessimism.clockPath(captureNode, capture.clockFlow.slot, EARLY - capture.side);
    for (const [net, launching] of checks.pessimism.clockPath(
      checks.search.nodeBefore(first),
      first.fromSlot,
      capture.side,
    )) {
      const other = capturing.get(net);
      if (!other) continue;
      if (checks.pessimism.partsAtPort(net)) break;
      const { edge, slot } = launching.spread <= other.spread ? launching : other;
      return [LATE, EARLY].map((side) => points.atDriver(net, side + edge, slot, 1 - side));
    }
    return [NONE, NONE];
  }
}

/** `window` is how far variation can move a slack. Endpoints that can neither fail nor be the worst are left out. */
export function findYieldPaths(probe: ClockProbe, model: ClockModel, window: number): YieldPaths {
  const finder = new PathFinder(probe, model, window);
  const [endpoints, slack, pathPoints]: [CheckedEndpoint[], number[], number[]] = [[], [], []];
  let latches = 0;
  for (const check of ['setup', 'hold'] as const) {
    const found: { pin: number; nominal: number; items: CheckItem[] }[] = [];
    probe.scenario.forEachEndpoint(check, (pin, nominal) => {
      const items = finder.itemsAt(pin, check);
      if (items.length > 0) found.push({ pin, nominal, items });
    });
    const worst = found.reduce((least, { nominal }) => Math.min(least, nominal), Infinity);
    for (const { pin, nominal, items } of found) {
      const paths = nominal <= Math.max(worst, 0) + window ? finder.pathsInto(pin, items) : [];
      if (paths.length === 0) continue;
      endpoints.push({ pin, check, pathCount: paths.length });
      if (items.some((item) => item.window > 0)) latches++;
      for (const path of paths) {
        slack.push(path.slack);
        pathPoints.push(...path.points);
      }
    }
  }
  return {
    points: finder.points.list,
    endpoints,
    slack: Float32Array.from(slack),
    pathPoints: Int32Array.from(pathPoints),
    latches,
  };
}
