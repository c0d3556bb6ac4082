// Du et al.'s update: every variable stays whole, and each iteration moves only those with the steepest slopes, by one.
import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { cellCount, masterOf } from '../../design/queries.ts';
import { Field, fieldOf } from './ladders.ts';
import type { Devices, Model } from './model.ts';
import type { Outcome, Phase, Update } from './update.ts';

/** A tree may have buffers at this share of its candidates before its slopes fade. */
const QUOTA_SHARE = 0.1;
/** Buffers have more sizes than gates, so this many times as many of them are resized. */
const BUFFER_PACE = 5;
/** For how many iterations growth may not be undone. It doubles each time that the device turns round. */
const REST = 2;

interface Move {
  device: number;
  gain: number;
}

/** Slopes hold only for small changes, so a step may overshoot and the next one undo it. This ends such cycles. */
class Hesitation {
  private readonly direction: Int8Array;
  private readonly reversals: Uint8Array;
  private readonly restsUntil: Int32Array;

  constructor(count: number) {
    this.direction = new Int8Array(count);
    this.reversals = new Uint8Array(count);
    this.restsUntil = new Int32Array(count);
  }

  mayShrink(device: number, iteration: number): boolean {
    return iteration >= this.restsUntil[device];
  }

  /** Growing is never held back, since what shrinking breaks must be mended at once. */
  note(device: number, direction: number, iteration: number): void {
    if (this.direction[device] === -direction && this.reversals[device] < 20) this.reversals[device]++;
    this.direction[device] = direction;
    if (direction > 0) this.restsUntil[device] = iteration + REST * 2 ** this.reversals[device];
  }
}

export class DiscreteUpdate implements Update {
  private readonly design: Design;
  private readonly model: Model;
  private readonly share: number;
  private readonly sizableCells: number[] = [];
  private readonly quota: Float64Array;
  private readonly treeOf: Int32Array;
  private readonly hesitation: Record<'gates' | 'buffers' | 'presence', Hesitation>;
  private iteration = 0;
  private spareUm2 = 0;
  private changes = 0;
  private wasBlocked = false;

  /** `share` of the candidates for each kind of change are taken in an iteration. */
  constructor(design: Design, model: Model, share: number) {
    const { trees, nodes, gates, ladders } = model;
    this.design = design;
    this.model = model;
    this.share = share;
    for (let cell = 0; cell < cellCount(design); cell++) {
      const rung = gates.size[cell];
      if (rung !== NONE && ladders.above[rung] !== ladders.below[rung]) this.sizableCells.push(cell);
    }
    this.quota = new Float64Array(trees.count);
    this.treeOf = new Int32Array(nodes.size.length);
    for (let tree = 0; tree < trees.count; tree++) {
      let candidates = 0;
      for (let node = trees.firstNode[tree]; node < trees.firstNode[tree + 1]; node++) {
        this.treeOf[node] = tree;
        if (nodes.size[node] !== NONE) candidates++;
      }
      this.quota[tree] = Math.max(1, QUOTA_SHARE * candidates);
    }
    this.hesitation = {
      gates: new Hesitation(cellCount(design)),
      buffers: new Hesitation(nodes.size.length),
      presence: new Hesitation(nodes.size.length),
    };
  }

  step({ shrinks, spareUm2 }: Phase): Outcome {
    const { gates, nodes } = this.model;
    const { hesitation, share } = this;
    this.iteration++;
    this.spareUm2 = spareUm2;
    this.changes = 0;
    this.wasBlocked = false;
    const { insertions, removals, buffers } = this.surveyTrees();
    const [gatesUp, gatesDown] = this.resizings(gates, this.sizableCells, hesitation.gates);
    const [buffersUp, buffersDown] = this.resizings(nodes, buffers, hesitation.buffers);

    // What frees area goes first, so that it can be spent at once.
    if (shrinks) {
      for (const cell of steepest(gatesDown, share)) this.resizeGate(cell, -1);
      for (const node of steepest(removals, share)) this.setPresence(node, -1);
    }
    for (const node of steepest(buffersDown, BUFFER_PACE * share)) this.resizeBuffer(node, -1);
    for (const cell of steepest(gatesUp, share)) this.resizeGate(cell, 1);
    for (const node of steepest(insertions, share)) this.setPresence(node, 1);
    for (const node of steepest(buffersUp, BUFFER_PACE * share)) this.resizeBuffer(node, 1);
    return { hasMoved: this.changes > 0, lacksArea: this.wasBlocked };
  }

