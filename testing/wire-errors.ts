// Sets an estimate of each net's wire beside the parasitics that were extracted for it.
import { NONE } from '../app/common/columns.ts';
import type { Design, WireModel } from '../app/design/design.ts';
import { masterPinOf, netCount } from '../app/design/queries.ts';
import { Moments } from '../app/wires/moments.ts';
import { RcTree } from '../app/wires/rc-tree.ts';

/** An ideal clock is no router's work. */
const MOST_PINS = 500;

const tree = new RcTree();
const moments = new Moments();

/** The wire's capacitance, and the longest Elmore delay with the pins on it. */
function figuresOf(design: Design, net: number): [fF: number, ps: number] {
  tree.load(design, net);
  const fF = tree.totalCapacitance();
  const loads = [...tree.pin.subarray(0, tree.count).entries()].filter(([node, pin]) => node > 0 && pin !== NONE);
  for (const [node, pin] of loads)
    if (design.pins.cell[pin] !== NONE) tree.capacitance[node] += masterPinOf(design, pin).capacitance[0];
  moments.match(tree);
  return [fF, Math.max(0, ...loads.map(([node]) => moments.elmore[node]))];
}

export interface WireError {
  /** The estimates' sum over the true one. */
  total: number;
  /** The sum of the nets' errors over that of their true values. */
  error: number;
  /** The share of the true sum that lies in nets whose estimate is no lower. */
  covered: number;
}

export function wireErrors(extracted: Design, wire: WireModel): Record<'capacitance' | 'delay', WireError> {
  const estimated = { ...extracted, wire, extraction: null };
  const pairs = Array.from({ length: netCount(extracted) }, (_, net) => net)
    .filter((net) => (extracted.extraction?.span[net] ?? 0) > 0 && extracted.nets.pinCount[net] <= MOST_PINS)
    .map((net) => [figuresOf(estimated, net), figuresOf(extracted, net)]);
  const [capacitance, delay] = [0, 1].map((index) => {
    const sumOf = (part: (guess: number, truth: number) => number): number =>
      pairs.reduce((sum, [guess, truth]) => sum + part(guess[index], truth[index]), 0);
    const whole = sumOf((_, truth) => truth);
    return {
      total: sumOf((guess) => guess) / whole,
      error: sumOf((guess, truth) => Math.abs(guess - truth)) / whole,
      covered: sumOf((guess, truth) => (guess >= truth ? truth : 0)) / whole,
    };
  });
  return { capacitance, delay };
}
