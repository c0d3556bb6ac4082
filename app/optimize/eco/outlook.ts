import { NONE } from '../../common/columns.ts';
import { DRIVES } from '../../design/design.ts';
import { limitRules } from '../../timing/reports/limits.ts';
import { slackSummary } from '../../timing/reports/summary.ts';
import { Adjacency } from '../../timing/structure/adjacency.ts';
import type { Timer } from '../../timing/timer.ts';
import { loadsOfPerfectPorts } from '../library/toolkit.ts';
import type { Win } from './forecast/effect.ts';
import { LimitGoals } from './forecast/limit-goals.ts';
import { SlackGoals } from './forecast/slack-goals.ts';
import { View } from './forecast/view.ts';
import type { Kit } from './moves/kit.ts';
import type { Move } from './moves/move.ts';
import type { Targets } from './targets.ts';

/** In stages' delay: how far from critical a path may be and still be in a forecast's graph. */
const SETUP_WINDOW = 4;
const HOLD_WINDOW = 1.5;
/** In gates: how far on a slew may still tip a pin over its limit. */
const SLEW_REACH = 6;
/** In stages' delay of total negative slack. */
const NEARLY_CLOSED = 5;

/** Why a move is made. */
export interface Cause extends Win {
  view: View;
}

/** Every check in every scenario: how it stands by the timer, and what a move is forecast to do to it. */
export class Outlook {
  readonly views: View[] = [];
  /** Of the slowest corner. */
  readonly stageDelay: number;
  private readonly timer: Timer;

  constructor(timer: Timer, kit: Kit, targets: Targets) {
    this.timer = timer;
    timer.updateArrivals();
    this.stageDelay = Math.max(...timer.scenarios.map(({ design }) => kit.stockIn(design).stageDelay));
    for (const scenario of timer.scenarios) {
      const { stageDelay } = kit.stockIn(scenario.design);
      const rules = limitRules(scenario.constraints, loadsOfPerfectPorts(scenario, kit.stockIn(scenario.design)));
      for (const check of ['setup', 'hold'] as const) {
        const target = targets[check];
        const marginPs = target.marginPs * (target.isMarginRequired ? 1 : stageDelay);
        const goals = new SlackGoals(scenario, check, { ...target, marginPs }, stageDelay);
        const worth = targets.limits.worth * this.stageDelay;
        const limits = check === 'setup' ? new LimitGoals(scenario, rules, { ...targets.limits, worth }) : null;
        this.views.push(new View(scenario, check, goals, limits, kit.wires));
      }
    }
  }

  /** Brings the timer's endpoints and limits up to date. `touched` are the nets that have changed. */
  measure(touched: ReadonlySet<number>): void {
    this.timer.updateArrivals();
    for (const { limits } of this.views) limits?.refresh(touched);
  }

  /** What is still wrong, in ps of negative slack. For setup, an endpoint counts in its worst scenario. */
  get cost(): number {
    const worst = new Map<number, number>();
    let cost = 0;
    for (const { goals, limits, check } of this.views) {
      cost += limits?.cost ?? 0;
      for (let index = 0; index < goals.pins.length; index++) {
        const own = goals.costAt(index, goals.slackAt(index));
        if (own > 0 && check === 'setup')
          worst.set(goals.pins[index], Math.max(worst.get(goals.pins[index]) ?? 0, own));
        else cost += own;
      }
    }
    for (const own of worst.values()) cost += own;
    return cost;
  }

  /** The setup endpoints that are short of their aims, and by how much in all, in the scenario where that is most. */
  get shortfall(): { total: number; count: number } {
    const sums = this.views.map(({ goals, check }) => {
      const shorts =
        check === 'setup' ? goals.aim.map((aim, index) => aim - goals.slackAt(index)).filter((short) => short > 0) : [];
      return { total: shorts.reduce((a, b) => a + b, 0), count: shorts.length };
    });
    return sums.reduce((a, b) => (b.total > a.total ? b : a));
  }

  /** Whether setup still fails, but by so little that a few more moves may close it. */
  get isNearlyClosed(): boolean {
    const { tnsPs } = slackSummary(this.timer, 'setup');
    return tnsPs < 0 && -tnsPs < NEARLY_CLOSED * this.stageDelay;
  }

