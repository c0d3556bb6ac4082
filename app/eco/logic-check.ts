/** Edits that each fit a design may still, together, change what it computes. */
import { NONE } from '../common/columns.ts';
import { type Design, DRIVES, LOADS } from '../design/design.ts';
import type { Master } from '../design/library.ts';
import { evaluateLogic, signalsOf } from '../design/logic.ts';
import { isFill } from '../design/library.ts';
import { nameOf } from '../design/names.ts';
import { cellCount, masterOf, netCount, pinName, pinsOfCell, portCount } from '../design/queries.ts';
import { equivalentsOf } from '../design/equivalents.ts';
import { drivesInParallel, inputNetOf, repeaterOf, Signals } from '../design/signals.ts';
import { isDiode, netOfDiode } from '../optimize/rules/diodes.ts';
import { hasDrawnWires } from '../wires/wire-layout.ts';

const MOST_TABULATED_INPUTS = 12;
const LONGEST_CHAIN_OF_TWINS = 64;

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

/** For each pin of a cell, its net, or null if it is no input. */
const inputNetsOf = (design: Design, cell: number): (number | null)[] =>
  pinsOfCell(design, cell).map((pin) => (design.pins.role[pin] & LOADS ? design.pins.net[pin] : null));

/** Compares what nets carry in a design and in an edited clone of it. A gate's twin carries what the gate does. */
class Comparison {
  readonly oldSignals: Signals;
  readonly signals: Signals;
  /** The gates of either design that have been found to stand for another. */
  readonly twins = new Set<number>();
  private readonly before: Design;
  private readonly after: Design;
  private readonly verdicts = new Map<string, boolean>();
  private depth = 0;

  constructor(before: Design, after: Design) {
    this.before = before;
    this.after = after;
    this.oldSignals = new Signals(before);
    this.signals = new Signals(after);
  }

  isSame(oldNet: number, net: number): boolean {
    const [old, now] = [this.oldSignals.trace(oldNet), this.signals.trace(net)];
    return old.isInverted === now.isInverted && (old.source === now.source || this.areTwins(old.root, now.root));
  }

  /** What the pins of a gate get in each design. What is the same signal has the same words. */
  inputs(oldCell: number, cell: number): [old: string[], now: string[]] {
    const [oldNets, nets] = [inputNetsOf(this.before, oldCell), inputNetsOf(this.after, cell)];
    const old = oldNets.map((net) => (net === null ? '' : this.oldSignals.describe(net)));
    const named = nets.map((net) => (net === null ? '' : this.signals.describe(net)));
    // Swapped pins are common, and need no search for twins.
    if (named.every((own) => old.includes(own)) && old.every((own) => named.includes(own))) return [old, named];
    const now = nets.map((net, index) => {
      const own = named[index];
      if (net === null || own === old[index] || this.isSame(oldNets[index] as number, net)) return old[index];
      return old.includes(own) ? own : (old[this.indexAmong(oldNets, net)] ?? own);
    });
    return [old, now];
  }

  private indexAmong(oldNets: (number | null)[], net: number): number {
    return oldNets.findIndex((oldNet) => oldNet !== null && this.isSame(oldNet, net));
  }

  private areTwins(oldOutput: number, output: number): boolean {
    const { before, after, verdicts } = this;
    if (oldOutput === NONE || output === NONE) return false;
    const [oldCell, cell] = [before.pins.cell[oldOutput], after.pins.cell[output]];
    if (oldCell === NONE || cell === NONE) return false;
    if (oldOutput - before.cells.firstPin[oldCell] !== output - after.cells.firstPin[cell]) return false;
    if (!equivalentsOf(after.library, after.cells.master[cell]).includes(before.cells.master[oldCell])) return false;
    const key = `${oldCell} ${cell}`;
    if (!verdicts.has(key)) {
      // Two gates that are not twins have unlike cones, which must not be followed to their ends.
      if (this.depth >= LONGEST_CHAIN_OF_TWINS) return false;
      verdicts.set(key, false);
      this.depth++;
      // The first input without a match ends the search, which would otherwise branch at every pin.
      const oldNets = inputNetsOf(before, oldCell);
      const isFedAlike = inputNetsOf(after, cell).every((net) => net === null || this.indexAmong(oldNets, net) >= 0);
      verdicts.set(key, isFedAlike && isSameFunction(masterOf(after, cell), ...this.inputs(oldCell, cell)));
      this.depth--;
    }
    if (verdicts.get(key)) this.twins.add(oldCell).add(cell);
    return verdicts.get(key) as boolean;
  }
}

