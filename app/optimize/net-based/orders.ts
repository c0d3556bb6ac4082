// The ten orders of the appendix of Sze, Alpert, Hu and Shi, "Path-Based Buffer Insertion", in the order given there.
import type { Random } from '../../common/random.ts';
import type { Assignment } from '../circuit/assignment.ts';
import { freeNets, rangeOf, sinkLoad } from '../circuit/circuit.ts';
import { TOLERANCE } from '../circuit/option.ts';
import { distinctPaths, netsBySlack } from '../circuit/paths.ts';

export const NET_ORDERS = [
  'forward',
  'backward',
  'slack',
  'random',
  'paths-forward',
  'paths-backward',
  'load',
  'paths-load',
  'path-count',
  'path-weight',
] as const;
export type NetOrder = (typeof NET_ORDERS)[number];

/** For `path-weight`, a path counts e times less for each such share of the worst slack that it has over it. */
const WEIGHT_DECAY = 0.2;

function byFalling(nets: number[], value: (net: number) => number): number[] {
  const ranked = nets.map((net) => ({ net, value: value(net) }));
  return ranked.sort((a, b) => b.value - a.value || 0).map(({ net }) => net);
}

function totalLoad({ circuit }: Assignment, net: number): number {
  const wire = rangeOf(circuit.nets.firstNode, net).reduce((sum, node) => sum + circuit.nodes.capacitance[node], 0);
  return rangeOf(circuit.nets.firstSink, net).reduce((sum, sink) => sum + sinkLoad(circuit, sink), wire);
}

/**
 * By net, the sum over all paths through it of a product of factors, without listing any path. A path's start, arcs
 * and end each give a factor, from the slack through them and by how much they trail the latest signal.
 */
function sumOverPaths(assignment: Assignment, factor: (slack: number, lag: number) => number): Float64Array {
  const { netCount, nets, sinks, arcs, fanin } = assignment.circuit;
  const into = (net: number, arrival: number): number =>
    factor(assignment.required(net) - arrival, assignment.arrival(net) - arrival);
  const worst = assignment.worstSlack();
  const [before, after] = [new Float64Array(netCount), new Float64Array(netCount)];
  for (let net = 0; net < netCount; net++) {
    before[net] = into(net, nets.start[net]);
    for (const arc of fanin.subarray(nets.firstFanin[net], nets.firstFanin[net + 1]))
      before[net] += before[sinks.net[arcs.sink[arc]]] * into(net, assignment.arcArrival(arc));
  }
  for (let sink = sinks.net.length - 1; sink >= 0; sink--) {
    const slack = assignment.endpointSlack(sink);
    after[sinks.net[sink]] += factor(slack, slack - worst);
    for (const arc of rangeOf(sinks.firstArc, sink))
      after[sinks.net[sink]] += after[arcs.net[arc]] * into(arcs.net[arc], assignment.arcArrival(arc));
  }
  return before.map((sum, net) => sum * after[net]);
}

export function orderNets(assignment: Assignment, order: NetOrder, random: Random): number[] {
  const nets = freeNets(assignment.circuit);
  const byLoad = (some: number[]): number[] => byFalling(some, (net) => totalLoad(assignment, net));
  const byPaths = (arrange: (piece: number[]) => number[]): number[] => [
    ...new Set([...distinctPaths(assignment).flatMap((path) => arrange(path.nets)), ...nets]),
  ];
  const bySum = (factor: (slack: number, lag: number) => number): number[] => {
    const sums = sumOverPaths(assignment, factor);
    return byFalling(netsBySlack(assignment, nets), (net) => sums[net]);
  };
  switch (order) {
    case 'forward':
      return nets;
    case 'backward':
      return nets.reverse();
    case 'slack':
      return netsBySlack(assignment, nets);
    case 'random':
      return byFalling(nets, () => random.next());
    case 'paths-forward':
      return byPaths((piece) => piece);
    case 'paths-backward':
      return byPaths((piece) => piece.reverse());
    case 'load':
      return byLoad(nets);
    case 'paths-load':
      return byPaths(byLoad);
    case 'path-count':
      return bySum((slack) => Number(slack < -TOLERANCE));
    case 'path-weight': {
      const scale = WEIGHT_DECAY * Math.max(-assignment.worstSlack(), 1);
      return bySum((_, lag) => Math.exp(-lag / scale) || 0);
    }
  }
}
