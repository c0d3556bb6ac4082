// Gives a gate a twin that takes over some of its loads, where no larger size and no buffer does as well.
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { driverOf, loadsOf, masterOf, pinsOfCell, pinX, pinY } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import type { ClonePlan } from '../plans/clone-plan.ts';
import { Ban, isBanned, isFrozen } from '../rules/permissions.ts';
import { withCompanions } from '../rules/together.ts';
import { type Size, sizesOf } from '../library/toolkit.ts';
import { ROOT } from '../plans/tree-plan.ts';
import { GateCost } from './gate-cost.ts';
import { overrunPrice, type TemperedState } from './prices.ts';
import { TreeCost } from './tree-cost.ts';

/** A twin is never taken out again, so it must save this share of the gate's cost. */
const LEAST_SAVING = 0.04;
/** A larger net is better served by a tree of buffers. */
const MOST_LOADS = 24;

/** One of the two gates, at its best size for its loads. */
interface Half {
  size: Size;
  cost: number;
  /** The most by which one of its loads would overrun its headroom. Negative if none does. */
  overrun: number;
}

class Cloner {
  private readonly job: TemperedState;
  private readonly gate: GateCost;
  private readonly treeCost: TreeCost;
  /** By load of the net at hand, then edge: how late it may get. */
  private readonly deadlines = new Map<number, number>();

  constructor(job: TemperedState) {
    this.job = job;
    this.gate = new GateCost(job);
    this.treeCost = new TreeCost(job, this.gate);
  }

  propose(net: number): (ClonePlan & { gain: number }) | null {
    const { job, gate, deadlines } = this;
    const { design, prices } = job;
    const cell = this.promisingDriver(net);
    if (cell === NONE || !gate.look(cell, false)) return null;
    const loads = loadsOf(design, net);
    const oldCost = this.costOf(net, loads, { master: design.cells.master[cell], model: job.cells.model[cell] });
    deadlines.clear();
    for (let at = 0; at < loads.length * 2; at++) {
      const key = loads[at >> 1] * 2 + (at & 1);
      deadlines.set(key, this.treeCost.lateness[at] + prices.pinHeadroom[key]);
    }
    const riskPrice = overrunPrice(job, prices.nodeFlow[net * 2] + prices.nodeFlow[net * 2 + 1]);
    let most = job.threshold + LEAST_SAVING * oldCost;
    let best = null;
    for (const sinks of this.splitsOf(loads)) {
      const kept = this.bestHalf(
        net,
        loads.filter((pin) => !sinks.includes(pin)),
      );
      const twin = this.bestHalf(net, sinks);
      const [[keptDelay], [twinDelay, harm]] = [gate.loading(kept.size), gate.loading(twin.size)];
      const overrun = Math.max(kept.overrun + twinDelay, twin.overrun + keptDelay, 0) + harm;
      const gain = oldCost - kept.cost - twin.cost - riskPrice * overrun;
      if (gain <= most) continue;
      most = gain;
      best = { cell, master: kept.size.master, twinMaster: twin.size.master, sinks, gain };
    }
    return best;
  }

  /** A plain gate with one output, half of whose load costs more than a twin's area. Otherwise NONE. */
  private promisingDriver(net: number): number {
    const { design, prices, nets, kit, rates, cells, pins, threshold } = this.job;
    const loadCount = design.nets.pinCount[net] - 1;
    const driver = driverOf(design, net);
    const cell = driver === NONE || loadCount < 2 || loadCount > MOST_LOADS ? NONE : design.pins.cell[driver];
    if (cell === NONE || kit.repeaterPins[design.cells.master[cell]]) return NONE;
    if (Math.min(pins.slack[driver * 4], pins.slack[driver * 4 + 1]) >= 0) return NONE;
    const smallest = kit.sizes[cells.model[cell]]?.[0].master ?? design.cells.master[cell];
    const stake = (prices.loadPrice[net * 2] + prices.loadPrice[net * 2 + 1]) * nets.load[net * 4];
    if (stake / 2 < threshold + rates.perUm2 * kit.bulk[smallest]) return NONE;
    if (masterOf(design, cell).storage || isBanned(kit.permissions, cell, Ban.resize | Ban.rewire | Ban.move))
      return NONE;
    const isFree = (pin: number): boolean =>
      (pin === driver || !(design.pins.role[pin] & DRIVES)) &&
      design.pins.net[pin] !== NONE &&
      !isFrozen(kit.permissions, design.pins.net[pin]);
    return kit.permissions.isUsable[design.cells.master[cell]] && pinsOfCell(design, cell).every(isFree) ? cell : NONE;
  }

  /** The loads that the twin might take: the most critical one, or a half by criticality or by place. Ports stay. */
  private splitsOf(loads: number[]): number[][] {
    const { design, prices, kit } = this.job;
    const flowOf = (pin: number): number => prices.pinFlow[pin * 2] + prices.pinFlow[pin * 2 + 1];
    const movable = loads.filter((pin) => design.pins.cell[pin] !== NONE);
    const first = (count: number, key: (pin: number) => number): number[] =>
      movable.toSorted((a, b) => key(a) - key(b)).slice(0, count);
    const half = loads.length >> 1;
    const splits = [first(1, (pin) => -flowOf(pin))];
    if (loads.length > 2) {
      splits.push(
        first(loads.length - half, (pin) => -flowOf(pin)),
        first(half, (pin) => pinX(design, pin)),
        first(half, (pin) => pinY(design, pin)),
      );
    }
    return splits
      .map((split) => withCompanions(design, kit.permissions, split) ?? [])
      .filter(({ length }) => length > 0 && length < loads.length);
  }

  private bestHalf(net: number, sinks: number[]): Half {
    const { job, gate, treeCost } = this;
    for (let edge = RISE; edge <= FALL; edge++) {
      const flow = sinks.reduce((sum, pin) => sum + job.prices.pinFlow[pin * 2 + edge], 0);
      gate.flowShare[edge] = flow / (job.prices.nodeFlow[net * 2 + edge] + 1e-30);
    }
    const sizes = sizesOf(job, job.kit, gate.cell);
    const best = { size: sizes[0], cost: Infinity, overrun: 0 };
    for (const size of sizes) {
      const cost = gate.bodyCost(size) < best.cost ? this.costOf(net, sinks, size) : Infinity;
      if (cost >= best.cost) continue;
      best.size = size;
      best.cost = cost;
      best.overrun = -Infinity;
      for (let at = 0; at < sinks.length * 2; at++) {
        const deadline = this.deadlines.get(sinks[at >> 1] * 2 + (at & 1)) as number;
        best.overrun = Math.max(best.overrun, treeCost.lateness[at] - deadline);
      }
    }
    return best;
  }

  private costOf(net: number, sinks: number[], size: Size): number {
    const feeds = sinks.map(() => ROOT);
    return this.treeCost.of({ net, driverMaster: NONE, oldCells: [], repeaters: [], sinks, feeds }, size);
  }
}

export const cloningKernel: Kernel<TemperedState, (ClonePlan & { gain: number })[] | undefined> = {
  name: 'cloning',
  grain: 256,
  prepare(job) {
    const cloner = new Cloner(job);
    return (from, to) => {
      const plans = [];
      for (let net = from; net < to; net++) {
        const plan = cloner.propose(net);
        if (plan) plans.push(plan);
      }
      return plans.length > 0 ? plans : undefined;
    };
  },
};
