import { NONE } from '../../common/columns.ts';
import { DRIVES, LOADS } from '../../design/design.ts';
import type { Direction, Master, MasterPin } from '../../design/library.ts';
import { masterOf, masterPinOf } from '../../design/queries.ts';
import { quoted } from '../tcl/errors.ts';
import { List, type Value } from '../tcl/value.ts';
import { NotApplied } from './call.ts';
import { resolveClock } from './generated-clocks.ts';
import { isCheckArc, isSequential } from './netlist-walk.ts';
import { collectionOf, type Kind, type SdcObject, splitLibraryPin } from './objects.ts';
import type { Session } from './session.ts';

export type Attribute = Value | number | boolean;

/** Undefined where the object has no such attribute. */
export type Getter = (object: SdcObject, session: Session) => Attribute | undefined;

const leafOf = (name: string): string => name.slice(name.lastIndexOf('/') + 1);

function masterBehind({ kind, id }: SdcObject, { design }: Session): Master | undefined {
  if (kind === 'cell' || kind === 'pin') return masterOf(design, kind === 'cell' ? id : design.pins.cell[id]);
  if (kind === 'library pin') return design.library.masters[splitLibraryPin(id)[0]];
  return kind === 'library cell' ? design.library.masters[id] : undefined;
}

function pinBehind(object: SdcObject, session: Session): MasterPin | undefined {
  if (object.kind === 'pin') return masterPinOf(session.design, object.id);
  return object.kind === 'library pin' ? masterBehind(object, session)!.pins[splitLibraryPin(object.id)[1]] : undefined;
}

function directionOf(object: SdcObject, session: Session): Direction | undefined {
  const { kind, id } = object;
  if (kind !== 'port' && kind !== 'module pin') return pinBehind(object, session)?.direction;
  const role = (kind === 'port' ? session.design.pins : session.design.aliases!).role[id];
  if (role === (DRIVES | LOADS)) return 'inout';
  return (role === DRIVES) === (kind === 'port') ? 'input' : 'output';
}

const ofMaster =
  (get: (master: Master) => Attribute): Getter =>
  (object, session) => {
    const master = masterBehind(object, session);
    return master && get(master);
  };

const ofPin =
  (get: (pin: MasterPin, master: Master, session: Session) => Attribute): Getter =>
  (object, session) => {
    const pin = pinBehind(object, session);
    return pin && get(pin, masterBehind(object, session)!, session);
  };

const ofKinds =
  (kinds: Kind[], get: (id: number, session: Session) => Attribute | undefined): Getter =>
  (object, session) =>
    kinds.includes(object.kind) ? get(object.id, session) : undefined;

/** A clock's times in the script's units, without the noise of the conversion. */
function timesOf(id: number, session: Session): number[] | undefined {
  if (resolveClock(session, id)) return undefined;
  const { period, waveform } = session.clocks.all[id];
  return [period, ...waveform].map((time) => Number((time / session.units.ps).toPrecision(13)));
}

const isDataPin = (pin: MasterPin, master: Master): boolean =>
  master.arcs.some((arc) => master.pins[arc.to] === pin && /^(setup|hold)/.test(arc.kind));
const isClockPin = (pin: MasterPin, master: Master): boolean =>
  pin.isClock || master.arcs.some((arc) => master.pins[arc.from] === pin && isCheckArc(arc));
const clocksAt = (pin: number, { clocks, design, budget }: Session): number[] => [
  ...clocks.reaching(design, pin, budget).keys(),
];

