import { STEPS_PER_COMMAND } from '../budget.ts';
import { choose, Code, FatalError, quoted, TclError, usageError } from '../errors.ts';
import { isTrue, resultOf } from '../expression.ts';
import { matchesGlob } from '../glob.ts';
import { type Interpreter, Jump } from '../interpreter.ts';
import { scanList } from '../list-text.ts';
import { parseNumeric } from '../numbers.ts';
import { compileRegex } from '../regex.ts';
import { countLines } from '../syntax.ts';
import { Block, List, textOf, type Value } from '../value.ts';
import { pairsOf, scriptOf, takeOptions } from './support.ts';

/** Throwing is far slower than running a command. */
const STEPS_PER_THROW = 12 * STEPS_PER_COMMAND;

/** Runs a loop's body for as long as `advance` says so, and passes each finished round's result to `collect`. */
export function loop(
  tcl: Interpreter,
  body: Value,
  advance: (round: number) => boolean,
  collect?: (result: Value) => void,
): Value {
  return tcl.repeating(() => {
    for (let round = 0; advance(round); round++) {
      tcl.budget.spend(STEPS_PER_COMMAND);
      try {
        const result = tcl.evaluate(body);
        collect?.(result);
      } catch (jump) {
        if (!(jump instanceof Jump) || jump.code < Code.break) throw jump;
        if (jump.code === Code.break) break;
      }
    }
    return '';
  });
}

function conditionalLoop(tcl: Interpreter, condition: Value, body: Value, step?: Value): Value {
  return loop(tcl, body, (round) => {
    if (round > tcl.budget.maxIterations) throw new FatalError(`an endless loop: it has run ${round - 1} times`);
    if (round > 0 && step !== undefined) tcl.evaluate(step);
    return isTrue(tcl.calculate(condition));
  });
}

function forEach(tcl: Interpreter, args: Value[], collect?: (result: Value) => void): Value {
  const sources = pairsOf(args.slice(0, -1)).map(([variables, values]) => {
    const [names, items] = [tcl.items(variables).map(textOf), tcl.items(values).slice()];
    if (names.length === 0) throw new TclError('the loop has no variable');
    return { names, items };
  });
  const advance = (round: number): boolean => {
    if (sources.every(({ names, items }) => round * names.length >= items.length)) return false;
    tcl.budget.earn();
    for (const { names, items } of sources) {
      names.forEach((name, index) => tcl.variables.set(name, items[round * names.length + index] ?? ''));
    }
    return true;
  };
  return loop(tcl, args.at(-1)!, advance, collect);
}

function branch(args: Value[], tcl: Interpreter): Value {
  const skip = (word: string): boolean => args.length > 0 && textOf(args[0]) === word && args.shift() !== undefined;
  const misuse = (): TclError => usageError('if condition body ?elseif condition body ...? ?else body?');
  do {
    const condition = args.shift();
    skip('then');
    const body = args.shift();
    if (condition === undefined || body === undefined) throw misuse();
    if (isTrue(tcl.calculate(condition))) return tcl.evaluate(body);
  } while (skip('elseif'));
  if (args.length === 0) return '';
  skip('else');
  if (args.length !== 1) throw misuse();
  return tcl.evaluate(args[0]);
}

const knownCases = new WeakMap<Block, Value[]>();

/** The patterns and bodies of a `switch`, with each body placed on its own line. */
function casesOf(tcl: Interpreter, list: Value): readonly Value[] {
  if (!(list instanceof Block)) return tcl.items(list);
  const known = knownCases.get(list);
  if (known) return known;
  const cases: Value[] = [];
  let [line, countedTo] = [list.line, 0];
  scanList(list.text, (element, bracedAt) => {
    if (bracedAt < 0) return void cases.push(element);
    line += countLines(list.text, countedTo, bracedAt);
    countedTo = bracedAt;
    cases.push(new Block(element, list.file, line));
  });
  knownCases.set(list, cases);
  return cases;
}

function select(args: Value[], tcl: Interpreter): Value {
  const options = takeOptions(args, '-exact -glob -regexp -nocase', 2);
  const ignoresCase = options.has('-nocase');
  const text = tcl.text(args[0]);
  const cases = pairsOf(args.length === 2 ? casesOf(tcl, args[1]) : args.slice(1));
  tcl.budget.spend(cases.length * 2);
  const matches = (pattern: string): boolean => {
    if (options.has('-glob')) return matchesGlob(pattern, text, tcl.budget, ignoresCase);
    if (options.has('-regexp')) return compileRegex(pattern, { ignoresCase }, tcl.budget).search(text) !== null;
    return ignoresCase ? pattern.toLowerCase() === text.toLowerCase() : pattern === text;
  };
  const first = cases.findIndex(
    ([pattern], index) => (index === cases.length - 1 && textOf(pattern) === 'default') || matches(textOf(pattern)),
  );
  if (first < 0) return '';
  const chosen = cases.slice(first).find(([, body]) => textOf(body) !== '-');
  if (!chosen) throw new TclError(`the pattern ${quoted(textOf(cases[first][0]))} has no body`);
  return tcl.evaluate(chosen[1]);
}

