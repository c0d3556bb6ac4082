// A cell on both the launching and the capturing clock's path cannot be late for one and early for the other.
import { NONE } from '../../common/columns.ts';
import { EARLY, LATE } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import { masterOf } from '../../design/queries.ts';
import type { CheckItem } from '../structure/check-items.ts';
import { DelayCalculator } from '../models/delay-calculator.ts';
import type { Hop, PathSearch } from './path-search.ts';
import type { TimingState } from '../state.ts';

/** The nets on a clock's way to a register, nearest first, each with its late minus its early arrival. */
type ClockPath = Map<number, number>;

/** Gives each path the credit that its startpoint earns it at an endpoint. */
export class Pessimism {
  private readonly state: TimingState;
  private readonly search: PathSearch;
  private readonly delays: DelayCalculator;
  private readonly clockPaths = new Map<number, ClockPath>();

  constructor(state: TimingState, search: PathSearch) {
    this.state = state;
    this.search = search;
    this.delays = new DelayCalculator(state);
  }

  /** Call when arrivals have changed. */
  forget(): void {
    if (this.clockPaths.size > 0) this.clockPaths.clear();
  }

  /** The credit for a path into `pin`, from the path's first hop. */
  creditsFor(pin: number, item: CheckItem): (first: Hop) => number {
    const { capture, fixedCredit } = item;
    if (item.ignoresClockLatency)
      return (first) => (capture.side === LATE ? 1 : -1) * this.launchLatency(first, capture.side);
    if (!item.sharesClockPath) return () => fixedCredit;
    const clockPin = pin + capture.clockOffset;
    const clockNode = this.state.design.pins.net[clockPin] * 2 + capture.clockEdge;
    const capturing = this.clockPath(clockNode, capture.clockFlow.slot, EARLY - capture.side);
    return (first) => {
      if (!first.isLaunch || first.fromSlot === NONE) return fixedCredit;
      if (capture.side === LATE && this.isBorrowing(first.input)) return 0;
      for (const [net, spread] of this.clockPath(this.search.nodeBefore(first), first.fromSlot, capture.side)) {
        const other = capturing.get(net);
        if (other === undefined) continue;
        const ownWire = first.input === clockPin ? this.wireDelay(first, LATE) - this.wireDelay(first, EARLY) : 0;
        return Math.max(0, Math.min(spread, other) + ownWire);
      }
      return fixedCredit;
    };
  }

  /** Data that passes an open latch is not timed by the latch's clock, so it shares no delay with the capturing one. */
  private isBorrowing(enable: number): boolean {
    const { design, pins } = this.state;
    const cell = design.pins.cell[enable];
    const [first, count] = [design.cells.firstPin[cell], masterOf(design, cell).pins.length];
    for (let at = first * 4; at < (first + count) * 4; at += 2) if (pins.borrowed[at] !== 0) return true;
    return false;
  }

  private wireDelay({ input, inEdge }: Hop, side: number): number {
    this.delays.crossClockWire(this.state.design.pins.net[input], input, side + inEdge);
    return this.delays.wireDelay;
  }

  private launchLatency(first: Hop, side: number): number {
    if (!first.isLaunch) return 0;
    if (first.fromSlot === NONE) return first.shift;
    const slot = this.state.nodes.firstSlot[this.search.nodeBefore(first)] + first.fromSlot;
    return this.state.slots.arrival[slot * 2 + side / EARLY] + this.wireDelay(first, side);
  }

  private clockPath(node: number, slot: number, side: number): ClockPath {
    const { nodes, slots } = this.state;
    return remembered(this.clockPaths, (nodes.firstSlot[node] + slot) * 2 + side / EARLY, () => {
      const path: ClockPath = new Map();
      while (slot !== NONE) {
        const at = (nodes.firstSlot[node] + slot) * 2;
        path.set(node >> 1, slots.arrival[at] - slots.arrival[at + 1]);
        const [hop] = this.search.hopsInto(node, slot, side);
        slot = hop?.fromSlot ?? NONE;
        if (slot !== NONE) node = this.search.nodeBefore(hop);
      }
      return path;
    });
  }
}
