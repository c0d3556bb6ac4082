/**
 * Regular expressions by backtracking that never visits the same instruction at the same position twice, so that
 * a match costs at most pattern times text. JavaScript's own engine can take exponential time, and cannot be stopped.
 */
import type { Budget } from './budget.ts';
import { FatalError, quoted } from './errors.ts';
import { type RegexNode, type RegexOptions, RegexParser } from './regex-parser.ts';

type Instruction =
  | { op: 'set'; members: RegExp; ascii: Uint8Array }
  | { op: 'anchor'; symbol: string }
  /** Tries `first`, and later `second`. */
  | { op: 'fork'; first: number; second: number }
  | { op: 'jump'; to: number }
  | { op: 'save' | 'reference'; slot: number }
  | { op: 'ahead'; isNegated: boolean; after: number }
  | { op: 'match' };

const MAX_INSTRUCTIONS = 20_000;
const isWord = (character: string | undefined): boolean => character !== undefined && /\w/.test(character);

export class Regex {
  readonly groups: number;
  private readonly pattern: string;
  private readonly program: Instruction[] = [];
  private readonly options: Required<RegexOptions>;
  private readonly prefersShortest: boolean;
  private readonly budget: Budget;
  private hasReferences = false;

  constructor(pattern: string, options: RegexOptions, budget: Budget) {
    budget.spend(pattern.length * 50);
    const parser = new RegexParser(pattern, options);
    const root = parser.parse();
    this.pattern = pattern;
    this.budget = budget;
    this.groups = parser.groups;
    this.prefersShortest = parser.prefersShortest ?? false;
    this.options = { ignoresCase: parser.ignoresCase, byLine: options.byLine ?? false };
    this.emit(root);
    this.add({ op: 'match' });
  }

  /** The first match from `from` on: a start and an end for the whole and for each group, -1 where unused. */
  search(text: string, from = 0): number[] | null {
    const visited = new Set<number>();
    for (let start = from; start <= text.length; start++) {
      const found = this.run(text, 0, start, visited);
      if (found) return found;
    }
    return null;
  }

  matchesWhole(text: string): boolean {
    return this.run(text, 0, 0, new Set(), true)?.[1] === text.length;
  }

  private add<T extends Instruction>(instruction: T): T {
    if (this.program.push(instruction) > MAX_INSTRUCTIONS) {
      throw new FatalError(`the regular expression ${quoted(this.pattern)} is too large`);
    }
    return instruction;
  }

  private emit(node: RegexNode): void {
    const { program } = this;
    this.budget.spend(10);
    switch (node.kind) {
      case 'set':
        return void this.add({ op: 'set', members: node.members, ascii: new Uint8Array(128) });
      case 'anchor':
        return void this.add({ op: 'anchor', symbol: node.symbol });
      case 'reference':
        this.hasReferences = true;
        return void this.add({ op: 'reference', slot: 2 * node.index });
      case 'sequence':
        return node.nodes.forEach((part) => this.emit(part));
      case 'group':
        this.add({ op: 'save', slot: 2 * node.index });
        this.emit(node.node);
        return void this.add({ op: 'save', slot: 2 * node.index + 1 });
      case 'ahead': {
        const ahead = this.add({ op: 'ahead', isNegated: node.isNegated, after: 0 as number });
        this.emit(node.node);
        this.add({ op: 'match' });
        ahead.after = program.length;
        return;
      }
      case 'choice': {
        const exits = node.nodes.slice(0, -1).map((branch) => {
          const fork = this.add({ op: 'fork', first: program.length + 1, second: 0 as number });
          this.emit(branch);
          fork.second = program.length + 1;
          return this.add({ op: 'jump', to: 0 as number });
        });
        this.emit(node.nodes.at(-1)!);
        return exits.forEach((exit) => (exit.to = program.length));
      }
      case 'repeat': {
        for (let copy = 0; copy < node.least; copy++) this.emit(node.node);
        const forks = Array.from({ length: node.most === Infinity ? 1 : node.most - node.least }, () => {
          const fork = this.add({ op: 'fork', first: program.length + 1, second: program.length + 1 });
          this.emit(node.node);
          if (node.most === Infinity) this.add({ op: 'jump', to: fork.first - 1 });
          return fork;
        });
        return forks.forEach((fork) => (fork[node.isLazy ? 'first' : 'second'] = program.length));
      }
    }
  }

