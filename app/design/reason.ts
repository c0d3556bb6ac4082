export const VIOLATION_KINDS = ['setup', 'hold', 'slew', 'capacitance', 'fanout'] as const;
export type ViolationKind = (typeof VIOLATION_KINDS)[number];

/** Why an optimiser made an edit. Values are in ps, or for a capacitance in fF and for a fanout in loads. */
export interface Reason {
  /** The violation that gained most by the change: its kind, its pin without escapes, and its scenario. */
  check: ViolationKind;
  pin: string;
  scenario: string;
  /** What this change was forecast to win there, when it was made. */
  won: number;
  /** How many other pins it helped. */
  others: number;
  /** The timer's slack at the pin, or its room under the limit, before and after the whole run. */
  before: number;
  after: number;
}

export const UNITS: Record<ViolationKind, string> = {
  setup: 'ps',
  hold: 'ps',
  slew: 'ps',
  capacitance: 'fF',
  fanout: 'loads',
};

export function describeReason({ check, pin, scenario, won, others, before, after }: Reason): string {
  const besides = others > 0 ? `, and helped ${others} other pin${others === 1 ? '' : 's'}` : '';
  return `${check} at ${pin} in ${scenario}: won ${won} ${UNITS[check]}${besides} (slack ${before} before, ${after} after)`;
}
