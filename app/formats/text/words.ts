import { BACKSLASH, CLOSE_PAREN, HASH, isLetter, MINUS, OPEN_PAREN, PLUS, QUOTE, SEMICOLON, SPACE } from './ascii.ts';
import { Scanner } from './scanner.ts';

/** The tokens of LEF and DEF: words between white space, quoted strings and `#` comments. */
export class Words extends Scanner {
  /** The current token if it is one character long, and otherwise 0. */
  mark = 0;
  /** Where the token before this one ended. */
  previousEnd = 0;
  /** What the file would end inside, for the message about a truncated file. */
  inside = '';

  /** Moves to the next token, or returns false at the end of the file. */
  advance(): boolean {
    const { bytes } = this;
    const end = bytes.length;
    let at = (this.previousEnd = this.to);
    for (;;) {
      while (at < end && bytes[at] <= SPACE) at++;
      if (at >= end) {
        this.from = this.to = end;
        this.mark = 0;
        return false;
      }
      if (bytes[at] !== HASH) break;
      at = this.endOfLine(at);
    }
    const from = at++;
    const first = bytes[from];
    // The formats ask for spaces around punctuation, but hand-written files leave them out.
    if (first === QUOTE) at = this.endOfString(from);
    else if (first !== OPEN_PAREN && first !== SEMICOLON && !(first === PLUS && isLetter(bytes[at]))) {
      while (at < end && bytes[at] > SPACE) at++;
      const last = bytes[at - 1];
      if (at - from > 1 && (last === SEMICOLON || last === CLOSE_PAREN)) at = this.withoutPunctuation(from, at);
    }
    this.from = from;
    this.to = at;
    this.mark = at - from === 1 ? first : 0;
    return true;
  }

  private withoutPunctuation(from: number, to: number): number {
    const { bytes } = this;
    const endsWith = (byte: number): boolean => to - from > 1 && bytes[to - 1] === byte && bytes[to - 2] !== BACKSLASH;
    if (endsWith(SEMICOLON)) to--;
    return endsWith(CLOSE_PAREN) && !bytes.subarray(from, to).includes(OPEN_PAREN) ? to - 1 : to;
  }

  /** Moves to the next token, which must exist, and returns its `mark`. */
  next(): number {
    if (!this.advance()) this.cutShort(this.inside ? `inside ${this.inside}` : 'in the middle of a statement');
    return this.mark;
  }

  /** Makes the token at `offset` the next one. */
  seek(offset: number): void {
    this.from = this.to = offset;
  }

  /** Whether the token is this upper-case keyword, in either case. */
  is(keyword: string): boolean {
    const { bytes, from } = this;
    if (this.to - from !== keyword.length) return false;
    for (let index = 0; index < keyword.length; index++) {
      if ((bytes[from + index] & ~32) !== keyword.charCodeAt(index)) return false;
    }
    return true;
  }

  keyword(): string {
    return this.symbol().toUpperCase();
  }

  nextKeyword(): string {
    this.next();
    return this.keyword();
  }

  /** Moves to a token that must be a name. */
  nextName(): void {
    const mark = this.next();
    if (mark === SEMICOLON || mark === PLUS || mark === MINUS) this.expected('a name');
    this.checkLength(this.from, this.to);
  }

  nextText(): string {
    this.nextName();
    return this.bytes[this.from] === QUOTE ? this.text(this.from + 1, this.to - 1) : this.text();
  }

  nextNumber(): number {
    this.next();
    return this.number();
  }

  /** The value of DIVIDERCHAR or BUSBITCHARS. */
  nextCharacters(count: number): string {
    const characters = this.nextText();
    if (characters.length !== count) this.expected(count === 1 ? 'one character' : `${count} characters`);
    return characters;
  }

  nextUnitsPerMicron(): number {
    const units = this.nextNumber();
    if (units < 1 || units > 1e6) this.expected('between 1 and 1,000,000 database units to the micron');
    return units;
  }

  expectMark(mark: number): void {
    if (this.next() !== mark) this.expected(`"${String.fromCharCode(mark)}"`);
  }

  expectKeyword(keyword: string): void {
    this.next();
    if (!this.is(keyword)) this.expected(keyword);
  }

  /** Moves to the semicolon that ends this statement. */
  skipStatement(): void {
    while (this.mark !== SEMICOLON) this.next();
  }

  /** Moves to the `+` of a DEF entry's next attribute, or to the entry's semicolon. */
  skipAttribute(): void {
    for (let mark = this.next(); mark !== PLUS && mark !== SEMICOLON; mark = this.next()) {
      if (mark === MINUS) this.fail('the entry before this one lacks its ";"');
    }
  }

  /** Moves past `END name`. */
  skipBlock(name: string): void {
    const wanted = name.toUpperCase();
    for (let afterEnd = false; ; afterEnd = this.is('END')) {
      this.next();
      if (afterEnd && this.keyword() === wanted) return;
    }
  }

  /** Moves past a `BEGINEXT` block. */
  skipExtension(): void {
    while (!this.is('ENDEXT')) this.next();
  }
}
