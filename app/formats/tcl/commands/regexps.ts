import { usageError } from '../errors.ts';
import type { Interpreter } from '../interpreter.ts';
import { toIndex } from '../numbers.ts';
import { compileRegex } from '../regex.ts';
import { List, textOf, type Value } from '../value.ts';
import { takeOptions } from './support.ts';

/** `matchesAtEnd`: whether `-all` may find an empty match after the last character, as it does in `regsub`. */
function findMatches(
  tcl: Interpreter,
  pattern: Value,
  text: string,
  options: Map<string, Value>,
  matchesAtEnd: boolean,
): number[][] {
  const regex = compileRegex(
    textOf(pattern),
    { ignoresCase: options.has('-nocase'), byLine: options.has('-line') },
    tcl.budget,
  );
  const matches: number[][] = [];
  let from = Math.min(Math.max(0, toIndex(options.get('-start') ?? '0', text.length)), text.length);
  do {
    const match = regex.search(text, from);
    if (!match) break;
    tcl.budget.spend(8 * match.length);
    matches.push(match);
    from = match[1] > match[0] ? match[1] : match[1] + 1;
  } while (options.has('-all') && from < text.length + Number(matchesAtEnd));
  return matches;
}

function regexp(args: Value[], tcl: Interpreter): Value {
  const options = takeOptions(args, '-all -indices -inline -line -nocase -start=', 2);
  const [pattern, value, ...names] = args;
  const text = textOf(value);
  const matches = findMatches(tcl, pattern, text, options, false);
  const group = (match: number[], index: number): string => {
    const [start = -1, end = -1] = match.slice(2 * index);
    if (options.has('-indices')) return start < 0 ? '-1 -1' : `${start} ${end - 1}`;
    return text.slice(start, end);
  };
  if (options.has('-inline')) {
    return new List(
      matches.flatMap((match) => Array.from({ length: match.length / 2 }, (_, index) => group(match, index))),
    );
  }
  if (matches.length > 0)
    names.forEach((name, index) => tcl.variables.set(textOf(name), group(matches.at(-1)!, index)));
  return String(matches.length);
}

function regsub(args: Value[], tcl: Interpreter): Value {
  const options = takeOptions(args, '-all -line -nocase -start=', 3);
  if (args.length > 4) throw usageError('regsub ?options? pattern string replacement ?variable?');
  const [pattern, value, replacement, name] = args;
  const text = textOf(value);
  const matches = findMatches(tcl, pattern, text, options, true);
  // Odd entries are the references, and even ones the text between them.
  const template = tcl.text(replacement).split(/(&|\\[\d&\\])/);
  const pieces: string[] = [];
  let copiedTo = 0;
  for (const match of matches) {
    tcl.budget.spend(4 * template.length);
    pieces.push(text.slice(copiedTo, match[0]));
    template.forEach((piece, index) => {
      const group = piece === '&' ? 0 : Number(piece[1]);
      if (index % 2 === 0) pieces.push(piece);
      else pieces.push(Number.isNaN(group) ? piece[1] : text.slice(match[2 * group] ?? 0, match[2 * group + 1] ?? 0));
    });
    copiedTo = match[1];
  }
  const result = tcl.join([...pieces, text.slice(copiedTo)], '');
  if (name === undefined) return result;
  tcl.variables.set(textOf(name), result);
  return String(matches.length);
}

export function defineRegexps(tcl: Interpreter): void {
  tcl.define('regexp ... pattern string', regexp);
  tcl.define('regsub ... pattern string replacement', regsub);
}
