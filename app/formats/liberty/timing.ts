import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import type { ArcKind, MasterPin, Sense, Storage, TimingArc } from '../../design/library.ts';
import type { Logic } from '../../design/logic.ts';
import { type Context, readLogic } from './context.ts';
import { opposite, senseOf } from './expression.ts';
import { readTable, scalarTable } from './table.ts';

/** A `timing` group, before its pins are known. A null kind or sense is one that the file leaves out. */
export interface TimingGroup {
  related: string[];
  /** `related_bus_pins`: every related bit reaches every bit of the holder. */
  isCrossed: boolean;
  kind: ArcKind | null;
  sense: Sense | null;
  when: Logic | null;
  delay: [number, number];
  slew: [number, number];
}

const KINDS = new Map<string, ArcKind>([
  ['combinational', 'combinational'],
  ['rising_edge', 'risingEdge'],
  ['falling_edge', 'fallingEdge'],
  ['preset', 'preset'],
  ['clear', 'clear'],
  ['three_state_enable', 'enable'],
  ['three_state_disable', 'disable'],
  ['setup_rising', 'setupRising'],
  ['setup_falling', 'setupFalling'],
  ['hold_rising', 'holdRising'],
  ['hold_falling', 'holdFalling'],
  ['recovery_rising', 'recoveryRising'],
  ['recovery_falling', 'recoveryFalling'],
  ['removal_rising', 'removalRising'],
  ['removal_falling', 'removalFalling'],
]);
const SENSES = new Map<string, Sense>([
  ['positive_unate', 'positive'],
  ['negative_unate', 'negative'],
  ['non_unate', 'both'],
]);
/** Nearly every register has these, and they concern no path. */
const PULSE_TYPES = /^(min_pulse_width|minimum_period|(min|max)_clock_tree_path)$/;
const UNCHECKED_TYPES = /^(non_seq_(setup|hold)|skew|nochange)_/;

/** Returns null for a group that gives no arc. */
export function readTimingGroup(context: Context): TimingGroup | null {
  const { input, caveats } = context;
  const group: TimingGroup = {
    related: [],
    isCrossed: false,
    kind: null,
    sense: null,
    when: null,
    delay: [NONE, NONE],
    slew: [NONE, NONE],
  };
  let isArc = true;
  let absentEdge = NONE;
  for (input.enter(); input.next();) {
    const { name } = input;
    const edge = name.includes('fall') ? FALL : RISE;
    if (name === 'related_pin' || name === 'related_bus_pins') {
      group.related = input.value().match(/[^\s,]+/g) ?? [];
      group.isCrossed = name === 'related_bus_pins';
    } else if (name === 'timing_sense') group.sense = SENSES.get(input.value()) ?? input.expected('a timing sense');
    else if (name === 'when') group.when = readLogic(context);
    else if (name === 'timing_type') {
      const type = input.value();
      if (/_(rise|fall)$/.test(type)) absentEdge = type.endsWith('_rise') ? FALL : RISE;
      group.kind = KINDS.get(type.replace(/_(rise|fall)$/, '')) ?? null;
      isArc = group.kind !== null;
      if (UNCHECKED_TYPES.test(type)) caveats.add('Non-sequential, skew and no-change checks are not made');
      else if (!isArc && !PULSE_TYPES.test(type)) caveats.add(`Timing groups of the type ${type} are left out`);
    } else if (!isArc) continue;
    else if (/^(cell_(rise|fall)|(rise|fall)_constraint)$/.test(name)) group.delay[edge] = readTable(context);
    else if (name === 'rise_transition' || name === 'fall_transition') group.slew[edge] = readTable(context);
    else if (name.startsWith('intrinsic_') && group.delay[edge] === NONE) group.delay[edge] = scalarTable(context);
  }
  if (!isArc) return null;
  if (absentEdge !== NONE) group.delay[absentEdge] = group.slew[absentEdge] = NONE;
  if (group.related.length === 0) caveats.add('Timing groups with no related pin are left out');
  else if (group.delay.every((table) => table === NONE)) caveats.add('Timing groups with no NLDM table are left out');
  else return group;
  return null;
}

/** Without a `timing_type`, an arc from a register's clock to its output is an edge, not a way through. */
function impliedKind(storage: Storage | null, from: MasterPin, to: MasterPin): ArcKind {
  if (!storage || !storage.states.some((state) => senseOf(to.logic, state))) return 'combinational';
  if (senseOf(to.logic, from.name)) return 'combinational';
  const clock = senseOf(storage.clock, from.name);
  if (clock === 'positive') return 'risingEdge';
  if (clock === 'negative') return 'fallingEdge';
  const isInverted = senseOf(to.logic, storage.states[0]) !== 'positive';
  if (senseOf(storage.clear, from.name)) return isInverted ? 'preset' : 'clear';
  if (senseOf(storage.preset, from.name)) return isInverted ? 'clear' : 'preset';
  return 'combinational';
}

function impliedSense(kind: ArcKind, storage: Storage | null, from: MasterPin, to: MasterPin): Sense | null {
  if (kind === 'combinational') return senseOf(to.logic, from.name) ?? senseThroughLatch(storage, from, to);
  if (kind === 'disable') return senseOf(to.threeState, from.name);
  if (kind === 'enable') return opposite(senseOf(to.threeState, from.name));
  if (!storage || (kind !== 'preset' && kind !== 'clear')) return null;
  const active = senseOf(storage.clear, from.name) ?? senseOf(storage.preset, from.name);
  return kind === 'preset' ? active : opposite(active);
}

function senseThroughLatch(storage: Storage | null, from: MasterPin, to: MasterPin): Sense | null {
  if (storage?.kind !== 'latch') return null;
  const toState = senseOf(storage.next, from.name);
  const toPin = senseOf(to.logic, storage.states[0]) ?? opposite(senseOf(to.logic, storage.states[1]));
  return toPin === 'positive' ? toState : toPin === 'negative' ? opposite(toState) : null;
}

export function arcOf(
  group: TimingGroup,
  pins: MasterPin[],
  storage: Storage | null,
  from: number,
  to: number,
): TimingArc {
  const kind = group.kind ?? impliedKind(storage, pins[from], pins[to]);
  const sense = group.sense ?? impliedSense(kind, storage, pins[from], pins[to]) ?? 'both';
  return { from, to, kind, sense, when: group.when, delay: group.delay, slew: group.slew };
}
