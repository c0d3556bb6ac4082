import type { Lanes } from '../../common/lanes.ts';
import type { Direction, MasterPin } from '../../design/library.ts';
import type { Logic } from '../../design/logic.ts';
import { LIMITS, withCommas } from '../limits.ts';
import { indexesBetween } from '../text/spelling.ts';
import { type Context, countItems, readLogic } from './context.ts';
import { pinSpelling, renameSignals } from './expression.ts';
import type { BusType, Header } from './header.ts';
import { readTimingGroup, type TimingGroup } from './timing.ts';

/** A `pin`, `bus` or `bundle` group. What an inner group says overrides what the group around it says. */
export interface PinGroup {
  /** The pins that it speaks of. A pin group with a list of names is one of these for each. */
  members: string[];
  /** Its attributes by name, in the file's units. */
  numbers: Map<string, number[]>;
  logic: Map<string, Logic | null>;
  direction: Direction | null;
  isClock: boolean;
  timing: TimingGroup[];
}

/** The pins of the cell being read. */
export interface CellPins {
  /** Outer groups first. */
  groups: PinGroup[];
  buses: Map<string, string[]>;
  bundles: Map<string, string[]>;
  busTypes: Map<string, BusType>;
}

const NUMBERS = /^((rise_|fall_)?capacitance(_range)?|max_(capacitance|transition|fanout)|fanout_load)$/;
const FUNCTIONS = ['function', 'state_function', 'three_state'];
const DIRECTIONS = ['input', 'output', 'inout', 'internal'];

const bitName = ({ busStyle }: Header, bus: string, index: number): string =>
  pinSpelling(busStyle.replace('%d', String(index)).replace('%s', () => bus));

/** The pins that a name stands for: a bus, a bundle, a range such as `D[3:0]`, or one pin. */
export function expandName(context: Context, cell: CellPins, spelled: string): string[] {
  const name = pinSpelling(spelled);
  const whole = cell.buses.get(name) ?? cell.bundles.get(name);
  const range = /\[(\d+):(\d+)\]$/.exec(name);
  if (whole || !range) return whole ?? [name];
  const [left, right] = [Number(range[1]), Number(range[2])];
  if (!(Math.abs(left - right) < LIMITS.busBits)) {
    context.input.fail(`${name} has more than ${withCommas(LIMITS.busBits)} bits`);
  }
  countItems(context, Math.abs(left - right));
  return indexesBetween(left, right).map((index) => bitName(context.header, name.slice(0, range.index), index));
}

export function readPinGroup(context: Context, cell: CellPins): void {
  const { input } = context;
  const { name: kind, from } = input;
  const names = input.arguments();
  if (names.length === 0) input.fail(`this ${kind} has no name`);
  const position = cell.groups.length;
  const group: PinGroup = {
    members: [],
    numbers: new Map(),
    logic: new Map(),
    direction: null,
    isClock: false,
    timing: [],
  };
  for (input.enter(); input.next();) {
    const { name } = input;
    if (name === 'timing') {
      const timing = readTimingGroup(context);
      if (timing) group.timing.push(timing);
    } else if (name === 'pin' && kind !== 'pin') readPinGroup(context, cell);
    else if (name === 'pin' || name === 'cell') input.fail(`the ${kind} ${names[0]} lacks its "}"`);
    else if (input.isGroup) continue;
    else if (name === 'direction') {
      if (!DIRECTIONS.includes(input.value())) input.expected('input, output, inout or internal');
      group.direction = input.value() as Direction;
    } else if (name === 'clock' || name === 'clock_gate_clock_pin') group.isClock ||= input.isTrue();
    else if (FUNCTIONS.includes(name)) group.logic.set(name, readLogic(context));
    else if (NUMBERS.test(name)) group.numbers.set(name, name.endsWith('range') ? input.numbers() : [input.number()]);
    else if (name === 'members') cell.bundles.set(pinSpelling(names[0]), input.arguments().map(pinSpelling));
    else if (name === 'bus_type') for (const bus of names) defineBus(context, cell, pinSpelling(bus));
  }
  const groups = names.map((name) => ({ ...group, members: expandName(context, cell, name) }));
  if (kind !== 'pin' && !cell.buses.has(pinSpelling(names[0])) && !cell.bundles.has(pinSpelling(names[0]))) {
    input.fail(`the ${kind} ${names[0]} has no ${kind === 'bus' ? 'bus_type' : 'members'}`, from);
  }
  for (const { members } of groups) countItems(context, members.length);
  cell.groups.push(...groups, ...cell.groups.splice(position));
}

