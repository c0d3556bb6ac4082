import { NONE } from '../../common/columns.ts';
import { EARLY, LATE } from '../../common/lanes.ts';
import { lookUp } from '../../design/tables.ts';
import type { Kernel } from '../../parallel/team.ts';
import type { CheckItem } from '../structure/check-items.ts';
import { type CheckPlan, NO_PLAN } from '../structure/check-plans.ts';
import { DelayCalculator } from '../models/delay-calculator.ts';
import { PathSearch } from './path-search.ts';
import { Pessimism } from './pessimism.ts';
import { NetFlag, timingOf, type TimingState } from '../state.ts';
import type { Flow } from '../structure/tag-rules.ts';
import { CreditSearch } from './credit-search.ts';

/** Less borrowing than this, in ps, is no reason for another round through the latches. */
const BORROW_TOLERANCE = 1e-3;

/** Evaluates the checks at endpoints. `measure` leaves its results in fields. */
export class Checks {
  readonly search: PathSearch;
  readonly pessimism: Pessimism;
  /** The cells of latches whose borrowed time has changed, for the timer to follow up. */
  readonly changedLatches = new Set<number>();
  arrival = 0.5;
  /** Without the credit for pessimism. */
  required = 0.5;
  /** When a latch opens, likewise. */
  opening = 0.5;
  /** When the capturing edge reaches its pin, counted from the clock's own edge. */
  captureLatency = 0.5;
  wireDelay = 0.5;
  slew = 0.5;
  private readonly state: TimingState;
  private readonly plans: readonly CheckPlan[];
  private readonly onChipVariation: boolean;
  private readonly delays: DelayCalculator;
  private readonly credits: CreditSearch;
  private readonly borrowing = new Float64Array(4);
  private readonly borrowingPins = new Set<number>();

  constructor(state: TimingState, plans: readonly CheckPlan[], onChipVariation: boolean) {
    this.onChipVariation = onChipVariation;
    this.state = state;
    this.plans = plans;
    this.delays = new DelayCalculator(state);
    this.search = new PathSearch(state);
    this.credits = new CreditSearch(state);
    this.pessimism = new Pessimism(state, this.search);
  }

  /** Returns every latch to borrowing nothing, from where the borrowed times can only grow to their true values. */
  forgetBorrowing(): void {
    for (const pin of this.borrowingPins) this.state.pins.borrowed.fill(0, pin * 4, pin * 4 + 4);
    this.borrowingPins.clear();
    this.changedLatches.clear();
  }

