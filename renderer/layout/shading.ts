/** The colour of each cell. A shade is an index into a list of colours; where cells share a pixel, the highest shows. */
import type { Check } from '../../app/timing/report-types.ts';
import { Change, type Layout, Shape } from '../../app/view/layout.ts';
import { cellsPatched } from '../../app/view/layout-patch.ts';
import type { Layers } from '../view.svelte.ts';
import type { Palette } from './palette.ts';

export const COLOURINGS = ['slack', 'slew', 'density', 'change', 'congestion'] as const;
export type Colouring = (typeof COLOURINGS)[number];

export const HIDDEN = 0;
const PHYSICAL = 1;
const PLAIN = 2;
const FIRST_BIN = 3;
const BINS = 7;
const ADDED = FIRST_BIN + BINS;
const FAILING_BINS = 4;
const LEAST_HOLD_STEP_PS = 20;
const DENSITY_ROWS = 10;

/** A value for each cell, and the values between one colour and the next, in rising order. */
export interface Scale {
  values: Float32Array;
  bounds: number[];
}

export interface Shading {
  colouring: Colouring;
  shades: Uint8Array;
  colours: number[];
}

export const isFailing = ({ colouring, shades }: Shading, cell: number): boolean =>
  colouring === 'slack' && shades[cell] < ADDED && shades[cell] >= ADDED - FAILING_BINS;

const rounded = (step: number): number => Number(Math.ceil(step).toPrecision(2));
const boundsBy = (first: number, step: number): number[] =>
  Array.from({ length: BINS - 1 }, (_, at) => (first + at) * step);

/** They come from the import, so that revisions and scenarios can be compared by eye. */
export function slackBounds(importedWorstPs: number | null, periodPs: number | null, check: Check = 'setup'): number[] {
  const period = periodPs ?? Infinity;
  // Hold slacks do not grow with the period.
  const passing = check === 'hold' ? FAILING_BINS * Math.max(importedWorstPs ?? 0, LEAST_HOLD_STEP_PS) : period / 2;
  const range = importedWorstPs !== null && importedWorstPs < 0 ? Math.min(-importedWorstPs, 2 * period) : passing;
  return boundsBy(1 - FAILING_BINS, Number.isFinite(range) ? rounded(range / FAILING_BINS) : 100);
}

/** The last colour is for about the slowest fiftieth. */
export function slewScale(slews: Float32Array): Scale {
  const sorted = slews.filter((slew) => slew > 0).sort();
  const step = rounded((sorted[Math.floor(sorted.length * 0.98)] ?? 60) / (BINS - 1));
  return { values: slews.map((slew) => slew || Infinity), bounds: boundsBy(1, step) };
}

/** The percentage of each square of ten rows that logic cells cover. A cell counts where its centre is. */
export function densityScale({ shape, left, bottom, width, height, rowHeight, core }: Layout): Scale {
  const side = DENSITY_ROWS * Math.max(rowHeight, 1);
  const squareOf = (cell: number): number =>
    Math.floor((left[cell] + width[cell] / 2 - core.left) / side) * 2 ** 15 +
    Math.floor((bottom[cell] + height[cell] / 2 - core.bottom) / side);
  const areas = new Map<number, number>();
  for (let cell = 0; cell < shape.length; cell++) {
    if (shape[cell] === Shape.cell)
      areas.set(squareOf(cell), (areas.get(squareOf(cell)) ?? 0) + width[cell] * height[cell]);
  }
  const values = new Float32Array(shape.length).map((_, cell) => (100 * (areas.get(squareOf(cell)) ?? 0)) / side ** 2);
  return { values, bounds: boundsBy(1, 15) };
}

/** Routers begin to detour at about the fourth bound, and beyond the last the tracks run out. */
export const CONGESTION_BOUNDS = [20, 35, 50, 65, 80, 100];

type ShadedLayers = Pick<Layers, 'cells' | 'physical' | 'added'>;

/** Without a scale, cells are plain or show how they have changed. With `known`, only its cells are shaded anew. */
export function shadesOf(
  { shape, change }: Layout,
  colouring: Colouring,
  scale: Scale | null,
  { cells, physical, added }: ShadedLayers,
  known?: { shades: Uint8Array; staleCells: number[] },
): Uint8Array {
  const { values = null, bounds = [] } = scale ?? {};
  const [isByChange, isBySlack] = [colouring === 'change', colouring === 'slack'];
  // Wires crowd over the fill as well.
  const coloursFill = colouring === 'congestion' && physical && values !== null;
  const shades = new Uint8Array(shape.length);
  if (known) shades.set(known.shades);
  for (let at = 0, count = (known?.staleCells ?? shape).length; at < count; at++) {
    const cell = known ? known.staleCells[at] : at;
    if (shape[cell] === Shape.physical && !coloursFill) shades[cell] = physical ? PHYSICAL : HIDDEN;
    else if (change[cell] === Change.added && shape[cell] !== Shape.physical && (added || (cells && isByChange)))
      shades[cell] = ADDED;
    else if (shape[cell] === Shape.cell && !cells) shades[cell] = HIDDEN;
    else if (isByChange) shades[cell] = PLAIN + change[cell];
    else if (values === null || !(values[cell] < Infinity)) shades[cell] = PLAIN;
    else {
      let bin = 0;
      while (bin < BINS - 1 && values[cell] >= bounds[bin]) bin++;
      shades[cell] = FIRST_BIN + (isBySlack ? BINS - 1 - bin : bin);
    }
  }
  return shades;
}

/** Remembers the last shades, so that after an edit it visits only the cells that the edit reached. */
export class Shader {
  private last: { layout: Layout; style: string; shades: Uint8Array } | null = null;

  shadesOf(layout: Layout, colouring: Colouring, scale: Scale | null, layers: ShadedLayers): Uint8Array {
    const { last } = this;
    const style = JSON.stringify([colouring, scale?.bounds, layers.cells, layers.physical, layers.added]);
    // A patch does not say whose slew, density or congestion has changed.
    const followsPatches = colouring === 'slack' || colouring === 'change';
    const staleCells = followsPatches && last?.style === style && cellsPatched(last.layout, layout);
    const shades = shadesOf(layout, colouring, scale, layers, staleCells ? { ...last, staleCells } : undefined);
    this.last = { layout, style, shades };
    return shades;
  }
}

export function coloursOf(palette: Palette, colouring: Colouring): number[] {
  const ramp = colouring === 'slack' ? palette.slack.toReversed() : [...palette.amount];
  if (colouring === 'change') ramp.splice(0, 2, palette.moved, palette.resized);
  return [palette.core, palette.physical, palette.untimed, ...ramp, palette.added];
}
