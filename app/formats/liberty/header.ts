import { LIMITS, withCommas } from '../limits.ts';
import type { Statements } from './statements.ts';

/** A table's axes as the file gives them, before any change of units. */
export interface Template {
  variables: string[];
  indexes: number[][];
}

/** What a library says outside its cells. */
export interface Header {
  name: string;
  ps: number;
  fF: number;
  kOhm: number;
  nW: number;
  volts: number;
  /** The `default_…`, `slew_…` and `nom_voltage` attributes, in the file's units. */
  numbers: Map<string, number>;
  busStyle: string;
  conditionVoltages: Map<string, number>;
  defaultConditions: string;
  templates: Map<string, Template>;
  busTypes: Map<string, BusType>;
}

export type BusType = [left: number, right: number];

const NUMBERS = new RegExp(
  '^(default_(max_(transition|capacitance|fanout)|fanout_load|(input|output|inout)_pin_cap|cell_leakage_power)' +
    '|slew_(derate_from_library|(upper|lower)_threshold_pct_(rise|fall))|nom_voltage)$',
);
const PREFIXES: Record<string, number> = { f: -15, p: -12, n: -9, u: -6, m: -3, '': 0, k: 3 };

export const createHeader = (name: string): Header => ({
  name,
  ps: 1000,
  fF: 1000,
  kOhm: 1,
  nW: 1,
  volts: 1,
  numbers: new Map(),
  busStyle: '%s[%d]',
  conditionVoltages: new Map(),
  defaultConditions: '',
  templates: new Map(),
  busTypes: new Map(),
});

/** Reads a statement of the library group. Returns whether it bears on cells that have been read already. */
export function readHeaderStatement(input: Statements, header: Header): boolean {
  switch (input.name) {
    case 'time_unit':
      header.ps = readUnit(input, 's', -12);
      return true;
    case 'capacitive_load_unit':
      header.fF = readUnit(input, 'f', -15);
      return true;
    case 'pulling_resistance_unit':
      header.kOhm = readUnit(input, 'ohm', 3);
      return false;
    case 'leakage_power_unit':
      header.nW = readUnit(input, 'w', -9);
      return true;
    case 'voltage_unit':
      header.volts = readUnit(input, 'v', 0);
      return true;
    case 'bus_naming_style':
      header.busStyle = input.value();
      if (!/%s.*%d/.test(header.busStyle)) input.expected('a style such as "%s[%d]"');
      return true;
    case 'default_operating_conditions':
      header.defaultConditions = input.value();
      return true;
    case 'operating_conditions': {
      const name = input.value();
      header.conditionVoltages.set(name, readNumbers(input, 'voltage')[0]);
      return true;
    }
    case 'lu_table_template':
      header.templates.set(input.value(), readTemplate(input));
      return false;
    case 'type':
      header.busTypes.set(input.value(), readBusType(input));
      return false;
    case 'delay_model':
      if (input.value() === 'table_lookup') return false;
      return input.fail(`the delay model is ${input.value()}; only table_lookup (NLDM) libraries can be timed`);
    case 'include_file':
      return input.fail('include_file is not followed; paste the included file in its place');
    default:
      if (!NUMBERS.test(input.name)) return false;
      header.numbers.set(input.name, input.number());
      return true;
  }
}

/** The size of a unit such as `10ps` or `(1, pf)`, in units of ten to the `power` of the base unit. */
function readUnit(input: Statements, base: string, power: number): number {
  const text = input.arguments().join('').replaceAll(' ', '').toLowerCase();
  const [, count, prefix] = new RegExp(`^([\\d.]+(?:e[-+]?\\d+)?)?([fpnumk]?)${base}$`).exec(text) ?? [];
  const size = Number(count ?? 1) * Number(`1e${PREFIXES[prefix] - power}`);
  if (!(size >= 1e-9 && size <= 1e15)) input.expected(`a unit for ${input.name}`);
  return size;
}

/** These attributes of the current group, with NaN for a missing one. */
function readNumbers(input: Statements, ...names: string[]): number[] {
  const values = names.map(() => NaN);
  for (input.enter(); input.next();) if (names.includes(input.name)) values[names.indexOf(input.name)] = input.number();
  return values;
}

/** The axis that `index_2` or `variable_2` is about, or -1. */
export function axisOf(name: string, prefix: string): number {
  return name.length === prefix.length + 1 && name.startsWith(prefix) ? '123'.indexOf(name[prefix.length]) : -1;
}

export function readTemplate(input: Statements): Template {
  const template: Template = { variables: [], indexes: [] };
  for (input.enter(); input.next();) {
    const [variable, index] = [axisOf(input.name, 'variable_'), axisOf(input.name, 'index_')];
    if (variable >= 0) template.variables[variable] = input.value();
    if (index >= 0) template.indexes[index] = input.numbers();
  }
  return template;
}

export function readBusType(input: Statements): BusType {
  const { from } = input;
  const given = new Map<string, number>();
  let isDescending = false;
  for (input.enter(); input.next();) {
    if (input.name === 'downto') isDescending = input.isTrue();
    else if (input.name.startsWith('bit_')) given.set(input.name, input.number());
  }
  const span = ((given.get('bit_width') ?? 1) - 1) * (isDescending ? -1 : 1);
  const left = given.get('bit_from') ?? (given.get('bit_to') ?? Math.max(span, 0)) - span;
  const right = given.get('bit_to') ?? (left + span < 0 ? left - span : left + span);
  if (!Number.isSafeInteger(left) || !Number.isSafeInteger(right) || Math.abs(left - right) >= LIMITS.busBits) {
    input.fail(`a bus must have whole bit numbers, and at most ${withCommas(LIMITS.busBits)} bits`, from);
  }
  return [left, right];
}

export function slewSpanOf({ numbers }: Header): number {
  const span = (edge: string): number =>
    (numbers.get(`slew_upper_threshold_pct_${edge}`) ?? 80) - (numbers.get(`slew_lower_threshold_pct_${edge}`) ?? 20);
  return (span('rise') + span('fall')) / 200 / (numbers.get('slew_derate_from_library') ?? 1);
}

export const voltageOf = (header: Header): number =>
  (header.conditionVoltages.get(header.defaultConditions) || header.numbers.get('nom_voltage') || 0) * header.volts;
