/** Edits that each fit a design may still, together, change what it computes. */
import { NONE } from '../common/columns.ts';
import { type Design, DRIVES, LOADS } from '../design/design.ts';
import type { Master } from '../design/library.ts';
import { evaluateLogic, signalsOf } from '../design/logic.ts';
import { nameOf } from '../design/names.ts';
import { cellCount, masterOf, netCount, pinName, pinsOfCell, portCount } from '../design/queries.ts';
import { equivalentsOf } from '../optimize/library/equivalents.ts';
import { inputNetOf, repeaterOf, Signals } from './signals.ts';

const MOST_TABULATED_INPUTS = 12;

function driverCount({ nets, pins }: Design, net: number): number {
  let count = 0;
  for (let pin = nets.firstPin[net]; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) count++;
  return count;
}

/** Whether a gate computes the same from two assignments of signals to its pins, as after a pin swap. */
function isSameFunction({ pins, storage }: Master, before: string[], after: string[]): boolean {
  const outputs = pins.filter(({ direction }) => direction !== 'input');
  const inputs = pins.flatMap(({ direction }, index) => (direction === 'input' ? [index] : []));
  const signals = [...new Set(inputs.flatMap((index) => [before[index], after[index]]))];
  if (storage || outputs.length === 0 || signals.length > MOST_TABULATED_INPUTS) return false;
  const indexes = new Map(inputs.map((index) => [pins[index].name, index]));
  return outputs.every(({ logic, threeState }) => {
    if (!logic || threeState || !signalsOf(logic).every((name) => indexes.has(name))) return false;
    const valueOf = (assignment: string[], bits: number): boolean =>
      evaluateLogic(logic, (name) => ((bits >> signals.indexOf(assignment[indexes.get(name) as number])) & 1) === 1);
    for (let bits = 0; bits < 1 << signals.length; bits++) {
      if (valueOf(before, bits) !== valueOf(after, bits)) return false;
    }
    return true;
  });
}

/** Where `after`, an edited clone of `before`, differs in more than buffers, sizes and swapped pins. */
export function logicFaults(before: Design, after: Design): string[] {
  const faults: string[] = [];
  const [oldSignals, signals] = [new Signals(before), new Signals(after)];
  const differs = (pin: number, old: string, now: string): string =>
    `${pinName(after, pin)} would get ${now} instead of ${old}`;

  for (let net = 0; net < netCount(after); net++) {
    const allowed = net < netCount(before) ? Math.max(1, driverCount(before, net)) : 1;
    if (driverCount(after, net) > allowed)
      faults.push(`the net ${nameOf(after.nets.names, net)} would get a second driver`);
  }
  for (let port = 0; port < portCount(after); port++) {
    if (!(after.pins.role[port] & LOADS)) continue;
    const [old, now] = [oldSignals.describe(before.pins.net[port]), signals.describe(after.pins.net[port])];
    if (old !== now) faults.push(differs(port, old, now));
  }

  const isGate = (design: Design, cell: number): boolean =>
    cell < cellCount(design) &&
    design.cells.master[cell] !== NONE &&
    masterOf(design, cell).kind !== 'filler' &&
    !repeaterOf(design, cell);
  const inputsOf = (design: Design, known: Signals, cell: number): string[] =>
    pinsOfCell(design, cell).map((pin) => (design.pins.role[pin] & LOADS ? known.describe(design.pins.net[pin]) : ''));
  for (let cell = 0; cell < cellCount(after); cell++) {
    const name = (): string => nameOf(after.cells.names, cell);
    const [wasGate, isStillGate] = [isGate(before, cell), isGate(after, cell)];
    const [oldMaster, master] = [before.cells.master[cell], after.cells.master[cell]];
    if (wasGate !== isStillGate) {
      faults.push(`${name()}, which is no buffer or inverter, would be ${wasGate ? 'removed' : 'added'}`);
    } else if (!wasGate) {
      const isNew = cell >= cellCount(before) || oldMaster === NONE;
      const input = isNew && master !== NONE && repeaterOf(after, cell) ? inputNetOf(after, cell) : undefined;
      if (input === NONE) faults.push(`the input of ${name()} would be open`);
    } else if (oldMaster !== master && !equivalentsOf(after.library, master).includes(oldMaster)) {
      const [from, to] = [masterOf(before, cell).name, masterOf(after, cell).name];
      faults.push(`${name()} would turn from a ${from} into a ${to}, which has another function`);
    } else {
      const [old, now] = [inputsOf(before, oldSignals, cell), inputsOf(after, signals, cell)];
      const index = now.findIndex((signal, at) => signal !== old[at]);
      if (index >= 0 && !isSameFunction(masterOf(after, cell), old, now)) {
        faults.push(differs(after.cells.firstPin[cell] + index, old[index], now[index]));
      }
    }
  }
  return faults;
}
