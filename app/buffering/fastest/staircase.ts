/**
 * Steps on a staircase: a list in rising order of load, where each candidate is faster than the one before it.
 * `floor` is the least resistance that will drive a candidate. A step up that is no steeper than the floor can never
 * pay off, and is dropped (predictive pruning). A floor of 0 gives the classic rule.
 */
import { CandidateList } from '../candidates.ts';
import { traces } from '../trace.ts';

const scratch = new CandidateList();

/** Every candidate gains `capacitance`, and loses `delay` plus `resistance` times its load before that. */
export function extend(
  list: CandidateList,
  resistance: number,
  capacitance: number,
  delay: number,
  floor: number,
): void {
  const { load, requiredTime, trace, size } = list;
  let kept = 0;
  let best = -Infinity;
  // Most candidates survive, and until one does not, nothing has to move.
  for (; kept < size; kept++) {
    const before = load[kept];
    const time = requiredTime[kept] - delay - resistance * before;
    const score = time - floor * before;
    if (score <= best) break;
    best = score;
    load[kept] = before + capacitance;
    requiredTime[kept] = time;
  }
  for (let i = kept + 1; i < size; i++) {
    const before = load[i];
    const time = requiredTime[i] - delay - resistance * before;
    const score = time - floor * before;
    if (score <= best) continue;
    best = score;
    trace[kept] = trace[i];
    load[kept] = before + capacitance;
    requiredTime[kept++] = time;
  }
  list.size = kept;
}

/** Pairs each candidate with the lightest one of the other branch that is no slower. `merged` is a third list. */
export function mergeBranches(left: CandidateList, right: CandidateList, merged: CandidateList, floor: number): void {
  merged.reserve(left.size + right.size);
  const { load, requiredTime, trace } = merged;
  let kept = 0;
  let best = -Infinity;
  for (let i = 0, j = 0; i < left.size && j < right.size;) {
    const leftTime = left.requiredTime[i];
    const rightTime = right.requiredTime[j];
    const time = leftTime < rightTime ? leftTime : rightTime;
    const sum = left.load[i] + right.load[j];
    if (time - floor * sum > best) {
      best = time - floor * sum;
      load[kept] = sum;
      requiredTime[kept] = time;
      trace[kept++] = traces.join(left.trace[i], right.trace[j]);
    }
    if (leftTime <= rightTime) i++;
    if (rightTime <= leftTime) j++;
  }
  merged.size = kept;
}

/** Adds a candidate to a list that is meant for `absorb`. */
export function offer(fresh: CandidateList, load: number, requiredTime: number, trace: number, pending: number): void {
  fresh.push(load, requiredTime, trace);
  fresh.pending[fresh.size - 1] = pending;
}

/** Moves `fresh`, which is in order of load, into the staircase. The heavy end that it does not reach moves as a block. */
export function absorb(list: CandidateList, fresh: CandidateList, floor: number): void {
  scratch.reserve(list.size + fresh.size);
  const { load, requiredTime, trace } = scratch;
  let count = 0;
  let best = -Infinity;
  let old = 0;
  for (let next = 0; next < fresh.size;) {
    const isOld = old < list.size && list.load[old] <= fresh.load[next];
    const source = isOld ? list : fresh;
    const i = isOld ? old++ : next++;
    const score = source.requiredTime[i] - floor * source.load[i];
    if (score <= best) continue;
    best = score;
    if (count > 0 && load[count - 1] === source.load[i]) count--;
    load[count] = source.load[i];
    requiredTime[count] = source.requiredTime[i];
    trace[count++] = isOld ? list.trace[i] : traces.join(fresh.trace[i], fresh.pending[i]);
  }
  while (old < list.size && list.requiredTime[old] - floor * list.load[old] <= best) old++;
  moveTail(list, old, count);
  for (let i = 0; i < count; i++) {
    list.load[i] = load[i];
    list.requiredTime[i] = requiredTime[i];
    list.trace[i] = trace[i];
  }
  fresh.size = 0;
}

function moveTail(list: CandidateList, from: number, to: number): void {
  const end = list.size;
  list.size += to - from;
  list.reserve(list.size);
  if (to === from || from === end) return;
  list.load.copyWithin(to, from, end);
  list.requiredTime.copyWithin(to, from, end);
  list.trace.copyWithin(to, from, end);
}

/** The candidate that is fastest behind a resistance, by a full scan. The list must not be empty. */
export function bestBehind({ load, requiredTime, size }: CandidateList, resistance: number): number {
  let best = 0;
  let bestTime = -Infinity;
  for (let i = 0; i < size; i++) {
    const time = requiredTime[i] - resistance * load[i];
    if (time > bestTime) {
      bestTime = time;
      best = i;
    }
  }
  return best;
}
