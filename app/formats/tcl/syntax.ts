/** The lexical rules that scripts and lists share. */

export const isSpace = (code: number): boolean => code === 32 || (code >= 9 && code <= 13);

const NAMED: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const NUMBERED = /x([\da-fA-F]{1,2})|u([\da-fA-F]{1,4})|([0-3][0-7]{2}|[0-7]{1,2})|\n[ \t]*/y;

/** What the backslash at `at` stands for, and where the text goes on. */
export function readEscape(text: string, at: number): [string, number] {
  if (at + 1 >= text.length) return ['\\', at + 1];
  NUMBERED.lastIndex = at + 1;
  const found = NUMBERED.exec(text);
  if (!found) return [NAMED[text[at + 1]] ?? text[at + 1], at + 2];
  const hex = found[1] ?? found[2];
  const code = hex ? parseInt(hex, 16) : found[3] ? parseInt(found[3], 8) : 32;
  return [String.fromCharCode(code), NUMBERED.lastIndex];
}

/** The position of the brace that closes the one at `open`, or -1. */
export function closingBrace(text: string, open: number): number {
  let depth = 0;
  for (let at = open; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 92) at++;
    else if (code === 123) depth++;
    else if (code === 125 && --depth === 0) return at;
  }
  return -1;
}

export function countLines(text: string, from: number, to: number): number {
  let lines = 0;
  for (let at = from; at < to; at++) if (text.charCodeAt(at) === 10) lines++;
  return lines;
}
