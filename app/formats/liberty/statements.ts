import { LIMITS } from '../limits.ts';
import { lineAt } from '../source.ts';
import {
  BACKSLASH,
  byteClass,
  CLOSE_BRACE,
  CLOSE_PAREN,
  COLON,
  EQUALS,
  NEWLINE,
  OPEN_BRACE,
  OPEN_PAREN,
  QUOTE,
  SEMICOLON,
  SLASH,
  SPACE,
} from '../text/ascii.ts';
import { Scanner } from '../text/scanner.ts';

const IN_NAME = byteClass(/[\w.]/);
const BETWEEN_NUMBERS = byteClass(/[\0- ",\\]/);
const STRUCTURAL = byteClass(/["{}/]/);

/**
 * Walks Liberty's `name : value ;`, `name ( values ) ;` and `name ( values ) { … }` without building a tree.
 * The current token is the statement's value. A group that is not entered is skipped at the speed of a byte scan.
 */
export class Statements extends Scanner {
  name = '';
  isGroup = false;
  private at = 0;
  private isUnread = false;
  /** The offsets of the names of the groups that have been entered. */
  private readonly open: number[] = [];
  private start = 0;

  /** Makes `next` walk the current group. */
  enter(): void {
    if (!this.isGroup) this.fail(`expected "{" after ${this.name} (…)`);
    this.isUnread = false;
    this.open.push(this.start);
  }

  /** Moves to the next statement, or returns false at the end of the group, or of the file outside any group. */
  next(): boolean {
    const { bytes } = this;
    if (this.isUnread) this.skipGroup();
    let at = this.skipSpace(this.at);
    while (bytes[at] === SEMICOLON) at = this.skipSpace(at + 1);
    if (at >= bytes.length) return this.open.length > 0 && this.endsInside(this.open[this.open.length - 1]);
    if (bytes[at] === CLOSE_BRACE) {
      if (this.open.pop() === undefined) this.fail('this "}" closes no group', at);
      this.at = at + 1;
      return false;
    }
    this.start = at;
    while (at < bytes.length && IN_NAME[bytes[at]] === 1) at++;
    if (at === this.start) this.unexpected(at, 'an attribute or a group');
    this.name = this.symbol(this.start, at);
    this.isGroup = false;
    at = this.skipSpace(at);
    if (bytes[at] === OPEN_PAREN) this.readArguments(at + 1);
    else if (bytes[at] === COLON || bytes[at] === EQUALS) this.readValue(this.skipSpace(at + 1));
    else this.unexpected(at, `":" or "(" after ${this.name}`);
    return true;
  }

  /** The value of a simple attribute, or the only argument, without quotes or line continuations. */
  value(): string {
    const text = this.symbol();
    return /["\\/]|^\s|\s$/.test(text) ? unquoted(withoutNoise(text)) : text;
  }

  /** The arguments, each without its quotes. */
  arguments(): string[] {
    return (withoutNoise(this.text()).match(/"[^"]*"|[^\s,"]+/g) ?? []).map(unquoted);
  }

  isTrue(): boolean {
    return this.value().toLowerCase() === 'true';
  }

  /** Appends every number of the value, however they are quoted and continued. */
  numbers(into: number[] = []): number[] {
    const { bytes, to } = this;
    for (let at = this.from; at < to;) {
      if (BETWEEN_NUMBERS[bytes[at]] === 1) at++;
      else if (bytes[at] === SLASH && this.endOfComment(at) > at) at = this.endOfComment(at);
      else {
        const value = this.numberAt(at);
        const end = this.numberEnd;
        if (Number.isNaN(value) || (end < to && BETWEEN_NUMBERS[bytes[end]] === 0 && bytes[end] !== SLASH)) {
          this.unexpected(at, `a number in ${this.name}`);
        }
        into.push(value);
        at = end;
      }
    }
    return into;
  }

  override number(): number {
    const numbers = this.numbers();
    return numbers.length === 1 ? numbers[0] : this.expected(`one number for ${this.name}`);
  }

  private unexpected(at: number, what: string): never {
    const { bytes } = this;
    this.from = this.to = at;
    while (this.to < bytes.length && (this.to === at || BETWEEN_NUMBERS[bytes[this.to]] === 0)) this.to++;
    this.expected(what);
  }

  private expectMore(at: number): void {
    if (at >= this.bytes.length) this.endsInside(this.open.at(-1) ?? this.start);
  }

  private endsInside(group: number): never {
    const heading = this.text(group, Math.min(this.endOfLine(group), group + 80)).split('{')[0];
    this.cutShort(`inside the group ${heading.trim()} of line ${lineAt(this.file, group)}`);
  }

  private skipSpace(at: number): number {
    const { bytes } = this;
    while (at < bytes.length) {
      const byte = bytes[at];
      if (byte <= SPACE || byte === BACKSLASH) at++;
      else if (byte === SLASH && this.endOfComment(at) > at) at = this.endOfComment(at);
      else break;
    }
    return at;
  }

  /** The semicolon is optional, so a value also ends with its line. */
  private readValue(at: number): void {
    const { bytes } = this;
    this.from = this.to = at;
    while (at < bytes.length) {
      const byte = bytes[at];
      if (byte === SEMICOLON || byte === NEWLINE || byte === CLOSE_BRACE) break;
      if (byte === COLON && this.isNameBefore(at)) this.fail(`the attribute ${this.name} lacks its ";"`, at);
      if (byte === QUOTE) this.to = at = this.endOfString(at);
      else if (byte === BACKSLASH) at = this.skipSpace(at);
      else if (byte === SLASH && this.endOfComment(at) > at) at = this.endOfComment(at);
      else if (bytes[at++] > SPACE) this.to = at;
    }
    this.at = at;
    this.expectMore(at);
  }

  /** Tells a second attribute on the line from the colon of a range or of a time of day. */
  private isNameBefore(colon: number): boolean {
    return this.bytes[colon - 1] <= SPACE && this.bytes[colon + 1] <= SPACE;
  }

  private readArguments(at: number): void {
    const { bytes } = this;
    this.from = at;
    for (let depth = 1; depth > 0;) {
      this.expectMore(at);
      const byte = bytes[at];
      if (byte === QUOTE) at = this.endOfString(at);
      else if (byte === SLASH) at = Math.max(this.endOfComment(at), at + 1);
      else if (byte === OPEN_BRACE || byte === CLOSE_BRACE) this.fail(`${this.name} lacks its ")"`);
      else {
        if (byte === OPEN_PAREN) depth++;
        else if (byte === CLOSE_PAREN) depth--;
        at++;
      }
    }
    this.to = at - 1;
    at = this.skipSpace(at);
    this.expectMore(at);
    this.isUnread = this.isGroup = bytes[at] === OPEN_BRACE;
    this.at = this.isGroup ? at + 1 : at;
  }

  private skipGroup(): void {
    const { bytes } = this;
    const end = bytes.length;
    let { at } = this;
    for (let depth = 1; depth > 0;) {
      while (at < end && STRUCTURAL[bytes[at]] === 0) at++;
      if (at >= end) this.endsInside(this.start);
      const byte = bytes[at];
      if (byte === QUOTE) at = this.endOfString(at);
      else if (byte === SLASH) at = Math.max(this.endOfComment(at), at + 1);
      else {
        depth += byte === OPEN_BRACE ? 1 : -1;
        if (depth > LIMITS.nesting) this.fail(`groups are nested more than ${LIMITS.nesting} deep`, at);
        at++;
      }
    }
    this.at = at;
    this.isUnread = false;
  }
}

/** Drops line continuations, and the comments outside quotes. */
const withoutNoise = (text: string): string =>
  text
    .replace(/\\[ \t\r]*\n/g, '')
    .replace(/("[^"]*")|\/\*[^]*?(?:\*\/|$)/g, '$1')
    .trim();

const unquoted = (text: string): string => (/^"(?:[^"\\]|\\.)*"$/s.test(text) ? text.slice(1, -1).trim() : text);
