/** Counts in bins of one round width. Zero is always an edge, so a bin either fails or passes. */
export interface SlackHistogram {
  firstPs: number;
  stepPs: number;
  series: { name: string; counts: number[] }[];
}

const MOST_BINS = 36;

export function histogramOf(groups: [name: string, slacks: ArrayLike<number> & Iterable<number>][]): SlackHistogram {
  let [least, most] = [Infinity, -Infinity];
  for (const [, slacks] of groups) {
    for (const slack of slacks) [least, most] = [Math.min(least, slack), Math.max(most, slack)];
  }
  if (least > most) return { firstPs: 0, stepPs: 1, series: [] };
  const rough = Math.max((most - least) / MOST_BINS, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const stepPs = power * ([1, 2, 5].find((digit) => digit * power >= rough) ?? 10);
  const first = Math.floor(least / stepPs);
  const series = groups.map(([name, slacks]) => {
    const counts = new Array<number>(Math.floor(most / stepPs) - first + 1).fill(0);
    for (const slack of slacks) counts[Math.floor(slack / stepPs) - first]++;
    return { name, counts };
  });
  return { firstPs: first * stepPs, stepPs, series };
}

/** The worst slacks count as crowded together in less than this share of a histogram's width. */
const CROWDED = 0.25;

/** Leaves out the slacks above a gap that would take most of the width, as a slow clock's do. `beyond` counts them. */
export function histogramOfWorst(groups: [name: string, slacks: number[]][]): SlackHistogram & { beyond: number } {
  const whole = histogramOf(groups);
  const totals = (whole.series[0]?.counts ?? []).map((_, bin) =>
    whole.series.reduce((sum, { counts }) => sum + counts[bin], 0),
  );
  const gap = totals.findIndex((_, bin) =>
    totals.slice(bin, bin + Math.ceil(totals.length / 2)).every((count) => count === 0),
  );
  const end = whole.firstPs + gap * whole.stepPs;
  if (gap < 0 || end <= 0 || gap > CROWDED * totals.length) return { ...whole, beyond: 0 };
  const near = histogramOf(groups.map(([name, slacks]) => [name, slacks.filter((slack) => slack < end)]));
  return { ...near, beyond: totals.slice(gap).reduce((sum, count) => sum + count) };
}
