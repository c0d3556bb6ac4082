import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { findMasterPin } from '../../design/library.ts';
import { plainName, withoutEscapes } from '../../design/names.ts';
import { matchesPattern } from '../../design/regions.ts';
import { CLOSE_PAREN, PLUS } from '../text/ascii.ts';
import { respell, STANDARD } from '../text/spelling.ts';
import type { DefWords } from './words.ts';

/** What `pinIndex` returns for a power or ground pin. */
export const SUPPLY = -2;

/** Reads the `( component pin )` pairs of NETS and SPECIALNETS, and resolves them against a design. */
export class Connections {
  /** What the last pair named: a port, a pattern of components, or one cell (NONE if there is no such cell). */
  kind: 'port' | 'pattern' | 'cell' = 'cell';
  cell = NONE;
  /** The port's name or the pattern; for an unknown cell, its name. */
  name = '';
  /** The cell pin's name as the file spells it. */
  pin = '';
  private readonly words: DefWords;
  private readonly design: Design;
  private readonly pinIndexes: Map<string, number>[];

  constructor(words: DefWords, design: Design) {
    this.words = words;
    this.design = design;
    this.pinIndexes = design.library.masters.map(() => new Map());
  }

  /** On a `(`: reads up to the `)`. */
  read(): void {
    const { words } = this;
    words.nextName();
    if (words.to - words.from === 3 && words.symbol() === 'PIN') {
      words.nextName();
      this.kind = 'port';
      this.name = words.name();
    } else {
      this.cell = words.lookUpIn(this.design.cells.names);
      this.kind = 'cell';
      if (this.cell === NONE) {
        this.name = words.name();
        if (this.name.includes('*')) this.kind = 'pattern';
      }
      words.nextName();
      this.pin = words.symbol();
    }
    if (words.next() === PLUS) {
      words.expectKeyword('SYNTHESIZED');
      words.next();
    }
    if (words.mark !== CLOSE_PAREN) words.expected('")"');
  }

  /** A pin's name as masters spell it. */
  plainPin(spelled: string): string {
    return withoutEscapes(respell(spelled, this.words.delimiters, STANDARD));
  }

  /** The index of a master's pin, SUPPLY, or NONE. */
  pinIndex(masterId: number, spelled: string): number {
    let index = this.pinIndexes[masterId].get(spelled);
    if (index === undefined) {
      const master = this.design.library.masters[masterId];
      const name = this.plainPin(spelled);
      index = master.supplyPins.includes(name) ? SUPPLY : findMasterPin(master, name);
      this.pinIndexes[masterId].set(spelled, index);
    }
    return index;
  }

  /** The signal pins that a pattern such as `( * CLK )` stands for, in this design or in a revision of it. */
  matchingPins({ cells, library }: Design, pattern: string, spelled: string): number[] {
    const indexes = library.masters.map((_, master) => this.pinIndex(master, spelled));
    if (indexes.every((index) => index < 0)) return [];
    const pins: number[] = [];
    for (let cell = 0; cell < cells.names.count; cell++) {
      const index = cells.master[cell] === NONE ? NONE : indexes[cells.master[cell]];
      if (index < 0 || (pattern !== '*' && !matchesPattern(pattern, plainName(cells.names, cell)))) continue;
      pins.push(cells.firstPin[cell] + index);
    }
    return pins;
  }
}

export { matchesPattern };
