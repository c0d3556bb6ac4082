import { NONE } from '../../common/columns.ts';
import { cellCount, masterOf } from '../../design/queries.ts';
import type { Timer } from '../../timing/timer.ts';
import { deviceCostKernel, type DeviceTotals } from './device-costs.ts';
import { relaxedForwardKernel } from './forward.ts';
import type { Model, SweepJob, Weights } from './model.ts';
import { reverseKernel } from './reverse.ts';

/** Under the true maximum. */
interface Slacks {
  worstSlackPs: number | null;
  tnsPs: number;
  /** By how much the endpoints miss the margin, in all. */
  shortfallPs: number;
}

export interface Evaluation extends Slacks, DeviceTotals {
  /** The weighted sum of the terms, with that shortfall and without the price of area that enforces a limit. */
  cost: number;
  /** The function whose slopes the pass has left in the model. */
  smoothCost: number;
}

/** Evaluates the objective of a model and differentiates it, on the timer's threads. */
export class Objective {
  readonly model: Model;
  readonly weights: Weights;
  private readonly timer: Timer;
  private readonly margin: number;
  private readonly job: SweepJob;
  private readonly reversedStages: Int32Array;
  /** By endpoint: how much later the smooth maximum is than the true one. */
  private readonly bias: Float64Array;

  constructor(timer: Timer, model: Model, weights: Weights, margin: number) {
    this.timer = timer;
    this.model = model;
    this.weights = weights;
    this.margin = margin;
    this.job = { design: timer.design, model, weights };
    this.reversedStages = model.trees.stages.map((start) => model.trees.count - start).reverse();
    this.bias = new Float64Array(model.slots.endpoints.length);
  }

  /**
   * Shifts each step by what the timer's delay has over the model's, by at most `reach` ps: a larger gap belongs to a
   * wire that is about to be buffered. A latch gets it all, since there it is borrowed time.
   */
  calibrate(reach: number): void {
    const { steps, pins } = this.model;
    const { design } = this.timer;
    this.sweepForward();
    steps.timedDelay.forEach((timedDelay, step) => {
      if (!Number.isFinite(timedDelay)) return;
      const [input, output] = [steps.input[step], steps.output[step]];
      const gap = timedDelay - steps.delay[step] - (input === NONE ? 0 : pins.delay[input]);
      const isArc = input !== NONE && output !== NONE;
      const isLatch = isArc && masterOf(design, pins.gate[output >> 1]).storage?.kind === 'latch';
      steps.correction[step] = isLatch ? gap : Math.min(Math.max(gap, -reach), reach);
    });
  }

  /**
   * Leaves the slopes in the model. The smooth maximum runs late by the logarithm of the number of paths, which would
   * make endpoints that are met look failing; `recentres` measures that afresh, and it then counts as a constant.
   */
  evaluate(recentres = true): Evaluation {
    const { model, weights, job } = this;
    const { team, design } = this.timer;
    this.sweepForward();
    const { smoothShortfall, ...timing } = this.seedEndpoints(recentres);
    team.run(reverseKernel, job, this.reversedStages);
    const totals = { areaUm2: 0, leakageNw: 0, denseUm2: 0 };
    for (const part of team.run(deviceCostKernel, job, [0, cellCount(design) + model.nodes.size.length])) {
      totals.areaUm2 += part.areaUm2;
      totals.leakageNw += part.leakageNw;
      totals.denseUm2 += part.denseUm2;
    }
    let others = weights.perLeakageNw * totals.leakageNw + weights.perDenseUm2 * totals.denseUm2;
    for (let tree = 0; tree < model.trees.count; tree++) others += weights.perStrain * model.trees.strain[tree];
    const smoothCost = smoothShortfall + others + weights.perUm2 * totals.areaUm2;
    return { ...totals, ...timing, cost: timing.shortfallPs + others, smoothCost };
  }

  private sweepForward(): void {
    this.timer.team.run(relaxedForwardKernel, this.job, this.model.trees.stages);
  }

  /** An endpoint costs the smooth maximum of its lateness and 0. */
  private seedEndpoints(recentres: boolean): Slacks & { smoothShortfall: number } {
    const { endpoints, smooth, latest, flow } = this.model.slots;
    const { smoothing } = this.weights;
    let [worst, tnsPs, shortfallPs, smoothShortfall] = [Infinity, 0, 0, 0];
    for (let index = 0; index < endpoints.length; index++) {
      const slot = endpoints[index];
      flow[slot] = 0;
      if (latest[slot] === -Infinity) continue;
      if (recentres) this.bias[index] = smooth[slot] - latest[slot];
      const lateness = smooth[slot] - this.bias[index] + this.margin;
      const odds = smoothing > 0 ? Math.exp(-Math.abs(lateness) / smoothing) : 0;
      flow[slot] = (lateness > 0 ? 1 : odds) / (1 + odds);
      smoothShortfall += Math.max(lateness, 0) + smoothing * Math.log(1 + odds);
      shortfallPs += Math.max(latest[slot] + this.margin, 0);
      tnsPs -= Math.max(latest[slot], 0);
      worst = Math.min(worst, -latest[slot]);
    }
    return { worstSlackPs: worst === Infinity ? null : worst, tnsPs, shortfallPs, smoothShortfall };
  }
}