/** Keys hold each attribute's names in the common tools. */
const GETTERS: Record<string, Getter> = {
  'full_name hierarchical_name': (object) => object.text,
  name: (object) => (object.kind.endsWith('pin') || object.kind === 'library cell' ? leafOf(object.text) : object.text),
  base_name: (object) => leafOf(object.text),
  'object_class object_type': ({ kind }) =>
    kind === 'module' ? 'cell' : kind.replace('module ', '').replace('library', 'lib').replace(' ', '_'),
  'direction port_direction pin_direction': directionOf,
  'is_hierarchical is_hierarchical_cell': ({ kind }) => kind.startsWith('module'),
  'is_leaf is_primitive': ({ kind }) => !kind.startsWith('module'),
  is_port: ({ kind }) => kind === 'port',
  'ref_name ref_lib_cell_name cell_name': ofMaster((master) => master.name),
  'liberty_cell lib_cell': ofKinds(['cell'], (id, { catalog, design }) =>
    collectionOf(catalog.objects('library cell', [design.cells.master[id]])),
  ),
  area: ofMaster((master) => master.areaUm2),
  is_sequential: ofMaster(isSequential),
  is_combinational: ofMaster((master) => !isSequential(master)),
  'is_flop is_edge_triggered': ofMaster((master) => master.storage?.kind === 'ff'),
  'is_latch is_level_sensitive': ofMaster((master) => master.storage?.kind === 'latch'),
  'is_macro is_macro_cell is_memory_cell': ofMaster((master) => master.kind === 'block'),
  is_pad_cell: ofMaster((master) => master.kind === 'pad'),
  'is_integrated_clock_gating_cell is_clock_gate': ofMaster((master) => master.isClockGate),
  is_buffer: ofMaster(
    ({ pins, arcs }) => pins.length === 2 && arcs[0]?.kind === 'combinational' && arcs[0].sense === 'positive',
  ),
  is_inverter: ofMaster(
    ({ pins, arcs }) => pins.length === 2 && arcs[0]?.kind === 'combinational' && arcs[0].sense === 'negative',
  ),
  dont_use: ofKinds(
    ['library cell'],
    (id, session) => session.design.library.masters[id].dontUse || session.dontUseMasters.has(id),
  ),
  dont_touch: ({ kind, id }, session) =>
    (kind === 'cell' && session.dontTouchCells.has(id)) || (kind === 'net' && session.dontTouchNets.has(id)),
  'lib_pin_name ref_pin_name ref_lib_pin_name': ofPin((pin) => pin.name),
  'is_clock_pin is_register_clock is_clock': ofPin(isClockPin),
  is_data_pin: ofPin(isDataPin),
  'is_async_pin is_async': ofPin((pin, { pins, arcs }) =>
    arcs.some((arc) => pins[arc.from] === pin && (arc.kind === 'clear' || arc.kind === 'preset')),
  ),
  'capacitance pin_capacitance': ofPin((pin, _, { units }) => Math.max(...pin.capacitance) / units.fF),
  clocks: ofKinds(['pin', 'port'], (id, session) =>
    collectionOf(session.catalog.objects('clock', clocksAt(id, session))),
  ),
  'is_clock_network is_clock_used_as_clock': ofKinds(
    ['pin', 'port'],
    (id, session) => clocksAt(id, session).length > 0,
  ),
  is_clock_source: ofKinds(['pin', 'port'], (id, { clocks }) => clocks.definedAt(id).length > 0),
  net: ofKinds(['pin', 'port'], (id, { catalog, design }) =>
    collectionOf(
      catalog.objects(
        'net',
        [design.pins.net[id]].filter((net) => net !== NONE),
      ),
    ),
  ),
  period: ofKinds(['clock'], (id, session) => timesOf(id, session)?.[0]),
  waveform: ofKinds(['clock'], (id, session) => new List(timesOf(id, session)?.slice(1).map(spellAttribute) ?? [])),
  sources: ofKinds(['clock'], (id, { catalog, clocks }) =>
    collectionOf(catalog.objects('pin', clocks.all[id].sources)),
  ),
  is_generated: ofKinds(['clock'], (id, { derivations }) => derivations.has(id)),
  is_virtual: ofKinds(['clock'], (id, { clocks }) => clocks.all[id].sources.length === 0),
  'is_propagated propagated_clock': ofKinds(['clock'], (id, { clocks }) => clocks.all[id].isPropagated),
};

const BY_NAME = new Map(
  Object.entries(GETTERS).flatMap(([names, getter]) => names.split(' ').map((name) => [name, getter])),
);

export function getterOf(name: string, session: Session): Getter {
  const getter = session.ownAttributes.get(name.toLowerCase()) ?? BY_NAME.get(name.toLowerCase());
  if (!getter) throw new NotApplied(`the attribute ${quoted(name)} is not known`);
  return (object) => getter(session.present(object), session);
}

/** Numbers read as doubles, so that `expr` does not divide a period as an integer. */
export function spellAttribute(attribute: Attribute | undefined): Value {
  if (typeof attribute === 'number') return Number.isInteger(attribute) ? attribute.toFixed(1) : String(attribute);
  return typeof attribute === 'boolean' ? String(attribute) : (attribute ?? '');
}
