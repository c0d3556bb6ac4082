// The one place that decides what may not be touched. Every optimiser, hand edits, `apply` and the net lab ask here.
import { byteColumn, NONE } from '../../common/columns.ts';
import { CellStatus, type Design, DRIVES, LOADS, NetUse } from '../../design/design.ts';
import type { Rect } from '../../design/floorplan.ts';
import { isFill } from '../../design/library.ts';
import { isAddedName } from '../../design/new-names.ts';
import { nameOf } from '../../design/names.ts';
import { cellCount, driverOf, isPinPlaced, masterOf, masterPinOf, netCount } from '../../design/queries.ts';
import { pinsOfCell, pinsOfNet, portCount } from '../../design/queries.ts';
import { wiringOf } from '../../design/routing.ts';
import { repeaterOf } from '../../design/signals.ts';
import type { Timer } from '../../timing/timer.ts';
import type { Preset, Restrictions } from '../optimizer.ts';
import { type Asker, Ban, BanList, type Bans, isBanned } from './bans.ts';
import { findGuards, type Guards, isDiode, noGuards } from './diodes.ts';
import { oneRowTest, type UsableMasters, usableMasters } from './masters.ts';
import { banByMode } from './mode-bans.ts';
import { banByPreset } from './preset.ts';
import { cellsInScope, namedObjects } from './scope.ts';
import { banUntimed } from './untimed.ts';

export { Ban, type BanReason, isBanned, isFrozen, REASONS, whyBanned, whyFrozen } from './bans.ts';

const LEFT_ALONE = Ban.resize | Ban.move | Ban.rewire | Ban.push;

/** Plain data, for any thread. */
export interface Permissions extends Bans, UsableMasters {
  asker: Asker;
  preset: Preset | null;
  guards: Guards;
  /** By net: 1 if it has a pin that may not leave it. The net then lives on, whatever happens to its other pins. */
  isNetAnchored: Uint8Array;
  /** Where every cell that is added or changed must lie, or null for anywhere. */
  region: Rect | null;
}

export const isAnchored = ({ isNetAnchored }: Permissions, net: number): boolean =>
  net < isNetAnchored.length && isNetAnchored[net] === 1;

/** A ban in any mode holds in all. */
export function permissionsFor(timer: Timer, restrictions: Restrictions = {}, asker: Asker = 'optimizer'): Permissions {
  const { whole, design } = timer;
  whole.updateArrivals();
  const modes = [...Map.groupBy(whole.scenarios, ({ mode }) => mode).values()].map(([first]) => first);
  const lifted = [...(restrictions.allow ?? []), ...(restrictions.removeBuffers ? (['port-buffer'] as const) : [])];
  const list = new BanList(cellCount(design), netCount(design), asker, lifted);
  const guards = lifted.includes('diode') ? noGuards() : findGuards(design);
  banByKind(list, design, restrictions);
  banByWiring(list, design);
  banPortBuffers(list, design);
  banGuarded(list, guards);
  for (const mode of modes) banByMode(list, mode);
  const marks = modes.map(({ constraints }) => ({
    cells: constraints.dontTouchCells,
    nets: constraints.dontTouchNets,
  }));
  for (const marked of [...marks, namedObjects(timer, restrictions.dontTouch)]) banMarked(list, design, marked);
  if (list.binds('untimed')) banUntimed(list, whole, modes);
  banByPreset(list, design, restrictions);
  if (list.binds('scope')) banOutside(list, timer, restrictions);
  return {
    ...list.bans,
    ...usableMasters(whole, restrictions),
    asker,
    preset: (list.binds('preset') && restrictions.preset) || null,
    guards,
    isNetAnchored: anchoredNets(design, list.bans),
    region: (list.binds('scope') && restrictions.region) || null,
  };
}

function banByKind(list: BanList, design: Design, { keepDecaps }: Restrictions): void {
  const { masters } = design.library;
  const isOneRow = masters.map(oneRowTest(design));
  for (let cell = 0; cell < cellCount(design); cell++) {
    const id = design.cells.master[cell];
    if (id === NONE) continue;
    const { kind, dontTouch } = masters[id];
    if (kind === 'decap' && keepDecaps) list.ban(cell, LEFT_ALONE, 'decap');
    if (isFill(masters[id])) continue;
    if (design.cells.status[cell] === CellStatus.fixed) list.ban(cell, LEFT_ALONE, 'fixed');
    if (design.floorplan.isFrozen) list.ban(cell, LEFT_ALONE, 'no-rows');
    // A diode may follow its gate.
    if (isDiode(masters[id]))
      list.ban(cell, list.asker === 'optimizer' ? LEFT_ALONE : LEFT_ALONE & ~Ban.move, 'antenna');
    else if (kind !== 'core') list.ban(cell, LEFT_ALONE, 'macro');
    else if (dontTouch) list.ban(cell, LEFT_ALONE | Ban.reconnect, 'dont-touch');
    else if (!isOneRow[id]) list.ban(cell, LEFT_ALONE, 'tall');
  }
}

