import { GateLookup } from './gate-tables.ts';
import { NetFlag, type TimingState } from './state.ts';

/** The slew that an RC stage gives a step, per unit of its time constant, between the library's thresholds. */
export function slewPerTimeConstant(slewSpan: number): number {
  const span = Math.min(slewSpan, 0.8);
  return (Math.log((1 + span) / (1 - span)) * slewSpan) / span;
}

/**
 * Gate and wire delays in closed form. The gate's table is read at the capacitance that it has charged by the time
 * its output crosses half way. A wire delays a slow edge by its Elmore delay and a sharp one by less, and adds its
 * own spread to the slew in quadrature. Results are left in fields, as in `GateLookup`.
 */
export class DelayCalculator {
  readonly gate = new GateLookup();
  wireDelay = 0.5;
  pinSlew = 0.5;
  private readonly state: TimingState;
  private readonly slewPerSpread: number;
  private readonly halfRampPerSlew: number;

  constructor(state: TimingState) {
    this.state = state;
    this.slewPerSpread = slewPerTimeConstant(state.slewSpan);
    this.halfRampPerSlew = 0.5 / state.slewSpan;
  }

  /** Sets `wireDelay` and `pinSlew` for a pin of `net`. */
  crossWire(net: number, pin: number, corner: number): void {
    const { nets, pins, derates } = this.state;
    const slew = nets.slew[net * 4 + corner];
    const elmore = pins.elmore[pin];
    if (elmore === 0 || nets.flags[net] & NetFlag.ideal) {
      this.wireDelay = 0;
      this.pinSlew = slew;
      return;
    }
    const spread = pins.spread[pin];
    const stepSlew = this.slewPerSpread * spread;
    const square = slew * slew + stepSlew * stepSlew;
    this.pinSlew = Math.sqrt(square);
    const sharpness = (stepSlew * stepSlew) / (square + 1e-30);
    let delay = elmore;
    if (sharpness > 0.001) {
      // Alpert, Devgan and Kashyap's two-moment delay of a step.
      const stepDelay = (Math.LN2 * elmore * elmore) / Math.sqrt(0.5 * (spread * spread + elmore * elmore));
      delay += sharpness * (stepDelay - elmore);
    }
    this.wireDelay = delay * derates[nets.wireDerate[net] + corner];
  }

  /** Like `crossWire`, for a register's clock pin, which sees an ideal clock as it was declared. */
  crossClockWire(net: number, pin: number, corner: number): void {
    const { nets } = this.state;
    if (!(nets.flags[net] & NetFlag.idealClock)) return this.crossWire(net, pin, corner);
    this.wireDelay = 0;
    this.pinSlew = nets.clockSlew[net * 4 + corner];
  }

  /** Sets `gate.delay` and `gate.slew` for a table that has `pinSlew` at its input and drives `net`. */
  crossGate(table: number, net: number, corner: number): void {
    const { gate } = this;
    const { nets, models } = this.state;
    const load = nets.load[net * 4 + corner];
    gate.inputSlew = this.pinSlew;
    gate.load = load;
    gate.read(models.tables, table);
    const farTime = nets.farTime[net];
    if (farTime === 0 || gate.resistance <= 0) return;

    const farLoad = nets.farShare[net] * load;
    const time = (gate.slew * this.halfRampPerSlew) / farTime;
    // A rational form of (1 - exp(-time)) / time: the share of the far load that is still uncharged.
    const shielded = (farLoad * (6 + time)) / (6 + time * (4 + time));
    gate.delay -= shielded * gate.resistance;
  }
}
