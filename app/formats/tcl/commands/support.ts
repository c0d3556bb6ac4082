import { choose, TclError, usageError } from '../errors.ts';
import { type Interpreter, type Native, withUsage } from '../interpreter.ts';
import { Handle, List, textOf, type Value } from '../value.ts';

/** Defines a command such as `string`, whose first argument picks a subcommand. Keys are the subcommands' usages. */
export function defineEnsemble(tcl: Interpreter, name: string, subcommands: Record<string, Native>): void {
  const table = new Map<string, Native>();
  for (const [usage, run] of Object.entries(subcommands)) {
    const [subcommand, ...parameters] = usage.split(' ');
    table.set(subcommand, withUsage(`${name} ${usage}`, parameters, run));
  }
  const names = [...table.keys()];
  tcl.define(`${name} subcommand ...`, ([first, ...args]) =>
    table.get(choose(textOf(first), names, `subcommand of "${name}"`))!(args, tcl),
  );
}

/**
 * Removes the leading options from `args`, leaving at least `keep`. In `known`, a trailing `=` marks an option
 * with a value. The others map to an empty string.
 */
export function takeOptions(args: Value[], known: string, keep: number): Map<string, Value> {
  const specs = known.split(' ');
  const names = specs.map((spec) => spec.replace('=', ''));
  const options = new Map<string, Value>();
  while (args.length > keep && textOf(args[0])[0] === '-') {
    const given = textOf(args.shift()!);
    if (given === '--') break;
    const name = choose(given, names, 'option');
    options.set(name, specs.includes(name) ? '' : args.shift()!);
    if (args.length < keep) throw new TclError(`the option ${name} needs a value`);
  }
  return options;
}

/** Removes the leading options, and insists on exactly `count` arguments after them. */
export function takeAllOptions(args: Value[], known: string, count: number, usage: string): Map<string, Value> {
  const options = takeOptions(args, known, count);
  if (args.length !== count) throw usageError(usage);
  return options;
}

/** Tcl's `concat`. Lists stay lists, so that the objects in them stay objects. */
export function concatenate(tcl: Interpreter, values: Value[]): Value {
  const isListed = (value: Value): boolean => value instanceof List || value instanceof Handle;
  const isPlain = (value: Value): boolean => !/[{}"\\$[\];\n#]/.test(textOf(value));
  if (values.some(isListed) && values.every((value) => isListed(value) || isPlain(value))) {
    return new List(values.flatMap((value) => tcl.items(value)));
  }
  const pieces = values.map((value) => tcl.text(value).trim()).filter((piece) => piece !== '');
  return tcl.join(pieces, ' ');
}

/** The script that `eval` and its kin make of their arguments. */
export const scriptOf = (tcl: Interpreter, args: Value[]): Value =>
  args.length === 1 ? args[0] : concatenate(tcl, args);

export function pairsOf(items: readonly Value[]): [Value, Value][] {
  if (items.length % 2 !== 0) throw new TclError('the list must have an even number of elements');
  return Array.from({ length: items.length / 2 }, (_, index) => [items[2 * index], items[2 * index + 1]]);
}
