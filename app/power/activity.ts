/**
 * How often each pin switches. What is not measured, given or a clock is worked out from the inputs on, by Najm's
 * transition density, with the rules for registers and slow edges that OpenSTA has.
 */
import { floatColumn, NONE } from '../common/columns.ts';
import { FALL, LATE, RISE } from '../common/lanes.ts';
import { type Design, DRIVES } from '../design/design.ts';
import { cellCount, driverOf, netCount, portCount } from '../design/queries.ts';
import type { GivenActivity } from '../timing/constraints/constraints.ts';
import { DelayCalculator } from '../timing/models/delay-calculator.ts';
import { DATA_ACTIVITY, transitionRates } from '../timing/reports/power.ts';
import type { ScenarioTimer } from '../timing/scenario.ts';
import { NetFlag, Value } from '../timing/state.ts';
import { type CellLogic, compileLogic, type Formula } from './cell-logic.ts';
import { chancesOf } from './diagram.ts';
import { type Activity, followEdits, unknownActivity } from './measured.ts';

/** A loop of registers that has not settled by then is left as it is. */
const MOST_PASSES = 50;
const TOLERANCE = 1e-3;

export const Origin = { propagated: 0, measured: 1, given: 2, clock: 3, constant: 4, assumed: 5 } as const;

export interface PinActivity extends Activity {
  /** By driver. */
  origin: Uint8Array;
}

interface Level {
  rate: number;
  high: number;
}

/** An activity counts transitions in a cycle of this. */
export function shortestPeriod({ constraints, design }: ScenarioTimer): number {
  const shortest = constraints.clocks.reduce((least, { period }) => Math.min(least, period), Infinity);
  return shortest === Infinity ? design.library.units.ps : shortest;
}

function levelOf(scenario: ScenarioTimer, { transitions, cycleOf, high }: GivenActivity): Level {
  const clock = scenario.constraints.clocks.find(({ name }) => name === cycleOf);
  return { rate: cycleOf === null ? transitions : transitions / (clock?.period ?? shortestPeriod(scenario)), high };
}

/** What the inputs do unless they are named. `perCycle` replaces what the constraints say. */
export function inputLevel(scenario: ScenarioTimer, perCycle?: number): Level {
  const given = scenario.constraints.activities.findLast(({ on }) => on === 'inputs');
  if (given && perCycle === undefined) return levelOf(scenario, given);
  return { rate: (perCycle ?? DATA_ACTIVITY) / shortestPeriod(scenario), high: given?.high ?? 0.5 };
}

/** The pins whose activity is not to be worked out. Each step overrides those before it. */
function settledPins(scenario: ScenarioTimer, input: Level): PinActivity {
  const { design, constraints, state } = scenario;
  const { rate, high } = unknownActivity(design);
  const origin = new Uint8Array(rate.length);
  const set = (pin: number, level: Level, from: number): void => {
    [rate[pin], high[pin], origin[pin]] = [level.rate, level.high, from];
  };
  for (let port = 0; port < portCount(design); port++)
    if (design.pins.role[port] & DRIVES) set(port, input, Origin.assumed);
  const global = constraints.activities.findLast(({ on }) => on === 'everything');
  const everywhere = global && levelOf(scenario, global);
  const clockRate = transitionRates(scenario);
  for (let pin = 0; pin < rate.length; pin++) {
    const net = design.pins.net[pin];
    if (net !== NONE && state.nets.value[net] !== Value.unknown)
      set(pin, { rate: 0, high: Number(state.nets.value[net] === Value.high) }, Origin.constant);
    else if (!everywhere || !(design.pins.role[pin] & DRIVES)) continue;
    else if (net === NONE || !(state.nets.flags[net] & NetFlag.carriesClock)) set(pin, everywhere, Origin.given);
    else set(pin, { rate: clockRate(net), high: 0.5 }, Origin.clock);
  }
  for (const { pin, value } of constraints.constants) set(pin, { rate: 0, high: Number(value) }, Origin.constant);
  for (const { sources, period, waveform } of constraints.clocks.toSorted((a, b) => b.period - a.period)) {
    const level = { rate: 2 / period, high: ((waveform[FALL] - waveform[RISE]) / period + 1) % 1 };
    for (const pin of sources) if (origin[pin] !== Origin.constant) set(pin, level, Origin.clock);
  }
  const measured = design.measuredActivity?.get(scenario.mode);
  const now = measured && followEdits(design, measured);
  now?.rate.forEach((own, pin) => own >= 0 && set(pin, { rate: own, high: now.high[pin] }, Origin.measured));
  for (const given of constraints.activities)
    if (typeof given.on === 'number') set(given.on, levelOf(scenario, given), Origin.given);
  return { rate, high, origin };
}

/** By pin: a signal cannot switch again before its edge has ended. */
function highestRates({ design, state }: ScenarioTimer): Float32Array {
  const highest = floatColumn(design.pins.count).fill(Infinity);
  const delays = new DelayCalculator(state);
  for (let pin = 0; pin < highest.length; pin++) {
    const net = design.pins.net[pin];
    if (net === NONE || state.nets.flags[net] & NetFlag.carriesClock) continue;
    for (let side = LATE, least = Infinity; side < 4; side += 2) {
      delays.crossWire(net, pin, side + RISE);
      const rising = delays.pinSlew;
      delays.crossWire(net, pin, side + FALL);
      least = Math.min(least, rising + delays.pinSlew);
      if (least > 0) highest[pin] = 2 / least;
    }
  }
  return highest;
}

