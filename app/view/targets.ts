import { NONE } from '../common/columns.ts';
import { UserError } from '../common/errors.ts';
import type { Design } from '../design/design.ts';
import { cellCount, masterOf, netCount, portCount } from '../design/queries.ts';

export const TARGET_KINDS = ['cell', 'net', 'port', 'pin'] as const;

/** Something that can be selected. Its id holds for as long as the project stays open. */
export interface Target {
  kind: (typeof TARGET_KINDS)[number];
  id: number;
}

export const ownerOfPin = ({ pins }: Design, pin: number): Target =>
  pins.cell[pin] === NONE ? { kind: 'port', id: pin } : { kind: 'cell', id: pins.cell[pin] };

export function exists(design: Design, { kind, id }: Target): boolean {
  if (kind === 'port') return id < portCount(design);
  if (kind === 'net') return id < netCount(design) && !design.nets.isRemoved[id];
  if (kind === 'cell') return id < cellCount(design) && design.cells.master[id] !== NONE;
  if (id >= design.pins.count) return false;
  const owner = ownerOfPin(design, id);
  if (owner.kind === 'port') return true;
  return exists(design, owner) && masterOf(design, owner.id).pins[id - design.cells.firstPin[owner.id]] !== undefined;
}

export function requireTarget(design: Design, target: Target): void {
  if (!exists(design, target)) throw new UserError(`This revision has no such ${target.kind}.`);
}

export const isSameTarget = (a?: Target | null, b?: Target | null): boolean => a?.kind === b?.kind && a?.id === b?.id;
