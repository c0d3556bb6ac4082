import type { Logic } from '../../design/logic.ts';
import type { TablePool } from '../../design/tables.ts';
import { LIMITS, withCommas } from '../limits.ts';
import { parseLogic } from './expression.ts';
import type { Header } from './header.ts';
import type { Statements } from './statements.ts';

/** What the parts of the Liberty reader share while they read one library. */
export interface Context {
  input: Statements;
  header: Header;
  pool: TablePool;
  /** Libraries repeat a few hundred expressions many thousands of times. */
  expressions: Map<string, Logic | null>;
  /** The pins and arcs made so far. */
  items: number;
  /** The current cell's. */
  caveats: Set<string>;
}

/** The current attribute as a Boolean expression. */
export function readLogic({ input, expressions }: Context): Logic | null {
  const text = input.value();
  let logic = expressions.get(text);
  if (logic === undefined) expressions.set(text, (logic = parseLogic(text, (reason) => input.fail(reason))));
  return logic;
}

/** Buses multiply pins and arcs, so a small file could otherwise fill the memory. */
export function countItems(context: Context, count: number): void {
  context.items += count;
  if (context.items <= LIMITS.libraryItems) return;
  context.input.fail(`the library has more than ${withCommas(LIMITS.libraryItems)} pins and arcs`);
}
