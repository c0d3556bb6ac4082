/** Finds the clock and the scenario that a request means, and times the clock through its cells even if it is ideal. */
import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import type { Constraints } from '../../timing/constraints/constraints.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import type { Timer } from '../../timing/timer.ts';

export interface ClockChoice {
  /** The first clock that is not virtual, if left out. */
  clock?: string;
  /** The first that has the clock, if left out. */
  scenario?: string;
}

export interface ProbeChoice extends ClockChoice {
  /** Otherwise a stand-in's slacks have no credit for common clock paths, which is costly to find. */
  needsSlacks?: boolean;
}

export interface ClockProbe {
  /** The scenario's name. */
  name: string;
  /** That scenario, or a stand-in for it in which the clock is propagated. It follows edits. */
  scenario: ScenarioTimer;
  clock: number;
  /** The clock's master, and all that are generated from that. */
  family: ReadonlySet<number>;
  /** Whether the constraints leave the clock ideal. */
  isIdeal: boolean;
}

const namesIn = ({ clocks }: Constraints): string[] =>
  clocks.filter(({ sources }) => sources.length > 0).map(({ name }) => name);

/** Of all modes. A virtual clock has no network. */
export const clockNames = (timer: Timer): string[] => [
  ...new Set(timer.whole.scenarios.flatMap(({ constraints }) => namesIn(constraints))),
];

export function chooseClock(timer: Timer, name?: string): string {
  const names = clockNames(timer);
  if (names.includes(name ?? names[0])) return name ?? names[0];
  if (names.length === 0) throw new UserError('The constraints define no clock on a port or a pin.');
  throw new UserError(`There is no clock ${name}. The design has ${names.join(', ')}.`);
}

/** The one that was asked for, or else all that have the clock. */
export function scenariosOfClock(timer: Timer, choice: ClockChoice): ScenarioTimer[] {
  const clock = chooseClock(timer, choice.clock);
  const { scenarios } = choice.scenario === undefined ? timer.whole : timer.only(choice.scenario);
  const found = scenarios.filter(({ constraints }) => namesIn(constraints).includes(clock));
  if (found.length === 0) throw new UserError(`The scenario ${choice.scenario} has no clock ${clock}.`);
  return found;
}

function familyOf({ clocks }: Constraints, clock: number): Set<number> {
  const rootOf = (own: number): number => (clocks[own].generated ? rootOf(clocks[own].generated.master) : own);
  return new Set([...clocks.keys()].filter((other) => rootOf(other) === rootOf(clock)));
}

/** What keeps a clock's family ideal in a scenario: clocks that are not propagated, and the pins of ideal networks. */
export function idealPartsOf(scenario: ScenarioTimer, name: string): { clocks: number[]; pins: number[] } {
  const { constraints, design, state, graph } = scenario;
  const family = familyOf(
    constraints,
    constraints.clocks.findIndex((own) => own.name === name),
  );
  const { tags } = graph.rules;
  const isReached = (net: number): boolean =>
    tags.sets[state.nodes.tagSet[net * 2]].some(
      (id) => tags.list[id].kind === 'clock' && family.has(tags.list[id].clock),
    );
  if (constraints.idealPins.length > 0) scenario.updateArrivals();
  return {
    clocks: [...family].filter((clock) => !constraints.clocks[clock].isPropagated),
    pins: constraints.idealPins
      .map(({ pin }) => pin)
      .filter((pin) => design.pins.net[pin] !== NONE && isReached(design.pins.net[pin])),
  };
}

/** The probes whose work is under way. One inside another of the same clock shares its stand-in, which is costly to make. */
const openProbes = new WeakMap<ScenarioTimer, Map<number, ClockProbe>>();

export function withProbe<Result>(timer: Timer, choice: ProbeChoice, work: (probe: ClockProbe) => Result): Result {
  const [real] = scenariosOfClock(timer, choice);
  const { constraints, name } = real;
  const wanted = chooseClock(timer, choice.clock);
  const clock = constraints.clocks.findIndex((own) => own.name === wanted);
  const open = openProbes.get(real) ?? new Map<number, ClockProbe>();
  if (open.has(clock) && !choice.needsSlacks) return work(open.get(clock) as ClockProbe);
  const ideal = idealPartsOf(real, wanted);
  const probe = {
    name,
    clock,
    family: familyOf(constraints, clock),
    isIdeal: ideal.clocks.includes(clock) || ideal.pins.length > 0,
  };
  if (ideal.clocks.length + ideal.pins.length === 0) return work({ ...probe, scenario: real });
  const clocks = constraints.clocks.map((own, index) =>
    ideal.clocks.includes(index) ? { ...own, isPropagated: true } : own,
  );
  const idealPins = constraints.idealPins.filter(({ pin }) => !ideal.pins.includes(pin));
  const onChipVariation = constraints.onChipVariation && choice.needsSlacks === true;
  const scenario = timer.sketch({ ...constraints, clocks, idealPins, onChipVariation }, real.design.corner);
  openProbes.set(real, open.set(clock, { ...probe, scenario }));
  try {
    return work({ ...probe, scenario });
  } finally {
    open.delete(clock);
    timer.dismiss(scenario);
  }
}
