import { NONE } from '../common/columns.ts';
import { IdSet } from '../common/id-set.ts';
import { EARLY, LATE } from '../common/lanes.ts';
import type { Design } from '../design/design.ts';
import { netCount } from '../design/queries.ts';
import type { Team } from '../parallel/team.ts';
import type { Constraints } from './constraints/constraints.ts';
import { backwardKernel } from './numbers/backward.ts';
import { Checks, checksKernel } from './numbers/checks.ts';
import { Incremental } from './numbers/incremental.ts';
import type { Check } from './report-types.ts';
import type { TimingState } from './state.ts';
import { NO_PLAN } from './structure/check-plans.ts';
import type { TimingGraph } from './structure/graph.ts';

/** A change that reaches more than this share of the nets is quicker to finish with a sweep over all of them. */
const SWEEP_SHARE = 0.15;
/** About how many nets are retimed for each one whose wire or load has changed. */
const NETS_A_CHANGE = 12;
/** A loop of latches that keeps gaining a sliver of time is left where this many rounds take it. */
const MOST_BORROWING_ROUNDS = 1000;

export const sideOf = (check: Check): number => (check === 'setup' ? LATE : EARLY);

export interface ScenarioName {
  name: string;
  mode: string;
  corner: string;
}

/** What keeps the scenarios of a design up to date. */
export interface ScenarioHost {
  readonly team: Team;
  updateArrivals(scenarios: readonly ScenarioTimer[]): void;
}

/** The timing of one mode in one corner. It falls behind the edits until it is asked something. */
export class ScenarioTimer implements ScenarioName {
  readonly name: string;
  readonly mode: string;
  readonly corner: string;
  /** In this scenario's corner. */
  readonly design: Design;
  readonly constraints: Constraints;
  readonly graph: TimingGraph;
  readonly state: TimingState;
  readonly checks: Checks;
  /** The work that it has yet to do: on everything, or on some nets. */
  readonly needs = { wires: true, forwardSweep: true, backwardSweep: true };
  readonly unreduced = new IdSet();
  private readonly rewired = new IdSet();
  private readonly restructured = new IdSet();
  private readonly host: ScenarioHost;
  private readonly incremental: Incremental;
  private sweptNets = 0;
  private hasSweptSlacks = false;

  constructor({ name, mode, corner }: ScenarioName, graph: TimingGraph, state: TimingState, host: ScenarioHost) {
    [this.name, this.mode, this.corner] = [name, mode, corner];
    this.design = state.design;
    this.constraints = graph.rules.constraints;
    this.graph = graph;
    this.state = state;
    this.host = host;
    this.checks = new Checks(state, graph.plans.list, this.constraints.onChipVariation);
    const hasPropagatedClocks = this.constraints.clocks.some(({ isPropagated }) => isPropagated);
    this.incremental = new Incremental(state, this.checks, hasPropagatedClocks);
  }

  get team(): Team {
    return this.host.team;
  }

  /** How many nets' arrivals it has worked out so far. */
  get work(): number {
    return this.sweptNets + this.incremental.visits;
  }

  get isStale(): boolean {
    return this.graph.isStale || this.needs.forwardSweep || this.rewired.size + this.restructured.size > 0;
  }

  /** Brings wires, delays, arrivals and the slacks of endpoints up to date. */
  updateArrivals(): void {
    if (this.isStale) this.host.updateArrivals([this]);
  }

  /** Also brings required times, and so the slack of every pin, up to date. */
  update(): void {
    this.updateArrivals();
    const { incremental, needs } = this;
    if (!needs.backwardSweep && incremental.unsettled.size === 0) return;
    if (needs.backwardSweep || !incremental.runBackward(2 * this.budget())) {
      const count = netCount(this.design);
      const stages = this.graph.sortedStages().map((start) => count - start);
      this.team.run(backwardKernel, this.state, stages.reverse());
      incremental.markSettled();
      this.hasSweptSlacks = true;
    }
    needs.backwardSweep = false;
  }

