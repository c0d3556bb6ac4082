import { LIMITS } from '../limits.ts';
import type { NoticeLog } from '../notices.ts';
import type { SourceFile } from '../source.ts';
import {
  APOSTROPHE,
  BACKSLASH,
  BACKTICK,
  byteClass,
  CLOSE_PAREN,
  isDigit,
  OPEN_PAREN,
  QUOTE,
  SEMICOLON,
  SLASH,
  SPACE,
  STAR,
} from '../text/ascii.ts';
import { Scanner } from '../text/scanner.ts';

/** Kinds of token. Punctuation's kind is its character. */
export const END = 0;
const WORD = 1;
/** An escaped name, which is never a keyword. Its span leaves the backslash out. */
const ESCAPED = 2;
export const NUMBER = 3;
/** The `'hFF` of a constant. */
export const BASED = 4;
const STRING = 5;

const IN_WORD = byteClass(/[\w$\x80-\xff]/);
const IN_BASED = byteClass(/[\w?]/);
const IGNORED_LINES = /^(timescale|default_\w+|line|pragma|(no)?unconnected_drive|(begin|end)_keywords|uselib)$/;
const IGNORED_WORDS = /^((end)?celldefine|resetall|delay_mode_\w+|(no)?suppress_faults|(en|dis)able_portfaults)$/;

/** Verilog's tokens, after comments, attributes and compiler directives. */
export class Tokens extends Scanner {
  kind = END;
  /** What the file would end inside, for the message about a truncated file. */
  inside = 'a statement';
  private readonly defined: Set<string>;
  private readonly log: NoticeLog;
  /** The open `ifdef`s. */
  private conditions: { isActive: boolean; wasTaken: boolean }[] = [];
  private isSkipping = false;

  /** `defined` is shared by the files of a design, as in a compiler. */
  constructor(file: SourceFile, defined: Set<string>, log: NoticeLog) {
    super(file);
    this.defined = defined;
    this.log = log;
  }

  /** Moves to the next token and returns its kind, which is END at the end of the file. */
  advance(): number {
    for (;;) {
      const kind = this.scan();
      if (kind === BACKTICK) this.obeyDirective();
      else if (kind === END && this.conditions.length > 0) this.cutShort('before an `endif');
      else if (!this.isSkipping) return kind;
    }
  }

  /** Moves to a token that must exist. */
  next(): number {
    return this.advance() === END ? this.cutShort(`inside ${this.inside}`) : this.kind;
  }

  /** Passes the current token if it is of this kind. */
  take(kind: number): boolean {
    if (this.kind !== kind) return false;
    this.next();
    return true;
  }

  expect(mark: number): void {
    if (!this.take(mark)) this.expected(`"${String.fromCharCode(mark)}"`);
  }

  isName(): boolean {
    return this.kind === WORD || this.kind === ESCAPED;
  }

  /** The current token if it could be a keyword, and otherwise empty. */
  keyword(): string {
    return this.kind === WORD && this.to - this.from <= 12 ? this.symbol() : '';
  }

  /** Passes a name and returns it. */
  takeName(what: string): string {
    if (!this.isName()) this.expected(what);
    const name = this.symbol();
    this.next();
    return name;
  }

  skipStatement(): void {
    while (this.kind !== SEMICOLON) this.next();
    this.next();
  }

  skipUntil(keyword: string): void {
    while (this.keyword() !== keyword) this.next();
  }

  /** On a `(`: passes its `)`. */
  skipParentheses(): void {
    let depth = 0;
    do {
      if (this.kind === OPEN_PAREN && ++depth > LIMITS.nesting) this.failOnNesting();
      if (this.kind === CLOSE_PAREN) depth--;
      this.next();
    } while (depth > 0);
  }

  failOnNesting(): never {
    this.fail(`brackets are nested more than ${LIMITS.nesting} deep`);
  }

