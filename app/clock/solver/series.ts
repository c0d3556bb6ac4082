/** Summaries of long series, which `Math.max(...values)` cannot take. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

export const mean = (values: ArrayLike<number>): number => sum(values) / values.length;

export function greatest(values: ArrayLike<number>): number {
  let found = -Infinity;
  for (let index = 0; index < values.length; index++) if (values[index] > found) found = values[index];
  return found;
}

export function least(values: ArrayLike<number>): number {
  let found = Infinity;
  for (let index = 0; index < values.length; index++) if (values[index] < found) found = values[index];
  return found;
}

/** Of delays, this is the skew. */
export const range = (values: ArrayLike<number>): number => greatest(values) - least(values);

/** The sample standard deviation; 0 for a single value. */
export function deviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  let squares = 0;
  for (let index = 0; index < values.length; index++) squares += (values[index] - centre) ** 2;
  return Math.sqrt(squares / Math.max(1, values.length - 1));
}

export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
