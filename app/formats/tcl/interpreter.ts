import { type Budget, CHARACTERS_PER_STEP, STEPS_PER_COMMAND } from './budget.ts';
import { Code, FatalError, quoted, TclError, usageError } from './errors.ts';
import { type Expression, ExpressionCompiler, type Operand } from './expression.ts';
import { type Command, Parser, type Word } from './parser.ts';
import { Block, bytesOf, Handle, List, textOf, toList, type Value } from './value.ts';
import { Variables } from './variables.ts';

export type Native = (args: Value[], tcl: Interpreter) => Value;

/** How the interpreter reaches the world: it has no other way to. */
export interface Host {
  /** The text of the file that `source` names in the file `from`, or null. */
  load(path: string, from: string): { name: string; text: string } | null;
  unknown(name: string, args: Value[]): Value;
  note(message: string): void;
}

/** Thrown by `return`, `break` and `continue`. `result` is the code that a `return` leaves its procedure with. */
export class Jump {
  readonly code: number;
  readonly value: Value;
  readonly result: number;

  constructor(code: number, value: Value = '', result: number = Code.ok) {
    this.code = code;
    this.value = value;
    this.result = result;
  }
}

const MAX_CALL_DEPTH = 400;
const BUS_SUBSCRIPT = /^[\d*?]+(:\d+)?$/;

/** Remembers what was parsed from a value: for as long as a block lives, and for the latest few strings. */
class ParseCache<T> {
  private readonly ofBlocks = new WeakMap<Block, T>();
  private readonly ofStrings = new Map<string, T>();

  get(value: Value, parse: () => T): T {
    let parsed = value instanceof Block ? this.ofBlocks.get(value) : this.ofStrings.get(textOf(value));
    if (parsed !== undefined) return parsed;
    parsed = parse();
    if (value instanceof Block) this.ofBlocks.set(value, parsed);
    else {
      if (this.ofStrings.size >= 16) this.ofStrings.clear();
      this.ofStrings.set(textOf(value), parsed);
    }
    return parsed;
  }
}

export class Interpreter {
  readonly commands = new Map<string, Native>();
  /** The words of a command's usage after its name, for help and completion. */
  readonly usages = new Map<string, string[]>();
  readonly variables: Variables;
  readonly budget: Budget;
  readonly host: Host;
  /** Where the running command stands. */
  file = '';
  line = 0;
  private callDepth = 0;
  private repeatDepth = 0;
  private readonly filesRun = new Set<string>();
  private readonly scripts = new ParseCache<Command[]>();
  private readonly expressions = new ParseCache<Expression>();
  private readonly lists = new ParseCache<List>();

  constructor(host: Host, budget: Budget) {
    this.host = host;
    this.budget = budget;
    this.variables = new Variables(budget);
  }

  /** `usage` is the name and its arguments as Tcl's manual writes them, from which the allowed counts follow. */
  define(usage: string, run: Native): void {
    const [name, ...parameters] = usage.split(' ');
    this.usages.set(name, parameters);
    this.commands.set(name, withUsage(usage, parameters, run));
  }

  runFile(name: string, text: string): Value {
    // Blanks after a continuation's backslash are invisible in an editor, and never meant as an escaped space.
    const clean = text.replace(/\r\n?/g, '\n').replace(/\\[ \t]+\n/g, '\\\n');
    const run = (): Value => {
      const parser = new Parser(clean, name, 1, true);
      let result: Value = '';
      for (let command = parser.command(); command; command = parser.command()) result = this.execute(command);
      return result;
    };
    if (this.filesRun.has(name)) {
      this.budget.spend(text.length);
      return this.repeating(() => this.returning(run));
    }
    this.filesRun.add(name);
    this.budget.allowFor(text.length);
    return this.returning(run);
  }

  evaluate(script: Value): Value {
    // A list is run as it is, so that the objects in it stay objects.
    if (script instanceof List) return script.length > 0 ? this.invoke(this.items(script).slice()) : '';
    let result: Value = '';
    const commands = this.scripts.get(script, () => this.parserOf(script).commands());
    for (const command of commands) result = this.execute(command);
    return result;
  }

  calculate(expression: Value): Operand {
    return this.expressions.get(expression, () => new ExpressionCompiler(this, this.parserOf(expression)).compile())();
  }

  /** Runs what may run many times over, so that all of it draws on one allowance of steps. */
  repeating<T>(body: () => T): T {
    this.repeatDepth++;
    try {
      return body();
    } finally {
      this.repeatDepth--;
    }
  }

  /** Runs the body of a procedure or a file, which `return` leaves. */
  returning(body: () => Value): Value {
    try {
      return body();
    } catch (jump) {
      if (!(jump instanceof Jump)) throw jump;
      if (jump.code !== Code.return) throw new TclError('"break" or "continue" stands outside a loop');
      if (jump.result === Code.ok) return jump.value;
      throw jump.result === Code.error ? new TclError(textOf(jump.value)) : new Jump(jump.result, jump.value);
    }
  }

