/** Small facts about a problem that every algorithm needs. */
import {
  ANY_REPEATER,
  BLOCKED,
  NO_SINK,
  type Gate,
  type NetProblem,
  type NetSolution,
  type RcTree,
} from './problem.ts';

/** Rounding must not turn a solution that just meets a limit into a violation. */
const LIMIT_TOLERANCE = 1e-7;

/** Programmes add costs as whole millionths, so that equal totals are equal whatever the order of addition. */
export const COST_UNITS = 1e6;
export const costUnits = (cost: number): number => Math.round(cost * COST_UNITS);

export const wireSlewFactor = (problem: NetProblem): number => problem.wireSlewFactor ?? Math.log(9);

export const capacitanceFactor = (problem: NetProblem, width: number): number =>
  1 + (problem.wireSizing?.areaShare ?? 0) * (width - 1);

export const allows = (problem: NetProblem, site: number, type: number): boolean =>
  site === ANY_REPEATER || (site !== BLOCKED && problem.repeaterSets![site].includes(type));

/** How far a gate is over its limits, when the pins that it drives leave `slewBudget` for its output slew. */
export function violationOf(gate: Gate, load: number, slewBudget: number): number {
  const overSlew = gate.intrinsicSlew + gate.slewResistance * load - slewBudget;
  const overLoad = load - gate.maxLoad;
  return (overSlew > LIMIT_TOLERANCE ? overSlew : 0) + (overLoad > LIMIT_TOLERANCE ? overLoad : 0);
}

/** A gate that is as good as the best driver or repeater in each respect. No real one does better. */
export function idealGate({ drivers, repeaters }: NetProblem): Gate {
  const ideal: Gate = {
    intrinsicDelay: Infinity,
    resistance: Infinity,
    intrinsicSlew: Infinity,
    slewResistance: Infinity,
    maxLoad: -Infinity,
    cost: Infinity,
  };
  for (const driver of drivers) improve(ideal, driver);
  for (const repeater of repeaters) improve(ideal, repeater);
  return ideal;
}

function improve(ideal: Gate, gate: Gate): void {
  ideal.intrinsicDelay = Math.min(ideal.intrinsicDelay, gate.intrinsicDelay);
  ideal.resistance = Math.min(ideal.resistance, gate.resistance);
  ideal.intrinsicSlew = Math.min(ideal.intrinsicSlew, gate.intrinsicSlew);
  ideal.slewResistance = Math.min(ideal.slewResistance, gate.slewResistance);
  ideal.maxLoad = Math.max(ideal.maxLoad, gate.maxLoad);
  ideal.cost = Math.min(ideal.cost, gate.cost);
}

export function hasLimits({ tree, drivers, repeaters, slewLimit = Infinity }: NetProblem): boolean {
  const isLimited = (gate: Gate): boolean => gate.maxLoad < Infinity;
  if (slewLimit < Infinity || drivers.some(isLimited) || repeaters.some(isLimited)) return true;
  for (let node = 0; node < tree.nodeCount; node++) {
    if (tree.polarity[node] !== NO_SINK && tree.slewLimit[node] < Infinity) return true;
  }
  return false;
}

export function withoutLimits(problem: NetProblem): NetProblem {
  const unlimited = <T extends Gate>(gate: T): T => ({ ...gate, maxLoad: Infinity });
  return {
    ...problem,
    tree: { ...problem.tree, slewLimit: new Float64Array(problem.tree.nodeCount).fill(Infinity) },
    repeaters: problem.repeaters.map(unlimited),
    drivers: problem.drivers.map(unlimited),
    slewLimit: Infinity,
  };
}

/** The cost of all the wire at the default width. */
export function baseWireCost({ tree, wireCost = 0 }: NetProblem): number {
  let capacitance = 0;
  if (wireCost !== 0) for (let node = 1; node < tree.nodeCount; node++) capacitance += tree.capacitance[node];
  return wireCost * capacitance;
}

export function countSinks(tree: RcTree): number {
  let count = 0;
  for (let node = 0; node < tree.nodeCount; node++) if (tree.polarity[node] !== NO_SINK) count++;
  return count;
}

export function countSites(tree: RcTree): number {
  let count = 0;
  for (let node = 0; node < tree.nodeCount; node++) if (tree.site[node] !== BLOCKED) count++;
  return count;
}

/** Whether the tree is one path, with its only sink at the far end. */
export function isTwoPin(tree: RcTree): boolean {
  for (let node = 1; node < tree.nodeCount; node++) {
    if (tree.parent[node] !== node - 1 || tree.polarity[node - 1] !== NO_SINK) return false;
  }
  return tree.polarity[tree.nodeCount - 1] !== NO_SINK;
}

/** The repeater types, in rising order of `key`. */
export const typesBy = ({ repeaters }: NetProblem, key: 'inputLoad' | 'resistance'): Int32Array =>
  Int32Array.from(repeaters.keys()).sort((a, b) => repeaters[a][key] - repeaters[b][key]);

export function costOf(problem: NetProblem, solution: NetSolution): number {
  let cost = problem.drivers[solution.driver].cost + baseWireCost(problem);
  for (const { type } of solution.repeaters) cost += problem.repeaters[type].cost;
  for (const { node, width } of solution.widths) {
    cost += (problem.wireCost ?? 0) * problem.tree.capacitance[node] * (capacitanceFactor(problem, width) - 1);
  }
  return cost;
}
