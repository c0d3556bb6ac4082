/** A net difference as a designer counts it: changes that can each be picked or reverted without the others. */
import { append } from '../common/maps.ts';
import type { Edit } from '../design/edits.ts';
import type { Library } from '../design/library.ts';
import { withoutEscapes } from '../design/names.ts';
import { counted, roleOf } from './change-list.ts';

export interface Change {
  kind: 'resize' | 'move' | 'buffering' | 'swap' | 'wire' | 'fillers' | 'clock';
  /** The cell or net, without escapes. */
  subject: string;
  detail: string;
  /** Indexes into the difference, ascending. Apply the edits of several changes in that order too. */
  steps: number[];
}

/** Edits with a key in common depend on each other. */
function keysOf(library: Library, edit: Edit): string[] {
  const net = (name: string | null): string[] => (name === null ? [] : [`net ${name}`]);
  switch (edit.kind) {
    case 'resize':
    case 'move':
      return [`cell ${edit.cell}`];
    case 'addCell':
    case 'removeCell':
      if (roleOf(library, edit.master) === 'filler') return ['fillers'];
      return [`cell ${edit.cell}`, ...edit.connections.flatMap(([, name]) => net(name))];
    case 'reconnect':
      return [...net(edit.from), ...net(edit.to)];
    case 'addNet':
    case 'removeNet':
    case 'route':
      return net(edit.net);
    default:
      return [`clock ${edit.net}`];
  }
}

function groupsOf(keys: string[][]): number[][] {
  const leader = Int32Array.from(keys.keys());
  const find = (step: number): number => {
    while (leader[step] !== step) step = leader[step] = leader[leader[step]];
    return step;
  };
  const firstWith = new Map<string, number>();
  keys.forEach((own, step) => {
    for (const key of own) {
      if (!firstWith.has(key)) firstWith.set(key, step);
      const other = find(firstWith.get(key) as number);
      leader[find(step)] = other;
    }
  });
  const groups = new Map<number, number[]>();
  for (const step of keys.keys()) append(groups, find(step), step);
  return [...groups.values()];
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
  const [pin] = edits.filter((edit) => edit.kind === 'reconnect');
  const [first] = edits;
  if (cells.length > 0 && roleOf(library, cells[0].master) === 'filler') return ['fillers', '', tally(library, edits)];
  if (cells.length === 1) {
    const [{ kind, cell, master }] = cells;
    return ['buffering', cell, `${master} ${kind === 'addCell' ? 'inserted' : 'removed'}`];
  }
  if (cells.length > 1) return ['buffering', pin?.from ?? cells[0].cell, tally(library, edits)];
  if (pin) return ['swap', pin.pin[0] ?? pin.pin[1], tally(library, edits)];
  if (first.kind === 'resize') return ['resize', first.cell, `${first.from} → ${first.to}`];
  if (first.kind === 'move') return ['move', first.cell, 'moved'];
  const net = 'net' in first ? first.net : '';
  return first.kind.startsWith('clock') ? ['clock', net, 'clock wires changed'] : ['wire', net, 'wire changed'];
}

/** `edits` come from `diffDesigns`. The repeaters and pin swaps of nets that touch each other are one change. */
export function groupChanges(library: Library, edits: readonly Edit[]): Change[] {
  return groupsOf(edits.map((edit) => keysOf(library, edit))).map((steps) => {
    const [kind, subject, detail] = describe(
      library,
      steps.map((step) => edits[step]),
    );
    return { kind, subject: withoutEscapes(subject), detail, steps };
  });
}