function defineBus(context: Context, cell: CellPins, bus: string): void {
  const { input, header } = context;
  const [left, right] =
    cell.busTypes.get(input.value()) ??
    header.busTypes.get(input.value()) ??
    input.fail(`the bus type ${input.value()} is not defined before the bus ${bus}`);
  countItems(context, Math.abs(left - right));
  cell.buses.set(
    bus,
    indexesBetween(left, right).map((index) => bitName(header, bus, index)),
  );
}

/** The cell's pins, each from all the groups that speak of it. */
export function pinsOf(header: Header, cell: CellPins): MasterPin[] {
  const groupsByPin = new Map<string, { group: PinGroup; bit: number }[]>();
  for (const group of cell.groups) {
    group.members.forEach((name, bit) => {
      if (!groupsByPin.has(name)) groupsByPin.set(name, []);
      groupsByPin.get(name)?.push({ group, bit });
    });
  }
  return [...groupsByPin].map(([name, groups]) => {
    const numbers = new Map<string, number[]>();
    const logic = new Map<string, Logic | null>();
    let direction: Direction | null = null;
    for (const { group, bit } of groups) {
      if (group.numbers.has('capacitance')) for (const key of EDGE_CAPACITANCES) numbers.delete(key);
      for (const [key, value] of group.numbers) numbers.set(key, value);
      for (const [key, value] of group.logic) logic.set(key, logicOfBit(cell, group, value, bit));
      direction = group.direction ?? direction;
    }
    direction ??= logic.size > 0 ? 'output' : 'input';
    const isClock = groups.some(({ group }) => group.isClock);
    return { name, direction, x: 0, y: 0, isClock, ...pinValues(header, direction, numbers, logic) };
  });
}

const EDGE_CAPACITANCES = ['rise_capacitance', 'fall_capacitance', 'rise_capacitance_range', 'fall_capacitance_range'];

/** In the function of a bus or bundle, another of the same width stands for its matching bit. */
function logicOfBit(cell: CellPins, group: PinGroup, logic: Logic | null, bit: number): Logic | null {
  if (!logic || cell.buses.size + cell.bundles.size === 0) return logic;
  return renameSignals(logic, (name) => {
    const members = cell.buses.get(name) ?? cell.bundles.get(name);
    return members?.length === group.members.length ? members[bit] : name;
  });
}

function pinValues(
  header: Header,
  direction: Direction,
  numbers: Map<string, number[]>,
  logic: Map<string, Logic | null>,
): Omit<MasterPin, 'name' | 'direction' | 'x' | 'y' | 'isClock'> {
  const drives = direction === 'output' || direction === 'inout';
  const valueOf = (name: string, takesDefault: boolean): number | undefined =>
    numbers.get(name)?.[0] ?? (takesDefault ? header.numbers.get(`default_${name}`) : undefined);
  // Libraries write 0 for no limit.
  const limit = (name: string, takesDefault: boolean): number => valueOf(name, takesDefault) || Infinity;
  const capacitance = (edge: string, end: number): number =>
    header.fF *
    (numbers.get(`${edge}_capacitance_range`)?.[end] ??
      valueOf(`${edge}_capacitance`, false) ??
      valueOf('capacitance', false) ??
      valueOf(`${edge === 'rise' ? 'fall' : 'rise'}_capacitance`, false) ??
      header.numbers.get(`default_${direction}_pin_cap`) ??
      0);
  const lanes: Lanes = [capacitance('rise', 1), capacitance('fall', 1), capacitance('rise', 0), capacitance('fall', 0)];
  return {
    capacitance: lanes,
    maxCapacitance: limit('max_capacitance', drives) * header.fF,
    maxSlew: limit('max_transition', drives) * header.ps,
    safeSlew: limit('max_transition', true) * header.ps,
    maxFanout: limit('max_fanout', drives),
    fanoutLoad: valueOf('fanout_load', true) ?? 1,
    logic: logic.get('function') ?? logic.get('state_function') ?? null,
    threeState: logic.get('three_state') ?? null,
  };
}
