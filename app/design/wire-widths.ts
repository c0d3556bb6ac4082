import type { Library, RoutingLayer } from './library.ts';

/** Where a layer has no table of widths, these multiples of its own. */
const USUAL_WIDTHS = [1, 2, 3, 4];
const WIDEST = 10;

function widthsOn({ widthUm, widthsUm, maxWidthUm = Infinity }: RoutingLayer): number[] {
  const multiples = widthsUm?.map((um) => Math.round((um / widthUm) * 1000) / 1000) ?? USUAL_WIDTHS;
  return multiples.filter((width) => width > 1 && width <= WIDEST && width * widthUm <= maxWidthUm + 1e-9);
}

/** In default widths, ascending: those that the two layers above the lowest both allow, where most wire lies. */
export function allowedWidths({ layers }: Library): number[] {
  const known = layers.filter(({ widthUm }) => widthUm > 0);
  const [first = USUAL_WIDTHS.slice(1), second = first] = (known.length > 1 ? known.slice(1, 3) : known).map(widthsOn);
  return [1, ...first.filter((width) => second.includes(width)).sort((a, b) => a - b)];
}
