import { byteColumn, NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { CellStatus, type Design, DRIVES, LOADS, NetUse } from '../../design/design.ts';
import { isFill, type Master } from '../../design/library.ts';
import { cellCount, driverOf, isPinPlaced, masterOf, masterPinOf, netCount, pinsOfNet } from '../../design/queries.ts';
import { NetFlag, Value } from '../../timing/state.ts';
import type { Timer } from '../../timing/timer.ts';
import { repeaterPinsOf } from '../../design/equivalents.ts';
import type { Restrictions } from '../optimizer.ts';
import { cellsInScope, matchesAny, namedObjects } from './scope.ts';

/** What may not be done to a cell, as bits. To `push` is to move it only to make room for another, or to remove fill for that. */
export const Ban = { resize: 1, move: 2, rewire: 4, push: 8 } as const;
const EVERYTHING = Ban.resize | Ban.move | Ban.rewire | Ban.push;

/** What an optimiser must leave alone. Cells and nets that it adds itself lie beyond the columns, and are free. */
export interface Permissions {
  cellBans: Uint8Array;
  /** No repeater goes into these nets or comes out of them. */
  isNetFrozen: Uint8Array;
  /** By master. */
  isUsable: Uint8Array;
  /** The masters that may be inserted. */
  repeaters: number[];
}

export const isBanned = ({ cellBans }: Permissions, cell: number, ban: number): boolean =>
  cell < cellBans.length && (cellBans[cell] & ban) !== 0;

export const isFrozen = ({ isNetFrozen }: Permissions, net: number): boolean =>
  net < isNetFrozen.length && isNetFrozen[net] === 1;

/** Liberty can mark clock cells, but most libraries leave that to the name, and delay cells always. */
const SPECIAL_PURPOSE = /(^|_)(clk|ck)_?(buf|inv|b|n|dly)|(^|_)(dly|del(ay)?)(\d|_|gate|metal|buf|$)|(^|_)hold/i;

export function permissionsFor(timer: Timer, restrictions: Restrictions = {}): Permissions {
  timer.updateArrivals();
  const { design, constraints } = timer;
  const named = namedObjects(timer, restrictions.dontTouch);
  const isNetFrozen = byteColumn(netCount(design));
  for (let net = 0; net < isNetFrozen.length; net++) isNetFrozen[net] = Number(!canBuffer(timer, net));
  const untouchableNets = new Set([...constraints.dontTouchNets, ...named.nets]);
  for (const net of [...untouchableNets, ...constraints.netLoads.map(({ net }) => net)]) isNetFrozen[net] = 1;

  const cellBans = byteColumn(cellCount(design));
  const rowHeights = new Set(design.floorplan.rows.map(({ height }) => height));
  const lowestRow = Math.min(...rowHeights);
  for (let cell = 0; cell < cellBans.length; cell++) {
    if (design.cells.master[cell] === NONE) continue;
    const master = masterOf(design, cell);
    const isInRows = rowHeights.size === 0 || (rowHeights.has(master.height) && master.height < 2 * lowestRow);
    const isFree =
      design.cells.status[cell] !== CellStatus.fixed && master.kind === 'core' && !master.dontTouch && isInRows;
    cellBans[cell] = isFree ? clockBans(timer, cell) : EVERYTHING;
    if (isFill(master) && !(restrictions.keepDecaps && master.kind === 'decap')) cellBans[cell] &= ~Ban.push;
  }
  for (const cell of [...constraints.dontTouchCells, ...named.cells]) cellBans[cell] = EVERYTHING;
  for (const cell of cellsInConstraints(timer)) if (cell !== NONE) cellBans[cell] |= Ban.rewire;
  for (const net of untouchableNets) {
    for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
      if (design.pins.cell[pin] !== NONE) cellBans[design.pins.cell[pin]] |= Ban.rewire | Ban.move | Ban.push;
    }
  }
  const inScope = cellsInScope(timer, restrictions);
  inScope?.forEach((isIn, cell) => (cellBans[cell] |= isIn ? 0 : EVERYTHING & ~Ban.push));
  for (let net = 0; inScope && net < isNetFrozen.length; net++) {
    if (!pinsOfNet(design, net).some((pin) => inScope[design.pins.cell[pin]])) isNetFrozen[net] = 1;
  }
  return { cellBans, isNetFrozen, ...usableMasters(timer, restrictions, rowHeights) };
}