  /** Returns a function that comes back to this token. */
  bookmark(): () => void {
    const { from, to, kind } = this;
    const [conditions, defined] = [this.conditions.map((condition) => ({ ...condition })), [...this.defined]];
    return () => {
      [this.from, this.to, this.kind, this.isSkipping] = [from, to, kind, false];
      this.conditions = conditions.map((condition) => ({ ...condition }));
      this.defined.clear();
      for (const name of defined) this.defined.add(name);
    };
  }

  private scan(): number {
    const { bytes } = this;
    const end = bytes.length;
    let at = this.skipSpace(this.to);
    this.from = at;
    let kind = at < end ? bytes[at++] : END;
    if (kind === BACKSLASH) {
      this.from = at;
      while (at < end && bytes[at] > SPACE) at++;
      kind = at > this.from ? ESCAPED : BACKSLASH;
    } else if (IN_WORD[kind] === 1) {
      kind = isDigit(kind) ? NUMBER : WORD;
      while (at < end && IN_WORD[bytes[at]] === 1) at++;
    } else if (kind === APOSTROPHE) {
      at = this.endOfBased(at);
      kind = BASED;
    } else if (kind === QUOTE) {
      at = this.endOfString(at - 1);
      kind = STRING;
    }
    this.to = at;
    return (this.kind = kind);
  }

  /** White space may stand between a constant's base and its digits. */
  private endOfBased(at: number): number {
    const { bytes } = this;
    if ('sS'.includes(String.fromCharCode(bytes[at]))) at++;
    if ('bodhBODH'.includes(String.fromCharCode(bytes[at]))) at = this.skipSpace(at + 1);
    while (at < bytes.length && IN_BASED[bytes[at]] === 1) at++;
    return at;
  }

  private skipSpace(at: number): number {
    const { bytes } = this;
    while (at < bytes.length) {
      const byte = bytes[at];
      if (byte <= SPACE) at++;
      else if (byte === SLASH && this.endOfComment(at) > at) at = this.endOfComment(at);
      else if (byte === OPEN_PAREN && bytes[at + 1] === STAR && bytes[at + 2] !== CLOSE_PAREN) {
        at = this.endOfAttribute(at);
      } else break;
    }
    return at;
  }

  private endOfAttribute(start: number): number {
    const { bytes } = this;
    for (let at = start + 2; at < bytes.length; at++) {
      if (bytes[at] === QUOTE) at = this.endOfString(at) - 1;
      else if (bytes[at] === STAR && bytes[at + 1] === CLOSE_PAREN) return at + 2;
    }
    this.fail('this attribute never ends; the file may be truncated', start);
  }

  private scanWord(): string {
    return this.scan() === WORD ? this.symbol() : this.expected('a name');
  }

  private obeyDirective(): void {
    const name = this.scanWord();
    if (['ifdef', 'ifndef', 'elsif', 'else', 'endif'].includes(name)) return this.obeyCondition(name);
    if (this.isSkipping || IGNORED_WORDS.test(name)) return;
    if (name === 'define') this.defined.add(this.scanWord());
    else if (name === 'undef') this.defined.delete(this.scanWord());
    else if (name === 'include') this.log.warn(this, '`include is not followed; give each Verilog file to the import');
    else if (!IGNORED_LINES.test(name)) this.fail(`\`${name} is a macro, and macros are not expanded`);
    if (name === 'undef') return;
    do this.to = Math.min(this.endOfLine(this.to) + 1, this.bytes.length);
    while (this.to < this.bytes.length && this.bytes[this.to - 2] === BACKSLASH);
  }

  private obeyCondition(name: string): void {
    const { conditions } = this;
    if (name.startsWith('if')) conditions.push({ isActive: false, wasTaken: this.isSkipping });
    if (conditions.length > LIMITS.nesting) this.fail(`\`ifdef is nested more than ${LIMITS.nesting} deep`);
    const condition = conditions.at(-1) ?? this.fail(`this \`${name} has no \`ifdef`);
    if (name === 'endif') conditions.pop();
    else {
      const holds = name === 'else' || this.defined.has(this.scanWord()) !== (name === 'ifndef');
      condition.isActive = holds && !condition.wasTaken;
      condition.wasTaken ||= holds;
    }
    this.isSkipping = conditions.at(-1)?.isActive === false;
  }
}
