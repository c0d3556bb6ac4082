/** Which algorithm is quickest for a net. The thresholds come from the `crossovers` section of bench/nets.ts. */
import type { AlgorithmName } from './algorithms.ts';
import { TIGHT_BOUND } from './cost/min-cost.ts';
import { countSinks, countSites, hasLimits, isTwoPin } from './model.ts';
import type { AlgorithmOptions } from './options.ts';
import type { NetProblem } from './problem.ts';

/** From here on, a hull for each cost beats pruning the costs against each other. */
const TWO_PIN_SITES = 16;
/** The implicit list pays once a sink has this many positions, times the root of the number of types. */
const SITES_A_SINK = 8;
/** With one type and this many sinks, rebuilding the list at each fork can cost more than keeping a tree. */
const MANY_SINKS = 1000;
const SITES_A_SINK_FOR_TREE = 3;
/** Up to here, scanning the list once for each type is as quick as building its hull. */
const FEW_TYPES = 2;

export function chooseAlgorithm(problem: NetProblem, options: AlgorithmOptions): AlgorithmName {
  const { goal = 'curve', maxCandidates = Infinity, maxCost } = options;
  if (maxCandidates <= TIGHT_BOUND || problem.branchRepeaters || maxCost !== undefined) return 'min-cost';
  const { tree, wireSizing } = problem;
  const sites = countSites(tree);
  if (goal !== 'fastest') {
    const isPlainWire = goal === 'curve' && isTwoPin(tree) && !wireSizing && !hasLimits(problem);
    return isPlainWire && sites >= TWO_PIN_SITES ? 'few-sinks' : 'min-cost';
  }
  const sinks = countSinks(tree);
  const types = problem.repeaters.length;
  if (!wireSizing && types === 1 && sinks >= MANY_SINKS && sites >= SITES_A_SINK_FOR_TREE * sinks)
    return 'candidate-tree';
  if (!wireSizing && types > 0 && sites >= SITES_A_SINK * Math.sqrt(types) * sinks) return 'few-sinks';
  return types <= FEW_TYPES ? 'lillis' : 'convex';
}
