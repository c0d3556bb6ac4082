import { byteColumn, grown, NONE } from '../../common/columns.ts';
import { MinHeap } from '../../common/heap.ts';
import type { TimingState } from '../state.ts';

/** Nets waiting for their turn, each at most once. A direction of 1 takes low levels first, and -1 high ones. */
export class LevelQueue {
  private readonly state: TimingState;
  private readonly direction: number;
  private readonly heap = new MinHeap();
  private isQueued = byteColumn(0);

  constructor(state: TimingState, direction: 1 | -1) {
    this.state = state;
    this.direction = direction;
  }

  add(net: number): void {
    if (net >= this.isQueued.length) this.isQueued = grown(this.isQueued, this.state.nets.level.length);
    if (this.isQueued[net]) return;
    this.isQueued[net] = 1;
    this.heap.push(this.direction * this.state.nets.level[net], net);
  }

  /** NONE when it is empty. */
  take(): number {
    if (this.heap.size === 0) return NONE;
    const net = this.heap.pop();
    this.isQueued[net] = 0;
    return net;
  }

  clear(): void {
    while (this.take() !== NONE);
  }
}
