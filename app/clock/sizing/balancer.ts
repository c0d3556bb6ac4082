/**
 * Steps downhill in the logarithms of the widths while the sinks stay level. A step minimises a quadratic model of the
 * objective plus a stiff penalty on the linearised skew, under the capacitance budget, for one sparse factorisation.
 * A primal-dual barrier keeps widths inside their range.
 */
import { nodeCount, type RcGraph, sinkCount, wireCapacitance, wireCount } from '../../design/clock/rc-graph.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { clamp, mean, sum } from '../solver/series.ts';
import { CoupledSystem } from './coupled-system.ts';
import type { Limits } from './limits.ts';

export interface StepSettings {
  /** Of an objective whose size is about 1, by the logarithm of each width. */
  gradient: Float64Array;
  /** The penalty is half of this times the variance of the sinks' delays. */
  stiffness: number;
  /** About how far from its bounds a width is held. */
  barrier: number;
  /** 1 takes the model's whole step, and more takes less of it. */
  damping: number;
}

const LONGEST_STEP = 0.7;
/** How much of the way to a bound one step may go. */
const REACH = 0.95;
/** Gives wires some stiffness where capacitance is free, and where they have none. */
const LEAST_PRICE = 0.02;
const START_MARGIN = 0.02;

export class Balancer {
  readonly width: Float64Array;
  /** Always up to date with `width`. */
  readonly solver: ElmoreSolver;
  readonly isFixed: Uint8Array;
  private readonly graph: RcGraph;
  private readonly limits: Limits;
  private readonly system: CoupledSystem;
  private readonly totalArea: number;
  /** The multipliers: of the budget, of each wire's two bounds, and what keeping level adds to each gradient. */
  private price = 1;
  private readonly belowPush: Float64Array;
  private readonly abovePush: Float64Array;
  private readonly levelPull: Float64Array;
  /** By wire, within a step. */
  private readonly freedom: Float64Array;
  private readonly slope: Float64Array;
  private readonly cost: Float64Array;
  private readonly atFrom: Float64Array;
  private readonly atTo: Float64Array;
  /** The system's solutions: for capacitance at no price, and for each unit of price. */
  private readonly base: Float64Array;
  private readonly perPrice: Float64Array;
  private readonly delays: Float64Array;

  constructor(graph: RcGraph, limits: Limits) {
    const byWire = (): Float64Array => new Float64Array(wireCount(graph));
    const margin = Math.min(START_MARGIN, Math.log(limits.maxWidth / limits.minWidth) / 4);
    const [low, high] = [limits.minWidth * Math.exp(margin), limits.maxWidth * Math.exp(-margin)];
    this.graph = graph;
    this.limits = limits;
    this.width = Float64Array.from(graph.wires.width, (width) => clamp(width, low, high));
    this.solver = new ElmoreSolver(graph).update(this.width);
    this.system = new CoupledSystem(graph, this.solver.elimination);
    this.totalArea = sum(graph.wires.areaCapacitance) || 1;
    this.isFixed = new Uint8Array(wireCount(graph)).fill(margin > 0 ? 0 : 1);
    [this.belowPush, this.abovePush, this.levelPull] = [byWire(), byWire(), byWire()];
    [this.freedom, this.slope, this.cost, this.atFrom, this.atTo] = [byWire(), byWire(), byWire(), byWire(), byWire()];
    this.base = new Float64Array(nodeCount(graph) * 2);
    this.perPrice = new Float64Array(nodeCount(graph) * 2);
    this.delays = new Float64Array(sinkCount(graph));
  }

  /** Takes wires out of the later steps, at these widths. */
  fix(wires: Iterable<number>, widthOf: (wire: number) => number): void {
    for (const wire of wires) {
      this.width[wire] = widthOf(wire);
      this.isFixed[wire] = 1;
    }
    this.solver.update(this.width);
  }

  step(settings: StepSettings): void {
    this.assemble(settings);
    this.system.factorise();
    this.system.solve(this.base);
    this.system.solve(this.perPrice);
    const price = this.priceWithinBudget();
    if (Number.isFinite(price)) this.move(price, settings.barrier);
  }

  /** How much a wire weighs in the barrier, and the least that it resists a change. */
  private weightOf(wire: number): number {
    const share = this.graph.wires.areaCapacitance[wire] / this.totalArea + LEAST_PRICE / this.width.length;
    return share * (this.price + LEAST_PRICE);
  }

