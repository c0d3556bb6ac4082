import { diffNetworks } from './clock/diff.ts';
import { NONE } from '../common/columns.ts';
import { CellStatus, type Design } from './design.ts';
import { cellRecord, type Edit, haveSamePins, placementOf } from './edits.ts';
import { findMaster } from './library.ts';
import { findBytes, isSameIn, nameOf, type NameTable, plainName } from './names.ts';
import { isAddedName } from './new-names.ts';
import { cellCount, masterOf, netCount, pinRef } from './queries.ts';
import { equivalentsOf } from './equivalents.ts';
import { inputNetOf, repeaterOf, Signals } from './signals.ts';

/** For each live id of `from`, the live id of the same name in `to`, or NONE. Ids of added items may differ. */
function matchNames(from: NameTable, to: NameTable, isLiveInTo: (id: number) => boolean): Int32Array {
  const matches = new Int32Array(from.count);
  for (let id = 0; id < from.count; id++) {
    const match = isSameIn(from, to, id) ? id : findBytes(to, from.bytes, from.start[id], from.start[id + 1]);
    matches[id] = match !== NONE && isLiveInTo(match) ? match : NONE;
  }
  return matches;
}

/** For each master of `before`, its like in `after`, or NONE. After an update, the two have libraries of their own. */
function matchMasters({ library: old }: Design, { library }: Design): Int32Array {
  return Int32Array.from(old.masters, (master, id) => {
    const match = old === library ? id : findMaster(library, master.name);
    return old === library || (match !== NONE && haveSamePins(master, library.masters[match])) ? match : NONE;
  });
}

function isInPlace({ cells: was }: Design, old: number, { cells }: Design, cell: number): boolean {
  const isUnplaced = cells.status[cell] === CellStatus.unplaced;
  if (isUnplaced || was.status[old] === CellStatus.unplaced) return was.status[old] === cells.status[cell];
  return (
    was.x[old] === cells.x[cell] && was.y[old] === cells.y[cell] && was.orientation[old] === cells.orientation[cell]
  );
}

/** Two branches hand out the same new names, so one name may stand for cells that have nothing in common. */
function cellMatcher(
  before: Design,
  after: Design,
  oldNets: Int32Array,
  masters: Int32Array,
): (old: number, cell: number) => boolean {
  const [oldSignals, signals] = [new Signals(before), new Signals(after)];
  return (old, cell) => {
    const [oldMaster, master] = [masters[before.cells.master[old]], after.cells.master[cell]];
    if (oldMaster === NONE) return false;
    if (oldMaster !== master && !haveSamePins(masterOf(before, old), masterOf(after, cell))) return false;
    if (before.cells.status[old] === CellStatus.fixed) return true;
    if (oldMaster !== master && !equivalentsOf(after.library, master).includes(oldMaster)) return false;
    if (!repeaterOf(before, old) || !repeaterOf(after, cell) || !isAddedName(nameOf(after.cells.names, cell)))
      return true;
    if (isInPlace(before, old, after, cell) && oldNets[inputNetOf(after, cell)] === inputNetOf(before, old))
      return true;
    return oldSignals.sourceOf(old) === signals.sourceOf(cell);
  };
}

/**
 * The shortest edits that turn one revision of a design into another, in an order that applies: cells go,
 * nets come, cells are resized, moved and added, pins are reconnected, and nets go. Clock networks come last.
 */
