import { NONE } from '../../common/columns.ts';
import { MinHeap } from '../../common/heap.ts';
import { LATE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { Arc, ArcRole, Entry, NO_SLOTS, rowOf, SAME_SLOTS, type TimingState } from '../state.ts';
import type { Hop } from './path-search.ts';

/**
 * What `PathSearch.worst` gives as the loss of the one worst path, without building any path. Every check of a
 * propagated clock asks for this in every scenario, so it allocates nothing.
 */
export class CreditSearch {
  private readonly state: TimingState;
  private readonly heap = new MinHeap();
  /** The way at hand. Its `loss` is that of the slot that it leads to. */
  private readonly hop: Hop = {
    input: NONE,
    inEdge: 0,
    output: NONE,
    outEdge: 0,
    fromSlot: NONE,
    shift: 0.5,
    delay: 0.5,
    isLaunch: false,
    loss: 0.5,
    next: null,
  };
  /** By slot: its node, and the last search that went on from it. */
  private nodeOf = new Int32Array(0);
  private searchedIn = new Int32Array(0);
  private searches = 0;
  private half = 0;
  private arrival = 0.5;
  private least = 0.5;
  private creditOf: (first: Hop) => number = () => 0;

  constructor(state: TimingState) {
    this.state = state;
  }

  /** Infinity if no path reaches the slot. */
  leastLoss(node: number, slot: number, side: number, creditOf: (first: Hop) => number): number {
    const { heap, hop } = this;
    const { slots, nodes } = this.state;
    if (this.nodeOf.length < slots.count) {
      this.nodeOf = new Int32Array(slots.arrival.length / 2);
      this.searchedIn = new Int32Array(slots.arrival.length / 2);
    }
    const search = ++this.searches;
    this.half = side === LATE ? 0 : 1;
    this.least = Infinity;
    this.creditOf = creditOf;
    this.nodeOf[nodes.firstSlot[node] + slot] = node;
    heap.clear();
    heap.push(0, nodes.firstSlot[node] + slot);
    while (heap.size > 0 && heap.leastKey < this.least) {
      hop.loss = heap.leastKey;
      const id = heap.pop();
      if (this.searchedIn[id] === search) continue;
      this.searchedIn[id] = search;
      this.arrival = slots.arrival[id * 2 + this.half];
      this.branch(this.nodeOf[id], id - nodes.firstSlot[this.nodeOf[id]]);
    }
    return this.least;
  }

  private branch(node: number, slot: number): void {
    const { hop, half, state } = this;
    const { design, models, nodes, steps } = state;
    const { pins } = design;
    hop.output = design.nets.firstPin[node >> 1];
    hop.inEdge = hop.outEdge = node & 1;
    hop.input = NONE;
    hop.isLaunch = false;
    if (nodes.sourceMap[node] !== NO_SLOTS)
      this.follow(nodes.sourceMap[node], slot, nodes.sourceDelay, node * 2 + half);
    for (let pin = hop.output; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
      const cell = pins.cell[pin];
      if (cell === NONE) continue;
      const row = rowOf(state, pin);
      hop.output = pin;
      for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
        const at = arc * Arc.size;
        if (models.arcs[at + Arc.outEdge] !== hop.outEdge) continue;
        const step = state.cells.stepBase[cell] + arc;
        hop.input = design.cells.firstPin[cell] + models.arcs[at + Arc.from];
        hop.inEdge = models.arcs[at + Arc.inEdge];
        hop.isLaunch = models.arcs[at + Arc.role] === ArcRole.launch;
        this.follow(steps.map[step], slot, steps.delay, step * 2 + half);
      }
    }
  }

  private follow(map: number, slot: number, delays: Float32Array, index: number): void {
    const { hop } = this;
    if (map === SAME_SLOTS) {
      hop.fromSlot = slot;
      hop.shift = 0;
      hop.delay = delays[index];
      return this.take();
    }
    const { entries, first } = this.state.maps;
    for (let at = first[map]; at < first[map + 1]; at += Entry.size) {
      if (entries[at + Entry.to] !== slot) continue;
      hop.fromSlot = entries[at + Entry.from] | 0;
      hop.shift = entries[at + Entry.lateShift + this.half];
      hop.delay = entries[at + Entry.isDelayed] * delays[index];
      this.take();
    }
  }

  private take(): void {
    const { hop } = this;
    const { design, nodes, slots } = this.state;
    const node = hop.fromSlot === NONE ? NONE : design.pins.net[hop.input] * 2 + hop.inEdge;
    const id = node === NONE ? NONE : nodes.firstSlot[node] + hop.fromSlot;
    const before = id === NONE ? 0 : slots.arrival[id * 2 + this.half];
    const loss = hop.loss + Math.abs(this.arrival - Math.fround(hop.shift + hop.delay + before));
    if (!(loss < this.least)) return;
    if (id === NONE || hop.isLaunch) this.least = Math.min(this.least, loss + this.creditOf(hop));
    else {
      this.nodeOf[id] = node;
      this.heap.push(loss, id);
    }
  }
}
