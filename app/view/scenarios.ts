import { DEFAULT_NAME } from '../design/design.ts';
import type { Check, ScenarioSummary, SlackSummary, TimingSummary } from '../timing/report-types.ts';
import type { Timer } from '../timing/timer.ts';

/** The part of the timing that is being looked at. By default, setup in the worst of all scenarios. */
export interface Lens {
  scenario?: string;
  check?: Check;
}

export const timerIn = (timer: Timer, { scenario }: Lens): Timer =>
  scenario === undefined ? timer : timer.only(scenario);

/** Figures that were stored in format 1 are those of their one scenario. */
export const scenariosOf = (summary: TimingSummary): Record<string, ScenarioSummary> =>
  summary.scenarios ?? { [DEFAULT_NAME]: summary };

export const hasSeveralScenarios = (summary: TimingSummary): boolean => Object.keys(scenariosOf(summary)).length > 1;

export const hasScenario = (summary: TimingSummary, name: string): boolean => Object.hasOwn(scenariosOf(summary), name);

/** One scenario's figures, or those of all if it is not among them. */
export const figuresIn = (summary: TimingSummary, scenario: string | undefined): TimingSummary =>
  scenario !== undefined && hasScenario(summary, scenario)
    ? { ...scenariosOf(summary)[scenario], wires: summary.wires }
    : summary;

export const overLimits = ({ slewViolations, capViolations, fanoutViolations }: ScenarioSummary): number =>
  slewViolations + capViolations + fanoutViolations;

/** A summary in which the figures that a lens shows are replaced. */
export function withSeen(
  summary: TimingSummary,
  { scenario, check = 'setup' }: Lens,
  seen: SlackSummary,
): TimingSummary {
  if (scenario === undefined) return { ...summary, [check]: seen };
  const scenarios = scenariosOf(summary);
  return { ...summary, scenarios: { ...scenarios, [scenario]: { ...scenarios[scenario], [check]: seen } } };
}