export function diffDesigns(before: Design, after: Design): Edit[] {
  const oldCells = matchNames(after.cells.names, before.cells.names, (cell) => before.cells.master[cell] !== NONE);
  const oldNets = matchNames(after.nets.names, before.nets.names, (net) => !before.nets.isRemoved[net]);
  const netName = (design: Design, net: number): string | null =>
    net === NONE ? null : nameOf(design.nets.names, net);
  const [changes, additions, reconnections]: Edit[][] = [[], [], []];

  const compareNets = (oldPin: number, pin: number): void => {
    const oldNet = before.pins.net[oldPin];
    const net = after.pins.net[pin];
    if (net === NONE ? oldNet === NONE : oldNet !== NONE && oldNets[net] === oldNet) return;
    const [from, to] = [netName(before, oldNet), netName(after, net)];
    reconnections.push({ kind: 'reconnect', pin: pinRef(after, pin), from, to });
  };
  matchNames(after.ports.names, before.ports.names, () => true).forEach((old, port) => {
    if (old !== NONE) compareNets(old, port);
  });

  const masters = matchMasters(before, after);
  const isSameCell = cellMatcher(before, after, oldNets, masters);
  const isCellKept = new Uint8Array(cellCount(before));
  for (let cell = 0; cell < cellCount(after); cell++) {
    if (after.cells.master[cell] === NONE) continue;
    const [old, master] = [oldCells[cell], masterOf(after, cell)];
    if (old === NONE || !isSameCell(old, cell)) {
      additions.push({ kind: 'addCell', ...cellRecord(after, cell) });
      continue;
    }
    isCellKept[old] = 1;
    const isResized = masters[before.cells.master[old]] !== after.cells.master[cell];
    const isMoved = !isInPlace(before, old, after, cell);
    const name = isResized || isMoved ? nameOf(after.cells.names, cell) : '';
    if (isResized) changes.push({ kind: 'resize', cell: name, from: masterOf(before, old).name, to: master.name });
    if (isMoved)
      changes.push({ kind: 'move', cell: name, from: placementOf(before, old), to: placementOf(after, cell) });
    for (let index = 0; index < master.pins.length; index++) {
      compareNets(before.cells.firstPin[old] + index, after.cells.firstPin[cell] + index);
    }
  }

  const [first, routes, last]: Edit[][] = [[], [], []];
  for (let cell = 0; cell < cellCount(before); cell++) {
    if (before.cells.master[cell] === NONE || isCellKept[cell]) continue;
    first.push({ kind: 'removeCell', ...cellRecord(before, cell) });
  }
  const isNetKept = new Uint8Array(netCount(before));
  for (let net = 0; net < netCount(after); net++) {
    if (after.nets.isRemoved[net]) continue;
    if (oldNets[net] === NONE) first.push({ kind: 'addNet', net: nameOf(after.nets.names, net) });
    else isNetKept[oldNets[net]] = 1;
    const [from, to] = [before.routes[oldNets[net]] ?? null, after.routes[net] ?? null];
    if (from === to || JSON.stringify(from) === JSON.stringify(to)) continue;
    routes.push({ kind: 'route', net: nameOf(after.nets.names, net), from, to });
  }
  for (let net = 0; net < netCount(before); net++) {
    if (before.nets.isRemoved[net] || isNetKept[net]) continue;
    const name = nameOf(before.nets.names, net);
    if (before.routes[net]) last.push({ kind: 'route', net: name, from: before.routes[net], to: null });
    last.push({ kind: 'removeNet', net: name });
  }
  const networks = diffNetworks(before.clockNetworks, after.clockNetworks);
  return first.concat(changes, additions, reconnections, routes, last, networks);
}

/** How two designs from different files differ in ways that no edit can express, and `diffDesigns` leaves out. */
export function differencesBeyondEdits(before: Design, after: Design): string[] {
  const portsOnlyIn = ({ ports }: Design, other: Design, verb: string): string | false => {
    const matches = matchNames(ports.names, other.ports.names, () => true);
    const [first, ...more] = [...matches.keys()].filter((port) => matches[port] === NONE);
    const others = more.length > 0 ? ` and ${more.length} more` : '';
    return first !== undefined && `ports were ${verb} (${plainName(ports.names, first)}${others})`;
  };
  const [old, now] = [before.floorplan, after.floorplan];
  const masters = matchMasters(before, after);
  const lost = before.cells.master.subarray(0, cellCount(before)).find((master) => masters[master] === NONE);
  return [
    portsOnlyIn(before, after, 'removed'),
    portsOnlyIn(after, before, 'added'),
    old.dbuPerUm !== now.dbuPerUm && `the database units changed from ${old.dbuPerUm} to ${now.dbuPerUm} a µm`,
    old.rows.length > 0 !== now.rows.length > 0 && 'only one of them is placed',
    lost !== undefined && `the library cell ${before.library.masters[lost].name} is gone or has other pins`,
  ].filter((difference) => difference !== false);
}
