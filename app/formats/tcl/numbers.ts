import { quoted, TclError } from './errors.ts';
import { textOf, type Value } from './value.ts';

/** Tcl's integers are bigints here, and its doubles are numbers. */
export type Numeric = bigint | number;

export const MAX_INTEGER_BITS = 1024;

const DOUBLE = /^[+-]?(?:\d+\.\d*(?:e[+-]?\d+)?|\.\d+(?:e[+-]?\d+)?|\d+e[+-]?\d+)$/i;
const INTEGER = /^([+-]?)(?:(0|[1-9]\d*|0x[\da-f]+|0b[01]+|0o[0-7]+)|0([0-7]+))$/i;

export function parseNumeric(spelled: string): Numeric | null {
  if (spelled.length > MAX_INTEGER_BITS) return null;
  const text = spelled.trim();
  const integer = INTEGER.exec(text);
  if (integer) {
    const magnitude = BigInt(integer[2] ?? `0o${integer[3]}`);
    return integer[1] === '-' ? -magnitude : magnitude;
  }
  if (DOUBLE.test(text)) return Number(text);
  if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  return null;
}

export function formatNumeric(value: Numeric): string {
  if (typeof value === 'bigint') return String(value);
  if (!Number.isFinite(value)) return value > 0 ? 'Inf' : '-Inf';
  if (Object.is(value, -0)) return '-0.0';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e17)) return value.toExponential();
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

export function toNumeric(value: Value): Numeric {
  const number = parseNumeric(textOf(value));
  if (number === null) throw new TclError(`expected a number but got ${quoted(textOf(value))}`);
  return number;
}

export function toBigInt(value: Value): bigint {
  const number = parseNumeric(textOf(value));
  if (typeof number !== 'bigint') throw new TclError(`expected an integer but got ${quoted(textOf(value))}`);
  return number;
}

export const toInteger = (value: Value): number => Number(toBigInt(value));

export function parseBoolean(text: string): boolean | null {
  const number = parseNumeric(text);
  if (number !== null) return Number(number) !== 0;
  if (/^(t|tr|tru|true|y|ye|yes|on)$/i.test(text)) return true;
  return /^(f|fa|fal|fals|false|n|no|of|off)$/i.test(text) ? false : null;
}

export function toBoolean(value: Value): boolean {
  const truth = parseBoolean(textOf(value));
  if (truth === null) throw new TclError(`expected true or false but got ${quoted(textOf(value))}`);
  return truth;
}

/** An index such as `3`, `end`, `end-1` or `2+1` into something of this length. It may lie outside. */
export function toIndex(value: Value, length: number): number {
  const found = /^(end|[+-]?\w+)(?:([+-])([+-]?\w+))?$/.exec(textOf(value).trim());
  if (!found) throw new TclError(`${quoted(textOf(value))} is not an index`);
  const base = found[1] === 'end' ? length - 1 : toInteger(found[1]);
  return found[2] ? base + (found[2] === '-' ? -1 : 1) * toInteger(found[3]) : base;
}

/** The arguments for `slice` of the inclusive range from `first` to `last`. */
export function toRange(first: Value, last: Value, length: number): [number, number] {
  const start = Math.min(Math.max(toIndex(first, length), 0), length);
  return [start, Math.max(start, Math.min(toIndex(last, length) + 1, length))];
}
