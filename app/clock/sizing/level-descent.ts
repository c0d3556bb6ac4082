/** Minimises an objective over the widths of any RC graph while its nominal skew goes to zero, or as near as it can. */
import type { RcGraph } from '../../design/clock/rc-graph.ts';
import type { ElmoreSolver } from '../solver/elmore.ts';
import { deviation, mean, range } from '../solver/series.ts';
import { Balancer } from './balancer.ts';
import { delayAlongWires, type Limits, nearestAllowed, withinLimits } from './limits.ts';

/** Returns a positive delay, and fills in its gradient by the logarithm of each width. */
export type Objective = (width: Float64Array, gradient: Float64Array) => number;

export interface Descent {
  /** The solver follows the widths, at nominal values. */
  objectiveFor(solver: ElmoreSolver): Objective;
  /** Where zero skew is out of reach, a 1% smaller skew is worth this many percent of the objective. */
  skewWeight: number;
  /** Called at every step with the share done. It may throw to cancel. */
  report(fraction: number): void;
}

const STEPS = 80;
/** From the first step to the last. Stiffness is in units of the objective. */
const STIFFNESS = [1e3, 1e9];
const BARRIER = [0.03, 1e-5];
const DAMPING = [0.6, 8];
/** The share of the running gradient that is kept at each step, which calms a sampled objective. */
const MOMENTUM = 0.5;
/** Widths this close to a bound are put on it, so that they do not fill the ECO list. */
const SNAP = 2e-3;
/** A wire with this share of the mean resistance, and next to no delay, has no best width. It gets the least. */
const NEGLIGIBLE = 0.01;
const POLISH_STEPS = 12;
/** Rounding fixes wires in batches that grow by this factor, and levels the rest after each. */
const BATCH_GROWTH = 1.15;
const STEPS_A_BATCH = 4;

const between = ([first, last]: number[], share: number): number => first * (last / first) ** share;

class LevelDescent {
  private readonly balancer: Balancer;
  private readonly limits: Limits;
  private readonly skewWeight: number;
  private scale = 1;

  constructor(graph: RcGraph, limits: Limits, skewWeight: number) {
    this.balancer = new Balancer(graph, limits);
    this.limits = limits;
    this.skewWeight = skewWeight;
  }

  descend({ objectiveFor, report }: Descent): Float64Array {
    const { width, solver } = this.balancer;
    const objective = objectiveFor(solver);
    const [latest, gradient] = [new Float64Array(width.length), new Float64Array(width.length)];
    for (let step = 0; step < STEPS; step++) {
      const share = step / (STEPS - 1);
      report(step / STEPS);
      const value = objective(width, latest);
      if (!(value > 0)) break;
      this.scale = value;
      const kept = step === 0 ? 0 : MOMENTUM;
      for (let wire = 0; wire < width.length; wire++) {
        gradient[wire] = kept * gradient[wire] + ((1 - kept) * latest[wire]) / value;
      }
      this.step(gradient, share);
    }
    return this.limits.choices ? this.round() : this.polish();
  }

  /** `share` is how far along the schedules to be. */
  private step(gradient: Float64Array, share: number): void {
    const spread = deviation(this.balancer.solver.sinkDelays());
    const stiffness = Math.min(between(STIFFNESS, share) / this.scale ** 2, this.skewWeight / spread ** 2);
    this.balancer.step({ gradient, stiffness, barrier: between(BARRIER, share), damping: between(DAMPING, share) });
  }

  /** Removes the skew that the last step left, with the least change. */
  private polish(): Float64Array {
    const { balancer, limits } = this;
    const { width, solver } = balancer;
    const flat = new Float64Array(width.length);
    const boundOf = (wire: number): number =>
      width[wire] ** 2 < limits.minWidth * limits.maxWidth ? limits.minWidth : limits.maxWidth;
    const snapped = [...width.keys()].filter((wire) => Math.abs(width[wire] / boundOf(wire) - 1) < SNAP);
    balancer.fix(snapped, boundOf);
    const { resistance } = solver.graph.wires;
    const negligible = NEGLIGIBLE * mean(resistance);
    const drop = delayAlongWires(solver);
    const isIdle = (wire: number): boolean =>
      resistance[wire] < negligible && drop[wire] < NEGLIGIBLE ** 2 * this.scale;
    balancer.fix([...width.keys()].filter(isIdle), () => limits.minWidth);
    let best = { skew: range(solver.sinkDelays()), width: width.slice() };
    for (let step = 0; step < POLISH_STEPS; step++) {
      this.step(flat, 1);
      const skew = range(solver.sinkDelays());
      if (skew < best.skew) best = { skew, width: width.slice() };
    }
    return best.width;
  }

  /** The wires with the most delay take their widths first, while others can still make up for them. */
  private round(): Float64Array {
    const { balancer, limits } = this;
    const { width, solver } = balancer;
    const flat = new Float64Array(width.length);
    const drop = delayAlongWires(solver);
    const order = [...width.keys()].sort((a, b) => drop[b] - drop[a]);
    for (let done = 0; done < order.length;) {
      const batch = order.slice(done, (done = Math.floor(done * BATCH_GROWTH) + 1));
      balancer.fix(batch, (wire) => nearestAllowed(limits, width[wire]));
      for (let step = 0; step < STEPS_A_BATCH; step++) this.step(flat, 0.4);
    }
    return width;
  }
}

export function descendLevel(graph: RcGraph, limits: Limits, descent: Descent): Float64Array {
  return withinLimits(graph, new LevelDescent(graph, limits, descent.skewWeight).descend(descent), limits);
}
