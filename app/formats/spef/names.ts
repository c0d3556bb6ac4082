import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { findMasterPin } from '../../design/library.ts';
import {
  addBytes,
  createNameTable,
  findBytes,
  findLoosely,
  type NameTable,
  withoutEscapes,
} from '../../design/names.ts';
import { BACKSLASH, STAR } from '../text/ascii.ts';
import { IntList } from '../text/int-list.ts';
import { isStandard, respell, STANDARD } from '../text/spelling.ts';
import type { SpefHeader } from './header.ts';
import type { SpefTokens } from './tokens.ts';

const UNKNOWN = -2;

/**
 * Resolves a file's names against a design. Each distinct word, a name or an index such as `*12`, gets an id,
 * and is looked up in the design once.
 */
export class SpefNames {
  private readonly tokens: SpefTokens;
  private readonly header: SpefHeader;
  private readonly design: Design;
  private readonly words = createNameTable();
  /** By word: the span of the name that it stands for. */
  private readonly spans: number[] = [];
  private readonly cells = new IntList();
  private readonly pinIndexes: Map<string, number>[];

  constructor(tokens: SpefTokens, header: SpefHeader, design: Design) {
    this.tokens = tokens;
    this.header = header;
    this.design = design;
    this.pinIndexes = design.library.masters.map(() => new Map());
  }

  /** On `*NAME_MAP`: reads up to the next keyword. */
  readMap(): void {
    const { tokens } = this;
    tokens.inside = '*NAME_MAP';
    for (tokens.next(); tokens.keyword === ''; tokens.next()) {
      const { from, to, bytes } = tokens;
      if (bytes[from] !== STAR || tokens.integerIn(from + 1, to) < 0) tokens.expected('an index such as *12');
      tokens.nextName();
      let word = findBytes(this.words, bytes, from, to);
      if (word === NONE) word = this.add(from, to);
      this.spans[2 * word] = tokens.from;
      this.spans[2 * word + 1] = tokens.to;
      this.cells.values[word] = UNKNOWN;
    }
  }

  wordAt(from: number, to: number): number {
    const { tokens } = this;
    const word = findBytes(this.words, tokens.bytes, from, to);
    if (word !== NONE) return word;
    if (tokens.bytes[from] === STAR) tokens.fail(`${tokens.text(from, to)} is not in *NAME_MAP`);
    return this.add(from, to);
  }

  /** Where the current token's last delimiter stands, or its end. */
  delimiterAt(): number {
    const { bytes, from, to } = this.tokens;
    for (let at = to - 1; at > from; at--) {
      if (bytes[at] === this.header.pinDelimiter && bytes[at - 1] !== BACKSLASH) return at;
    }
    return to;
  }

  /** The pin or port that the current token names, or NONE. `owner` is the word before its delimiter. */
  pinOf(owner: number, delimiter: number): number {
    const { tokens, design } = this;
    if (delimiter === tokens.to) return this.find(design.ports.names, owner);
    if (this.cells.values[owner] === UNKNOWN) this.cells.values[owner] = this.find(design.cells.names, owner);
    const cell = this.cells.values[owner];
    if (cell === NONE) return NONE;
    const isMapped = tokens.bytes[delimiter + 1] === STAR;
    const spelled = isMapped ? this.textOf(this.wordAt(delimiter + 1, tokens.to)) : tokens.symbol(delimiter + 1);
    const master = design.cells.master[cell];
    let index = this.pinIndexes[master].get(spelled);
    if (index === undefined) {
      index = findMasterPin(design.library.masters[master], withoutEscapes(this.asInDesign(spelled)));
      this.pinIndexes[master].set(spelled, index);
    }
    return index === NONE ? NONE : design.cells.firstPin[cell] + index;
  }

  find(table: NameTable, word: number): number {
    const [from, to] = [this.spans[2 * word], this.spans[2 * word + 1]];
    const exact = isStandard(this.header) ? findBytes(table, this.tokens.bytes, from, to) : NONE;
    return exact !== NONE ? exact : findLoosely(table, this.asInDesign(this.textOf(word)));
  }

  /** For messages. */
  plainText(word: number): string {
    return withoutEscapes(this.textOf(word));
  }

  private textOf(word: number): string {
    return this.tokens.text(this.spans[2 * word], this.spans[2 * word + 1]);
  }

  /** SPEF escapes all punctuation, and may start a path with a divider or leave a bit's bracket unclosed. */
  private asInDesign(spelled: string): string {
    const { divider, busBits } = this.header;
    if (busBits.length === 1) {
      const open = spelled.lastIndexOf(busBits);
      const isBit = open > 0 && spelled[open - 1] !== '\\' && /^\d+$/.test(spelled.slice(open + 1));
      if (isBit) spelled = `${spelled.slice(0, open)}[${spelled.slice(open + 1)}]`;
    }
    const name = respell(spelled, { divider, busBits: busBits.length === 1 ? STANDARD.busBits : busBits }, STANDARD);
    return name
      .replace(/^\//, '')
      .replace(/\\(.)/g, (all, character) => ('[]/\\'.includes(character) ? all : character));
  }

  private add(from: number, to: number): number {
    this.tokens.checkLength(from, to);
    this.spans.push(from, to);
    this.cells.push(UNKNOWN);
    return addBytes(this.words, this.tokens.bytes, from, to);
  }
}
