import { MAX_NESTING, MAX_STRING_LENGTH } from './budget.ts';
import { FatalError } from './errors.ts';
import { quoteElement, scanList } from './list-text.ts';

/** Every Tcl value reads as text. The classes keep a richer form beside it, so that it is not parsed again. */
export type Value = string | Block | List | Dict | Handle;

/** A word in braces. It knows where it stood, so that errors in a body name the right line. */
export class Block {
  readonly source: string;
  readonly text: string;
  readonly file: string;
  readonly line: number;

  constructor(source: string, file: string, line: number) {
    this.source = source;
    this.text = source.includes('\\\n') ? source.replace(/\\\n[ \t]*|(\\.)/g, (_, kept) => kept ?? ' ') : source;
    this.file = file;
    this.line = line;
  }
}

/** An object of the application. It reads as its name, and keeps its identity while it moves through lists. */
export abstract class Handle {
  abstract get text(): string;
}

const ELEMENT_BYTES = 32;

export class List {
  readonly length: number;
  /** An estimate of the memory held, and the depth of the lists inside. */
  readonly bytes: number;
  readonly depth: number;
  private elements: Value[];
  private spelling: string | undefined;

  /** `prefix` is a list whose elements are the first of `elements`. */
  constructor(elements: Value[], spelling?: string, prefix?: List) {
    let [bytes, depth] = prefix ? [prefix.bytes, prefix.depth] : [0, 1];
    for (let index = prefix?.length ?? 0; index < elements.length; index++) {
      bytes += ELEMENT_BYTES + bytesOf(elements[index]);
      depth = Math.max(depth, depthAround(elements[index]));
    }
    this.elements = elements;
    this.spelling = spelling;
    this.length = elements.length;
    this.bytes = bytes;
    this.depth = depth;
  }

  /** The array may grow while a script runs (see `appended`), so note its length first. */
  get items(): readonly Value[] {
    if (this.elements.length !== this.length) this.elements = this.elements.slice(0, this.length);
    return this.elements;
  }

  /** Takes over this list's array, so that `lappend` in a loop is linear. */
  appended(added: readonly Value[]): List {
    const elements = this.items as Value[];
    for (const element of added) elements.push(element);
    return new List(elements, undefined, this);
  }

  get text(): string {
    return (this.spelling ??= spell(this.items));
  }
}

type Entries = Map<string, Value>;

export class Dict {
  readonly bytes: number;
  readonly depth: number;
  /** Once `with` has passed the map on, only the way back from the newer dictionary is kept. */
  private state: Entries | { newer: Dict; key: string; value: Value | undefined };

  constructor(entries: Entries, size?: { bytes: number; depth: number }) {
    const { bytes, depth } = size ?? new List([...entries].flat());
    this.state = entries;
    this.bytes = bytes;
    this.depth = depth;
  }

  get entries(): ReadonlyMap<string, Value> {
    if (this.state instanceof Map) return this.state;
    const changes = [];
    let state: Dict['state'] = this.state;
    for (; !(state instanceof Map); state = state.newer.state) changes.push(state);
    const entries = new Map(state);
    for (const { key, value } of changes.reverse()) {
      if (value === undefined) entries.delete(key);
      else entries.set(key, value);
    }
    return (this.state = entries);
  }

  /** Takes over this dictionary's map, so that `dict set` in a loop is linear. */
  with(key: string, value: Value): Dict {
    const entries = this.entries as Entries;
    const old = entries.get(key);
    const bytes = this.bytes + bytesOf(value) + (old === undefined ? 2 * ELEMENT_BYTES + key.length : -bytesOf(old));
    const newer = new Dict(entries, { bytes, depth: Math.max(this.depth, depthAround(value)) });
    entries.set(key, value);
    this.state = { newer, key, value: old };
    return newer;
  }

  get text(): string {
    return spell([...this.entries].flat());
  }
}

function depthAround(value: Value): number {
  const depth = value instanceof List || value instanceof Dict ? value.depth + 1 : 1;
  if (depth > MAX_NESTING) throw new FatalError(`lists are nested more than ${MAX_NESTING} deep`);
  return depth;
}

function spell(items: readonly Value[]): string {
  let length = 0;
  const words = items.map((item, index) => {
    const text = textOf(item);
    // A collection of one bus bit must read as the bit's name, so an object's brackets get no braces.
    const word = item instanceof Handle && !/[\s{}"\\]/.test(text) ? text : quoteElement(text, index === 0);
    if ((length += word.length + 1) > MAX_STRING_LENGTH) throw new FatalError('a list is too long to use as text');
    return word;
  });
  return words.join(' ');
}

export const textOf = (value: Value): string => (typeof value === 'string' ? value : value.text);

export function bytesOf(value: Value): number {
  if (typeof value === 'string') return value.length;
  if (value instanceof Handle) return 0;
  return value instanceof Block ? value.text.length : value.bytes;
}

/** The handle that a value is, or is a list of just one of. */
export function soleHandle(value: Value): Handle | null {
  if (value instanceof List && value.length === 1) return soleHandle(value.items[0]);
  return value instanceof Handle ? value : null;
}

export function toList(value: Value): List {
  if (value instanceof List) return value;
  if (value instanceof Handle) return new List([value]);
  if (value instanceof Dict) return new List([...value.entries].flat());
  const elements: string[] = [];
  scanList(textOf(value), (element) => elements.push(element));
  return new List(elements);
}

export const fromBoolean = (truth: boolean): string => (truth ? '1' : '0');
