import { choose, FatalError, TclError } from '../errors.ts';
import { matchesGlob } from '../glob.ts';
import type { Interpreter } from '../interpreter.ts';
import { parseBoolean, parseNumeric, toIndex, toInteger, toRange } from '../numbers.ts';
import { CHARACTER_CLASSES } from '../regex-parser.ts';
import { fromBoolean, textOf, toList, type Value } from '../value.ts';
import { compareKeys } from './searching.ts';
import { defineEnsemble, pairsOf, takeAllOptions } from './support.ts';

function isList(text: string): boolean {
  try {
    return toList(text).length >= 0;
  } catch (error) {
    if (error instanceof TclError && !(error instanceof FatalError)) return false;
    throw error;
  }
}

const isInteger = (text: string): boolean => typeof parseNumeric(text) === 'bigint';
const truthOf = (text: string): boolean | null => (/^([01]|[a-z]+)$/i.test(text) ? parseBoolean(text) : null);

const CLASSES = new Map<string, (text: string) => boolean>([
  ['boolean', (text) => truthOf(text) !== null],
  ['true', (text) => truthOf(text) === true],
  ['false', (text) => truthOf(text) === false],
  ['double', (text) => parseNumeric(text) !== null],
  ['integer', isInteger],
  ['wideinteger', isInteger],
  ['entier', isInteger],
  ['list', isList],
]);
for (const [name, members] of [...CHARACTER_CLASSES, ['ascii', '\\x00-\\x7f'], ['wordchar', '\\w']]) {
  const stranger = new RegExp(`[^${members}]`);
  CLASSES.set(name, (text) => !stranger.test(text));
}

export function defineStrings(tcl: Interpreter): void {
  const { budget } = tcl;
  const trim =
    (left: boolean, right: boolean) =>
    ([value, characters = ' \t\n\r\v\f\0']: Value[]): string => {
      const [text, trimmed] = [tcl.text(value), new Set(tcl.text(characters))];
      let [start, end] = [0, text.length];
      while (left && start < end && trimmed.has(text[start])) start++;
      while (right && end > start && trimmed.has(text[end - 1])) end--;
      return text.slice(start, end);
    };
  const recase =
    (change: (text: string) => string) =>
    ([value, first, last = first]: Value[]): string => {
      const text = tcl.text(value);
      const [start, end] = toRange(first ?? '0', last ?? 'end', text.length);
      return text.slice(0, start) + change(text.slice(start, end)) + text.slice(end);
    };
  const compare = (args: Value[]): number => {
    const options = takeAllOptions(args, '-nocase -length=', 2, 'string compare ?-nocase? ?-length count? a b');
    const length = toInteger(options.get('-length') ?? '-1');
    const [a, b] = args.map((value) => tcl.text(value).slice(0, length < 0 ? undefined : length));
    return options.has('-nocase') ? compareKeys(a.toLowerCase(), b.toLowerCase()) : compareKeys(a, b);
  };
  const map = (args: Value[]): string => {
    const ignoresCase = takeAllOptions(args, '-nocase', 2, 'string map ?-nocase? mapping string').size > 0;
    const fold = (value: Value): string => (ignoresCase ? textOf(value).toLowerCase() : textOf(value));
    const pairs = pairsOf(tcl.items(args[0])).map(([from, to]) => [fold(from), textOf(to)]);
    const [text, folded] = [textOf(args[1]), fold(args[1])];
    budget.spend(text.length * (pairs.length + 2));
    const pieces: string[] = [];
    for (let at = 0; at < text.length;) {
      const [from, to] = pairs.find(([key]) => key !== '' && folded.startsWith(key, at)) ?? [text[at], text[at]];
      pieces.push(to);
      at += from.length;
    }
    return tcl.join(pieces, '');
  };

  defineEnsemble(tcl, 'string', {
    'cat ...': (values) => tcl.join(values, ''),
    'compare ... a b': (args) => String(compare(args)),
    'equal ... a b': (args) => fromBoolean(compare(args) === 0),
    'first needle string ?start?': ([needle, value, start = '0']) => {
      const text = tcl.text(value);
      return String(textOf(needle) === '' ? -1 : text.indexOf(textOf(needle), toIndex(start, text.length)));
    },
    'index string index': ([value, index]) => textOf(value)[toIndex(index, textOf(value).length)] ?? '',
    'is class ?-strict? string': ([name, ...args]) => {
      const isStrict = takeAllOptions(args, '-strict', 1, 'string is class ?-strict? string').size > 0;
      const accepts = CLASSES.get(choose(textOf(name), [...CLASSES.keys()], 'class'))!;
      return fromBoolean(textOf(args[0]) === '' ? !isStrict : accepts(tcl.text(args[0])));
    },
    'last needle string ?last?': ([needle, value, last = 'end']) => {
      const text = tcl.text(value);
      return String(
        textOf(needle) === '' ? -1 : text.slice(...toRange('0', last, text.length)).lastIndexOf(textOf(needle)),
      );
    },
    'length string': ([value]) => String(textOf(value).length),
    'map ?-nocase? mapping string': map,
    'match ?-nocase? pattern string': (args) => {
      const ignoresCase = takeAllOptions(args, '-nocase', 2, 'string match ?-nocase? pattern string').size > 0;
      return fromBoolean(matchesGlob(tcl.text(args[0]), tcl.text(args[1]), budget, ignoresCase));
    },
    'range string first last': ([value, first, last]) =>
      tcl.text(textOf(value).slice(...toRange(first, last, textOf(value).length))),
    'repeat string count': ([value, count]) => {
      const times = Math.max(0, toInteger(count));
      budget.needRoom(textOf(value).length * times);
      return tcl.text(textOf(value).repeat(times));
    },
    'replace string first last ?new?': ([value, first, last, replacement = '']) => {
      const text = tcl.text(value);
      const [start, end] = toRange(first, last, text.length);
      return start === end ? text : tcl.join([text.slice(0, start), replacement, text.slice(end)], '');
    },
    'reverse string': ([value]) => {
      budget.spend(textOf(value).length * 2);
      return [...textOf(value)].reverse().join('');
    },
    'tolower string ?first? ?last?': recase((text) => text.toLowerCase()),
    'totitle string ?first? ?last?': recase((text) => text.slice(0, 1).toUpperCase() + text.slice(1).toLowerCase()),
    'toupper string ?first? ?last?': recase((text) => text.toUpperCase()),
    'trim string ?characters?': trim(true, true),
    'trimleft string ?characters?': trim(true, false),
    'trimright string ?characters?': trim(false, true),
  });
}
