import { NONE } from '../../common/columns.ts';
import { IdSet } from '../../common/id-set.ts';
import { DRIVES } from '../../design/design.ts';
import { masterOf } from '../../design/queries.ts';
import { Adjacency } from '../structure/adjacency.ts';
import { Backward } from './backward.ts';
import type { Checks } from './checks.ts';
import { Forward } from './forward.ts';
import { LevelQueue } from '../structure/level-queue.ts';
import { ArcRole, NetFlag, type TimingState } from '../state.ts';

/** Spreads a change through the graph only as far as it changes anything. */
export class Incremental {
  /** The nets whose required times or pin slacks are out of date. */
  readonly unsettled = new IdSet();
  /** The nets whose pin slacks it has worked out again. Whoever uses this clears it. */
  readonly settled = new IdSet();
  /** How many nets' arrivals it has worked out so far. */
  visits = 0;
  /** Those of them that have new delays before them, which changes what is required of the nets that feed them. */
  private readonly retimed = new IdSet();
  private readonly state: TimingState;
  private readonly checks: Checks;
  private readonly forward: Forward;
  private readonly backward: Backward;
  private readonly adjacent: Adjacency;
  private readonly ahead: LevelQueue;
  private readonly behind: LevelQueue;
  /** The nets of `ahead` that see another slew or load. The others only add up their arrivals again. */
  private readonly needDelays = new IdSet();
  private readonly rewired = new IdSet();
  private readonly unchecked = new IdSet();
  private remembered = new Float32Array(16);
  /** With propagated clocks a check's credit rests on every path into it, and not on the worst alone. */
  private readonly followsWholeCone: boolean;

  constructor(state: TimingState, checks: Checks, followsWholeCone: boolean) {
    this.state = state;
    this.checks = checks;
    this.followsWholeCone = followsWholeCone;
    this.forward = new Forward(state);
    this.backward = new Backward(state);
    this.adjacent = new Adjacency(state);
    this.ahead = new LevelQueue(state, 1);
    this.behind = new LevelQueue(state, -1);
  }

  /** The net's driver, slots or checks have changed. */
  retime(net: number): void {
    this.ahead.add(net);
    this.needDelays.add(net);
    this.unchecked.add(net);
  }

  /** The net's wire has changed, and with it what each of its loads sees. */
  retimeLoads(net: number): void {
    this.retime(net);
    this.rewired.add(net);
  }

  retimeOutputs(cell: number): void {
    const { design } = this.state;
    const firstPin = design.cells.firstPin[cell];
    for (let pin = firstPin; pin < firstPin + masterOf(design, cell).pins.length; pin++) {
      if (design.pins.role[pin] & DRIVES && design.pins.net[pin] !== NONE) this.retime(design.pins.net[pin]);
    }
  }

  /** Updates arrivals and checks. It gives up, returning false, once it has visited `budget` nets. */
  runForward(budget: number): boolean {
    const { ahead, needDelays, unchecked, forward, state } = this;
    for (let net = ahead.take(); net !== NONE; net = ahead.take()) {
      if (budget-- < 0) {
        ahead.clear();
        this.forgetForward();
        return false;
      }
      this.visits++;
      let hasNewSlews = false;
      // The delays of a shared net also depend on when its drivers' inputs arrive.
      if (needDelays.has(net) || state.nets.flags[net] & NetFlag.shared) {
        hasNewSlews = forward.calculateDelays(net) || this.rewired.has(net);
        this.retimed.add(net);
      }
      this.remember(net, state.slots.arrival);
      forward.gatherArrivals(net);
      this.unsettled.add(net);
      const spreads = hasNewSlews || (this.followsWholeCone && !(state.nets.flags[net] & NetFlag.ideal));
      if (spreads || this.differs(net, state.slots.arrival)) this.passOn(net, hasNewSlews);
    }
    this.checks.pessimism.forget();
    for (let index = 0; index < unchecked.size; index++) {
      this.checks.checkNet(unchecked.ids[index]);
      this.unsettled.add(unchecked.ids[index]);
    }
    this.forgetForward();
    return true;
  }

  /** Updates required times and pin slacks, likewise. */
  runBackward(budget: number): boolean {
    const { behind, unsettled, retimed, state } = this;
    for (let index = 0; index < unsettled.size; index++) behind.add(unsettled.ids[index]);
    for (let index = 0; index < retimed.size; index++) this.passBack(retimed.ids[index]);
    this.markSettled();
    for (let net = behind.take(); net !== NONE; net = behind.take()) {
      if (budget-- < 0) {
        behind.clear();
        return false;
      }
      this.remember(net, state.slots.required);
      this.backward.evaluate(net);
      this.settled.add(net);
      if (this.differs(net, state.slots.required)) this.passBack(net);
    }
    return true;
  }

  markSettled(): void {
    this.unsettled.clear();
    this.retimed.clear();
  }

  private forgetForward(): void {
    this.needDelays.clear();
    this.rewired.clear();
    this.unchecked.clear();
  }

  private passOn(net: number, hasNewSlews: boolean): void {
    const { adjacent } = this;
    const { design, nets, pins } = this.state;
    if (nets.flags[net] & NetFlag.hasEndpoint) this.unchecked.add(net);
    adjacent.listFanout(net);
    for (let index = 0; index < adjacent.count; index++) {
      this.ahead.add(adjacent.nets[index]);
      if (hasNewSlews) this.needDelays.add(adjacent.nets[index]);
    }
    if (!(nets.flags[net] & NetFlag.carriesClock)) return;
    // The checks that this net clocks are on other nets.
    for (let load = design.nets.firstPin[net]; load !== NONE; load = design.pins.next[load]) {
      const cell = design.pins.cell[load];
      if (cell === NONE) continue;
      const firstPin = design.cells.firstPin[cell];
      for (let pin = firstPin; pin < firstPin + masterOf(design, cell).pins.length; pin++) {
        if (pins.plan[pin] !== 0) this.unchecked.add(design.pins.net[pin]);
      }
    }
  }

  /** Required times stop at a register, which spares going over all the loads of its clock. */
  private passBack(net: number): void {
    const { adjacent } = this;
    adjacent.listFanin(net, ArcRole.through);
    for (let index = 0; index < adjacent.count; index++) this.behind.add(adjacent.nets[index]);
  }

  /** Keeps the net's slots of `times`, for `differs`. */
  private remember(net: number, times: Float32Array): void {
    const { firstSlot, slotCount } = this.state.nodes;
    const needed = 2 * (slotCount[net * 2] + slotCount[net * 2 + 1]);
    if (needed > this.remembered.length) this.remembered = new Float32Array(2 * needed);
    const { remembered } = this;
    let count = 0;
    for (let node = net * 2; node < net * 2 + 2; node++) {
      const end = (firstSlot[node] + slotCount[node]) * 2;
      for (let at = firstSlot[node] * 2; at < end; at++) remembered[count++] = times[at];
    }
  }

  private differs(net: number, times: Float32Array): boolean {
    const { remembered } = this;
    const { firstSlot, slotCount } = this.state.nodes;
    let count = 0;
    for (let node = net * 2; node < net * 2 + 2; node++) {
      const end = (firstSlot[node] + slotCount[node]) * 2;
      for (let at = firstSlot[node] * 2; at < end; at++) if (remembered[count++] !== times[at]) return true;
    }
    return false;
  }
}
