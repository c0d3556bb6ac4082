import type { Budget } from './budget.ts';
import { quoted, TclError } from './errors.ts';
import { bytesOf, type Value } from './value.ts';

/** A scalar, an array, or neither while it is unset. Linked names share one of these. */
export interface Variable {
  value: Value | undefined;
  elements: Map<string, Variable> | undefined;
}

export interface Frame {
  /** Null outside procedures, where variables belong to the namespace. */
  locals: Map<string, Variable> | null;
  /** The variables that end with the frame. */
  owned: Variable[];
  /** Empty, or a name that ends in `::`. */
  namespace: string;
  caller: Frame | null;
  level: number;
}

const VARIABLE_BYTES = 96;

export const isSet = (variable: Variable | undefined): boolean =>
  variable !== undefined && (variable.value !== undefined || variable.elements !== undefined);

export class Variables {
  readonly globals = new Map<string, Variable>();
  readonly globalFrame: Frame = { locals: null, owned: [], namespace: '', caller: null, level: 0 };
  frame = this.globalFrame;
  private readonly budget: Budget;

  constructor(budget: Budget) {
    this.budget = budget;
  }

  /** `name` may be an array's element, as in `a(key)`. */
  find(name: string, frame = this.frame): Variable | undefined {
    const open = name.endsWith(')') ? name.indexOf('(') : -1;
    if (open >= 0) return this.find(name.slice(0, open), frame)?.elements?.get(name.slice(open + 1, -1));
    return frame.locals && !name.includes('::') ? frame.locals.get(name) : this.globals.get(this.qualify(name, frame));
  }

  findOrCreate(name: string, frame = this.frame): Variable {
    const found = this.find(name, frame);
    if (found) return found;
    const variable: Variable = { value: undefined, elements: undefined };
    const open = name.endsWith(')') ? name.indexOf('(') : -1;
    if (open >= 0) {
      this.array(name.slice(0, open), frame).set(name.slice(open + 1, -1), variable);
      this.budget.hold(VARIABLE_BYTES + name.length - open - 2);
    } else if (frame.locals && !name.includes('::')) {
      frame.locals.set(name, variable);
      frame.owned.push(variable);
    } else {
      this.globals.set(this.qualify(name, frame), variable);
      this.budget.hold(VARIABLE_BYTES + name.length);
    }
    return variable;
  }

  /** The elements of an array, which is made if it does not exist. */
  array(name: string, frame = this.frame): Map<string, Variable> {
    const variable = this.findOrCreate(name, frame);
    if (variable.value !== undefined) throw new TclError(`the variable ${quoted(name)} is not an array`);
    return (variable.elements ??= new Map());
  }

  get(name: string): Value {
    const variable = this.find(name);
    if (variable?.value !== undefined) return variable.value;
    if (variable?.elements) throw new TclError(`the variable ${quoted(name)} is an array`);
    const hint =
      /^(::)?env\(/.test(name) && !this.globals.has('env')
        ? ': the environment is not read, so give it a value with "set" first, or with --env NAME=VALUE'
        : '';
    throw new TclError(`the variable ${quoted(name)} is not set${hint}`);
  }

  set(name: string, value: Value): Value {
    const variable = this.findOrCreate(name);
    if (variable.elements) throw new TclError(`the variable ${quoted(name)} is an array`);
    this.budget.hold(bytesOf(value) - bytesOf(variable.value ?? ''));
    return (variable.value = value);
  }

  clear(variable: Variable): void {
    this.budget.hold(-bytesOf(variable.value ?? ''));
    for (const [key, element] of variable.elements ?? []) {
      this.clear(element);
      this.budget.hold(-VARIABLE_BYTES - key.length);
    }
    variable.value = variable.elements = undefined;
  }

  /** Makes `name` another name for a variable, as `upvar` and `global` do. */
  link(name: string, variable: Variable): void {
    (this.frame.locals ?? this.globals).set(name, variable);
  }

  /** Runs `body` in a new frame: a procedure's, or a namespace's. */
  inNewFrame<T>(namespace: string, isProcedure: boolean, body: () => T): T {
    const caller = this.frame;
    const frame = { locals: isProcedure ? new Map() : null, owned: [], namespace, caller, level: caller.level + 1 };
    try {
      return this.inFrame(frame, body);
    } finally {
      for (const variable of frame.owned) this.clear(variable);
    }
  }

  inFrame<T>(frame: Frame, body: () => T): T {
    const before = this.frame;
    this.frame = frame;
    try {
      return body();
    } finally {
      this.frame = before;
    }
  }

  /** The frame that a level such as `1` or `#0` means. */
  frameAt(level: string): Frame {
    const wanted = level[0] === '#' ? Number(level.slice(1)) : this.frame.level - Number(level);
    let frame: Frame | null = this.frame;
    while (frame && frame.level !== wanted) frame = frame.caller;
    if (!frame) throw new TclError(`there is no level ${quoted(level)}`);
    return frame;
  }

  private qualify(name: string, { namespace }: Frame): string {
    if (name.startsWith('::')) return name.slice(2);
    if (namespace === '') return name;
    return this.globals.has(name) && !this.globals.has(namespace + name) ? name : namespace + name;
  }
}
