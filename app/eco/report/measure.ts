import { pinName } from '../../design/queries.ts';
import type { Check, LimitViolation, TimingSummary } from '../../timing/report-types.ts';
import { cellSlacks, endpointSlacks, limitViolations, timingSummary } from '../../timing/reports/summary.ts';
import type { Timer } from '../../timing/timer.ts';

/** What the report shows of one revision. */
export interface Measured {
  label: string;
  summary: TimingSummary;
  slacks: Record<Check, Record<string, number>>;
  /** By endpoint: the scenario that its slack is from. */
  worstIn: Record<Check, Map<string, string>>;
  limits: LimitViolation[];
  cellSlacks: Float32Array;
}

function worstScenarios(timer: Timer, check: Check): Map<string, string> {
  const names = new Map<string, string>();
  timer.forEachEndpoint(check, (pin, _slack, { name }) => names.set(pinName(timer.design, pin), name));
  return names;
}

export const measure = (timer: Timer, label: string): Measured => ({
  label,
  summary: timingSummary(timer),
  slacks: { setup: endpointSlacks(timer, 'setup'), hold: endpointSlacks(timer, 'hold') },
  worstIn: { setup: worstScenarios(timer, 'setup'), hold: worstScenarios(timer, 'hold') },
  limits: limitViolations(timer),
  cellSlacks: cellSlacks(timer),
});
