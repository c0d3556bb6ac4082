/** A net difference as a designer counts it: changes that can each be picked or reverted without the others. */
import { editGroups } from '../design/edit-groups.ts';
import type { Edit } from '../design/edits.ts';
import type { Library } from '../design/library.ts';
import { withoutEscapes } from '../design/names.ts';
import { counted, roleOf } from './change-list.ts';

export const GROUP_KINDS = ['resize', 'move', 'buffering', 'swap', 'wire', 'fillers', 'clock'] as const;

export interface Change {
  kind: (typeof GROUP_KINDS)[number];
  /** The cell or net, without escapes. */
  subject: string;
  detail: string;
  /** Indexes into the difference, ascending. Apply the edits of several changes in that order too. */
  steps: number[];
}

function tally(library: Library, edits: Edit[]): string {
  const counts = new Map<string, number>();
  for (const edit of edits) {
    if (edit.kind !== 'addCell' && edit.kind !== 'removeCell') continue;
    const key = `${roleOf(library, edit.master)} ${edit.kind === 'addCell' ? 'inserted' : 'removed'}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const pins = edits.filter(({ kind }) => kind === 'reconnect').length;
  if (pins > 0) counts.set('pin reconnected', pins);
  return Array.from(counts, ([key, count]) => `${counted(count, key.split(' ')[0])} ${key.split(' ')[1]}`).join(', ');
}

function describe(library: Library, edits: Edit[]): [Change['kind'], subject: string, detail: string] {
  const cells = edits.flatMap((edit) => ('master' in edit ? [edit] : []));
  const pins = edits.filter((edit) => edit.kind === 'reconnect');
  const [pin] = pins;
  const [first] = edits;
  if (cells.length > 0 && roleOf(library, cells[0].master) === 'filler') return ['fillers', '', tally(library, edits)];
  if (cells.length === 1) {
    const [{ kind, cell, master }] = cells;
    return ['buffering', cell, `${master} ${kind === 'addCell' ? 'inserted' : 'removed'}`];
  }
  if (cells.length > 1) return ['buffering', pin?.from ?? cells[0].cell, tally(library, edits)];
  if (pin) {
    // The gate has two of the pins, and a diode that follows it has one.
    const byCell = [...Map.groupBy(pins, (own) => own.pin[0] ?? own.pin[1])];
    return ['swap', (byCell.find(([, own]) => own.length > 1) ?? byCell[0])[0], tally(library, edits)];
  }
  if (first.kind === 'resize') return ['resize', first.cell, `${first.from} → ${first.to}`];
  if (first.kind === 'move') return ['move', first.cell, 'moved'];
  const net = 'net' in first ? first.net : '';
  return first.kind.startsWith('clock') ? ['clock', net, 'clock wires changed'] : ['wire', net, 'wire changed'];
}

/** `edits` come from `diffDesigns`. The repeaters and pin swaps of nets that touch each other are one change. */
export function groupChanges(library: Library, edits: readonly Edit[]): Change[] {
  return editGroups(library, edits).map((steps) => {
    const [kind, subject, detail] = describe(
      library,
      steps.map((step) => edits[step]),
    );
    return { kind, subject: withoutEscapes(subject), detail, steps };
  });
}