  private holdsAt(symbol: string, text: string, at: number): boolean {
    if (symbol === '^' || symbol === 'A')
      return at === 0 || (symbol === '^' && this.options.byLine && text[at - 1] === '\n');
    if (symbol === '$' || symbol === 'Z')
      return at === text.length || (symbol === '$' && this.options.byLine && text[at] === '\n');
    const [before, after] = [isWord(text[at - 1]), isWord(text[at])];
    if (symbol === 'm') return !before && after;
    return symbol === 'M' ? before && !after : (before !== after) === (symbol === 'y');
  }

  private run(
    text: string,
    entry: number,
    start: number,
    visited: Set<number>,
    wantsLongest = !this.prefersShortest,
  ): number[] | null {
    const { program } = this;
    const slots = new Array<number>(2 * this.groups + 2).fill(-1);
    let best: number[] | null = null;
    // Pairs of an instruction and a position to try, or of a slot's complement and the value to put back.
    const pending = [entry, start];
    while (pending.length > 0) {
      let at = pending.pop()!;
      let next = pending.pop()!;
      if (next < 0) slots[~next] = at;
      while (next >= 0) {
        this.budget.spend(1);
        const instruction = program[next++];
        switch (instruction.op) {
          case 'set':
            if (at >= text.length || !isMember(instruction, text, at++)) next = -1;
            break;
          case 'anchor':
            if (!this.holdsAt(instruction.symbol, text, at)) next = -1;
            break;
          case 'jump':
            next = instruction.to;
            break;
          case 'fork': {
            this.budget.spend(8);
            const state = at * program.length + next;
            // What a back reference matches depends on the way here, so only the budget bounds such a pattern.
            if (!this.hasReferences && visited.has(state)) next = -1;
            else {
              visited.add(state);
              pending.push(instruction.second, at);
              next = instruction.first;
            }
            break;
          }
          case 'save':
            pending.push(~instruction.slot, slots[instruction.slot]);
            slots[instruction.slot] = at;
            break;
          case 'reference': {
            const wanted = text.slice(slots[instruction.slot], slots[instruction.slot + 1]);
            const found = text.slice(at, (at += wanted.length));
            this.budget.spend(wanted.length);
            if (this.options.ignoresCase ? found.toLowerCase() !== wanted.toLowerCase() : found !== wanted) next = -1;
            break;
          }
          case 'ahead':
            next = (this.run(text, next, at, new Set()) === null) === instruction.isNegated ? instruction.after : -1;
            break;
          case 'match':
            if (!best || (wantsLongest ? at > best[1] : at < best[1])) best = [start, at, ...slots.slice(2)];
            if (at === (wantsLongest ? text.length : start)) return best;
            next = -1;
        }
      }
    }
    return best;
  }
}

/** `ascii` remembers the answers: 1 for a member, 2 for not one. */
function isMember({ members, ascii }: Instruction & { op: 'set' }, text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  if (code >= 128) return members.test(text[at]);
  return (ascii[code] ||= members.test(text[at]) ? 1 : 2) === 1;
}

const compiled = new WeakMap<Budget, Map<string, Regex>>();

/** Loops use the same few patterns again and again, so the latest are kept. */
export function compileRegex(pattern: string, options: RegexOptions, budget: Budget): Regex {
  let known = compiled.get(budget);
  if (!known || known.size > 64) compiled.set(budget, (known = new Map()));
  const key = `${options.ignoresCase ? 'i' : ''}${options.byLine ? 'n' : ''} ${pattern}`;
  let regex = known.get(key);
  if (!regex) known.set(key, (regex = new Regex(pattern, options, budget)));
  return regex;
}
