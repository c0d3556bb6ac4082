/**
 * An RC network with any number of drivers, by superposition. With every driver's output held, the capacitances give
 * each driver its part of the load and each node its moments. With each driver a source behind its resistance, and no
 * capacitance, the drivers' times blend into one at each node. The sum is exact for the first moment.
 */
import { Conductances } from './conductances.ts';
import type { StageShape } from './stage-shape.ts';

/** The conductance that holds a driver's output: far above a wire's, and far below a short's. */
export const HOLDING_TIE = 1e6;
/** A flat table must not make its driver a short. */
export const LEAST_DRIVER_RESISTANCE = 1e-3;

export class StageNetwork {
  readonly shape: StageShape;
  /** The inputs: by wire and then by tie, and by node with its pins. */
  readonly conductance: Float64Array;
  readonly capacitance: Float64Array;
  /** After `reduce`, by node: the mean and the standard deviation of the impulse response. */
  readonly elmore: Float64Array;
  readonly spread: Float64Array;
  /** By driver: its share of the capacitance, and the π model of that. */
  readonly loadShare: Float64Array;
  readonly farShare: Float64Array;
  readonly farTime: Float64Array;
  readonly factors: Conductances;
  private readonly third: Float64Array;

  constructor(shape: StageShape) {
    this.shape = shape;
    this.conductance = Float64Array.from(shape.from, (_, wire) => 1 / shape.resistance[wire]);
    this.capacitance = shape.capacitance.slice();
    [this.elmore, this.spread, this.third] = [0, 0, 0].map(() => new Float64Array(shape.capacitance.length));
    [this.loadShare, this.farShare, this.farTime] = [0, 0, 0].map(() => new Float64Array(shape.drivers));
    this.factors = new Conductances(shape.elimination);
  }

  reduce(): void {
    const { conductance, capacitance, elmore, spread: second, third, factors } = this;
    const { drivers, pinNode } = this.shape;
    conductance.fill(HOLDING_TIE, conductance.length - drivers);
    factors.set(conductance);
    elmore.set(capacitance);
    const total = factors.solve(elmore);
    for (let node = 0; node < elmore.length; node++) {
      second[node] = capacitance[node] * elmore[node];
      third[node] = second[node] * elmore[node];
    }
    factors.solve(second);
    factors.solve(third);
    // The current through a tie is a moment of its driver's admittance.
    for (let driver = 0; driver < drivers; driver++) {
      const node = pinNode[driver];
      const isLoaded = third[node] > 0;
      this.loadShare[driver] = isLoaded ? (elmore[node] * HOLDING_TIE) / total : 1 / drivers;
      this.farTime[driver] = isLoaded ? third[node] / second[node] : 0;
      this.farShare[driver] = isLoaded ? second[node] / elmore[node] / this.farTime[driver] : 0;
    }
    for (let node = 0; node < elmore.length; node++) {
      second[node] = Math.sqrt(Math.max(2 * second[node] - elmore[node] * elmore[node], 0));
    }
  }

  /** Puts each driver behind its resistance, for `blend`. */
  release(resistance: ArrayLike<number>): void {
    const { conductance } = this;
    const firstTie = this.shape.resistance.length;
    for (let driver = 0; driver < this.shape.drivers; driver++) {
      conductance[firstTie + driver] = 1 / Math.max(resistance[driver], LEAST_DRIVER_RESISTANCE);
    }
    this.factors.set(conductance);
  }

  /** By node, the mean of the drivers' values, each weighted by its pull there. */
  blend(values: ArrayLike<number>, into: Float64Array): Float64Array {
    const { drivers, pinNode, resistance } = this.shape;
    if (drivers === 1) return into.fill(values[0]);
    into.fill(0);
    for (let driver = 0; driver < drivers; driver++) {
      into[pinNode[driver]] += values[driver] * this.conductance[resistance.length + driver];
    }
    this.factors.solve(into);
    return into;
  }
}
