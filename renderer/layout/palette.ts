import { Change, type Layout, Shape } from '../../app/view/layout.ts';

/**
 * Worst first. Failing is warm and passing is blue, and in each half worse is brighter,
 * so the scale also reads without telling red from green.
 */
export const SLACK_COLOURS = [0xffdf5e, 0xf79b35, 0xd9642f, 0x9c4a38, 0x4a75a6, 0x385b85, 0x2a4464];
const FAILING_BINS = 4;

export const COLOURS = {
  canvas: 0x0d0f13,
  core: 0x151920,
  outline: 0x4a5464,
  physical: 0x242a34,
  untimed: 0x4d525b,
  added: 0x4df5e6,
  macro: 0x2e3542,
  macroEdge: 0x66718a,
  blockage: 0x2a2033,
  blockageEdge: 0x6b5185,
  port: 0xb9c2d0,
  selection: 0xffffff,
  path: 0xff8cf0,
};

/** A cell's shade is an index into this. Where several cells share a pixel, the latest shade shows. */
export const SHADES = [COLOURS.physical, COLOURS.untimed, ...SLACK_COLOURS.toReversed(), COLOURS.added];
const [PHYSICAL, UNTIMED, WORST, ADDED] = [0, 1, SHADES.length - 2, SHADES.length - 1];

export const isFailingShade = (shade: number): boolean => shade <= WORST && shade > WORST - FAILING_BINS;

export const cssColour = (colour: number): string => `#${colour.toString(16).padStart(6, '0')}`;

/** The slacks between one colour and the next. They come from the import, so that revisions can be compared by eye. */
export function slackBounds(importedWorstPs: number | null, periodPs: number | null): number[] {
  const period = periodPs ?? Infinity;
  const range = importedWorstPs !== null && importedWorstPs < 0 ? Math.min(-importedWorstPs, 2 * period) : period / 2;
  const step = Number.isFinite(range) ? Number(Math.ceil(range / FAILING_BINS).toPrecision(2)) : 100;
  return SLACK_COLOURS.slice(1).map((_, index) => (index + 1 - FAILING_BINS) * step);
}

export function shadesOf({ shape, change, slack }: Layout, bounds: number[], marksAdded: boolean): Uint8Array {
  return shape.map((kind, cell) => {
    if (kind === Shape.physical) return PHYSICAL;
    if (marksAdded && change[cell] === Change.added) return ADDED;
    if (!Number.isFinite(slack[cell])) return UNTIMED;
    let bin = 0;
    while (bin < bounds.length && slack[cell] >= bounds[bin]) bin++;
    return WORST - bin;
  });
}
