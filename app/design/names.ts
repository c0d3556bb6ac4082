import { byteColumn, grown, intColumn, NONE, resized } from '../common/columns.ts';

/**
 * Names by id and ids by name, as UTF-8 on shared columns.
 * A name is kept as DEF spells it, escapes included, because `a\[0\]` and `a[0]` can both exist.
 */
export interface NameTable {
  count: number;
  bytes: Uint8Array;
  /** Name `id` is the bytes from `start[id]` to `start[id + 1]`. */
  start: Int32Array;
  /** Open addressing: pairs of hash and id + 1. The hash skips escapes, so either spelling finds the same run. */
  buckets: Int32Array;
  /** Another table has the same columns, so the next addition must copy them. */
  isShared: boolean;
}

const BACKSLASH = 92;
const encoder = new TextEncoder();
const decoder = new TextDecoder();
let scratch = new Uint8Array(256);

export function createNameTable(): NameTable {
  return { count: 0, bytes: byteColumn(256), start: intColumn(16), buckets: intColumn(32), isShared: false };
}

/** Names are most of a design's bytes, and many copies are never added to, so the columns are copied only then. */
export function copyOfNames(table: NameTable): NameTable {
  table.isShared = true;
  return Object.assign(createNameTable(), table);
}

function hashOf(bytes: Uint8Array, from: number, to: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = from; at < to; at++) if (bytes[at] !== BACKSLASH) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash ^ (hash >>> 15);
}

function isSpelled(table: NameTable, id: number, bytes: Uint8Array, from: number, to: number): boolean {
  const own = table.bytes;
  let at = table.start[id];
  if (table.start[id + 1] - at !== to - from) return false;
  while (from < to) if (own[at++] !== bytes[from++]) return false;
  return true;
}

function link(buckets: Int32Array, hash: number, entry: number): void {
  const mask = buckets.length - 2;
  let at = (hash << 1) & mask;
  while (buckets[at + 1] !== 0) at = (at + 2) & mask;
  buckets[at] = hash;
  buckets[at + 1] = entry;
}

function encode(name: string): number {
  if (scratch.length < name.length * 3) scratch = new Uint8Array(name.length * 6);
  // Nearly all names are ASCII, and for one so short a loop is quicker than the encoder's call.
  let length = 0;
  while (length < name.length && name.charCodeAt(length) < 128) scratch[length] = name.charCodeAt(length++);
  return length === name.length ? length : encoder.encodeInto(name, scratch).written;
}

/** The id of the name spelled exactly as these bytes, or NONE. */
export function findBytes(table: NameTable, bytes: Uint8Array, from: number, to: number): number {
  const { buckets } = table;
  const hash = hashOf(bytes, from, to);
  const mask = buckets.length - 2;
  for (let at = (hash << 1) & mask; buckets[at + 1] !== 0; at = (at + 2) & mask) {
    if (buckets[at] === hash && isSpelled(table, buckets[at + 1] - 1, bytes, from, to)) return buckets[at + 1] - 1;
  }
  return NONE;
}

/** Appends a name that the table does not hold yet, and returns its id. */
export function addBytes(table: NameTable, bytes: Uint8Array, from: number, to: number): number {
  if (table.isShared) {
    table.bytes = resized(table.bytes, table.bytes.length);
    table.start = resized(table.start, table.start.length);
    table.buckets = resized(table.buckets, table.buckets.length);
    table.isShared = false;
  }
  const id = table.count++;
  let end = table.start[id];
  const own = (table.bytes = grown(table.bytes, end + to - from));
  for (let at = from; at < to; at++) own[end++] = bytes[at];
  table.start = grown(table.start, id + 2);
  table.start[id + 1] = end;
  if (table.count * 4 > table.buckets.length) {
    const old = table.buckets;
    table.buckets = intColumn(old.length * 2);
    for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) link(table.buckets, old[at], old[at + 1]);
  }
  link(table.buckets, hashOf(bytes, from, to), id + 1);
  return id;
}

export function addName(table: NameTable, name: string): number {
  const length = encode(name);
  return addBytes(table, scratch, 0, length);
}

/** The id of exactly this spelling, or NONE. */
export function findName(table: NameTable, name: string): number {
  const length = encode(name);
  return findBytes(table, scratch, 0, length);
}

/** Like `findName`, but falls back to a name that differs only in its escapes, as users and other formats write it. */
export function findLoosely(table: NameTable, name: string): number {
  const length = encode(name);
  const exact = findBytes(table, scratch, 0, length);
  if (exact !== NONE) return exact;
  const { buckets } = table;
  const hash = hashOf(scratch, 0, length);
  const mask = buckets.length - 2;
  const bare = withoutBackslashes(name);
  let found = NONE;
  for (let at = (hash << 1) & mask; buckets[at + 1] !== 0; at = (at + 2) & mask) {
    const id = buckets[at + 1] - 1;
    if (buckets[at] !== hash || withoutBackslashes(nameOf(table, id)) !== bare) continue;
    // Some names differ only in a backslash of their own.
    if (plainName(table, id) === name || plainName(table, id) === withoutEscapes(name)) return id;
    if (found === NONE) found = id;
  }
  return found;
}

/** After this many names from one table, it pays to decode all that are left at once, and cut pieces from that. */
const BULK_FROM = 5000;
const MOST_BULK_BYTES = 2 ** 27;
const decoded = new WeakMap<NameTable, { asked: number; count: number; text: string }>();

function decode({ bytes }: NameTable, from: number, to: number): string {
  // Browsers refuse to decode shared memory.
  if (to - from > scratch.length) return decoder.decode(bytes.slice(from, to));
  scratch.set(bytes.subarray(from, to));
  return decoder.decode(scratch.subarray(0, to - from));
}

/** The name as DEF spells it. */
export function nameOf(table: NameTable, id: number): string {
  const { start, count } = table;
  let known = decoded.get(table);
  if (!known) decoded.set(table, (known = { asked: 0, count: 0, text: '' }));
  if (id < known.count) return known.text.slice(start[id], start[id + 1]);
  if (++known.asked === BULK_FROM && start[count] < MOST_BULK_BYTES) {
    const text = known.text + decode(table, start[known.count], start[count]);
    // Only then does each character stand where its byte does.
    if (text.length === start[count]) Object.assign(known, { asked: 0, count, text });
  }
  return decode(table, start[id], start[id + 1]);
}

/** Whether an id has the same name in both tables, as most have in two revisions of a design. */
export const isSameIn = (table: NameTable, other: NameTable, id: number): boolean =>
  id < other.count && isSpelled(other, id, table.bytes, table.start[id], table.start[id + 1]);

/** A backslash that is itself escaped is part of the name, and stays. */
export const withoutEscapes = (name: string): string => (name.includes('\\') ? name.replace(/\\(.?)/gs, '$1') : name);

/** For matching what people write, who escape a bracket once, twice or not at all. */
export const withoutBackslashes = (name: string): string => (name.includes('\\') ? name.replaceAll('\\', '') : name);

/** The name as reports show it. */
export const plainName = (table: NameTable, id: number): string => withoutEscapes(nameOf(table, id));
