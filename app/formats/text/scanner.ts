import { NONE } from '../../common/columns.ts';
import { InputError } from '../../common/errors.ts';
import { addBytes, createNameTable, findBytes } from '../../design/names.ts';
import { LIMITS, withCommas } from '../limits.ts';
import { lineAt, type SourceFile } from '../source.ts';
import { BACKSLASH, DOT, isDigit, MINUS, NEWLINE, PLUS, QUOTE, SLASH, STAR, ZERO } from './ascii.ts';

const decoder = new TextDecoder();
const POWERS_OF_TEN = Float64Array.from({ length: 309 }, (_, power) => Number(`1e${power}`));
const SHOWN_BYTES = 60;
const SHOWN_REASON = 400;
/** Larger values are clipped, so that they still fit a 32-bit column after a change of units. */
const LARGEST = 1e20;
const LOWER_E = 101;

/** What every reader's tokenizer shares. A token is a span of the file, and becomes a string only on request. */
export class Scanner {
  readonly file: SourceFile;
  readonly bytes: Uint8Array;
  /** The current token. Scanning goes on from `to`. */
  from = 0;
  to = 0;
  /** Where the number that `numberAt` last read ends. */
  numberEnd = 0;
  private readonly symbols = createNameTable();
  private readonly symbolTexts: string[] = [];

  constructor(file: SourceFile) {
    this.file = file;
    this.bytes = file.bytes;
  }

  fail(reason: string, offset?: number): never {
    // Reasons quote the file, where a lost quote can make a name of a whole page.
    reason = reason.replace(/[\s\p{Cc}]+/gu, ' ');
    if (reason.length > 2 * SHOWN_REASON) reason = `${reason.slice(0, SHOWN_REASON)}…${reason.slice(-SHOWN_REASON)}`;
    // Half a word at the very end can fail in any number of ways.
    if (offset === undefined && this.to >= this.bytes.length) reason += '; the file ends here and may be truncated';
    throw new InputError(this.file.name, lineAt(this.file, offset ?? this.from), reason);
  }

  /** Fails on the current token. */
  expected(what: string): never {
    if (this.from >= this.bytes.length) this.cutShort(`where ${what} should follow`);
    const shown = this.text(this.from, Math.min(this.to, this.from + SHOWN_BYTES));
    this.fail(`expected ${what}, but found "${shown}${this.to - this.from > SHOWN_BYTES ? '…' : ''}"`);
  }

  cutShort(where: string): never {
    this.fail(`the file ends ${where}; it seems to be truncated`, this.bytes.length);
  }

  text(from = this.from, to = this.to): string {
    this.checkLength(from, to);
    const span = this.bytes.subarray(from, to);
    // Browsers refuse to decode shared memory.
    return decoder.decode(span.buffer instanceof ArrayBuffer ? span : span.slice());
  }

  /** Like `text`, for words that recur: each is decoded once. */
  symbol(from = this.from, to = this.to): string {
    const id = findBytes(this.symbols, this.bytes, from, to);
    if (id !== NONE) return this.symbolTexts[id];
    const text = this.text(from, to);
    addBytes(this.symbols, this.bytes, from, to);
    this.symbolTexts.push(text);
    return text;
  }

  checkLength(from: number, to: number): void {
    if (to - from > LIMITS.wordBytes) this.fail(`a word is longer than ${withCommas(LIMITS.wordBytes)} bytes`, from);
  }

  /** The decimal number that starts at `at`, or NaN if there is none or it is out of range. */
  numberAt(at: number): number {
    const { bytes } = this;
    let byte = bytes[at];
    const isNegative = byte === MINUS;
    if (isNegative || byte === PLUS) byte = bytes[++at];
    let value = 0;
    let digits = 0;
    let power = 0;
    for (; isDigit(byte); byte = bytes[++at], digits++) value = value * 10 + (byte - ZERO);
    if (byte === DOT) {
      for (byte = bytes[++at]; isDigit(byte); byte = bytes[++at], digits++) {
        if (value > 1e17) continue;
        value = value * 10 + (byte - ZERO);
        power--;
      }
    }
    if ((byte | 32) === LOWER_E) {
      const sign = bytes[at + 1];
      let end = sign === MINUS || sign === PLUS ? at + 2 : at + 1;
      let exponent = 0;
      for (; isDigit(bytes[end]); at = ++end) exponent = exponent * 10 + (bytes[end] - ZERO);
      power += sign === MINUS ? -exponent : exponent;
    }
    this.numberEnd = at;
    if (power < 0) value /= POWERS_OF_TEN[Math.min(-power, 308)];
    else if (power > 0) value *= POWERS_OF_TEN[Math.min(power, 308)];
    if (digits === 0) return NaN;
    if (value > LARGEST) value = value < 1e39 ? LARGEST : NaN;
    return isNegative ? -value : value;
  }

  /** The current token, which must be a number. */
  number(): number {
    const value = this.numberAt(this.from);
    if (Number.isNaN(value) || this.numberEnd !== this.to) this.expected('a number');
    return value;
  }

  protected endOfLine(at: number): number {
    const end = this.bytes.indexOf(NEWLINE, at);
    return end < 0 ? this.bytes.length : end;
  }

  /** The offset past the string that opens at `start`. */
  protected endOfString(start: number): number {
    const { bytes } = this;
    for (let at = start + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) return at + 1;
      if (byte === BACKSLASH) at++;
    }
    this.fail('this quoted string never ends; the file may be truncated', start);
  }

  /** The offset past a C comment of either kind that opens at `start`, or `start` if none does. */
  protected endOfComment(start: number): number {
    const { bytes } = this;
    if (bytes[start] !== SLASH) return start;
    if (bytes[start + 1] === SLASH) return this.endOfLine(start);
    if (bytes[start + 1] !== STAR) return start;
    for (let at = start + 3; at < bytes.length; at++) if (bytes[at] === SLASH && bytes[at - 1] === STAR) return at + 1;
    this.fail('this comment never ends; the file may be truncated', start);
  }
}
