import { FALL, RISE } from '../common/lanes.ts';
import { CELL_TYPES, type CellType, type CheckArc, type DelayArc, type PinType, RAM } from './cell-types.ts';
import { DBU_PER_UM, inputCapacitance, respond, SITE, SUPPLY_VOLTS } from './technology.ts';

const SLEWS = [4, 12, 30, 70, 150, 320, 700];
const CHECK_SLEWS = [4, 40, 200, 700];
/** For a drive of one. */
const LOADS = [0.25, 1, 3, 8, 20, 45, 100];
const MAX_LOAD = 45;
const MAX_SLEW = 320;
const LEAKAGE_NW_PER_SITE = 4.5;
const ENERGY_SLEWS = [4, 320];
const CROSSING_FF_PER_PS = 0.005;
const EDGE_NAMES = ['rise', 'fall'];

const rounded = (value: number): number => Number(value.toFixed(3));
const row = (values: number[]): string => `"${values.map(rounded).join(', ')}"`;
const group = (head: string, ...lines: (string | string[])[]): string[] => [
  `${head} {`,
  ...lines.flat().map((line) => `  ${line}`),
  '}',
];

function table(
  head: string,
  rows: number[],
  columns: number[],
  valueAt: (row: number, column: number) => number,
): string[] {
  const values = rows.map(
    (first, index) =>
      `  ${row(columns.map((second) => valueAt(first, second)))}${index < rows.length - 1 ? ',' : ''} \\`,
  );
  return group(head, `index_1 (${row(rows)});`, `index_2 (${row(columns)});`, 'values ( \\', values, ');');
}

function delayTiming({ from, stages, sense, type, when }: DelayArc, drive: number, slowness: number): string[] {
  const loads = LOADS.map((load) => load * drive);
  const edges = type === 'clear' ? [FALL] : type === 'preset' ? [RISE] : [RISE, FALL];
  return group(
    'timing ()',
    `related_pin : "${from}";`,
    type ? `timing_type : ${type};` : [],
    sense ? `timing_sense : ${sense};` : [],
    when ? `when : "${when}";` : [],
    edges.flatMap((edge) => [
      ...table(
        `cell_${EDGE_NAMES[edge]} (delay)`,
        SLEWS,
        loads,
        (slew, load) => slowness * respond(stages, edge, slew / slowness, load).delay,
      ),
      ...table(
        `${EDGE_NAMES[edge]}_transition (delay)`,
        SLEWS,
        loads,
        (slew, load) => slowness * respond(stages, edge, slew / slowness, load).slew,
      ),
    ]),
  );
}

/** A slow signal needs more time before the clock and less after it; a slow clock does the reverse. */
function checkTiming({ from, type, margin }: CheckArc, slowness: number): string[] {
  const isBefore = /^(setup|recovery)/.test(type);
  const marginAt = (edge: number, clockSlew: number, slew: number): number => {
    const lag = (edge === RISE ? 0.5 : 0.7) * slew ** 0.8 - 0.35 * clockSlew ** 0.8 + 5 * edge;
    return slowness * margin + (isBefore ? lag : -0.6 * lag);
  };
  const edges = type.startsWith('re') ? [RISE] : [RISE, FALL];
  return group(
    'timing ()',
    `related_pin : "${from}";`,
    `timing_type : ${type};`,
    edges.flatMap((edge) =>
      table(`${EDGE_NAMES[edge]}_constraint (check)`, CHECK_SLEWS, CHECK_SLEWS, (clockSlew, slew) =>
        marginAt(edge, clockSlew, slew),
      ),
    ),
  );
}

/** The charge of a cell's inner nodes, and the current that crosses while the input is half way. */
function energy(related: string | null, innerFF: number, drive: number): string[] {
  const fJ = (slew: number, load: number): number =>
    0.5 * SUPPLY_VOLTS ** 2 * (innerFF + CROSSING_FF_PER_PS * drive * slew * (load > drive ? 0.5 : 1));
  const loads = [LOADS[0] * drive, MAX_LOAD * drive];
  return group(
    'internal_power ()',
    related ? `related_pin : "${related}";` : [],
    EDGE_NAMES.flatMap((edge) => table(`${edge}_power (energy)`, ENERGY_SLEWS, loads, fJ)),
  );
}

