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
import { overrunPrice, type TemperedState } from './prices.ts';
import { SLEW_DELAY } from './tree-cost.ts';

/** Triples: a cell, its master from now on, and an index into that master's swaps or NONE. */
export type GateChanges = number[];

/** A gate's best change wins about this share of what its delay and load cost. */
const WINNABLE = 0.25;

class Sizer {
  private readonly job: TemperedState;
  private readonly gate: GateCost;
  private readonly seen = new OutputLoad();
  private readonly own: Size = { master: 0, model: 0 };

  constructor(job: TemperedState) {
    this.job = job;
    this.gate = new GateCost(job);
  }

  size(net: number, changes: GateChanges): void {
    const { job, gate, own } = this;
    const { design, prices, kit } = job;
    const driver = driverOf(design, net);
    const cell = driver === NONE ? NONE : design.pins.cell[driver];
    for (let node = net * 2; node < net * 2 + 2; node++) {
      prices.slewShift[node] = prices.arrivalShift[node] = 0;
      prices.nextLoadPrice[node] = prices.loadPrice[node];
    }
    if (cell === NONE || job.nets.flags[net] & NetFlag.ideal || job.nets.value[net] !== Value.unknown) return;
    if (this.isAtRest(net, cell) || !gate.look(cell, true)) return;
    own.master = design.cells.master[cell];
    own.model = job.cells.model[cell];
    let best = own;
    if (this.decides(cell, driver)) {
      const sizes = isBanned(kit.permissions, cell, Ban.resize) ? undefined : kit.sizes[own.model];
      let least = this.costOf(own) - job.threshold;
      for (let index = 0; sizes && index < sizes.length; index++) {
        if (sizes[index].master === own.master || gate.bodyCost(sizes[index]) >= least) continue;
        const cost = this.costOf(sizes[index]);
        if (cost >= least) continue;
        least = cost;
        best = sizes[index];
      }
      const slack = Math.min(job.pins.slack[driver * 4], job.pins.slack[driver * 4 + 1]);
      const swap = slack < job.criticalBelow ? this.bestSwap(cell, best, least) : NONE;
      if (best !== own || swap !== NONE) changes.push(cell, best.master, swap);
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

  /** A gate of the smallest size, within its limits, whose delay is too cheap to repay any change. */
  private isAtRest(net: number, cell: number): boolean {
    const { design, prices, nets, cells, kit, threshold } = this.job;
    const smallest = kit.sizes[cells.model[cell]]?.[0].master ?? design.cells.master[cell];
    if (kit.bulk[smallest] < kit.bulk[design.cells.master[cell]] || prices.loadRoom[net] < 0) return false;
    const { stageDelay } = kit.repeaters;
    const flow = prices.nodeFlow[net * 2] + prices.nodeFlow[net * 2 + 1];
    const stake = (prices.loadPrice[net * 2] + prices.loadPrice[net * 2 + 1]) * nets.load[net * 4] + flow * stageDelay;
    return (
      WINNABLE * stake < threshold &&
      Math.min(prices.nodeHeadroom[net * 2], prices.nodeHeadroom[net * 2 + 1]) > 2 * stageDelay
    );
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
    let cost = gate.bodyCost(size);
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
    return cost + overrunPrice(this.job, flow) * (overrun + gate.harm);
  }

  /** An index into the size's swaps, or NONE. Leaves `gate.order` with the exchange made. */
  private bestSwap(cell: number, size: Size, least: number): number {
    const { job } = this;
    const swaps = job.kit.swaps[size.master];
    if (!swaps || isBanned(job.kit.permissions, cell, Ban.rewire)) return NONE;
    let best = NONE;
    least -= job.threshold;
    for (let index = 0; index < swaps.length; index++) {
      if (this.flowThrough(cell, swaps[index]) * job.kit.repeaters.stageDelay * 0.3 <= job.threshold) continue;
      this.exchange(swaps[index]);
      const cost = this.costOf(size);
      this.exchange(swaps[index]);
      if (cost >= least) continue;
      least = cost;
      best = index;
    }
    if (best !== NONE) this.exchange(swaps[best]);
    return best;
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
