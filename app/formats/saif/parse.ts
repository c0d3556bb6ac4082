/** The syntax of a backward SAIF file, as in IEEE 1801's annex. */
import { NONE } from '../../common/columns.ts';
import { LIMITS } from '../limits.ts';
import type { SourceFile } from '../source.ts';
import { BACKSLASH, CLOSE_PAREN, OPEN_PAREN, QUOTE, SLASH, SPACE } from '../text/ascii.ts';
import { Scanner } from '../text/scanner.ts';

export interface SaifInstance {
  /** Without escapes. */
  name: string;
  parent: number;
  /** Four numbers for each net or port: where its name starts and ends, its transitions, and its share of time high. */
  signals: number[];
}

export interface Saif {
  durationPs: number;
  /** A parent comes before its children. */
  instances: SaifInstance[];
  /** Without escapes, and with square brackets around a bit. */
  nameAt(from: number, to: number): string;
}

const PS: Record<string, number> = { s: 1e12, ms: 1e9, us: 1e6, ns: 1e3, ps: 1, fs: 1e-3 };
const TIMES = ['T0', 'T1', 'TX', 'TZ'];

const unescaped = (name: string): string => (name.includes('\\') ? name.replace(/\\(.?)/gs, '$1') : name);

class Parser extends Scanner {
  private readonly instances: SaifInstance[] = [];
  private divider = '/';
  private unitPs = NaN;
  private duration = NaN;

  parse(): Saif {
    if (this.next() !== OPEN_PAREN || this.keyword() !== 'SAIFILE') this.expected('"(SAIFILE"');
    while (this.opens()) {
      const keyword = this.keyword();
      if (keyword === 'INSTANCE' || keyword === 'VIRTUAL_INSTANCE') this.readInstance(NONE, 0);
      else this.readHeader(keyword);
    }
    if (this.next() !== NONE) this.fail('this follows the end of the SAIFILE; there may be a ")" too many before it');
    if (this.instances.length === 0) this.fail('there is no INSTANCE in this file', 0);
    const nameAt = (from: number, to: number): string =>
      unescaped(this.text(from, to)).replace(/[(<](\d+)[)>]$/, '[$1]');
    return { durationPs: this.duration * this.unitPs, instances: this.instances, nameAt };
  }

  /** Moves to the next token, and returns its first byte, or NONE at the end. */
  private next(): number {
    const { bytes } = this;
    let at = this.to;
    for (;;) {
      while (bytes[at] <= SPACE) at++;
      if (bytes[at] !== SLASH || this.endOfComment(at) === at) break;
      at = this.endOfComment(at);
    }
    this.from = this.to = at;
    if (at >= bytes.length) return NONE;
    const first = bytes[at];
    if (first === QUOTE) at = this.endOfString(at);
    else if (first === OPEN_PAREN || first === CLOSE_PAREN) at++;
    else {
      while (bytes[at] > SPACE && bytes[at] !== OPEN_PAREN && bytes[at] !== CLOSE_PAREN)
        at += bytes[at] === BACKSLASH ? 2 : 1;
    }
    this.to = Math.min(at, bytes.length);
    return first;
  }

  /** Whether another group follows, or else the end of the one at hand. */
  private opens(): boolean {
    const token = this.next();
    return token === OPEN_PAREN || (token !== CLOSE_PAREN && this.expected('"(" or ")"'));
  }

  private word(what: string): void {
    const token = this.next();
    if (token === NONE || token === OPEN_PAREN || token === CLOSE_PAREN) this.expected(what);
  }

  private keyword(): string {
    this.word('a keyword');
    return this.symbol().toUpperCase();
  }

  private close(): void {
    if (this.next() !== CLOSE_PAREN) this.expected('")"');
  }

  /** The number that ends a group. */
  private amount(): number {
    this.next();
    const value = this.number();
    if (value < 0) this.expected('a number that is not negative');
    this.close();
    return value;
  }

  /** The words of the rest of a group, without quotes. */
  private rest(): string {
    const words: string[] = [];
    for (let depth = 1; ;) {
      const token = this.next();
      if (token === NONE) this.expected('")"');
      if (token === OPEN_PAREN) depth++;
      else if (token !== CLOSE_PAREN) words.push(this.text().replaceAll('"', ''));
      else if (--depth === 0) return words.join('');
    }
  }

