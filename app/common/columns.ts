/** Columns live on shared memory, so that a worker can be handed one without a copy. */
export type Column = Int32Array | Uint8Array | Int8Array | Float32Array | Float64Array;

/** The id of no cell, pin, net or table. */
export const NONE = -1;

export const intColumn = (length: number): Int32Array => new Int32Array(new SharedArrayBuffer(length * 4));
export const byteColumn = (length: number): Uint8Array => new Uint8Array(new SharedArrayBuffer(length));
export const floatColumn = (length: number): Float32Array => new Float32Array(new SharedArrayBuffer(length * 4));
export const doubleColumn = (length: number): Float64Array => new Float64Array(new SharedArrayBuffer(length * 8));

/** A shared copy of `column` with exactly `length` entries. */
export function resized<T extends Column>(column: T, length: number, fill = 0): T {
  const Kind = column.constructor as new (buffer: SharedArrayBuffer) => T;
  const copy = new Kind(new SharedArrayBuffer(length * column.BYTES_PER_ELEMENT));
  copy.set(column.subarray(0, Math.min(length, column.length)));
  if (fill !== 0) copy.fill(fill, column.length);
  return copy;
}

/** A shared copy of `column`, in `spare` if that is as long. */
export function copied<T extends Column>(column: T, spare?: T): T {
  if (spare?.length !== column.length) return resized(column, column.length);
  spare.set(column);
  return spare;
}

/** `column` itself if it holds `length` entries, and otherwise a larger copy with room to spare. */
export function grown<T extends Column>(column: T, length: number, fill = 0): T {
  if (length <= column.length) return column;
  return resized(column, Math.max(length + (length >> 3), column.length * 2, 16), fill);
}
