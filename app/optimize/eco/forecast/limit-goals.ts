import { NONE } from '../../../common/columns.ts';
import { DRIVES, LOADS } from '../../../design/design.ts';
import { netCount } from '../../../design/queries.ts';
import { DelayCalculator } from '../../../timing/models/delay-calculator.ts';
import { limitAt, type LimitKind, type LimitRules } from '../../../timing/reports/limits.ts';
import type { ScenarioTimer } from '../../../timing/scenario.ts';
import { Limit, NetFlag, rowOf, type TimingState, Value } from '../../../timing/state.ts';

const keyOf = (kind: LimitKind, pin: number): number =>
  pin * 3 + (kind === 'slew' ? 0 : kind === 'capacitance' ? 1 : 2);

export interface LimitTarget {
  repairs: ReadonlySet<LimitKind>;
  /** The share of a slew or capacitance limit that is kept in hand. */
  margin: number;
  /** What a pin over its limit costs, in ps of negative slack. */
  worth: number;
}

/** Beside `worth`, a pin costs up to this many times as much for how far over it is. */
const EXCESS_WEIGHT = 4;
/** A limit that is not being repaired costs this share of that, as it gets closer or further over. */
const BYSTANDER_SHARE = 0.1;
const BREACH_WEIGHT = 1e6;

export type LimitVisitor = (kind: LimitKind, pin: number, value: number, limit: number) => void;

/** The slew, capacitance and fanout limits of one scenario: which are to be repaired, and what each costs. */
export class LimitGoals {
  readonly rules: LimitRules;
  readonly target: LimitTarget;
  /** As of the last `refresh`: by net, the cost of the limits that are still to be repaired. */
  readonly open = new Map<number, number>();
  /** Likewise, the nets with a pin that was within a limit and is not now. */
  readonly broken = new Set<number>();
  private readonly state: TimingState;
  private readonly delays: DelayCalculator;
  /** Values as shares of their limits at the start, for those within the margin of the limit or over it. */
  private readonly start = new Map<number, number>();
  /** Likewise, the limit less the value. */
  private readonly startRoom = new Map<number, number>();
  private readonly costs = new Map<number, number>();
  private marked = new Map<number, number>();
  /** By net: the sum of its late slews and loads when it was last looked at. */
  private readonly seen: number[] = [];

  constructor(scenario: ScenarioTimer, rules: LimitRules, target: LimitTarget) {
    this.state = scenario.state;
    this.target = target;
    this.rules = rules;
    this.delays = new DelayCalculator(scenario.state);
    const close = new Set<number>();
    for (let net = 0; net < netCount(scenario.design); net++) {
      this.seen.push(this.digestOf(net));
      this.visit(net, (kind, pin, value, limit) => {
        if (value <= limit * this.comfortOf(kind)) return;
        this.start.set(keyOf(kind, pin), value / limit);
        this.startRoom.set(keyOf(kind, pin), limit - value);
        close.add(net);
      });
    }
    this.refresh(close);
  }

  get cost(): number {
    let sum = 0;
    for (const cost of this.costs.values()) sum += cost;
    return sum;
  }

  mark(): void {
    this.marked = new Map(this.costs);
  }

  /** The net whose cost has risen most since `mark`. */
  worstSetback(): { at: number; rise: number } {
    const worst = { at: NONE, rise: 0 };
    for (const [at, cost] of this.costs) {
      const rise = cost - (this.marked.get(at) ?? 0);
      if (rise > worst.rise) Object.assign(worst, { at, rise });
    }
    return worst;
  }

  startShareAt(kind: LimitKind, pin: number): number {
    return this.start.get(keyOf(kind, pin)) ?? 0;
  }

  startRoomAt(kind: LimitKind, pin: number): number {
    return this.startRoom.get(keyOf(kind, pin)) ?? 0;
  }

