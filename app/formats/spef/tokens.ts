import { COLON, isDigit, isLetter, QUOTE, SLASH, SPACE, STAR } from '../text/ascii.ts';
import { Scanner } from '../text/scanner.ts';

/** SPEF's tokens: words between white space, quoted strings, and C comments. */
export class SpefTokens extends Scanner {
  /** The token if it is a keyword such as `*CAP`, and otherwise empty. */
  keyword = '';
  isAtEnd = false;
  /** What the file would end inside, for the message about a truncated file. */
  inside = 'the header';
  /** Where the first `min:typical:max` value stands, or -1. */
  firstTriplet = -1;

  advance(): void {
    const { bytes } = this;
    const end = bytes.length;
    let at = this.to;
    for (;;) {
      while (at < end && bytes[at] <= SPACE) at++;
      if (at >= end || bytes[at] !== SLASH || this.endOfComment(at) === at) break;
      at = this.endOfComment(at);
    }
    const from = (this.from = at);
    this.isAtEnd = at >= end;
    if (bytes[at] === QUOTE) at = this.endOfString(at);
    else while (at < end && bytes[at] > SPACE) at++;
    this.to = at;
    this.keyword = bytes[from] === STAR && isLetter(bytes[from + 1]) ? this.symbol() : '';
  }

  /** Moves to a token that must exist, and returns its `keyword`. */
  next(): string {
    this.advance();
    return this.isAtEnd ? this.cutShort(`inside ${this.inside}`) : this.keyword;
  }

  nextName(): void {
    this.next();
    if (this.keyword !== '') this.expected('a name');
    this.checkLength(this.from, this.to);
  }

  /** Moves to the next keyword, or to the end of the file. */
  skipToKeyword(): void {
    do this.advance();
    while (this.keyword === '' && !this.isAtEnd);
  }

  /** The token as a number, or the middle one of a triplet; NaN if it is neither. */
  valueOrNaN(): number {
    const { bytes, to } = this;
    const value = this.numberAt(this.from);
    if (this.numberEnd === to) return value;
    if (Number.isNaN(value) || bytes[this.numberEnd] !== COLON) return NaN;
    const typical = this.numberAt(this.numberEnd + 1);
    if (bytes[this.numberEnd] !== COLON || Number.isNaN(this.numberAt(this.numberEnd + 1))) return NaN;
    if (this.numberEnd !== to) return NaN;
    if (this.firstTriplet < 0) this.firstTriplet = this.from;
    return typical;
  }

  nextValue(): number {
    this.next();
    const value = this.valueOrNaN();
    return Number.isNaN(value) ? this.expected('a number') : value;
  }

  /** The whole number that a span holds, or -1. */
  integerIn(from: number, to: number): number {
    if (from === to || to - from > 9) return -1;
    let value = 0;
    for (let at = from; at < to; at++) {
      if (!isDigit(this.bytes[at])) return -1;
      value = value * 10 + (this.bytes[at] & 15);
    }
    return value;
  }
}
