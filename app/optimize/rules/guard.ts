// The last check before a result is saved. It trusts nothing of how the edits were found, and reads only what they do.
import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { append } from '../../common/maps.ts';
import type { Design } from '../../design/design.ts';
import { type Edit, invertEdits } from '../../design/edits.ts';
import { encloses } from '../../design/floorplan.ts';
import type { Editable } from '../../design/legalize/legal-edits.ts';
import { findMaster, isFill } from '../../design/library.ts';
import { findName, plainName, withoutEscapes } from '../../design/names.ts';
import { isAddedName } from '../../design/new-names.ts';
import { findCell, findNet, outlineOf, pinsOfCell } from '../../design/queries.ts';
import { Signals } from '../../design/signals.ts';
import type { Optimizer } from '../optimizer.ts';
import { Ban, banMessage, freezeMessage, isBanned, isFrozen, REASONS, whyFrozen } from './bans.ts';
import { isBesideGate, isDiode, netOfDiode } from './diodes.ts';
import { type Permissions, permissionsFor } from './permissions.ts';
import { equivalentsOf } from '../../design/equivalents.ts';
import { presetFault } from './preset.ts';

export interface Breach {
  /** The index of the edit, or null if the fault is in the result as a whole. */
  step: number | null;
  message: string;
}

type Reconnection = Edit & { kind: 'reconnect' };

class Inspection {
  private readonly design: Design;
  private readonly permissions: Permissions;
  /** A difference spells a repeater of Slackline's that has changed its tree as removed and added. */
  private readonly remade = new Set<string>();

  constructor(design: Design, permissions: Permissions, edits: readonly Edit[]) {
    this.design = design;
    this.permissions = permissions;
    const removed = new Set<string>();
    for (const edit of edits) if (edit.kind === 'removeCell') removed.add(edit.cell);
    for (const edit of edits)
      if (edit.kind === 'addCell' && removed.has(edit.cell) && isAddedName(edit.cell)) this.remade.add(edit.cell);
  }

  ofEdit(edit: Edit): string | null {
    switch (edit.kind) {
      case 'resize':
        return this.banned(edit.cell, Ban.resize) ?? this.unusable(edit.to) ?? this.outside(edit.cell);
      case 'move': {
        // A move may be a push, or the shift that a change of size needed.
        const isExcused = !this.banned(edit.cell, Ban.push) || !this.banned(edit.cell, Ban.resize);
        return (isExcused ? null : this.banned(edit.cell, Ban.move)) ?? this.outside(edit.cell);
      }
      case 'reconnect':
        return this.banned(edit.pin[0], Ban.reconnect) ?? this.frozen([edit.from, edit.to]);
      case 'addCell':
      case 'removeCell':
        return this.ofWholeCell(edit);
      case 'route':
      case 'removeNet':
        return this.frozen([edit.net]);
      default:
        return null;
    }
  }

  /** Pins were swapped if one now gets the signal of the net that another has left. */
  ofSwaps(edits: readonly Edit[]): string[] {
    const byCell = new Map<string, Reconnection[]>();
    for (const edit of edits) {
      if (edit.kind === 'reconnect' && this.banned(edit.pin[0], Ban.rewire)) append(byCell, edit.pin[0], edit);
    }
    const signals = new Signals(this.design);
    const rootOf = (net: string | null): number =>
      net === null ? NONE : signals.trace(findNet(this.design, net)).root;
    const isKin = (net: string | null, other: string | null): boolean => this.areTwins(rootOf(net), rootOf(other));
    const takesOver = (own: Reconnection, other: Reconnection): boolean =>
      isKin(own.to, other.from) && rootOf(own.from) !== NONE && !isKin(own.to, own.from);
    return [...byCell]
      .filter(([, moved]) => moved.some((own) => moved.some((other) => takesOver(own, other))))
      .map(([cell]) => this.banned(cell, Ban.rewire) as string);
  }

  ofDiodes(edits: readonly Edit[]): string[] {
    const { design, permissions } = this;
    const { cells, pins } = design;
    if (Object.keys(permissions.guards.gateOf).length === 0) return [];
    const names = edits.flatMap((edit) => ('cell' in edit ? edit.cell : 'pin' in edit ? (edit.pin[0] ?? []) : []));
    const touched = new Set(names.map((name) => findName(cells.names, name)));
    return Object.entries(permissions.guards.gateOf).flatMap(([key, gate]) => {
      const diode = Number(key);
      if (gate === NONE || cells.master[diode] === NONE || !(touched.has(diode) || touched.has(gate))) return [];
      const fault = (how: string): string =>
        `the antenna diode ${plainName(cells.names, diode)} would ${how} ${plainName(cells.names, gate)}, which it guards`;
      const isOnNet = (pin: number): boolean => pins.net[pin] !== NONE && pins.net[pin] === netOfDiode(design, diode);
      if (cells.master[gate] === NONE || !pinsOfCell(design, gate).some(isOnNet)) return fault('be cut off from');
      return isBesideGate(design, permissions.guards, diode) ? [] : fault('no longer be beside');
    });
  }

