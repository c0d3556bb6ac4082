// One set of delays, with the worst slacks of all the scenarios that matter. To an algorithm, other corners and modes
// then look like the other clocks and exceptions of one scenario, and cost it nothing.
import { floatColumn, grown, intColumn, NONE } from '../../common/columns.ts';
import { EARLY } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import { cellCount } from '../../design/queries.ts';
import type { Constraints } from '../../timing/constraints/constraints.ts';
import { excessesIn } from '../../timing/reports/limits.ts';
import { slackSummary } from '../../timing/reports/summary.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { Arc, type TimingState } from '../../timing/state.ts';
import type { Timer } from '../../timing/timer.ts';
import { chainStage } from '../library/repeaters.ts';

/** In stage delays: a corner that is worse than the others by no more than this decides nothing. */
const NEGLIGIBLE = 0.1;

/** Those of a mode's corners that are the worst for some endpoint's setup or some limit. The first always is. */
function decisive(corners: ScenarioTimer[], stageOf: (scenario: ScenarioTimer) => number): ScenarioTimer[] {
  const worst = new Map<number, number>();
  const overLimit = new Set<string>();
  return corners.filter((scenario, index) => {
    if (corners.length === 1) return true;
    const slacks: [pin: number, stages: number][] = [];
    scenario.forEachEndpoint('setup', (pin, slack) => slacks.push([pin, slack / stageOf(scenario)]));
    const excesses = excessesIn(scenario).map(({ kind, pin }) => `${kind} ${pin}`);
    const isWorst = slacks.some(([pin, stages]) => stages < (worst.get(pin) ?? Infinity) - NEGLIGIBLE);
    if (index > 0 && !isWorst && excesses.every((key) => overLimit.has(key))) return false;
    for (const [pin, stages] of slacks) worst.set(pin, Math.min(stages, worst.get(pin) ?? Infinity));
    for (const key of excesses) overLimit.add(key);
    return true;
  });
}

/** The first mode, with every arc switched on that is on in any. Null if that changes nothing. */
function withAllArcs([first, ...others]: Constraints[]): Constraints | null {
  const switches = ['constants', 'disabledPins', 'disabledArcs', 'idealPins'] as const;
  const common = switches.map((name) => {
    const sets = others.map((other) => new Set(other[name].map((entry) => JSON.stringify(entry))));
    return (first[name] as unknown[]).filter((entry) => sets.every((set) => set.has(JSON.stringify(entry))));
  });
  if (switches.every((name, index) => common[index].length === first[name].length)) return null;
  return { ...first, ...Object.fromEntries(switches.map((name, index) => [name, common[index]])) };
}

export class Envelope {
  /** Answers for the scenarios that matter to setup and to limits. */
  readonly timer: Timer;
  /** Whose delays, slews and models an algorithm works with: in the slowest corner, and with all modes' arcs. */
  readonly base: ScenarioTimer;
  private readonly stages = new Map<string, number>();
  /** By pin and edge: how much less hold slack the scenarios that are left out had at the start. */
  private readonly holdDeficits: Float32Array | null = null;
  private columns = { slack: floatColumn(0), checkSlack: floatColumn(0), plan: intColumn(0), steps: floatColumn(0) };
  private foldedAt = NaN;

  constructor(whole: Timer) {
    whole.updateArrivals();
    const tns = new Map(whole.scenarios.map((scenario) => [scenario, slackSummary(scenario, 'setup').tnsPs]));
    const slowestFirst = whole.scenarios.toSorted(
      (a, b) => this.stageOf(b) - this.stageOf(a) || (tns.get(a) as number) - (tns.get(b) as number),
    );
    // Modes time different paths to one endpoint, so no mode can stand for another.
    const modes = [...Map.groupBy(slowestFirst, ({ mode }) => mode).values()];
    this.timer = whole.among(modes.flatMap((corners) => decisive(corners, (one) => this.stageOf(one))));
    const [first] = this.timer.scenarios;
    const open = withAllArcs(modes.map(([{ constraints }]) => constraints));
    this.base = open ? whole.sketch(open, first.design.corner) : first;
    this.base.updateArrivals();
    if (whole.scenarios.length > this.timer.scenarios.length) this.holdDeficits = this.measureDeficits(whole);
  }

