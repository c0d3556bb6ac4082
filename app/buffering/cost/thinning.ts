import type { CandidateList } from '../candidates.ts';

/**
 * Cuts a pruned list down to `bound` candidates, and keeps its order. The list is divided into bands of cost, and each
 * band is reduced to its own staircase, sampled evenly from the lightest candidate to the fastest.
 */
export function thin(list: CandidateList, bound: number, resistance: number): void {
  const { size, load, requiredTime, cost } = list;
  const score = (i: number): number => requiredTime[i] - resistance * load[i];
  const bandCount = Math.max(1, Math.min(bound >> 2, Math.round(2 * Math.sqrt(bound))));
  const share = Math.floor(bound / bandCount);
  const isKept = new Uint8Array(size);
  for (let band = 0; band < bandCount; band++) {
    const first = Math.floor((band * size) / bandCount);
    const end = Math.floor(((band + 1) * size) / bandCount);
    const members = Array.from({ length: end - first }, (_, k) => first + k);
    members.sort((a, b) => load[a] - load[b] || score(b) - score(a) || cost[a] - cost[b]);
    const steps: number[] = [];
    for (const i of members) if (steps.length === 0 || score(i) > score(steps[steps.length - 1])) steps.push(i);
    // The band's cheapest candidate is the only one that can keep the cheap end of the curve.
    isKept[first] = 1;
    const count = Math.min(steps.length, share - 1);
    for (let k = 0; k < count; k++) isKept[steps[Math.round((k * (steps.length - 1)) / Math.max(1, count - 1))]] = 1;
    const others = members.filter((i) => isKept[i] === 0);
    const spare = Math.min(others.length, share - (members.length - others.length));
    for (let k = 0; k < spare; k++) isKept[others[Math.floor(((k + 0.5) * others.length) / spare)]] = 1;
  }
  list.size = 0;
  for (let i = 0; i < size; i++) if (isKept[i] === 1) list.copy(list.size++, list, i);
}
