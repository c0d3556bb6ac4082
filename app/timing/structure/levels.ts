import { grown, NONE } from '../../common/columns.ts';
import { append } from '../../common/maps.ts';
import { netCount } from '../../design/queries.ts';
import { Adjacency } from './adjacency.ts';
import type { CellBinding } from './cell-binding.ts';
import { LevelQueue } from './level-queue.ts';
import { NetFlag, type TimingState } from '../state.ts';

/** The gap between levels lets an inserted buffer take one of its own without moving everything after it. */
const LEVEL_GAP = 8;

/** Mending more nets than this would leave so many thin levels that sweeps slow down, most of all on several threads. */
const RELEVELLED_SHARE = 0.02;

/** A net is `stuck` in a loop, or behind one. */
const Visit = { unseen: 0, open: 1, levelled: 2, stuck: 3 } as const;

/** Keeps every net's level above those of the nets that feed it. */
export class Levels {
  private readonly state: TimingState;
  private readonly binding: CellBinding;
  private readonly adjacent: Adjacency;
  private readonly pending: LevelQueue;
  private highest = 0;
  private stages: number[] | null = null;

  constructor(state: TimingState, binding: CellBinding) {
    this.state = state;
    this.binding = binding;
    this.adjacent = new Adjacency(state);
    this.pending = new LevelQueue(state, 1);
  }

  /** Levels every net afresh, cutting combinational loops. */
  rebuild(): void {
    const { visits, waiting } = this.levelAll();
    if (!visits.includes(Visit.stuck)) return;
    this.cutLoops(waiting);
    this.levelUnseen(visits.map((visit) => (visit === Visit.stuck ? Visit.unseen : visit)));
  }

  /** Mends the levels after the fanin of `nets` has changed. Returns false if that may have closed a loop. */
  raise(nets: Int32Array): boolean {
    if (nets.length > Math.max(RELEVELLED_SHARE * netCount(this.state.design), 100))
      return !this.levelAll().visits.includes(Visit.stuck);
    const { level } = this.state.nets;
    const { adjacent } = this;
    const ceiling = 2 * this.highest + nets.length + LEVEL_GAP;
    const { pending } = this;
    for (let index = 0; index < nets.length; index++) pending.add(nets[index]);
    for (let net = pending.take(); net !== NONE; net = pending.take()) {
      adjacent.listFanin(net);
      let least = 0;
      for (let index = 0; index < adjacent.count; index++) least = Math.max(least, level[adjacent.nets[index]] + 1);
      if (level[net] >= least) continue;
      if (least > ceiling) {
        pending.clear();
        return false;
      }
      level[net] = least;
      this.highest = Math.max(this.highest, least);
      adjacent.listFanout(net);
      for (let index = 0; index < adjacent.count; index++) {
        if (level[adjacent.nets[index]] <= least) pending.add(adjacent.nets[index]);
      }
      this.stages = null;
    }
    return true;
  }

  /** Brings `state.order` up to date, and returns where each level starts in it. */
  sortedStages(): number[] {
    const count = netCount(this.state.design);
    if (this.stages?.at(-1) === count) return this.stages;
    const { level } = this.state.nets;
    const next = new Int32Array(this.highest + 2);
    for (let net = 0; net < count; net++) next[level[net] + 1]++;
    for (let at = 1; at < next.length; at++) next[at] += next[at - 1];
    this.stages = [...new Set(next)];
    const order = (this.state.order = grown(this.state.order, count));
    for (let net = 0; net < count; net++) order[next[level[net]]++] = net;
    return this.stages;
  }

  private levelAll(): { visits: Uint8Array; waiting: Int32Array } {
    const visits = new Uint8Array(netCount(this.state.design));
    this.state.nets.level.fill(0);
    this.highest = 0;
    this.stages = null;
    return { visits, waiting: this.levelUnseen(visits) };
  }

  /** Depth first, against the signal. Returns how many arcs each net still waits for, which is above zero in and behind loops. */
  private levelUnseen(visits: Uint8Array): Int32Array {
    const { level } = this.state.nets;
    const { adjacent } = this;
    const waiting = new Int32Array(visits.length);
    const stack: number[] = [];
    for (let start = 0; start < visits.length; start++) {
      if (visits[start] === Visit.unseen) stack.push(start);
      while (stack.length > 0) {
        const net = stack.pop() as number;
        if (visits[net] >= Visit.levelled) continue;
        visits[net] = Visit.open;
        adjacent.listFanin(net);
        const depth = stack.length;
        let [least, stuck] = [0, 0];
        for (let index = 0; index < adjacent.count; index++) {
          const before = adjacent.nets[index];
          if (visits[before] === Visit.levelled) least = Math.max(least, level[before] + LEVEL_GAP);
          else if (visits[before] !== Visit.unseen) stuck++;
          else if (stack.length === depth) stack.push(net, before);
          else stack.push(before);
        }
        if (stack.length > depth) continue;
        visits[net] = stuck > 0 ? Visit.stuck : Visit.levelled;
        waiting[net] = stuck;
        level[net] = least;
        this.highest = Math.max(this.highest, least);
      }
    }
    return waiting;
  }

  /** Searches depth first from where signals enter the loops, and cuts each arc that leads back into the search. */
  private cutLoops(waiting: Int32Array): void {
    const { adjacent, binding } = this;
    const { design, nets } = this.state;
    const suspects = this.withoutDeadEnds(waiting);
    const isEntry = (net: number): boolean => {
      adjacent.listFanin(net);
      return adjacent.count > waiting[net];
    };
    const isOpen = new Map<number, boolean>();
    for (const root of [...[...suspects].filter(isEntry), ...suspects]) {
      const path: { net: number; arcs: number[][] }[] = [];
      const enter = (net: number): void => {
        isOpen.set(net, true);
        nets.flags[net] |= NetFlag.inLoop;
        adjacent.listFanout(net);
        const { inputs, outputs } = adjacent;
        const arcs = Array.from({ length: adjacent.count }, (_, at) => [adjacent.nets[at], inputs[at], outputs[at]]);
        path.push({ net, arcs: arcs.filter(([next]) => suspects.has(next)).sort((a, b) => b[1] - a[1]) });
      };
      if (!isOpen.has(root)) enter(root);
      while (path.length > 0) {
        const top = path[path.length - 1];
        const arc = top.arcs.pop();
        if (!arc) {
          isOpen.set(top.net, false);
          path.pop();
        } else if (!isOpen.has(arc[0])) enter(arc[0]);
        else if (isOpen.get(arc[0])) {
          const cell = design.pins.cell[arc[1]];
          const first = design.cells.firstPin[cell];
          append(binding.loopCuts, cell, { from: arc[1] - first, to: arc[2] - first });
        }
      }
    }
    for (const cell of binding.loopCuts.keys()) binding.bind(cell);
  }

  /** The waiting nets, less those that only lie behind a loop. */
  private withoutDeadEnds(waiting: Int32Array): Set<number> {
    const { adjacent } = this;
    const fanouts = new Map<number, number>();
    waiting.forEach((count, net) => {
      if (count === 0) return;
      adjacent.listFanout(net);
      fanouts.set(net, adjacent.count);
    });
    const deadEnds = [...fanouts.keys()].filter((net) => fanouts.get(net) === 0);
    for (const net of deadEnds) {
      fanouts.delete(net);
      adjacent.listFanin(net);
      for (const before of adjacent.nets.subarray(0, adjacent.count)) {
        const left = fanouts.get(before);
        if (left !== undefined) fanouts.set(before, left - 1);
        if (left === 1) deadEnds.push(before);
      }
    }
    return new Set(fanouts.keys());
  }
}
