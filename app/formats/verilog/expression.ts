import { NONE } from '../../common/columns.ts';
import { addBytes, findBytes } from '../../design/names.ts';
import { LIMITS, withCommas } from '../limits.ts';
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  CLOSE_PAREN,
  COLON,
  COMMA,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  OPEN_PAREN,
  PLUS,
} from '../text/ascii.ts';
import type { IntList } from '../text/int-list.ts';
import { HIGH, LOW, type Module, OPEN, SCALAR } from './module.ts';
import { BASED, NUMBER, type Tokens } from './tokens.ts';

export type Range = [left: number, right: number];

const UNSIZED_BITS = 32;
const BITS_PER_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4 };
const MAX_DECIMAL_DIGITS = 10_000;
const OPERATORS = '~!&|^?+-*/<>%';
const DOLLAR = '$'.charCodeAt(0);

const behavioural = (operator: string): string =>
  `the operator "${operator}" is behavioural Verilog; synthesise the design to library cells first`;

/** Reads what may stand on a pin or in an `assign`, as bits from left to right. */
export class ExpressionReader {
  /** Set when a bus is used before it is declared, so that the module is read again with its declarations first. */
  needsDeclarations = false;
  readonly signedSignals = new Set<number>();
  private readonly tokens: Tokens;
  private readonly module: Module;

  constructor(tokens: Tokens, module: Module) {
    this.tokens = tokens;
    this.module = module;
  }

  /** The signal that the current name token stands for, which is added if it is new. */
  declareSignal(range: Range | null): number {
    const { tokens, module } = this;
    const [left, right] = range ?? [SCALAR, SCALAR];
    let signal = findBytes(module.signals, tokens.bytes, tokens.from, tokens.to);
    if (signal === NONE) {
      tokens.checkLength(tokens.from, tokens.to);
      signal = addBytes(module.signals, tokens.bytes, tokens.from, tokens.to);
      module.left.push(left);
      module.right.push(right);
      module.firstBit.push(module.bitCount);
      module.bitCount += module.widthOf(signal);
      if (module.bitCount > LIMITS.pins) tokens.fail(`the module has more than ${withCommas(LIMITS.pins)} wires`);
    } else if (range && (module.left.values[signal] !== left || module.right.values[signal] !== right)) {
      this.needsDeclarations = module.left.values[signal] === SCALAR;
      tokens.fail(`${tokens.text()} is declared with two different ranges`);
    }
    return signal;
  }

  /** `[left:right]`, if one follows. */
  readRange(): Range | null {
    const { tokens } = this;
    if (!tokens.take(OPEN_BRACKET)) return null;
    const left = this.readInteger();
    tokens.expect(COLON);
    const right = this.readInteger();
    this.checkWidth(Math.abs(left - right) + 1);
    tokens.expect(CLOSE_BRACKET);
    return [left, right];
  }

  /** `[index]` or `[left:right]` after a name in a module's header, if one follows. */
  readPortSelection(): Range | null {
    const { tokens } = this;
    if (!tokens.take(OPEN_BRACKET)) return null;
    const left = this.readInteger();
    const right = tokens.take(COLON) ? this.readInteger() : left;
    tokens.expect(CLOSE_BRACKET);
    return [left, right];
  }

  /** Returns the bit that extends the value to the left where it is too short: its own first if it is signed. */
  read(into: IntList, depth = 0): number {
    const { tokens } = this;
    if (depth > LIMITS.nesting) tokens.failOnNesting();
    const fill = this.readOperand(into, depth);
    if (tokens.kind !== CLOSE_PAREN) this.refuseOperator();
    if (into.length > LIMITS.pins) tokens.fail(`the module has more than ${withCommas(LIMITS.pins)} connections`);
    return fill;
  }

  private readOperand(into: IntList, depth: number): number {
    const { tokens } = this;
    const start = into.length;
    const cast =
      tokens.bytes[tokens.from] === DOLLAR && /^\$(un)?signed$/.test(tokens.keyword()) ? tokens.takeName('') : '';
    if (!cast && tokens.isName()) return this.readSignal(into);
    if (tokens.kind === NUMBER || tokens.kind === BASED) return this.readConstant(into, depth);
    if (tokens.kind === MINUS) return this.readNegative(into, depth);
    if (tokens.take(OPEN_BRACE)) {
      this.readConcatenation(into, depth);
      return LOW;
    }
    if (!tokens.take(OPEN_PAREN)) {
      this.refuseOperator();
      tokens.expected('a net or a constant');
    }
    const fill = this.read(into, depth + 1);
    tokens.expect(CLOSE_PAREN);
    return cast === '' ? fill : cast === '$signed' && into.length > start ? into.values[start] : LOW;
  }

  /** On the minus before a constant. The constant is extended first, and then negated. */
  private readNegative(into: IntList, depth: number): number {
    const { tokens } = this;
    const [start, { from }] = [into.length, tokens];
    tokens.next();
    const fill = this.read(into, depth + 1);
    const bits = [fill, ...into.values.subarray(start, into.length)];
    if (bits.some((bit) => bit !== LOW && bit !== HIGH)) tokens.fail(behavioural('-'), from);
    // Two's complement turns every bit to the left of the last one that is set.
    const negated = [...bits];
    for (let at = bits.lastIndexOf(HIGH) - 1; at >= 0; at--) negated[at] = bits[at] === LOW ? HIGH : LOW;
    into.values.set(negated.slice(1), start);
    return negated[0];
  }

