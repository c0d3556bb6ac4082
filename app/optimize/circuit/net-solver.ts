// Van Ginneken's programme on the nets of a circuit, many at a time.
import { DelayPenalty } from '../../buffering/delay-penalty.ts';
import {
  ANY_REPEATER,
  BLOCKED,
  type Driver,
  emptyTree,
  type Goal,
  type NetProblem,
  NO_SINK,
  type RcTree,
} from '../../buffering/problem.ts';
import { solveNet } from '../../buffering/solve.ts';
import { doubleColumn, NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import type { Kernel, Team } from '../../parallel/team.ts';
import type { DriverSizing } from '../plans/net-problem.ts';
import type { Assignment } from './assignment.ts';
import { type Choice, type Circuit, gateSize, type GateSize, rangeOf, sinkLoad, sizeCount } from './circuit.ts';
import { measure, type Option } from './option.ts';

interface NetJob {
  circuit: Circuit;
  chosenNets: number[];
  /** By sink. */
  due: Float64Array;
  /** By size, for all nets. Null keeps each driver as it is. */
  penalties: Float64Array | null;
  goal: Goal;
  maxCandidates?: number;
}

export const driverOfSize = (size: GateSize, penalty: number): Driver => ({
  intrinsicDelay: size.intrinsicDelay,
  resistance: size.resistance,
  intrinsicSlew: size.intrinsicSlew,
  slewResistance: size.slewResistance,
  maxLoad: size.maxLoad,
  cost: size.cost,
  penalty,
});

/** Writes a net into a tree from node `base` on. Its root's parent is left to the caller. */
export function copyNet(circuit: Circuit, net: number, due: Float64Array, tree: RcTree, base: number): void {
  const { nets, nodes, sinks } = circuit;
  tree.nodeCount = base;
  for (let from = nets.firstNode[net]; from < nets.firstNode[net + 1]; from++) {
    const node = tree.nodeCount++;
    const sink = nodes.sink[from];
    tree.parent[node] = base + nodes.parent[from];
    tree.resistance[node] = nodes.resistance[from];
    tree.capacitance[node] = nodes.capacitance[from];
    tree.site[node] = nodes.isSite[from] ? ANY_REPEATER : BLOCKED;
    tree.polarity[node] = sink === NONE ? NO_SINK : sinks.polarity[sink];
    if (sink === NONE) continue;
    tree.sinkLoad[node] = sinkLoad(circuit, sink);
    tree.requiredTime[node] = due[sink];
    tree.slewLimit[node] = sinks.slewLimit[sink];
  }
}

let scratch = emptyTree(0);

/** The problem's tree is valid until the next call. Without `penalties` its one driver is the present size. */
export function problemOf(
  circuit: Circuit,
  net: number,
  due: Float64Array,
  penalties: Float64Array | null,
): NetProblem {
  const { nets, wireSlewFactor } = circuit;
  const nodeCount = nets.firstNode[net + 1] - nets.firstNode[net];
  if (nodeCount > scratch.parent.length) scratch = emptyTree(2 * nodeCount);
  copyNet(circuit, net, due, scratch, 0);
  const sizes = penalties ? [...Array(sizeCount(circuit, net)).keys()] : [nets.size[net]];
  const drivers = sizes.map((size) =>
    driverOfSize(gateSize(circuit, net, size), penalties?.[nets.firstSize[net] + size] ?? 0),
  );
  const repeaters = circuit.repeaters.slice(0, circuit.offered);
  return { tree: scratch, repeaters, drivers, slewLimit: nets.slewLimit[net], wireSlewFactor };
}

function solveOne({ circuit, due, penalties, goal, maxCandidates }: Omit<NetJob, 'chosenNets'>, net: number): Choice[] {
  return solveNet(problemOf(circuit, net, due, penalties), { goal, maxCandidates }).points.map((point) => {
    const { driver, repeaters } = point.solution();
    return { size: penalties ? driver : circuit.nets.size[net], repeaters };
  });
}

export const circuitNetKernel: Kernel<NetJob & { design: Design }, Choice[][]> = {
  name: 'circuit nets',
  grain: 8,
  prepare: (job) => (from, to) => job.chosenNets.slice(from, to).map((net) => solveOne(job, net)),
};

export interface Sizing {
  mode: DriverSizing;
  /** What the delay penalty is multiplied by. */
  scale: number;
  /** For `area-penalty`, in ps for each unit of cost. */
  areaWeight: number;
}

/** What each size of each driver is charged for its load on the stage before it. Null if drivers are not sized. */
export function penaltiesOf(circuit: Circuit, { mode, scale, areaWeight }: Sizing): Float64Array | null {
  if (mode === 'none') return null;
  const { inputLoad, cost } = circuit.sizes;
  const penalties = doubleColumn(cost.length);
  if (mode === 'max' || circuit.offered === 0) return penalties;
  const repeaters = circuit.repeaters.slice(0, circuit.offered);
  const chains = new DelayPenalty(repeaters);
  // At the smallest repeater's load the penalty jumps by a whole chain, which says nothing about two sizes of a gate.
  const leastLoad = 1.001 * Math.min(...repeaters.map((repeater) => repeater.inputLoad));
  for (let size = 0; size < cost.length; size++) {
    penalties[size] = scale * chains.of(Math.max(inputLoad[size], leastLoad));
    if (mode === 'area-penalty') penalties[size] += areaWeight * cost[size];
  }
  return penalties;
}

/** A run of one algorithm on one circuit. */
export interface Search {
  assignment: Assignment;
  /** The ps that a unit of cost must win. */
  costWeight: number;
  /** For each node of a net. Left out, `solveNet` keeps all that it can afford. */
  maxCandidates?: number;
  /** Left out, nets are solved on this thread. */
  threads?: { team: Team; design: Design };
  /** Told the share of the work that is done. Once it returns false, the algorithm ends with what it has. */
  proceed(done: number): boolean;
}

const dueColumns = new WeakMap<Assignment, Float64Array>();

/** A shared column by sink, with the required times as they stand at the sinks of these nets. */
export function dueTimes(assignment: Assignment, nets: readonly number[]): Float64Array {
  const { circuit } = assignment;
  const due = dueColumns.get(assignment) ?? doubleColumn(circuit.sinks.net.length);
  dueColumns.set(assignment, due);
  for (const net of nets)
    for (const sink of rangeOf(circuit.nets.firstSink, net)) due[sink] = assignment.sinkRequired(sink);
  return due;
}

/** For each net, the choices on its curve or the one that the goal asks for, under the present required times. */
export function solveNets(search: Search, nets: number[], goal: Goal, penalties: Float64Array | null): Choice[][] {
  const { assignment, maxCandidates, threads } = search;
  const job = { circuit: assignment.circuit, due: dueTimes(assignment, nets), penalties, goal, maxCandidates };
  if (!threads) return nets.map((net) => solveOne(job, net));
  return threads.team
    .run(circuitNetKernel, { ...job, chosenNets: nets, design: threads.design }, [0, nets.length])
    .flat();
}

/** The net's present option first, so that it wins ties. */
export const withPresent = ({ circuit, options }: Assignment, net: number, choices: Choice[]): Option[] => [
  options[net],
  ...choices.map((choice) => measure(circuit, net, choice)),
];
