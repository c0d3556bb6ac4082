// The presets, under which the netlist keeps its cells and connections, but for sizes and new buffers.
import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import type { Design } from '../../design/design.ts';
import type { Edit } from '../../design/edits.ts';
import { isFill } from '../../design/library.ts';
import { withoutEscapes } from '../../design/names.ts';
import { cellCount, driverOf, findCell, findNet, masterOf, netCount } from '../../design/queries.ts';
import { inputNetOf, repeaterOf } from '../../design/signals.ts';
import type { Restrictions } from '../optimizer.ts';
import { Ban, type BanList, type Bans, whyBanned } from './bans.ts';

export function banByPreset(list: BanList, design: Design, { preset, removeBuffers }: Restrictions): void {
  if (!preset) return;
  if (removeBuffers) throw new UserError(`The preset ${preset} removes no buffer, so they cannot be removed first.`);
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] !== NONE && !isFill(masterOf(design, cell)))
      list.ban(cell, Ban.move | Ban.rewire | Ban.remove, 'preset');
  }
  if (preset === 'size-only') for (let net = 0; net < netCount(design); net++) list.freeze(net, 'preset');
}

/** The net before all the buffers that were added since the bans were made. */
function trunkOf(design: Design, bans: Bans, net: number): number {
  for (let step = 0; net !== NONE && step < netCount(design); step++) {
    const driver = driverOf(design, net);
    const cell = driver === NONE ? NONE : design.pins.cell[driver];
    if (!repeaterOf(design, cell) || whyBanned(bans, cell, Ban.remove).includes('preset')) break;
    net = inputNetOf(design, cell);
  }
  return net;
}

/** Under a preset a pin may go only from one of these to the other. */
export const arePartsOfOneNet = (design: Design, bans: Bans, net: number, other: number): boolean =>
  trunkOf(design, bans, net) === trunkOf(design, bans, other);

/** What an edit does against a preset that no ban on a cell or a net expresses. `design` has all edits applied. */
export function presetFault(design: Design, bans: Bans, edit: Edit): string | null {
  if (edit.kind === 'addCell') {
    const cell = findCell(design, edit.cell);
    const isAllowed = cell === NONE || isFill(masterOf(design, cell)) || repeaterOf(design, cell)?.inverts === false;
    return isAllowed ? null : `${withoutEscapes(edit.cell)} is no buffer, so the preset does not let it be added`;
  }
  if (edit.kind !== 'reconnect') return null;
  const [from, to] = [edit.from, edit.to].map((name) => (name === null ? NONE : findNet(design, name)));
  if (arePartsOfOneNet(design, bans, from, to)) return null;
  return `the preset lets only new buffers come between ${withoutEscapes(edit.pin.filter(Boolean).join('/'))} and its driver`;
}
