import { grown, intColumn, NONE } from '../common/columns.ts';
import { EARLY, LATE } from '../common/lanes.ts';
import { Changer } from '../design/changer.ts';
import type { Design } from '../design/design.ts';
import { applyEdits, type Edit } from '../design/edits.ts';
import { netCount, pinsOfCell } from '../design/queries.ts';
import { soloTeam, type Team } from '../parallel/team.ts';
import { backwardKernel } from './numbers/backward.ts';
import { NO_PLAN } from './structure/check-plans.ts';
import { Checks, checksKernel } from './numbers/checks.ts';
import { traceLatencies } from './structure/clock-branches.ts';
import type { Constraints } from './constraints/constraints.ts';
import { forwardKernel } from './numbers/forward.ts';
import { TimingGraph } from './structure/graph.ts';
import { Incremental } from './numbers/incremental.ts';
import { Parasitics, parasiticsKernel } from './numbers/parasitics.ts';
import type { Check } from './report-types.ts';
import { NetFlag, type TimingState } from './state.ts';

/** A change that reaches more than this share of the nets is quicker to finish with a sweep over all of them. */
const SWEEP_SHARE = 0.15;
/** About how many nets are retimed for each one whose wire or load has changed. */
const NETS_A_CHANGE = 12;
/** An ideal clock can have a hundred thousand pins, and would take long to route for nothing. */
const LARGE_NET_PINS = 100;
/** A loop of latches that keeps gaining a sliver of time is left where this many rounds take it. */
const MOST_BORROWING_ROUNDS = 1000;

export const sideOf = (check: Check): number => (check === 'setup' ? LATE : EARLY);

/**
 * The static timer. Change the design through `apply`; each query brings up to date what it needs, incrementally.
 * Reports are built on it in `reports.ts`, `paths.ts` and `limits.ts`.
 */
export class Timer {
  readonly design: Design;
  readonly constraints: Constraints;
  readonly team: Team;
  readonly graph: TimingGraph;
  readonly state: TimingState;
  readonly checks: Checks;
  /** Changes the design as `apply` does, but by id and unchecked. */
  readonly changer: Changer;
  private readonly parasitics: Parasitics;
  private readonly incremental: Incremental;
  private appliedEdits = 0;
  private listedNets = intColumn(0);
  private sweptNets = 0;
  private hasSweptSlacks = false;
  private needs = { rebuild: true, forwardSweep: true, backwardSweep: true };

  constructor(design: Design, constraints: Constraints, team: Team = soloTeam()) {
    this.design = design;
    this.constraints = constraints;
    this.team = team;
    this.graph = new TimingGraph(design, constraints);
    this.state = this.graph.state;
    this.changer = new Changer(design, this.graph);
    this.checks = new Checks(this.state, this.graph.plans.list, constraints.onChipVariation);
    this.parasitics = new Parasitics(this.state);
    const hasPropagatedClocks = constraints.clocks.some(({ isPropagated }) => isPropagated);
    this.incremental = new Incremental(this.state, this.checks, hasPropagatedClocks);
  }

  /** How many edits and changes it has been given. */
  get editCount(): number {
    return this.appliedEdits + this.changer.count;
  }

  /** How many nets' arrivals it has worked out so far. Unlike the time taken, that is the same in every run. */
  get work(): number {
    return this.sweptNets + this.incremental.visits;
  }

  apply(edits: readonly Edit[]): void {
    applyEdits(this.design, edits, this.graph);
    this.appliedEdits += edits.length;
  }

  /** Makes the next update start from nothing or, with `delays`, from the graph and wires that it has. */
  invalidate(what: 'everything' | 'delays' = 'everything'): void {
    this.needs.forwardSweep = true;
    if (what === 'everything') this.needs.rebuild = true;
  }

  /** Runs `work` with hold timing only roughly right, which makes updates quicker. */
  favouringSetup<Result>(work: () => Result): Result {
    this.state.approximatesHold = true;
    try {
      return work();
    } finally {
      this.state.approximatesHold = false;
      this.invalidate('delays');
    }
  }

  /** Brings wires, delays, arrivals and the slacks of endpoints up to date. */
  updateArrivals(): void {
    const { graph, needs, incremental } = this;
    if (!needs.rebuild && !needs.forwardSweep && !graph.hasChanges) return;
    if (needs.rebuild || !graph.mend((structure) => this.rewire(graph.rewired.members(), structure))) {
      this.rebuild();
      needs.forwardSweep = true;
    } else {
      this.rewire(graph.reclassed.members());
      if (graph.rewired.size * NETS_A_CHANGE > this.budget()) needs.forwardSweep = true;
    }
    if (!needs.forwardSweep) {
      const { rewired, restructured } = graph;
      for (let index = 0; index < rewired.size; index++) incremental.retimeLoads(rewired.ids[index]);
      for (let index = 0; index < restructured.size; index++) incremental.retime(restructured.ids[index]);
    }
    if (needs.forwardSweep || !incremental.runForward(this.budget())) this.sweepForward();
    needs.rebuild = needs.forwardSweep = false;
    this.settleLatches();
    if (!traceLatencies(this.state, graph.rules)) return;
    this.invalidate();
    this.updateArrivals();
  }

