import { MAX_NESTING } from '../tcl/budget.ts';
import { quoted, TclError } from '../tcl/errors.ts';
import { parseBoolean } from '../tcl/numbers.ts';
import { compileRegex } from '../tcl/regex.ts';
import { textOf } from '../tcl/value.ts';
import { getterOf, spellAttribute } from './attributes.ts';
import type { Matching } from './finder.ts';
import { Wildcard } from './name-search.ts';
import type { SdcObject } from './objects.ts';
import type { Session } from './session.ts';

type Predicate = (object: SdcObject) => boolean;

const ORDERS: Record<string, ((a: number, b: number) => boolean) | undefined> = {
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};
const STEPS_PER_TEST = 16;

/** Compiles an expression of `-filter`, such as `direction == in && name !~ scan*`. */
export function compileFilter(text: string, matching: Matching, session: Session): Predicate {
  let at = 0;
  const take = (token: RegExp): RegExpExecArray | null => {
    while (/\s/.test(text[at] ?? '')) at++;
    token.lastIndex = at;
    const found = token.exec(text);
    if (found) at = token.lastIndex;
    return found;
  };
  const expect = (token: RegExp, what: string): RegExpExecArray => {
    const found = take(token);
    if (!found) throw new TclError(`expected ${what} at character ${at + 1} of the filter ${quoted(text)}`);
    return found;
  };
  const anyOf = (depth: number): Predicate => {
    const alternatives: Predicate[][] = [];
    do {
      const terms = [term(depth)];
      while (take(/&&|and\b/iy)) terms.push(term(depth));
      alternatives.push(terms);
    } while (take(/\|\||or\b/iy));
    return (object) => alternatives.some((terms) => terms.every((holds) => holds(object)));
  };
  const term = (depth: number): Predicate => {
    if (depth > MAX_NESTING) throw new TclError(`a filter is nested more than ${MAX_NESTING} deep`);
    if (take(/!|not\b/iy)) {
      const inner = term(depth + 1);
      return (object) => !inner(object);
    }
    if (take(/\(/y)) {
      const inner = anyOf(depth + 1);
      expect(/\)/y, '")"');
      return inner;
    }
    const presence = take(/(un)?defined\s*\(\s*(\w+)\s*\)/y);
    if (presence) {
      const get = getterOf(presence[2], session);
      return (object) => (textOf(spellAttribute(get(object, session))) === '') === (presence[1] === 'un');
    }
    const name = expect(/[@.]?(\w+)/y, 'an attribute')[1];
    const operator = take(/[=!][=~]|[<>]=?|=/y)?.[0];
    if (!operator) return comparison(name, '==', 'true', matching, session);
    const [, ...spellings] = expect(/"([^"]*)"|\{([^}]*)\}|((?:\([^\s()]*\)|[^\s()&|"])+)/y, 'a value');
    return comparison(
      name,
      operator,
      spellings.find((spelling) => spelling !== undefined)!,
      matching,
      session,
    );
  };
  session.budget.spend(text.length * 8);
  const predicate = anyOf(0);
  expect(/$/y, '"&&" or "||"');
  return predicate;
}

function comparison(name: string, operator: string, wanted: string, matching: Matching, session: Session): Predicate {
  const get = getterOf(name, session);
  const isDirection = /direction$/i.test(name);
  const ignoresCase = (matching.ignoresCase ?? false) || isDirection;
  const wildcard = new Wildcard(wanted, ignoresCase, session.budget);
  const regex =
    matching.isRegexp && operator.endsWith('~') ? compileRegex(wanted, { ignoresCase }, session.budget) : null;
  const isLiteral = !ignoresCase && !/[*?\\]/.test(wanted);
  const accepts = (text: string): boolean =>
    regex ? regex.matchesWhole(text) : isLiteral ? text === wanted : wildcard.matchesText(text);
  const [truth, isName] = [parseBoolean(wanted), name.toLowerCase() === 'name'];
  return (object) => {
    session.budget.earn();
    session.budget.spend(STEPS_PER_TEST);
    const value = get(object, session);
    if (ORDERS[operator]) return typeof value === 'number' && ORDERS[operator](value, Number(wanted));
    let isEqual: boolean;
    if (typeof value === 'boolean' || value === undefined) isEqual = truth === (value ?? false);
    else if (typeof value === 'number') isEqual = value === Number(wanted);
    else {
      // Tools differ: a direction is `in` or `input`, and a name has its path or not.
      const text = textOf(value);
      isEqual = accepts(text) || (isDirection && accepts(text.replace('put', '')));
      isEqual ||= isName && accepts(object.kind === 'pin' ? object.text : text.slice(text.lastIndexOf('/') + 1));
    }
    return isEqual !== (operator[0] === '!');
  };
}
