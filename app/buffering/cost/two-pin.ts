/**
 * The cost-delay curve of a two-pin net, from one implicit convex hull for each total cost. They all share the wire,
 * and are never pruned against each other: O(b²nω) for ω distinct costs.
 * Li, "Fast Interconnect Optimization", II.E.3.
 */
import { beginProgramme, startSides, takeList } from '../candidates.ts';
import { curveAtDriver } from '../curve.ts';
import { HullStore, ImplicitHull } from '../fastest/implicit-hull.ts';
import { allows, costUnits, idealGate } from '../model.ts';
import { BLOCKED, NEGATIVE, POSITIVE, type Curve, type Goal, type NetProblem } from '../problem.ts';
import { traces } from '../trace.ts';

const MOST_COSTS = 2048;
const MOST_NODES = 1 << 22;

/** Every total of the repeaters' costs up to `limit`, in rising order, or undefined if there are too many. */
function totals(costs: number[], limit: number): number[] | undefined {
  const found = new Set([0]);
  for (const total of found) {
    for (const cost of costs) if (total + cost <= limit) found.add(total + cost);
    if (found.size > MOST_COSTS) return undefined;
  }
  return [...found].sort((a, b) => a - b);
}

/** Ignores limits, and spends at most `maxCost` on repeaters. Undefined if that would take too much memory. */
export function twoPinCurve(problem: NetProblem, goal: Goal, maxCost: number): Curve | undefined {
  const { tree, repeaters } = problem;
  const typeCosts = repeaters.map(({ cost }) => costUnits(cost));
  const costs = totals(typeCosts, costUnits(maxCost) + tree.nodeCount);
  if (!costs) return undefined;
  const levelOf = new Map(costs.map((cost, level) => [cost, level]));
  const levelAbove = costs.map((cost) => Int32Array.from(typeCosts, (added) => levelOf.get(cost + added) ?? -1));

  beginProgramme(problem);
  const store = new HullStore();
  const floor = idealGate(problem).resistance;
  const sink = startSides(problem, tree.nodeCount - 1);
  const hulls = Array.from({ length: 2 * costs.length }, (_, index) => {
    const hull = new ImplicitHull(store, repeaters.length, floor);
    hull.open(index <= NEGATIVE ? sink[index] : undefined);
    return hull;
  });
  const fresh = takeList();
  fresh.reserve(2 * repeaters.length);

  /** Dearest first, so that no repeater drives another one of the same position. */
  const addRepeaters = (node: number): void => {
    for (let level = costs.length - 1; level >= 0; level--) {
      fresh.size = 0;
      for (let polarity = POSITIVE; polarity <= NEGATIVE; polarity++) {
        const hull = hulls[2 * level + polarity];
        if (hull.isEmpty) continue;
        for (let type = 0; type < repeaters.length; type++) {
          if (levelAbove[level][type] < 0 || !allows(problem, tree.site[node], type)) continue;
          const { resistance, intrinsicDelay, inputLoad } = repeaters[type];
          const best = hull.best(type, resistance);
          const delay = intrinsicDelay + resistance * store.actualLoad(store.load[best]);
          const requiredTime = store.actualTime(store.load[best], store.time[best]) - delay;
          fresh.pending[fresh.size] = 2 * type + polarity;
          fresh.push(store.storedLoad(inputLoad), store.storedTime(inputLoad, requiredTime), store.trace[best]);
        }
      }
      for (let i = 0; i < fresh.size; i++) {
        const type = fresh.pending[i] >> 1;
        const polarity = (fresh.pending[i] & 1) ^ Number(repeaters[type].inverting);
        const inserted = hulls[2 * levelAbove[level][type] + polarity].insert(
          type,
          fresh.load[i],
          fresh.requiredTime[i],
        );
        if (inserted >= 0) store.trace[inserted] = traces.join(fresh.trace[i], traces.repeater(node, type));
      }
    }
  };

  for (let node = tree.nodeCount - 1; node >= 0; node--) {
    if (tree.site[node] !== BLOCKED) addRepeaters(node);
    if (node > 0) store.addWire(tree.resistance[node], tree.capacitance[node]);
    if (store.count > MOST_NODES) return undefined;
  }

  const root = takeList();
  costs.forEach((cost, level) => {
    const first = root.size;
    hulls[2 * level + POSITIVE].copyTo(root);
    root.cost.fill(cost, first, root.size);
  });
  root.violation.fill(0);
  root.slewBudget.fill(Infinity);
  return curveAtDriver(problem, root, goal);
}
