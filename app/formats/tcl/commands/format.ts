import { quoted, TclError } from '../errors.ts';
import type { Interpreter } from '../interpreter.ts';
import { formatNumeric, toBigInt, toInteger, toNumeric } from '../numbers.ts';
import { List, textOf, type Value } from '../value.ts';

const FIELD = /%(?:(\d+)\$)?([-+ #0]*)(\*|\d+)?(?:\.(\*|\d*))?(?:ll|l|h)?(.?)/gs;
const RADIXES: Record<string, number | undefined> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16, b: 2 };
const MAX_DIGITS = 90;

/** C rounds an exact half to the even digit, where `toFixed` rounds it up. */
function fixed(size: number, digits: number): string {
  if (size >= 1e21) return `${BigInt(size)}${digits > 0 ? '.' : ''}${'0'.repeat(digits)}`;
  const exact = size.toFixed(100);
  const cut = exact.indexOf('.') + 1 + digits;
  const truncated = exact.slice(0, digits > 0 ? cut : cut - 1);
  return /^50*$/.test(exact.slice(cut)) && /[02468]$/.test(truncated) ? truncated : size.toFixed(digits);
}

const scientific = (size: number, digits: number): string => size.toExponential(digits).replace(/([+-])(\d)$/, '$10$2');

function formatReal(size: number, type: string, digits = 6): string {
  if (!Number.isFinite(size)) return 'Inf';
  if (digits > MAX_DIGITS) throw new TclError(`a precision of more than ${MAX_DIGITS} digits`);
  if (type === 'f') return fixed(size, digits);
  if (type === 'e') return scientific(size, digits);
  const decimals = Math.max(digits, 1) - 1;
  const exponent = Number(size.toExponential(decimals).split('e')[1]);
  const text = exponent < -4 || exponent > decimals ? scientific(size, decimals) : fixed(size, decimals - exponent);
  return text.includes('.') ? text.replace(/\.?0*(?=e|$)/, '') : text;
}

/** A field's sign or prefix, and its digits. */
function formatNumber(value: Value, type: string, flags: string, precision: number | undefined): [string, string] {
  const radix = RADIXES[type];
  const plus = flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  if (radix === undefined) {
    if (!/^[feEgG]$/.test(type)) throw new TclError(`${quoted(`%${type}`)} is not a format`);
    const real = Number(toNumeric(value));
    return [real < 0 ? '-' : plus, formatReal(Math.abs(real), type.toLowerCase(), precision)];
  }
  const isSigned = type === 'd' || type === 'i';
  const integer = isSigned ? toBigInt(value) : BigInt.asUintN(64, toBigInt(value));
  const digits = (integer < 0n ? -integer : integer).toString(radix).padStart(precision ?? 0, '0');
  if (isSigned) return [integer < 0n ? '-' : plus, digits];
  return [flags.includes('#') && type !== 'u' ? (type === 'o' ? '0' : `0${type}`) : '', digits];
}

function format([template, ...values]: Value[], tcl: Interpreter): Value {
  let next = 0;
  const take = (): Value => {
    if (next >= values.length || next < 0) throw new TclError('the format needs more arguments');
    return values[next++];
  };
  const amount = (text: string): number => (text === '*' ? toInteger(take()) : Number(text));
  return tcl
    .text(template)
    .replace(FIELD, (_, position, flags: string, widthText = '0', precisionText, type: string) => {
      if (type === '%') return '%';
      if (position !== undefined) next = Number(position) - 1;
      const width = amount(widthText);
      const precision = precisionText === undefined ? undefined : Math.max(0, amount(precisionText));
      tcl.budget.spend(20 + Math.abs(width) + (precision ?? 0));
      let prefix = '';
      let body: string;
      if (type === 's') body = tcl.text(take()).slice(0, precision);
      else if (type === 'c') body = String.fromCharCode(toInteger(take()));
      else [prefix, body] = formatNumber(take(), type, flags, precision);
      if ('XEG'.includes(type)) body = body.toUpperCase();
      if (flags.includes('-') || width < 0) return (prefix + body).padEnd(Math.abs(width));
      return flags.includes('0') ? prefix + body.padStart(width - prefix.length, '0') : (prefix + body).padStart(width);
    });
}

const SCAN_TOKEN = /%(\*?)(\d*)[lh]*(\[\^?\]?[^\]]*\]|.?)|\s+|./gs;
const REAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?/i;
const SCANNERS: Record<string, [RegExp, (found: string) => string] | undefined> = {
  d: [/^[+-]?\d{1,300}/, (found) => String(BigInt(found))],
  x: [/^(0x)?[\da-f]{1,300}/i, (found) => String(BigInt(`0x${found.replace(/^0x/i, '')}`))],
  o: [/^[0-7]{1,300}/, (found) => String(BigInt(`0o${found}`))],
  b: [/^[01]{1,300}/, (found) => String(BigInt(`0b${found}`))],
  f: [REAL, (found) => formatNumeric(Number(found))],
  s: [/^\S+/, String],
  c: [/^./s, (found) => String(found.charCodeAt(0))],
};

function scannerOf(type: string): [RegExp, (found: string) => string] {
  const scanner = SCANNERS['eg'.includes(type) ? 'f' : 'iu'.includes(type) ? 'd' : type];
  if (scanner && type !== '') return scanner;
  try {
    if (type.length > 2) return [new RegExp(`^[${type.slice(1, -1).replace(/[\\\]]/g, '\\$&')}]+`), String];
  } catch {
    // A range that runs backwards is reported like any other bad field.
  }
  throw new TclError(`${quoted(`%${type}`)} is not a format`);
}

function scan([value, template, ...names]: Value[], tcl: Interpreter): Value {
  let rest: string | null = tcl.text(value);
  const results: (string | null)[] = [];
  for (const [token, isSkipped, width, type] of tcl.text(template).matchAll(SCAN_TOKEN)) {
    tcl.budget.spend(20);
    if (type === undefined || type === '%') {
      if (token.trim() === '') rest = rest?.trimStart() ?? null;
      else rest = rest?.startsWith(type ?? token) ? rest.slice(1) : null;
      continue;
    }
    const [pattern, convert] = scannerOf(type);
    if (type !== 'c' && type[0] !== '[') rest = rest?.trimStart() ?? null;
    const found: string | undefined =
      rest === null ? undefined : pattern.exec(rest.slice(0, Number(width) || undefined))?.[0];
    rest = found === undefined ? null : rest!.slice(found.length);
    if (!isSkipped) results.push(found === undefined ? null : convert(found));
  }
  if (names.length === 0) return new List(results.map((result) => result ?? ''));
  if (names.length !== results.length) throw new TclError('the numbers of variables and of fields differ');
  const converted = results.filter((result) => result !== null);
  converted.forEach((result, index) => tcl.variables.set(textOf(names[index]), result));
  return textOf(value) === '' ? '-1' : String(converted.length);
}

export function defineFormatting(tcl: Interpreter): void {
  tcl.define('format format ...', format);
  tcl.define('scan string format ...', scan);
}
