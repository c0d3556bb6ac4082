/**
 * Sinks stand out more from the background at each step of their scale, and the runs' colours stay apart under the
 * common kinds of colour blindness.
 */
const DARK = {
  canvas: '#0d0f13',
  tree: '#8793a6',
  link: '#ff8cf0',
  mesh: '#46566f',
  stub: '#46566f',
  extracted: '#8793a6',
  source: '#ffffff',
  selection: '#ffffff',
  cut: '#ff9566',
  buffer: '#f2683c',
  sinks: ['#3d56b8', '#3579c4', '#2f9bbd', '#3bb8a0', '#79cf73', '#c0dd52', '#ffe94a'],
  runs: ['#56b4e9', '#e69f00', '#2fc79a', '#cc79a7', '#f0e442'],
};

export type ClockPalette = typeof DARK;

const LIGHT: ClockPalette = {
  canvas: '#fcfdfe',
  tree: '#7c8799',
  link: '#c21fd6',
  mesh: '#b4bdcb',
  stub: '#b4bdcb',
  extracted: '#7c8799',
  source: '#101828',
  selection: '#101828',
  cut: '#e2590b',
  buffer: '#d1341f',
  sinks: ['#b9cf45', '#79c266', '#37ad8c', '#1f94a8', '#1f71b0', '#234a9c', '#14256b'],
  runs: ['#0072b2', '#d55e00', '#009e73', '#b8568c', '#8a7a00'],
};

export const CLOCK_PALETTES = { dark: DARK, light: LIGHT };

/** Differences below a femtosecond are rounding, and must not be spread over the whole scale. */
const LEAST_RANGE_PS = 1e-3;

export interface Scale {
  low: number;
  high: number;
  isLevel: boolean;
  /** By sink, an index into a palette's `sinks`. */
  shades: Uint8Array;
}

export function scaleOver(values: Float64Array): Scale {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const isLevel = high - low < LEAST_RANGE_PS;
  const top = DARK.sinks.length - 1;
  const shadeOf = (value: number): number => Math.min(top, Math.floor(((value - low) / (high - low)) * (top + 1)));
  return { low, high, isLevel, shades: Uint8Array.from(values, (value) => (isLevel ? top / 2 : shadeOf(value))) };
}
