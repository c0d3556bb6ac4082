// Chooses where the next buffer goes by trying it, and the buffers that would follow it.
import type { Assignment } from '../circuit/assignment.ts';
import { gainPerCost, type Menus, type Step } from '../circuit/menus.ts';
import { bestOf, TOLERANCE } from '../circuit/option.ts';
import { arcsInto } from '../circuit/paths.ts';

/** How many nets of the critical path are tried at each level. */
const BREADTH = 6;
/** Where another path is just as late a step gains no slack yet. Its own gain counts this much, to tell such steps apart. */
const LOCAL_SHARE = 0.05;

export interface Move extends Step {
  net: number;
  /** The gain at the end of the critical path, judged from that path alone. */
  estimate: number;
}

/** Works on a few failing endpoints at a time, so a trial costs only the part of their cones that it changes. */
export class LookAhead {
  private readonly assignment: Assignment;
  private readonly menus: Menus;
  private readonly watched: number[];

  constructor(assignment: Assignment, menus: Menus, watched: number[]) {
    this.assignment = assignment;
    this.menus = menus;
    this.watched = watched;
  }

  /** The nets of the worst path to a watched endpoint, each with the most that it can gain before a side input is later. */
  criticalNets(): { net: number; room: number }[] {
    const { assignment } = this;
    const { sinks, arcs, nets, fanin } = assignment.circuit;
    const endpoint = bestOf(this.watched, (sink) => -assignment.endpointSlack(sink));
    let room = -assignment.endpointSlack(endpoint);
    if (room <= TOLERANCE) return [];
    const found = [{ net: sinks.net[endpoint], room }];
    for (const arc of arcsInto(assignment, sinks.net[endpoint]).reverse()) {
      const net = arcs.net[arc];
      let side = nets.start[net];
      for (let at = nets.firstFanin[net]; at < nets.firstFanin[net + 1]; at++)
        if (fanin[at] !== arc) side = Math.max(side, assignment.arcArrival(fanin[at]));
      room = Math.min(room, assignment.arrival(net) - side);
      found.push({ net: sinks.net[arcs.sink[arc]], room });
    }
    return found.filter(({ net }) => nets.isFree[net]);
  }

  /** The steps on the critical path, best first by what they and `level` more steps gain. */
  rank(level: number): Move[] {
    const ranked = this.moves().map((move) => ({ move, value: this.valueOf(move, level) }));
    return ranked.sort((a, b) => b.value - a.value).map(({ move }) => move);
  }

  private moves(): Move[] {
    const moves = this.criticalNets().flatMap(({ net, room }) => {
      const step = this.menus.stepUp(net);
      return step ? [{ ...step, net, estimate: Math.min(step.gain, room) + LOCAL_SHARE * step.gain }] : [];
    });
    return moves.sort((a, b) => gainPerCost(b, b.gain) - gainPerCost(a, a.gain)).slice(0, BREADTH);
  }

  /** The slack that a move wins for its cost, plus the mean of that over the moves after it. The last are estimated. */
  private valueOf(move: Move, level: number): number {
    const { assignment } = this;
    const [present, before] = [assignment.options[move.net], this.shortfall()];
    assignment.take(move.net, move.option);
    let value = gainPerCost(move, before - this.shortfall() + LOCAL_SHARE * move.gain);
    const later = level > 0 ? this.moves() : [];
    for (const next of later)
      value += (level > 1 ? this.valueOf(next, level - 1) : gainPerCost(next, next.estimate)) / later.length;
    // Nothing is better than to be done.
    if (this.shortfall() <= TOLERANCE) value += gainPerCost(move, (level + 1) * before);
    assignment.take(move.net, present);
    return value;
  }

  private shortfall(): number {
    return this.watched.reduce((sum, sink) => sum + Math.max(-this.assignment.endpointSlack(sink), 0), 0);
  }
}