  /** A value as a list, for work that does not visit every element. */
  list(value: Value): List {
    if (value instanceof List) return value;
    const parse = (): List => {
      this.budget.spend(bytesOf(value));
      return toList(value);
    };
    return (typeof value === 'string' || value instanceof Block) && bytesOf(value) > 256
      ? this.lists.get(value, parse)
      : parse();
  }

  /** A list's elements, charged as if each were visited. */
  items(value: Value): readonly Value[] {
    const list = this.list(value);
    this.budget.spend(list.length);
    return list.items;
  }

  /** A value's text, charged as if all of it were read. */
  text(value: Value): string {
    this.budget.needRoom(bytesOf(value));
    const text = textOf(value);
    this.budget.spend(text.length / CHARACTERS_PER_STEP);
    return text;
  }

  join(values: readonly Value[], separator: string): string {
    this.budget.needRoom(values.reduce((sum, value) => sum + bytesOf(value) + separator.length, 0));
    return this.text(values.map(textOf).join(separator));
  }

  parserOf(value: Value): Parser {
    this.budget.spend(bytesOf(value) * 2);
    if (value instanceof Block) return new Parser(value.source, value.file, value.line, true);
    return new Parser(textOf(value), this.file, this.line, false);
  }

  substitute(word: Word): Value {
    if (typeof word === 'string') return word;
    switch (word.kind) {
      case 'block':
        return word.block;
      case 'variable':
        this.budget.spend(1);
        return this.variables.get(
          word.index === null ? word.name : `${word.name}(${this.text(this.substitute(word.index))})`,
        );
      case 'script': {
        let result: Value = '';
        for (const command of word.commands) result = this.execute(command, true);
        return result;
      }
      case 'joined':
        return this.joinParts(word.parts.map((part) => this.substitute(part)));
      case 'expanded':
        return this.substitute(word.word);
    }
  }

  findCommand(name: string): Native | undefined {
    if (name.startsWith('::')) return this.commands.get(name.slice(2));
    const { namespace } = this.variables.frame;
    return (namespace !== '' && this.commands.get(namespace + name)) || this.commands.get(name);
  }

  invoke([first, ...args]: Value[], isInBrackets = false): Value {
    const name = textOf(first);
    this.budget.spend(STEPS_PER_COMMAND + args.length);
    const command = this.findCommand(name);
    // Designers write `bus[2]` without braces, and every timing tool lets them.
    if (!command && isInBrackets && args.length === 0 && BUS_SUBSCRIPT.test(name)) return `[${name}]`;
    if (this.callDepth >= MAX_CALL_DEPTH) {
      throw new FatalError(
        `commands are nested more than ${MAX_CALL_DEPTH} deep at ${quoted(name)}: look for endless recursion`,
      );
    }
    this.callDepth++;
    try {
      const result = command ? command(args, this) : this.host.unknown(name, args);
      if (result instanceof List) this.budget.needRoom(result.length * 8);
      return result;
    } finally {
      this.callDepth--;
    }
  }

  private execute(command: Command, isInBrackets = false): Value {
    const { file, line } = this;
    this.file = command.file;
    this.line = command.line;
    if (this.repeatDepth === 0) this.budget.restart();
    try {
      const words: Value[] = [];
      for (const word of command.words) {
        const value = this.substitute(word);
        if (typeof word === 'string' || word.kind !== 'expanded') words.push(value);
        else for (const item of this.items(value)) words.push(item);
      }
      return words.length > 0 ? this.invoke(words, isInBrackets) : '';
    } catch (thrown) {
      // Nesting of several kinds at once can fill the engine's stack before any one limit is reached.
      const error =
        thrown instanceof RangeError
          ? new FatalError('the script is nested too deeply, or a value is too large')
          : thrown;
      if (error instanceof TclError && error.line === 0)
        Object.assign(error, { file: command.file, line: command.line });
      throw error;
    } finally {
      this.file = file;
      this.line = line;
    }
  }

  /** `"$ports $clocks"` is text, and also still a list of those objects. */
  private joinParts(parts: Value[]): Value {
    const text = this.join(parts, '');
    const holdsObjects = (part: Value): boolean =>
      part instanceof Handle || (part instanceof List && (part.length === 0 || part.items[0] instanceof Handle));
    const isBlank = (part: Value | undefined): boolean => typeof part === 'string' && part.trim() === '';
    const isSpaced = (index: number): boolean => index === 0 || (isBlank(parts[index - 1]) && parts[index - 1] !== '');
    if (!parts.every((part, index) => isBlank(part) || (holdsObjects(part) && isSpaced(index)))) return text;
    return new List(
      parts.flatMap((part) => this.items(part)),
      text,
    );
  }
}

/** Checks the number of arguments against `parameters`, where `?x?` is optional and `...` repeats. */
export function withUsage(usage: string, parameters: string[], run: Native): Native {
  const least = parameters.filter((parameter) => parameter[0] !== '?' && parameter !== '...').length;
  const most = parameters.includes('...') ? Infinity : parameters.length;
  return (args, tcl) => {
    if (args.length < least || args.length > most) throw usageError(usage);
    return run(args, tcl);
  };
}
