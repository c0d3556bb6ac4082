import { NONE } from '../common/columns.ts';
import { IdSet } from '../common/id-set.ts';
import { DRIVES } from '../design/design.ts';
import { masterOf } from '../design/queries.ts';
import { Adjacency } from './adjacency.ts';
import { Backward } from './backward.ts';
import type { Checks } from './checks.ts';
import { Forward } from './forward.ts';
import { LevelQueue } from './level-queue.ts';
import { NetFlag, type TimingState } from './state.ts';

/** Spreads a change through the graph only as far as it changes anything. */
export class Incremental {
  /** The nets whose required times or pin slacks are out of date. */
  readonly unsettled = new IdSet();
  private readonly state: TimingState;
  private readonly checks: Checks;
  private readonly forward: Forward;
  private readonly backward: Backward;
  private readonly adjacent: Adjacency;
  private readonly ahead: LevelQueue;
  private readonly behind: LevelQueue;
  private readonly unchecked = new IdSet();
  private readonly remembered: number[] = [];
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
    this.unchecked.add(net);
  }

  /** The net's wire has changed, and with it what each of its loads sees. */
  retimeLoads(net: number): void {
    this.retime(net);
    this.passOn(net);
  }

  retimeOutputs(cell: number): void {
    const { design } = this.state;
    const firstPin = design.cells.firstPin[cell];
    for (let pin = firstPin; pin < firstPin + masterOf(design, cell).pins.length; pin++) {
      if (design.pins.role[pin] & DRIVES && design.pins.net[pin] !== NONE) this.ahead.add(design.pins.net[pin]);
    }
  }

  /** Updates arrivals and checks. It gives up, returning false, once it has visited `budget` nets. */
  runForward(budget: number): boolean {
    const { ahead, unchecked, state } = this;
    for (let net = ahead.take(); net !== NONE; net = ahead.take()) {
      if (budget-- < 0) {
        ahead.clear();
        unchecked.clear();
        return false;
      }
      this.remember(net, state.slots.arrival);
      this.forward.evaluate(net);
      this.unsettled.add(net);
      const spreads = this.followsWholeCone && !(state.nets.flags[net] & NetFlag.ideal);
      if (spreads || this.differs(net, state.slots.arrival)) this.passOn(net);
    }
    this.checks.pessimism.forget();
    for (let index = 0; index < unchecked.size; index++) {
      this.checks.checkNet(unchecked.ids[index]);
      this.unsettled.add(unchecked.ids[index]);
    }
    unchecked.clear();
    return true;
  }

  /** Updates required times and pin slacks, likewise. */
  runBackward(budget: number): boolean {
    const { behind, unsettled, state } = this;
    for (let index = 0; index < unsettled.size; index++) {
      behind.add(unsettled.ids[index]);
      this.passBack(unsettled.ids[index]);
    }
    unsettled.clear();
    for (let net = behind.take(); net !== NONE; net = behind.take()) {
      if (budget-- < 0) {
        behind.clear();
        return false;
      }
      this.remember(net, state.slots.required);
      this.backward.evaluate(net);
      if (this.differs(net, state.slots.required)) this.passBack(net);
    }
    return true;
  }

  private passOn(net: number): void {
    const { adjacent } = this;
    const { design, nets, pins } = this.state;
    this.unchecked.add(net);
    adjacent.listFanout(net);
    for (let index = 0; index < adjacent.count; index++) this.ahead.add(adjacent.nets[index]);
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

  private passBack(net: number): void {
    const { adjacent } = this;
    adjacent.listFanin(net);
    for (let index = 0; index < adjacent.count; index++) this.behind.add(adjacent.nets[index]);
  }

  /** Keeps the net's slews and its slots of `times`, for `differs`. */
  private remember(net: number, times: Float32Array): void {
    const { remembered } = this;
    const { nets, nodes } = this.state;
    let count = 0;
    for (let at = net * 4; at < net * 4 + 4; at++) remembered[count++] = nets.slew[at];
    for (let node = net * 2; node < net * 2 + 2; node++) {
      const end = (nodes.firstSlot[node] + nodes.slotCount[node]) * 2;
      for (let at = nodes.firstSlot[node] * 2; at < end; at++) remembered[count++] = times[at];
    }
  }

  private differs(net: number, times: Float32Array): boolean {
    const { remembered } = this;
    const { nets, nodes } = this.state;
    let count = 0;
    for (let at = net * 4; at < net * 4 + 4; at++) if (remembered[count++] !== nets.slew[at]) return true;
    for (let node = net * 2; node < net * 2 + 2; node++) {
      const end = (nodes.firstSlot[node] + nodes.slotCount[node]) * 2;
      for (let at = nodes.firstSlot[node] * 2; at < end; at++) if (remembered[count++] !== times[at]) return true;
    }
    return false;
  }
}
