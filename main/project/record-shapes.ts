/** What the JSON records of a project must hold, since the file may be anyone's. */
import { type Check, type Fields, isRecord, listOf, nullOr, record } from '../../app/eco/shape.ts';

const text: Check = (value) => typeof value === 'string';
const number: Check = (value) => typeof value === 'number';
const optional = (check: Check) => (value: unknown) => value === undefined || check(value);
const valuesOf = (check: Check) => (value: unknown) => isRecord(value) && Object.values(value as object).every(check);
const all = (check: Check, ...keys: string[]): Fields => Object.fromEntries(keys.map((key) => [key, check]));

/** JSON writes an endless figure as null. */
const figure = nullOr(number);
const slacks = record(all(figure, 'worstSlackPs', 'tnsPs', 'failing', 'endpoints'));

const checks: Fields = {
  ...all(slacks, 'setup', 'hold'),
  ...all(figure, 'slewViolations', 'capViolations', 'fanoutViolations'),
  power: optional(record(all(number, 'internalUw', 'switchingUw', 'leakageUw', 'totalUw'))),
};

export const isFigures = record({
  ...checks,
  ...all(figure, 'cells', 'areaUm2', 'wireUm', 'leakageUw', 'switchingUw'),
  scenarios: optional(valuesOf(record(checks))),
  wires: optional(record(all(figure, 'extracted', 'adjusted', 'estimated', 'toRoute', 'routedUm'))),
  clock: optional(record({ net: text, ...all(figure, 'wireCapFF', 'maxDelayPs', 'skewPs') })),
});

const outcome = record({
  seconds: number,
  ...all(listOf(text), 'notes', 'warnings'),
  decap: valuesOf(number),
  remaining: listOf(record({ count: number, ...all(text, 'kind', 'explanation', 'example') })),
  curve: listOf(record(all(figure, 'seconds', 'worstSlackPs', 'tnsPs', 'areaUm2'))),
});

export const isOrigin = record({ command: text, outcome: optional(outcome) });

export const isSettings = record({
  top: optional(text),
  saifScope: optional(text),
  wireModel: optional(text),
  wire: optional(record(all(optional(number), 'ohmPerUm', 'fFPerUm'))),
  ...all(optional(listOf(text)), 'corners', 'modes'),
  flow: optional(record({ ...all(listOf(text), 'dontUse', 'dontTouch'), dontTouchRegexp: optional(text) })),
  env: optional(valuesOf(text)),
  sources: listOf(record(all(text, 'from', 'asked', 'name'))),
});

export const isReport = record({
  wire: record({ source: text, ...all(figure, 'ohmPerUm', 'fFPerUm') }),
  notices: listOf(record({ line: number, ...all(text, 'severity', 'file', 'message') })),
  unconstrainedEndpoints: listOf(record(all(text, 'pin', 'reason'))),
  brokenLoops: listOf(record(all(text, 'from', 'to'))),
});
