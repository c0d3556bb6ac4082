import type { CandidateList } from '../candidates.ts';

const END = -1;

/** Groups a batch by violation and cost. There are far fewer such levels than candidates, so only they are sorted. */
export class Levels {
  /** For each level in rising order, one of its candidates. `next` leads to the others, and ends in -1. */
  heads = new Int32Array(0);
  next = new Int32Array(0);
  count = 0;
  private slots = new Int32Array(0);
  private costs = new Float64Array(0);

  group(batch: CandidateList): void {
    const { size, cost, violation } = batch;
    const slotCount = 4 << (32 - Math.clz32(size));
    if (slotCount > this.slots.length) {
      this.slots = new Int32Array(slotCount).fill(END);
      this.heads = new Int32Array(slotCount >> 2);
      this.next = new Int32Array(slotCount >> 2);
      this.costs = new Float64Array(slotCount >> 2);
    }
    const { slots, heads, next, costs } = this;
    const shift = Math.clz32(slotCount) + 1;
    let count = 0;
    let hasViolation = false;
    let slot = 0;
    for (let i = size - 1; i >= 0; i--) {
      if (i === size - 1 || cost[i] !== cost[i + 1] || violation[i] !== violation[i + 1]) {
        slot = this.find(batch, cost[i], violation[i], shift);
      }
      if (slots[slot] === END) {
        hasViolation ||= violation[i] > 0;
        costs[count] = cost[i];
        heads[count++] = slot;
      }
      next[i] = slots[slot];
      slots[slot] = i;
    }
    this.count = count;
    if (hasViolation) {
      heads
        .subarray(0, count)
        .sort((a, b) => violation[slots[a]] - violation[slots[b]] || cost[slots[a]] - cost[slots[b]]);
    } else {
      // Sorting plain numbers is several times faster than sorting with a comparator.
      costs.subarray(0, count).sort();
      for (let level = 0; level < count; level++) heads[level] = this.find(batch, costs[level], 0, shift);
    }
    for (let level = 0; level < count; level++) {
      slot = heads[level];
      heads[level] = slots[slot];
      slots[slot] = END;
    }
  }

  /** The hash slot of a level, or the free one where it belongs. */
  private find(batch: CandidateList, cost: number, violation: number, shift: number): number {
    const { slots } = this;
    let slot = Math.imul((cost + violation * 1e6) | 0, 0x9e3779b1) >>> shift;
    while (slots[slot] !== END && (batch.cost[slots[slot]] !== cost || batch.violation[slots[slot]] !== violation)) {
      slot = (slot + 1) & (-1 >>> shift);
    }
    return slot;
  }
}
