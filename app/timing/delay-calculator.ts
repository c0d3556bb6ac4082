import { GateLookup } from './gate-tables.ts';
import { NetFlag, type TimingState } from './state.ts';

const BARE_FROM = 0.98;

/** The slew that an RC stage gives a step, per unit of its time constant, between the library's thresholds. */
export function slewPerTimeConstant(slewSpan: number): number {
  const span = Math.min(slewSpan, 0.8);
  return (Math.log((1 + span) / (1 - span)) * slewSpan) / span;
}

/**
 * Gate and wire delays in closed form; docs/timing.md gives the formulas. They approximate a ramp behind the gate's
 * resistance driving the RC tree, and are exact for a lumped load and for a step into one RC stage. The constants
 * between those limits are fitted to a waveform solver. Results are left in fields, as in `GateLookup`.
 */
export class DelayCalculator {
  readonly gate = new GateLookup();
  wireDelay = 0.5;
  pinSlew = 0.5;
  private readonly state: TimingState;
  private readonly slewPerSpread: number;
  /** Under wide thresholds shielding only adds a tail. Under narrow ones, strong shielding sharpens the edge. */
  private readonly sharpening: number;

  constructor(state: TimingState) {
    this.state = state;
    this.slewPerSpread = slewPerTimeConstant(state.slewSpan);
    this.sharpening = 5.5 - 7.5 * Math.min(state.slewSpan, 0.8);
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
    const stepSquare = (this.slewPerSpread * spread) ** 2;
    // 0 for an edge much slower than the wire, and 1 for a step.
    const sharpness = stepSquare / (slew * slew + stepSquare + 1e-30);
    this.pinSlew = Math.sqrt(slew * slew + stepSquare * (2.2 - 1.2 * sharpness * sharpness));
    let delay = elmore;
    if (sharpness > 0.001) {
      // Alpert, Devgan and Kashyap's two-moment delay of a step.
      const stepDelay = (Math.LN2 * elmore * elmore) / Math.sqrt(0.5 * (spread * spread + elmore * elmore));
      delay += sharpness * (0.7 + 0.3 * sharpness) * (stepDelay - elmore);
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
    const farSlew = this.slewPerSpread * nets.farTime[net];
    if (farSlew === 0 || gate.resistance <= 0) return;

    const farShare = nets.farShare[net];
    // The share of the far load that the wire hides: the effective capacitance is the rest.
    const hidden = farSlew / (gate.slew + farSlew);
    // How much of the output slew is the gate's resistance charging the load, and not its input's ramp.
    const resistive = Math.min((this.slewPerSpread * gate.resistance * load) / (gate.slew + 1e-30), 1);
    // Light shielding gains more as the gate gets more resistive, until its output is a bare RC charge.
    const bare = Math.max(0, (resistive - BARE_FROM) / (1 - BARE_FROM));
    const lightGain = (1 - bare) * 1.12 * resistive * resistive + bare * (1 - Math.LN2);
    const gain = lightGain + (1.15 * resistive - lightGain) * hidden;
    gate.delay -= (gate.slew / this.slewPerSpread) * farShare * hidden * gain;
    gate.slew *= 1 + farShare * Math.max(resistive * resistive * hidden * (1 - this.sharpening * hidden), -0.7);
  }
}