  /** Starts the forecasts afresh from the timer. `softness` is in stages' delay. */
  prepare(softness: number): void {
    this.timer.update();
    const worst = new Map<number, number>();
    this.timer.forEachEndpoint('setup', (pin, slack) => slack < 0 && worst.set(pin, slack));
    for (const { goals, limits, graph, ripples, stageDelay, check } of this.views) {
      const window = (check === 'setup' ? SETUP_WINDOW : HOLD_WINDOW) * stageDelay;
      goals.mark();
      limits?.mark();
      const endpoints: number[] = [];
      for (let index = 0; index < goals.pins.length; index++) {
        const slack = goals.slackAt(index);
        if (!(slack < goals.aim[index] + window)) continue;
        const isOvershadowed =
          check === 'setup' && goals.start[index] < 0 && slack > (worst.get(goals.pins[index]) ?? slack) + window;
        if (!isOvershadowed) endpoints.push(index);
      }
      graph.build(endpoints, softness * stageDelay, window);
      ripples.slopes.forget();
    }
  }

  /** Gives up, with a gain of -Infinity, once it is clear that the move wins less than `least`. `first` are where it may win. */
  gainOf(move: Move, first: readonly View[], least: number): number {
    let gain = 0;
    for (const view of first) gain += view.gainOf(move);
    if (!(gain > least)) return -Infinity;
    for (const view of this.views) if (!first.includes(view)) gain += view.gainOf(move);
    return gain;
  }

  /** Lets later forecasts take the move as made. */
  assume(move: Move): Cause | null {
    let cause: Cause | null = null;
    for (const view of this.views) {
      view.gainOf(move, true);
      const { win } = view;
      if (win && win.gain > (cause?.gain ?? 0)) cause = { ...win, view };
    }
    return cause;
  }

  /** For each check or limit that has come under its floor, the nets where the cause may lie. */
  breaches(touched: ReadonlySet<number>): Set<number>[] {
    return this.views.flatMap((view) => [
      ...[...(view.limits?.broken ?? [])].map((net) => netsAround(view, net, touched)),
      ...view.goals.breaches().map((pin) => netsBefore(view, pin)),
    ]);
  }

  /** Likewise for the one that has got most costly since `prepare`. */
  worstSetback(touched: ReadonlySet<number>): Set<number> {
    const setbacks = this.views.flatMap((view) => [
      { ...view.goals.worstSetback(), view, trace: netsBefore },
      ...(view.limits ? [{ ...view.limits.worstSetback(), view, trace: netsAround }] : []),
    ]);
    const { at, view, trace } = setbacks.reduce((a, b) => (b.rise > a.rise ? b : a));
    return at === NONE ? new Set() : trace(view, at, touched);
  }
}

/** A net, and those whose slews reach it, as far back as the first that has been touched. */
function netsAround({ scenario }: View, net: number, touched: ReadonlySet<number>): Set<number> {
  const adjacent = new Adjacency(scenario.state);
  const nets = new Set([net]);
  for (let depth = 0; depth < SLEW_REACH && (depth === 0 || nets.isDisjointFrom(touched)); depth++) {
    for (const own of [...nets]) {
      adjacent.listFanin(own);
      for (let index = 0; index < adjacent.count; index++) nets.add(adjacent.nets[index]);
    }
  }
  return nets;
}

/** The nets on the worst path into an endpoint, and those whose slews reach its gates. */
function netsBefore(view: View, endpoint: number): Set<number> {
  const { scenario, goals } = view;
  const { design, nodes } = scenario.state;
  const adjacent = new Adjacency(scenario.state);
  const nets = new Set([design.pins.net[endpoint]]);
  const net = design.pins.net[endpoint];
  for (let node = net * 2; node < net * 2 + 2; node++) {
    for (let slot = 0; slot < nodes.slotCount[node]; slot++) {
      const [path] = scenario.checks.search.worst(node, slot, goals.side, 1, () => 0);
      for (let hop: typeof path.first | null = path?.first ?? null; hop; hop = hop.next) {
        if (hop.output === NONE || !(design.pins.role[hop.output] & DRIVES)) continue;
        nets.add(design.pins.net[hop.output]);
        adjacent.listFanin(design.pins.net[hop.output]);
        for (let index = 0; index < adjacent.count; index++) nets.add(adjacent.nets[index]);
      }
    }
  }
  return nets;
}