  /** The nets on which pin slacks may have changed since the last call, or null for any. */
  takeSlackChanges(): Int32Array | null {
    this.update();
    const { settled } = this.incremental;
    const nets = this.hasSweptSlacks ? null : settled.members().slice();
    settled.clear();
    this.hasSweptSlacks = false;
    return nets;
  }

  /** The slack of the worst path through a pin. Infinity if there is none. */
  pinSlack(pin: number, check: Check = 'setup'): number {
    this.update();
    if (this.design.pins.net[pin] === NONE) return Infinity;
    const at = pin * 4 + sideOf(check);
    return Math.min(this.state.pins.slack[at], this.state.pins.slack[at + 1]);
  }

  /** The slack of the checks at a pin, or Infinity. Arrivals must be up to date. */
  checkedSlack(pin: number, check: Check): number {
    const { plan, checkSlack } = this.state.pins;
    const at = pin * 4 + sideOf(check);
    return plan[pin] === NO_PLAN ? Infinity : Math.min(checkSlack[at], checkSlack[at + 1]);
  }

  /** Visits each endpoint that has a check of this kind, in the order of the pins. */
  forEachEndpoint(check: Check, visit: (pin: number, slack: number) => void): void {
    this.updateArrivals();
    const { candidates } = this.graph.plans;
    for (let index = 0; index < candidates.length; index++) {
      const slack = this.checkedSlack(candidates[index], check);
      if (slack !== Infinity) visit(candidates[index], slack);
    }
  }

  // The steps of an update, which the host calls.

  /** Notes what the graph has just followed. */
  hearGraph(areWiresReduced: boolean): void {
    const { needs, graph } = this;
    if (graph.isRebuilding) {
      needs.forwardSweep = true;
      needs.wires = !areWiresReduced;
      return;
    }
    if (!areWiresReduced && !needs.wires) this.unreduced.addAll(graph.rewired).addAll(graph.reclassed);
    if (needs.forwardSweep) return;
    this.rewired.addAll(graph.rewired);
    this.restructured.addAll(graph.restructured);
    needs.forwardSweep = this.rewired.size * NETS_A_CHANGE > this.budget();
  }

  /** Returns false if the changes reach so far that a sweep must take over. */
  spreadChanges(): boolean {
    const { incremental, rewired, restructured, needs } = this;
    if (!needs.forwardSweep) {
      for (let index = 0; index < rewired.size; index++) incremental.retimeLoads(rewired.ids[index]);
      for (let index = 0; index < restructured.size; index++) incremental.retime(restructured.ids[index]);
      needs.forwardSweep = !incremental.runForward(this.budget());
    }
    rewired.clear();
    restructured.clear();
    if (needs.forwardSweep) this.checks.forgetBorrowing();
    return !needs.forwardSweep;
  }

  /** Follows a sweep of the arrivals. */
  checkAll(endpointNets: Int32Array): void {
    const { checks, needs } = this;
    this.sweptNets += netCount(this.design);
    checks.pessimism.forget();
    const { onChipVariation } = this.constraints;
    const job = { ...this.state, plans: this.graph.plans.list, onChipVariation, endpointNets };
    for (const left of this.team.run(checksKernel, job, [0, endpointNets.length]))
      for (const net of left ?? []) checks.checkNet(net);
    needs.forwardSweep = false;
    needs.backwardSweep = true;
  }

  /** Time borrowed at a latch delays the paths that it starts, which may borrow in turn. */
  settleLatches(): void {
    const { changedLatches } = this.checks;
    for (let round = 0; changedLatches.size > 0 && round < MOST_BORROWING_ROUNDS; round++) {
      for (const cell of changedLatches) this.incremental.retimeOutputs(cell);
      changedLatches.clear();
      this.incremental.runForward(Infinity);
    }
  }

  private budget(): number {
    return Math.max(SWEEP_SHARE * netCount(this.design), 1000);
  }
}
