/** The endpoints of two revisions, matched by name, since revisions with different inputs share no ids. */

export interface SlackShift {
  name: string;
  /** Null where that revision does not have the endpoint, or does not time it. */
  beforePs: number | null;
  afterPs: number | null;
}

export interface ShiftSummary {
  /** Endpoints that both revisions time. The shifts are of these, and positive where slack was gained. */
  matched: number;
  onlyBefore: number;
  onlyAfter: number;
  meanShiftPs: number;
  meanAbsoluteShiftPs: number;
  largestLossPs: number;
  largestGainPs: number;
  newlyFailing: number;
  newlyPassing: number;
}

/** The lowest slack of either revision comes first. */
export function slackShifts(before: Record<string, number>, after: Record<string, number>): SlackShift[] {
  const names = new Set([...Object.keys(after), ...Object.keys(before)]);
  const lowest = ({ beforePs, afterPs }: SlackShift): number => Math.min(beforePs ?? Infinity, afterPs ?? Infinity);
  const shifts = Array.from(names, (name) => ({ name, beforePs: before[name] ?? null, afterPs: after[name] ?? null }));
  return shifts.sort((a, b) => lowest(a) - lowest(b));
}

export const shiftOf = ({ beforePs, afterPs }: SlackShift): number | null =>
  beforePs === null || afterPs === null ? null : afterPs - beforePs;

export function summariseShifts(shifts: SlackShift[]): ShiftSummary {
  const steps = shifts.flatMap((shift) => shiftOf(shift) ?? []);
  const count = (test: (shift: SlackShift) => boolean): number => shifts.filter(test).length;
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / (values.length || 1);
  return {
    matched: steps.length,
    onlyBefore: count(({ afterPs }) => afterPs === null),
    onlyAfter: count(({ beforePs }) => beforePs === null),
    meanShiftPs: mean(steps),
    meanAbsoluteShiftPs: mean(steps.map(Math.abs)),
    largestLossPs: steps.reduce((most, step) => Math.max(most, -step), 0),
    largestGainPs: steps.reduce((most, step) => Math.max(most, step), 0),
    newlyFailing: count(({ beforePs, afterPs }) => (beforePs ?? 0) >= 0 && (afterPs ?? 0) < 0),
    newlyPassing: count(({ beforePs, afterPs }) => (beforePs ?? 0) < 0 && (afterPs ?? -1) >= 0),
  };
}
