// One forward sweep: each gate takes the size and the order of inputs that cost least, knowing what the gates before
// it have just chosen. Flach, Reimann, Posser, Johann and Reis, "Effective Method for Simultaneous Gate Sizing and
// Vth Assignment Using Lagrangian Relaxation".
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { driverOf } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { NetFlag, Value } from '../../timing/state.ts';
import type { Exchange } from '../../design/equivalents.ts';
import { Ban, isBanned, isFrozen } from '../rules/permissions.ts';
import type { Size } from '../library/toolkit.ts';
import { GateCost, OutputLoad } from './gate-cost.ts';
import { CRITICAL_SHARE, overrunPrice, reconnections, resizingPrice, type TemperedState } from './prices.ts';
import { SLEW_DELAY } from './tree-cost.ts';
import { GateSurvey } from './gate-survey.ts';

/** Triples: a cell, its master from now on, and an index into that master's swaps or NONE. */
export type GateChanges = number[];

class Sizer {
  private readonly job: TemperedState;
  private readonly gate: GateCost;
  private readonly seen = new OutputLoad();
  private readonly own: Size = { master: 0, model: 0 };
  private readonly survey: GateSurvey;
  /** Left by `costOf`: the part that is for overrunning headroom. */
  private risk = 0.5;

  constructor(job: TemperedState) {
    this.job = job;
    this.gate = new GateCost(job);
    this.survey = new GateSurvey(job);
  }

  size(net: number, changes: GateChanges): void {
    const { job, gate, survey, own } = this;
    const { design, prices, kit } = job;
    const driver = driverOf(design, net);
    const cell = driver === NONE ? NONE : design.pins.cell[driver];
    for (let node = net * 2; node < net * 2 + 2; node++) {
      prices.slewShift[node] = prices.arrivalShift[node] = 0;
      prices.nextLoadPrice[node] = prices.loadPrice[node];
    }
    if (cell === NONE || job.nets.flags[net] & NetFlag.ideal || job.nets.value[net] !== Value.unknown) return;
    if (!survey.needsLook(net, cell) || !gate.look(cell, true)) return;
    own.master = design.cells.master[cell];
    own.model = job.cells.model[cell];
    let best = own;
    if (this.decides(cell, driver)) {
      const sizes = isBanned(kit.permissions, cell, Ban.resize) ? undefined : kit.sizes[own.model];
      let least = this.costOf(own) - job.threshold;
      // Headroom comes and goes without a change of price, so a size that only risk rules out is no settled matter.
      const toBeat = least - this.risk;
      let nearest = Infinity;
      for (let index = 0; sizes && index < sizes.length; index++) {
        if (sizes[index].master === own.master) continue;
        const body = gate.bodyCost(sizes[index]);
        const cost = body >= least ? body : this.costOf(sizes[index]);
        nearest = Math.min(nearest, body >= least ? body + survey.stake / 2 : cost - this.risk);
        if (cost >= least) continue;
        least = cost;
        best = sizes[index];
      }
      const slack = Math.min(job.pins.slack[driver * 4], job.pins.slack[driver * 4 + 1]);
      const swap = slack < job.criticalBelow ? this.bestSwap(cell, best, least) : NONE;
      const stays = best === own && swap === NONE;
      if (!stays) changes.push(cell, best.master, swap);
      survey.settle(net, stays ? nearest - toBeat : 0);
    }
    gate.outputCost(best, driver - design.cells.firstPin[cell], gate.see(net, this.seen));
    for (let edge = RISE; edge <= FALL; edge++) {
      const before = prices.nodeHeadroom[net * 2 + edge];
      prices.slewShift[net * 2 + edge] = gate.slew[edge] - job.nets.slew[net * 4 + edge];
      prices.arrivalShift[net * 2 + edge] =
        before < Infinity && gate.slack[edge] < Infinity ? before - gate.slack[edge] : 0;
      prices.nextLoadPrice[net * 2 + edge] = gate.loadPrice[edge];
    }
  }

  /** Of a cell's connected outputs, the first speaks for it. */
  private decides(cell: number, output: number): boolean {
    const { pins, cells } = this.job.design;
    for (let pin = cells.firstPin[cell]; pin < output; pin++)
      if (pins.role[pin] & DRIVES && pins.net[pin] !== NONE) return false;
    return true;
  }