function banByWiring(list: BanList, design: Design): void {
  const { pins, nets } = design;
  for (let net = 0; net < netCount(design); net++) {
    if (nets.isRemoved[net]) continue;
    const driver = driverOf(design, net);
    const isDrawn = wiringOf(design, net) !== 0;
    // A supply reaches the pins that are tied to it wherever they stand.
    const pinsCells = isDrawn && nets.use[net] !== NetUse.power && nets.use[net] !== NetUse.ground;
    if (isDrawn) list.freeze(net, 'special-net');
    if (design.floorplan.isFrozen) list.freeze(net, 'no-rows');
    if (driver === NONE) list.freeze(net, 'shared-net');
    for (let pin = nets.firstPin[net]; pin !== NONE; pin = pins.next[pin]) {
      const cell = pins.cell[pin];
      if (pins.role[pin] !== (pin === driver ? DRIVES : LOADS)) list.freeze(net, 'shared-net');
      if (!isPinPlaced(design, pin)) list.freeze(net, 'unplaced');
      if (cell === NONE) continue;
      const { isClock, threeState } = masterPinOf(design, pin);
      // Though no clock may be defined for the pin.
      if (isClock) list.freeze(net, 'clock');
      if (threeState || isOutsidePad(design, cell, net)) list.freeze(net, 'shared-net');
      if (pinsCells) list.ban(cell, LEFT_ALONE, 'special-net');
    }
  }
}

const isOutsidePad = (design: Design, cell: number, net: number): boolean =>
  (masterOf(design, cell).kind === 'pad' || masterOf(design, cell).kind === 'cover') &&
  (design.pins.cell[design.nets.firstPin[net]] === NONE || design.pins.cell[design.nets.lastPin[net]] === NONE);

/** They shield a block's timing from what is outside it. Those that Slackline added were never the designer's. */
function banPortBuffers(list: BanList, design: Design): void {
  const { pins } = design;
  for (let port = 0; port < portCount(design); port++) {
    for (const pin of pins.net[port] === NONE ? [] : pinsOfNet(design, pins.net[port])) {
      const cell = pins.cell[pin];
      if (pins.role[pin] === pins.role[port] || repeaterOf(design, cell)?.inverts !== false) continue;
      if (!isAddedName(nameOf(design.cells.names, cell))) list.ban(cell, Ban.remove, 'port-buffer');
    }
  }
}

function banGuarded(list: BanList, { gateOf }: Guards): void {
  for (const [diode, gate] of Object.entries(gateOf)) {
    if (gate === NONE) list.ban(Number(diode), Ban.reconnect, 'diode');
    else list.ban(gate, Ban.move | Ban.push | Ban.rewire, 'diode');
  }
}

function banMarked(list: BanList, design: Design, { cells, nets }: { cells: number[]; nets: number[] }): void {
  for (const cell of cells) list.ban(cell, LEFT_ALONE | Ban.reconnect, 'dont-touch');
  for (const net of nets) {
    list.freeze(net, 'dont-touch');
    for (const pin of pinsOfNet(design, net)) {
      const cell = design.pins.cell[pin];
      if (cell !== NONE) list.ban(cell, Ban.rewire | Ban.move | Ban.push, 'dont-touch-net');
    }
  }
}

/** Cells off the chosen paths may still be pushed aside. The legaliser keeps pushes within a region. */
function banOutside(list: BanList, timer: Timer, restrictions: Restrictions): void {
  const { design } = timer;
  const inScope = cellsInScope(timer, restrictions);
  if (!inScope) return;
  const inRegion = cellsInScope(timer, { region: restrictions.region });
  for (let cell = 0; cell < inScope.length; cell++) {
    if (!inScope[cell]) list.ban(cell, inRegion?.[cell] === 0 ? LEFT_ALONE : LEFT_ALONE & ~Ban.push, 'scope');
  }
  for (let net = 0; net < netCount(design); net++) {
    if (!pinsOfNet(design, net).some((pin) => inScope[design.pins.cell[pin]])) list.freeze(net, 'scope');
  }
}

function anchoredNets(design: Design, bans: Bans): Uint8Array {
  const isNetAnchored = byteColumn(netCount(design));
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (!isBanned(bans, cell, Ban.reconnect) || design.cells.master[cell] === NONE) continue;
    for (const pin of pinsOfCell(design, cell))
      if (design.pins.net[pin] !== NONE) isNetAnchored[design.pins.net[pin]] = 1;
  }
  return isNetAnchored;
}
