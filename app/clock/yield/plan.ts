/** All that a thread needs to run any trial of a whole clock, and how its sums are laid out. */
import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { remembered } from '../../common/maps.ts';
import type { Design } from '../../design/design.ts';
import type { Check } from '../../timing/report-types.ts';
import type { Timer } from '../../timing/timer.ts';
import { Chip } from '../model/chip.ts';
import { type Draws, planDraws, TrainingChips } from '../model/draws.ts';
import type { ClockModel } from '../model/model.ts';
import { type ClockChoice, scenariosOfClock, withProbe } from '../model/probe.ts';
import { traceClock } from '../model/trace.ts';
import { type ClockView, viewOf } from '../model/view.ts';
import type { Variation } from '../variation/model.ts';
import type { Mixing } from '../variation/sampler.ts';
import { SUMS_A_SINK } from '../variation/trials.ts';
import { findYieldPaths, type YieldPaths } from './paths.ts';

export interface ScenarioPlan {
  name: string;
  model: ClockModel;
  draws: Draws;
  paths: YieldPaths;
  /** For each of its endpoints, the plan's. */
  endpointIds: Int32Array;
}

export interface PlannedEndpoint {
  pin: number;
  check: Check;
  /** Without variation, and the scenario of that. */
  slack: number;
  scenario: string;
}

/** Plain data. Skew is that of the first scenario, and an endpoint's slack its worst in any. */
export interface WholeClockPlan {
  scenarios: ScenarioPlan[];
  endpoints: PlannedEndpoint[];
  variation: Variation;
  mixing: Mixing;
  seed: number;
}

/**
 * A run's sums are the sinks', then three for each endpoint, and then the same three for the worst setup slack, the
 * worst hold slack and the worse of those: the trials in which it failed, its change from nominal, and that squared.
 */
export const SUMS_A_SLACK = 3;
export const WORST_SLACKS = ['setup', 'hold', 'both'] as const;

export const firstSlackSum = ({ scenarios }: WholeClockPlan): number => scenarios[0].model.sinks.length * SUMS_A_SINK;
export const sumCountOf = (plan: WholeClockPlan): number =>
  firstSlackSum(plan) + (plan.endpoints.length + WORST_SLACKS.length) * SUMS_A_SLACK;

/** The nominal values of those slacks. Infinity where there is no such check. */
export function nominalSlacks({ endpoints }: WholeClockPlan): number[] {
  const worstOf = (kind: string): number =>
    endpoints.reduce(
      (least, { check, slack }) => (kind === check || kind === 'both' ? Math.min(least, slack) : least),
      Infinity,
    );
  return [...endpoints.map(({ slack }) => slack), ...WORST_SLACKS.map(worstOf)];
}

const PILOT_CHIPS = 32;
/** The furthest of the pilot's chips is about 2.2σ out, so this reaches beyond 6σ. */
const REACH = 3;

/** How far variation can move one pin's time from another's, or from a port's. */
function windowOf(design: Design, model: ClockModel, variation: Variation): number {
  const [chip, chips] = [new Chip(model), new TrainingChips(design, model, variation, 0)];
  const times = (): number[] => {
    chip.run(true);
    const { signalTime, tapDelay } = chip.gates;
    return model.stages.flatMap(({ signals, firstTap, shape }) =>
      signals.flatMap((own, edge) =>
        own.flatMap(({ id }) =>
          Array.from(shape.pins, (_, pin) => signalTime[id * 2] + tapDelay[(firstTap + pin) * 4 + edge]),
        ),
      ),
    );
  };
  const nominal = times();
  let widest = 0;
  for (const sample of chips.pick(PILOT_CHIPS)) {
    chips.fill(chip.factor, sample);
    let [low, high] = [0, 0];
    times().forEach((time, at) => {
      const change = time - nominal[at] || 0;
      low = Math.min(low, change);
      high = Math.max(high, change);
    });
    widest = Math.max(widest, high - low);
  }
  return REACH * widest + 1e-3;
}

/** The view is of the first scenario. A `window` that is given replaces the one that the variation calls for. */
export function planWholeClock(
  timer: Timer,
  choice: ClockChoice,
  { variation, seed, window }: { variation: Variation; seed: number; window?: number },
): { plan: WholeClockPlan; view: ClockView } {
  let view: ClockView | undefined;
  const traced = scenariosOfClock(timer, choice).map(({ name }) =>
    withProbe(timer, { clock: choice.clock, scenario: name, needsSlacks: true }, (probe) => {
      const model = traceClock(probe);
      view ??= viewOf(probe, model);
      if (view.sinks.length === 0)
        throw new UserError(`The clock ${view.figures.clock} reaches no register in ${name}.`);
      return { name, model, paths: findYieldPaths(probe, model, window ?? windowOf(timer.design, model, variation)) };
    }),
  );
  const { mixing, draws } = planDraws(
    timer.design,
    traced.map(({ model }) => model),
    variation,
  );
  const endpoints: PlannedEndpoint[] = [];
  const known = new Map<string, number>();
  const scenarios = traced.map((own, index): ScenarioPlan => {
    const endpointIds = new Int32Array(own.paths.endpoints.length).fill(NONE);
    let path = 0;
    own.paths.endpoints.forEach(({ pin, check, pathCount }, at) => {
      const slack = own.paths.slack.subarray(path, (path += pathCount)).reduce((a, b) => Math.min(a, b));
      const found = { pin, check, slack, scenario: own.name };
      const id = (endpointIds[at] = remembered(known, `${check} ${pin}`, () => endpoints.push(found) - 1));
      if (slack < endpoints[id].slack) endpoints[id] = found;
    });
    return { ...own, draws: draws[index], endpointIds };
  });
  return { plan: { scenarios, endpoints, variation, mixing, seed }, view: view as ClockView };
}
