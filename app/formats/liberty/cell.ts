import type { MasterKind, Storage, TimingArc } from '../../design/library.ts';
import { type Context, countItems, readLogic } from './context.ts';
import { pinSpelling } from './expression.ts';
import { readBusType, slewSpanOf, voltageOf } from './header.ts';
import { type CellPins, expandName, pinsOf, readPinGroup } from './pins.ts';
import { arcOf, type TimingGroup } from './timing.ts';
import type { LibertyCell } from './types.ts';

const KIND_FLAGS = new Map<string, MasterKind>([
  ['is_filler_cell', 'filler'],
  ['is_decap_cell', 'decap'],
  ['is_tap_cell', 'physical'],
  ['is_macro_cell', 'block'],
  ['interface_timing', 'block'],
  ['pad_cell', 'pad'],
]);
const STORAGE_GROUPS = ['ff', 'latch', 'ff_bank', 'latch_bank', 'statetable', 'memory'];
const STORAGE_FUNCTIONS = new Map<string, 'clock' | 'next' | 'clear' | 'preset'>([
  ['clocked_on', 'clock'],
  ['enable', 'clock'],
  ['next_state', 'next'],
  ['data_in', 'next'],
  ['clear', 'clear'],
  ['preset', 'preset'],
]);

export function readCell(context: Context): LibertyCell {
  const { input, header } = context;
  const cell = emptyCell(context);
  const pins: CellPins = { groups: [], buses: new Map(), bundles: new Map(), busTypes: new Map() };
  const leakageByState = new Map<string, number>();
  let leakage: number | undefined;
  context.caveats = new Set();
  for (input.enter(); input.next();) {
    const { name } = input;
    if (name === 'pin' || name === 'bus' || name === 'bundle') readPinGroup(context, pins);
    else if (name === 'leakage_power') readLeakage(context, leakageByState);
    else if (name === 'cell_leakage_power') leakage = input.number();
    else if (name === 'type') pins.busTypes.set(input.value(), readBusType(input));
    else if (name === 'cell') input.fail(`the cell ${cell.name} lacks its "}"`);
    else if (STORAGE_GROUPS.includes(name) && input.isGroup) {
      if (name === 'memory') cell.kind = 'block';
      cell.storage = joined(cell.storage, readStorage(context));
    } else readAttribute(context, cell);
  }
  leakage ??= leakageByState.get('') ?? mean([...leakageByState.values()]);
  cell.leakageNw = (leakage ?? header.numbers.get('default_cell_leakage_power') ?? 0) * header.nW;
  cell.pins = pinsOf(header, pins);
  cell.arcs = arcsOf(context, cell, pins);
  if (pins.buses.size > 0) cell.buses = Object.fromEntries(pins.buses);
  for (const { kind, from } of cell.arcs) cell.pins[from].isClock ||= kind === 'risingEdge' || kind === 'fallingEdge';
  cell.caveats = [...context.caveats];
  return cell;
}

const mean = (values: number[]): number | undefined =>
  values.length > 0 ? values.reduce((sum, value) => sum + value) / values.length : undefined;

function emptyCell({ input, header }: Context): LibertyCell {
  const slewSpan = slewSpanOf(header);
  if (!(slewSpan > 0 && slewSpan < 100)) input.fail("the library's slew thresholds and slew derate make no sense");
  return {
    name: input.value() || input.fail('this cell has no name'),
    from: input.from,
    libraryName: header.name,
    kind: null,
    areaUm2: 0,
    leakageNw: 0,
    dontUse: false,
    dontTouch: false,
    isClockCell: false,
    isClockGate: false,
    isPowerCell: false,
    footprint: '',
    slewSpan,
    voltage: voltageOf(header),
    pins: [],
    supplyPins: [],
    arcs: [],
    storage: null,
    caveats: [],
  };
}

