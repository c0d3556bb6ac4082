// The names of the cells and nets that Slackline adds. In a hierarchy, they lie inside the module of their loads.
import { NONE } from '../common/columns.ts';
import { remembered } from '../common/maps.ts';
import type { Design } from './design.ts';
import { findName, nameOf, type NameTable } from './names.ts';

export const CELL_PREFIX = 'sl_buf_';
export const NET_PREFIX = 'sl_net_';
export const DIODE_PREFIX = 'sl_diode_';

const ADDED_NAME = /(^|\/)sl_(buf|net|diode|clone_\d+)_\d+$/;

export const isAddedName = (name: string): boolean => ADDED_NAME.test(name);

/** A name's path up to and with its last divider, or empty at the top. An escaped slash divides nothing. */
export function moduleOfName(name: string): string {
  const bare = name.includes('\\/') ? name.replace(/\\./gs, '__') : name;
  return name.slice(0, bare.lastIndexOf('/') + 1);
}

/** The innermost module that holds both. Null stands for nothing yet. */
export function commonModule(a: string | null, b: string): string {
  let module = a ?? b;
  while (!b.startsWith(module)) module = moduleOfName(module.slice(0, -1));
  return module;
}

export const moduleOfCell = ({ cells }: Design, cell: number): string =>
  cell === NONE ? '' : moduleOfName(nameOf(cells.names, cell));

/** The innermost module that holds all these pins. A port lies at the top. */
export function moduleOfPins(design: Design, pins: readonly number[]): string {
  let module: string | null = null;
  for (let index = 0; index < pins.length && module !== ''; index++) {
    module = commonModule(module, moduleOfCell(design, design.pins.cell[pins[index]]));
  }
  return module ?? '';
}

/** Hands out names that the design has never had, and takes back those of cells and nets that are gone again. */
export class NameSource {
  /** A name of the user's choice, to hand out next. */
  chosen: string | undefined;
  private readonly prefix: string;
  private readonly table: NameTable;
  private readonly isLive: (name: string) => boolean;
  private readonly issued = new Set<string>();
  private readonly spareByModule = new Map<string, string[]>();
  private readonly isSpare = new Set<string>();
  private counter = 0;

  constructor(prefix: string, table: NameTable, isLive: (name: string) => boolean) {
    this.isLive = isLive;
    this.prefix = prefix;
    this.table = table;
  }

  /** `module` is as `moduleOfPins` gives it. */
  take(module = ''): string {
    const { chosen } = this;
    this.chosen = undefined;
    if (chosen !== undefined) return chosen;
    const spare = this.spareByModule.get(module);
    let name = spare?.pop();
    // Undoing a removal brings a name back into use.
    while (name !== undefined && this.isLive(name)) {
      this.isSpare.delete(name);
      name = spare?.pop();
    }
    while (name === undefined || (!this.issued.has(name) && findName(this.table, name) !== NONE))
      name = `${module}${this.prefix}${++this.counter}`;
    this.issued.add(name);
    this.isSpare.delete(name);
    return name;
  }

  giveBack(name: string): void {
    if (!this.issued.has(name) || this.isSpare.has(name)) return;
    this.isSpare.add(name);
    remembered(this.spareByModule, moduleOfName(name), (): string[] => []).push(name);
  }
}
