/** Gives the cells and nets that a list adds other names where the design already uses theirs. */
import { NONE } from '../common/columns.ts';
import type { Design, PinRef, Route } from '../design/design.ts';
import type { Edit } from '../design/edits.ts';
import { findName, type NameTable } from '../design/names.ts';
import { isAddedName } from '../design/new-names.ts';
import { findCell, findNet } from '../design/queries.ts';

export interface Renaming {
  kind: 'cell' | 'net';
  from: string;
  to: string;
}

/** Follows one kind of name through a list, in order. */
class Names {
  readonly renamed = new Map<string, string>();
  private readonly removed = new Set<string>();
  private readonly isLive: (name: string) => boolean;
  private readonly isTaken: (name: string) => boolean;
  private counter = 0;

  constructor(table: NameTable, isLive: (name: string) => boolean, listed: Set<string>) {
    this.isLive = isLive;
    this.isTaken = (name) => listed.has(name) || findName(table, name) !== NONE;
  }

  of(name: string): string {
    return this.renamed.get(name) ?? name;
  }

  remove(name: string): string {
    this.removed.add(name);
    return this.of(name);
  }

  /** Only the names that Slackline hands out are changed. Any other that is taken is a conflict. */
  add(name: string): string {
    if (isAddedName(name) && this.isLive(name) && !this.removed.has(name) && !this.renamed.has(name)) {
      const stem = name.replace(/\d+$/, '');
      while (this.isTaken(`${stem}${++this.counter}`));
      this.renamed.set(name, `${stem}${this.counter}`);
    }
    return this.of(name);
  }
}

export function withFreeNames(design: Design, edits: readonly Edit[]): { edits: Edit[]; renamed: Renaming[] } {
  const listed = new Set(edits.flatMap((edit) => ('cell' in edit ? edit.cell : 'net' in edit ? edit.net : [])));
  const cells = new Names(design.cells.names, (name) => findCell(design, name) !== NONE, listed);
  const nets = new Names(design.nets.names, (name) => findNet(design, name) !== NONE, listed);
  const net = (name: string | null): string | null => name && nets.of(name);
  const pin = ([cell, name]: PinRef): PinRef => [cell && cells.of(cell), name];
  const route = (old: Route | null): Route | null =>
    old && { ...old, nodes: old.nodes.map((node) => ({ ...node, pin: node.pin && pin(node.pin) })) };
  const rename = (edit: Edit): Edit => {
    switch (edit.kind) {
      case 'resize':
      case 'move':
        return { ...edit, cell: cells.of(edit.cell) };
      case 'reconnect':
        return { ...edit, pin: pin(edit.pin), from: net(edit.from), to: net(edit.to) };
      case 'addCell':
      case 'removeCell': {
        const cell = edit.kind === 'addCell' ? cells.add(edit.cell) : cells.remove(edit.cell);
        return { ...edit, cell, connections: edit.connections.map(([name, on]) => [name, nets.of(on)]) };
      }
      case 'addNet':
        return { ...edit, net: nets.add(edit.net) };
      case 'removeNet':
        return { ...edit, net: nets.remove(edit.net) };
      case 'route':
        return { ...edit, net: nets.of(edit.net), from: edit.from, to: route(edit.to) };
      default:
        return edit;
    }
  };
  const list = (kind: Renaming['kind'], { renamed }: Names): Renaming[] =>
    Array.from(renamed, ([from, to]) => ({ kind, from, to }));
  return { edits: edits.map(rename), renamed: [...list('cell', cells), ...list('net', nets)] };
}
