import { MAX_NESTING } from '../budget.ts';
import { TclError } from '../errors.ts';
import type { Interpreter } from '../interpreter.ts';
import { toIndex, toInteger, toRange } from '../numbers.ts';
import { Handle, List, textOf, type Value } from '../value.ts';
import { concatenate } from './support.ts';

/** The element that a path of indexes leads to, or an empty string. */
export function elementAt(tcl: Interpreter, value: Value, path: readonly Value[]): Value {
  for (const index of path) {
    const { items } = tcl.list(value);
    value = items[toIndex(index, items.length)] ?? '';
  }
  return value;
}

function withElement(tcl: Interpreter, list: Value, [first, ...path]: readonly Value[], element: Value): Value {
  if (first === undefined) return element;
  const items = tcl.items(list).slice();
  const index = toIndex(first, items.length);
  if (index < 0 || index > items.length || path.length > MAX_NESTING)
    throw new TclError('the list index is out of range');
  items[index] = withElement(tcl, items[index] ?? '', path, element);
  return new List(items);
}

function split(text: string, separators: string): string[] {
  if (text === '' || separators === '') return text.split('');
  const pieces: string[] = [];
  const ends = new Set(separators);
  let start = 0;
  for (let at = 0; at <= text.length; at++) {
    if (at < text.length && !ends.has(text[at])) continue;
    pieces.push(text.slice(start, at));
    start = at + 1;
  }
  return pieces;
}

export function defineLists(tcl: Interpreter): void {
  const pathOf = (indexes: Value[]): readonly Value[] => (indexes.length === 1 ? tcl.items(indexes[0]) : indexes);

  tcl.define('list ...', (items) => new List(items));
  tcl.define('concat ...', (values) => concatenate(tcl, values));
  tcl.define('llength list', ([list]) => String(tcl.list(list).length));
  tcl.define('lindex list ...', ([list, ...indexes]) => elementAt(tcl, list, pathOf(indexes)));
  tcl.define('lreverse list', ([list]) => new List(tcl.items(list).toReversed()));
  tcl.define('lrange list first last', ([list, first, last]) => {
    const { items } = tcl.list(list);
    const part = items.slice(...toRange(first, last, items.length));
    tcl.budget.spend(part.length);
    return new List(part);
  });
  tcl.define('linsert list index ...', ([list, index, ...added]) => {
    const items = tcl.items(list);
    const at = Math.max(0, toIndex(index, items.length + 1));
    return new List([...items.slice(0, at), ...added, ...items.slice(at)]);
  });
  tcl.define('lreplace list first last ...', ([list, first, last, ...added]) => {
    const items = tcl.items(list);
    const [start, end] = toRange(first, last, items.length);
    return new List([...items.slice(0, start), ...added, ...items.slice(end)]);
  });
  tcl.define('lset name ... value', ([name, ...indexes]) => {
    const element = indexes.pop()!;
    return tcl.variables.set(textOf(name), withElement(tcl, tcl.variables.get(textOf(name)), pathOf(indexes), element));
  });
  tcl.define('lassign list ...', ([list, ...names]) => {
    const items = tcl.items(list);
    names.forEach((name, index) => tcl.variables.set(textOf(name), items[index] ?? ''));
    return new List(items.slice(names.length));
  });
  tcl.define('lrepeat count ...', ([count, ...items]) => {
    const length = toInteger(count) * items.length;
    if (toInteger(count) < 0) throw new TclError('the count must not be negative');
    tcl.budget.needRoom(length * 32);
    tcl.budget.spend(length * 2);
    return new List(Array.from({ length }, (_, index) => items[index % items.length]));
  });
  tcl.define('join list ?separator?', ([list, separator = ' ']) => {
    const items = tcl.items(list);
    const text = tcl.join(items, textOf(separator));
    const holdsObjects = (item: Value): boolean => tcl.items(item).every((inner) => inner instanceof Handle);
    const isObjects =
      textOf(separator) === ' ' &&
      items.every((item) => item instanceof Handle || (item instanceof List && holdsObjects(item)));
    return isObjects
      ? new List(
          items.flatMap((item) => tcl.items(item)),
          text,
        )
      : text;
  });
  tcl.define('split string ?separators?', ([value, separators = ' \t\n\r']) => {
    const text = textOf(value);
    tcl.budget.spend(text.length * 2);
    return new List(split(text, tcl.text(separators)));
  });
}
