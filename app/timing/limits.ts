import { NONE } from '../common/columns.ts';
import { FALL, RISE } from '../common/corners.ts';
import { DRIVES, LOADS } from '../design/design.ts';
import { masterPinOf, netCount } from '../design/queries.ts';
import type { Constraints } from './constraints.ts';
import { DelayCalculator } from './delay-calculator.ts';
import type { LimitViolation } from './report-types.ts';
import { NetFlag, type TimingState, Value } from './state.ts';
import type { Timer } from './timer.ts';

export type LimitKind = LimitViolation['kind'];

/** The limits that the constraints add to the library's. Plain data, so that any thread can read it. */
export type LimitRules = Record<LimitKind, { design: number; byScope: Map<string, number> }>;

const LIBRARY_LIMITS = { slew: 'maxSlew', capacitance: 'maxCapacitance', fanout: 'maxFanout' } as const;

export function limitRules({ limits }: Constraints): LimitRules {
  const ofKind = (kind: LimitKind): LimitRules[LimitKind] => {
    const byScope = new Map(
      limits.filter((limit) => limit.kind === kind).map(({ scope, value }) => [`${scope.kind} ${scope.id}`, value]),
    );
    // A limit on a clock covers the paths that it launches, which in practice are the whole design's.
    const wide = [...byScope].filter(([scope]) => /^(design|clock)/.test(scope));
    for (const [scope] of wide) byScope.delete(scope);
    return { design: Math.min(...wide.map(([, value]) => value)), byScope };
  };
  return { slew: ofKind('slew'), capacitance: ofKind('capacitance'), fanout: ofKind('fanout') };
}

/** The constraints' own limit at a pin, whatever its cell's master. */
export function givenLimit({ design }: TimingState, rules: LimitRules, kind: LimitKind, pin: number): number {
  const { design: wide, byScope } = rules[kind];
  if (byScope.size === 0) return wide;
  const cell = design.pins.cell[pin];
  const scopes = [`pin ${pin}`, `cell ${cell}`, `master ${design.cells.master[cell]}`, `net ${design.pins.net[pin]}`];
  return Math.min(wide, ...scopes.map((scope) => byScope.get(scope) ?? Infinity));
}

export function limitAt(state: TimingState, rules: LimitRules, kind: LimitKind, pin: number): number {
  const given = givenLimit(state, rules, kind, pin);
  if (state.design.pins.cell[pin] === NONE) return given;
  return Math.min(given, masterPinOf(state.design, pin)[LIBRARY_LIMITS[kind]]);
}

/** Finds the pins of a net that are over a limit. */
export class LimitChecker {
  private readonly state: TimingState;
  private readonly rules: LimitRules;
  private readonly delays: DelayCalculator;

  constructor(state: TimingState, rules: LimitRules) {
    this.state = state;
    this.rules = rules;
    this.delays = new DelayCalculator(state);
  }

  /** Ideal and constant nets never switch through their wires, so they have no violations. */
  check(net: number, report: (kind: LimitKind, pin: number, value: number, limit: number) => void): void {
    const { state, rules, delays } = this;
    const { design, nets } = state;
    const first = design.nets.firstPin[net];
    if (first === NONE || nets.flags[net] & NetFlag.ideal || nets.value[net] !== Value.unknown) return;
    const slowerEdge = nets.slew[net * 4 + RISE] >= nets.slew[net * 4 + FALL] ? RISE : FALL;
    let fanout = 0;
    for (let pin = first; pin !== NONE; pin = design.pins.next[pin]) {
      delays.crossWire(net, pin, slowerEdge);
      const limit = limitAt(state, rules, 'slew', pin);
      if (delays.pinSlew > limit) report('slew', pin, delays.pinSlew, limit);
      if (design.pins.role[pin] & LOADS)
        fanout += design.pins.cell[pin] === NONE ? 1 : masterPinOf(design, pin).fanoutLoad;
    }
    const load = Math.max(nets.load[net * 4 + RISE], nets.load[net * 4 + FALL]);
    for (let pin = first; pin !== NONE && design.pins.role[pin] & DRIVES; pin = design.pins.next[pin]) {
      const maxLoad = limitAt(state, rules, 'capacitance', pin);
      const maxFanout = limitAt(state, rules, 'fanout', pin);
      if (load > maxLoad) report('capacitance', pin, load, maxLoad);
      if (fanout > maxFanout) report('fanout', pin, fanout, maxFanout);
    }
  }
}

export function forEachViolation(timer: Timer, report: Parameters<LimitChecker['check']>[1]): void {
  timer.updateArrivals();
  const checker = new LimitChecker(timer.state, limitRules(timer.constraints));
  for (let net = 0; net < netCount(timer.design); net++) checker.check(net, report);
}
