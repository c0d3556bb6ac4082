import { DEFAULT_NAME } from '../design/design.ts';
import type { ScenarioSummary, TimingSummary } from '../timing/report-types.ts';

/** Figures that were stored in format 1 are those of their one scenario. */
export const scenariosOf = (summary: TimingSummary): Record<string, ScenarioSummary> =>
  summary.scenarios ?? { [DEFAULT_NAME]: summary };

export const hasSeveralScenarios = (summary: TimingSummary): boolean => Object.keys(scenariosOf(summary)).length > 1;
