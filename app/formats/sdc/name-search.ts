import { NONE } from '../../common/columns.ts';
import { findLoosely, type NameTable, withoutBackslashes } from '../../design/names.ts';
import type { Budget } from '../tcl/budget.ts';

const [STAR, QUESTION, BACKSLASH, OPEN, CLOSE] = [...'*?\\[]'].map((character) => character.charCodeAt(0));
const SAME_CASE = Uint8Array.from({ length: 256 }, (_, code) => code);
const LOWER_CASE = SAME_CASE.map((code) => (code >= 65 && code <= 90 ? code + 32 : code));
const encoder = new TextEncoder();
let scratch = new Uint8Array(256);

const NAMES_PER_BLOCK = 32;
const GRAM_BITS = 13;
const SCANS_BEFORE_INDEX = 2;
const bucketOf = (gram: number): number => Math.imul(gram, 0x9e3779b1) >>> (32 - GRAM_BITS);

export const hasWildcard = (pattern: string): boolean => pattern.includes('*') || pattern.includes('?');

/** An SDC pattern: `*` and `?` are wild, brackets are plain, and escapes count on neither side. */
export class Wildcard {
  readonly bytes: Uint8Array;
  private readonly fold: Uint8Array;
  private readonly budget: Budget;

  constructor(pattern: string, ignoresCase: boolean, budget: Budget) {
    this.fold = ignoresCase ? LOWER_CASE : SAME_CASE;
    this.bytes = encoder.encode(withoutBackslashes(pattern).replace(/\*+/g, '*')).map((code) => this.fold[code]);
    this.budget = budget;
  }

  /** Only the latest star is ever retried, so no pattern takes exponential time. */
  matches(name: Uint8Array, from: number, to: number): boolean {
    const { bytes, fold } = this;
    let at = 0;
    let afterStar = -1;
    let starEnd = 0;
    let work = 0;
    while (from < to) {
      if (++work % 1024 === 0) this.budget.spend(256);
      const wanted = at < bytes.length ? bytes[at] : -1;
      if (name[from] === BACKSLASH) from++;
      else if (wanted === STAR) {
        afterStar = ++at;
        starEnd = from;
        if (at === bytes.length) return true;
      } else if (wanted === QUESTION || wanted === fold[name[from]]) {
        at++;
        from++;
      } else if (afterStar < 0) return false;
      else {
        at = afterStar;
        from = ++starEnd;
      }
    }
    return at === bytes.length || (at === bytes.length - 1 && bytes[at] === STAR);
  }

  /** Like `matches`, and a bit also goes by the name of its bus. */
  matchesBit(name: Uint8Array, from: number, to: number): boolean {
    if (this.matches(name, from, to)) return true;
    if (name[to - 1] !== CLOSE) return false;
    let open = to - 2;
    while (open > from && name[open] !== OPEN) open--;
    return open > from && this.matches(name, from, open);
  }

  matchesText(name: string, mayBeBit = false): boolean {
    this.budget.spend(8);
    if (scratch.length < name.length * 3) scratch = new Uint8Array(name.length * 6);
    const { written } = encoder.encodeInto(name, scratch);
    return mayBeBit ? this.matchesBit(scratch, 0, written) : this.matches(scratch, 0, written);
  }
}

/**
 * Finds names by pattern. An exact name costs a hash. For wildcards, a bitmap for each run of four letters
 * says which blocks of names hold that run, so that a search reads only the blocks that can match.
 */
export class NameSearch {
  readonly table: NameTable;
  /** It knows only the names that the table had when it was made. */
  readonly count: number;
  private readonly hasBuses: boolean;
  private readonly budget: Budget;
  private readonly words: number;
  private bitmaps: Int32Array | null = null;
  private scans = 0;

  constructor(table: NameTable, hasBuses: boolean, budget: Budget) {
    this.table = table;
    this.count = table.count;
    this.hasBuses = hasBuses;
    this.budget = budget;
    this.words = Math.ceil(table.count / NAMES_PER_BLOCK / 32);
  }

  find(pattern: string, ignoresCase: boolean): number[] {
    if (this.table.count === 0) return [];
    if (!ignoresCase && !hasWildcard(pattern)) {
      const id = findLoosely(this.table, pattern);
      if (id !== NONE) return [id];
      if (!this.hasBuses) return [];
    }
    const { bytes, start, count } = this.table;
    const wildcard = new Wildcard(pattern, ignoresCase, this.budget);
    const candidates = this.candidateBlocks(wildcard.bytes);
    const found: number[] = [];
    for (let word = 0; word < this.words; word++) {
      for (let bits = candidates[word]; bits !== 0; bits &= bits - 1) {
        const first = (word * 32 + 31 - Math.clz32(bits & -bits)) * NAMES_PER_BLOCK;
        const end = Math.min(first + NAMES_PER_BLOCK, count);
        this.budget.spend(Math.max(0, end - first) * 2);
        for (let id = first; id < end; id++) {
          const [from, to] = [start[id], start[id + 1]];
          if (this.hasBuses ? wildcard.matchesBit(bytes, from, to) : wildcard.matches(bytes, from, to)) found.push(id);
        }
      }
    }
    return found;
  }

  private candidateBlocks(pattern: Uint8Array): Int32Array {
    const { words } = this;
    const candidates = new Int32Array(words).fill(-1);
    if (words <= 1 || ++this.scans <= SCANS_BEFORE_INDEX) return candidates;
    const bitmaps = (this.bitmaps ??= this.buildBitmaps());
    this.budget.spend((pattern.length * words) / 16);
    let [gram, length] = [0, 0];
    for (const code of pattern) {
      gram = (gram << 8) | LOWER_CASE[code];
      length = code === STAR || code === QUESTION ? 0 : length + 1;
      if (length < 4) continue;
      const row = bucketOf(gram) * words;
      for (let word = 0; word < words; word++) candidates[word] &= bitmaps[row + word];
    }
    return candidates;
  }

  private buildBitmaps(): Int32Array {
    const { bytes, start, count } = this.table;
    const bitmaps = new Int32Array(this.words << GRAM_BITS);
    for (let id = 0; id < count; id++) {
      const block = Math.floor(id / NAMES_PER_BLOCK);
      let gram = 0;
      for (let at = start[id]; at < start[id + 1]; at++) {
        if (bytes[at] === BACKSLASH) continue;
        gram = (gram << 8) | LOWER_CASE[bytes[at]];
        bitmaps[bucketOf(gram) * this.words + (block >> 5)] |= 1 << (block & 31);
      }
    }
    return bitmaps;
  }
}
