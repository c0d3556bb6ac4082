/** Times one solution directly. It shares no step with the programmes, so it can check them. */
import { capacitanceFactor, violationOf, wireSlewFactor } from './model.ts';
import {
  emptyTree,
  NO_SINK,
  POSITIVE,
  type Gate,
  type NetProblem,
  type NetSolution,
  type Repeater,
} from './problem.ts';

export interface Evaluation {
  requiredTime: number;
  cost: number;
  /** As `Curve.violation`. Infinity if a sink gets the wrong polarity. */
  violation: number;
}

/** A gate and what it drives, up to the next repeaters. */
interface Stage {
  gate: Gate;
  load: number;
  polarity: number;
  slewBudget: number;
}

/** With `slewAware`, a repeater's delay also depends on the output slew of the gate before it. */
export function evaluate(problem: NetProblem, solution: NetSolution, slewAware = false): Evaluation {
  if (solution.repeaters.some(({ branches }) => branches)) {
    const split = splitBranches(problem, solution);
    return evaluate(split.problem, split.solution, slewAware);
  }
  const { tree, slewLimit = Infinity, wireCost = 0 } = problem;
  const { nodeCount, parent } = tree;
  const driver = problem.drivers[solution.driver];
  const repeaterAt: (Repeater | undefined)[] = new Array(nodeCount);
  for (const { node, type } of solution.repeaters) repeaterAt[node] = problem.repeaters[type];
  const resistance = tree.resistance.slice(0, nodeCount);
  const capacitance = tree.capacitance.slice(0, nodeCount);
  for (const { node, width } of solution.widths) {
    resistance[node] /= width;
    capacitance[node] *= capacitanceFactor(problem, width);
  }

  const loadBelow = new Float64Array(nodeCount);
  const loadAt = (node: number): number => repeaterAt[node]?.inputLoad ?? loadBelow[node];
  let cost = driver.cost;
  for (let node = nodeCount - 1; node >= 0; node--) {
    if (tree.polarity[node] !== NO_SINK) loadBelow[node] += tree.sinkLoad[node];
    cost += repeaterAt[node]?.cost ?? 0;
    if (node === 0) break;
    loadBelow[parent[node]] += loadAt(node) + capacitance[node];
    cost += wireCost * capacitance[node];
  }

  const stages: Stage[] = [{ gate: driver, load: loadAt(0), polarity: POSITIVE, slewBudget: Infinity }];
  const stageOf = new Int32Array(nodeCount);
  const arrival = new Float64Array(nodeCount);
  const wireDelay = new Float64Array(nodeCount);
  const slewFactor = wireSlewFactor(problem);
  arrival[0] = driver.penalty + driver.intrinsicDelay + driver.resistance * loadAt(0);
  let requiredTime = Infinity;
  let violation = 0;
  for (let node = 0; node < nodeCount; node++) {
    if (node > 0) {
      const delay = resistance[node] * (capacitance[node] / 2 + loadAt(node));
      stageOf[node] = stageOf[parent[node]];
      arrival[node] = arrival[parent[node]] + delay;
      wireDelay[node] = wireDelay[parent[node]] + delay;
    }
    let stage = stages[stageOf[node]];
    const repeater = repeaterAt[node];
    if (repeater) {
      stage.slewBudget = Math.min(stage.slewBudget, slewLimit - slewFactor * wireDelay[node]);
      const inputSlew = stage.gate.intrinsicSlew + stage.gate.slewResistance * stage.load;
      if (slewAware) arrival[node] += repeater.slewSensitivity * (inputSlew - repeater.nominalSlew);
      arrival[node] += repeater.intrinsicDelay + repeater.resistance * loadBelow[node];
      const polarity = stage.polarity ^ Number(repeater.inverting);
      stage = { gate: repeater, load: loadBelow[node], polarity, slewBudget: Infinity };
      stageOf[node] = stages.push(stage) - 1;
      wireDelay[node] = 0;
    }
    if (tree.polarity[node] === NO_SINK) continue;
    if (tree.polarity[node] !== stage.polarity) violation = Infinity;
    const limit = Math.min(slewLimit, tree.slewLimit[node]);
    stage.slewBudget = Math.min(stage.slewBudget, limit - slewFactor * wireDelay[node]);
    requiredTime = Math.min(requiredTime, tree.requiredTime[node] - arrival[node]);
  }
  for (const { gate, load, slewBudget } of stages) violation += violationOf(gate, load, slewBudget);
  return { requiredTime, cost, violation };
}

export interface SplitNet {
  problem: NetProblem;
  solution: NetSolution;
  /** For each node of the new tree, the node of the old one at the same place. */
  origin: number[];
}

/** The same circuit on a tree with extra edges of no length, where each repeater drives all that is below its node. */
export function splitBranches(problem: NetProblem, solution: NetSolution): SplitNet {
  const old = problem.tree;
  const tree = emptyTree(2 * old.nodeCount + solution.repeaters.length);
  const origin: number[] = [];
  const addNode = (parent: number, node: number): number => {
    tree.parent[origin.length] = parent;
    return origin.push(node) - 1;
  };
  const renamed = new Int32Array(old.nodeCount);
  const edgeHangsFrom = new Map<number, number>();
  const repeaters: NetSolution['repeaters'] = [];
  const repeatersAt = Map.groupBy(solution.repeaters, ({ node }) => node);
  for (let node = 0; node < old.nodeCount; node++) {
    const copy = addNode(node === 0 ? -1 : (edgeHangsFrom.get(node) ?? renamed[old.parent[node]]), node);
    renamed[node] = copy;
    tree.resistance[copy] = old.resistance[node];
    tree.capacitance[copy] = old.capacitance[node];
    // Wider groups come first, so a branch ends up on the innermost repeater that drives it.
    const feeds = new Map<number, number>();
    for (const { type, branches } of repeatersAt.get(node) ?? []) {
      const at = branches ? addNode(feeds.get(branches[0]) ?? copy, node) : copy;
      repeaters.push({ node: at, type });
      for (const branch of branches ?? []) feeds.set(branch, at);
    }
    for (const [branch, at] of feeds) if (branch !== node) edgeHangsFrom.set(branch, at);
    const sink = feeds.has(node) ? addNode(feeds.get(node)!, node) : copy;
    tree.polarity[sink] = old.polarity[node];
    tree.sinkLoad[sink] = old.sinkLoad[node];
    tree.requiredTime[sink] = old.requiredTime[node];
    tree.slewLimit[sink] = old.slewLimit[node];
  }
  tree.nodeCount = origin.length;
  const widths = solution.widths.map(({ node, width }) => ({ node: renamed[node], width }));
  return { problem: { ...problem, tree }, solution: { driver: solution.driver, repeaters, widths }, origin };
}
