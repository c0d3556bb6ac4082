/**
 * Activity from a simulation, and how it follows edits. Nets change their meaning when a tree is rebuilt, so it is
 * kept by the pin that drives the signal.
 */
import { floatColumn, intColumn, NONE } from '../common/columns.ts';
import { mix } from '../common/random.ts';
import { type Design, DRIVES, type MeasuredActivity } from '../design/design.ts';
import { findMasterPin } from '../design/library.ts';
import type { Logic } from '../design/logic.ts';
import { cellCount, masterOf, masterPinOf, pinsOfCell } from '../design/queries.ts';
import { repeaterOf, Signals } from '../design/signals.ts';

/** By pin: the transitions a ps, or NaN where they are not known; and the share of the time that it is high. */
export interface Activity {
  rate: Float32Array;
  high: Float32Array;
}

export const unknownActivity = ({ pins }: Design): Activity => ({
  rate: floatColumn(pins.count).fill(NaN),
  high: floatColumn(pins.count),
});

/** Twice the pin at the root of the net's tree of repeaters, plus 1 if the net is its inverse. Negative without one. */
function signalOf(signals: Signals, net: number): number {
  const { root, isInverted } = signals.trace(net);
  return root * 2 + Number(isInverted);
}

/** Takes over `activity`, which is by driver. The root of a tree takes a branch's if it has none, as the branch may go. */
export function asMeasured(design: Design, { rate, high }: Activity): MeasuredActivity {
  const signals = new Signals(design);
  const signal = intColumn(rate.length).fill(NONE);
  for (let pin = 0; pin < rate.length; pin++) {
    if (Number.isNaN(rate[pin]) || !repeaterOf(design, design.pins.cell[pin])) continue;
    signal[pin] = signalOf(signals, design.pins.net[pin]);
    const root = signal[pin] >> 1;
    if (root < 0 || !Number.isNaN(rate[root])) continue;
    rate[root] = rate[pin];
    high[root] = signal[pin] & 1 ? 1 - high[pin] : high[pin];
  }
  return { rate, high, signal, cellCount: cellCount(design) };
}

/** The function's values for 32 vectors at once. */
export function simulateLogic(logic: Logic, wordOf: (name: string) => number): number {
  if (logic.op === 'constant') return -Number(logic.value);
  if (logic.op === 'signal') return wordOf(logic.name);
  if (logic.op === 'not') return ~simulateLogic(logic.operand, wordOf);
  return logic.operands
    .map((operand) => simulateLogic(operand, wordOf))
    .reduce((a, b) => (logic.op === 'and' ? a & b : logic.op === 'or' ? a | b : a ^ b));
}

/** For each output of a cell from `firstNew` on, an older one with the same function of the same signals. */
function originalsOfClones(design: Design, signals: Signals, firstNew: number): Map<number, number> {
  const originals = new Map<number, number>();
  const { cells, pins } = design;
  const outputsOf = (from: number, to: number): number[] =>
    Array.from({ length: to - from }, (_, index) => from + index)
      .filter((cell) => cells.master[cell] !== NONE && !repeaterOf(design, cell) && !masterOf(design, cell).storage)
      .flatMap((cell) => pinsOfCell(design, cell))
      .filter((pin) => pins.role[pin] & DRIVES && masterPinOf(design, pin).logic);
  const keyOf = (output: number): string => {
    const cell = pins.cell[output];
    const inputs = new Set<number>();
    const wordOf = (name: string): number => {
      const index = findMasterPin(masterOf(design, cell), name);
      const signal = signalOf(signals, index === NONE ? NONE : pins.net[cells.firstPin[cell] + index]);
      const root = originals.get(signal >> 1) ?? signal >> 1;
      inputs.add(root);
      return mix(root + 2) ^ -(signal & 1);
    };
    return `${simulateLogic(masterPinOf(design, output).logic as Logic, wordOf)} ${[...inputs].sort()}`;
  };
  const fresh = outputsOf(firstNew, cellCount(design));
  const old = fresh.length > 0 ? outputsOf(0, firstNew) : [];
  // A clone may read a clone, which must be known first.
  for (let known = NONE; known < originals.size && originals.size < fresh.length;) {
    known = originals.size;
    const byKey = new Map(old.map((pin) => [keyOf(pin), pin]));
    for (const pin of fresh) {
      const original = byKey.get(keyOf(pin));
      if (original !== undefined) originals.set(pin, original);
    }
  }
  return originals;
}

/** What still holds of it in the design as it is now. A repeater that has none passes on its input's. */
export function followEdits(design: Design, measured: MeasuredActivity): Activity {
  const { rate, high } = unknownActivity(design);
  rate.set(measured.rate);
  high.set(measured.high);
  const signals = new Signals(design);
  measured.signal.forEach((signal, pin) => {
    const net = design.pins.net[pin];
    if (signal !== NONE && (net === NONE || signalOf(signals, net) !== signal)) rate[pin] = NaN;
  });
  for (const [clone, original] of originalsOfClones(design, signals, measured.cellCount)) {
    rate[clone] = rate[original];
    high[clone] = high[original];
  }
  return { rate, high };
}
