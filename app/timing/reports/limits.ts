import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { type Design, DRIVES, LOADS } from '../../design/design.ts';
import type { Library } from '../../design/library.ts';
import { driverOf, masterPinOf, netCount } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import type { Constraints } from '../constraints/constraints.ts';
import { DelayCalculator } from '../models/delay-calculator.ts';
import type { LimitViolation } from '../report-types.ts';
import { Limit, loadShareOf, NetFlag, rowOf, slewScaleAt, timingOf, type TimingState, Value } from '../state.ts';
import type { Timer } from '../timer.ts';
import type { ScenarioTimer } from '../scenario.ts';

export type LimitKind = LimitViolation['kind'];

/** The limits that the constraints add to the library's. Plain data, so that any thread can read it. */
export type LimitRules = Record<LimitKind, LimitRule>;

interface LimitRule {
  design: number;
  byScope: Map<string, number>;
  byPort: Float32Array;
  /** The pins at which only the library's limit counts. */
  waived: Set<number>;
  /** The field of `Limit` that holds the library's. */
  field: number;
}

export type ViolationReport = (kind: LimitKind, pin: number, value: number, limit: number) => void;

/** The tightest of several modes' limits. `portLoads` are further limits on the capacitance that ports drive. */
export function limitRules(modes: Constraints | Constraints[], portLoads?: Float32Array): LimitRules {
  const ofKind = (kind: LimitKind, byPort: Float32Array = new Float32Array(0)): LimitRule => {
    const byScope = new Map<string, number>();
    for (const { limits } of [modes].flat()) {
      const own = limits.filter((limit) => limit.kind === kind);
      for (const [scope, value] of new Map(own.map(({ scope, value }) => [`${scope.kind} ${scope.id}`, value])))
        byScope.set(scope, Math.min(value, byScope.get(scope) ?? Infinity));
    }
    // A limit on a clock covers the paths that it launches, which in practice are the whole design's.
    const wide = [...byScope].filter(([scope]) => /^(design|clock)/.test(scope));
    for (const [scope] of wide) byScope.delete(scope);
    return {
      design: Math.min(...wide.map(([, value]) => value)),
      byScope,
      byPort,
      waived: new Set(),
      field: Limit[kind],
    };
  };
  return { slew: ofKind('slew'), capacitance: ofKind('capacitance', portLoads), fanout: ofKind('fanout') };
}

/** The constraints' own limit at a pin, whatever its cell's master. */
export function givenLimit(state: TimingState, rules: LimitRules, kind: LimitKind, pin: number): number {
  if (kind !== 'slew') return ruleAt(state.design, kind === 'capacitance' ? rules.capacitance : rules.fanout, pin);
  const limit = ruleAt(state.design, rules.slew, pin);
  return limit === Infinity ? limit : limit * slewScaleAt(state, pin);
}

function ruleAt(design: Design, rule: LimitRule, pin: number): number {
  if (rule.waived.size > 0 && rule.waived.has(pin)) return Infinity;
  const wide = pin < rule.byPort.length ? Math.min(rule.design, rule.byPort[pin]) : rule.design;
  return rule.byScope.size === 0 ? wide : Math.min(wide, scopedLimit(design, rule, pin));
}

function scopedLimit({ pins, cells }: Design, { byScope }: LimitRule, pin: number): number {
  const cell = pins.cell[pin];
  const scopes = [`pin ${pin}`, `cell ${cell}`, `master ${cells.master[cell]}`, `net ${pins.net[pin]}`];
  return Math.min(...scopes.map((scope) => byScope.get(scope) ?? Infinity));
}

export function limitAt(state: TimingState, rules: LimitRules, kind: LimitKind, pin: number): number {
  const given = givenLimit(state, rules, kind, pin);
  if (state.design.pins.cell[pin] === NONE) return given;
  const field = kind === 'slew' ? rules.slew.field : kind === 'capacitance' ? Limit.capacitance : Limit.fanout;
  return Math.min(given, state.models.limits[rowOf(state, pin) * Limit.size + field]);
}

export const fanoutLoadOf = (design: Design, pin: number): number =>
  design.pins.cell[pin] === NONE ? 1 : masterPinOf(design, pin).fanoutLoad;

const knownLeastLimits = new WeakMap<Library, { slew: number; slewScale: number }>();

/** No pin has a tighter limit on its slew, whatever its master. */
function leastSlewLimit({ library }: Design, { slew }: LimitRules): number {
  let least = knownLeastLimits.get(library);
  if (!least) {
    knownLeastLimits.set(library, (least = { slew: Infinity, slewScale: 1 }));
    for (const { pins, hasTiming, slewSpan } of library.masters) {
      if (hasTiming) least.slewScale = Math.min(least.slewScale, library.slewSpan / slewSpan);
      for (const { maxSlew, safeSlew } of pins) least.slew = Math.min(least.slew, maxSlew, safeSlew);
    }
  }
  let given = slew.design;
  for (const value of [...slew.byScope.values(), ...slew.byPort]) given = Math.min(given, value);
  // The timer's columns hold single floats.
  return 0.999 * Math.min(least.slew, given * least.slewScale);
}

/** Finds the pins of a net that are over a limit. */
export class LimitChecker {
  private readonly state: TimingState;
  private readonly rules: LimitRules;
  private readonly delays: DelayCalculator;
  private readonly leastSlewLimit: number;

