import { Field, fieldOf, type Ladders } from './ladders.ts';
import type { Model } from './model.ts';

/** Strain sets in at this share of a limit. It grows as a parabola up to the limit, and as a line beyond. */
const STRAIN_FROM = 0.85;
const STRAIN_SPAN = 1 - STRAIN_FROM;

/** `ratio` is a slew or a load over its limit. */
export function strainAt(ratio: number): number {
  if (ratio <= STRAIN_FROM) return 0;
  return ratio < 1 ? (ratio - STRAIN_FROM) ** 2 / (2 * STRAIN_SPAN) : ratio - 1 + STRAIN_SPAN / 2;
}

export const strainSlopeAt = (ratio: number): number =>
  ratio <= STRAIN_FROM ? 0 : ratio < 1 ? (ratio - STRAIN_FROM) / STRAIN_SPAN : 1;

/**
 * Reads the tables of a device of any size, with their slopes. Inputs and results are fields, because V8 allocates for
 * a float that is passed or returned.
 */
export class SizedLookup {
  size = 0.5;
  inputSlew = 0.5;
  load = 0.5;
  delay = 0.5;
  slew = 0.5;
  delayPerSlew = 0.5;
  delayPerLoad = 0.5;
  slewPerSlew = 0.5;
  slewPerLoad = 0.5;
  strain = 0.5;
  strainPerLoad = 0.5;
  /** The objective's slopes in the delay and the slew, for `addSizeSlopes`. */
  delayPrice = 0.5;
  slewPrice = 0.5;
  /** The objective's slopes in the size, as they add up. */
  up = 0.5;
  down = 0.5;
  private share = 0.5;
  private readonly tables: Float32Array;
  private readonly ladders: Ladders;

  constructor({ tables, ladders }: Model) {
    this.tables = tables;
    this.ladders = ladders;
  }

  /** Sets the delay, the slew and their four slopes. */
  read(field: number): void {
    const rung = this.size | 0;
    const beyond = this.size - rung;
    this.delay = this.slew = this.delayPerSlew = this.delayPerLoad = this.slewPerSlew = this.slewPerLoad = 0;
    this.share = 1 - beyond;
    this.addShare(rung, field);
    if (beyond === 0) return;
    this.share = beyond;
    this.addShare(rung + 1, field);
  }

  /** Follows `read`, and spoils its results. */
  addSizeSlopes(field: number): void {
    const { size, delayPrice, slewPrice } = this;
    const rung = size | 0;
    const cost = delayPrice * this.delay + slewPrice * this.slew;
    const lower = size === rung ? this.ladders.below[rung] : rung;
    const upper = this.ladders.above[rung];
    this.share = 1;
    if (upper !== size) {
      this.delay = this.slew = 0;
      this.addShare(upper, field);
      this.up += (delayPrice * this.delay + slewPrice * this.slew - cost) / (upper - size);
    }
    if (lower !== size) {
      this.delay = this.slew = 0;
      this.addShare(lower, field);
      this.down += (cost - delayPrice * this.delay - slewPrice * this.slew) / (size - lower);
    }
  }

  /** Sets the strain that the load puts on the device's limit, and its slope. */
  readStrain(): void {
    const { size, load, ladders } = this;
    const rung = size | 0;
    const beyond = size - rung;
    const low = fieldOf(ladders, rung, Field.perMaxLoad);
    const high = beyond === 0 ? 0 : fieldOf(ladders, rung + 1, Field.perMaxLoad);
    this.strain = (1 - beyond) * strainAt(load * low) + beyond * strainAt(load * high);
    this.strainPerLoad = (1 - beyond) * low * strainSlopeAt(load * low) + beyond * high * strainSlopeAt(load * high);
  }

  /** Adds that strain's slopes in the size, at `price` for each unit of it. */
  addStrainSlopes(price: number): void {
    const { above, below } = this.ladders;
    const [floor, ceiling] = [this.size | 0, Math.ceil(this.size) | 0];
    this.up += price * (this.strainOn(above[floor]) - this.strainOn(floor));
    this.down += price * (this.strainOn(ceiling) - this.strainOn(below[ceiling]));
  }

  private strainOn(rung: number): number {
    return strainAt(this.load * fieldOf(this.ladders, rung, Field.perMaxLoad));
  }

  /** Bilinear, on the layout of `gate-tables.ts`. */
  private addShare(rung: number, field: number): void {
    const { tables, inputSlew, load, share } = this;
    const at = fieldOf(this.ladders, rung, field) | 0;
    const columns = tables[at + 1] | 0;
    const loadAxis = at + 2 + (tables[at] | 0);
    let row = at + 2;
    let column = loadAxis;
    while (row < loadAxis - 2 && inputSlew > tables[row + 1]) row++;
    while (column < loadAxis + columns - 2 && load > tables[column + 1]) column++;
    const perSlew = 1 / (tables[row + 1] - tables[row]);
    const perLoad = 1 / (tables[column + 1] - tables[column]);
    const down = (inputSlew - tables[row]) * perSlew;
    const across = (load - tables[column]) * perLoad;
    const top = loadAxis + columns + 2 * ((row - at - 2) * columns + column - loadAxis);
    const bottom = top + 2 * columns;

    const delayDown = tables[bottom] - tables[top];
    const delayTwist = tables[bottom + 2] - tables[top + 2] - delayDown;
    const delayAcross = tables[top + 2] - tables[top] + down * delayTwist;
    this.delay += share * (tables[top] + down * delayDown + across * delayAcross);
    this.delayPerSlew += share * perSlew * (delayDown + across * delayTwist);
    this.delayPerLoad += share * perLoad * delayAcross;

    const slewDown = tables[bottom + 1] - tables[top + 1];
    const slewTwist = tables[bottom + 3] - tables[top + 3] - slewDown;
    const slewAcross = tables[top + 3] - tables[top + 1] + down * slewTwist;
    const slew = tables[top + 1] + down * slewDown + across * slewAcross;
    if (slew <= 0) return;
    this.slew += share * slew;
    this.slewPerSlew += share * perSlew * (slewDown + across * slewTwist);
    this.slewPerLoad += share * perLoad * slewAcross;
  }
}
