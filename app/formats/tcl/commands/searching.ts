import { TclError } from '../errors.ts';
import { matchesGlob } from '../glob.ts';
import type { Interpreter } from '../interpreter.ts';
import { toBigInt, toIndex, toInteger, toNumeric } from '../numbers.ts';
import { compileRegex } from '../regex.ts';
import { List, soleHandle, textOf, type Value } from '../value.ts';
import { elementAt } from './lists.ts';
import { takeAllOptions } from './support.ts';

type Options = Map<string, Value>;
type Key = string | number | bigint;

export const compareKeys = (a: Key, b: Key): number => (a < b ? -1 : a > b ? 1 : 0);

/** Runs of digits compare as numbers, and case only breaks ties. */
export function compareNaturally(a: string, b: string): number {
  const [left, right] = [a, b].map((text) => text.toLowerCase().match(/\d+|\D/g) ?? []);
  for (let at = 0; at < Math.min(left.length, right.length); at++) {
    const areNumbers = /\d/.test(left[at]) && /\d/.test(right[at]);
    const order = areNumbers ? compareKeys(Number(left[at]), Number(right[at])) : compareKeys(left[at], right[at]);
    if (order !== 0) return order;
  }
  return left.length - right.length || a.length - b.length || compareKeys(a, b);
}

function keyOf(tcl: Interpreter, value: Value, options: Options): Key {
  if (options.has('-integer')) return toBigInt(value);
  if (options.has('-real')) return toNumeric(value);
  return options.has('-nocase') ? tcl.text(value).toLowerCase() : tcl.text(value);
}

function matcherOf(tcl: Interpreter, pattern: Value, options: Options): (item: Value) => boolean {
  const ignoresCase = options.has('-nocase');
  // The name of a bus bit is not meant as a pattern with a character class.
  if (options.has('-exact') || options.has('-sorted') || soleHandle(pattern)) {
    const wanted = keyOf(tcl, pattern, options);
    return (item) => compareKeys(keyOf(tcl, item, options), wanted) === 0;
  }
  if (!options.has('-regexp')) return (item) => matchesGlob(textOf(pattern), textOf(item), tcl.budget, ignoresCase);
  const regex = compileRegex(textOf(pattern), { ignoresCase }, tcl.budget);
  return (item) => regex.search(textOf(item)) !== null;
}

function search(args: Value[], tcl: Interpreter): Value {
  const known = '-all -ascii -exact -glob -index= -inline -integer -nocase -not -real -regexp -sorted -start=';
  const options = takeAllOptions(args, known, 2, 'lsearch ?options? list pattern');
  const { items } = tcl.list(args[0]);
  const matches = matcherOf(tcl, args[1], options);
  const path = tcl.items(options.get('-index') ?? '');
  const found: Value[] = [];
  for (let at = Math.max(0, toIndex(options.get('-start') ?? '0', items.length)); at < items.length; at++) {
    tcl.budget.spend(1);
    if (matches(elementAt(tcl, items[at], path)) === options.has('-not')) continue;
    found.push(options.has('-inline') ? items[at] : String(at));
    if (!options.has('-all')) return found[0];
  }
  return options.has('-all') || options.has('-inline') ? new List(found) : '-1';
}

function sort(args: Value[], tcl: Interpreter): Value {
  const known =
    '-ascii -command= -decreasing -dictionary -increasing -index= -indices -integer -nocase -real -stride= -unique';
  const options = takeAllOptions(args, known, 1, 'lsort ?options? list');
  const items = tcl.items(args[0]);
  const stride = toInteger(options.get('-stride') ?? '1');
  if (stride < 1 || items.length % stride !== 0) throw new TclError('the stride does not divide the list');
  const path = tcl.items(options.get('-index') ?? (stride > 1 ? '0' : ''));
  const entries = Array.from({ length: items.length / stride }, (_, index) => {
    const group = items.slice(index * stride, (index + 1) * stride);
    const value = elementAt(tcl, stride > 1 ? new List(group) : group[0], path);
    return { index, group, value, key: keyOf(tcl, value, options) };
  });
  const command = options.get('-command');
  const compare = (a: (typeof entries)[0], b: (typeof entries)[0]): number => {
    tcl.budget.spend(options.has('-dictionary') ? 20 : 2);
    if (command !== undefined) return toInteger(tcl.invoke([...tcl.items(command), a.value, b.value]));
    return options.has('-dictionary') ? compareNaturally(textOf(a.value), textOf(b.value)) : compareKeys(a.key, b.key);
  };
  const direction = options.has('-decreasing') ? -1 : 1;
  tcl.repeating(() => entries.sort((a, b) => direction * compare(a, b)));
  const isKept = (at: number): boolean =>
    !options.has('-unique') || at === entries.length - 1 || compare(entries[at], entries[at + 1]) !== 0;
  const kept = entries.filter((_, at) => isKept(at));
  return new List(kept.flatMap(({ index, group }) => (options.has('-indices') ? String(index) : group)));
}

export function defineSearching(tcl: Interpreter): void {
  tcl.define('lsearch ... list pattern', search);
  tcl.define('lsort ... list', sort);
}
