// The moves of one net's cells: its driver's sizes, orders of inputs, places and twins, and smaller sizes of its other loads.
import { NONE } from '../../../common/columns.ts';
import { DRIVES } from '../../../design/design.ts';
import { placementOf } from '../../../design/edits.ts';
import { loadsOf, masterOf, pinsOfCell, pinsOfNet, pinX, pinY } from '../../../design/queries.ts';
import { Ban, isBanned, isFrozen } from '../../rules/permissions.ts';
import { withCompanions } from '../../rules/together.ts';
import { Slope } from '../forecast/slopes.ts';
import type { View } from '../forecast/view.ts';
import type { Kit } from './kit.ts';
import { type Clone, netsOfCell, type Resize } from './move.ts';

const MOST_SIDE_LOADS = 3;
const MOST_CLONED_LOADS = 40;
const MOST_PULLING_PINS = 40;
/** The weight of a net that no failing path crosses. */
const FAINT_FLOW = 0.02;
/** In row heights. */
const LEAST_JOURNEY = 3;

export function resizesOf(kit: Kit, cell: number, isOnClock = false): Resize[] {
  const own = kit.design.cells.master[cell];
  if (isBanned(kit.permissions, cell, Ban.resize)) return [];
  return kit
    .sizesFor(own, isOnClock)
    .flatMap((master): Resize[] => (master === own ? [] : [{ kind: 'resize', cell, master }]));
}

export function swapsOf(kit: Kit, cell: number, master: number): Resize[] {
  const { design, permissions } = kit;
  if (isBanned(permissions, cell, Ban.rewire | Ban.reconnect)) return [];
  const netAt = (index: number): number => design.pins.net[design.cells.firstPin[cell] + index];
  const isFree = (index: number): boolean => netAt(index) !== NONE && !isFrozen(permissions, netAt(index));
  return kit
    .ordersFor(master)
    .filter((order) => order.every((from, index) => from === index || (isFree(index) && netAt(from) !== netAt(index))))
    .map((order) => ({ kind: 'resize', cell, master, order }));
}

/** Towards the place where the cell's wires delay least, and half way there. */
export function relocationsOf(kit: Kit, view: View, cell: number): Resize[] {
  const { design } = kit;
  const from = placementOf(design, cell);
  if (!from || isBanned(kit.permissions, cell, Ban.move)) return [];
  const { slopes } = view.ripples;
  // Each net pulls towards the box round its other pins, by what a fF more on it costs.
  const pulls = pinsOfCell(design, cell).flatMap((pin) => {
    const net = design.pins.net[pin];
    if (!view.ripples.switches(net) || design.nets.pinCount[net] > MOST_PULLING_PINS) return [];
    const at = slopes.at(design.nets.firstPin[net], 0);
    const weight = (view.graph.flowThrough(net) + FAINT_FLOW) * slopes.values[at + Slope.delay];
    return { pin, weight, others: pinsOfNet(design, net).filter((other) => design.pins.cell[other] !== cell) };
  });
  const shiftAlong = (axis: typeof pinX): number => {
    const edges = pulls
      .flatMap(({ pin, weight, others }) => {
        const offsets = others.map((other) => axis(design, other) - axis(design, pin));
        return offsets.length > 0
          ? [Math.min(...offsets), Math.max(...offsets)].map((offset) => ({ offset, weight }))
          : [];
      })
      .sort((a, b) => a.offset - b.offset);
    let left = edges.reduce((sum, { weight }) => sum + weight, 0) / 2;
    return edges.find(({ weight }) => (left -= weight) <= 0)?.offset ?? 0;
  };
  const [dx, dy] = [shiftAlong(pinX), shiftAlong(pinY)];
  return [1, 0.5]
    .filter((share) => share * (Math.abs(dx) + Math.abs(dy)) > LEAST_JOURNEY * masterOf(design, cell).height)
    .map((share) => ({ ...from, x: Math.round(from.x + share * dx), y: Math.round(from.y + share * dy) }))
    .map((near) => ({ kind: 'resize', cell, master: design.cells.master[cell], near }));
}

/** For the loads that could shed most capacitance: their lightest size, and the next lighter one. */
export function lighterLoadsOf(kit: Kit, net: number): Resize[] {
  const { design } = kit;
  const found: { saving: number; moves: Resize[] }[] = [];
  for (const pin of loadsOf(design, net)) {
    const cell = design.pins.cell[pin];
    if (cell === NONE || isBanned(kit.permissions, cell, Ban.resize)) continue;
    const loadAs = (master: number): number =>
      design.library.masters[master].pins[pin - design.cells.firstPin[cell]].capacitance[0];
    const own = loadAs(design.cells.master[cell]);
    const lighter = kit.sizesFor(design.cells.master[cell]).filter((master) => loadAs(master) < 0.8 * own);
    if (lighter.length === 0) continue;
    lighter.sort((a, b) => loadAs(a) - loadAs(b));
    const masters = [...new Set([lighter[0], lighter[lighter.length - 1]])];
    found.push({
      saving: own - loadAs(lighter[0]),
      moves: masters.map((master) => ({ kind: 'resize', cell, master })),
    });
  }
  return found
    .sort((a, b) => b.saving - a.saving)
    .slice(0, MOST_SIDE_LOADS)
    .flatMap(({ moves }) => moves);
}

/** The twin takes the most critical load, or half of them by criticality or by place. */
export function clonesOf(kit: Kit, view: View, net: number): Clone[] {
  const { design, permissions } = kit;
  const cell = design.pins.cell[design.nets.firstPin[net]];
  const count = design.nets.pinCount[net] - 1;
  if (count < 2 || count > MOST_CLONED_LOADS || isBanned(permissions, cell, Ban.rewire | Ban.resize)) return [];
  const { storage, pins } = masterOf(design, cell);
  const outputs = pinsOfCell(design, cell).filter((pin) => design.pins.role[pin] & DRIVES);
  const nets = netsOfCell(design, cell);
  if (storage || outputs.length > 1 || nets.length < pins.length || nets.some((own) => isFrozen(permissions, own)))
    return [];
  const movable = loadsOf(design, net).filter((pin) => !kit.keepsNet(pin));
  const first = (taken: number, key: (pin: number) => number): number[] =>
    movable.toSorted((a, b) => key(a) - key(b) || a - b).slice(0, taken);
  const splits = [first(1, (pin) => view.slackAt(pin))];
  if (count > 3) {
    const keys = [
      (pin: number) => view.slackAt(pin),
      (pin: number) => pinX(design, pin),
      (pin: number) => pinY(design, pin),
    ];
    splits.push(...keys.map((key) => first(count >> 1, key)));
  }
  return splits
    .map((split) => withCompanions(design, permissions, split) ?? [])
    .filter(({ length }) => length > 0 && length < count)
    .map((sinks) => ({ kind: 'clone', net, cell, master: design.cells.master[cell], sinks }));
}