  isRepaired(kind: LimitKind, pin: number): boolean {
    return this.target.repairs.has(kind) && this.startShareAt(kind, pin) > 1;
  }

  /** The share of a limit that a change may use freely. */
  comfortOf(kind: LimitKind): number {
    return kind === 'fanout' ? 1 : 1 - this.target.margin;
  }

  /** `share` is the value over the limit. */
  costAt(kind: LimitKind, pin: number, share: number): number {
    const comfort = this.comfortOf(kind);
    if (!(share > comfort)) return 0;
    const { worth, repairs } = this.target;
    const start = this.startShareAt(kind, pin);
    if (start > 1 && repairs.has(kind)) return worth * (EXCESS_WEIGHT * (1 - comfort / share) + (share > 1 ? 1 : 0));
    const excess = BYSTANDER_SHARE * EXCESS_WEIGHT * Math.max(1 - Math.max(start, comfort) / share, 0);
    return worth * (excess + (start <= 1 && share > 1 ? BREACH_WEIGHT : 0));
  }

  /** Follows an update of the timer. `touched` are the nets whose pins or cells have changed. */
  refresh(touched: ReadonlySet<number>): void {
    const { seen } = this;
    for (let net = 0, count = netCount(this.state.design); net < count; net++) {
      const digest = this.digestOf(net);
      if (digest !== seen[net] && !touched.has(net)) this.judge(net);
      seen[net] = digest;
    }
    for (const net of touched) this.judge(net);
  }

  /** Reports each value on a net that has a limit. */
  visit(net: number, visitor: LimitVisitor): void {
    const { state, rules, delays } = this;
    const { design, nets } = state;
    if (nets.flags[net] & NetFlag.ideal || nets.value[net] !== Value.unknown) return;
    const slower = nets.slew[net * 4] >= nets.slew[net * 4 + 1] ? 0 : 1;
    const load = Math.max(nets.load[net * 4], nets.load[net * 4 + 1]);
    const first = design.nets.firstPin[net];
    for (let pin = first; pin !== NONE; pin = design.pins.next[pin]) {
      delays.crossWire(net, pin, slower);
      visitor('slew', pin, delays.pinSlew, limitAt(state, rules, 'slew', pin));
      if (design.pins.role[pin] & DRIVES) visitor('capacitance', pin, load, limitAt(state, rules, 'capacitance', pin));
    }
    if (design.nets.pinCount[net] <= 2 || !(design.pins.role[first] & DRIVES)) return;
    const limit = limitAt(state, rules, 'fanout', first);
    if (limit < Infinity) visitor('fanout', first, this.fanoutOf(net), limit);
  }

  fanoutOf(net: number): number {
    const { pins, nets } = this.state.design;
    let fanout = 0;
    for (let pin = nets.firstPin[net]; pin !== NONE; pin = pins.next[pin])
      if (pins.role[pin] & LOADS) fanout += this.fanoutLoadAt(pin);
    return fanout;
  }

  fanoutLoadAt(pin: number): number {
    const { state } = this;
    return state.design.pins.cell[pin] === NONE
      ? 1
      : state.models.limits[rowOf(state, pin) * Limit.size + Limit.fanoutLoad];
  }

  private digestOf(net: number): number {
    const { slew, load } = this.state.nets;
    return slew[net * 4] + Math.PI * slew[net * 4 + 1] + load[net * 4];
  }

  private judge(net: number): void {
    let [cost, open] = [0, 0];
    this.broken.delete(net);
    this.visit(net, (kind, pin, value, limit) => {
      const own = this.costAt(kind, pin, value / limit);
      if (own === 0) return;
      cost += own;
      if (this.isRepaired(kind, pin)) open += own;
      else if (value > limit && this.startShareAt(kind, pin) <= 1) this.broken.add(net);
    });
    if (cost > 0) this.costs.set(net, cost);
    else this.costs.delete(net);
    if (open > 0) this.open.set(net, open);
    else this.open.delete(net);
  }
}