function readAttribute({ input, caveats }: Context, cell: LibertyCell): void {
  switch (input.name) {
    case 'area':
      cell.areaUm2 = input.number();
      break;
    case 'pg_pin':
      cell.supplyPins.push(pinSpelling(input.value()));
      break;
    case 'cell_footprint':
      cell.footprint = input.value();
      break;
    case 'dont_use':
      cell.dontUse = input.isTrue();
      break;
    case 'dont_touch':
      cell.dontTouch = input.isTrue();
      break;
    case 'is_clock_cell':
      cell.isClockCell = input.isTrue();
      break;
    case 'clock_gating_integrated_cell':
      cell.isClockGate = true;
      break;
    case 'is_level_shifter':
    case 'is_isolation_cell':
    case 'always_on':
      cell.isPowerCell ||= input.isTrue();
      break;
    case 'retention_cell':
    case 'switch_cell_type':
      cell.isPowerCell = true;
      break;
    case 'generated_clock':
      caveats.add('Generated clocks in Liberty are not created; give them in the SDC');
      break;
    case 'antenna_diode_type':
      cell.kind = 'physical';
      break;
    default:
      if (KIND_FLAGS.has(input.name) && input.isTrue()) cell.kind = KIND_FLAGS.get(input.name) ?? null;
  }
}

/** A state has a group for each supply pin, and these add up. The group without a `when` is the average. */
function readLeakage({ input }: Context, byState: Map<string, number>): void {
  let [state, value] = ['', 0];
  for (input.enter(); input.next();) {
    if (input.name === 'when') state = input.symbol();
    else if (input.name === 'value') value = input.number();
  }
  byState.set(state, (byState.get(state) ?? 0) + value);
}

function readStorage(context: Context): Storage {
  const { input } = context;
  const group = input.name;
  const names = input.arguments();
  const kind = group === 'ff' || group === 'latch' ? group : 'other';
  const states = group === 'statetable' ? (names[1]?.match(/\S+/g) ?? []) : names.slice(0, 2);
  const storage: Storage = { kind, states, clock: null, next: null, clear: null, preset: null, detail: '' };
  const details = kind === 'other' ? [`${group}(${names})`] : [];
  for (input.enter(); input.next();) {
    const field = STORAGE_FUNCTIONS.get(input.name);
    if (field) storage[field] = readLogic(context);
    else if (!input.isGroup && input.name !== 'power_down_function') details.push(`${input.name}=${input.value()}`);
  }
  storage.detail = details.sort().join(';').replace(/\s+/g, ' ');
  return storage;
}

/** A state table beside a register only restates it. Two registers make the cell `other`. */
function joined(first: Storage | null, second: Storage): Storage {
  if (!first) return second;
  const [main, rest] = first.kind === 'other' && second.kind !== 'other' ? [second, first] : [first, second];
  return {
    ...main,
    kind: rest.kind === 'other' ? main.kind : 'other',
    states: [...new Set([...main.states, ...rest.states])],
    detail: `${main.detail};${JSON.stringify(rest)}`,
  };
}

function arcsOf(context: Context, cell: LibertyCell, pins: CellPins): TimingArc[] {
  const indexes = new Map(cell.pins.map((pin, index) => [pin.name, index]));
  const arcs: TimingArc[] = [];
  // The clock passes through a clock gate, whatever latch it holds.
  const storage = cell.isClockGate ? null : cell.storage;
  const addArc = (timing: TimingGroup, fromName: string, toName: string): void => {
    const [from, to] = [indexes.get(fromName), indexes.get(toName)];
    if (from !== undefined && to !== undefined) arcs.push(arcOf(timing, cell.pins, storage, from, to));
    else context.caveats.add('Timing groups whose related pin does not exist are left out');
  };
  for (const { members, timing: groups } of pins.groups) {
    for (const timing of groups) {
      for (const name of timing.related) {
        const related = expandName(context, pins, name);
        const isBitwise = !timing.isCrossed && related.length === members.length;
        countItems(context, members.length * (isBitwise ? 1 : related.length));
        members.forEach((to, bit) => {
          for (const from of isBitwise ? [related[bit]] : related) addArc(timing, from, to);
        });
      }
    }
  }
  return arcs;
}