  /** Whether two drivers are one, or may be a gate and its clone, between which loads are free to move. */
  private areTwins(pin: number, other: number): boolean {
    const { cells, pins, library } = this.design;
    const [a, b] = [pin, other].map((own) => (own === NONE ? NONE : pins.cell[own]));
    if (pin === other || a === NONE || b === NONE || a === b) return pin === other;
    const isClone = (cell: number): boolean => isAddedName(plainName(cells.names, cell));
    return (isClone(a) || isClone(b)) && equivalentsOf(library, cells.master[a]).includes(cells.master[b]);
  }

  private ofWholeCell({ kind, cell, master, connections }: Edit & { kind: 'addCell' | 'removeCell' }): string | null {
    const { library, nets } = this.design;
    const own = library.masters[findMaster(library, master)];
    const names = connections.map(([, net]) => net);
    // Fill makes room by going, as other cells do by being pushed.
    if (isFill(own)) return kind === 'removeCell' && this.banned(cell, Ban.push) ? this.banned(cell, Ban.remove) : null;
    if (isDiode(own) && (kind === 'addCell' || isAddedName(cell))) {
      const isSealed = (net: string): boolean =>
        whyFrozen(this.permissions, findName(nets.names, net)).some((reason) => REASONS[reason].binds === 'all');
      return this.frozen(names.filter(isSealed));
    }
    if (this.remade.has(cell)) return this.banned(cell, Ban.reconnect);
    const fault = kind === 'removeCell' ? this.banned(cell, Ban.remove) : (this.unusable(master) ?? this.outside(cell));
    return fault ?? this.frozen(names);
  }

  private banned(name: string | null, ban: number): string | null {
    const cell = name === null ? NONE : findName(this.design.cells.names, name);
    return cell !== NONE && isBanned(this.permissions, cell, ban)
      ? banMessage(this.design, this.permissions, cell, ban)
      : null;
  }

  private frozen(names: (string | null)[]): string | null {
    const { design, permissions } = this;
    for (const name of names) {
      const net = name === null ? NONE : findName(design.nets.names, name);
      if (net !== NONE && isFrozen(permissions, net)) return freezeMessage(design, permissions, net);
    }
    return null;
  }

  /** A designer may choose any library cell. */
  private unusable(name: string): string | null {
    const { asker, isUsable, clockBuffers, delayCells } = this.permissions;
    const master = findMaster(this.design.library, name);
    const isAllowed = isUsable[master] || clockBuffers.includes(master) || delayCells.includes(master);
    return asker !== 'optimizer' || isAllowed ? null : `${name} may not be used`;
  }

  private outside(name: string): string | null {
    const { region } = this.permissions;
    const cell = region ? findCell(this.design, name) : NONE;
    if (!region || cell === NONE || encloses(region, outlineOf(this.design, cell))) return null;
    return `${withoutEscapes(name)} would lie outside the region`;
  }
}

/** The rules that edits break. `design` has them applied, and `permissions` are from before. */
export function breachesOf(design: Design, permissions: Permissions, edits: readonly Edit[]): Breach[] {
  const inspection = new Inspection(design, permissions, edits);
  const ofEdits: Breach[] = [];
  edits.forEach((edit, step) => {
    const message = inspection.ofEdit(edit) ?? (permissions.preset && presetFault(design, permissions, edit));
    if (message !== null) ofEdits.push({ step, message });
  });
  const ofResult = [...inspection.ofSwaps(edits), ...inspection.ofDiodes(edits)];
  return [...ofEdits, ...ofResult.map((message) => ({ step: null, message }))];
}

export function requireNoBreach(design: Design, permissions: Permissions, edits: readonly Edit[]): void {
  const [first, ...others] = breachesOf(design, permissions, edits);
  const more = others.length > 0 ? `, and ${others.length} more` : '';
  if (first) throw new UserError(`Nothing was changed: ${first.message}${more}.`);
}

/** Takes the edits back, and throws, if they break a rule. */
export function enforceRules(target: Editable, permissions: Permissions, edits: readonly Edit[]): void {
  try {
    requireNoBreach(target.design, permissions, edits);
  } catch (error) {
    target.apply(invertEdits(edits));
    throw error;
  }
}

/** The same optimiser, with its result checked against rules that it has had no hand in. */
export const guarded = (optimizer: Optimizer): Optimizer => ({
  ...optimizer,
  run(context) {
    const { timer, options } = context;
    const permissions = permissionsFor(timer, { ...options, allow: optimizer.allowances?.(options) ?? options.allow });
    const edits = optimizer.run(context);
    enforceRules(timer, permissions, edits);
    return edits;
  },
});
