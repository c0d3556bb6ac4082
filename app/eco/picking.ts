/** What keeps changes that are picked in several rounds from conflicting with the earlier rounds. */
import { NONE } from '../common/columns.ts';
import type { Design } from '../design/design.ts';
import { type Edit, placementOf, samePlacement } from '../design/edits.ts';
import { isFillEdit } from '../design/legalize/legal-edits.ts';
import { nameOf } from '../design/names.ts';
import { findCell, findNet, findPin, masterOf } from '../design/queries.ts';

function shows(design: Design, edit: Edit, change: readonly Edit[]): boolean {
  const cell = 'cell' in edit ? findCell(design, edit.cell) : NONE;
  const master = cell === NONE ? null : masterOf(design, cell).name;
  switch (edit.kind) {
    case 'resize':
      return master === edit.to;
    case 'move':
      // The legaliser may have put a resized cell elsewhere.
      return change.length > 1 || (cell !== NONE && samePlacement(placementOf(design, cell), edit.to));
    case 'addCell':
      return master === edit.master;
    case 'removeCell':
      return cell === NONE || change.some((other) => other.kind === 'addCell' && other.cell === edit.cell);
    case 'addNet':
    case 'removeNet':
      return (findNet(design, edit.net) === NONE) === (edit.kind === 'removeNet');
    case 'reconnect': {
      const pin = findPin(design, edit.pin);
      const net = pin === NONE ? NONE : design.pins.net[pin];
      return pin !== NONE && (net === NONE ? null : nameOf(design.nets.names, net)) === edit.to;
    }
    case 'route':
      return JSON.stringify(design.routes[findNet(design, edit.net)] ?? null) === JSON.stringify(edit.to);
    default:
      return false;
  }
}

/** `change` holds the edits of one `Change`, or their inverse. Changes of clock networks never count as made. */
export const isMadeIn = (design: Design, change: readonly Edit[]): boolean =>
  change.every((edit) => shows(design, edit, change));

/** An earlier pick may have pushed a cell aside, which is no reason to refuse a change of that cell. */
export function fromPresentPlace(design: Design, edit: Edit): Edit {
  const cell = 'cell' in edit ? findCell(design, edit.cell) : NONE;
  if (cell === NONE || isFillEdit(design, edit)) return edit;
  if (edit.kind === 'move') return { ...edit, from: placementOf(design, cell) };
  return edit.kind === 'removeCell' ? { ...edit, at: placementOf(design, cell) } : edit;
}
