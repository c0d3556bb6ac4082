import { FatalError, TclError } from './errors.ts';
import { MAX_INTEGER_BITS, type Numeric } from './numbers.ts';

const INTEGER_LIMIT = 1n << BigInt(MAX_INTEGER_BITS);
const tooLarge = (): FatalError => new FatalError(`an integer needs more than ${MAX_INTEGER_BITS} bits`);

export function checked(value: Numeric): Numeric {
  if (typeof value === 'bigint' && (value >= INTEGER_LIMIT || value <= -INTEGER_LIMIT)) throw tooLarge();
  if (Number.isNaN(value)) throw new TclError('the result is not a number');
  return value;
}

function modulo(a: bigint, b: bigint): bigint {
  if (b === 0n) throw new TclError('division by zero');
  return ((a % b) + b) % b;
}

function power(base: bigint, exponent: bigint): bigint {
  if (base === 0n && exponent < 0n) throw new TclError('division by zero');
  if (base === 1n || base === -1n) return exponent % 2n === 0n ? 1n : base;
  if (exponent < 0n) return 0n;
  if (Math.log2(Math.abs(Number(base))) * Number(exponent) > MAX_INTEGER_BITS) throw tooLarge();
  return base ** exponent;
}

function shiftCount(count: bigint): bigint {
  if (count < 0n) throw new TclError('a shift by a negative count');
  return count > MAX_INTEGER_BITS ? BigInt(MAX_INTEGER_BITS) : count;
}

const ON_INTEGERS: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (a - modulo(a, b)) / b,
  '%': modulo,
  '**': power,
  '<<': (a, b) => a << shiftCount(b),
  '>>': (a, b) => a >> shiftCount(b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

const ON_DOUBLES: Record<string, ((a: number, b: number) => number) | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
};

export function calculate(operator: string, a: Numeric, b: Numeric): Numeric {
  if (typeof a === 'bigint' && typeof b === 'bigint') return checked(ON_INTEGERS[operator](a, b));
  const operation = ON_DOUBLES[operator];
  if (!operation) throw new TclError(`"${operator}" needs integers`);
  return checked(operation(Number(a), Number(b)));
}

function whole(value: Numeric, round: (value: number) => number = Math.trunc): bigint {
  if (typeof value === 'bigint') return value;
  if (!Number.isFinite(value)) throw new TclError('an infinite value is not an integer');
  return BigInt(round(value));
}

/** `count` is the number of arguments, and 0 for one or more. */
interface MathFunction {
  count: number;
  apply(args: Numeric[]): Numeric;
}

const unary = (apply: (value: Numeric) => Numeric): MathFunction => ({ count: 1, apply: ([value]) => apply(value) });
const binary = (apply: (a: number, b: number) => number): MathFunction => ({
  count: 2,
  apply: ([a, b]) => apply(Number(a), Number(b)),
});

const REAL = 'acos asin atan ceil cos cosh exp floor log log10 sin sinh sqrt tan tanh'.split(' ') as 'sin'[];

export const MATH_FUNCTIONS = new Map<string, MathFunction>([
  ...REAL.map((name): [string, MathFunction] => [name, unary((value) => Math[name](Number(value)))]),
  ['abs', unary((value) => (value < 0 ? -value : value))],
  ['double', unary(Number)],
  ['entier', unary(whole)],
  ['int', unary((value) => BigInt.asIntN(64, whole(value)))],
  ['wide', unary((value) => BigInt.asIntN(64, whole(value)))],
  ['round', unary((value) => whole(value, (real) => Math.sign(real) * Math.round(Math.abs(real))))],
  ['isqrt', unary((value) => whole(Math.sqrt(Number(value))))],
  ['atan2', binary(Math.atan2)],
  ['fmod', binary((a, b) => a % b)],
  ['hypot', binary(Math.hypot)],
  ['pow', binary(Math.pow)],
  ['max', { count: 0, apply: (args) => args.reduce((a, b) => (b > a ? b : a)) }],
  ['min', { count: 0, apply: (args) => args.reduce((a, b) => (b < a ? b : a)) }],
]);
