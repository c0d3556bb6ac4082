import { MAX_NESTING } from '../budget.ts';
import { choose, FatalError, quoted, TclError } from '../errors.ts';
import { matchesGlob } from '../glob.ts';
import type { Interpreter } from '../interpreter.ts';
import { toBigInt } from '../numbers.ts';
import { Dict, fromBoolean, List, textOf, type Value } from '../value.ts';
import { loop } from './control.ts';
import { defineEnsemble, pairsOf } from './support.ts';

export function defineDicts(tcl: Interpreter): void {
  const { variables, budget } = tcl;
  const dictOf = (pairs: [Value, Value][]): Dict => {
    budget.spend(pairs.length * 8);
    return new Dict(new Map(pairs.map(([key, value]) => [textOf(key), value])));
  };
  // A dictionary written as text is parsed once, however often a loop looks into it.
  const converted = new WeakMap<List, Dict>();
  const toDict = (value: Value): Dict => {
    if (value instanceof Dict) return value;
    const list = tcl.list(value);
    const dict = converted.get(list) ?? dictOf(pairsOf(list.items));
    if (list.length > 16) converted.set(list, dict);
    return dict;
  };
  const entriesOf = (value: Value): [string, Value][] => {
    const entries = [...toDict(value).entries];
    budget.spend(entries.length * 4);
    return entries;
  };
  const matching = (value: Value, side: number, pattern: Value = '*'): [string, Value][] =>
    entriesOf(value).filter((entry) => matchesGlob(textOf(pattern), textOf(entry[side]), budget));
  const lookUp = (dict: Value, keys: Value[]): Value =>
    keys.reduce((inner, key) => {
      const value = toDict(inner).entries.get(textOf(key));
      if (value === undefined) throw new TclError(`the key ${quoted(textOf(key))} is not in the dictionary`);
      return value;
    }, dict);
  const without = (dict: Value, keys: Value[]): Dict => {
    const removed = new Set(keys.map(textOf));
    return dictOf(entriesOf(dict).filter(([key]) => !removed.has(key)));
  };
  /** Replaces what the keys lead to in a variable's dictionary by `change` of it. */
  const update = (name: Value, keys: Value[], change: (old: Value | undefined) => Value): Value => {
    if (keys.length > MAX_NESTING) throw new FatalError(`dictionaries are nested more than ${MAX_NESTING} deep`);
    const changed = (old: Value | undefined, depth: number): Value => {
      if (depth === keys.length) return change(old);
      const [dict, key] = [toDict(old ?? ''), textOf(keys[depth])];
      return dict.with(key, changed(dict.entries.get(key), depth + 1));
    };
    return variables.set(textOf(name), changed(variables.find(textOf(name))?.value, 0));
  };
  const iterate = ([names, dict, body]: Value[], collect?: (key: Value, result: Value) => void): Value => {
    const [pair, entries] = [tcl.items(names).map(textOf), entriesOf(dict)];
    if (pair.length !== 2) throw new TclError('the loop needs one variable for the key and one for the value');
    const advance = (round: number): boolean => {
      entries[round]?.forEach((value, side) => variables.set(pair[side], value));
      return round < entries.length;
    };
    return loop(tcl, body, advance, collect && ((result) => collect(variables.get(pair[0]), result)));
  };

  defineEnsemble(tcl, 'dict', {
    'append name key ...': ([name, key, ...added]) =>
      update(name, [key], (old = '') => textOf(old) + tcl.join(added, '')),
    'create ...': (items) => dictOf(pairsOf(items)),
    'exists dictionary key ...': ([dict, ...keys]) => {
      const inside = (outer: Value | undefined, key: Value): Value | undefined =>
        outer instanceof Dict || (outer !== undefined && tcl.list(outer).length % 2 === 0)
          ? toDict(outer).entries.get(textOf(key))
          : undefined;
      return fromBoolean(keys.reduce(inside, dict) !== undefined);
    },
    'filter dictionary kind pattern': ([dict, kind, pattern]) =>
      dictOf(matching(dict, choose(textOf(kind), ['key', 'value'], 'filter') === 'key' ? 0 : 1, pattern)),
    'for variables dictionary body': (args) => iterate(args),
    'get dictionary ...': ([dict, ...keys]) => lookUp(toDict(dict), keys),
    'incr name key ?amount?': ([name, key, amount = '1']) =>
      update(name, [key], (old = '0') => String(toBigInt(old) + toBigInt(amount))),
    'keys dictionary ?pattern?': ([dict, pattern]) => new List(matching(dict, 0, pattern).map(([key]) => key)),
    'lappend name key ...': ([name, key, ...added]) => update(name, [key], (old = '') => tcl.list(old).appended(added)),
    'map variables dictionary body': (args) => {
      const pairs: [Value, Value][] = [];
      iterate(args, (key, result) => pairs.push([key, result]));
      return dictOf(pairs);
    },
    'merge ...': (dicts) => dictOf(dicts.flatMap(entriesOf)),
    'remove dictionary ...': ([dict, ...keys]) => without(dict, keys),
    'replace dictionary ...': ([dict, ...items]) => dictOf([...entriesOf(dict), ...pairsOf(items)]),
    'set name key ... value': ([name, ...keys]) => update(name, keys.slice(0, -1), () => keys.at(-1)!),
    'size dictionary': ([dict]) => String(toDict(dict).entries.size),
    'unset name key ...': ([name, ...keys]) =>
      update(name, keys.slice(0, -1), (old = '') => without(old, keys.slice(-1))),
    'values dictionary ?pattern?': ([dict, pattern]) => new List(matching(dict, 1, pattern).map(([, value]) => value)),
    'with name ... body': ([name, ...keys]) => {
      const body = keys.pop()!;
      const entries = entriesOf(lookUp(variables.get(textOf(name)), keys));
      for (const [key, value] of entries) variables.set(key, value);
      const result = tcl.repeating(() => tcl.evaluate(body));
      const kept = entries.filter(([key]) => variables.find(key)?.value !== undefined);
      update(name, keys, () => dictOf(kept.map(([key]) => [key, variables.get(key)])));
      return result;
    },
  });
}
