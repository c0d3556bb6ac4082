import { NONE } from '../../common/columns.ts';
import { LATE } from '../../common/lanes.ts';
import { MinHeap } from '../../common/heap.ts';
import { DRIVES } from '../../design/design.ts';
import { Arc, ArcRole, Entry, rowOf, SAME_SLOTS, type TimingState } from '../state.ts';

/** One way to arrive at a slot of a node. */
export interface Hop {
  /** The arc's pins. A path that starts at the net's driver has no input. */
  input: number;
  inEdge: number;
  output: number;
  outEdge: number;
  /** The slot that it extends, or NONE where the path starts, at `shift`. */
  fromSlot: number;
  shift: number;
  /** Wire and gate. */
  delay: number;
  isLaunch: boolean;
  /** How much less critical it is than the slot's own arrival. */
  loss: number;
  /** The hop after it, towards the endpoint. */
  next: Hop | null;
}

/** A path, by its first hop. `loss` is how much more slack it has than the worst path has before any credit. */
export interface FoundPath {
  first: Hop;
  loss: number;
  credit: number;
}

/** Walks backwards from an endpoint. Each slot's arrival is exact, so paths come out in order of slack. */
export class PathSearch {
  private readonly state: TimingState;
  private readonly heap = new MinHeap();

  constructor(state: TimingState) {
    this.state = state;
  }

  /**
   * Up to `count` paths into a slot, worst first, after each has had its `creditOf`. They run from a register's
   * clock pin or another startpoint. The search stops at a loss of `limit`.
   */
  worst(
    node: number,
    slot: number,
    side: number,
    count: number,
    creditOf: (first: Hop) => number,
    limit = Infinity,
  ): FoundPath[] {
    const { heap } = this;
    const found: FoundPath[] = [];
    const waiting: Hop[] = [];
    // A second way into a slot cannot give the single worst path.
    const visited = count === 1 ? new Set<number>() : null;
    const branch = (at: number, atSlot: number, next: Hop | null): Hop | null => {
      const hops = this.hopsInto(at, atSlot, side);
      for (const hop of hops) {
        hop.loss += next?.loss ?? 0;
        hop.next = next;
      }
      for (let index = 1; index < hops.length; index++) {
        if (hops[index].loss < limit) heap.push(hops[index].loss, waiting.push(hops[index]) - 1);
      }
      return hops[0] ?? null;
    };
    heap.clear();
    for (let hop = branch(node, slot, null); ; hop = waiting[heap.pop()]) {
      while (hop && hop.fromSlot !== NONE && !hop.isLaunch) {
        const before = this.nodeBefore(hop);
        const id = this.state.nodes.firstSlot[before] + hop.fromSlot;
        hop = visited?.has(id) ? null : branch(before, hop.fromSlot, hop);
        visited?.add(id);
      }
      if (hop) {
        const credit = creditOf(hop);
        const loss = hop.loss + credit;
        found.splice(found.findLastIndex((path) => path.loss <= loss) + 1, 0, { first: hop, loss, credit });
        if (found.length > count) found.pop();
        if (found.length === count) limit = Math.min(limit, found[count - 1].loss);
      }
      if (heap.size === 0 || heap.leastKey >= limit) return found;
    }
  }

  nodeBefore({ input, inEdge }: Hop): number {
    return this.state.design.pins.net[input] * 2 + inEdge;
  }

  /** The worst comes first. */
  hopsInto(node: number, slot: number, side: number): Hop[] {
    const { state } = this;
    const { design, models, nodes, steps, maps } = state;
    const { arrival } = state.slots;
    const { pins } = design;
    const half = side === LATE ? 0 : 1;
    const outEdge = node & 1;
    const worst = arrival[(nodes.firstSlot[node] + slot) * 2 + half];
    const hops: Hop[] = [];
    const follow = (
      map: number,
      input: number,
      inEdge: number,
      output: number,
      full: number,
      isLaunch: boolean,
    ): void => {
      const add = (fromSlot: number, shift: number, delay: number): void => {
        const before =
          fromSlot === NONE ? 0 : arrival[(nodes.firstSlot[pins.net[input] * 2 + inEdge] + fromSlot) * 2 + half];
        const loss = Math.abs(worst - Math.fround(shift + delay + before));
        if (!(loss < Infinity)) return;
        hops.push({ input, inEdge, output, outEdge, fromSlot, shift, delay, isLaunch, loss, next: null });
        if (loss < hops[0].loss) [hops[0], hops[hops.length - 1]] = [hops[hops.length - 1], hops[0]];
      };
      if (map === SAME_SLOTS) return add(slot, 0, full);
      const { entries } = maps;
      for (let at = maps.first[map]; at < maps.first[map + 1]; at += Entry.size) {
        if (entries[at + Entry.to] !== slot) continue;
        add(entries[at + Entry.from], entries[at + Entry.lateShift + half], entries[at + Entry.isDelayed] * full);
      }
    };

    const driver = design.nets.firstPin[node >> 1];
    follow(nodes.sourceMap[node], NONE, outEdge, driver, nodes.sourceDelay[node * 2 + half], false);
    for (let pin = driver; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
      const cell = pins.cell[pin];
      if (cell === NONE) continue;
      const row = rowOf(state, pin);
      for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
        const at = arc * Arc.size;
        if (models.arcs[at + Arc.outEdge] !== outEdge) continue;
        const step = state.cells.stepBase[cell] + arc;
        const input = design.cells.firstPin[cell] + models.arcs[at + Arc.from];
        const isLaunch = models.arcs[at + Arc.role] === ArcRole.launch;
        follow(steps.map[step], input, models.arcs[at + Arc.inEdge], pin, steps.delay[step * 2 + half], isLaunch);
      }
    }
    return hops;
  }
}
