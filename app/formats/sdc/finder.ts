import { NONE } from '../../common/columns.ts';
import { findMaster, findMasterPin } from '../../design/library.ts';
import { createNameTable, withoutBackslashes, withoutEscapes } from '../../design/names.ts';
import type { Budget } from '../tcl/budget.ts';
import { compileRegex } from '../tcl/regex.ts';
import { dividersIn, LEVELLED_KINDS, localName, spellingOf } from './levels.ts';
import { hasWildcard, NameSearch, Wildcard } from './name-search.ts';
import { type Catalog, gather, isRemoved, type Kind, libraryPinId } from './objects.ts';

export interface Matching {
  ignoresCase?: boolean;
  isRegexp?: boolean;
  /** The pattern may start at any level of a name. */
  isHierarchical?: boolean;
  /** Whole names are matched, as in a design without modules. */
  isFlat?: boolean;
  /** The path of the current instance, with its closing slash. */
  scope?: string;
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
    const { aliases } = this.catalog.design;
    const hasLevels = aliases !== undefined && !matching.isFlat && LEVELLED_KINDS.includes(kind);
    let ids = hasLevels ? this.findByLevel(kind, pattern, matching) : this.findByWholeName(kind, pattern, matching);
    if (ids.length === 0 && kind === 'net' && hasLevels && !matching.isRegexp) {
      // A net has one name, and goes by those of the module pins that it passes too.
      const passed = this.findByLevel('module pin', pattern, matching, false).map((alias) => aliases.net[alias]);
      ids = this.present(
        kind,
        [...new Set(passed)].filter((net) => net !== NONE),
      );
    }
    const range = ids.length === 0 && !matching.isRegexp && BIT_RANGE.exec(withoutBackslashes(pattern));
    if (!range) return ids;
    const [first, last] = [Number(range[2]), Number(range[3])];
    return upTo(Math.abs(last - first) + 1).flatMap((step) =>
      this.find(kind, `${range[1]}[${first + Math.sign(last - first) * step}]`, matching),
    );
  }

  cellsInside(module: number): number[] {
    const { catalog } = this;
    const cells = this.find('cell', `${catalog.nameOf('module', module)}/*`, { isFlat: true });
    const path = `${spellingOf(catalog, 'module', module)}/`;
    return catalog.design.aliases ? cells.filter((cell) => spellingOf(catalog, 'cell', cell).startsWith(path)) : cells;
  }

  private findByWholeName(kind: Kind, pattern: string, matching: Matching): number[] {
    const { scope = '' } = matching;
    if (matching.isRegexp) {
      const regex = compileRegex(scope.replace(/\W/g, '\\$&') + pattern, matching, this.budget);
      return this.scan(kind, matching, (name) => regex.matchesWhole(name));
    }
    if (scope + pattern === '*') return this.all(kind);
    return this.present(kind, this.findByWildcard(kind, scope + pattern, { ...matching, scope: '' }));
  }

  /**
   * No wildcard stands for the divider between two levels. So a name that matches has no more of them than the pattern
   * has slashes, or with `isHierarchical` must match by its last level alone.
   */
  private findByLevel(kind: Kind, pattern: string, matching: Matching, isPin = kind.endsWith('pin')): number[] {
    const { scope = '', ignoresCase = false, isRegexp, isHierarchical } = matching;
    const spell = (id: number): string => spellingOf(this.catalog, kind, id);
    if (!isHierarchical) {
      const own = isPin && pattern === '*' ? '*/*' : pattern;
      const slashes = (scope + own).split('/').length - 1;
      return this.findByWholeName(kind, own, matching).filter((id) => dividersIn(spell(id)) <= slashes);
    }
    const regex = isRegexp && compileRegex(pattern, matching, this.budget);
    const wildcard = new Wildcard(pattern, ignoresCase, this.budget);
    const isNarrow = !regex && (!isPin || pattern.includes('/'));
    return (isNarrow ? this.findByWholeName(kind, pattern, { ...matching, scope: '' }) : this.all(kind)).filter(
      (id) => {
        this.budget.earn();
        const name = localName(spell(id), isPin);
        const isMatch = regex
          ? regex.matchesWhole(name)
          : wildcard.matchesText(name, kind.endsWith('pin') || kind === 'net');
        return isMatch && (scope === '' || withoutEscapes(spell(id)).startsWith(scope));
      },
    );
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
      case 'net':
      case 'module':
        return search(kind);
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
        const found = cells === '' ? [] : this.find('cell', cells, { ...matching, isFlat: true });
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