  constructor(state: TimingState, rules: LimitRules) {
    this.state = state;
    this.rules = rules;
    this.delays = new DelayCalculator(state);
    this.leastSlewLimit = leastSlewLimit(state.design, rules);
  }

  /** Slew and capacitance. Ideal and constant nets never switch through their wires, so they have no violations. */
  check(net: number, report: ViolationReport): void {
    const { state, rules, delays } = this;
    const { design, nets } = state;
    if (!this.switches(net)) return;
    const slowerEdge = nets.slew[net * 4 + RISE] >= nets.slew[net * 4 + FALL] ? RISE : FALL;
    const slew = nets.slew[net * 4 + slowerEdge];
    const load = Math.max(nets.load[net * 4 + RISE], nets.load[net * 4 + FALL]);
    for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
      // Most pins are so far within any limit that a bound on their wire's effect shows it.
      const bound =
        nets.flags[net] & NetFlag.shared ? Infinity : slew + 2 * delays.slewPerSpread * state.pins.spread[pin];
      const limit = bound > this.leastSlewLimit ? limitAt(state, rules, 'slew', pin) : Infinity;
      if (bound > limit) {
        delays.crossWire(net, pin, slowerEdge);
        if (delays.pinSlew > limit) report('slew', pin, delays.pinSlew, limit);
      }
      const maxLoad = design.pins.role[pin] & DRIVES ? limitAt(state, rules, 'capacitance', pin) : Infinity;
      const driven = load > maxLoad ? load * loadShareOf(state, pin) : load;
      if (driven > maxLoad) report('capacitance', pin, driven, maxLoad);
    }
  }

  checkFanout(net: number, report: ViolationReport): void {
    const { state } = this;
    const { design } = state;
    const driver = design.nets.pinCount[net] > 2 ? driverOf(design, net) : NONE;
    const limit = driver !== NONE && this.switches(net) ? limitAt(state, this.rules, 'fanout', driver) : Infinity;
    if (limit === Infinity) return;
    let fanout = 0;
    for (let pin = driver; pin !== NONE; pin = design.pins.next[pin]) {
      if (!(design.pins.role[pin] & LOADS)) continue;
      fanout +=
        design.pins.cell[pin] === NONE ? 1 : state.models.limits[rowOf(state, pin) * Limit.size + Limit.fanoutLoad];
    }
    if (!(state.nets.flags[net] & NetFlag.shared))
      return fanout > limit ? report('fanout', driver, fanout, limit) : undefined;
    let drivers = 0;
    for (let pin = driver; pin !== NONE && design.pins.role[pin] & DRIVES; pin = design.pins.next[pin]) drivers++;
    if (fanout > limit * drivers) report('fanout', driver, fanout / drivers, limit);
  }

  private switches(net: number): boolean {
    const { flags, value } = this.state.nets;
    return !(flags[net] & NetFlag.ideal) && value[net] === Value.unknown;
  }
}

let isOver = false;
const noteViolation: ViolationReport = () => void (isOver = true);

/** Lists the nets that are over a limit. */
export const overLimitKernel: Kernel<TimingState & { rules: LimitRules }, number[] | undefined> = {
  name: 'over a limit',
  grain: 2048,
  prepare(job) {
    const checker = new LimitChecker(timingOf(job), job.rules);
    return (from, to) => {
      const nets: number[] = [];
      for (let net = from; net < to; net++) {
        isOver = false;
        checker.check(net, noteViolation);
        checker.checkFanout(net, noteViolation);
        if (isOver) nets.push(net);
      }
      return nets.length > 0 ? nets : undefined;
    };
  },
};

export interface Excess {
  kind: LimitKind;
  pin: number;
  value: number;
  limit: number;
  scenario: ScenarioTimer;
}

export function excessesIn(scenario: ScenarioTimer): Excess[] {
  scenario.updateArrivals();
  const { state, team, design, constraints } = scenario;
  const lists = team.run(overLimitKernel, { ...state, rules: limitRules(constraints) }, [0, netCount(design)]);
  return excessesOn(
    scenario,
    lists.flatMap((nets) => nets ?? []),
  );
}

export function excessesOn(scenario: ScenarioTimer, nets: Iterable<number>): Excess[] {
  scenario.updateArrivals();
  const { state, constraints } = scenario;
  const checker = new LimitChecker(state, limitRules(constraints));
  const found: Excess[] = [];
  const report: ViolationReport = (kind, pin, value, limit) => {
    const scale = kind === 'slew' ? slewScaleAt(state, pin) : 1;
    found.push({ kind, pin, value: value / scale, limit: limit / scale, scenario });
  };
  for (const net of nets) {
    checker.check(net, report);
    checker.checkFanout(net, report);
  }
  return found;
}

/** For each pin and kind, the one that is furthest over. */
export function worstExcesses(excesses: Excess[]): Excess[] {
  const worst = new Map<string, Excess>();
  for (const excess of excesses) {
    const key = `${excess.kind} ${excess.pin}`;
    const other = worst.get(key);
    if (!other || excess.value / excess.limit > other.value / other.limit) worst.set(key, excess);
  }
  return [...worst.values()];
}

export function forEachViolation(
  timer: Timer,
  report: (kind: LimitKind, pin: number, value: number, limit: number, scenario: ScenarioTimer) => void,
): void {
  timer.updateArrivals();
  for (const { kind, pin, value, limit, scenario } of worstExcesses(timer.scenarios.flatMap(excessesIn)))
    report(kind, pin, value, limit, scenario);
}
