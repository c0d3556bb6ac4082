/** The variables of GNU make files, as far as flows' settings use them. It runs no command: `$(shell)` gives nothing. */
import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { InputError } from '../../../app/common/errors.ts';
import { fileAt, pathsIn, textAt, wordsOf } from './layout.ts';

const DEEPEST = 60;
const MOST_CHARACTERS = 2e7;
const ASSIGNMENT = /^(?:(?:export|override)\s+)*([^\s:#=+?]+)\s*(::?=|\?=|\+=|=)\s*(.*)$/s;

const patternOf = (pattern: string, wildcard: string): RegExp =>
  new RegExp(`^${pattern.replace(/[^\w]/g, (character) => (character === wildcard ? '(.*)' : `\\${character}`))}$`);

const matchesAny = (patterns: string, word: string): boolean =>
  wordsOf(patterns).some((pattern) => patternOf(pattern, '%').test(word));

const eachWord = (text: string, change: (word: string) => string | string[]): string =>
  wordsOf(text).flatMap(change).join(' ');

const matchingFiles = (path: string): string[] =>
  pathsIn(dirname(path)).filter((file) => patternOf(basename(path), '*').test(basename(file)));

const FUNCTIONS: Record<string, (...args: string[]) => string> = {
  strip: (text) => wordsOf(text).join(' '),
  subst: (from, to, text) => text.split(from).join(to),
  patsubst: (from, to, text) =>
    eachWord(text, (word) => word.replace(patternOf(from.trim(), '%'), (_, stem) => to.replace('%', () => stem))),
  filter: (patterns, text) => eachWord(text, (word) => (matchesAny(patterns, word) ? word : [])),
  'filter-out': (patterns, text) => eachWord(text, (word) => (matchesAny(patterns, word) ? [] : word)),
  findstring: (part, text) => (text.includes(part) ? part : ''),
  addprefix: (prefix, text) => eachWord(text, (word) => prefix + word),
  addsuffix: (suffix, text) => eachWord(text, (word) => word + suffix),
  word: (place, text) => wordsOf(text)[Number(place) - 1] ?? '',
  words: (text) => String(wordsOf(text).length),
  wordlist: (first, last, text) =>
    wordsOf(text)
      .slice(Number(first) - 1, Number(last))
      .join(' '),
  firstword: (text) => wordsOf(text)[0] ?? '',
  sort: (text) => [...new Set(wordsOf(text))].sort().join(' '),
  dir: (text) => eachWord(text, (word) => `${dirname(word)}/`),
  notdir: (text) => eachWord(text, (word) => basename(word)),
  abspath: (text) => text,
  realpath: (text) => text,
  wildcard: (text) => eachWord(text, matchingFiles),
};

/** Splits at the commas that no bracket encloses. */
function argumentsOf(text: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of text) {
    depth += '({'.includes(character) ? 1 : ')}'.includes(character) ? -1 : 0;
    if (character === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts;
}

export class MakeVariables {
  private readonly values: Map<string, string>;
  private readonly folder: string;
  private file = '';
  private spent = 0;

  /** `folder` is the one that make runs in. */
  constructor(folder: string, given: Record<string, string>) {
    this.folder = folder;
    this.values = new Map(Object.entries(given));
  }

  names(): string[] {
    return [...this.values.keys()];
  }

  get(name: string, depth = 0): string {
    return this.expand(this.values.get(name) ?? '', depth + 1).trim();
  }

  read(path: string, depth = 0): void {
    this.file = path;
    /** For each open conditional: whether its present branch holds, and whether any has. */
    const branches: { holds: boolean; hasHeld: boolean }[] = [];
    for (const whole of textAt(path)
      .replace(/\\\n\s*/g, ' ')
      .split('\n')) {
      const line = whole.replace(/#.*/, '').trim();
      const [, otherwise, test = '', rest] = /^(else\b\s*)?(ifn?eq\b|ifn?def\b)?\s*(.*)$/s.exec(line) as string[];
      if (otherwise || test) {
        const hasHeld = otherwise !== undefined && (branches.pop()?.hasHeld ?? true);
        const holds = !hasHeld && (!test || this.holds(test, rest));
        branches.push({ holds, hasHeld: hasHeld || holds });
      } else if (/^define\s/.test(line)) branches.push({ holds: false, hasHeld: true });
      else if (line === 'endif' || line === 'endef') branches.pop();
      else if (branches.every(({ holds }) => holds)) this.run(line, depth);
    }
  }

  private holds(test: string, operands: string): boolean {
    const quoted = Array.from(operands.matchAll(/"([^"]*)"|'([^']*)'/g), (match) => match[1] ?? match[2]);
    const pair = operands.startsWith('(') ? argumentsOf(operands.slice(1, -1)) : quoted;
    const [left, right] = pair.map((side) => this.expand(side, 0).trim());
    const isSo = test.endsWith('eq') ? left === right : Boolean(this.values.get(this.expand(operands, 0)));
    return isSo !== test.startsWith('ifn');
  }

  private run(line: string, depth: number): void {
    const [, written, operator, value] = ASSIGNMENT.exec(line) ?? [];
    if (/^-?include\s/.test(line)) {
      const paths = wordsOf(this.expand(line, depth + 1)).slice(1);
      for (const path of paths.map((one) => resolve(this.folder, one)))
        if (fileAt(path) && existsSync(path)) this.read(path, depth + 1);
    } else if (!operator) this.expand(line, depth + 1);
    else {
      const name = this.expand(written, depth + 1);
      const old = this.values.get(name);
      if (operator === '+=' && old) this.values.set(name, `${old} ${value}`);
      else if (operator.startsWith(':')) this.values.set(name, this.expand(value, depth + 1));
      else if (operator !== '?=' || old === undefined) this.values.set(name, value);
    }
  }

  private expand(text: string, depth: number): string {
    if (depth > DEEPEST || (this.spent += text.length + 1) > MOST_CHARACTERS) {
      throw new InputError(this.file, 0, 'its variables or included files refer to each other without end');
    }
    let result = '';
    for (let at = 0; at < text.length; at++) {
      if (text[at] !== '$' || !'({'.includes(text[at + 1] ?? ' '))
        result += text[at] === '$' ? (text[++at] === '$' ? '$' : '') : text[at];
      else {
        const start = (at += 2);
        for (let open = 1; at < text.length; at++) {
          if ('({'.includes(text[at])) open++;
          else if (')}'.includes(text[at]) && --open === 0) break;
        }
        result += this.reference(text.slice(start, at), depth + 1);
      }
    }
    return result;
  }

  private reference(text: string, depth: number): string {
    const expand = (part = ''): string => this.expand(part, depth);
    const [, name, rest] = /^([a-z-]+)\s+(.*)$/s.exec(text) ?? [];
    if (!name) return this.get(expand(text), depth);
    const args = argumentsOf(rest);
    if (name === 'if') return expand(expand(args[0]).trim() ? args[1] : args[2]);
    if (name === 'origin') return this.values.has(expand(rest)) ? 'file' : 'undefined';
    if (name === 'eval') this.run(expand(rest).trim(), depth);
    if (name === 'foreach') {
      return eachWord(expand(args[1]), (word) => (this.values.set(args[0].trim(), word), expand(args[2])));
    }
    const known = Object.hasOwn(FUNCTIONS, name) && args.length >= FUNCTIONS[name].length;
    return known ? FUNCTIONS[name](...args.map(expand)) : '';
  }
}