  /** Neighbouring candidates have like slopes, and each assumes that the others stay, so a tree offers only its best. */
  private surveyTrees(): { insertions: Move[]; removals: Move[]; buffers: number[] } {
    const { trees, nodes } = this.model;
    const { presence, presenceSlope } = nodes;
    const [insertions, removals, buffers]: [Move[], Move[], number[]] = [[], [], []];
    for (let tree = 0; tree < trees.count; tree++) {
      const before = buffers.length;
      let best = NONE;
      let worst = NONE;
      for (let node = trees.firstNode[tree]; node < trees.firstNode[tree + 1]; node++) {
        if (presence[node] === 0) {
          if (presenceSlope[node] < (best === NONE ? 0 : presenceSlope[best])) best = node;
          continue;
        }
        buffers.push(node);
        const isWorst = presenceSlope[node] > (worst === NONE ? 0 : presenceSlope[worst]);
        if (isWorst && this.hesitation.presence.mayShrink(node, this.iteration)) worst = node;
      }
      if (best === NONE && worst === NONE) continue;
      const fading = Math.exp(-Math.max(0, buffers.length - before - this.quota[tree]));
      if (best !== NONE) insertions.push({ device: best, gain: -fading * presenceSlope[best] });
      if (worst !== NONE) removals.push({ device: worst, gain: fading * presenceSlope[worst] });
    }
    return { insertions, removals, buffers };
  }

  private resizings({ up, down }: Devices, devices: number[], hesitation: Hesitation): [up: Move[], down: Move[]] {
    const moves: [Move[], Move[]] = [[], []];
    for (const device of devices) {
      if (up[device] < 0 && -up[device] >= down[device]) moves[0].push({ device, gain: -up[device] });
      else if (down[device] > 0 && hesitation.mayShrink(device, this.iteration)) {
        moves[1].push({ device, gain: down[device] });
      }
    }
    return moves;
  }

  private resizeGate(cell: number, direction: number): void {
    const { design } = this;
    const { gates, pins, trees } = this.model;
    if (!this.resize(gates, cell, direction)) return;
    this.hesitation.gates.note(cell, direction, this.iteration);
    const firstPin = design.cells.firstPin[cell];
    for (let pin = firstPin; pin < firstPin + masterOf(design, cell).pins.length; pin++) {
      const tree = pins.tree[pins.numberOf[pin]];
      if (tree !== NONE) trees.isStale[tree] = 1;
    }
  }

  private resizeBuffer(node: number, direction: number): void {
    const { nodes, trees } = this.model;
    if (nodes.presence[node] === 0 || !this.resize(nodes, node, direction)) return;
    this.hesitation.buffers.note(node, direction, this.iteration);
    trees.isStale[this.treeOf[node]] = 1;
  }

  private resize({ size }: Devices, device: number, direction: number): boolean {
    if (!this.spend(this.areaOf(size[device] + direction) - this.areaOf(size[device]))) return false;
    size[device] += direction;
    return true;
  }

  private setPresence(node: number, direction: number): void {
    const { nodes, trees } = this.model;
    if (!this.spend(direction * this.areaOf(nodes.size[node]))) return;
    nodes.presence[node] += direction;
    this.hesitation.presence.note(node, direction, this.iteration);
    trees.isStale[this.treeOf[node]] = 1;
  }

  private areaOf(rung: number): number {
    return fieldOf(this.model.ladders, rung, Field.area);
  }

  /** Returns false if the area limit forbids the change. */
  private spend(areaUm2: number): boolean {
    if (areaUm2 > 0 && areaUm2 > this.spareUm2) {
      this.wasBlocked = true;
      return false;
    }
    this.spareUm2 -= areaUm2;
    this.changes++;
    return true;
  }
}

/** The devices of the best `share` of the moves, and at least one. */
function steepest(moves: Move[], share: number): number[] {
  const count = Math.min(Math.ceil(share * moves.length), moves.length);
  const least = Float64Array.from(moves, ({ gain }) => gain).sort()[moves.length - count];
  const chosen = moves.filter(({ gain }) => gain >= least).sort((a, b) => b.gain - a.gain);
  return chosen.slice(0, count).map(({ device }) => device);
}
