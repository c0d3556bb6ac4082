/** A library cell's functions, compiled for working out activity. Variable `v` is the cell's pin `v`. */
import { NONE } from '../common/columns.ts';
import { findMasterPin, type Master } from '../design/library.ts';
import { type Logic, signalsOf } from '../design/logic.ts';
import { Diagram } from './diagram.ts';

/** Turns a cell's expressions into functions of its pins. */
export class CellFunctions {
  readonly diagram: Diagram;
  /** The output that shows a register's or latch's state, and so stands for it; or NONE. */
  readonly keeper: number = NONE;
  /** Whether it shows the complement. */
  readonly isInverted: boolean = false;
  private readonly master: Master;

  constructor(master: Master) {
    this.master = master;
    this.diagram = new Diagram(master.name);
    const { storage, pins, isClockGate } = master;
    if (!storage || storage.kind === 'other' || isClockGate) return;
    for (const [index, { logic, direction }] of pins.entries()) {
      const operand = logic?.op === 'not' ? logic.operand : logic;
      const state = operand?.op === 'signal' ? storage.states.indexOf(operand.name) : NONE;
      if (state === NONE || direction === 'internal') continue;
      this.keeper = index;
      this.isInverted = (state === 1) !== (logic?.op === 'not');
      return;
    }
  }

  /** NONE if it reads anything but the pins and the state. With `expands`, an output stands for its function. */
  of(logic: Logic | null, expands = false): number {
    const { diagram, master, keeper } = this;
    if (!logic || !signalsOf(logic).every((name) => this.isState(name) || this.isPin(name))) return NONE;
    return diagram.of(logic, (name) => {
      if (this.isState(name)) {
        const isComplement = (name !== master.storage?.states[0]) !== this.isInverted;
        return isComplement ? diagram.not(diagram.signal(keeper)) : diagram.signal(keeper);
      }
      const pin = findMasterPin(master, name);
      const expanded = expands && master.pins[pin].direction === 'output' ? this.of(master.pins[pin].logic) : NONE;
      return expanded === NONE ? diagram.signal(pin) : expanded;
    });
  }

  private isState(name: string): boolean {
    return this.keeper !== NONE && this.master.storage?.states.includes(name) === true;
  }

  private isPin(name: string): boolean {
    return (this.master.pins[findMasterPin(this.master, name)]?.direction ?? 'internal') !== 'internal';
  }
}

/** Places among a program's chances: the function's, and pairs of a pin and how often its transitions get through. */
export interface Formula {
  value: number;
  passes: number[];
}

export interface CellLogic {
  program: Int32Array;
  /** Without a formula, nothing is known of the output: it is a memory's, say. */
  outputs: { pin: number; formula: Formula | null }[];
  /** `next` is what `pin` will show. */
  state: { pin: number; next: Formula; clock: Formula; isLatch: boolean } | null;
  /** A clock gate passes its clock while any of its other inputs is high. */
  gate: { clock: number; enables: number[] } | null;
}

export function compileLogic(master: Master): CellLogic {
  const functions = new CellFunctions(master);
  const { diagram, keeper, isInverted } = functions;
  const { storage, isClockGate } = master;
  const pins = [...master.pins.keys()];
  const formulaOf = (logic: Logic | null): Formula | null => {
    const root = functions.of(logic);
    if (root === NONE) return null;
    const passes = pins.map((pin) => [pin, diagram.keep(diagram.sensitivity(root, pin))]);
    return { value: diagram.keep(root), passes: passes.filter(([, chance]) => chance !== 0).flat() };
  };
  const data = keeper === NONE ? null : (storage?.next ?? null);
  const next = formulaOf(data && isInverted ? { op: 'not', operand: data } : data);
  const clock = next && formulaOf(storage?.clock ?? null);
  const state = next && clock && { pin: keeper, next, clock, isLatch: storage?.kind === 'latch' };
  const inputs = pins.filter((pin) => master.pins[pin].direction === 'input');
  const gated = isClockGate ? inputs.find((pin) => master.pins[pin].isClock) : undefined;
  const outputs = pins
    .filter((pin) => master.pins[pin].direction === 'output' || master.pins[pin].direction === 'inout')
    .filter((pin) => pin !== state?.pin)
    .map((pin) => ({ pin, formula: pin === keeper ? null : formulaOf(master.pins[pin].logic) }));
  const gate = gated === undefined ? null : { clock: gated, enables: inputs.filter((pin) => pin !== gated) };
  return { program: diagram.finish(), outputs, state, gate };
}
