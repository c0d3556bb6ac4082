import { NONE } from '../../../common/columns.ts';
import { DRIVES, LOADS } from '../../../design/design.ts';
import { pinsOfCell, pinsOfNet } from '../../../design/queries.ts';
import { Block, textOf, type Value } from '../../tcl/value.ts';
import { type Call, defineCommand, NotApplied } from '../call.ts';
import { compileFilter } from '../filter.ts';
import type { Matching } from '../finder.ts';
import { LEVELLED_KINDS } from '../levels.ts';
import { resolveClock } from '../generated-clocks.ts';
import {
  collectionOf,
  distinct,
  gather,
  type Kind,
  libraryPinId,
  type SdcObject,
  splitLibraryPin,
} from '../objects.ts';
import type { Session } from '../session.ts';

/** Each query's kind, and the kinds that its `-of_objects` takes. */
const QUERIES: [names: string, kind: Kind, owners: Kind[]][] = [
  ['get_ports', 'port', ['net', 'clock', 'design']],
  ['get_pins|get_flat_pins', 'pin', ['cell', 'net', 'clock', 'module']],
  ['get_cells|get_flat_cells', 'cell', ['pin', 'net', 'library cell', 'cell']],
  ['get_nets|get_flat_nets', 'net', ['pin', 'port', 'cell']],
  ['get_clocks|get_generated_clocks', 'clock', ['pin', 'port', 'net']],
  ['get_lib_cells', 'library cell', ['cell', 'library pin', 'library']],
  ['get_lib_pins', 'library pin', ['pin', 'library cell']],
  ['get_libs', 'library', ['library cell']],
  ['get_designs', 'design', []],
];

export const matchingOf = (call: Call): Matching => ({
  ignoresCase: call.has('-nocase'),
  isRegexp: call.has('-regexp'),
  isHierarchical: call.has('-hierarchical'),
  isFlat: call.name.startsWith('get_flat'),
});

function pinsOf({ design, clocks, finder }: Session, { kind, id }: SdcObject): number[] {
  if (kind === 'cell') return pinsOfCell(design, id);
  if (kind === 'net') return pinsOfNet(design, id);
  if (kind === 'design') return finder.all('port');
  return kind === 'clock' ? clocks.all[id].sources : [id];
}

/** The ids of the objects of a kind that belong to, or touch, `owner`. */
function related(session: Session, kind: Kind, owner: SdcObject): number[] {
  const { design, finder, catalog } = session;
  const { pins, cells, library } = design;
  if (kind === 'library') return [catalog.libraries.indexOf(library.masters[owner.id].libraryName)];
  if (kind === 'library cell') {
    if (owner.kind === 'library')
      return finder.all(kind).filter((id) => library.masters[id].libraryName === owner.text);
    return [owner.kind === 'cell' ? cells.master[owner.id] : splitLibraryPin(owner.id)[0]];
  }
  if (owner.kind === 'library cell') {
    if (kind === 'cell') return finder.all(kind).filter((cell) => cells.master[cell] === owner.id);
    return library.masters[owner.id].pins.map((_, index) => libraryPinId(owner.id, index));
  }
  const touched = pinsOf(session, owner);
  session.budget.spend(touched.length * 8);
  if (kind === 'port' || kind === 'pin')
    return touched.filter((pin) => (pins.cell[pin] === NONE) === (kind === 'port'));
  if (kind === 'clock')
    return touched.flatMap((pin) => [...session.clocks.reaching(design, pin, session.budget).keys()]);
  if (kind === 'library pin')
    return touched.map((pin) => libraryPinId(cells.master[pins.cell[pin]], pin - cells.firstPin[pins.cell[pin]]));
  return touched.map((pin) => (kind === 'cell' ? pins.cell : pins.net)[pin]).filter((id) => id !== NONE);
}

