import { type Lanes, EARLY, FALL, LATE, RISE } from '../../common/lanes.ts';
import { BOTH_EDGES, type Edges } from '../../timing/constraints/constraints.ts';
import { quoted, TclError } from '../tcl/errors.ts';
import { List, soleHandle, textOf, type Value } from '../tcl/value.ts';
import type { Kind, SdcObject } from './objects.ts';
import type { Session } from './session.ts';

/** Thrown by a command that cannot take effect. It becomes a notice, and the script goes on. */
export class NotApplied extends Error {}

interface Flag {
  name: string;
  hasValue: boolean;
  isApplied: boolean;
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MAX_MAGNITUDE = 1e30;
const STEPS_PER_CALL = 100;
const BYTES_PER_ENTRY = 32;

export function toNumber(value: Value, what: string): number {
  const text = textOf(value).trim();
  if (text.length < 100 && NUMBER.test(text) && Math.abs(Number(text)) <= MAX_MAGNITUDE) return Number(text);
  throw new TclError(`${what} must be a number, not ${quoted(text)}`);
}

/** The arguments of one SDC command. */
export class Call {
  readonly name: string;
  readonly session: Session;
  readonly operands: Value[] = [];
  /** In the order given. A flag without a value has an empty one. */
  readonly flags: [string, Value][] = [];

  constructor(session: Session, name: string, known: Flag[], args: Value[]) {
    this.session = session;
    this.name = name;
    for (let at = 0; at < args.length; at++) {
      const arg = args[at];
      const text = arg instanceof List ? '' : textOf(arg);
      if (text === '#') throw new TclError(`${name}: a comment after a command must start with ";#"`);
      if (/^[\u2010-\u2015\u2212]\w/.test(text))
        throw new TclError(`${name}: ${quoted(text)} starts with a dash, not a hyphen`);
      if (!/^-[a-z]/i.test(text)) {
        this.operands.push(arg);
        continue;
      }
      const flag = findFlag(known, text);
      if (flag.hasValue && ++at >= args.length) throw new TclError(`${name}: ${flag.name} needs a value`);
      if (!flag.isApplied) session.warn(`${name}: ${flag.name} is not applied`);
      this.flags.push([flag.name, flag.hasValue ? args[at] : '']);
    }
  }

  has(flag: string): boolean {
    return this.value(flag) !== undefined;
  }

  value(flag: string): Value | undefined {
    return this.flags.findLast(([name]) => name === flag)?.[1];
  }

  error(message: string): TclError {
    return new TclError(`${this.name}: ${message}`);
  }

  /** A flag's value, or an operand by its position. */
  argument(which: string | number): Value {
    const value = typeof which === 'string' ? this.value(which) : this.operands[which];
    if (value === undefined) throw this.error(`${which} is missing`);
    return value;
  }

  number(which: string | number): number {
    return toNumber(this.argument(which), `${this.name}: ${typeof which === 'string' ? which : 'the value'}`);
  }

  /** In ps. */
  time(which: string | number): number {
    return this.number(which) * this.session.units.ps;
  }

  /** Like `number`, for what cannot be negative. */
  amount(which: string | number): number {
    if (this.number(which) < 0) throw this.error(`${quoted(textOf(this.argument(which)))} must not be negative`);
    return this.number(which);
  }

  /** At least one object, or the command is not applied. Modules become their cells where cells are wanted. */
  objects(which: string | number, ...kinds: Kind[]): SdcObject[] {
    const { session } = this;
    const wantsLeaves = kinds.includes('cell') && !kinds.includes('module');
    const objects = wantsLeaves
      ? session.resolveLeaves(this.argument(which), kinds)
      : session.resolve(this.argument(which), kinds);
    if (objects.length === 0) throw new NotApplied(`${typeof which === 'string' ? which : 'it'} has no objects`);
    return objects;
  }

  ids(which: string | number, ...kinds: Kind[]): number[] {
    return this.objects(which, ...kinds).map((object) => object.id);
  }

  /** The one object that a flag names. */
  single(flag: string, ...kinds: Kind[]): SdcObject {
    const objects = this.objects(flag, ...kinds);
    if (objects.length > 1) throw new NotApplied(`${flag} needs one object, not ${this.session.examples(objects)}`);
    return objects[0];
  }

  /** For a pair such as `-setup` and `-hold`: which apply. Neither means both. */
  either(first: string, second: string): [boolean, boolean] {
    return [this.has(first) || !this.has(second), this.has(second) || !this.has(first)];
  }

  edges(): Edges {
    const [rises, falls] = this.either('-rise', '-fall');
    return rises && falls ? BOTH_EDGES : rises ? 1 : 2;
  }

  /** The indexes into a `Lanes` that `-rise`, `-fall` and the flags for late and early select. */
  lanes(late = '-max', early = '-min'): number[] {
    const sides = [LATE, EARLY].filter((_, index) => this.either(late, early)[index]);
    const edges = [RISE, FALL].filter((edge) => this.edges() & (1 << edge));
    return sides.flatMap((side) => edges.map((edge) => side + edge));
  }

  /** Counts constraints that stay in memory. */
  keep(count: number): void {
    this.session.budget.hold(count * BYTES_PER_ENTRY);
  }
}

export function fill(lanes: Lanes, indexes: number[], value: number): Lanes {
  for (const index of indexes) lanes[index] = value;
  return lanes;
}

function findFlag(known: Flag[], text: string): Flag {
  const exact = known.find((flag) => flag.name === text);
  if (exact) return exact;
  const found = known.filter((flag) => flag.name.startsWith(text.toLowerCase()));
  if (found.length === 1) return found[0];
  // Nobody can tell whether an unknown flag takes a value, or narrows the command.
  if (found.length === 0) throw new NotApplied(`${quoted(text)} is not supported`);
  throw new NotApplied(`${quoted(text)} could be ${found.map((flag) => flag.name).join(' or ')}`);
}

/**
 * Defines a command. `usage` holds its names (joined by `|`), its flags and its operands: `-flag=` takes a value,
 * `!-flag` is accepted with a notice that it is not applied, and `?operand?` may be left out.
 */
export function defineCommand(session: Session, usage: string, run: (call: Call) => Value | void): void {
  const [names, ...words] = usage.split(/\s+/);
  const isFlag = (word: string): boolean => word[0] === '-' || word[0] === '!';
  const operands = words.filter((word) => !isFlag(word));
  const required = operands.filter((operand) => operand[0] !== '?');
  const flags = words
    .filter(isFlag)
    .map((word) => ({ name: word.replace(/[!=]/g, ''), hasValue: word.endsWith('='), isApplied: word[0] !== '!' }));
  for (const name of names.split('|')) {
    session.tcl.usages.set(name, words);
    session.tcl.commands.set(name, (args) => {
      session.budget.spend(STEPS_PER_CALL);
      try {
        const call = new Call(session, name, flags, args);
        const given = call.operands;
        if (given.length < required.length)
          throw call.error(`it needs ${required.map((operand) => `the ${operand}`).join(' and ')}`);
        if (given.length > operands.length && !operands.includes('?...?')) {
          const extra = given[operands.length];
          throw call.error(`${quoted(textOf(soleHandle(extra) ?? extra))} is one argument too many`);
        }
        return run(call) ?? '';
      } catch (error) {
        if (!(error instanceof NotApplied)) throw error;
        session.passOver(name, error.message);
        return '';
      }
    });
  }
}
