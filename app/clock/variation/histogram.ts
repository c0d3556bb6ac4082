/** Counts in bins of one width, the first of which starts at `firstBin` times that width. */
export interface Histogram {
  binPs: number;
  firstBin: number;
  counts: number[];
}

const MOST_BINS = 96;
const NARROWEST_BIN = 2 ** -20;

export const emptyHistogram = (): Histogram => ({ binPs: NARROWEST_BIN, firstBin: 0, counts: [] });

/** Widths are powers of two, so that any two histograms can be brought to the same bins without loss. */
export function widened({ binPs, firstBin, counts }: Histogram, toPs: number): Histogram {
  const binOf = (index: number): number => Math.floor(((firstBin + index) * binPs) / toPs);
  const merged: number[] = [];
  counts.forEach((count, index) => (merged[binOf(index) - binOf(0)] = (merged[binOf(index) - binOf(0)] ?? 0) + count));
  return { binPs: toPs, firstBin: binOf(0), counts: merged };
}

export function withSkews(histogram: Histogram, skews: Float32Array): Histogram {
  const { binPs: oldPs, firstBin: oldFirst, counts: oldCounts } = histogram;
  let [low, high] = oldCounts.length ? [oldFirst * oldPs, (oldFirst + oldCounts.length - 1) * oldPs] : [Infinity, 0];
  for (const skew of skews) [low, high] = [Math.min(low, skew), Math.max(high, skew)];
  if (low > high) return histogram;
  let binPs = oldPs;
  while (Math.floor(high / binPs) - Math.floor(low / binPs) >= MOST_BINS) binPs *= 2;
  const firstBin = Math.floor(low / binPs);
  const counts = new Array<number>(Math.floor(high / binPs) - firstBin + 1).fill(0);
  const old = widened(histogram, binPs);
  old.counts.forEach((count, index) => (counts[old.firstBin + index - firstBin] = count));
  for (const skew of skews) counts[Math.floor(skew / binPs) - firstBin]++;
  return { binPs, firstBin, counts };
}
