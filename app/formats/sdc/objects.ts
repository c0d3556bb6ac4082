import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { addBytes, createNameTable, findBytes, type NameTable, plainName } from '../../design/names.ts';
import { pinName } from '../../design/queries.ts';
import { BACKSLASH, SLASH } from '../text/ascii.ts';
import { Handle, List } from '../tcl/value.ts';
import type { ClockTable } from './clock-table.ts';

/** A `module` is an instance that was flattened, and lives on as a prefix of its cells' names. Its pins are aliases. */
export const KINDS = [
  'port',
  'pin',
  'cell',
  'net',
  'clock',
  'library cell',
  'library pin',
  'library',
  'module',
  'module pin',
  'design',
] as const;
export type Kind = (typeof KINDS)[number];

const PINS_PER_MASTER = 2 ** 20;

export const libraryPinId = (master: number, index: number): number => master * PINS_PER_MASTER + index;
export const splitLibraryPin = (id: number): [master: number, index: number] => [
  Math.floor(id / PINS_PER_MASTER),
  id % PINS_PER_MASTER,
];

/** What an edit has removed keeps its id and its name. */
export function isRemoved({ cells, nets, pins }: Design, kind: Kind, id: number): boolean {
  if (kind === 'net') return nets.isRemoved[id] === 1;
  const cell = kind === 'cell' ? id : kind === 'pin' ? pins.cell[id] : NONE;
  return cell !== NONE && cells.master[cell] === NONE;
}

/** What a query returns. A collection is a Tcl list of these. */
export class SdcObject extends Handle {
  readonly kind: Kind;
  readonly id: number;
  readonly catalog: Catalog;

  constructor(catalog: Catalog, kind: Kind, id: number) {
    super();
    this.catalog = catalog;
    this.kind = kind;
    this.id = id;
  }

  get text(): string {
    return this.catalog.nameOf(this.kind, this.id);
  }

  /** Equal for the same object, and only then. */
  get key(): number {
    return this.id * KINDS.length + KINDS.indexOf(this.kind);
  }
}

/** `flatMap`, which V8 makes several times slower than this. Every line of a long file comes through here. */
export function gather<T, R>(items: readonly T[], expand: (item: T) => R | readonly R[]): R[] {
  const gathered: R[] = [];
  for (const item of items) {
    const part = expand(item);
    if (Array.isArray(part)) for (const element of part) gathered.push(element);
    else gathered.push(part as R);
  }
  return gathered;
}

export function distinct(objects: readonly SdcObject[]): SdcObject[] {
  const seen = new Set<number>();
  return objects.filter((object) => seen.size < seen.add(object.key).size);
}

export const collectionOf = (objects: readonly SdcObject[]): List => new List(objects.slice());

/** Everything that a script can name. */
export class Catalog {
  readonly design: Design;
  readonly clocks: ClockTable;
  readonly libraries: string[];
  private moduleNames: NameTable | null = null;

  constructor(design: Design, clocks: ClockTable) {
    this.design = design;
    this.clocks = clocks;
    this.libraries = [...new Set(design.library.masters.map((master) => master.libraryName))];
  }

  /** Pins that are ports come back as ports. */
  objects(kind: Kind, ids: readonly number[]): SdcObject[] {
    const { cell } = this.design.pins;
    return ids.map((id) => new SdcObject(this, kind === 'pin' && cell[id] === NONE ? 'port' : kind, id));
  }

  get modules(): NameTable {
    if (this.moduleNames) return this.moduleNames;
    const modules = createNameTable();
    const { bytes, start, count } = this.design.cells.names;
    for (let cell = 0; cell < count; cell++) {
      for (let at = start[cell + 1] - 1; at > start[cell]; at--) {
        // Where the netlist has modules, a slash in an escaped name is known to be none.
        if (bytes[at] !== SLASH || (this.design.aliases && bytes[at - 1] === BACKSLASH)) continue;
        if (findBytes(modules, bytes, start[cell], at) !== NONE) break;
        addBytes(modules, bytes, start[cell], at);
      }
    }
    return (this.moduleNames = modules);
  }

  nameOf(kind: Kind, id: number): string {
    const { design } = this;
    switch (kind) {
      case 'port':
      case 'pin':
        return isRemoved(design, kind, id) ? `${this.nameOf('cell', design.pins.cell[id])}/?` : pinName(design, id);
      case 'cell':
        return plainName(design.cells.names, id);
      case 'net':
        return plainName(design.nets.names, id);
      case 'module':
        return plainName(this.modules, id);
      case 'module pin':
        return plainName(design.aliases!.names, id);
      case 'clock':
        return this.clocks.all[id].name;
      case 'library':
        return this.libraries[id];
      case 'library cell': {
        const { libraryName, name } = design.library.masters[id];
        return libraryName === '' ? name : `${libraryName}/${name}`;
      }
      case 'library pin': {
        const [master, index] = splitLibraryPin(id);
        return `${this.nameOf('library cell', master)}/${design.library.masters[master].pins[index].name}`;
      }
      case 'design':
        return design.name;
    }
  }
}
