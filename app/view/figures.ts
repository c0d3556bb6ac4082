import type { Check, LimitViolation, PowerFigures, SlackSummary, TimingSummary } from '../timing/report-types.ts';

/** One line of a timing summary, for the command line and the workbench alike. */
export interface Figure {
  group: 'Setup' | 'Hold' | 'Violations' | 'Design' | 'Power';
  label: string;
  unit: string;
  digits: number;
  /** A slack fails below zero and a count of faults above it. A cost is better lower, but never fails. */
  kind: 'slack' | 'faults' | 'cost';
  of(summary: TimingSummary): number | null;
}

/** Null where nothing is checked, since a total of 0 would read as a pass. */
export const tnsOf = ({ worstSlackPs, tnsPs }: Pick<SlackSummary, 'worstSlackPs' | 'tnsPs'>): number | null =>
  worstSlackPs === null ? null : tnsPs;

export const NOTHING_TIMED =
  'Nothing is timed: no path has a constraint, so there is no slack. Check the clocks and the import report.';

export const isNothingTimed = ({ setup, hold }: TimingSummary): boolean =>
  setup.worstSlackPs === null && hold.worstSlackPs === null;

const checkFigures = (group: Figure['group'], check: Check): Figure[] => [
  { group, label: 'worst slack', unit: 'ps', digits: 1, kind: 'slack', of: (summary) => summary[check].worstSlackPs },
  { group, label: 'TNS', unit: 'ps', digits: 1, kind: 'slack', of: (summary) => tnsOf(summary[check]) },
  {
    group,
    label: 'failing',
    unit: '',
    digits: 0,
    kind: 'faults',
    of: (summary) => (summary[check].worstSlackPs === null ? null : summary[check].failing),
  },
];

type Total = Exclude<keyof TimingSummary, Check | 'scenarios' | 'wires' | 'gatingHold' | 'power'>;

function limit(label: string, field: Total): Figure {
  return { group: 'Violations', label, unit: '', digits: 0, kind: 'faults', of: (summary) => summary[field] };
}

function cost(label: string, unit: string, digits: number, field: Total): Figure {
  return { group: 'Design', label, unit, digits, kind: 'cost', of: (summary) => summary[field] };
}

export const FIGURES: Figure[] = [
  ...checkFigures('Setup', 'setup'),
  ...checkFigures('Hold', 'hold'),
  limit('slew', 'slewViolations'),
  limit('capacitance', 'capViolations'),
  limit('fanout', 'fanoutViolations'),
  cost('cells', '', 0, 'cells'),
  cost('area', 'µm²', 1, 'areaUm2'),
  cost('wire', 'µm', 0, 'wireUm'),
];

const ROUGH_POWER = [cost('mean leakage', 'µW', 3, 'leakageUw'), cost('flat switching', 'µW', 1, 'switchingUw')];

function power(label: string, digits: number, field: keyof PowerFigures): Figure {
  return { group: 'Power', label, unit: 'µW', digits, kind: 'cost', of: (summary) => summary.power?.[field] ?? null };
}

const POWER = [
  power('internal', 1, 'internalUw'),
  power('switching', 1, 'switchingUw'),
  power('leakage', 3, 'leakageUw'),
  power('total', 1, 'totalUw'),
];

/** With the analysis of power where a summary has it, and the quick estimates where one lacks it. */
export const figuresFor = (...summaries: TimingSummary[]): Figure[] => [
  ...FIGURES,
  ...(summaries.every((summary) => summary.power) ? [] : ROUGH_POWER),
  ...(summaries.some((summary) => summary.power) ? POWER : []),
];

/** Where the nets' parasitics come from, and how many nets a router must visit. Empty where all are only estimates. */
export function describeWires({ wires }: TimingSummary): string {
  if (!wires) return '';
  const shown = (count: number): string => count.toLocaleString('en-US');
  const origins = (['extracted', 'adjusted', 'estimated'] as const).filter((origin) => wires[origin] > 0);
  const listed = origins.map((origin) => `${shown(wires[origin])} ${origin}`).join(', ') || 'none';
  return `Nets: ${listed}${wires.toRoute ? `; ${shown(wires.toRoute)} to route` : ''}.`;
}

export const describeNetsToRoute = (count: number): string =>
  count > 1 ? `${count.toLocaleString('en-US')} nets need routing.` : `${count === 1 ? '1' : 'No'} net needs routing.`;

export const LIMIT_UNITS: Record<LimitViolation['kind'], string> = { slew: 'ps', capacitance: 'fF', fanout: 'loads' };

/** Null unless a check fails that only Slackline makes. */
export function gatingNote({ gatingHold }: TimingSummary): string | null {
  if (!gatingHold || gatingHold.failing === 0) return null;
  const checks =
    gatingHold.failing === 1
      ? '1 clock-gating hold check fails'
      : `${gatingHold.failing} clock-gating hold checks fail`;
  return `${checks} by up to ${(-(gatingHold.worstSlackPs ?? 0)).toFixed(1)} ps. OpenSTA checks these a period earlier and passes them, so they are counted apart.`;
}

/** What follows the count in a row of what is left. */
export const LEFT_WORDS = { setup: 'failing', hold: 'failing hold', limit: 'over a limit' };
