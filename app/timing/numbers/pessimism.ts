// A cell on both the launching and the capturing clock's path cannot be late for one and early for the other.
import { NONE } from '../../common/columns.ts';
import { EARLY, LATE } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import { masterOf } from '../../design/queries.ts';
import type { CheckItem } from '../structure/check-items.ts';
import { DelayCalculator } from '../models/delay-calculator.ts';
import type { Hop, PathSearch } from './path-search.ts';
import { NetFlag, type TimingState } from '../state.ts';

/** The nets on a clock's way to a register, nearest first, each with its slot and the late minus the early arrival there. */
type ClockPath = Map<number, { edge: number; slot: number; spread: number }>;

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
      if (first.input === clockPin && this.isShared(clockNode >> 1)) {
        const spread = this.spreadAt(this.search.nodeBefore(first), first.fromSlot);
        const other = this.spreadAt(clockNode, capture.clockFlow.slot);
        return Math.max(0, Math.min(spread, other) + this.wireDelay(first, LATE) - this.wireDelay(first, EARLY));
      }
      for (const [net, { edge, spread }] of this.clockPath(
        this.search.nodeBefore(first),
        first.fromSlot,
        capture.side,
      )) {
        const other = capturing.get(net);
        if (other === undefined) continue;
        if (first.input !== clockPin && this.partsAtPort(net))
          return Math.max(
            0,
            Math.min(spread - this.driveSpread(net, edge), other.spread - this.driveSpread(net, other.edge)),
          );
        const ownWire = first.input === clockPin ? this.wireDelay(first, LATE) - this.wireDelay(first, EARLY) : 0;
        return Math.max(0, Math.min(spread, other.spread) + ownWire);
      }
      return fixedCredit;
    };
  }

  /** Paths that part on a port's net share only the port, and its driver's delay counts as the wires'. */
  partsAtPort(net: number): boolean {
    const { pins, nets } = this.state.design;
    return pins.cell[nets.firstPin[net]] === NONE;
  }

  private driveSpread(net: number, edge: number): number {
    const { sourceDelay } = this.state.nodes;
    return sourceDelay[net * 4 + edge * 2] - sourceDelay[net * 4 + edge * 2 + 1];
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

  private isShared(net: number): boolean {
    return (this.state.nets.flags[net] & NetFlag.shared) !== 0;
  }

  private spreadAt(node: number, slot: number): number {
    const { nodes, slots } = this.state;
    const at = (nodes.firstSlot[node] + slot) * 2;
    return slots.arrival[at] - slots.arrival[at + 1];
  }

  /** The way by which a clock reaches a slot. */
  clockPath(node: number, slot: number, side: number): ClockPath {
    return remembered(this.clockPaths, (this.state.nodes.firstSlot[node] + slot) * 2 + side / EARLY, () => {
      const path: ClockPath = new Map();
      while (slot !== NONE) {
        const hops = this.search.hopsInto(node, slot, side);
        if (this.isShared(node >> 1)) return new Map([...path, ...this.commonTo(hops, side)]);
        path.set(node >> 1, { edge: node & 1, slot, spread: this.spreadAt(node, slot) });
        slot = hops[0]?.fromSlot ?? NONE;
        if (slot !== NONE) node = this.search.nodeBefore(hops[0]);
      }
      return path;
    });
  }

  /** Two pins of a shared net may be fed by different drivers, so they share only what leads to all of those. */
  private commonTo(hops: Hop[], side: number): ClockPath {
    if (hops.some(({ fromSlot }) => fromSlot === NONE)) return new Map();
    const paths = hops.map((hop) => this.clockPath(this.search.nodeBefore(hop), hop.fromSlot, side));
    return new Map([...(paths[0] ?? [])].filter(([net]) => paths.every((path) => path.has(net))));
  }
}
