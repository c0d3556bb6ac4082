import { OPEN_PAREN, CLOSE_PAREN, PLUS, SEMICOLON } from '../text/ascii.ts';
import type { Rewrite } from './rewrite.ts';
import { newMembers } from './write-groups.ts';

type Span = [from: number, to: number];

/** Takes removed components out of the sections that the design does not model, and adds new ones to their groups. */
export function dropDanglingReferences(rewrite: Rewrite): void {
  const { words, splices } = rewrite;
  const members = newMembers(rewrite);
  rewrite.visitEntries('GROUPS', () => {
    const group = words.nextText();
    for (const span of readMembers(rewrite).removed) splices.remove(...span);
    for (const name of members.get(group) ?? []) splices.insert(words.previousEnd, `\n      ${name}`);
    members.delete(group);
    return true;
  })();
  rewrite.visitEntries('PINPROPERTIES', () => {
    words.next();
    return !rewrite.namesRemovedCell();
  })();
  rewrite.visitEntries('BLOCKAGES', () => detachBlockage(rewrite))();
  rewrite.visitEntries('SCANCHAINS', () => pruneScanChain(rewrite))();
}

/** Reads component names, each with any `( … )` after it, up to a `+` or `;`. */
function readMembers(rewrite: Rewrite): { removed: Span[]; keptCount: number } {
  const { words } = rewrite;
  const removed: Span[] = [];
  let keptCount = 0;
  for (words.next(); words.mark !== PLUS && words.mark !== SEMICOLON;) {
    const from = words.previousEnd;
    const isRemoved = rewrite.namesRemovedCell();
    while (words.next() === OPEN_PAREN) while (words.next() !== CLOSE_PAREN && words.mark !== SEMICOLON);
    if (isRemoved) removed.push([from, words.previousEnd]);
    else keptCount++;
  }
  return { removed, keptCount };
}

/** The blockage stays, since the placement was made around it. */
function detachBlockage(rewrite: Rewrite): boolean {
  const { words, splices } = rewrite;
  while (words.next() !== SEMICOLON) {
    const from = words.previousEnd;
    if (words.mark !== PLUS || words.nextKeyword() !== 'COMPONENT') continue;
    words.next();
    if (rewrite.namesRemovedCell()) splices.remove(from, words.to);
  }
  return true;
}

/** A chain that has lost its start or its stop goes whole. */
function pruneScanChain(rewrite: Rewrite): boolean {
  const { words, splices } = rewrite;
  const spans: Span[] = [];
  words.next();
  words.skipAttribute();
  for (let from = words.previousEnd; words.nextAttribute(); from = words.previousEnd) {
    if (words.is('FLOATING') || words.is('ORDERED')) {
      const { removed, keptCount } = readMembers(rewrite);
      if (keptCount === 0) spans.push([from, words.previousEnd]);
      else for (const span of removed) spans.push(span);
      continue;
    }
    if (words.is('START') || words.is('STOP')) {
      words.next();
      if (rewrite.namesRemovedCell()) return false;
    }
    words.skipAttribute();
  }
  for (const span of spans) splices.remove(...span);
  return true;
}
