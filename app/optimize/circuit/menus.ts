// Each net's curve of cost against delay, kept with the delay to every sink. So a step along it is priced under any
// required times without running the programme again.
import { MinHeap } from '../../common/heap.ts';
import { rangeOf } from './circuit.ts';
import { type Search, solveNets } from './net-solver.ts';
import { leastViolating, measure, type Option, sameChoice, TOLERANCE } from './option.ts';

export interface Step {
  option: Option;
  /** In the net's required time and in cost. Both are negative for a step down. */
  gain: number;
  cost: number;
}

/** Stands for the cost of a step that has none. */
const NEXT_TO_NOTHING = 1e-3;

export const gainPerCost = ({ cost }: Step, gain: number): number => gain / Math.max(cost, NEXT_TO_NOTHING);

/** Drivers keep their sizes. */
export class Menus {
  private readonly search: Search;
  private readonly options: Option[][];
  /** How much later than the net's earliest each sink was required when the curve was found. */
  private readonly leads: (number[] | undefined)[] = [];

  constructor(search: Search) {
    this.search = search;
    this.options = search.assignment.options.map((option) => [option]);
  }

  /** Finds the curve again where the sinks have shifted against each other by more than `drift`. Two pins never do. */
  refresh(nets: readonly number[], drift: number): void {
    const { assignment } = this.search;
    const stale = nets.filter((net) => {
      const [known, leads] = [this.leads[net], this.leadsOf(net)];
      if (known && leads.every((lead, at) => Math.abs(lead - known[at]) <= drift + 0.1 * Math.min(lead, known[at])))
        return false;
      return (this.leads[net] = leads);
    });
    solveNets(this.search, stale, 'curve', null).forEach((choices, index) => {
      const net = stale[index];
      const present = assignment.options[net];
      const fresh = choices.filter((choice) => !sameChoice(choice, present));
      this.options[net] = leastViolating([present, ...fresh.map((choice) => measure(assignment.circuit, net, choice))]);
    });
  }

  of(net: number): readonly Option[] {
    return this.options[net];
  }

  /** The step that gains most for its cost, if any is worth it. On a convex curve that is the next point. */
  stepUp(net: number): Step | null {
    let best: Step | null = null;
    for (const step of this.steps(net)) {
      if (!(step.gain > TOLERANCE + this.search.costWeight * Math.max(step.cost, 0))) continue;
      if (!best || gainPerCost(step, step.gain) > gainPerCost(best, best.gain)) best = step;
    }
    return best;
  }

  /** The cheaper option that loses least. */
  stepDown(net: number): Step | null {
    let best: Step | null = null;
    for (const step of this.steps(net)) if (step.cost < -TOLERANCE && (!best || step.gain > best.gain)) best = step;
    return best;
  }

  /**
   * Steps down one net at a time, always where that leaves most slack, as long as the slack stays at `floor` and the
   * cost is over `budget`. Only one net changes, so its own slack tells the circuit's without timing it.
   */
  backOff(nets: readonly number[], floor: number, budget = -Infinity): void {
    const { assignment } = this.search;
    const heap = new MinHeap();
    const slackAfter = (net: number, step: Step): number =>
      assignment.requiredWith(net, step.option) - assignment.arrival(net);
    const offer = (net: number): void => {
      const step = this.stepDown(net);
      if (step && slackAfter(net, step) >= floor - TOLERANCE) heap.push(keyOf(net, step), net);
    };
    // Slack to spare goes first to the steps that use least of it for what they save.
    const keyOf = (net: number, step: Step): number => {
      const slack = slackAfter(net, step);
      return slack >= -TOLERANCE || floor > -Infinity
        ? -1 / (1 + Math.max(step.gain / step.cost || 0, 0))
        : slack / step.cost;
    };
    nets.forEach(offer);
    while (heap.size > 0 && assignment.cost > budget + TOLERANCE) {
      const key = heap.leastKey;
      const net = heap.pop();
      const step = this.stepDown(net);
      if (step && keyOf(net, step) <= key + TOLERANCE && slackAfter(net, step) >= floor - TOLERANCE)
        assignment.take(net, step.option);
      offer(net);
    }
  }

  private steps(net: number): Step[] {
    const { assignment } = this.search;
    const [present, required] = [assignment.options[net], assignment.required(net)];
    return this.options[net].map((option) => ({
      option,
      gain: required === Infinity ? 0 : assignment.requiredWith(net, option) - required,
      cost: option.cost - present.cost,
    }));
  }

  private leadsOf(net: number): number[] {
    const { assignment } = this.search;
    const times = rangeOf(assignment.circuit.nets.firstSink, net).map((sink) =>
      Math.min(assignment.sinkRequired(sink), 1e9),
    );
    const earliest = times.reduce((a, b) => Math.min(a, b));
    return times.map((time) => time - earliest);
  }
}
