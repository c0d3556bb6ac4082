import { NONE } from '../common/columns.ts';
import type { Design } from '../design/design.ts';
import { findMasterPin } from '../design/library.ts';
import { findLoosely, type NameTable, plainName, withoutEscapes } from '../design/names.ts';
import { masterOf } from '../design/queries.ts';
import { exists, type Target } from './targets.ts';

const NAMED_KINDS = ['cell', 'net', 'port'] as const;
type Named = Target & { kind: (typeof NAMED_KINDS)[number] };

export interface Match extends Target {
  name: string;
}

/** Names are only ever appended, so a table's list stays true and only has to catch up. */
const foldedNames = new WeakMap<NameTable, string[]>();

function foldedNamesOf(table: NameTable): string[] {
  const names = foldedNames.get(table) ?? [];
  while (names.length < table.count) names.push(plainName(table, names.length).toLowerCase());
  foldedNames.set(table, names);
  return names;
}

export function holdsInOrder(name: string, parts: string[]): boolean {
  let at = 0;
  for (const part of parts) {
    at = name.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return true;
}

/** The pin that reports call `name`, or NONE. */
export function findReportedPin(design: Design, name: string): number {
  const slash = name.lastIndexOf('/');
  const cell = slash < 0 ? NONE : findLoosely(design.cells.names, name.slice(0, slash));
  const isCell = cell !== NONE && design.cells.master[cell] !== NONE;
  const index = isCell ? findMasterPin(masterOf(design, cell), name.slice(slash + 1)) : NONE;
  return index === NONE ? findLoosely(design.ports.names, name) : design.cells.firstPin[cell] + index;
}

/** Cells, nets and ports whose names hold `text`, in any case; `*` stands for anything. Exact names come first. */
export function searchNames(design: Design, text: string, limit: number): Match[] {
  const wanted = withoutEscapes(text.trim());
  const folded = wanted.toLowerCase();
  const parts = folded.split('*');
  const tables = { cell: design.cells.names, net: design.nets.names, port: design.ports.names };
  const exact: Named[] = [];
  const partial: Named[] = [];
  const pin = findReportedPin(design, wanted);
  if (pin !== NONE && design.pins.cell[pin] !== NONE) exact.push({ kind: 'cell', id: design.pins.cell[pin] });
  for (const kind of NAMED_KINDS) {
    foldedNamesOf(tables[kind]).forEach((name, id) => {
      const list = name === folded ? exact : partial.length < limit && holdsInOrder(name, parts) ? partial : null;
      if (list && exists(design, { kind, id })) list.push({ kind, id });
    });
  }
  return [...exact, ...partial]
    .slice(0, limit)
    .map(({ kind, id }) => ({ kind, id, name: plainName(tables[kind], id) }));
}
