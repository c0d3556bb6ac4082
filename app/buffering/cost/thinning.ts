import type { CandidateList } from '../candidates.ts';

const FINEST = 1e-4;
/** Each round widens the tolerance by this factor, until the list fits. */
const WIDENING = 1.5;
/** The tolerance is a share of cost, of load, and of this many ps. */
const TIME_PS = 100;
/** Any violation outweighs any delay. */
export const VIOLATION_WEIGHT = 1e6;

let order = new Int32Array(0);
let isKept = new Uint8Array(0);

/**
 * Cuts pruned lists down to a bound, and keeps their order. Costs within a ratio of each other form a band, so the
 * cheap end of a curve stays sharp. Each band is reduced to one staircase, and that to steps of a least size.
 */
export class Thinner {
  hasThinned = false;
  private tolerance = FINEST;

  thin(list: CandidateList, bound: number, resistance: number): void {
    if (list.size <= bound) return;
    if (list.size > order.length) {
      order = new Int32Array(2 * list.size);
      isKept = new Uint8Array(2 * list.size);
    }
    this.hasThinned = true;
    // The last list's tolerance is a good guess at this one's.
    this.tolerance = Math.max(FINEST, this.tolerance / WIDENING ** 3);
    while (list.size > bound) thinOnce(list, resistance, (this.tolerance *= WIDENING));
  }
}

function thinOnce(list: CandidateList, resistance: number, tolerance: number): void {
  const { size, load, requiredTime, cost, violation } = list;
  const score = (i: number): number => requiredTime[i] - resistance * load[i] - VIOLATION_WEIGHT * violation[i];
  for (let first = 0, end = 0; first < size; first = end) {
    const dearest = cost[first] + tolerance * Math.abs(cost[first] - cost[0]);
    for (; end < size && cost[end] <= dearest; end++) order[end] = end;
    order.subarray(first, end).sort((a, b) => load[a] - load[b] || score(b) - score(a) || a - b);
    let last = order[first];
    let fastest = last;
    for (let k = first; k < end; k++) {
      const i = order[k];
      if (score(i) > score(fastest)) fastest = i;
      const isStep = score(i) > score(last) + TIME_PS * tolerance && load[i] > load[last] * (1 + tolerance);
      isKept[i] = Number(k === first || isStep);
      if (isStep) last = i;
    }
    isKept[fastest] = 1;
  }
  list.size = 0;
  for (let i = 0; i < size; i++) if (isKept[i] === 1) list.copy(list.size++, list, i);
}
