import { NONE } from '../../common/columns.ts';
import { findMaster, findMasterPin } from '../../design/library.ts';
import { createNameTable, withoutEscapes } from '../../design/names.ts';
import type { Budget } from '../tcl/budget.ts';
import { compileRegex } from '../tcl/regex.ts';
import { hasWildcard, NameSearch, Wildcard } from './name-search.ts';
import { type Catalog, gather, isRemoved, type Kind, libraryPinId } from './objects.ts';

export interface Matching {
  ignoresCase?: boolean;
  isRegexp?: boolean;
  /** The pattern may start at any level of a name. */
  isHierarchical?: boolean;
}

const BIT_RANGE = /^(.+)\[(\d{1,5}):(\d{1,5})\]$/;
const STEPS_PER_NAME = 16;

function upTo(count: number): number[] {
  const ids = new Array<number>(count);
  for (let id = 0; id < count; id++) ids[id] = id;
  return ids;
}

/** Splits at the last slash. The first part is empty if there is none. */
function splitLeaf(name: string): [string, string] {
  const slash = name.lastIndexOf('/');
  return [name.slice(0, Math.max(slash, 0)), name.slice(slash + 1)];
}

/** Turns patterns into ids. */
export class Finder {
  private readonly catalog: Catalog;
  private readonly budget: Budget;
  private readonly searches = new Map<Kind, NameSearch>();

  constructor(catalog: Catalog, budget: Budget) {
    this.catalog = catalog;
    this.budget = budget;
  }

  all(kind: Kind): number[] {
    const ids = this.everyId(kind);
    this.budget.spend(ids.length * 8);
    return this.present(kind, ids);
  }

  find(kind: Kind, pattern: string, matching: Matching = {}): number[] {
    this.budget.spend(STEPS_PER_NAME + pattern.length);
    if (matching.isRegexp) {
      const regex = compileRegex(pattern, matching, this.budget);
      return this.scan(kind, matching, (name) => regex.matchesWhole(name));
    }
    if (pattern === '*') return this.all(kind);
    const ids = this.present(kind, this.findByWildcard(kind, pattern, matching));
    const range = ids.length === 0 && BIT_RANGE.exec(withoutEscapes(pattern));
    if (!range) return ids;
    const [first, last] = [Number(range[2]), Number(range[3])];
    return upTo(Math.abs(last - first) + 1).flatMap((step) =>
      this.find(kind, `${range[1]}[${first + Math.sign(last - first) * step}]`, matching),
    );
  }

  cellsInside(module: number): number[] {
    return this.find('cell', `${this.catalog.nameOf('module', module)}/*`);
  }

  private present(kind: Kind, ids: number[]): number[] {
    const isGone = (id: number): boolean => isRemoved(this.catalog.design, kind, id);
    return ids.some(isGone) ? ids.filter((id) => !isGone(id)) : ids;
  }

  private everyId(kind: Kind): number[] {
    const { design, clocks, libraries } = this.catalog;
    const { masters } = design.library;
    switch (kind) {
      case 'pin':
        return upTo(design.pins.count).slice(design.ports.names.count);
      case 'clock':
        return clocks.live();
      case 'library':
        return upTo(libraries.length);
      case 'library cell':
        return upTo(masters.length);
      case 'library pin':
        return masters.flatMap(({ pins }, master) => pins.map((_, index) => libraryPinId(master, index)));
      case 'design':
        return [0];
      default:
        return upTo(this.searchOf(kind).table.count);
    }
  }

  private searchOf(kind: 'port' | 'cell' | 'net' | 'module' | 'module pin'): NameSearch {
    let search = this.searches.get(kind);
    if (search && search.count === search.table.count) return search;
    const { catalog } = this;
    const table =
      kind === 'module'
        ? catalog.modules
        : (catalog.design[kind === 'module pin' ? 'aliases' : (`${kind}s` as const)]?.names ?? createNameTable());
    this.searches.set(kind, (search = new NameSearch(table, kind !== 'cell' && kind !== 'module', this.budget)));
    return search;
  }

  /** The slow way: spells out every name. */
  private scan(kind: Kind, { isHierarchical }: Matching, accepts: (name: string) => boolean): number[] {
    const mayStartAtAnyLevel = isHierarchical || kind.startsWith('library');
    return this.all(kind).filter((id) => {
      this.budget.earn();
      this.budget.spend(STEPS_PER_NAME);
      let name = this.catalog.nameOf(kind, id);
      while (!accepts(name)) {
        if (!mayStartAtAnyLevel || !name.includes('/')) return false;
        name = name.slice(name.indexOf('/') + 1);
      }
      return true;
    });
  }

