/** Binary decision diagrams, which give the exact chance of a cell's functions when its signals are independent. */
import { UserError } from '../common/errors.ts';
import { remembered } from '../common/maps.ts';
import type { Logic } from '../design/logic.ts';

export const FALSE = 0;
export const TRUE = 1;
const MOST_NODES = 2 ** 17;

type Operator = 'and' | 'or' | 'xor';

/** Builds the functions of one library cell. A function is the id of its top node. */
export class Diagram {
  private readonly owner: string;
  private readonly variable = [Infinity, Infinity];
  private readonly low = [FALSE, TRUE];
  private readonly high = [FALSE, TRUE];
  private readonly unique = new Map<number, number>();
  private readonly results = { and: new Map<number, number>(), or: new Map(), xor: new Map() };
  private readonly kept = new Map<number, number>().set(FALSE, FALSE).set(TRUE, TRUE);
  private readonly program: number[] = [];

  constructor(owner: string) {
    this.owner = owner;
  }

  signal(variable: number): number {
    return this.node(variable, FALSE, TRUE);
  }

  of(logic: Logic, signal: (name: string) => number): number {
    if (logic.op === 'constant') return logic.value ? TRUE : FALSE;
    if (logic.op === 'signal') return signal(logic.name);
    if (logic.op === 'not') return this.not(this.of(logic.operand, signal));
    return logic.operands.map((operand) => this.of(operand, signal)).reduceRight((a, b) => this.apply(logic.op, a, b));
  }

  not(a: number): number {
    return this.apply('xor', a, TRUE);
  }

  apply(op: Operator, a: number, b: number): number {
    if (a > b) return this.apply(op, b, a);
    if (a === b) return op === 'xor' ? FALSE : a;
    if (a === FALSE) return op === 'and' ? FALSE : b;
    if (a === TRUE && op !== 'xor') return op === 'and' ? b : TRUE;
    return remembered(this.results[op], a * MOST_NODES + b, () => {
      const top = Math.min(this.variable[a], this.variable[b]);
      const [low, high] = [this.low, this.high].map((side) =>
        this.apply(op, this.variable[a] === top ? side[a] : a, this.variable[b] === top ? side[b] : b),
      );
      return this.node(top, low, high);
    });
  }

  /** The states of the other signals in which a transition of this one changes the function. */
  sensitivity(root: number, variable: number): number {
    const [low, high] = [this.low, this.high].map((side) => {
      const known = new Map<number, number>();
      const fixed = (at: number): number => {
        if (this.variable[at] >= variable) return this.variable[at] === variable ? side[at] : at;
        return remembered(known, at, () => this.node(this.variable[at], fixed(this.low[at]), fixed(this.high[at])));
      };
      return fixed(root);
    });
    return this.apply('xor', low, high);
  }

  /** Adds a function to the program, and returns where `chancesOf` will leave its chance. */
  keep(root: number): number {
    return remembered(this.kept, root, () => {
      this.program.push(this.variable[root], this.keep(this.low[root]), this.keep(this.high[root]));
      return this.program.length / 3 + TRUE;
    });
  }

  finish(): Int32Array {
    return Int32Array.from(this.program);
  }

  private node(variable: number, low: number, high: number): number {
    if (low === high) return low;
    return remembered(this.unique, (variable * MOST_NODES + low) * MOST_NODES + high, () => {
      if (this.low.length >= MOST_NODES)
        throw new UserError(`The logic of ${this.owner} is too large to find its power.`);
      this.variable.push(variable);
      this.high.push(high);
      return this.low.push(low) - 1;
    });
  }
}

const chances = new Float64Array(MOST_NODES);
chances[TRUE] = 1;

/** Runs a program, given the chance of variable `v` in `high[first + v]`. The result holds until the next call. */
export function chancesOf(program: Int32Array, high: Float32Array, first: number): Float64Array {
  for (let at = 0, node = TRUE + 1; at < program.length; at += 3, node++) {
    const low = chances[program[at + 1]];
    chances[node] = low + high[first + program[at]] * (chances[program[at + 2]] - low);
  }
  return chances;
}