const isGate = (design: Design, cell: number): boolean =>
  cell < cellCount(design) &&
  design.cells.master[cell] !== NONE &&
  !isFill(masterOf(design, cell)) &&
  !repeaterOf(design, cell);

/** Where `after`, an edited clone of `before`, differs in more than buffers, sizes, swapped pins, twins and diodes. */
export function logicFaults(before: Design, after: Design): string[] {
  const faults: string[] = [];
  const comparison = new Comparison(before, after);
  const isLinked = (net: number): boolean =>
    hasDrawnWires(after, net) && drivesInParallel(after, net, comparison.signals);
  const differs = (pin: number, old: string, now: string): string =>
    `${pinName(after, pin)} would get ${now} instead of ${old}`;

  for (let net = 0; net < netCount(after); net++) {
    const allowed = net < netCount(before) ? Math.max(1, driverCount(before, net)) : 1;
    if (driverCount(after, net) > allowed && !isLinked(net))
      faults.push(`the net ${nameOf(after.nets.names, net)} would get a second driver`);
  }
  for (let port = 0; port < portCount(after); port++) {
    const [old, now] = [before.pins.net[port], after.pins.net[port]];
    if (after.pins.role[port] & LOADS && !comparison.isSame(old, now))
      faults.push(differs(port, comparison.oldSignals.describe(old), comparison.signals.describe(now)));
  }

  const unmatched: number[] = [];
  for (let cell = 0; cell < cellCount(after); cell++) {
    const name = (): string => nameOf(after.cells.names, cell);
    const [oldMaster, master] = [before.cells.master[cell], after.cells.master[cell]];
    if (isGate(before, cell) !== isGate(after, cell)) unmatched.push(cell);
    else if (!isGate(before, cell)) {
      const isNew = cell >= cellCount(before) || oldMaster === NONE;
      const input = isNew && master !== NONE && repeaterOf(after, cell) ? inputNetOf(after, cell) : undefined;
      if (input === NONE) faults.push(`the input of ${name()} would be open`);
    } else if (oldMaster !== master && !equivalentsOf(after.library, master).includes(oldMaster)) {
      const [from, to] = [masterOf(before, cell).name, masterOf(after, cell).name];
      faults.push(`${name()} would turn from a ${from} into a ${to}, which has another function`);
    } else {
      const [old, now] = comparison.inputs(cell, cell);
      const index = now.findIndex((signal, at) => signal !== old[at]);
      if (index >= 0 && !isSameFunction(masterOf(after, cell), old, now)) {
        faults.push(differs(after.cells.firstPin[cell] + index, old[index], now[index]));
      }
    }
  }
  const isDiodeIn = (design: Design, cell: number): boolean => isGate(design, cell) && isDiode(masterOf(design, cell));
  for (const cell of unmatched) {
    if (isDiodeIn(after, cell) && netOfDiode(after, cell) === NONE)
      faults.push(`the diode ${nameOf(after.cells.names, cell)} would be on no net`);
  }
  const strays = unmatched.filter(
    (cell) => !comparison.twins.has(cell) && !isDiodeIn(before, cell) && !isDiodeIn(after, cell),
  );
  const fateOf = (cell: number): string =>
    `${nameOf(after.cells.names, cell)}, which is no buffer or inverter, would be ${isGate(before, cell) ? 'removed' : 'added'}`;
  return [...strays.map(fateOf), ...faults];
}