  private readHeader(keyword: string): void {
    const { from } = this;
    if (keyword === 'DURATION') {
      this.duration = this.amount();
      if (this.duration === 0) this.fail('the DURATION is 0, so nothing was simulated', from);
      return;
    }
    if (keyword === 'NET' || keyword === 'PORT') this.fail(`this ${keyword} is outside any INSTANCE`);
    const value = this.rest();
    if (keyword === 'DIVIDER') this.divider = value || this.divider;
    if (keyword === 'DIRECTION' && value.toLowerCase() === 'forward')
      this.fail('this is a forward SAIF, which holds no activity; give the one that the simulator wrote', from);
    if (keyword !== 'TIMESCALE') return;
    const [, count, unit] = /^(\d+(?:\.\d*)?)?([munpf]?s)$/.exec(value.toLowerCase()) ?? [];
    this.unitPs = Number(count ?? 1) * PS[unit];
    if (!(this.unitPs > 0)) this.fail(`expected a TIMESCALE such as 1 ps, but found "${value}"`, from);
  }

  private readInstance(parent: number, depth: number): void {
    if (depth > LIMITS.nesting) this.fail(`instances are nested more than ${LIMITS.nesting} deep`);
    if (Number.isNaN(this.duration)) this.fail('there is no DURATION before the first INSTANCE');
    if (Number.isNaN(this.unitPs)) this.fail('there is no TIMESCALE before the first INSTANCE');
    this.word("the instance's name");
    let path = this.text();
    // A quoted word is the module's name, unless it is all that there is.
    const { to } = this;
    const token = path[0] === '"' ? this.next() : NONE;
    if (token !== NONE && token !== OPEN_PAREN && token !== CLOSE_PAREN) path = this.text();
    else this.to = to;
    let id = parent;
    for (const name of this.levelsOf(path.replace(/^"(.*)"$/s, '$1')))
      id = this.instances.push({ name: unescaped(name), parent: id, signals: [] }) - 1;
    while (this.opens()) {
      const keyword = this.keyword();
      if (keyword === 'INSTANCE' || keyword === 'VIRTUAL_INSTANCE') this.readInstance(id, depth + 1);
      else if (keyword === 'NET' || keyword === 'PORT')
        while (this.opens()) this.readSignal(this.instances[id].signals);
      else if (keyword === 'LEAKAGE') this.rest();
      else this.expected('INSTANCE, NET or PORT');
    }
  }

  private levelsOf(path: string): string[] {
    if (!path.includes(this.divider)) return [path];
    const levels = [''];
    for (const [piece] of path.matchAll(/\\?./gs)) {
      if (piece !== this.divider) levels[levels.length - 1] += piece;
      else if (levels.at(-1)) levels.push('');
    }
    return levels;
  }

  private readSignal(into: number[]): void {
    this.word('the name of a net or port');
    const isQuoted = this.bytes[this.from] === QUOTE;
    const [from, to] = isQuoted ? [this.from + 1, this.to - 1] : [this.from, this.to];
    const times = [NaN, NaN, 0, 0];
    let [toggles, partial] = [NaN, NaN];
    while (this.opens()) {
      const keyword = this.keyword();
      if (TIMES.includes(keyword)) times[TIMES.indexOf(keyword)] = this.amount();
      else if (keyword === 'TC') toggles = this.amount();
      else if (/^(TB|TG|IG|IK)$/.test(keyword)) this.amount();
      else if (/^(COND|IOPATH|RISE$|FALL$)/.test(keyword)) partial = (partial || 0) + this.togglesInside();
      else this.expected('T0, T1, TX, TZ, TC or a condition');
    }
    const [low, high, unknown, floating] = times;
    if (Math.max(low || 0, high || 0) > 1.01 * this.duration + 1)
      this.fail(`${this.text(from, to)} has a time that is longer than the DURATION`, from);
    const known = Number.isNaN(low + high) ? this.duration - unknown - floating : low + high;
    if (Number.isNaN(toggles)) toggles = partial;
    // A signal that was never 0 or 1 was not really simulated.
    if (Number.isNaN(toggles) || !(known > 0)) return;
    const share = Number.isNaN(high) ? 1 - low / known : high / known;
    into.push(from, to, toggles, Number.isNaN(share) ? 0.5 : Math.min(Math.max(share, 0), 1));
  }

  /** The sum of the counts that the rest of a group gives by state or by path. */
  private togglesInside(): number {
    let sum = 0;
    for (let depth = 1, last = NONE; depth > 0;) {
      const token = this.next();
      if (token === NONE) this.expected('")"');
      if (token === OPEN_PAREN) depth++;
      else if (token === CLOSE_PAREN) depth--;
      else if (last === OPEN_PAREN && this.symbol() === 'TC') {
        sum += this.amount();
        depth--;
      }
      last = token;
    }
    return sum;
  }
}

export const parseSaif = (file: SourceFile): Saif => new Parser(file).parse();