/** Each cell, by the level of its first output. */
function cellsInOrder({ design, state, graph }: ScenarioTimer): number[] {
  graph.sortedStages();
  const cells = new Set<number>();
  for (let index = 0; index < netCount(design); index++) {
    const driver = driverOf(design, state.order[index]);
    if (driver !== NONE && design.pins.cell[driver] !== NONE) cells.add(design.pins.cell[driver]);
  }
  for (let cell = 0; cell < cellCount(design); cell++) if (design.cells.master[cell] !== NONE) cells.add(cell);
  return [...cells];
}

class Propagation {
  private readonly design: Design;
  private readonly activity: PinActivity;
  private readonly input: Level;
  private readonly highest: Float32Array;
  private readonly isStale: Uint8Array;
  private readonly logics: CellLogic[] = [];

  constructor(scenario: ScenarioTimer, activity: PinActivity, input: Level) {
    this.design = scenario.design;
    this.activity = activity;
    this.input = input;
    this.highest = highestRates(scenario);
    this.isStale = new Uint8Array(cellCount(this.design)).fill(1);
  }

  run(cells: number[]): void {
    const { activity, design, isStale, input } = this;
    const { rate, high, origin } = activity;
    for (let pin = 0; pin < rate.length; pin++) {
      if (origin[pin] !== Origin.propagated) continue;
      rate[pin] = design.pins.role[pin] & DRIVES ? input.rate : 0;
      high[pin] = 0.5;
    }
    for (let pin = 0; pin < rate.length; pin++) if (design.pins.role[pin] & DRIVES) this.tellLoads(pin);
    for (let pass = 0, isSettled = false; pass < MOST_PASSES && !isSettled; pass++) {
      isSettled = true;
      for (const cell of cells) {
        if (!isStale[cell]) continue;
        isStale[cell] = 0;
        isSettled = false;
        this.evaluate(cell);
      }
    }
  }

  private evaluate(cell: number): void {
    const { cells, library } = this.design;
    const { rate, high, origin } = this.activity;
    const master = cells.master[cell];
    const { program, outputs, state, gate } = (this.logics[master] ??= compileLogic(library.masters[master]));
    const first = cells.firstPin[cell];
    let chances = chancesOf(program, high, first);
    if (state) {
      const [chance, clockRate] = [chances[state.next.value], this.rateOf(state.clock, chances, first)];
      let own = this.rateOf(state.next, chances, first);
      if (own > clockRate / 2)
        own = state.isLatch ? own * chances[state.clock.value] : 2 * chance * (1 - chance) * clockRate;
      // Its own next state may depend on it.
      if (this.drive(first + state.pin, own, chance)) this.isStale[cell] = 1;
      chances = chancesOf(program, high, first);
    }
    for (const { pin, formula } of outputs) {
      if (gate) {
        const open = 1 - gate.enables.reduce((shut, enable) => shut * (1 - high[first + enable]), 1);
        this.drive(first + pin, open * rate[first + gate.clock], open * high[first + gate.clock]);
      } else if (formula) this.drive(first + pin, this.rateOf(formula, chances, first), chances[formula.value]);
      else if (origin[first + pin] === Origin.propagated) origin[first + pin] = Origin.assumed;
    }
  }

  private rateOf({ passes }: Formula, chances: Float64Array, first: number): number {
    let sum = 0;
    for (let at = 0; at < passes.length; at += 2)
      sum += this.activity.rate[first + passes[at]] * chances[passes[at + 1]];
    return sum;
  }

  /** Returns whether that changed anything. */
  private drive(pin: number, wanted: number, chance: number): boolean {
    const { rate, high, origin } = this.activity;
    const own = Math.min(wanted, this.highest[pin]);
    const isSame =
      Math.abs(own - rate[pin]) <= TOLERANCE * rate[pin] &&
      Math.abs(chance - high[pin]) <= TOLERANCE * Math.min(chance, 1 - chance) + 1e-7;
    if (isSame || origin[pin] !== Origin.propagated) return false;
    rate[pin] = own;
    high[pin] = chance;
    this.tellLoads(pin);
    return true;
  }

  private tellLoads(driver: number): void {
    const { pins, nets } = this.design;
    const { rate, high, origin } = this.activity;
    if (pins.net[driver] === NONE || nets.firstPin[pins.net[driver]] !== driver) return;
    const isSettled = origin[driver] !== Origin.propagated;
    for (let pin = pins.next[driver]; pin !== NONE; pin = pins.next[pin]) {
      const isOverruled = origin[pin] === Origin.constant && origin[driver] === Origin.measured;
      if (pins.role[pin] & DRIVES || (origin[pin] !== Origin.propagated && !isOverruled)) continue;
      rate[pin] = isSettled ? rate[driver] : Math.min(rate[driver], this.highest[pin]);
      high[pin] = high[driver];
      if (pins.cell[pin] !== NONE) this.isStale[pins.cell[pin]] = 1;
    }
  }
}

export function activityOf(scenario: ScenarioTimer, inputsPerCycle?: number): PinActivity {
  scenario.updateArrivals();
  const input = inputLevel(scenario, inputsPerCycle);
  const activity = settledPins(scenario, input);
  new Propagation(scenario, activity, input).run(cellsInOrder(scenario));
  return activity;
}
