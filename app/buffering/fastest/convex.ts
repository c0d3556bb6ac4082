/**
 * The best candidate for any repeater lies on the list's convex hull, and moves to heavier loads as the repeater gets
 * stronger. One walk along the hull therefore serves all b types: O(bn²). The full list is kept, since merges need it.
 * Li and Shi, "An O(bn²) Time Algorithm for Optimal Buffer Insertion with b Buffer Types".
 */
import type { CandidateList } from '../candidates.ts';
import { typesBy } from '../model.ts';
import { LillisProgramme } from './lillis.ts';
import { predictiveFloor, type FastestAlgorithm } from './result.ts';

export const convex: FastestAlgorithm = (problem, options) =>
  new ConvexProgramme(problem, predictiveFloor(problem, options)).solve();

let hull = new Int32Array(256);

export class ConvexProgramme extends LillisProgramme {
  private readonly weakestFirst = typesBy(this.problem, 'resistance').reverse();

  protected override findBest(list: CandidateList, _site: number, best: Int32Array): void {
    const { weakestFirst } = this;
    if (weakestFirst.length === 0) return;
    const { repeaters } = this.problem;
    const { load, requiredTime } = list;
    const count = buildHull(list, repeaters[weakestFirst[weakestFirst.length - 1]].resistance);
    let corner = 0;
    for (let rank = 0; rank < weakestFirst.length; rank++) {
      const { resistance } = repeaters[weakestFirst[rank]];
      for (; corner + 1 < count; corner++) {
        const here = hull[corner];
        const next = hull[corner + 1];
        if (requiredTime[next] - requiredTime[here] <= resistance * (load[next] - load[here])) break;
      }
      best[weakestFirst[rank]] = hull[corner];
    }
  }
}

/** Graham's scan. It passes over a candidate that even the strongest repeater would not prefer to the last corner. */
function buildHull({ load, requiredTime, size }: CandidateList, leastResistance: number): number {
  if (size > hull.length) hull = new Int32Array(2 * size);
  const corners = hull;
  let count = 0;
  let bestScore = -Infinity;
  for (let i = 0; i < size; i++) {
    const score = requiredTime[i] - leastResistance * load[i];
    if (score <= bestScore) continue;
    bestScore = score;
    for (; count > 1; count--) {
      const last = corners[count - 1];
      const before = corners[count - 2];
      const rise = (requiredTime[last] - requiredTime[before]) * (load[i] - load[last]);
      if (rise > (requiredTime[i] - requiredTime[last]) * (load[last] - load[before])) break;
    }
    corners[count++] = i;
  }
  return count;
}
