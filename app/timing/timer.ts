import { UserError } from '../common/errors.ts';
import { IdSet } from '../common/id-set.ts';
import type { Changer } from '../design/changer.ts';
import { DEFAULT_NAME, type Design, type WireModel } from '../design/design.ts';
import { applyEdits, type Edit } from '../design/edits.ts';
import { soloTeam, type Team } from '../parallel/team.ts';
import type { Constraints, Mode } from './constraints/constraints.ts';
import type { Checks } from './numbers/checks.ts';
import type { Check } from './report-types.ts';
import type { ScenarioTimer } from './scenario.ts';
import type { TimingState } from './state.ts';
import type { TimingGraph } from './structure/graph.ts';
import { Updater } from './updater.ts';

/**
 * The static timer. Change the design through `apply`; each query brings up to date what it needs, incrementally, and
 * answers for the worst of the scenarios. The reports in `reports/` are built on it.
 */
export class Timer {
  /** Those that it answers for. `design`, `constraints`, `graph`, `state` and `checks` are of the first. */
  readonly scenarios: readonly ScenarioTimer[];
  private readonly updater: Updater;

  constructor(design: Design, modes: Constraints | readonly Mode[], team: Team = soloTeam()) {
    this.updater = new Updater(design, 'clocks' in modes ? [{ name: DEFAULT_NAME, constraints: modes }] : modes, team);
    this.scenarios = this.updater.scenarios;
  }

  get design(): Design {
    return this.scenarios[0].design;
  }

  get constraints(): Constraints {
    return this.scenarios[0].constraints;
  }

  get graph(): TimingGraph {
    return this.scenarios[0].graph;
  }

  get state(): TimingState {
    return this.scenarios[0].state;
  }

  get checks(): Checks {
    return this.scenarios[0].checks;
  }

  get team(): Team {
    return this.updater.team;
  }

  /** Changes the design as `apply` does, but by id and unchecked. */
  get changer(): Changer {
    return this.updater.changer;
  }

  /** How many edits and changes it has been given. */
  get editCount(): number {
    return this.updater.appliedEdits + this.changer.count;
  }

  /** How many nets' arrivals it has worked out so far. Unlike the time taken, that is the same in every run. */
  get work(): number {
    return this.updater.scenarios.reduce((sum, { work }) => sum + work, 0);
  }

  /** The same timer, answering for these scenarios alone, which costs nothing in the others. Edits still reach all. */
  among(scenarios: readonly ScenarioTimer[]): Timer {
    return Object.assign(Object.create(Timer.prototype), this, { scenarios });
  }

  /** The same timer, answering for every scenario of the design. */
  get whole(): Timer {
    return this.among(this.updater.scenarios);
  }

  only(name: string): Timer {
    const { scenarios } = this.updater;
    const found = scenarios.filter((scenario) => scenario.name === name);
    if (found.length > 0) return this.among(found);
    throw new UserError(`There is no scenario ${name}. The project has ${scenarios.map((s) => s.name).join(', ')}.`);
  }

  apply(edits: readonly Edit[]): void {
    const { updater } = this;
    applyEdits(updater.design, edits, updater);
    updater.appliedEdits += edits.length;
  }

  /** Makes the next update start from nothing or, with `delays`, from the graph and wires that it has. */
  invalidate(what: 'everything' | 'delays' = 'everything'): void {
    for (const { needs, graph } of this.scenarios) {
      needs.forwardSweep = true;
      if (what === 'everything') graph.isRebuilding = true;
    }
  }

  /** Runs `work` with hold timing only roughly right, which makes updates quicker. */
  favouringSetup<Result>(work: () => Result): Result {
    for (const { state } of this.scenarios) state.approximatesHold = true;
    try {
      return work();
    } finally {
      for (const { state } of this.scenarios) state.approximatesHold = false;
      this.invalidate('delays');
    }
  }

