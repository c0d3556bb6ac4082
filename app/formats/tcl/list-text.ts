import { quoted, TclError } from './errors.ts';
import { closingBrace, isSpace, readEscape } from './syntax.ts';

/** Calls `visit` with each element of a list's text, and with its offset if it stood in braces (otherwise -1). */
export function scanList(text: string, visit: (element: string, bracedAt: number) => void): void {
  let at = 0;
  for (;;) {
    while (isSpace(text.charCodeAt(at))) at++;
    if (at >= text.length) return;
    if (text[at] === '{') {
      const close = closingBrace(text, at);
      if (close < 0) throw new TclError(`unmatched open brace in the list ${quoted(text)}`);
      visit(text.slice(at + 1, close), at + 1);
      at = close + 1;
    } else {
      const isQuoted = text[at] === '"';
      let element = '';
      let start = isQuoted ? ++at : at;
      while (at < text.length && (isQuoted ? text[at] !== '"' : !isSpace(text.charCodeAt(at)))) {
        if (text[at] === '\\') {
          const [character, next] = readEscape(text, at);
          element += text.slice(start, at) + character;
          start = at = next;
        } else at++;
      }
      if (isQuoted && at >= text.length) throw new TclError(`unmatched open quote in the list ${quoted(text)}`);
      visit(element + text.slice(start, at), -1);
      if (isQuoted) at++;
    }
    if (at < text.length && !isSpace(text.charCodeAt(at))) {
      throw new TclError(`a list element in braces or quotes is followed by ${quoted(text.slice(at, at + 20))}`);
    }
  }
}

const SPELLED: Record<string, string> = { '\n': 'n', '\t': 't', '\r': 'r', '\f': 'f', '\v': 'v' };

const hasContinuation = (text: string): boolean => text.replaceAll('\\\\', '').includes('\\\n');

/** Spells an element so that a list, or a command, reads it back as one word. */
export function quoteElement(element: string, isFirst: boolean): string {
  if (element === '') return '{}';
  const looksLikeComment = isFirst && element[0] === '#';
  if (!looksLikeComment && !/[ \t-\r{}[\]$";\\]/.test(element)) return element;
  if (closingBrace(`{${element}}`, 0) === element.length + 1 && !hasContinuation(element)) {
    if (looksLikeComment || /^[{"]|[ \t-\r[$;\\]/.test(element)) return `{${element}}`;
    return element.replace(/[\]"]/g, '\\$&');
  }
  const escaped = element.replace(/[ \t-\r{}[\]$";\\]/g, (character) => `\\${SPELLED[character] ?? character}`);
  return looksLikeComment ? `\\${escaped}` : escaped;
}
