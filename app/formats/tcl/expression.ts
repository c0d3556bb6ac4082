import { calculate, checked, MATH_FUNCTIONS } from './arithmetic.ts';
import { type Budget, MAX_NESTING } from './budget.ts';
import { FatalError, quoted, TclError } from './errors.ts';
import { formatNumeric, type Numeric, parseBoolean, parseNumeric, toBigInt, toBoolean, toNumeric } from './numbers.ts';
import type { Parser, Word } from './parser.ts';
import { textOf, type Value } from './value.ts';

/** What an expression needs of its interpreter. */
interface Interpreter {
  readonly budget: Budget;
  items(value: Value): readonly Value[];
  text(value: Value): string;
  substitute(word: Word): Value;
}

export type Operand = Numeric | Value;
export type Expression = () => Operand;

/** Loosest first. */
const LEVELS = ['||', '&&', '|', '^', '&', '== != eq ne in ni', '< > <= >=', '<< >>', '+ -', '* / %', '**'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(' ').map((operator) => [operator, index])));

const BLANKS = /(?:\s|\\\n)*/y;
const OPERATOR = /\*\*|<<|>>|[<>=!]=|&&|\|\||[-+*/%<>&^|]|(?:eq|ne|in|ni)(?![a-z])/y;
const NUMBER = /0x[\da-f]+|0[bo]\d+|(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy;
const NAME = /[a-z]\w*/iy;
const STEPS_PER_OPERATOR = 6;

const COMPARISONS: Record<string, ((a: Numeric | string, b: Numeric | string) => boolean) | undefined> = {
  '==': (a, b) => a <= b && a >= b,
  '!=': (a, b) => a < b || a > b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};

const isNumeric = (operand: Operand): operand is Numeric => typeof operand === 'bigint' || typeof operand === 'number';
const spelled = (operand: Operand): string => (isNumeric(operand) ? formatNumeric(operand) : textOf(operand));
const numberOf = (operand: Operand): Numeric => (isNumeric(operand) ? operand : toNumeric(operand));
const numberOrNull = (operand: Operand): Numeric | null =>
  isNumeric(operand) ? operand : parseNumeric(textOf(operand));
const flag = (truth: boolean): bigint => (truth ? 1n : 0n);

export const isTrue = (operand: Operand): boolean => (isNumeric(operand) ? Number(operand) !== 0 : toBoolean(operand));

/** The result of `expr`: a number in its usual spelling, and anything else as it is. */
export function resultOf(operand: Operand): Value {
  const number = numberOrNull(operand);
  return number === null ? (operand as Value) : formatNumeric(number);
}

/** Compiles the text of `expr` into closures by precedence climbing. */
export class ExpressionCompiler {
  private readonly tcl: Interpreter;
  private readonly parser: Parser;
  private nesting = 0;

  constructor(tcl: Interpreter, parser: Parser) {
    this.tcl = tcl;
    this.parser = parser;
  }

  compile(): Expression {
    const expression = this.conditional();
    if (this.peek() !== undefined) throw this.error('an operator');
    return expression;
  }

  private error(expected: string): TclError {
    const { text, at } = this.parser;
    const place = at < text.length ? `at ${quoted(text.slice(at))}` : 'at the end';
    return new TclError(`expected ${expected} ${place} of the expression ${quoted(text.trim())}`);
  }

  private peek(): string | undefined {
    BLANKS.lastIndex = this.parser.at;
    BLANKS.test(this.parser.text);
    return this.parser.text[(this.parser.at = BLANKS.lastIndex)];
  }

  private take(pattern: RegExp): string | undefined {
    this.peek();
    pattern.lastIndex = this.parser.at;
    const token = pattern.exec(this.parser.text)?.[0];
    if (token) this.parser.at += token.length;
    return token;
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.parser.at++;
    return true;
  }

  private expect(character: string): void {
    if (!this.accept(character)) throw this.error(`"${character}"`);
  }

  private nested(parse: () => Expression): Expression {
    if (++this.nesting > MAX_NESTING) throw new FatalError(`an expression is nested more than ${MAX_NESTING} deep`);
    const expression = parse();
    this.nesting--;
    return expression;
  }

  private conditional(): Expression {
    return this.nested(() => {
      const condition = this.binary(0);
      if (!this.accept('?')) return condition;
      const chosen = this.conditional();
      this.expect(':');
      const otherwise = this.conditional();
      return () => (isTrue(condition()) ? chosen() : otherwise());
    });
  }

  private binary(loosest: number): Expression {
    const first = this.unary();
    // A loop rather than a tree, so that a long sum needs no deep stack.
    const chain: ((left: Operand) => Operand)[] = [];
    for (let operator = this.take(OPERATOR); operator; operator = this.take(OPERATOR)) {
      const level = PRECEDENCE.get(operator)!;
      if (level < loosest) {
        this.parser.at -= operator.length;
        break;
      }
      const tighter = operator === '**' ? level : level + 1;
      const right = this.nested(() => this.binary(tighter));
      chain.push(this.operation(operator, right));
    }
    if (chain.length === 0) return first;
    return () => {
      this.tcl.budget.spend(chain.length * STEPS_PER_OPERATOR);
      return chain.reduce((left, apply) => apply(left), first());
    };
  }

  private operation(operator: string, right: Expression): (left: Operand) => Operand {
    const { tcl } = this;
    const text = (operand: Operand): string => (isNumeric(operand) ? formatNumeric(operand) : tcl.text(operand));
    if (operator === '&&') return (left) => flag(isTrue(left) && isTrue(right()));
    if (operator === '||') return (left) => flag(isTrue(left) || isTrue(right()));
    if (operator === 'eq' || operator === 'ne') {
      return (left) => flag((text(left) === text(right())) === (operator === 'eq'));
    }
    if (operator === 'in' || operator === 'ni') {
      return (left) => {
        const [wanted, list] = [spelled(left), right()];
        const items = tcl.items(isNumeric(list) ? spelled(list) : list);
        return flag(items.some((item) => textOf(item) === wanted) === (operator === 'in'));
      };
    }
    const compare = COMPARISONS[operator];
    if (!compare) return (left) => calculate(operator, numberOf(left), numberOf(right()));
    return (left) => {
      const other = right();
      const [a, b] = [numberOrNull(left), numberOrNull(other)];
      return flag(a === null || b === null ? compare(text(left), text(other)) : compare(a, b));
    };
  }

  private unary(): Expression {
    const operator = this.take(/[-+!~]/y);
    if (!operator) return this.primary();
    const operand = this.nested(() => this.unary());
    if (operator === '!') return () => flag(!isTrue(operand()));
    if (operator === '~') return () => ~toBigInt(spelled(operand()));
    return operator === '-' ? () => -numberOf(operand()) : () => numberOf(operand());
  }

  private primary(): Expression {
    if (this.accept('(')) {
      const inner = this.conditional();
      this.expect(')');
      return inner;
    }
    if ('{"$['.includes(this.peek() ?? ' ')) {
      const word = this.parser.operand();
      return () => this.tcl.substitute(word);
    }
    const digits = this.take(NUMBER);
    if (digits) {
      const number = toNumeric(digits);
      const constant = formatNumeric(number) === digits ? number : digits;
      return () => constant;
    }
    const name = this.take(NAME);
    if (name && this.accept('(')) return this.call(name);
    if (name && parseBoolean(name) !== null) return () => name;
    this.parser.at -= name?.length ?? 0;
    throw this.error(name ? 'a number, a $variable or quoted text' : 'a value');
  }

  private call(name: string): Expression {
    const args: Expression[] = [];
    if (this.peek() !== ')') {
      do args.push(this.conditional());
      while (this.accept(','));
    }
    this.expect(')');
    if (name === 'bool' && args.length === 1) return () => flag(isTrue(args[0]()));
    const found = MATH_FUNCTIONS.get(name);
    if (!found) throw new TclError(`there is no function ${quoted(name)}`);
    if (args.length !== (found.count || Math.max(args.length, 1))) {
      throw new TclError(`wrong number of arguments for the function "${name}"`);
    }
    return () => {
      this.tcl.budget.spend(args.length * STEPS_PER_OPERATOR);
      return checked(found.apply(args.map((arg) => numberOf(arg()))));
    };
  }
}