  private refuseOperator(): void {
    const { tokens } = this;
    if (!OPERATORS.includes(String.fromCharCode(tokens.kind))) return;
    tokens.fail(behavioural(tokens.text()));
  }

  private checkWidth(width: number): void {
    if (!(width <= LIMITS.busBits)) this.tokens.fail(`a bus has more than ${withCommas(LIMITS.busBits)} bits`);
  }

  private readInteger(): number {
    const { tokens } = this;
    const sign = tokens.take(MINUS) ? -1 : 1;
    const value = tokens.kind === NUMBER ? tokens.number() : NaN;
    if (!(value < 2 ** 30)) tokens.expected('a bit number');
    tokens.next();
    return sign * value;
  }

  private readSignal(into: IntList): number {
    const { tokens, module } = this;
    const { from, to } = tokens;
    let signal = findBytes(module.signals, tokens.bytes, from, to);
    if (signal === NONE) signal = this.declareSignal(null);
    tokens.next();
    const firstBit = module.firstBit.values[signal];
    let first = 0;
    let last = module.widthOf(signal) - 1;
    const isSelection = tokens.take(OPEN_BRACKET);
    if (isSelection) {
      const [left, right] = [module.left.values[signal], module.right.values[signal]];
      if (left === SCALAR) {
        this.needsDeclarations = true;
        tokens.fail(`${tokens.text(from, to)} is not declared as a bus`, from);
      }
      const [start, end] = this.readSelection(left < right).map((index) =>
        left < right ? index - left : left - index,
      );
      if (start < 0 || start > end || end > last) {
        tokens.fail(`this selection does not fit ${tokens.text(from, to)}[${left}:${right}]`, from);
      }
      [first, last] = [start, end];
    }
    for (let step = first; step <= last; step++) into.push(firstBit + step);
    return !isSelection && this.signedSignals.has(signal) ? firstBit : LOW;
  }

  /** After a `[`: `index]`, `left:right]`, `base+:width]` or `base-:width]`. */
  private readSelection(isAscending: boolean): Range {
    const { tokens } = this;
    const base = this.readInteger();
    let range: Range = [base, base];
    if (tokens.take(COLON)) range[1] = this.readInteger();
    else if (tokens.kind === PLUS || tokens.kind === MINUS) {
      const sign = tokens.kind === PLUS ? 1 : -1;
      tokens.next();
      tokens.expect(COLON);
      const other = base + sign * (this.readInteger() - 1);
      range = sign > 0 === isAscending ? [base, other] : [other, base];
    }
    tokens.expect(CLOSE_BRACKET);
    return range;
  }

  private readConcatenation(into: IntList, depth: number): void {
    const start = into.length;
    do {
      this.read(into, depth + 1);
      this.checkWidth(into.length - start);
    } while (this.tokens.take(COMMA));
    this.tokens.expect(CLOSE_BRACE);
  }

  /** A constant, or the count and the rest of a replication. */
  private readConstant(into: IntList, depth: number): number {
    const { tokens } = this;
    let width = UNSIZED_BITS;
    let literal = '';
    const [start, isSized] = [into.length, tokens.kind === NUMBER];
    if (tokens.kind === NUMBER) {
      const digits = tokens.symbol().replaceAll('_', '');
      if (!/^\d+$/.test(digits)) tokens.expected('a number');
      const following = tokens.next();
      if (tokens.take(OPEN_BRACE)) {
        this.readReplication(into, Number(digits), depth);
        return LOW;
      }
      if (following === BASED) width = Number(digits);
      else literal = `'d${digits}`;
    }
    this.checkWidth(width);
    const text = literal || tokens.symbol();
    const bits = constantBits(text) ?? tokens.expected('a constant');
    if (!literal) tokens.next();
    const padding = bits[0] === 'x' ? OPEN : LOW;
    for (let at = bits.length - width; at < bits.length; at++) {
      into.push(at < 0 ? padding : bits[at] === '0' ? LOW : bits[at] === '1' ? HIGH : OPEN);
    }
    const repeatsFirst = /^'(s|[01xz]$)/i.test(text) || (!isSized && padding === OPEN);
    return repeatsFirst && width > 0 ? into.values[start] : LOW;
  }

  private readReplication(into: IntList, count: number, depth: number): void {
    const start = into.length;
    this.readConcatenation(into, depth);
    const width = into.length - start;
    this.checkWidth(width * count);
    for (let bit = width; bit < width * count; bit++) into.push(into.values[start + bit - width]);
    if (count === 0) into.length = start;
  }
}

/** A literal such as `'hA` as `1010`, with `x` for an unknown or floating bit, or null if it is malformed. */
function constantBits(literal: string): string | null {
  const text = literal.toLowerCase().replace(/[\s_]/g, '').replace(/[z?]/g, 'x');
  if (/^'[01x]$/.test(text)) return text[1].repeat(UNSIZED_BITS);
  const [, base, digits] = /^'s?([bodh])([\da-fx]+)$/.exec(text) ?? [];
  if (!base) return null;
  if (base === 'd') {
    if (digits === 'x') return digits;
    return /^\d+$/.test(digits) && digits.length <= MAX_DECIMAL_DIGITS ? BigInt(digits).toString(2) : null;
  }
  const size = BITS_PER_DIGIT[base];
  if ([...digits].some((digit) => parseInt(digit, 16) >= 1 << size)) return null;
  return digits.replace(/./g, (digit) =>
    digit === 'x' ? 'x'.repeat(size) : parseInt(digit, 16).toString(2).padStart(size, '0'),
  );
}
