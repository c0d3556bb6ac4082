import { UserError } from '../../common/errors.ts';
import { type RcGraph, requirePositive, wireCapacitance, wireCount } from '../../design/clock/rc-graph.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { clamp } from '../solver/series.ts';
import { DEFAULT_WIDTHS, type SizingOptions } from './options.ts';

/** What a sized network must keep to. */
export interface Limits {
  minWidth: number;
  maxWidth: number;
  /** The only widths allowed, ascending, or null for any in the range. */
  choices: number[] | null;
  /** Of all the wires together. It may be Infinity. */
  capacitance: number;
}

const WIDTH_BOUNDS = { min: 0.01, max: 1000 };

/** Sums of capacitances agree only to rounding. */
const TOLERANCE = 1e-12;

export function requireWidth(width: number): void {
  requirePositive('A width', width);
  if (width >= WIDTH_BOUNDS.min && width <= WIDTH_BOUNDS.max) return;
  throw new UserError(`A width must be ${WIDTH_BOUNDS.min} to ${WIDTH_BOUNDS.max} default widths, not ${width}.`);
}

const narrowest = (graph: RcGraph, minWidth: number): number =>
  wireCapacitance(graph, new Float64Array(wireCount(graph)).fill(minWidth));

export function limitsFor(graph: RcGraph, options: SizingOptions): Limits {
  if (options.widths && (options.minWidth ?? options.maxWidth) !== undefined) {
    throw new UserError('Give either a list of widths or a range, not both.');
  }
  const choices = options.widths ? [...new Set(options.widths)].sort((a, b) => a - b) : null;
  if (choices?.length === 0) throw new UserError('The list of widths is empty.');
  const minWidth = choices?.[0] ?? options.minWidth ?? DEFAULT_WIDTHS.min;
  const maxWidth = choices?.at(-1) ?? options.maxWidth ?? Math.max(minWidth, DEFAULT_WIDTHS.max);
  (choices ?? [minWidth, maxWidth]).forEach(requireWidth);
  if (minWidth > maxWidth) throw new UserError(`The least width, ${minWidth}, is above the greatest, ${maxWidth}.`);
  if (options.capBudget === undefined) return { minWidth, maxWidth, choices, capacitance: Infinity };

  requirePositive('The capacitance budget', options.capBudget);
  const [present, floor] = [wireCapacitance(graph), narrowest(graph, minWidth)];
  if (floor > options.capBudget * present * (1 + TOLERANCE)) {
    throw new UserError(
      `A capacitance budget of ${options.capBudget} cannot be met: with every wire at the least width, ${minWidth}, ` +
        `the ratio is ${Math.ceil((floor / present) * 1e4 - 1e-6) / 1e4}.`,
    );
  }
  return { minWidth, maxWidth, choices, capacitance: options.capBudget * present };
}

/** The allowed width that is nearest by ratio. */
export function nearestAllowed({ minWidth, maxWidth, choices }: Limits, width: number): number {
  if (!choices) return clamp(width, minWidth, maxWidth);
  let index = 0;
  while (index + 1 < choices.length && width * width > choices[index] * choices[index + 1]) index++;
  return choices[index];
}

/** Makes widths allowed, and narrows them as far as the budget needs. */
export function withinLimits(graph: RcGraph, wanted: Float64Array, limits: Limits): Float64Array {
  const { minWidth, choices, capacitance } = limits;
  const width = Float64Array.from(wanted, (value) => nearestAllowed(limits, value));
  let excess = wireCapacitance(graph, width) - capacitance;
  if (excess <= 0) return width;
  if (!choices) {
    const floor = narrowest(graph, minWidth);
    const kept = Math.max(0, (capacitance * (1 - TOLERANCE) - floor) / (capacitance + excess - floor) || 0);
    return width.map((value) => minWidth + (value - minWidth) * Math.min(1, kept));
  }
  // The wires that carry the least delay give way first.
  const drop = delayAlongWires(new ElmoreSolver(graph).update(width));
  const order = [...width.keys()].sort((a, b) => drop[a] - drop[b]);
  for (let round = 1; round < choices.length; round++) {
    for (const wire of order) {
      if (excess <= 0 || width[wire] === minWidth) continue;
      const narrower = choices[choices.indexOf(width[wire]) - 1];
      excess -= (width[wire] - narrower) * graph.wires.areaCapacitance[wire];
      width[wire] = narrower;
    }
  }
  return width;
}

export function delayAlongWires({ graph: { wires }, wireDelay }: ElmoreSolver): Float64Array {
  return Float64Array.from(wires.from, (from, wire) => Math.abs(wireDelay[wires.to[wire]] - wireDelay[from]));
}
