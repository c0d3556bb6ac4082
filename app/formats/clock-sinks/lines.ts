import { InputError } from '../../common/errors.ts';
import { type SourceFile, textOf } from '../source.ts';

/** Beyond these, sums of squares and single-precision trials would overflow or vanish. */
const LARGEST = 1e12;
const SMALLEST = 1e-12;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const QUOTED_LENGTH = 40;

export const quoted = (text: string): string =>
  `"${text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text}"`;

/** A sink file's lines that hold something, without their comments. */
export class Lines {
  /** The number of the line that was taken last. */
  line = 0;
  private readonly file: SourceFile;
  private readonly texts: string[];

  constructor(file: SourceFile) {
    this.file = file;
    this.texts = textOf(file).split('\n');
  }

  /** Null at the end of the file. */
  next(): string | null {
    for (let at = this.line; at < this.texts.length; at++) {
      const text = this.texts[at].split(/(?:^|\s)(?:#|\/\/)/, 1)[0].trim();
      if (text === '') continue;
      this.line = at + 1;
      return text;
    }
    return null;
  }

  fail(reason: string, line = this.line): never {
    throw new InputError(this.file.name, line, reason);
  }

  /** `scale` converts it to our units. */
  number(word: string | undefined, what: string, scale = 1): number {
    if (!word) this.fail(`${what} is missing`);
    if (!DECIMAL.test(word)) this.fail(`${what} must be a number, not ${quoted(word)}`);
    const value = Number(word) * scale;
    return Math.abs(value) <= LARGEST ? value : this.fail(`${what} is too large: ${quoted(word)}`);
  }

  positive(word: string | undefined, what: string, scale = 1): number {
    const value = this.number(word, what, scale);
    if (value <= 0) this.fail(`${what} must be positive, not ${word}`);
    return value >= SMALLEST ? value : this.fail(`${what} is too small: ${word}`);
  }

  count(word: string | undefined, what: string): number {
    const value = this.number(word, what);
    return Number.isInteger(value) && value >= 0 ? value : this.fail(`${what} must be a whole number, not ${word}`);
  }
}
