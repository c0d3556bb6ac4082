import { NONE } from '../../../common/columns.ts';
import { LATE } from '../../../common/lanes.ts';
import { limitAt, type LimitKind } from '../../../timing/reports/limits.ts';
import { NetFlag, type TimingState, Value } from '../../../timing/state.ts';
import { Effect, type Win } from './effect.ts';
import type { LimitGoals } from './limit-goals.ts';
import { Slope, Slopes } from './slopes.ts';

/** A step towards a limit counts only if it takes off this share of the excess, so one that cannot be met draws few. */
const LEAST_PROGRESS = 0.25;
/** Loads do not notice a smaller change of slew, as a share. */
const FAINT_SLEW = 0.004;

/** Gathers what a change does to the pins around it, in one scenario and for one check. */
export class Ripples {
  readonly effect = new Effect();
  readonly slopes: Slopes;
  /** By how much the cost of the limits falls, and where most. */
  limitGain = 0;
  readonly limitWin: Win = { check: 'slew', pin: NONE, won: 0, others: 0, gain: 0 };
  /** Left by `reload`, by edge: the delay added at the driver, and its new slew as a share of the old. */
  readonly addedDelay = new Float64Array(2);
  readonly slewShare = new Float64Array(2);
  readonly state: TimingState;
  readonly side: number;
  /** Only for the late side. */
  readonly limits: LimitGoals | null;

  constructor(state: TimingState, side: number, limits: LimitGoals | null) {
    this.state = state;
    this.side = side;
    this.limits = limits;
    this.slopes = new Slopes(state, side);
  }

  begin(): void {
    this.effect.count = this.limitGain = this.limitWin.gain = 0;
    this.limitWin.others = -1;
  }

  switches(net: number): boolean {
    const { flags, value } = this.state.nets;
    return net !== NONE && !(flags[net] & NetFlag.ideal) && value[net] === Value.unknown;
  }

  loadOn(net: number): number {
    const { load } = this.state.nets;
    return Math.max(load[net * 4 + this.side], load[net * 4 + this.side + 1]);
  }

  slewAt(pin: number, edge: number): number {
    const at = this.slopes.at(pin, edge);
    return this.slopes.values[at + Slope.pinSlew];
  }

  /** The net's driver stays as it is, and gets more load and fanout. */
  reload(net: number, load: number, fanout: number): void {
    const { slopes, slewShare, addedDelay, state, limits } = this;
    const driver = state.design.nets.firstPin[net];
    for (let edge = 0; edge < 2; edge++) {
      const at = slopes.at(driver, edge);
      const slew = state.nets.slew[net * 4 + this.side + edge];
      this.effect.add(driver, edge, (addedDelay[edge] = slopes.values[at + Slope.delay] * load));
      slewShare[edge] = slew > 0 ? Math.max(1 + (slopes.values[at + Slope.slew] * load) / slew, 0.05) : 1;
    }
    if (!limits) return;
    this.noteSlew(driver, this.slewAt(driver, 0) * slewShare[0], this.slewAt(driver, 1) * slewShare[1]);
    this.noteValue('capacitance', driver, this.loadOn(net), this.loadOn(net) + load);
    if (fanout === 0 || limitAt(state, limits.rules, 'fanout', driver) === Infinity) return;
    const old = limits.fanoutOf(net);
    this.noteValue('fanout', driver, old, old + fanout);
  }

  /** Passes `slewShare` on to the net's loads, but for those that the caller sees to. Their wires slow with the load. */
  spread(net: number, load: number, skipped: readonly number[]): void {
    const { slewShare, state } = this;
    const { pins, nets } = state.design;
    if (Math.abs(slewShare[0] - 1) + Math.abs(slewShare[1] - 1) < FAINT_SLEW) return;
    const wireShare = (0.5 * load) / (this.loadOn(net) || 1);
    for (let pin = pins.next[nets.firstPin[net]]; pin !== NONE; pin = pins.next[pin]) {
      if (skipped.includes(pin)) continue;
      const delay = wireShare * state.pins.elmore[pin];
      this.arrive(pin, delay, delay, this.slewAt(pin, 0) * slewShare[0], this.slewAt(pin, 1) * slewShare[1]);
    }
  }

  /** A load's signal comes later by these delays, and with these slews. */
  arrive(pin: number, riseDelay: number, fallDelay: number, riseSlew: number, fallSlew: number): void {
    this.arriveOn(pin, 0, riseDelay, riseSlew);
    this.arriveOn(pin, 1, fallDelay, fallSlew);
    if (this.limits) this.noteSlew(pin, riseSlew, fallSlew);
  }

  noteSlew(pin: number, rise: number, fall: number, newLimit?: number): void {
    this.noteValue('slew', pin, Math.max(this.slewAt(pin, 0), this.slewAt(pin, 1)), Math.max(rise, fall), newLimit);
  }

  /** `newLimit` is for a pin whose cell changes its master. */
  noteValue(kind: LimitKind, pin: number, old: number, value: number, newLimit?: number): void {
    const { limits, limitWin } = this;
    if (!limits) return;
    const limit = limitAt(this.state, limits.rules, kind, pin);
    const before = old / limit;
    const after = value / (newLimit ?? limit);
    const comfort = limits.comfortOf(kind);
    if (before <= comfort && after <= comfort) return;
    const gain = limits.costAt(kind, pin, before) - limits.costAt(kind, pin, after);
    if (gain <= 0) return void (this.limitGain += gain);
    const isProgress = (before > 1 && after <= 1) || before - after >= LEAST_PROGRESS * (before - comfort);
    if (!isProgress || !limits.isRepaired(kind, pin)) return;
    this.limitGain += gain;
    limitWin.others++;
    if (gain > limitWin.gain) Object.assign(limitWin, { check: kind, pin, won: (before - after) * limit, gain });
  }

  /** For a pin that is yet to be made. */
  noteNewValue(kind: LimitKind, value: number, limit: number): void {
    if (this.limits) this.limitGain -= this.limits.costAt(kind, NONE, value / limit);
  }

  private arriveOn(pin: number, edge: number, delay: number, slew: number): void {
    const at = this.slopes.at(pin, edge);
    const { values } = this.slopes;
    const added = slew - values[at + Slope.pinSlew];
    this.effect.add(pin, edge, delay + values[at + Slope.delay] * added);
    const output = values[at + Slope.output];
    if (output === NONE) return;
    // Only the worst of a gate's arcs sets its slew, and that holds up every path through the gate.
    const sign = this.side === LATE ? 1 : -1;
    const own = sign * values[at + Slope.slew] * added;
    const gap = values[at + Slope.gap];
    const passed = own > 0 ? Math.max(own - gap, 0) : Math.min(Math.max(own, -values[at + Slope.lead]) + gap, 0);
    if (passed > 0 && this.limits) {
      const old = this.slewAt(output >> 1, output & 1);
      this.noteValue('slew', output >> 1, old, old + passed);
    }
    if (passed !== 0)
      this.effect.add(output >> 1, output & 1, sign * passed * this.slopes.onward(output >> 1, output & 1));
  }
}