  /** Up to date. Slacks are in the base's time: those of a corner twice as fast count double. */
  state(): TimingState {
    const { base, timer } = this;
    timer.update();
    base.updateArrivals();
    const { state } = base;
    if (!this.holdDeficits && timer.scenarios.length === 1) return state;
    if (this.foldedAt !== timer.editCount) this.fold();
    const { slack, checkSlack, plan, steps: setupSlack } = this.columns;
    return { ...state, pins: { ...state.pins, slack, checkSlack, plan }, steps: { ...state.steps, setupSlack } };
  }

  close(): void {
    if (this.base !== this.timer.scenarios[0]) this.timer.dismiss(this.base);
  }

  private stageOf({ corner, design }: ScenarioTimer): number {
    return remembered(this.stages, corner, () => chainStage(design).delay);
  }

  private measureDeficits(whole: Timer): Float32Array {
    whole.update();
    const leastOf = ({ scenarios }: Timer): Float32Array => {
      const least = new Float32Array(whole.design.pins.count * 2).fill(Infinity);
      for (const scenario of scenarios) {
        const [{ slack }, scale] = [scenario.state.pins, this.stageOf(this.base) / this.stageOf(scenario)];
        for (let at = 0; at < least.length; at++)
          least[at] = Math.min(least[at], scale * slack[(at >> 1) * 4 + EARLY + (at & 1)]);
      }
      return least;
    };
    const ofAll = leastOf(whole);
    return leastOf(this.timer).map((slack, at) => (slack < Infinity ? slack - ofAll[at] : 0));
  }

  private fold(): void {
    const { base, timer, holdDeficits } = this;
    const { pins } = base.design;
    const old = this.columns;
    const { slack, checkSlack, plan, steps } = (this.columns = {
      slack: grown(old.slack, pins.count * 4).fill(Infinity),
      checkSlack: grown(old.checkSlack, pins.count * 4).fill(Infinity),
      plan: grown(old.plan, pins.count).fill(0),
      steps: grown(old.steps, base.state.steps.count).fill(Infinity),
    });
    for (const scenario of timer.scenarios) {
      const own = scenario.state.pins;
      const scale = this.stageOf(base) / this.stageOf(scenario);
      for (let at = 0; at < pins.count * 4; at++) slack[at] = Math.min(slack[at], scale * own.slack[at]);
      for (const pin of scenario.graph.plans.candidates) {
        if (own.plan[pin] === 0) continue;
        // Outside the base's own graph, a plan only marks the pin as an endpoint.
        plan[pin] = base.state.pins.plan[pin] || own.plan[pin];
        for (let at = pin * 4; at < pin * 4 + 4; at++)
          checkSlack[at] = Math.min(checkSlack[at], scale * own.checkSlack[at]);
      }
      this.foldSteps(scenario, scale, steps);
    }
    for (let at = 0; holdDeficits && at < holdDeficits.length; at++)
      slack[(at >> 1) * 4 + EARLY + (at & 1)] -= holdDeficits[at];
    this.foldedAt = timer.editCount;
  }

  private foldSteps({ graph, state }: ScenarioTimer, scale: number, least: Float32Array): void {
    const { base } = this;
    const { setupSlack, count } = state.steps;
    if (graph === base.graph) {
      for (let step = 0; step < count; step++) least[step] = Math.min(least[step], scale * setupSlack[step]);
      return;
    }
    const maps: Int32Array[][] = [];
    for (let cell = 0; cell < cellCount(base.design); cell++) {
      if (base.design.cells.master[cell] === NONE) continue;
      const [model, baseModel] = [state.cells.model[cell], base.state.cells.model[cell]];
      const map = ((maps[model] ??= [])[baseModel] ??= this.arcMap(graph, model, baseModel));
      const [from, to] = [state.cells.firstStep[cell], base.state.cells.firstStep[cell]];
      for (let arc = 0; arc < map.length; arc++)
        if (map[arc] !== NONE) least[to + map[arc]] = Math.min(least[to + map[arc]], scale * setupSlack[from + arc]);
    }
  }

  /** For each arc of a model, the same one among the base model's, or NONE. */
  private arcMap(graph: ScenarioTimer['graph'], model: number, baseModel: number): Int32Array {
    const keysOf = ({ models }: ScenarioTimer['graph'], id: number): string[] =>
      Array.from({ length: models.list[id].arcCount }, (_, arc) => {
        const at = (models.list[id].firstArc + arc) * Arc.size;
        return models.columns.arcs.subarray(at + Arc.from, at + Arc.role).join();
      });
    const theirs = keysOf(this.base.graph, baseModel);
    return Int32Array.from(keysOf(graph, model), (key) => theirs.indexOf(key));
  }
}
