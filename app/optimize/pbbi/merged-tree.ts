// The nets of a path as one routing tree. A gate on it is a position that must take one of that gate's sizes.
import type { CandidateList, Sides } from '../../buffering/candidates.ts';
import { minCost } from '../../buffering/cost/min-cost.ts';
import { CostProgramme } from '../../buffering/cost/programme.ts';
import {
  ANY_REPEATER,
  BLOCKED,
  emptyTree,
  NEGATIVE,
  NO_SINK,
  POSITIVE,
  type Repeater,
} from '../../buffering/problem.ts';
import { NONE } from '../../common/columns.ts';
import { type Choice, gateSize, rangeOf } from '../circuit/circuit.ts';
import { copyNet, driverOfSize, type Search } from '../circuit/net-solver.ts';
import { bestOf, TOLERANCE } from '../circuit/option.ts';
import type { CircuitPath } from '../circuit/paths.ts';

export interface PathRules {
  /** By sink, for those off the path. */
  due: Float64Array;
  /** The sizes that the driver of a net may take. */
  sizesOf(net: number): number[];
  /** The off-path sinks whose gates are sized with the path, each with the load that its gate is taken to drive. */
  sizedSinks: Map<number, number>;
}

interface GateSite {
  net: number;
  sizes: number[];
  firstType: number;
  /** What its input needs of the net before. */
  polarity: number;
  /** The bounds on the required time at its input: from its other inputs, and from the pin's other paths. */
  floor: number;
  ceiling: number;
}

/** Drops the candidates that a side input makes late, unless that is all of them. */
function bound(list: CandidateList, { floor, ceiling }: GateSite): void {
  let [latest, kept] = [-Infinity, 0];
  for (let i = 0; i < list.size; i++) latest = Math.max(latest, list.requiredTime[i]);
  for (let i = 0; i < list.size; i++) {
    if (list.requiredTime[i] < Math.min(floor, latest) - TOLERANCE) continue;
    list.requiredTime[i] = Math.min(list.requiredTime[i], ceiling);
    list.copy(kept++, list, i);
  }
  list.size = kept;
}

/** Gates are listed as inverting, so that the candidates with a gate come out in a list of their own. */
class PathProgramme extends CostProgramme {
  override addRepeaters(sides: Sides, node: number): void {
    const gate = (this.problem as { gates?: Map<number, GateSite> }).gates?.get(node);
    if (!gate) return super.addRepeaters(sides, node);
    sides[NEGATIVE].size = 0;
    super.addRepeaters(sides, node);
    sides[POSITIVE].size = 0;
    bound(sides[NEGATIVE], gate);
    if (gate.polarity === POSITIVE) sides.reverse();
  }
}

const VARIANT = { Programme: PathProgramme, extraResistance: 0, isConvex: false };

let tree = emptyTree(0);

