import { NONE } from '../../common/columns.ts';
import type { Assignment } from './assignment.ts';
import { freeNets, rangeOf } from './circuit.ts';
import { bestOf } from './option.ts';

export interface CircuitPath {
  nets: number[];
  /** `arcs[i]` leads from `nets[i]` to the next net. */
  arcs: number[];
  /** At the first net's driver and at the endpoint. */
  start: number;
  required: number;
  slack: number;
}

/** The arc by which the latest signal reaches a net, or NONE if it starts there. */
export function latestArc(assignment: Assignment, net: number): number {
  const { nets, fanin } = assignment.circuit;
  let [latest, found] = [nets.start[net], NONE];
  for (let at = nets.firstFanin[net]; at < nets.firstFanin[net + 1]; at++) {
    const arrival = assignment.arcArrival(fanin[at]);
    if (arrival > latest) [latest, found] = [arrival, fanin[at]];
  }
  return found;
}

/** The arcs of the latest path into a net, first to last. */
export function arcsInto(assignment: Assignment, net: number): number[] {
  const { arcs, sinks } = assignment.circuit;
  const path: number[] = [];
  for (let arc = latestArc(assignment, net); arc !== NONE; arc = latestArc(assignment, sinks.net[arcs.sink[arc]]))
    path.push(arc);
  return path.reverse();
}

export function worstPathThrough(assignment: Assignment, through: number): CircuitPath {
  const { nets, sinks, arcs } = assignment.circuit;
  const taken = arcsInto(assignment, through);
  const path = [...taken.map((arc) => sinks.net[arcs.sink[arc]]), through];
  for (let net = through; ;) {
    const sink = bestOf(rangeOf(nets.firstSink, net), (at) => assignment.sinkArrival(at) - assignment.sinkRequired(at));
    const required = assignment.sinkRequired(sink);
    if (required === sinks.required[sink])
      return {
        nets: path,
        arcs: taken,
        start: assignment.arrival(path[0]),
        required,
        slack: assignment.slack(through),
      };
    const arc = bestOf(rangeOf(sinks.firstArc, sink), (at) => arcs.delay[at] - assignment.required(arcs.net[at]));
    taken.push(arc);
    path.push((net = arcs.net[arc]));
  }
}

export function netsBySlack(assignment: Assignment, nets: number[]): number[] {
  const slacks = new Map(nets.map((net) => [net, Math.min(assignment.slack(net), Number.MAX_VALUE)]));
  return nets.toSorted((a, b) => (slacks.get(a) as number) - (slacks.get(b) as number));
}

/**
 * The most critical paths in order, each cut down to the runs of free nets that no earlier path has. A path that
 * brings no new net is never listed or counted: the next one that does is the worst path through the worst net left.
 */
export function distinctPaths(assignment: Assignment, count = Infinity): CircuitPath[] {
  const isLeft = Uint8Array.from(assignment.circuit.nets.isFree);
  const pieces: CircuitPath[] = [];
  let listed = 0;
  for (const net of netsBySlack(assignment, freeNets(assignment.circuit))) {
    if (!isLeft[net]) continue;
    if (listed++ >= count || assignment.slack(net) === Infinity) break;
    const path = worstPathThrough(assignment, net);
    for (let from = 0, to = 0; from < path.nets.length; from = ++to) {
      while (to < path.nets.length && isLeft[path.nets[to]]) isLeft[path.nets[to++]] = 0;
      if (to > from) pieces.push({ ...path, nets: path.nets.slice(from, to), arcs: path.arcs.slice(from, to - 1) });
    }
  }
  return pieces;
}
