import { append } from '../common/maps.ts';
import type { Edit } from './edits.ts';
import { findMaster, isFill, type Library } from './library.ts';

/** Edits with a key in common depend on each other. */
export function keysOf(library: Library, edit: Edit): string[] {
  const net = (name: string | null): string[] => (name === null ? [] : [`net ${name}`]);
  switch (edit.kind) {
    case 'resize':
    case 'move':
      return [`cell ${edit.cell}`];
    case 'addCell':
    case 'removeCell':
      if (isFill(library.masters[findMaster(library, edit.master)])) return ['fillers'];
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

/** The indexes of a difference's edits, in groups that can each be made or left out without the others. */
export function editGroups(library: Library, edits: readonly Edit[]): number[][] {
  const keys = edits.map((edit) => keysOf(library, edit));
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