/** The cheapest choices that meet the constraint, or the fastest that are worth their cost, by net. */
export function solvePath(
  search: Search,
  path: CircuitPath,
  { due, sizesOf, sizedSinks }: PathRules,
): Map<number, Choice> {
  const { assignment, costWeight } = search;
  const { circuit, options } = assignment;
  const { nets, sinks, arcs, loads, fanin } = circuit;
  const nodeCount = path.nets.reduce(
    (sum, net) => sum + nets.firstNode[net + 1] - nets.firstNode[net],
    sizedSinks.size,
  );
  if (nodeCount > tree.parent.length) tree = emptyTree(2 * nodeCount);
  const repeaters = circuit.repeaters.slice(0, circuit.offered);
  const repeaterSets = [[...repeaters.keys()]];
  const gates = new Map<number, GateSite>();
  const bases = new Map<number, number>();
  const nodeOf = (sink: number): number => (bases.get(sinks.net[sink]) as number) + sinks.node[sink];

  const addGate = (sink: number, net: number, arcDelay: number, floor: number, ceiling: number): void => {
    const [node, sizes, firstType] = [nodeOf(sink), sizesOf(net), repeaters.length];
    for (const size of sizes) {
      const gate = gateSize(circuit, net, size);
      repeaters.push({
        intrinsicDelay: gate.intrinsicDelay + arcDelay,
        resistance: gate.resistance,
        intrinsicSlew: gate.intrinsicSlew,
        slewResistance: gate.slewResistance,
        maxLoad: gate.maxLoad,
        cost: gate.cost,
        inputLoad: loads[sinks.firstLoad[sink] + (sinks.gate[sink] === NONE ? 0 : size)],
        inverting: true,
        slewSensitivity: 0,
        nominalSlew: 0,
      } satisfies Repeater);
    }
    gates.set(node, { net, sizes, firstType, polarity: sinks.polarity[sink], floor, ceiling });
    tree.polarity[node] = NO_SINK;
    tree.site[node] = repeaterSets.push(sizes.map((_, index) => firstType + index)) - 1;
  };

  tree.nodeCount = 0;
  path.nets.forEach((net, index) => {
    const base = tree.nodeCount;
    bases.set(net, base);
    copyNet(circuit, net, due, tree, base);
    for (let node = base; node < tree.nodeCount; node++) if (tree.site[node] === ANY_REPEATER) tree.site[node] = 0;
    if (index === 0) return;
    const arc = path.arcs[index - 1];
    const sink = arcs.sink[arc];
    const sideArcs = rangeOf(nets.firstFanin, net)
      .map((at) => fanin[at])
      .filter((other) => other !== arc);
    const sideArrival = Math.max(nets.start[net], ...sideArcs.map((other) => assignment.arcArrival(other)));
    const otherArcs = rangeOf(sinks.firstArc, sink).filter((other) => other !== arc);
    const ceiling = Math.min(
      sinks.required[sink],
      ...otherArcs.map((other) => assignment.required(arcs.net[other]) - arcs.delay[other]),
    );
    tree.parent[base] = nodeOf(sink);
    addGate(sink, net, arcs.delay[arc], sideArrival - arcs.delay[arc], ceiling);
  });
  // Sze's equation 8: behind the gate hangs only the load that it is taken to drive.
  for (const [sink, load] of sizedSinks) {
    const [net, node] = [sinks.gate[sink], tree.nodeCount++];
    const present = gateSize(circuit, net, options[net].size);
    // A smaller size may use up the slack of the gate's latest input, and no more.
    addGate(sink, net, 0, due[sink] - Math.min(Math.max(assignment.slack(net), 0), 1e9), Infinity);
    tree.parent[node] = nodeOf(sink);
    tree.resistance[node] = tree.capacitance[node] = 0;
    tree.site[node] = BLOCKED;
    tree.polarity[node] = POSITIVE;
    tree.sinkLoad[node] = load;
    tree.slewLimit[node] = nets.slewLimit[net];
    tree.requiredTime[node] = due[sink] + present.intrinsicDelay + present.resistance * load;
  }

  const [root] = path.nets;
  const rootSizes = sizesOf(root);
  const drivers = rootSizes.map((size) => driverOfSize(gateSize(circuit, root, size), 0));
  const slewLimit = path.nets.reduce((least, net) => Math.min(least, nets.slewLimit[net]), Infinity);
  const problem = { tree, repeaters, repeaterSets, drivers, slewLimit, wireSlewFactor: circuit.wireSlewFactor, gates };
  const { points } = minCost(problem, { goal: 'curve', maxCandidates: search.maxCandidates }, VARIANT);
  const arrival = assignment.arrival(root) - TOLERANCE;
  const solution = bestOf(
    points,
    ({ requiredTime, cost }) => Math.min(requiredTime, arrival) - costWeight * cost,
  ).solution();

  const choices = new Map<number, Choice>(
    path.nets.map((net) => [net, { size: rootSizes[solution.driver], repeaters: [] }]),
  );
  for (const { node, type } of solution.repeaters) {
    const gate = gates.get(node);
    const net = gate?.net ?? (path.nets.findLast((other) => (bases.get(other) as number) <= node) as number);
    const choice = choices.get(net) ?? { size: 0, repeaters: options[net].repeaters };
    choices.set(net, choice);
    if (gate) choice.size = gate.sizes[type - gate.firstType];
    else choice.repeaters.push({ node: node - (bases.get(net) as number), type });
  }
  return choices;
}
