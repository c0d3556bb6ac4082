import { NONE } from '../../../common/columns.ts';
import { DRIVES } from '../../../design/design.ts';
import { placementOf } from '../../../design/edits.ts';
import { loadsOf, pinsOfCell } from '../../../design/queries.ts';
import { outputNetOf } from '../../../design/signals.ts';
import { ROOT } from '../../plans/plan.ts';
import type { Ledger } from '../ledger.ts';
import { insertOf } from './buffer-moves.ts';
import type { Kit } from './kit.ts';
import type { Move } from './move.ts';
import { netBefore, removalOf, shiftOf } from './shift-moves.ts';

/** The moves that return a changed cell to what it was in the input, whatever has happened around it since. */
export function takeBacksOf(kit: Kit, ledger: Ledger, cell: number): Move[] {
  const isGone = kit.design.cells.master[cell] === NONE;
  const moves = isGone
    ? revivalOf(kit, ledger, cell)
    : ledger.isNew(cell)
      ? removalsOf(kit, ledger, cell)
      : restoralsOf(kit, ledger, cell);
  return moves.map((move) => ({ ...move, takesBack: true }));
}

function removalsOf(kit: Kit, { twins }: Ledger, cell: number): Move[] {
  const { design } = kit;
  const outputOf = (own: number): number =>
    design.pins.net[pinsOfCell(design, own).find((pin) => design.pins.role[pin] & DRIVES) ?? NONE];
  const [net, gate] = [outputOf(cell), twins.get(cell) ?? NONE];
  const hasGate =
    gate !== NONE && design.cells.master[gate] !== NONE && netBefore(design, net) === netBefore(design, outputOf(gate));
  return [
    ...removalOf(kit, net, netBefore(design, net), true),
    ...(hasGate ? removalOf(kit, net, outputOf(gate)) : []),
  ];
}

function restoralsOf(kit: Kit, ledger: Ledger, cell: number): Move[] {
  const { design } = kit;
  const { original } = ledger;
  const moves: Move[] = ledger
    .shiftedPinsOf(cell)
    .flatMap((pin) => shiftOf(kit, design.pins.net[pin], ledger.homeOf(pin), [pin]));
  const swapped = ledger.orders.get(cell);
  if (!swapped && ledger.standsAsItDid(cell)) return moves;
  const at = ledger.standsAsItDid(cell) ? undefined : (placementOf(original, cell) ?? undefined);
  const order = swapped?.map((_, index) => swapped.indexOf(index));
  return [...moves, { kind: 'resize', cell, master: original.cells.master[cell], order, at }];
}

/** A buffer comes back if its loads are still together. */
function revivalOf(kit: Kit, ledger: Ledger, cell: number): Move[] {
  const { design } = kit;
  const { original } = ledger;
  const [output, at] = [outputNetOf(original, cell), placementOf(original, cell)];
  const sinks = loadsOf(original, output);
  const net = design.pins.net[sinks[0]] ?? NONE;
  const isIntact = (pin: number): boolean =>
    design.pins.net[pin] === net && !ledger.orders.has(design.pins.cell[pin]) && !kit.keepsNet(pin);
  if (!at || net === NONE || !design.nets.isRemoved[output] || !sinks.every(isIntact)) return [];
  const node = kit.wires.of(net).nearest(at.x, at.y);
  const buffer = {
    master: original.cells.master[cell],
    node,
    parent: ROOT,
    at,
    revives: [cell, output] as [number, number],
  };
  return insertOf(kit, net, [buffer], new Map(sinks.map((pin) => [pin, 0])));
}
