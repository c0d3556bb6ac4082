// In a netlist with modules, a pattern is matched one level at a time, as OpenSTA does it.
import { nameOf, withoutEscapes } from '../../design/names.ts';
import { moduleOfName } from '../../design/new-names.ts';
import { masterPinOf } from '../../design/queries.ts';
import type { Catalog, Kind } from './objects.ts';

export const LEVELLED_KINDS: readonly Kind[] = ['pin', 'cell', 'net', 'module', 'module pin'];

/** With its escapes, which tell a slash in a name from one between levels. */
export function spellingOf(catalog: Catalog, kind: Kind, id: number): string {
  const { cells, nets, pins, aliases } = catalog.design;
  if (kind === 'pin') return `${nameOf(cells.names, pins.cell[id])}/${masterPinOf(catalog.design, id).name}`;
  if (kind === 'module pin') return nameOf(aliases!.names, id);
  return nameOf(kind === 'cell' ? cells.names : kind === 'net' ? nets.names : catalog.modules, id);
}

export const dividersIn = (spelling: string): number => spelling.replace(/\\.|[^/]/gs, '').length;

/** What an object is called inside its own module. A pin's name starts with its cell's. */
export function localName(spelling: string, isPin: boolean): string {
  const owner = moduleOfName(spelling);
  return withoutEscapes(spelling.slice((isPin ? moduleOfName(owner.slice(0, -1)) : owner).length));
}
