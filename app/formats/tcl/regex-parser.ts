import { MAX_NESTING } from './budget.ts';
import { quoted, TclError } from './errors.ts';

export type RegexNode =
  | { kind: 'set'; members: RegExp }
  | { kind: 'anchor'; symbol: string }
  | { kind: 'sequence' | 'choice'; nodes: RegexNode[] }
  | { kind: 'group'; index: number; node: RegexNode }
  | { kind: 'repeat'; least: number; most: number; isLazy: boolean; node: RegexNode }
  | { kind: 'ahead'; isNegated: boolean; node: RegexNode }
  | { kind: 'reference'; index: number };

export interface RegexOptions {
  ignoresCase?: boolean;
  /** `^` and `$` match at line ends, and `.` stops there. */
  byLine?: boolean;
}

/** Members of a JavaScript character class, for each of Tcl's class names. */
export const CHARACTER_CLASSES = new Map([
  ['alnum', 'a-zA-Z0-9'],
  ['alpha', 'a-zA-Z'],
  ['blank', ' \\t'],
  ['cntrl', '\\x00-\\x1f'],
  ['digit', '0-9'],
  ['graph', '!-~'],
  ['lower', 'a-z'],
  ['print', ' -~'],
  ['punct', '!-#%-*,-/:;?@\\[-\\]_{}'],
  ['space', '\\s'],
  ['upper', 'A-Z'],
  ['xdigit', '0-9a-fA-F'],
]);

const QUANTIFIER = /([*+?])|\{(\d+)(,(\d*))?\}/y;
const CHARACTER_ESCAPE = /[dswDSWfnrtv]|x[\da-fA-F]{2}|u[\da-fA-F]{4}/y;
const MAX_REPEAT = 255;
const literal = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Reads Tcl's regular expressions. A set of single characters is left to JavaScript's engine, which is safe for that. */
export class RegexParser {
  groups = 0;
  ignoresCase: boolean;
  /** Tcl takes the shortest match if the first quantifier is lazy, and otherwise the longest. */
  prefersShortest: boolean | undefined;
  private readonly pattern: string;
  private readonly byLine: boolean;
  private at = 0;

  constructor(pattern: string, { ignoresCase = false, byLine = false }: RegexOptions) {
    this.pattern = pattern;
    this.byLine = byLine;
    this.ignoresCase = this.accept('(?i)') || ignoresCase;
  }

  parse(): RegexNode {
    const node = this.choice(0);
    if (this.at < this.pattern.length) throw this.error('a ")" closes nothing');
    return node;
  }

  private error(cause: string): TclError {
    return new TclError(`${cause} in the regular expression ${quoted(this.pattern)}`);
  }

  private accept(text: string): boolean {
    if (!this.pattern.startsWith(text, this.at)) return false;
    this.at += text.length;
    return true;
  }

  private take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const found = token.exec(this.pattern);
    if (found) this.at = token.lastIndex;
    return found;
  }

  private choice(depth: number): RegexNode {
    if (depth > MAX_NESTING) throw this.error(`groups are nested more than ${MAX_NESTING} deep`);
    const branches: RegexNode[] = [];
    do {
      const nodes: RegexNode[] = [];
      while (!'|)'.includes(this.pattern[this.at] ?? ')')) nodes.push(this.repeated(this.atom(depth)));
      branches.push({ kind: 'sequence', nodes });
    } while (this.accept('|'));
    if (branches.length === 1) return branches[0];
    this.prefersShortest ??= false;
    return { kind: 'choice', nodes: branches };
  }

  private repeated(node: RegexNode): RegexNode {
    const found = this.take(QUANTIFIER);
    if (!found) return node;
    const [, symbol, low, comma, high] = found;
    const least = symbol ? Number(symbol === '+') : Number(low);
    const most = symbol ? (symbol === '?' ? 1 : Infinity) : comma ? Number(high || Infinity) : least;
    if (least > Math.min(most, MAX_REPEAT) || (most > MAX_REPEAT && most < Infinity)) throw this.error('a bad count');
    const isLazy = this.accept('?');
    if (symbol || comma) this.prefersShortest ??= isLazy;
    return { kind: 'repeat', least, most, isLazy, node };
  }

  private atom(depth: number): RegexNode {
    const character = this.pattern[this.at++];
    if ('*+?'.includes(character)) throw this.error(`"${character}" repeats nothing`);
    if (character === '^' || character === '$') return { kind: 'anchor', symbol: character };
    if (character === '.') return this.set(this.byLine ? '^\\n' : '^');
    if (character === '[') return this.bracket();
    if (character === '(') return this.group(depth);
    if (character !== '\\') return this.set(literal(character));
    const symbol = this.take(/[AZmMyY1-9]/y)?.[0];
    if (!symbol) return this.set(this.escape());
    if (symbol > '9') return { kind: 'anchor', symbol };
    if (Number(symbol) > this.groups) throw this.error(`"\\${symbol}" names no group`);
    return { kind: 'reference', index: Number(symbol) };
  }

  private group(depth: number): RegexNode {
    const mark = this.take(/\?[:=!]/y)?.[0];
    const index = mark ? 0 : ++this.groups;
    const node = this.choice(depth + 1);
    if (!this.accept(')')) throw this.error('a "(" is never closed');
    if (!mark) return { kind: 'group', index, node };
    return mark === '?:' ? node : { kind: 'ahead', isNegated: mark === '?!', node };
  }

  private escape(): string {
    const known = this.take(CHARACTER_ESCAPE);
    if (known) return `\\${known[0]}`;
    const character = this.pattern[this.at++];
    if (character === undefined || /[a-z\d]/i.test(character)) throw this.error('an unknown escape');
    return literal(character);
  }

  private bracket(): RegexNode {
    let members = this.accept('^') ? (this.byLine ? '^\\n' : '^') : '';
    do {
      if (this.at >= this.pattern.length) throw this.error('a "[" is never closed');
      const named = this.take(/\[:(\w+):\]/y);
      if (named && !CHARACTER_CLASSES.has(named[1])) throw this.error('an unknown class');
      if (named) members += CHARACTER_CLASSES.get(named[1]);
      else if (this.accept('\\')) members += this.escape();
      else members += this.accept('-') ? '-' : literal(this.pattern[this.at++]);
    } while (!this.accept(']'));
    return this.set(members);
  }

  private set(members: string): RegexNode {
    try {
      return { kind: 'set', members: new RegExp(`[${members}]`, this.ignoresCase ? 'i' : '') };
    } catch {
      throw this.error('a bad range');
    }
  }
}