/** A list's parser would eat the backslashes of a regular expression, unless the user has doubled them for it. */
function patternsOf(session: Session, value: Value, isRegexp: boolean): (SdcObject | string)[] {
  const isRaw = isRegexp && (typeof value === 'string' || value instanceof Block) && !/^\s*\{|\\\\/.test(textOf(value));
  return isRaw ? (textOf(value).match(/\S+/g) ?? []) : session.flatten(value);
}

function findNamed(call: Call, kind: Kind): SdcObject[] {
  const { session } = call;
  const kinds: Kind[] =
    call.name === 'get_flat_cells' && session.design.aliases
      ? ['cell']
      : kind === 'cell'
        ? ['cell', 'module']
        : call.name === 'get_pins'
          ? ['pin', 'module pin']
          : [kind];
  const operands = call.operands.length > 0 ? call.operands : [call.has('-regexp') ? '.*' : '*'];
  const patterns = gather(operands, (operand) => patternsOf(session, operand, call.has('-regexp')));
  const matching = matchingOf(call);
  const found = gather(patterns, (pattern) => {
    if (typeof pattern === 'string') return session.match(pattern, kinds, matching, call.has('-quiet'));
    return kinds.includes(pattern.kind) ? pattern : session.match(pattern.text, kinds, {}, call.has('-quiet'));
  });
  return patterns.length > 1 ? distinct(found) : found;
}

function query(call: Call, kind: Kind, owners: Kind[]): Value {
  const { session } = call;
  const { catalog } = session;
  // Without a pattern, a query sees one level of a hierarchy, as it does with a star.
  const seesLevel = session.design.aliases && LEVELLED_KINDS.includes(kind) && !call.has('-of_objects');
  let objects = call.operands.length > 0 || seesLevel ? findNamed(call, kind) : null;
  const wasEmpty = objects?.length === 0;
  if (call.has('-of_objects')) {
    if (owners.length === 0) throw new NotApplied('-of_objects is not supported');
    const owned = distinct(
      session
        .resolve(call.argument('-of_objects'), owners)
        .flatMap((owner) =>
          owner.kind === 'module'
            ? catalog.objects('module pin', session.finder.find('module pin', `${owner.text}/*`))
            : catalog.objects(kind, related(session, kind, owner)),
        ),
    );
    const keys = new Set(objects && owned.map(({ key }) => key));
    objects = objects?.filter(({ key }) => keys.has(key)) ?? owned;
  }
  objects ??= catalog.objects(kind, session.finder.all(kind));
  if (call.name === 'get_generated_clocks') objects = objects.filter(({ id }) => session.derivations.has(id));
  if (call.has('-include_generated_clocks')) objects = withGeneratedClocks(session, objects);
  const filter = textOf(call.value('-filter') ?? '');
  if (filter.trim() !== '') objects = objects.filter(compileFilter(filter, matchingOf(call), session));
  if (objects.length === 0 && !wasEmpty && !call.has('-quiet')) session.warn(`${call.name} finds nothing`);
  return collectionOf(objects);
}

function withGeneratedClocks(session: Session, masters: SdcObject[]): SdcObject[] {
  const ids = new Set(masters.map(({ id }) => id));
  const generated = session.clocks.live().filter((id) => resolveClock(session, id) === null);
  // A set's iterator also visits what is added meanwhile, which takes in the clocks generated from generated ones.
  for (const master of ids)
    for (const id of generated) if (session.clocks.all[id].generated?.master === master) ids.add(id);
  return session.catalog.objects('clock', [...ids]);
}

function allPorts(call: Call, role: number): Value {
  const { design, finder, clocks, catalog, inputDelays, outputDelays } = call.session;
  let ports = finder.all('port').filter((port) => design.pins.role[port] & role);
  if (call.has('-no_clocks') || call.has('-exclude_clock_ports'))
    ports = ports.filter((port) => clocks.definedAt(port).length === 0);
  if (call.has('-clock')) {
    const [wanted, delays] = [call.ids('-clock', 'clock'), role === DRIVES ? inputDelays : outputDelays];
    ports = ports.filter((port) => delays.get(port)?.some(({ clock }) => clock !== null && wanted.includes(clock)));
  }
  return collectionOf(catalog.objects('port', ports));
}

export function defineQueries(session: Session): void {
  for (const [names, kind, owners] of QUERIES) {
    const flags = `-filter= -of_objects= -hierarchical -regexp -nocase -quiet -exact -leaf -segments ${kind === 'clock' ? '-include_generated_clocks' : '!-hsc='}`;
    defineCommand(session, `${names} ${flags} ?...?`, (call) => query(call, kind, owners));
  }
  defineCommand(session, 'all_inputs -no_clocks -exclude_clock_ports -clock=', (call) => allPorts(call, DRIVES));
  defineCommand(session, 'all_outputs -clock=', (call) => allPorts(call, LOADS));
  defineCommand(session, 'all_clocks', () =>
    collectionOf(session.catalog.objects('clock', session.finder.all('clock'))),
  );
  defineCommand(session, 'all_connected -leaf object', (call) => {
    const connected = call
      .objects(0, 'net', 'port', 'pin')
      .flatMap((owner) =>
        owner.kind === 'net'
          ? session.catalog.objects('pin', pinsOf(session, owner))
          : session.catalog.objects('net', related(session, 'net', owner)),
      );
    return collectionOf(distinct(connected));
  });
}
