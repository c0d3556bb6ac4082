/** Dark blue to yellow, brighter at each step, so that the scale reads without telling red from green. */
export const SINK_COLOURS = ['#3d56b8', '#3579c4', '#2f9bbd', '#3bb8a0', '#79cf73', '#c0dd52', '#ffe94a'];

/** Chosen to stay apart under the common kinds of colour blindness. */
export const RUN_COLOURS = ['#56b4e9', '#e69f00', '#2fc79a', '#cc79a7', '#f0e442'];

export const CLOCK_COLOURS = {
  canvas: '#0d0f13',
  tree: '#8793a6',
  link: '#ff8cf0',
  mesh: '#46566f',
  stub: '#46566f',
  extracted: '#8793a6',
  source: '#ffffff',
  selection: '#ffffff',
  cut: '#ff9566',
};

/** Differences below a femtosecond are rounding, and must not be spread over the whole scale. */
const LEAST_RANGE_PS = 1e-3;

export interface Scale {
  low: number;
  high: number;
  isLevel: boolean;
  /** By sink, an index into `SINK_COLOURS`. */
  shades: Uint8Array;
}

export function scaleOver(values: Float64Array): Scale {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const isLevel = high - low < LEAST_RANGE_PS;
  const top = SINK_COLOURS.length - 1;
  const shadeOf = (value: number): number => Math.min(top, Math.floor(((value - low) / (high - low)) * (top + 1)));
  return { low, high, isLevel, shades: Uint8Array.from(values, (value) => (isLevel ? top / 2 : shadeOf(value))) };
}