  /** Runs `work` with other estimates for wires, which `wireOf` makes from each scenario's own. */
  assumingWires<Result>(wireOf: (own: WireModel) => WireModel, work: () => Result): Result {
    const assume = (choose: (own: WireModel) => WireModel): void => {
      for (const { design, needs } of this.scenarios) {
        design.wire = choose(design.corners[design.corner].wire);
        needs.wires = needs.forwardSweep = true;
      }
    };
    assume(wireOf);
    try {
      return work();
    } finally {
      assume((own) => own);
    }
  }

  /** Runs `work` with the strict gating checks of these pins counted as hold checks. See `reports/gating.ts`. */
  countingGates<Result>(pins: readonly number[], work: () => Result): Result {
    const count = (strictGates: readonly number[]): void => {
      for (const { state } of this.scenarios) state.strictGates = strictGates;
      if (pins.length > 0) this.invalidate('delays');
    };
    count(pins);
    try {
      return work();
    } finally {
      count([]);
    }
  }

  /** Adds a scenario that follows the edits until it is given to `dismiss`, and that no other timer answers for. */
  sketch(constraints: Constraints, corner: number): ScenarioTimer {
    return this.updater.sketch(constraints, corner);
  }

  dismiss(sketch: ScenarioTimer): void {
    this.updater.dismiss(sketch);
  }

  /** Brings wires, delays, arrivals and the slacks of endpoints up to date. */
  updateArrivals(): void {
    for (const scenario of this.scenarios) if (scenario.isStale) return this.updater.updateArrivals(this.scenarios);
  }

  /** Also brings required times, and so the slack of every pin, up to date. */
  update(): void {
    this.updateArrivals();
    for (const scenario of this.scenarios) scenario.update();
  }

  /** Where pin slacks may have changed since the last call: on these nets and cells, or anywhere if null. */
  takeSlackChanges(): { nets: Int32Array; cells: Int32Array } | null {
    this.update();
    const [nets, cells] = [new IdSet(), new IdSet()];
    const lists = this.scenarios.map((scenario) => scenario.takeSlackChanges());
    for (const list of lists) for (const net of list ?? []) nets.add(net);
    for (const { graph } of this.scenarios) {
      cells.addAll(graph.editedCells);
      graph.editedCells.clear();
    }
    return lists.includes(null) ? null : { nets: nets.members(), cells: cells.members() };
  }

  /** The slack of the worst path through a pin. Infinity if there is none. */
  pinSlack(pin: number, check: Check = 'setup'): number {
    return this.worstAt(pin, check).pinSlack(pin, check);
  }

  /** The scenario of that path. */
  worstAt(pin: number, check: Check = 'setup'): ScenarioTimer {
    this.updateArrivals();
    let [worst] = this.scenarios;
    for (let index = 1; index < this.scenarios.length; index++) {
      const other = this.scenarios[index];
      if (other.pinSlack(pin, check) < worst.pinSlack(pin, check)) worst = other;
    }
    return worst;
  }

  /** Visits each endpoint that has a check of this kind, in the order of the pins, with its worst scenario. */
  forEachEndpoint(check: Check, visit: (pin: number, slack: number, scenario: ScenarioTimer) => void): void {
    this.updateArrivals();
    const { scenarios } = this;
    const lists = [...new Set(scenarios.map(({ graph }) => graph.plans.candidates))];
    const pins = lists.length === 1 ? lists[0] : Int32Array.from(new Set(lists.flatMap((list) => [...list]))).sort();
    for (let index = 0; index < pins.length; index++) {
      let worst = Infinity;
      let found = 0;
      for (let at = 0; at < scenarios.length; at++) {
        const slack = scenarios[at].checkedSlack(pins[index], check);
        if (slack >= worst) continue;
        worst = slack;
        found = at;
      }
      if (worst !== Infinity) visit(pins[index], worst, scenarios[found]);
    }
  }
}
