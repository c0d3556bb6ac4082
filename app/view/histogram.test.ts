import { expect, test } from 'vitest';
import { histogramOf, histogramOfWorst } from './histogram.ts';

const fast = [-3000, -1200, -100, 50, 900, 4000];

test("a slow clock's slacks do not crowd the failing ones into one bin", () => {
  const { beyond, stepPs, series } = histogramOfWorst([
    ['fast', fast],
    ['slow', [95_000, 99_000]],
  ]);
  expect([beyond, stepPs, series.map(({ name }) => name)]).toEqual([2, 200, ['fast', 'slow']]);
});

test('no failing slack is left out, nor any where there is no wide gap', () => {
  for (const slacks of [fast, [-90_000, ...fast], []])
    expect(histogramOfWorst([['clk', slacks]])).toEqual({ ...histogramOf([['clk', slacks]]), beyond: 0 });
});
