// Why what still fails after an optimiser has run does fail.
import { NONE } from '../../common/columns.ts';
import { LATE } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import { driverOf, pinName, pinX, pinY } from '../../design/queries.ts';
import { forEachViolation } from '../../timing/reports/limits.ts';
import type { Hop } from '../../timing/numbers/path-search.ts';
import type { Timer } from '../../timing/timer.ts';
import { isFreeAt } from '../../wires/free-area.ts';
import type { Restrictions } from '../optimizer.ts';
import { Ban, isBanned, isFrozen } from '../rules/permissions.ts';
import { createToolkit, type Toolkit } from '../library/toolkit.ts';

const CAUSES = {
  'fixed-driver': 'a driver or net that may not change: fixed, dont_touch, a macro, a port or a clock',
  'no-free-sites': 'a wire across macros or blockages, with no free sites for a buffer',
  'outside-delay': 'input, output or clock delays that leave the logic too little time',
  'wire-length': 'the distance that the path must travel',
  'logic-depth': 'the depth of the logic, which sizing and buffering cannot change',
  'tight-limit': 'a limit that the usable cells could not meet',
};
type Cause = keyof typeof CAUSES;

export interface Remaining {
  kind: 'setup' | 'limit';
  cause: Cause;
  explanation: string;
  /** Endpoints, or pins over a limit. */
  count: number;
  /** The worst of them. */
  example: string;
}

/** Groups the failing endpoints and the limit violations by their likeliest cause, the largest group first. */
export function whatRemains(timer: Timer, restrictions: Restrictions = {}): Remaining[] {
  const failures: { kind: Remaining['kind']; pin: number; badness: number }[] = [];
  timer.forEachEndpoint('setup', (pin, slack) => slack < 0 && failures.push({ kind: 'setup', pin, badness: -slack }));
  forEachViolation(timer, (_, pin, value, limit) => failures.push({ kind: 'limit', pin, badness: value / limit }));
  if (failures.length === 0) return [];
  const diagnosis = new Diagnosis(timer, createToolkit(timer, restrictions));
  const groups = new Map<string, Remaining>();
  for (const { kind, pin, badness } of failures.sort((a, b) => b.badness - a.badness)) {
    const cause = kind === 'setup' ? diagnosis.ofEndpoint(pin, badness) : (diagnosis.ofWireTo(pin) ?? 'tight-limit');
    const make = (): Remaining => ({
      kind,
      cause,
      explanation: CAUSES[cause],
      count: 0,
      example: pinName(timer.design, pin),
    });
    remembered(groups, kind + cause, make).count++;
  }
  return [...groups.values()].sort((a, b) => b.count - a.count);
}

/** The time on a path, by what it is owed to. */
type Blame = Partial<Record<Cause, number>>;

class Diagnosis {
  private readonly timer: Timer;
  private readonly kit: Toolkit;
  /** By slot, for the worst path into it. */
  private readonly known = new Map<number, Blame>();

  constructor(timer: Timer, kit: Toolkit) {
    this.timer = timer;
    this.kit = kit;
  }

  /** An obstacle that costs half of what the endpoint fails by is the cause. Otherwise, what takes most of the time is. */
  ofEndpoint(pin: number, shortfall: number): Cause {
    const { design, checks, graph, state } = this.timer;
    const item = graph.plans.list[state.pins.plan[pin]].items
      .filter(({ capture }) => capture.side === LATE)
      .map(
        (own) => (
          checks.measure(pin, own),
          { own, slack: checks.required - checks.arrival, required: checks.required }
        ),
      )
      .reduce((worst, next) => (next.slack < worst.slack ? next : worst));
    const { dataFlow, dataEdge, allowance } = item.own;
    const blame = {
      ...(dataFlow.slot === NONE ? {} : this.blameFor(design.pins.net[pin] * 2 + dataEdge, dataFlow.slot)),
    };
    this.charge(blame, pin, state.pins.elmore[pin]);
    blame['outside-delay'] = (blame['outside-delay'] ?? 0) + allowance - item.required;
    const largest = (causes: Cause[]): Cause => causes.reduce((a, b) => ((blame[b] ?? 0) > (blame[a] ?? 0) ? b : a));
    const obstacle = largest(['fixed-driver', 'no-free-sites']);
    return (blame[obstacle] ?? 0) > shortfall / 2 ? obstacle : largest(['logic-depth', 'wire-length', 'outside-delay']);
  }

  /** What keeps the stage that ends at this pin from being improved, if anything does. */
  ofWireTo(pin: number): Cause | null {
    const { design } = this.timer;
    const { permissions, freeArea } = this.kit;
    const net = design.pins.net[pin];
    const driver = driverOf(design, net);
    if (driver === NONE || (design.floorplan.rows.length > 0 && isFrozen(permissions, net))) return 'fixed-driver';
    const along = (share: number, at: typeof pinX): number =>
      at(design, driver) + share * (at(design, pin) - at(design, driver));
    const blocked = [0.2, 0.4, 0.6, 0.8].filter((share) => !isFreeAt(freeArea, along(share, pinX), along(share, pinY)));
    return design.floorplan.rows.length > 0 && blocked.length > 1 ? 'no-free-sites' : null;
  }

  private blameFor(node: number, slot: number): Blame {
    const { checks, state, design } = this.timer;
    const path: [id: number, hop: Hop][] = [];
    let blame: Blame | undefined;
    for (;;) {
      const id = state.nodes.firstSlot[node] + slot;
      blame = this.known.get(id);
      const [hop] = blame ? [] : checks.search.hopsInto(node, slot, LATE);
      if (!hop) break;
      path.push([id, hop]);
      if (hop.fromSlot === NONE || hop.isLaunch) break;
      [node, slot] = [checks.search.nodeBefore(hop), hop.fromSlot];
    }
    for (const [id, { input, output, delay, shift, isLaunch }] of path.reverse()) {
      blame = { 'outside-delay': shift, ...blame };
      const wire = input === NONE || isLaunch ? 0 : Math.min(state.pins.elmore[input], delay);
      if (wire > 0) this.charge(blame, input, wire);
      const cell = design.pins.cell[output];
      // Any gate takes a couple of stages' time; only what a fixed one takes beyond that is owed to its being fixed.
      const isFixed = cell === NONE || isBanned(this.kit.permissions, cell, Ban.resize);
      const excess = isFixed ? Math.max(delay - wire - 3 * this.kit.repeaters.stageDelay, 0) : 0;
      const rest =
        cell !== NONE && design.library.masters[design.cells.master[cell]].pins.length === 2
          ? 'wire-length'
          : 'logic-depth';
      blame['fixed-driver'] = (blame['fixed-driver'] ?? 0) + excess;
      blame[rest] = (blame[rest] ?? 0) + delay - wire - excess;
      this.known.set(id, blame);
    }
    return blame ?? {};
  }

  private charge(blame: Blame, pin: number, wireDelay: number): void {
    const cause = (wireDelay > this.kit.repeaters.stageDelay && this.ofWireTo(pin)) || 'wire-length';
    blame[cause] = (blame[cause] ?? 0) + wireDelay;
  }
}
