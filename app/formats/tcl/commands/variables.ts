import { checked } from '../arithmetic.ts';
import { quoted, TclError } from '../errors.ts';
import { matchesGlob } from '../glob.ts';
import type { Interpreter } from '../interpreter.ts';
import { toBigInt } from '../numbers.ts';
import { compileRegex } from '../regex.ts';
import { fromBoolean, List, textOf, type Value } from '../value.ts';
import { isSet, type Variable } from '../variables.ts';
import { defineEnsemble, pairsOf, takeOptions } from './support.ts';

export function defineVariables(tcl: Interpreter): void {
  const { variables, budget } = tcl;
  const valueOr = (name: Value, fallback: Value): Value => variables.find(textOf(name))?.value ?? fallback;

  tcl.define('set name ?value?', ([name, value]) =>
    value === undefined ? variables.get(textOf(name)) : variables.set(textOf(name), value),
  );
  tcl.define('unset ...', (names) => {
    const isQuiet = takeOptions(names, '-nocomplain', 0).size > 0;
    for (const name of names.map(textOf)) {
      const variable = variables.find(name);
      if (isSet(variable)) variables.clear(variable!);
      else if (!isQuiet) throw new TclError(`the variable ${quoted(name)} is not set`);
    }
    return '';
  });
  tcl.define('incr name ?amount?', ([name, amount = '1']) =>
    variables.set(textOf(name), String(checked(toBigInt(valueOr(name, '0')) + toBigInt(amount)))),
  );
  tcl.define('append name ...', ([name, ...added]) =>
    variables.set(textOf(name), textOf(valueOr(name, '')) + tcl.join(added, '')),
  );
  tcl.define('lappend name ...', ([name, ...added]) =>
    variables.set(textOf(name), tcl.list(valueOr(name, '')).appended(added)),
  );

  const elementsOf = (name: Value, pattern?: Value, mode = '-glob'): [string, Variable][] => {
    const elements = [...(variables.find(textOf(name))?.elements ?? [])];
    budget.spend(elements.length * 4);
    const matches = (key: string): boolean => {
      if (pattern === undefined) return true;
      if (mode === '-regexp') return compileRegex(textOf(pattern), {}, budget).search(key) !== null;
      return mode === '-exact' ? key === textOf(pattern) : matchesGlob(textOf(pattern), key, budget);
    };
    return elements.filter(([key, element]) => element.value !== undefined && matches(key));
  };
  defineEnsemble(tcl, 'array', {
    'exists name': ([name]) => fromBoolean(variables.find(textOf(name))?.elements !== undefined),
    'get name ?pattern?': ([name, pattern]) =>
      new List(elementsOf(name, pattern).flatMap(([key, element]) => [key, element.value!])),
    'names name ?mode? ?pattern?': ([name, ...rest]) =>
      new List(elementsOf(name, rest.at(-1), rest.length === 2 ? textOf(rest[0]) : undefined).map(([key]) => key)),
    'set name list': ([name, list]) => {
      variables.array(textOf(name));
      for (const [key, value] of pairsOf(tcl.items(list))) variables.set(`${textOf(name)}(${textOf(key)})`, value);
      return '';
    },
    'size name': ([name]) => String(elementsOf(name).length),
    'unset name ?pattern?': ([name, pattern]) => {
      const array = variables.find(textOf(name));
      if (pattern !== undefined) for (const [, element] of elementsOf(name, pattern)) variables.clear(element);
      else if (array?.elements) variables.clear(array);
      return '';
    },
  });
}
