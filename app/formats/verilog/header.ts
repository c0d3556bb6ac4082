// A module's list of ports. Each entry may be a name, a part of a bus, a concatenation of those, or nothing.
import type { Direction } from '../../design/library.ts';
import { findName } from '../../design/names.ts';
import { LIMITS, withCommas } from '../limits.ts';
import { CLOSE_BRACE, CLOSE_PAREN, COMMA, DOT, OPEN_BRACE, OPEN_PAREN } from '../text/ascii.ts';
import type { ExpressionReader, Range } from './expression.ts';
import { type Module, type Port, SCALAR } from './module.ts';
import type { Tokens } from './tokens.ts';

interface Part {
  signal: string;
  selection: Range | null;
}

export interface HeaderEntry {
  /** Null for a port that can be connected only by position. */
  name: string | null;
  parts: Part[];
}

export function readHeaderEntry(tokens: Tokens, expressions: ExpressionReader): HeaderEntry {
  const readPart = (): Part => ({
    signal: tokens.takeName('the name of a port'),
    selection: expressions.readPortSelection(),
  });
  const readParts = (): Part[] => {
    if (tokens.kind === COMMA || tokens.kind === CLOSE_PAREN) return [];
    if (!tokens.take(OPEN_BRACE)) return [readPart()];
    const parts = [readPart()];
    while (tokens.take(COMMA)) parts.push(readPart());
    tokens.expect(CLOSE_BRACE);
    return parts;
  };
  if (tokens.take(DOT)) {
    const name = tokens.takeName('the name of a port');
    tokens.expect(OPEN_PAREN);
    const parts = readParts();
    tokens.expect(CLOSE_PAREN);
    return { name, parts };
  }
  const parts = readParts();
  return { name: parts.length === 1 && !parts[0].selection ? parts[0].signal : null, parts };
}

/** Call once the module's signals are declared. `directions` are by signal. */
export function addPorts(
  tokens: Tokens,
  module: Module,
  header: HeaderEntry[],
  directions: Map<number, Direction>,
): void {
  const fail = (reason: string): never => tokens.fail(reason, module.from);
  let bitCount = 0;
  const portOf = ({ signal: name, selection }: Part): Port => {
    const signal = findName(module.signals, name);
    const direction = directions.get(signal) ?? fail(`the port ${name} is not declared as input, output or inout`);
    const [left, right] = [module.left.values[signal], module.right.values[signal]];
    if (selection && left === SCALAR) fail(`${name} is not declared as a bus`);
    const [first, last] = (selection ?? [left, right]).map((index) => (left < right ? index - left : left - index));
    if (first < 0 || first > last || last >= module.widthOf(signal))
      fail(`a port's selection does not fit ${name}[${left}:${right}]`);
    if ((bitCount += last - first + 1) > LIMITS.busBits)
      fail(`the module has more than ${withCommas(LIMITS.busBits)} port bits`);
    const bits = Array.from({ length: last - first + 1 }, (_, step) => module.firstBit.values[signal] + first + step);
    return { name, direction, bits, range: left === SCALAR ? null : (selection ?? [left, right]) };
  };
  header.forEach(({ name, parts }, position) => {
    const ports = parts.map(portOf);
    const bits = ports.flatMap((port) => port.bits);
    // No identifier has a space in it.
    module.connections.set(name === null || module.connections.has(name) ? `number ${position + 1}` : name, bits);
    if (name === null) return void module.ports.push(...ports);
    if (ports.length === 0) return;
    const isWhole = parts.length === 1 && !parts[0].selection;
    const range: Range | null = isWhole ? ports[0].range : bits.length > 1 ? [bits.length - 1, 0] : null;
    const direction = ports.every((port) => port.direction === ports[0].direction) ? ports[0].direction : 'inout';
    module.ports.push({ name, direction, bits, range });
  });
}