function usableMasters(
  { design, constraints }: Timer,
  restrictions: Restrictions,
  rowHeights: Set<number>,
): Pick<Permissions, 'isUsable' | 'repeaters'> {
  const { bufferCells = [], dontUse = [] } = restrictions;
  const { masters } = design.library;
  const [isChosen, isRefused] = [matchesAny(bufferCells), matchesAny(dontUse)];
  const isSpecial = (master: Master): boolean => master.isClockCell || SPECIAL_PURPOSE.test(master.name);
  const isUsable = Uint8Array.from(masters, (master, id) => {
    const isAllowed = !master.dontUse && !constraints.dontUseMasters.includes(id) && !isRefused(master.name);
    const fits = rowHeights.size === 0 || (master.width > 0 && rowHeights.has(master.height));
    const isWanted = bufferCells.length > 0 && repeaterPinsOf(master) ? isChosen(master.name) : !isSpecial(master);
    return Number(isAllowed && fits && isWanted);
  });
  const lowestRow = Math.min(...rowHeights);
  const repeaters = [...masters.keys()].filter(
    (id) => isUsable[id] && repeaterPinsOf(masters[id]) && masters[id].height < 2 * lowestRow,
  );
  if (bufferCells.length > 0 && repeaters.length === 0) {
    throw new UserError(`No usable buffer or inverter matches ${bufferCells.join(', ')}.`);
  }
  return { isUsable, repeaters };
}

function canBuffer({ design, state }: Timer, net: number): boolean {
  const driver = driverOf(design, net);
  const untimed = NetFlag.carriesClock | NetFlag.ideal | NetFlag.inLoop;
  if (driver === NONE || design.nets.use[net] !== NetUse.signal) return false;
  if (state.nets.flags[net] & untimed || state.nets.value[net] !== Value.unknown) return false;
  for (let pin = driver; pin !== NONE; pin = design.pins.next[pin]) {
    if (design.pins.role[pin] !== (pin === driver ? DRIVES : LOADS) || !isPinPlaced(design, pin)) return false;
    if (design.pins.cell[pin] !== NONE && isSpecialPin(design, pin)) return false;
  }
  return true;
}

/** A clock pin, though no clock is defined for it, a three-state output, or the outer side of a pad. */
function isSpecialPin(design: Design, pin: number): boolean {
  const { isClock, threeState } = masterPinOf(design, pin);
  if (isClock || threeState) return true;
  if (!['pad', 'cover'].includes(masterOf(design, design.pins.cell[pin]).kind)) return false;
  const net = design.pins.net[pin];
  return design.pins.cell[design.nets.firstPin[net]] === NONE || design.pins.cell[design.nets.lastPin[net]] === NONE;
}

/** A cell that drives a clock is left alone. So is one that loads a clock tree, where a change would shift the skew. */
function clockBans({ design, state }: Timer, cell: number): number {
  const firstPin = design.cells.firstPin[cell];
  let bans = 0;
  for (let pin = firstPin; pin < firstPin + masterOf(design, cell).pins.length; pin++) {
    const net = design.pins.net[pin];
    if (net === NONE) continue;
    const flags = state.nets.flags[net];
    const isClock = flags & NetFlag.carriesClock || design.nets.use[net] === NetUse.clock;
    const drives = design.pins.role[pin] & DRIVES;
    if (isClock && (drives || (flags & NetFlag.carriesClock && !(flags & NetFlag.idealClock)))) return EVERYTHING;
    if (drives && flags & (NetFlag.ideal | NetFlag.inLoop)) bans |= Ban.resize | Ban.rewire;
    if (isClock || flags & (NetFlag.ideal | NetFlag.inLoop) || state.nets.value[net] !== Value.unknown)
      bans |= Ban.rewire;
  }
  return bans;
}

/** The cells that constraints name, or name a pin of. Removing or rewiring them would change what those mean. */
function cellsInConstraints({ design, constraints, graph }: Timer): number[] {
  const { limits, derates, disabledArcs, gatingChecks, constants, idealPins, outputDelays } = constraints;
  const scopes = [...limits, ...derates, ...disabledArcs, ...gatingChecks].map(({ scope }) => scope);
  const pins = [
    ...graph.rules.specialPins,
    ...graph.rules.exceptions.toPins.keys(),
    ...[...constants, ...idealPins, ...outputDelays].map(({ pin }) => pin),
    ...scopes.flatMap(({ kind, id }) => (kind === 'pin' ? [id] : kind === 'net' ? [driverOf(design, id)] : [])),
  ];
  const owners = pins.filter((pin) => pin !== NONE).map((pin) => design.pins.cell[pin]);
  return [...owners, ...scopes.flatMap(({ kind, id }) => (kind === 'cell' ? [id] : []))];
}