/** Runs a script, and returns how it ended. */
function attempt(tcl: Interpreter, script: Value): { code: number; value: Value; thrown?: unknown } {
  try {
    return { code: Code.ok, value: tcl.evaluate(script) };
  } catch (thrown) {
    if (thrown instanceof Jump) return { code: thrown.code, value: thrown.value, thrown };
    if (!(thrown instanceof TclError) || thrown instanceof FatalError) throw thrown;
    tcl.budget.spend(4 * STEPS_PER_THROW);
    tcl.variables.set('::errorInfo', thrown.message);
    return { code: Code.error, value: thrown.message, thrown };
  }
}

function toCode(value: Value): number {
  const number = parseNumeric(textOf(value));
  return number !== null
    ? Number(number)
    : Code[choose(textOf(value), Object.keys(Code) as (keyof typeof Code)[], 'code')];
}

function tryScript([body, ...clauses]: Value[], tcl: Interpreter): Value {
  const cleanUp = clauses.length >= 2 && textOf(clauses.at(-2)!) === 'finally' ? clauses.splice(-2)[1] : '';
  if (clauses.length % 4 !== 0) throw usageError('try body ?on code variables script ...? ?finally script?');
  let outcome = attempt(tcl, body);
  for (let at = 0; at < clauses.length; at += 4) {
    const isTrap = choose(textOf(clauses[at]), ['on', 'trap'], 'clause') === 'trap';
    // Errors carry no error code here, so only a trap for every error applies.
    if (isTrap && textOf(clauses[at + 1]) !== '') continue;
    if (outcome.code !== (isTrap ? Code.error : toCode(clauses[at + 1]))) continue;
    const values = [outcome.value, `-code ${outcome.code}`];
    tcl.items(clauses[at + 2]).forEach((name, index) => tcl.variables.set(textOf(name), values[index] ?? ''));
    outcome = attempt(tcl, clauses[at + 3]);
    break;
  }
  tcl.evaluate(cleanUp);
  if (outcome.thrown) throw outcome.thrown;
  return outcome.value;
}

export function defineControl(tcl: Interpreter): void {
  const jump = (code: number, value?: Value, result?: number): never => {
    tcl.budget.spend(STEPS_PER_THROW);
    throw new Jump(code, value, result);
  };
  tcl.define('if condition body ...', branch);
  tcl.define('switch string cases ...', select);
  tcl.define('while condition body', ([condition, body]) => conditionalLoop(tcl, condition, body));
  tcl.define('for start condition next body', ([start, condition, next, body]) => {
    tcl.evaluate(start);
    return conditionalLoop(tcl, condition, body, next);
  });
  tcl.define('foreach variables list ... body', (args) => forEach(tcl, args));
  tcl.define('lmap variables list ... body', (args) => {
    const results: Value[] = [];
    forEach(tcl, args, (result) => results.push(result));
    return new List(results);
  });
  tcl.define('break', () => jump(Code.break));
  tcl.define('continue', () => jump(Code.continue));
  tcl.define('return ...', (args) => {
    const value = args.length % 2 === 1 ? args.pop() : '';
    const code = pairsOf(args).find(([option]) => textOf(option) === '-code')?.[1];
    return jump(Code.return, value, code === undefined ? Code.ok : toCode(code));
  });
  tcl.define('error message ?info? ?code?', ([message]) => {
    throw new TclError(textOf(message).slice(0, 2000));
  });
  tcl.define('catch script ?resultVariable? ?optionsVariable?', ([script, result, options]) => {
    const { code, value } = attempt(tcl, script);
    if (result !== undefined) tcl.variables.set(textOf(result), value);
    if (options !== undefined) tcl.variables.set(textOf(options), `-code ${code}`);
    return String(code);
  });
  tcl.define('try body ...', tryScript);
  tcl.define('eval script ...', (args) => tcl.repeating(() => tcl.evaluate(scriptOf(tcl, args))));
  tcl.define('expr expression ...', (args) => {
    const expression = args.length === 1 ? args[0] : tcl.join(args, ' ');
    return tcl.repeating(() => resultOf(tcl.calculate(expression)));
  });
  tcl.define('subst ... string', (args) => {
    const options = takeOptions(args, '-nobackslashes -novariables -nocommands', 1);
    const unless = (option: string, character: string): string => (options.has(option) ? '' : character);
    const active = unless('-nobackslashes', '\\') + unless('-novariables', '$') + unless('-nocommands', '[');
    return tcl.repeating(() => tcl.substitute(tcl.parserOf(args[0]).run('end', active)));
  });
}
