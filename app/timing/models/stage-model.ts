import { GateLookup } from './gate-tables.ts';

const BARE_FROM = 0.98;

/** The slew that an RC stage gives a step, per unit of its time constant, between the library's thresholds. */
export function slewPerTimeConstant(slewSpan: number): number {
  const span = Math.min(slewSpan, 0.8);
  return (Math.log((1 + span) / (1 - span)) * slewSpan) / span;
}

/**
 * A gate and its wire in closed form; docs/internals/delay-model.md gives the formulas. They approximate a ramp behind
 * the gate's resistance driving the RC tree, and are exact for a lumped load. The constants are fitted to a waveform
 * solver. Inputs and results are fields, as in `GateLookup`.
 */
export class StageModel extends GateLookup {
  /** The net's π model, for `drive`. */
  farShare = 0.5;
  farTime = 0.5;
  /** The driver's slew and a pin's moments, for `travel`. */
  driverSlew = 0.5;
  elmore = 0.5;
  spread = 0.5;
  wireDelay = 0.5;
  pinSlew = 0.5;
  readonly slewPerSpread: number;
  /** Under wide thresholds shielding only adds a tail. Under narrow ones, strong shielding sharpens the edge. */
  private readonly sharpening: number;

  constructor(slewSpan: number) {
    super();
    this.slewPerSpread = slewPerTimeConstant(slewSpan);
    this.sharpening = 3.6 - 4.6 * Math.min(slewSpan, 0.8);
  }

  /** Sets `delay` and `slew` from `inputSlew`, `load` and the π model. */
  drive(tables: Float32Array, table: number): void {
    this.read(tables, table);
    const { farShare, slew, slewPerSpread } = this;
    const farSlew = slewPerSpread * this.farTime;
    if (farSlew === 0 || this.resistance <= 0) return;
    // The share of the far load that the wire hides: the effective capacitance is the rest.
    const hidden = farSlew / (slew + farSlew);
    // How much of the output slew is the gate's resistance charging the load, and not its input's ramp.
    const charging = slewPerSpread * this.resistance * this.load;
    const resistive = charging < slew ? charging / slew : 1;
    // Light shielding gains more as the gate gets more resistive, until its output is a bare RC charge.
    const bare = resistive > BARE_FROM ? (resistive - BARE_FROM) * (1 / (1 - BARE_FROM)) : 0;
    const lightGain = (1 - bare) * 1.1 * resistive * resistive + bare * (1 - Math.LN2);
    const gain = lightGain + (1.6 * resistive - lightGain) * hidden;
    const tail = resistive * resistive * hidden * (0.95 - this.sharpening * hidden);
    this.delay -= farShare * Math.min(this.farTime * (1 - hidden) * gain, this.resistance * this.load);
    this.slew = slew * (1 + farShare * (tail > -0.3 ? tail : -0.3));
  }

  /** Sets `wireDelay` and `pinSlew` from `driverSlew`, `elmore` and `spread`. */
  travel(): void {
    const { driverSlew, elmore, spread } = this;
    const stepSlew = this.slewPerSpread * spread;
    const stepSquare = stepSlew * stepSlew;
    // 0 for an edge much slower than the wire, and 1 for a step.
    const sharpness = stepSquare / (driverSlew * driverSlew + stepSquare + 1e-30);
    this.pinSlew = Math.sqrt(driverSlew * driverSlew + stepSquare * (2.1 - 0.9 * sharpness * sharpness));
    this.wireDelay = elmore;
    if (sharpness < 0.04) return;
    // Alpert, Devgan and Kashyap's two-moment delay of a step.
    const stepDelay = (Math.LN2 * elmore * elmore) / Math.sqrt(0.5 * (spread * spread + elmore * elmore));
    this.wireDelay += 0.6 * sharpness * sharpness * (stepDelay - elmore);
  }
}
