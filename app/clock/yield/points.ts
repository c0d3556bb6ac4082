/** The places where a clock enters a check. A point's change in a trial adds to the slack of every path that uses it. */
import { NONE } from '../../common/columns.ts';
import { remembered } from '../../common/maps.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import type { TimingState } from '../../timing/state.ts';
import type { ClockModel } from '../model/model.ts';

/** A table's value by the slew at a tap, up to a constant. It is exact as far as the second row on either side. */
export interface SlewEffect {
  slope: number;
  /** The nearest rows, and what the slope gains beyond them. */
  high: number;
  aboveHigh: number;
  low: number;
  belowLow: number;
}

/** `sign` times the sum of a signal's time, a tap's delay unless that is NONE, and the effect of the tap's slew. */
export interface Point extends SlewEffect {
  signal: number;
  tap: number;
  lane: number;
  sign: number;
}

export const NO_EFFECT: SlewEffect = { slope: 0, high: 0, aboveHigh: 0, low: 0, belowLow: 0 };

/** `rows` are the table's slews. Beyond the outer ones it goes straight on. */
export function effectOf(valueAt: (slew: number) => number, slew: number, rows: ArrayLike<number>): SlewEffect {
  const bends = Array.from(rows).slice(1, -1);
  const high = bends.find((row) => row >= slew) ?? 2 * slew + 1;
  const low = bends.findLast((row) => row < slew) ?? 0;
  const step = 0.02 * (high - low);
  const slopeAt = (at: number): number => (valueAt(at + step) - valueAt(at)) / step;
  const slope = slopeAt(Math.min(slew, high - step));
  return { slope, high, aboveHigh: slopeAt(high) - slope, low, belowLow: low > step ? slope - slopeAt(low - step) : 0 };
}

export class Points {
  readonly list: Point[] = [];
  private readonly state: TimingState;
  private readonly delays: DelayCalculator;
  private readonly ids = new Map<string, number>();
  private readonly tapOf: Map<number, number>;
  /** By the timer's number for the slot. */
  private readonly signalOf = new Map<number, number>();

  constructor(state: TimingState, model: ClockModel) {
    this.state = state;
    this.delays = new DelayCalculator(state);
    this.tapOf = new Map(Array.from(model.taps.pin, (pin, tap) => [pin, tap]));
    for (const { net, signals } of model.stages) {
      signals.forEach((own, edge) =>
        own.forEach(({ id, slot }) => this.signalOf.set(this.slotId(net * 2 + edge, slot), id)),
      );
    }
  }

  /** Whether the model follows this slot at the pin. */
  covers(pin: number, edge: number, slot: number): boolean {
    if (slot === NONE || !this.tapOf.has(pin)) return false;
    return this.signalOf.has(this.slotId(this.state.design.pins.net[pin] * 2 + edge, slot));
  }

  /** NONE if the model does not cover it. `use` tells the effects at one pin apart. */
  atPin(
    pin: number,
    lane: number,
    slot: number,
    sign: number,
    use = '',
    effect?: (slew: number) => SlewEffect,
  ): number {
    if (!this.covers(pin, lane & 1, slot)) return NONE;
    const net = this.state.design.pins.net[pin];
    const signal = this.signalOf.get(this.slotId(net * 2 + (lane & 1), slot)) as number;
    return remembered(this.ids, `${pin} ${lane} ${slot} ${sign} ${use}`, () => {
      this.delays.crossWire(net, pin, lane);
      const own = effect?.(this.delays.pinSlew) ?? NO_EFFECT;
      return this.list.push({ signal, tap: this.tapOf.get(pin) as number, lane, sign, ...own }) - 1;
    });
  }

  atDriver(net: number, lane: number, slot: number, sign: number): number {
    const signal = this.signalOf.get(this.slotId(net * 2 + (lane & 1), slot));
    if (signal === undefined) return NONE;
    return remembered(
      this.ids,
      `${signal} ${lane} ${sign}`,
      () => this.list.push({ signal, tap: NONE, lane, sign, ...NO_EFFECT }) - 1,
    );
  }

  private slotId(node: number, slot: number): number {
    return this.state.nodes.firstSlot[node] + slot;
  }
}
