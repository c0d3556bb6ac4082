/** The figures that the command line and the workbench both list. */
import type { ClockFigures } from '../network/figures.ts';
import type { Interval, SkewStatistics } from '../variation/statistics.ts';

export const NETWORK_FIGURES: { label: string; unit: string; digits: number; of(figures: ClockFigures): number }[] = [
  { label: 'Sinks', unit: '', digits: 0, of: ({ sinks }) => sinks },
  { label: 'Links', unit: '', digits: 0, of: ({ links }) => links },
  { label: 'Wire length', unit: 'µm', digits: 1, of: ({ wireLengthUm }) => wireLengthUm },
  { label: 'Wire capacitance', unit: 'fF', digits: 1, of: ({ wireCapFF }) => wireCapFF },
  { label: 'Greatest delay', unit: 'ps', digits: 2, of: ({ maxDelayPs }) => maxDelayPs },
  { label: 'Nominal skew', unit: 'ps', digits: 3, of: ({ skewPs }) => skewPs },
];

export interface SkewRow {
  label: string;
  unit: 'ps' | '%';
  value: number;
  interval: Interval | null;
}

export function skewRows(run: SkewStatistics): SkewRow[] {
  const row = (label: string, value: number, interval: Interval | null): SkewRow => ({
    label,
    unit: 'ps',
    value,
    interval,
  });
  const rows = [
    row('Mean skew', run.meanSkewPs, run.meanIntervalPs),
    row('SD of skew', run.sdSkewPs, run.sdIntervalPs),
    ...run.percentiles.map(({ percent, skewPs, intervalPs }) => row(`${percent}th percentile`, skewPs, intervalPs)),
    row('Maximum', run.maxSkewPs, null),
  ];
  if (!run.yield) return rows;
  const { limitPs, share, interval } = run.yield;
  const percents = interval.map((end) => end && end * 100) as Interval;
  return [...rows, { label: `Yield at ${limitPs} ps`, unit: '%', value: share * 100, interval: percents }];
}

/** Four figures, since skews run from femtoseconds to nanoseconds. */
export const digitsFor = (value: number): number =>
  value > 0 ? Math.min(4, Math.max(0, 3 - Math.floor(Math.log10(value)))) : 0;