function energyGroups({ delays, capacitance, attributes }: PinType, drive: number): string[] {
  const arcs = [...new Map(delays.map((arc) => [arc.from, arc])).values()];
  return [
    ...arcs.flatMap(({ from, stages }) =>
      energy(
        from,
        stages.reduce((sum, stage) => sum + inputCapacitance(stage), 0),
        drive,
      ),
    ),
    ...(attributes.includes('clock : true;') ? energy(null, 4 * capacitance, 1) : []),
  ];
}

function pinGroup(pin: PinType, drive: number, slowness: number): string[] {
  const { name, bits, capacitance } = pin;
  const electrical = pin.isOutput
    ? ['direction : output;', `max_capacitance : ${MAX_LOAD * drive};`]
    : [
        'direction : input;',
        `capacitance : ${rounded(capacitance)};`,
        `rise_capacitance : ${rounded(capacitance)};`,
        `fall_capacitance : ${rounded(0.94 * capacitance)};`,
      ];
  return group(
    bits ? `bus (${name})` : `pin (${name})`,
    bits ? `bus_type : bus${bits};` : [],
    electrical,
    pin.attributes,
    pin.delays.flatMap((arc) => delayTiming(arc, drive, slowness)),
    pin.checks.flatMap((check) => checkTiming(check, slowness)),
    energyGroups(pin, drive),
  );
}

function cellGroup({ name, sites, rows, drive, attributes, pins }: CellType, slowness: number): string[] {
  return group(
    `cell (${name})`,
    `area : ${rounded((sites * SITE.width * rows * SITE.height) / DBU_PER_UM ** 2)};`,
    `cell_leakage_power : ${pins.length > 0 ? rounded(LEAKAGE_NW_PER_SITE * sites * rows) : 0};`,
    attributes,
    pins.flatMap((pin) => pinGroup(pin, drive, slowness)),
  );
}

function template(name: string, variables: string[], axes: number[][], kind = 'lu_table'): string[] {
  return group(
    `${kind}_template (${name})`,
    variables.map((variable, index) => `variable_${index + 1} : ${variable};`),
    axes.map((axis, index) => `index_${index + 1} (${row(axis)});`),
  );
}

/** `slowness` is the factor on every transistor's resistance, which makes a corner. */
export function sampleLiberty(name = 'sample', slowness = 1): string {
  const thresholds = { input: 50, output: 50, slew_lower: 20, slew_upper: 80 };
  const library = group(
    `library (${name})`,
    'delay_model : table_lookup;',
    ['time_unit : "1ps";', 'capacitive_load_unit (1, ff);', 'pulling_resistance_unit : "1kohm";'],
    ['voltage_unit : "1V";', 'current_unit : "1mA";', 'leakage_power_unit : "1nW";'],
    ['nom_process : 1;', 'nom_temperature : 25;', `nom_voltage : ${SUPPLY_VOLTS};`],
    group('operating_conditions (usual)', 'process : 1;', 'temperature : 25;', `voltage : ${SUPPLY_VOLTS};`),
    'default_operating_conditions : usual;',
    Object.entries(thresholds).flatMap(([name, percent]) =>
      EDGE_NAMES.map((edge) => `${name}_threshold_pct_${edge} : ${percent};`),
    ),
    ['slew_derate_from_library : 1;', `default_max_transition : ${MAX_SLEW};`, 'default_fanout_load : 1;'],
    template('delay', ['input_net_transition', 'total_output_net_capacitance'], [SLEWS, LOADS]),
    template('check', ['related_pin_transition', 'constrained_pin_transition'], [CHECK_SLEWS, CHECK_SLEWS]),
    template(
      'energy',
      ['input_transition_time', 'total_output_net_capacitance'],
      [ENERGY_SLEWS, [LOADS[0], MAX_LOAD]],
      'power_lut',
    ),
    [RAM.addressBits, RAM.dataBits].flatMap((bits) =>
      group(
        `type (bus${bits})`,
        'base_type : array;',
        'data_type : bit;',
        `bit_width : ${bits};`,
        `bit_from : ${bits - 1};`,
        'bit_to : 0;',
        'downto : true;',
      ),
    ),
    [...CELL_TYPES.values()].flatMap((type) => cellGroup(type, slowness)),
  );
  return `/* Slackline's sample library. It describes no real process. */\n${library.join('\n')}\n`;
}
