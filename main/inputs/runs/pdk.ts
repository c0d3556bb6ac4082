/** Finds a run's PDK files on this machine, which need not be the one that made the run. */
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { readInput } from '../read.ts';
import { fileAt, filesIn, foldersUnder, isFolder, pathsIn, plainName, stemOf, textAt } from './layout.ts';

const DEEPEST_FOLDER = 8;
const MOST_LEFS_READ = 200;
/** Large folders of a PDK that hold nothing for a timer. */
const OTHER_VIEWS =
  /^(gds|mag|maglef|spice|cdl|verilog|doc|docs|klayout|magic|netgen|ngspice|xschem|xyce|node_modules)$/;

export const usualPdkRoots = (): string[] =>
  [process.env.PDK_ROOT ?? '', join(homedir(), '.ciel'), join(homedir(), '.volare')].filter(isFolder);

/** The same file below one of `roots`: the longest end of its path that is there. */
export function relocated(path: string, roots: string[], shortest = 1): string | undefined {
  const parts = path.split(/[/\\]/).filter((part) => part !== '' && part !== '..');
  for (let from = 0; from <= parts.length - shortest; from++) {
    const found = roots.map((root) => fileAt(join(root, ...parts.slice(from)))).find(Boolean);
    if (found) return found;
  }
  return undefined;
}

/** A DEF's design, and the library cells that it uses, the commonest first. */
export function lookIntoDef(def: string): { design: string; masters: string[] } {
  const { bytes } = readInput(def);
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const [from, to] = [text.indexOf('COMPONENTS'), text.indexOf('END COMPONENTS')];
  const counts = new Map<string, number>();
  for (const [, master] of text.toString('latin1', from, to).matchAll(/;\s*-\s+\S+\s+([^\s;]+)/g)) {
    counts.set(master, (counts.get(master) ?? 0) + 1);
  }
  const design = /^\s*DESIGN\s+([^\s;]+)/m.exec(text.toString('utf8', 0, from))?.[1] ?? stemOf(def);
  return { design, masters: [...counts].sort((a, b) => b[1] - a[1]).map(([master]) => master) };
}

export const macrosOf = (lef: string): string[] =>
  Array.from(textAt(lef).matchAll(/^[ \t]*MACRO\s+(\S+)/gm), ([, name]) => name);

function sharedStart(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length].toLowerCase() === b[length]?.toLowerCase()) length++;
  return length;
}

export const isTechnology = (lef: string): boolean => /\.tlef$|tech/i.test(plainName(lef));

/** Those in a LEF's own folder, and in its library's folders of these names. */
const beside = (lef: string, folders: string[], ...endings: string[]): string[] =>
  [dirname(lef), ...folders.map((name) => join(dirname(dirname(lef)), name))].flatMap((folder) =>
    endings.flatMap((ending) => filesIn(folder, ending)),
  );

export function technologyFor(cellLef: string): string | undefined {
  const candidates = beside(cellLef, ['techlef'], '.tlef', '.lef').filter(isTechnology);
  return candidates.find((path) => /nom/.test(basename(path))) ?? candidates[0];
}

export function libraryFor(cellLef: string, pvt: RegExp): string | undefined {
  const candidates = beside(cellLef, ['lib'], '.lib').filter((path) => pvt.test(stemOf(path)));
  const likeness = (path: string): number => sharedStart(stemOf(path), stemOf(cellLef));
  return candidates.sort((a, b) => likeness(b) - likeness(a))[0];
}

export class Pdk {
  private readonly roots: string[];
  private listed: string[] | undefined;

  constructor(roots: string[]) {
    this.roots = roots;
  }

  /** By its path if that is below a root, and otherwise by its name. */
  find(path: string): string | undefined {
    const namesakes = (): string[] => this.files().filter((file) => plainName(file) === plainName(path));
    // Every library has a list of excluded cells under the same name.
    const isOfItsLibrary = (file: string): boolean => basename(dirname(file)) === basename(dirname(path));
    return relocated(path, this.roots) ?? namesakes().find((file) => !file.endsWith('.cells') || isOfItsLibrary(file));
  }

  /** LEF files that between them define as many of these cells as can be found, and the cells that none does. */
  lefsFor(masters: string[]): { lefs: string[]; unknown: string[] } {
    const lefs: string[] = [];
    const unread = masters.length > 0 ? this.files().filter((file) => plainName(file).endsWith('.lef')) : [];
    for (let read = 0; masters.length > 0 && unread.length > 0 && read < MOST_LEFS_READ; read++) {
      // A cell's name mostly begins with its library's.
      const likeness = unread.map((lef) => Math.max(...masters.map((master) => sharedStart(stemOf(lef), master))));
      const [lef] = unread.splice(likeness.indexOf(Math.max(...likeness)), 1);
      const macros = new Set(macrosOf(lef));
      if (masters.some((master) => macros.has(master))) lefs.push(lef);
      masters = masters.filter((master) => !macros.has(master));
    }
    return { lefs, unknown: masters };
  }

  exclusionsFor(cellLef: string): string[] {
    return ['pnr_exclude.cells', 'drc_exclude.cells']
      .flatMap((name) => this.find(join(stemOf(cellLef), name)) ?? [])
      .slice(0, 1);
  }

  /** The nearest to the first root come first. */
  private files(): string[] {
    return (this.listed ??= this.roots
      .flatMap((root) =>
        foldersUnder(root, DEEPEST_FOLDER, (folder) => folder !== root && OTHER_VIEWS.test(basename(folder))),
      )
      .filter((folder) => this.roots.includes(folder) || !OTHER_VIEWS.test(basename(folder)))
      .flatMap((folder) =>
        pathsIn(folder).filter((path) => /\.(t?lef|lib|cells)$/.test(plainName(path)) && fileAt(path)),
      ));
  }
}
