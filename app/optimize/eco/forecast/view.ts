import { NONE } from '../../../common/columns.ts';
import { repeaterOf } from '../../../design/signals.ts';
import type { Check } from '../../../timing/report-types.ts';
import type { ScenarioTimer } from '../../../timing/scenario.ts';
import { rowOf } from '../../../timing/state.ts';
import type { Move } from '../moves/move.ts';
import type { Wires } from '../moves/wires.ts';
import { passToRegisters } from './clock-shifts.ts';
import { CriticalGraph } from './critical-graph.ts';
import type { Win } from './effect.ts';
import { GateSketch } from './gate-sketch.ts';
import type { LimitGoals } from './limit-goals.ts';
import { NetSketch } from './net-sketch.ts';
import { Ripples } from './ripples.ts';
import type { SlackGoals } from './slack-goals.ts';

const LEAST_FLOW = 1e-3;

/** One check in one scenario, and what a move would do to it. The setup view also answers for the scenario's limits. */
export class View {
  readonly scenario: ScenarioTimer;
  readonly check: Check;
  readonly goals: SlackGoals;
  readonly limits: LimitGoals | null;
  readonly graph: CriticalGraph;
  readonly ripples: Ripples;
  /** The delay of a stage of a well-sized chain, in this corner. */
  readonly stageDelay: number;
  private readonly gates: GateSketch;
  private readonly nets: NetSketch;

  constructor(scenario: ScenarioTimer, check: Check, goals: SlackGoals, limits: LimitGoals | null, wires: Wires) {
    this.scenario = scenario;
    this.check = check;
    this.goals = goals;
    this.limits = limits;
    this.stageDelay = goals.stageDelay;
    this.graph = new CriticalGraph(scenario.state, goals);
    this.ripples = new Ripples(scenario.state, goals.side, limits);
    this.gates = new GateSketch(this.ripples, scenario, wires);
    this.nets = new NetSketch(this.ripples, scenario, wires);
  }

  /** Whether an endpoint is short of its aim, or a limit is still to be repaired. */
  get isOpen(): boolean {
    const { goals, limits } = this;
    return (limits?.open.size ?? 0) > 0 || goals.aim.some((aim, index) => goals.slackAt(index) < aim);
  }

  /** As of the timer's last update. */
  slackAt(pin: number): number {
    const { slack } = this.scenario.state.pins;
    return Math.min(slack[pin * 4 + this.goals.side], slack[pin * 4 + this.goals.side + 1]);
  }

  /** Whether a failing path crosses the net, or it is over a limit that is to be repaired. */
  failsOn(net: number): boolean {
    return this.graph.flowThrough(net) > LEAST_FLOW || this.limits?.open.has(net) === true;
  }

  /** A generous guess at the delay that one move could take off a net, or for hold add to it. */
  scopeOn(net: number): number {
    const { state } = this.scenario;
    const { design, models, steps, nets } = state;
    const driver = design.nets.firstPin[net];
    if (this.check === 'hold') return 2 * (this.goals.target.marginPs - this.slackAt(driver));
    const cell = design.pins.cell[driver];
    let delay = 0;
    if (cell !== NONE) {
      const row = rowOf(state, driver);
      for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++)
        delay = Math.max(delay, steps.delay[(state.cells.stepBase[cell] + arc) * 2]);
    }
    for (let pin = driver, most = 0; pin !== NONE; pin = design.pins.next[pin]) {
      delay += Math.max(state.pins.elmore[pin] - most, 0);
      most = Math.max(most, state.pins.elmore[pin]);
    }
    return (repeaterOf(design, cell) ? 1.5 : 0.5) * delay + 0.5 * Math.max(nets.slew[net * 4], nets.slew[net * 4 + 1]);
  }

  roughGainOf(move: Move): number {
    this.sketch(move);
    return this.ripples.limitGain + this.graph.roughGainOf(this.ripples.effect);
  }

  /** With `keeps`, later forecasts take the move as made. */
  gainOf(move: Move, keeps = false): number {
    this.sketch(move);
    return this.ripples.limitGain + this.graph.gainOf(this.ripples.effect, keeps);
  }

  /** Follows `gainOf`. */
  get win(): Win | null {
    const { index, won, gain, count } = this.graph.best;
    const { limitWin } = this.ripples;
    if (limitWin.gain > gain) return { ...limitWin };
    return index === NONE
      ? null
      : { check: this.check, pin: this.goals.pins[index], won, others: Math.max(count - 1, 0), gain };
  }

  private sketch(move: Move): void {
    this.ripples.begin();
    if (move.kind === 'resize') this.gates.resize(move);
    else if (move.kind === 'clone') this.gates.clone(move);
    else if (move.kind === 'insert') this.nets.insert(move);
    else this.nets.shift(move);
    passToRegisters(this.scenario.state, this.ripples.effect);
  }
}