  /** Also brings required times, and so the slack of every pin, up to date. */
  update(): void {
    this.updateArrivals();
    const { incremental, needs } = this;
    if (!needs.backwardSweep && incremental.unsettled.size === 0) return;
    if (needs.backwardSweep || !incremental.runBackward(2 * this.budget())) {
      const count = netCount(this.design);
      const stages = this.graph.levels.sortedStages().map((start) => count - start);
      this.team.run(backwardKernel, this.state, stages.reverse());
      incremental.markSettled();
      this.hasSweptSlacks = true;
    }
    needs.backwardSweep = false;
  }

  /** Where pin slacks may have changed since the last call: on these nets and cells, or anywhere if null. */
  takeSlackChanges(): { nets: Int32Array; cells: Int32Array } | null {
    this.update();
    const [nets, cells] = [this.incremental.settled, this.graph.editedCells];
    const changes = this.hasSweptSlacks ? null : { nets: nets.members().slice(), cells: cells.members().slice() };
    nets.clear();
    cells.clear();
    this.hasSweptSlacks = false;
    return changes;
  }

  /** The slack of the worst path through a pin. Infinity if there is none. */
  pinSlack(pin: number, check: Check = 'setup'): number {
    this.update();
    if (this.design.pins.net[pin] === NONE) return Infinity;
    const at = pin * 4 + sideOf(check);
    return Math.min(this.state.pins.slack[at], this.state.pins.slack[at + 1]);
  }

  /** Visits each endpoint that has a check of this kind, in the order of the pins. */
  forEachEndpoint(check: Check, visit: (pin: number, slack: number) => void): void {
    this.updateArrivals();
    const { plan, checkSlack } = this.state.pins;
    const side = sideOf(check);
    const { candidates } = this.graph.plans;
    for (let index = 0; index < candidates.length; index++) {
      const pin = candidates[index];
      if (plan[pin] === NO_PLAN) continue;
      const slack = Math.min(checkSlack[pin * 4 + side], checkSlack[pin * 4 + side + 1]);
      if (slack !== Infinity) visit(pin, slack);
    }
  }

  private budget(): number {
    return Math.max(SWEEP_SHARE * netCount(this.design), 1000);
  }

  /** Wires are reduced while the graph is being built, and so before it is known which nets are ideal and need none. */
  private rebuild(): void {
    const { design, graph, state } = this;
    const isLarge = (net: number): boolean => design.nets.pinCount[net] > LARGE_NET_PINS;
    graph.rebuild((structure) =>
      this.rewire(
        this.netsWhere((net) => !isLarge(net)),
        structure,
      ),
    );
    // Cutting a loop gives a cell another model, which the other threads may have seen half made.
    const cut = new Set(
      [...graph.binding.loopCuts.keys()].flatMap((cell) => pinsOfCell(design, cell).map((pin) => design.pins.net[pin])),
    );
    this.rewire(this.netsWhere((net) => isLarge(net) || (state.nets.flags[net] & NetFlag.ideal) !== 0 || cut.has(net)));
  }

  private netsWhere(isWanted: (net: number) => boolean): Int32Array {
    const count = netCount(this.design);
    const nets = (this.listedNets = grown(this.listedNets, count));
    let found = 0;
    for (let net = 0; net < count; net++) if (isWanted(net)) nets[found++] = net;
    return nets.subarray(0, found);
  }

  private rewire(nets: Int32Array, meanwhile?: () => void): void {
    if (nets.length < parasiticsKernel.grain) {
      meanwhile?.();
      for (let index = 0; index < nets.length; index++) this.parasitics.reduce(nets[index]);
      return;
    }
    // In the order of their ids, so that the threads do not write side by side.
    this.team.run(parasiticsKernel, { ...this.state, chosenNets: nets.sort() }, [0, nets.length], meanwhile);
  }

  private sweepForward(): void {
    const { checks, state } = this;
    checks.forgetBorrowing();
    const stages = this.graph.levels.sortedStages();
    this.team.run(forwardKernel, state, stages);
    this.sweptNets += netCount(this.design);
    checks.pessimism.forget();
    const endpointNets = this.netsWhere((net) => (state.nets.flags[net] & NetFlag.hasEndpoint) !== 0);
    const { onChipVariation } = this.constraints;
    const job = { ...state, plans: this.graph.plans.list, onChipVariation, endpointNets };
    for (const left of this.team.run(checksKernel, job, [0, endpointNets.length]))
      for (const net of left ?? []) checks.checkNet(net);
    this.needs.backwardSweep = true;
  }

  /** Time borrowed at a latch delays the paths that it starts, which may borrow in turn. */
  private settleLatches(): void {
    const { changedLatches } = this.checks;
    for (let round = 0; changedLatches.size > 0 && round < MOST_BORROWING_ROUNDS; round++) {
      for (const cell of changedLatches) this.incremental.retimeOutputs(cell);
      changedLatches.clear();
      this.incremental.runForward(Infinity);
    }
  }
}
