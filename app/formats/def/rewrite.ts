import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { nameOf, type NameTable } from '../../design/names.ts';
import { cellCount, netCount } from '../../design/queries.ts';
import type { SourceFile } from '../source.ts';
import { SEMICOLON } from '../text/ascii.ts';
import { respell, STANDARD } from '../text/spelling.ts';
import { Splices } from './splices.ts';
import { DefWords } from './words.ts';

/** What the parts of the DEF writer share: the original text, the two designs, and how they differ. */
export class Rewrite {
  readonly words: DefWords;
  readonly splices: Splices;
  readonly imported: Design;
  readonly current: Design;
  /** By cell: added, removed, resized or moved. */
  readonly isCellChanged: Uint8Array;
  /** By net: its routing no longer holds. */
  readonly isNetChanged: Uint8Array;
  /** The offsets at which sections of each name begin, after their keyword. */
  private readonly sections = new Map<string, number[]>();
  private readonly endOfDesign: number;

  constructor(original: SourceFile, imported: Design, current: Design) {
    const words = (this.words = new DefWords(original));
    this.splices = new Splices(original.bytes);
    this.imported = imported;
    this.current = current;
    this.isCellChanged = changedCells(imported, current);
    this.isNetChanged = changedNets(imported, current, this.isCellChanged);
    let lastEnd = 0;
    for (let keyword = words.nextStatement(); keyword !== null; keyword = words.nextStatement()) {
      if (!this.sections.has(keyword)) this.sections.set(keyword, []);
      this.sections.get(keyword)?.push(words.to);
      words.skip(keyword);
      lastEnd = words.to;
    }
    words.seek(lastEnd);
    words.next();
    this.endOfDesign = words.from;
  }

  /** A name of the design with the file's own delimiters. */
  spell(table: NameTable, id: number): string {
    return respell(nameOf(table, id), STANDARD, this.words.delimiters);
  }

  /** Whether the current token names a component that is gone. */
  namesRemovedCell(): boolean {
    const cell = this.words.lookUpIn(this.imported.cells.names);
    return cell !== NONE && this.current.cells.master[cell] === NONE;
  }

  /**
   * Visits each entry of the sections of this name, from its `-`. `visit` returns whether the entry stays, and has
   * changed nothing in it if not. The returned function adds entries and puts the counts right. A section that the file
   * lacks goes before the one that is named, or else last.
   */
  visitEntries(section: string, visit: () => boolean): (added?: string[], before?: string) => void {
    const { words, splices } = this;
    let indent = '    ';
    const found = (this.sections.get(section) ?? []).map((offset) => {
      words.seek(offset);
      words.next();
      const header = { from: words.from, to: words.to };
      let [kept, removed, lastEnd] = [0, 0, words.to];
      for (; words.nextEntry(section); lastEnd = words.to) {
        const { from } = words;
        if (kept + removed === 0) indent = splices.indentOf(from);
        const stays = visit();
        words.skipStatement();
        if (stays) kept++;
        else {
          removed++;
          splices.removeLines(from, words.to);
        }
      }
      words.seek(lastEnd);
      while (words.next() === SEMICOLON);
      return { header, kept, removed, end: words.from };
    });
    return (added = [], before = '') => {
      const lines = added.map((entry) => `${indent}- ${entry} ;`);
      if (found.length === 0 && added.length > 0) {
        const next = this.sections.get(before)?.[0];
        splices.insertLines(next === undefined ? this.endOfDesign : next - before.length, [
          `${section} ${added.length} ;`,
          ...lines,
          `END ${section}`,
        ]);
      }
      found.forEach(({ header, kept, removed, end }, index) => {
        const extra = index === found.length - 1 ? lines : [];
        if (removed + extra.length > 0) splices.replace(header.from, header.to, String(kept + extra.length));
        splices.insertLines(end, extra);
      });
    };
  }
}

function changedCells(imported: Design, current: Design): Uint8Array {
  const isChanged = new Uint8Array(cellCount(current)).fill(1, cellCount(imported));
  for (const column of ['master', 'x', 'y', 'orientation', 'status'] as const) {
    const [before, after] = [imported.cells[column], current.cells[column]];
    for (let cell = 0; cell < cellCount(imported); cell++) if (before[cell] !== after[cell]) isChanged[cell] = 1;
  }
  return isChanged;
}

function changedNets(imported: Design, current: Design, isCellChanged: Uint8Array): Uint8Array {
  const isChanged = new Uint8Array(netCount(current));
  const mark = (net: number): void => void (net !== NONE && (isChanged[net] = 1));
  for (let pin = 0; pin < current.pins.count; pin++) {
    const before = pin < imported.pins.count ? imported.pins.net[pin] : NONE;
    const cell = current.pins.cell[pin];
    if (before === current.pins.net[pin] && (cell === NONE || !isCellChanged[cell])) continue;
    mark(before);
    mark(current.pins.net[pin]);
  }
  for (const net of Object.keys(current.routes)) mark(Number(net));
  return isChanged;
}