  /** Whether a latch on the net may borrow time. */
  mayBorrow(net: number): boolean {
    const { design, pins } = this.state;
    for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin])
      if (this.plans[pins.plan[pin]].borrows) return true;
    return false;
  }

  checkNet(net: number): void {
    const { design, nets, nodes, pins, slots } = this.state;
    if (!(nets.flags[net] & NetFlag.hasEndpoint)) return;
    for (let node = net * 2; node < net * 2 + 2; node++) {
      const end = (nodes.firstSlot[node] + nodes.slotCount[node]) * 2;
      for (let at = nodes.firstSlot[node] * 2; at < end; at += 2) {
        slots.checkRequired[at] = Infinity;
        slots.checkRequired[at + 1] = -Infinity;
      }
    }
    for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
      if (pins.plan[pin] !== NO_PLAN) this.checkPin(net, pin);
    }
  }

  measure(pin: number, item: CheckItem): void {
    const { delays } = this;
    const { design, cells, derates, models } = this.state;
    const { capture, dataEdge } = item;
    const { side, tables } = capture;
    const net = design.pins.net[pin];
    if (tables.length > 0 && !item.dataFlow.isDelayed) delays.crossClockWire(net, pin, side + dataEdge);
    else delays.crossWire(net, pin, side + dataEdge);
    this.slew = delays.pinSlew;
    this.wireDelay = delays.wireDelay;
    this.arrival = this.arrivalOf(item.dataFlow, net, dataEdge, side);

    const clockSide = this.onChipVariation ? EARLY - side : side;
    const clockPin = pin + capture.clockOffset;
    let edge = this.clockArrival(clockPin, capture.clockFlow, capture.clockEdge, clockSide);
    if (item.ignoresClockLatency) edge = 0;
    this.captureLatency = edge;
    let margin = tables.length > 0 ? -Infinity : capture.margin;
    for (let index = 0; index < tables.length; index++) {
      margin = Math.max(
        margin,
        lookUp(design.library.tables, models.margins[tables[index]], delays.pinSlew, this.slew),
      );
    }
    if (tables.length > 0) margin *= derates[cells.derate[design.pins.cell[pin]] + 8 + side + dataEdge];
    this.required = item.allowance + edge + (side === LATE ? -margin : margin);
    if (item.pulseShift > 0 && this.state.strictGates.includes(pin)) this.required += item.pulseShift;
    if (item.window === 0 || !capture.opening) return;
    this.opening =
      item.allowance - item.window + this.clockArrival(clockPin, capture.opening, 1 - capture.clockEdge, clockSide);
    this.required = Math.min(this.required, this.opening + capture.borrowLimit);
  }

  /** The required time of a path that has this arrival and credit. A latch lends time between opening and closing. */
  requiredFor(item: CheckItem, arrival: number, credit: number): number {
    if (item.capture.side === EARLY) return this.required - credit;
    if (item.window === 0) return this.required + credit;
    return Math.min(Math.max(arrival, this.opening + credit), this.required + credit);
  }

  /** What the worst path gets back, less the lead that it has over the path with the worst arrival. */
  creditOf(pin: number, item: CheckItem): number {
    const { slot } = item.dataFlow;
    if (slot === NONE || !(item.sharesClockPath || item.ignoresClockLatency)) return item.fixedCredit;
    const node = this.state.design.pins.net[pin] * 2 + item.dataEdge;
    const credits = this.pessimism.creditsFor(pin, item);
    const loss = this.credits.leastLoss(node, slot, item.capture.side, credits);
    return loss < Infinity ? loss : item.fixedCredit;
  }

  private clockArrival(pin: number, flow: Flow, edge: number, side: number): number {
    const { delays } = this;
    const net = this.state.design.pins.net[pin];
    if (net === NONE) delays.wireDelay = delays.pinSlew = 0;
    else delays.crossClockWire(net, pin, side + edge);
    return this.arrivalOf(flow, net, edge, side);
  }

  /** Uses the wire delay that was last calculated. */
  private arrivalOf({ slot, lateShift, earlyShift }: Flow, net: number, edge: number, side: number): number {
    if (slot === NONE) return side === LATE ? lateShift : earlyShift;
    const { nodes, slots } = this.state;
    return slots.arrival[(nodes.firstSlot[net * 2 + edge] + slot) * 2 + (side >> 1)] + this.delays.wireDelay;
  }

  private checkPin(net: number, pin: number): void {
    const { nodes, pins, slots } = this.state;
    const { items, borrows } = this.plans[pins.plan[pin]];
    for (let at = pin * 4; at < pin * 4 + 4; at++) pins.checkSlack[at] = Infinity;
    const isLatch = borrows || (this.borrowingPins.size > 0 && this.borrowingPins.has(pin));
    if (isLatch) this.borrowing.fill(0);
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      const { side } = item.capture;
      const { slot } = item.dataFlow;
      const node = net * 2 + item.dataEdge;
      this.measure(pin, item);
      if (!Number.isFinite(this.arrival)) continue;
      const credit = this.creditOf(pin, item);
      const required = this.requiredFor(item, this.arrival, credit);
      const slack = side === LATE ? required - this.arrival : this.arrival - required;
      const lane = pin * 4 + side + item.dataEdge;
      if (slack < pins.checkSlack[lane]) pins.checkSlack[lane] = slack;
      if (item.window > 0 && required > this.opening + credit) this.noteBorrowing(pin, item, required);
      if (slot === NONE) continue;
      const at = (nodes.firstSlot[node] + slot) * 2 + (side >> 1);
      const atDriver = required - this.wireDelay;
      if (side === LATE ? atDriver < slots.checkRequired[at] : atDriver > slots.checkRequired[at])
        slots.checkRequired[at] = atDriver;
    }
    if (isLatch) this.storeBorrowing(pin);
  }

  /** Borrowed time counts from the late opening, which is when the latch's own output would start. */
  private noteBorrowing(
    pin: number,
    { capture, dataEdge, allowance, window, uncertainty }: CheckItem,
    passes: number,
  ): void {
    const { borrowing } = this;
    const latency = this.clockArrival(pin + capture.clockOffset, capture.opening as Flow, 1 - capture.clockEdge, LATE);
    const borrowed = passes - (allowance + uncertainty - window + latency);
    if (borrowing[dataEdge * 2] !== 0 && borrowed <= borrowing[dataEdge * 2]) return;
    borrowing[dataEdge * 2] = borrowed;
    borrowing[dataEdge * 2 + 1] = this.slew;
  }

  private storeBorrowing(pin: number): void {
    const { borrowed } = this.state.pins;
    if (this.borrowing.every((value, at) => Math.abs(value - borrowed[pin * 4 + at]) < BORROW_TOLERANCE)) return;
    borrowed.set(this.borrowing, pin * 4);
    this.borrowingPins.add(pin);
    this.changedLatches.add(this.state.design.pins.cell[pin]);
  }
}

export interface ChecksJob extends TimingState {
  plans: readonly CheckPlan[];
  onChipVariation: boolean;
  endpointNets: Int32Array;
}

/** Returns the nets that it has left out: those with latches, whose borrowing the timer must follow up. */
export const checksKernel: Kernel<ChecksJob, number[] | undefined> = {
  name: 'checks',
  grain: 256,
  prepare(job) {
    const checks = new Checks(timingOf(job), job.plans, job.onChipVariation);
    return (from, to) => {
      let left: number[] | undefined;
      for (let index = from; index < to; index++) {
        const net = job.endpointNets[index];
        if (checks.mayBorrow(net)) (left ??= []).push(net);
        else checks.checkNet(net);
      }
      return left;
    };
  },
};
