import type { Logic } from '../../design/logic.ts';
import type { Sense } from '../../design/library.ts';
import { LIMITS } from '../limits.ts';

const TOKEN = /\\"[^"]*\\"|(?:[\w.$\u0080-\uffff]|\\[^\s"])+(?:\[[\d:]+\]|<\d+>)*|[^\s\\]/g;
const STARTS_OPERAND = /^[\w\\(!~.$\u0080-\uffff]/;
/** Loosest first. Liberty binds exclusive or tighter than and. */
const LEVELS = [
  { op: 'or', marks: ['+', '|'] },
  { op: 'and', marks: ['*', '&'] },
  { op: 'xor', marks: ['^'] },
] as const;

const negated = (operand: Logic): Logic => (operand.op === 'not' ? operand.operand : { op: 'not', operand });

/** Parses a Liberty function. An empty one is null. */
export function parseLogic(text: string, fail: (reason: string) => never): Logic | null {
  const tokens = text.replace(/([&|])\1/g, '$1').match(TOKEN) ?? [];
  let at = 0;
  const refuse = (why: string): never => fail(`the expression "${text.slice(0, 60)}" ${why}`);

  const operand = (depth: number): Logic => {
    let isNegated = false;
    for (; tokens[at] === '!' || tokens[at] === '~'; at++) isNegated = !isNegated;
    const token = tokens[at++];
    if (token === undefined || !STARTS_OPERAND.test(token)) refuse('lacks an operand');
    let logic: Logic;
    if (token === '(') {
      if (depth >= LIMITS.nesting) refuse(`is nested more than ${LIMITS.nesting} deep`);
      logic = chain(0, depth + 1);
      if (tokens[at++] !== ')') refuse('lacks a ")"');
    } else if (token === '0' || token === '1') logic = { op: 'constant', value: token === '1' };
    else logic = { op: 'signal', name: pinSpelling(token) };
    for (; tokens[at] === "'"; at++) isNegated = !isNegated;
    return isNegated ? negated(logic) : logic;
  };

  const chain = (level: number, depth: number): Logic => {
    if (level === LEVELS.length) return operand(depth);
    const { op, marks } = LEVELS[level];
    const operands = [chain(level + 1, depth)];
    while (at < tokens.length) {
      if ((marks as readonly string[]).includes(tokens[at])) at++;
      else if (op !== 'and' || !STARTS_OPERAND.test(tokens[at])) break;
      operands.push(chain(level + 1, depth));
    }
    return operands.length === 1 ? operands[0] : { op, operands };
  };

  if (tokens.length === 0) return null;
  const logic = chain(0, 0);
  return at < tokens.length ? refuse(`has a stray "${tokens[at]}"`) : logic;
}

/** A pin's name as masters spell it: without quotes or escapes, and with square brackets around a bit or a range. */
export const pinSpelling = (name: string): string =>
  name.replace(/[\\"]/g, '').replace(/[<({](\d+(?::\d+)?)[>)}]$/, '[$1]');

export function renameSignals(logic: Logic, rename: (name: string) => string): Logic {
  if (logic.op === 'constant') return logic;
  if (logic.op === 'signal') return { op: 'signal', name: rename(logic.name) };
  if (logic.op === 'not') return { op: 'not', operand: renameSignals(logic.operand, rename) };
  return { op: logic.op, operands: logic.operands.map((operand) => renameSignals(operand, rename)) };
}

export const opposite = (sense: Sense | null): Sense | null =>
  sense === 'positive' ? 'negative' : sense === 'negative' ? 'positive' : sense;

/** How a function, as it is written, follows one of its signals. Null if it does not read it. */
export function senseOf(logic: Logic | null, signal: string): Sense | null {
  if (!logic || logic.op === 'constant') return null;
  if (logic.op === 'signal') return logic.name === signal ? 'positive' : null;
  if (logic.op === 'not') return opposite(senseOf(logic.operand, signal));
  const senses = logic.operands.map((operand) => senseOf(operand, signal)).filter((sense) => sense !== null);
  if (senses.length === 0) return null;
  return logic.op !== 'xor' && senses.every((sense) => sense === senses[0]) ? senses[0] : 'both';
}
