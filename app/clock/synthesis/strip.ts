/** Takes the buffers out of a clock that already has a tree, so that another can be built. */
import { NONE } from '../../common/columns.ts';
import { Changer } from '../../design/changer.ts';
import { cloneDesign, type Design, DRIVES } from '../../design/design.ts';
import { diffDesigns } from '../../design/diff.ts';
import type { Edit } from '../../design/edits.ts';
import { pinsOfNet } from '../../design/queries.ts';
import { inputNetOf, repeaterOf } from '../../design/signals.ts';
import { Ban, isAnchored, isBanned, isFrozen, type Permissions } from '../../optimize/rules/permissions.ts';
import type { ClockModel } from '../model/model.ts';

/** Inverters, gates and whatever is protected stay. */
export function strippingEdits(before: Design, { stages }: ClockModel, permissions: Permissions): Edit[] {
  const design = cloneDesign(before);
  const changer = new Changer(design);
  const nets = new Set(stages.map(({ net }) => net));
  const isRemovable = (cell: number): boolean =>
    repeaterOf(design, cell)?.inverts === false &&
    !isBanned(permissions, cell, Ban.remove) &&
    nets.has(inputNetOf(design, cell)) &&
    !isFrozen(permissions, inputNetOf(design, cell));
  for (const { net } of stages) {
    const pins = pinsOfNet(design, net);
    const buffers = pins.filter((pin) => design.pins.role[pin] & DRIVES).map((pin) => design.pins.cell[pin]);
    if (isFrozen(permissions, net)) continue;
    if (design.routes[net] && buffers.length === 1) changer.route(net, null);
    const isHeld = isAnchored(permissions, net) || pins.some((pin) => design.pins.cell[pin] === NONE);
    if (isHeld || buffers.length === 0 || !buffers.every(isRemovable)) continue;
    const above = inputNetOf(design, buffers[0]);
    for (const cell of buffers) changer.removeCell(cell);
    for (const pin of pinsOfNet(design, net)) changer.reconnect(pin, above);
    changer.route(net, null);
    changer.removeNet(net);
  }
  return diffDesigns(before, design);
}