  private assemble({ gradient, stiffness, barrier, damping }: StepSettings): void {
    const { system, width, base, perPrice, limits, belowPush, abovePush } = this;
    const { wires, sinks } = this.graph;
    const { wireDelay } = this.solver;
    system.clear();
    base.fill(0);
    perPrice.fill(0);
    const delays = this.solver.sinkDelays(this.delays);
    const [centre, penalty] = [mean(delays), stiffness / delays.length];
    for (let sink = 0; sink < delays.length; sink++) {
      system.addPenalty(sinks.node[sink], penalty);
      base[sinks.node[sink] * 2] -= penalty * (delays[sink] - centre);
    }
    for (let wire = 0; wire < width.length; wire++) {
      const a = wires.from[wire];
      const b = wires.to[wire];
      const conductance = width[wire] / wires.resistance[wire];
      const current = conductance * (wireDelay[b] - wireDelay[a]);
      const area = wires.areaCapacitance[wire] * width[wire];
      let [freedom, slope] = [0, 0];
      if (!this.isFixed[wire]) {
        const weight = this.weightOf(wire);
        const below = Math.log(width[wire] / limits.minWidth);
        const above = Math.log(limits.maxWidth / width[wire]);
        belowPush[wire] ||= weight;
        abovePush[wire] ||= (weight * barrier) / above;
        // Delay goes with 1/w and capacitance with w, so in log w each curves as much as it slopes.
        const curvature = weight * width[wire] + Math.abs(gradient[wire]) + Math.abs(this.levelPull[wire]);
        freedom = 1 / (damping * curvature + belowPush[wire] / below + abovePush[wire] / above);
        slope = gradient[wire] + weight * barrier * (1 / above - 1 / below);
      }
      const atFrom = (this.atFrom[wire] = area / 2 + current);
      const atTo = (this.atTo[wire] = area / 2 - current);
      const cost = (this.cost[wire] = area / this.totalArea);
      this.freedom[wire] = freedom;
      this.slope[wire] = slope;
      system.addWire(wire, conductance, atFrom, atTo, freedom);
      base[a * 2 + 1] -= atFrom * freedom * slope;
      base[b * 2 + 1] -= atTo * freedom * slope;
      perPrice[a * 2 + 1] -= atFrom * freedom * cost;
      perPrice[b * 2 + 1] -= atTo * freedom * cost;
    }
  }

  private pullOn(wire: number, solution: Float64Array): number {
    const { from, to } = this.graph.wires;
    return -this.atFrom[wire] * solution[from[wire] * 2 + 1] - this.atTo[wire] * solution[to[wire] * 2 + 1];
  }

  /** The least price at which the step keeps to the budget. Not finite if rounding has spoilt the solution. */
  private priceWithinBudget(): number {
    const { freedom, slope, cost } = this;
    let [spent, saved] = [0, 0];
    for (let wire = 0; wire < cost.length; wire++) {
      spent -= cost[wire] * freedom[wire] * (slope[wire] + this.pullOn(wire, this.base));
      saved += cost[wire] * freedom[wire] * (cost[wire] + this.pullOn(wire, this.perPrice));
    }
    const room = (this.limits.capacitance - wireCapacitance(this.graph, this.width)) / this.totalArea;
    if (spent <= room) return 0;
    // Where the budget is out of one step's reach, the price that would meet it is meaningless.
    return Math.min((spent - room) / Math.max(saved, Number.MIN_VALUE), 4 * (this.price + 1));
  }

  private move(price: number, barrier: number): void {
    const { width, limits, belowPush, abovePush } = this;
    for (let wire = 0; wire < width.length; wire++) {
      if (this.isFixed[wire]) continue;
      const pull = this.pullOn(wire, this.base) + price * this.pullOn(wire, this.perPrice);
      const wanted = -this.freedom[wire] * (this.slope[wire] + price * this.cost[wire] + pull);
      const below = Math.log(width[wire] / limits.minWidth);
      const above = Math.log(limits.maxWidth / width[wire]);
      const target = this.weightOf(wire) * barrier;
      const change = clamp(wanted, -Math.min(LONGEST_STEP, REACH * below), Math.min(LONGEST_STEP, REACH * above));
      belowPush[wire] = Math.max((target - belowPush[wire] * wanted) / below, (1 - REACH) * belowPush[wire]);
      abovePush[wire] = Math.max((target + abovePush[wire] * wanted) / above, (1 - REACH) * abovePush[wire]);
      this.levelPull[wire] = pull;
      width[wire] *= Math.exp(change);
    }
    this.price = price;
    this.solver.update(width);
  }
}