  private costOf(size: Size): number {
    const { gate, seen } = this;
    const { pins, cells } = this.job.design;
    const firstPin = cells.firstPin[gate.cell];
    let cost = gate.bodyCost(size) + resizingPrice(this.job, gate.cell, size.master);
    let overrun = 0;
    let flow = 0;
    for (let index = 0; index < gate.pinCount; index++) {
      const net = pins.net[firstPin + index];
      if (!(pins.role[firstPin + index] & DRIVES) || net === NONE) continue;
      cost += gate.outputCost(size, index, gate.see(net, seen));
      for (let edge = RISE; edge <= FALL; edge++) {
        flow += this.job.prices.nodeFlow[net * 2 + edge];
        const slower = gate.slew[edge] - this.job.nets.slew[net * 4 + edge];
        overrun = Math.max(overrun, SLEW_DELAY * slower - gate.slack[edge]);
      }
    }
    this.risk = overrunPrice(this.job, flow) * (overrun + gate.harm);
    return cost + this.risk;
  }

  /** An index into the size's swaps, or NONE. Leaves `gate.order` with the exchange made. */
  private bestSwap(cell: number, size: Size, least: number): number {
    const { job } = this;
    const swaps = job.kit.swaps[size.master];
    if (!swaps || isBanned(job.kit.permissions, cell, Ban.rewire)) return NONE;
    let best = NONE;
    least -= job.threshold;
    for (let index = 0; index < swaps.length; index++) {
      const most = this.flowThrough(cell, swaps[index]) * job.kit.repeaters.stageDelay * 0.3;
      const price = most > 0 ? CRITICAL_SHARE * job.editPrice * this.linesFor(cell, swaps[index]) : 0;
      if (most <= job.threshold + price) continue;
      this.exchange(swaps[index]);
      const cost = this.costOf(size) + price;
      this.exchange(swaps[index]);
      if (cost >= least) continue;
      least = cost;
      best = index;
    }
    if (best !== NONE) this.exchange(swaps[best]);
    return best;
  }

  private linesFor(cell: number, pairs: Exchange): number {
    const { job } = this;
    const { net } = job.design.pins;
    let lines = 0;
    for (let index = 0; index < pairs.length; index++) {
      const a = job.design.cells.firstPin[cell] + pairs[index][0];
      const b = job.design.cells.firstPin[cell] + pairs[index][1];
      lines += reconnections(job, a, net[a], net[b]) + reconnections(job, b, net[b], net[a]);
    }
    return lines;
  }

  /** 0 if the pins may not be exchanged. */
  private flowThrough(cell: number, pairs: Exchange): number {
    const { design, kit, prices } = this.job;
    const { pinFlow } = prices;
    let flow = 0;
    for (let index = 0; index < pairs.length; index++) {
      const a = design.cells.firstPin[cell] + pairs[index][0];
      const b = design.cells.firstPin[cell] + pairs[index][1];
      const first = design.pins.net[a];
      const second = design.pins.net[b];
      if (first === second || first === NONE || second === NONE) return 0;
      if (isFrozen(kit.permissions, first) || isFrozen(kit.permissions, second)) return 0;
      flow += pinFlow[a * 2] + pinFlow[a * 2 + 1] + pinFlow[b * 2] + pinFlow[b * 2 + 1];
    }
    return flow;
  }

  private exchange(pairs: Exchange): void {
    const { order } = this.gate;
    for (let index = 0; index < pairs.length; index++) {
      const signal = order[pairs[index][0]];
      order[pairs[index][0]] = order[pairs[index][1]];
      order[pairs[index][1]] = signal;
    }
  }
}

export const sizingKernel: Kernel<TemperedState, GateChanges | undefined> = {
  name: 'sizing',
  grain: 128,
  prepare(job) {
    const sizer = new Sizer(job);
    return (from, to) => {
      const changes: GateChanges = [];
      for (let index = from; index < to; index++) sizer.size(job.order[index], changes);
      return changes.length > 0 ? changes : undefined;
    };
  },
};
