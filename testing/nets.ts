/** Small random buffering problems, and their answers by enumeration. */
import { evaluate, type Evaluation } from '../app/buffering/evaluate.ts';
import { allows } from '../app/buffering/model.ts';
import {
  ANY_REPEATER,
  emptyTree,
  NEGATIVE,
  POSITIVE,
  type Driver,
  type NetProblem,
  type NetSolution,
  type Repeater,
} from '../app/buffering/problem.ts';
import { Random } from '../app/common/random.ts';

const GATE = { intrinsicDelay: 0, resistance: 1, intrinsicSlew: 0, slewResistance: 0, maxLoad: Infinity };

export const driver = (fields: Partial<Driver> = {}): Driver => ({ ...GATE, cost: 0, penalty: 0, ...fields });

export const repeater = (fields: Partial<Repeater> = {}): Repeater => ({
  ...GATE,
  cost: 1,
  inputLoad: 1,
  inverting: false,
  slewSensitivity: 0,
  nominalSlew: 0,
  ...fields,
});

export interface Shape {
  nodes: number;
  types: number;
  /** The chance that a node continues the wire of the node before it. 1 gives a two-pin net. */
  chain?: number;
  inverters?: boolean;
  widths?: boolean;
  limits?: boolean;
  /** Whole numbers everywhere, so that ties are common. */
  whole?: boolean;
}

/** Has blockages, restricted sites, inner sinks, bare wire ends, edges of no length and unconstrained sinks. */
export function randomProblem(seed: number, shape: Shape): NetProblem {
  const { nodes, types, chain = 0.5, inverters, widths, limits, whole } = shape;
  const random = new Random(seed);
  const chance = (share: number): boolean => random.next() < share;
  const between = (low: number, high: number): number =>
    whole ? Math.ceil(random.between(low, high)) : random.between(low, high);
  const tree = emptyTree(nodes);
  for (let node = 1; node < nodes; node++) {
    tree.parent[node] = chance(chain) ? node - 1 : random.below(node);
    if (chance(0.1)) continue;
    tree.resistance[node] = between(0, 1.2);
    tree.capacitance[node] = 2 * between(0, 5);
  }
  const parents = new Set(tree.parent);
  for (let node = 0; node < nodes; node++) {
    if (chance(0.8)) tree.site[node] = chance(0.7) ? ANY_REPEATER : random.below(2);
    const isSink = parents.has(node) ? chain < 1 && chance(0.2 * (1 - chain)) : chain === 1 || chance(0.95);
    if (!isSink) continue;
    tree.polarity[node] = inverters && !parents.has(node) && chance(0.25) ? NEGATIVE : POSITIVE;
    if (tree.polarity[node] === NEGATIVE) tree.site[node] = ANY_REPEATER;
    tree.sinkLoad[node] = between(1, 25);
    tree.requiredTime[node] = chance(0.1) ? Infinity : between(0, 120);
    if (limits && chance(0.3)) tree.slewLimit[node] = between(60, 200);
  }
  const gate = () => {
    const resistance = between(0.2, 4);
    return {
      resistance,
      intrinsicDelay: between(1, 15),
      intrinsicSlew: between(0, 10),
      slewResistance: resistance * between(1, 2),
      maxLoad: limits && chance(0.5) ? between(20, 80) : Infinity,
      cost: whole ? between(0, 3) : Math.round(between(0.5, 4) * 1000) / 1000,
    };
  };
  const repeaters = Array.from({ length: types }, (_, type) =>
    repeater({
      ...gate(),
      inputLoad: between(0.5, 6),
      inverting: Boolean(inverters) && (type === 0 || chance(0.3)),
      slewSensitivity: random.between(0, 0.5),
      nominalSlew: between(0, 10),
    }),
  );
  return {
    tree,
    repeaters,
    drivers: Array.from({ length: 1 + random.below(3) }, () => driver({ ...gate(), penalty: between(0, 10) })),
    repeaterSets: [0, 1].map(() => [...repeaters.keys()].filter(() => chance(0.5))),
    wireSizing: widths ? { widths: chance(0.5) ? [1, 3] : [2, 1], areaShare: 0.5 } : undefined,
    wireCost: chance(0.5) ? 0.25 : 0,
    slewLimit: limits && chance(0.8) ? between(80, 260) : undefined,
  };
}

/** Every assignment of driver, repeaters and widths that gives each sink its polarity. */
export function enumerate(problem: NetProblem, slewAware = false): Evaluation[] {
  const found: Evaluation[] = [];
  const visit = (node: number, repeaters: NetSolution['repeaters'], widths: NetSolution['widths']): void => {
    if (node === problem.tree.nodeCount) {
      for (const driver of problem.drivers.keys())
        found.push(evaluate(problem, { driver, repeaters, widths }, slewAware));
      return;
    }
    for (const width of (node > 0 && problem.wireSizing?.widths) || [1]) {
      const sized = width === 1 ? widths : [...widths, { node, width }];
      visit(node + 1, repeaters, sized);
      for (const type of problem.repeaters.keys()) {
        if (allows(problem, problem.tree.site[node], type)) visit(node + 1, [...repeaters, { node, type }], sized);
      }
    }
  };
  visit(0, [], []);
  return found.filter(({ violation }) => violation < Infinity);
}

/** The curve of the least-violating solutions, cheapest first. */
export function paretoFront(all: Evaluation[]): Evaluation[] {
  const least = all.reduce((min, { violation }) => Math.min(min, violation), Infinity);
  const sorted = all
    .filter(({ violation }) => violation <= least * (1 + 1e-7))
    .sort((a, b) => (Math.abs(a.cost - b.cost) > 1e-7 ? a.cost - b.cost : b.requiredTime - a.requiredTime || 0));
  const front: Evaluation[] = [];
  for (const point of sorted) {
    if (front.length === 0 || point.requiredTime > front.at(-1)!.requiredTime + 1e-7) front.push(point);
  }
  return front;
}
