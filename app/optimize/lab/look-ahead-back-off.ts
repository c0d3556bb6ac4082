// Floods the critical nets with buffers, takes the least useful share out again, and puts back what timing needs by
// looking ahead. Waghmode, "Buffer Insertion in Large Circuits Using Look-ahead and Back-off Techniques".
import { MinHeap } from '../../common/heap.ts';
import type { Assignment } from '../circuit/assignment.ts';
import { freeNets } from '../circuit/circuit.ts';
import { fallBackOn, reachableConstraint } from '../circuit/fastest.ts';
import { gainPerCost, Menus } from '../circuit/menus.ts';
import type { Search } from '../circuit/net-solver.ts';
import { bestOf, type Option, TOLERANCE } from '../circuit/option.ts';
import { LookAhead } from './look-ahead.ts';

export interface LabRules {
  /** How many buffers ahead a choice is judged. */
  level: number;
  /** The share of the greedy solution's cost that stays. */
  greedyShare: number;
  /** How often at most the rest is taken out and put back. It ends when that gains nothing. */
  cycles: number;
}

/** Each sweep aims to leave this share of the worst shortfall. */
const LEFT_BY_A_SWEEP = 0.7;
/** A shortfall of this many ps is closed in one sweep. */
const LAST_SWEEP_FROM = 1;
/** How many endpoints a look-ahead watches. */
const WATCHED = 16;
/** With this many free nets, one look-ahead places one more buffer. */
const NETS_A_BUFFER = 2000;
/** In ps: the shift between a net's sinks that always calls for a new curve, and its share of the shortfall. */
const LEAST_DRIFT = 1;
const DRIFT_SHARE = 0.1;

class Lab {
  private readonly search: Search;
  private readonly assignment: Assignment;
  private readonly rules: LabRules;
  private readonly menus: Menus;
  private readonly nets: number[];
  /** An assignment that meets the constraint. */
  private safe: Option[];
  private done = 0;

  constructor(search: Search, rules: LabRules) {
    const { assignment } = search;
    this.search = search;
    this.assignment = assignment;
    this.rules = rules;
    this.nets = freeNets(assignment.circuit);
    this.menus = new Menus(search);
    reachableConstraint(search);
    this.safe = [...assignment.options];
  }

  run(): void {
    const { assignment, menus, nets, rules } = this;
    if (!this.search.proceed(0)) return;
    menus.refresh(nets, 0);
    for (const net of nets)
      assignment.take(
        net,
        bestOf(menus.of(net), ({ cost }) => -cost),
      );
    const leastCost = assignment.cost;
    this.close((goal) => this.insertGreedily(goal));
    for (let cycle = 0; cycle < rules.cycles && rules.greedyShare < 1; cycle++) {
      const cost = assignment.cost;
      this.safe = [...assignment.options];
      this.done = (cycle + 1) / (rules.cycles + 1);
      menus.backOff(nets, -Infinity, leastCost + rules.greedyShare * (cost - leastCost));
      this.close((goal, drift) => this.insertLookingAhead(goal, drift));
      if (assignment.cost < cost - TOLERANCE) continue;
      return assignment.restore(this.safe);
    }
  }

  /** Raises the worst slack to zero in sweeps, and after each takes out the buffers that it does not depend on. */
  private close(insert: (goal: number, drift: number) => void): void {
    const { assignment, menus, nets } = this;
    for (let worst = assignment.worstSlack(); worst < -TOLERANCE && this.search.proceed(this.done);) {
      const goal = worst < -LAST_SWEEP_FROM ? LEFT_BY_A_SWEEP * worst : 0;
      const drift = LEAST_DRIFT - DRIFT_SHARE * worst;
      insert(goal, drift);
      // A net may have no step left only because the nets after it, though not critical, need one.
      if (assignment.worstSlack() < goal - TOLERANCE) fallBackOn(assignment, this.safe, goal);
      worst = assignment.worstSlack();
      menus.backOff(this.buffered(), Math.min(worst, 0));
    }
    fallBackOn(assignment, this.safe, 0);
    for (let cost = Infinity; assignment.cost < cost - TOLERANCE && this.search.proceed(this.done);) {
      cost = assignment.cost;
      menus.refresh(this.buffered(), LEAST_DRIFT);
      menus.backOff(nets, 0);
    }
  }

  private buffered(): number[] {
    return this.nets.filter((net) => this.assignment.options[net].repeaters.length > 0);
  }

  /** Takes the steps with most local gain for their cost, each only while its net is still critical. */
  private insertGreedily(goal: number): void {
    const { assignment, menus } = this;
    const isCritical = (net: number): boolean => assignment.slack(net) < goal - TOLERANCE;
    const heap = new MinHeap();
    const offer = (net: number): void => {
      const step = isCritical(net) && menus.stepUp(net);
      if (step) heap.push(-gainPerCost(step, step.gain), net);
    };
    for (let hasMoved = true; hasMoved && this.search.proceed(this.done);) {
      hasMoved = false;
      const critical = this.nets.filter(isCritical);
      menus.refresh(critical, LEAST_DRIFT - DRIFT_SHARE * assignment.worstSlack());
      critical.forEach(offer);
      while (heap.size > 0) {
        const key = heap.leastKey;
        const net = heap.pop();
        const step = isCritical(net) && menus.stepUp(net);
        if (step && -gainPerCost(step, step.gain) <= key + TOLERANCE) {
          assignment.take(net, step.option);
          hasMoved = true;
        }
        offer(net);
      }
    }
  }

  private insertLookingAhead(goal: number, drift: number): void {
    const { assignment, menus } = this;
    const isLate = (endpoint: number): boolean => assignment.endpointSlack(endpoint) < goal - TOLERANCE;
    const late = assignment.endpoints.filter((endpoint) => assignment.endpointSlack(endpoint) < -TOLERANCE);
    late.sort((a, b) => assignment.endpointSlack(a) - assignment.endpointSlack(b));
    const atOnce = 1 + Math.floor(this.nets.length / NETS_A_BUFFER);
    for (let from = 0; from < late.length && this.search.proceed(this.done); from += WATCHED) {
      const watched = late.slice(from, from + WATCHED);
      const lookAhead = new LookAhead(assignment, menus, watched);
      while (watched.some(isLate)) {
        menus.refresh(
          lookAhead.criticalNets().map(({ net }) => net),
          drift,
        );
        const [best, ...others] = lookAhead.rank(this.rules.level).slice(0, atOnce);
        if (!best) break;
        assignment.take(best.net, best.option);
        for (const { net } of others) {
          const step = assignment.slack(net) < goal - TOLERANCE && menus.stepUp(net);
          if (step) assignment.take(net, step.option);
        }
      }
    }
    this.insertGreedily(goal);
  }
}

export const lookAheadAndBackOff = (search: Search, rules: LabRules): void => new Lab(search, rules).run();
