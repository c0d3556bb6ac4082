import type { Budget } from './budget.ts';

/** Where the pattern goes on if its element at `at` accepts `character`, and otherwise -1. */
function matchOne(pattern: string, at: number, character: string): number {
  if (pattern[at] === '?') return at + 1;
  if (pattern[at] === '\\') return pattern[at + 1] === character ? at + 2 : -1;
  if (pattern[at] !== '[') return pattern[at] === character ? at + 1 : -1;
  let isMember = false;
  for (at++; at < pattern.length && pattern[at] !== ']'; at++) {
    const first = pattern[at];
    const last = pattern[at + 1] === '-' && at + 2 < pattern.length ? pattern[(at += 2)] : first;
    isMember ||= (first <= character && character <= last) || (last <= character && character <= first);
  }
  return isMember ? at + 1 : -1;
}

/** Tcl's `string match`. Only the latest star is ever retried, so no pattern takes exponential time. */
export function matchesGlob(pattern: string, text: string, budget: Budget, ignoresCase = false): boolean {
  if (ignoresCase) return matchesGlob(pattern.toLowerCase(), text.toLowerCase(), budget);
  let at = 0;
  let afterStar = -1;
  let starEnd = 0;
  for (let index = 0; index < text.length;) {
    if (pattern[at] === '*') {
      afterStar = ++at;
      starEnd = index;
      if (at === pattern.length) return true;
      continue;
    }
    budget.spend(pattern[at] === '[' ? pattern.length / 4 : 0.5);
    at = matchOne(pattern, at, text[index++]);
    if (at >= 0) continue;
    if (afterStar < 0) return false;
    at = afterStar;
    index = ++starEnd;
  }
  while (pattern[at] === '*') at++;
  return at >= pattern.length;
}
