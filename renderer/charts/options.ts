import type uPlot from 'uplot';

export type ChartOptions = Omit<uPlot.Options, 'width' | 'height'>;

export const themeColour = (variable: string): string =>
  getComputedStyle(document.documentElement).getPropertyValue(variable).trim();

/** A span below this is rounding, and no difference between values. */
const LEAST_SPAN = 1e-6;

/** Leaves room around the data, also where it is a single value. For one x, uPlot would make up a range of its own. */
export const padded: uPlot.Range.Function = ({ data: [xs] }, low, high, axis) => {
  const [least, most] = axis === 'x' && xs.length === 1 ? [xs[0], xs[0]] : [low, high];
  const margin = most - least > LEAST_SPAN ? (most - least) * 0.08 : Math.max(Math.abs(most) * 0.01, 1);
  return [least - margin, most + margin];
};

/** A cursor that takes the point that is nearest on the screen. uPlot's own looks only along the x axis. */
export function nearestPoint(onhover: (index: number | null) => void): Pick<ChartOptions, 'cursor' | 'hooks'> {
  const nearest = (chart: uPlot): number | null => {
    const { left = -1, top = -1 } = chart.cursor;
    const [xs, ys] = chart.data;
    let [best, least] = [null as number | null, Infinity];
    for (let index = 0; left >= 0 && index < xs.length; index++) {
      const distance = Math.hypot(chart.valToPos(xs[index], 'x') - left, chart.valToPos(ys[index] ?? NaN, 'y') - top);
      if (distance < least) [best, least] = [index, distance];
    }
    return best;
  };
  return {
    cursor: { dataIdx: nearest, points: { size: 11 } },
    hooks: { setCursor: [(chart) => onhover(nearest(chart))] },
  };
}

export const dots = (variable: string, size = 6): uPlot.Series.Points => {
  const colour = themeColour(variable);
  return { show: true, size, fill: colour, stroke: colour };
};