  private findByWildcard(kind: Kind, pattern: string, matching: Matching): number[] {
    const { ignoresCase = false, isHierarchical } = matching;
    const { design, clocks } = this.catalog;
    const search = (named: Parameters<Finder['searchOf']>[0]): number[] => {
      const ids = this.searchOf(named).find(pattern, ignoresCase);
      if (!isHierarchical || pattern[0] === '*') return ids;
      return [...new Set([...ids, ...this.searchOf(named).find(`*/${pattern}`, ignoresCase)])];
    };
    const scan = (): number[] => {
      const wildcard = new Wildcard(pattern, ignoresCase, this.budget);
      return this.scan(kind, matching, (name) => wildcard.matchesText(name));
    };
    switch (kind) {
      case 'port':
      case 'cell':
      case 'module':
        return search(kind);
      case 'net': {
        const ids = search(kind);
        if (ids.length > 0 || !design.aliases) return ids;
        // A net has one name, and goes by those of the module pins that it passes too.
        return [...new Set(search('module pin').map((alias) => design.aliases!.net[alias]))].filter(
          (net) => net !== NONE,
        );
      }
      case 'module pin': {
        const ids = search(kind);
        if (!hasWildcard(pattern)) return ids;
        const [owners, pins] = splitLeaf(pattern);
        const [owner, pin] = [isHierarchical ? '*' : owners || '*', pins].map(
          (part) => new Wildcard(part, ignoresCase, this.budget),
        );
        return ids.filter((id) => {
          const [path, name] = splitLeaf(this.catalog.nameOf(kind, id));
          return owner.matchesText(path) && pin.matchesText(name, true);
        });
      }
      case 'pin': {
        const [cells, pins] = splitLeaf(pattern);
        const indexesOf = this.pinMatcher(pins, ignoresCase);
        const { master, firstPin } = design.cells;
        const found = cells === '' ? [] : this.find('cell', cells, matching);
        const ids = gather(found, (cell) => indexesOf(master[cell]).map((index) => firstPin[cell] + index));
        // A star may also stand for the slash before the pin's name.
        return ids.length === 0 && pins.includes('*') && (cells === '' || isHierarchical) ? scan() : ids;
      }
      case 'library cell':
        return this.findMasters(pattern, ignoresCase);
      case 'library pin': {
        const [masters, pins] = splitLeaf(pattern);
        const indexesOf = this.pinMatcher(pins, ignoresCase);
        return this.findMasters(masters || '*', ignoresCase).flatMap((master) =>
          indexesOf(master).map((index) => libraryPinId(master, index)),
        );
      }
      case 'clock': {
        const id = clocks.find(pattern);
        return id === NONE ? scan() : [id];
      }
      default:
        return scan();
    }
  }

  private findMasters(pattern: string, ignoresCase: boolean): number[] {
    const { library } = this.catalog.design;
    const [libraryPattern, name] = splitLeaf(pattern);
    const [libraries, names] = [libraryPattern || '*', name].map(
      (part) => new Wildcard(part, ignoresCase, this.budget),
    );
    const isExact = !ignoresCase && !hasWildcard(name);
    const named = isExact
      ? [findMaster(library, name)].filter((id) => id !== NONE)
      : this.all('library cell').filter((id) => names.matchesText(library.masters[id].name));
    const inLibrary = named.filter((id) => libraries.matchesText(library.masters[id].libraryName));
    // A file written at another corner names another library, but one cell by its exact name is still that cell.
    return inLibrary.length === 0 && isExact ? named : inLibrary;
  }

  /** A function from a master to the indexes of its pins that match. */
  private pinMatcher(pattern: string, ignoresCase: boolean): (master: number) => number[] {
    const known = new Map<number, number[]>();
    const match = (id: number): number[] => {
      const master = this.catalog.design.library.masters[id];
      const exact = ignoresCase ? NONE : findMasterPin(master, pattern);
      if (exact !== NONE) return [exact];
      const wildcard = new Wildcard(pattern, ignoresCase, this.budget);
      return upTo(master.pins.length).filter((index) => wildcard.matchesText(master.pins[index].name, true));
    };
    return (master) => {
      this.budget.spend(4);
      if (!known.has(master)) known.set(master, match(master));
      return known.get(master)!;
    };
  }
}
