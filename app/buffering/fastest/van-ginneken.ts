/**
 * The reference: one buffer type, and a list of the candidates that no other beats in both load and required time.
 * O(n²) for n positions. Van Ginneken, "Buffer Placement in Distributed RC-tree Networks for Minimal Elmore Delay",
 * as Li presents it in "Fast Interconnect Optimization", II.B.
 */
import { beginProgramme, collectTraces, releaseList, startSides, takeList, type CandidateList } from '../candidates.ts';
import { climb } from '../climb.ts';
import { allows } from '../model.ts';
import { NEGATIVE, POSITIVE, type NetProblem } from '../problem.ts';
import { traces } from '../trace.ts';
import { fastestAtDriver, type Fastest } from './result.ts';
import { absorb, bestBehind, extend, mergeBranches, offer } from './staircase.ts';

/** The problem has one repeater type, which does not invert, or none. */
export function vanGinneken(problem: NetProblem): Fastest {
  const { tree } = problem;
  const buffer = problem.repeaters.at(0);
  beginProgramme(problem);
  const fresh = takeList();
  const root = climb<CandidateList>(tree, {
    start(node) {
      const sides = startSides(problem, node);
      releaseList(sides[NEGATIVE]);
      return sides[POSITIVE];
    },
    merge(first, second) {
      const merged = takeList();
      mergeBranches(first, second, merged, 0);
      releaseList(first);
      releaseList(second);
      return merged;
    },
    addRepeaters(list, node) {
      if (!buffer || list.size === 0 || !allows(problem, tree.site[node], 0)) return;
      const i = bestBehind(list, buffer.resistance);
      const requiredTime = list.requiredTime[i] - buffer.resistance * list.load[i] - buffer.intrinsicDelay;
      offer(fresh, buffer.inputLoad, requiredTime, list.trace[i], traces.repeater(node, 0));
      absorb(list, fresh, 0);
    },
    addWire(list, node) {
      const resistance = tree.resistance[node];
      extend(list, resistance, tree.capacitance[node], (resistance * tree.capacitance[node]) / 2, 0);
      collectTraces();
    },
  });
  return fastestAtDriver(problem, root);
}
