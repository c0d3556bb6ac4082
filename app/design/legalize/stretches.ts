import { lowerBound } from './lanes.ts';

/** The sites from `start` up to, but not including, `end`. */
export type Span = [start: number, end: number];

/** Runs of sites that are in order and do not touch: start, end, start, end… */
export type Stretches = readonly number[];

/** `spans` are in any order, and may overlap. */
export function stretchesOf(spans: Span[]): Stretches {
  const stretches: number[] = [];
  for (const [start, end] of spans.toSorted((a, b) => a[0] - b[0])) {
    const last = stretches.length - 1;
    if (end <= start) continue;
    if (last > 0 && start <= stretches[last]) stretches[last] = Math.max(stretches[last], end);
    else stretches.push(start, end);
  }
  return stretches;
}

export const spansOf = (stretches: Stretches): Span[] =>
  Array.from({ length: stretches.length / 2 }, (_, at) => [stretches[2 * at], stretches[2 * at + 1]]);

/** The sites of a lane that none of the spans covers. */
export const sitesBeside = (spans: Span[], siteCount: number): Stretches => without([0, siteCount], spans);

export const without = (stretches: Stretches, spans: Span[]): Stretches =>
  stretchesOf([...spansOf([-Infinity, ...stretches, Infinity]), ...spans]).slice(1, -1);

/** The index of the first stretch that ends after a site. */
export const stretchFrom = (stretches: Stretches, site: number): number => lowerBound(stretches, site + 1) & ~1;

export function holds(stretches: Stretches, start: number, end: number): boolean {
  const at = stretchFrom(stretches, start);
  return stretches[at] <= start && end <= stretches[at + 1];
}

export const meets = (stretches: Stretches, start: number, end: number): boolean =>
  stretches[stretchFrom(stretches, start)] < end;
