import { formatted, type Markup, markup } from './markup.ts';

const [WIDTH, HEIGHT] = [520, 220];
const MARGIN = { left: 48, right: 16, top: 12, bottom: 38 };
const WANTED_BINS = 30;

/** The least of 1, 2 or 5 times a power of ten that is at least `value`. */
function roundStep(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((factor) => factor * power >= value) ?? 10);
}

/** Both sets of slacks in the same bins, of which one starts at zero. */
export function slackBins(sets: number[][]): { start: number; step: number; counts: number[][] } {
  const all = sets.flat();
  const [low, high] = [Math.min, Math.max].map((pick) => all.reduce((a, b) => pick(a, b), 0));
  const step = roundStep(Math.max((high - low) / WANTED_BINS, 1));
  const first = Math.floor(low / step);
  const counts = sets.map((slacks) => {
    const bins = new Array<number>(Math.floor(high / step) - first + 1).fill(0);
    for (const slack of slacks) bins[Math.floor(slack / step) - first]++;
    return bins;
  });
  return { start: first * step, step, counts };
}

export function histogram(title: string, before: number[], after: number[]): Markup {
  const { start, step, counts } = slackBins([before, after]);
  const binCount = counts[0].length;
  const countStep = roundStep(Math.max(...counts.flat(), 4) / 4);
  const countTicks = Math.ceil(Math.max(...counts.flat(), 4) / countStep);
  const [base, binWidth] = [HEIGHT - MARGIN.bottom, (WIDTH - MARGIN.left - MARGIN.right) / binCount];
  const x = (bin: number): string => (MARGIN.left + bin * binWidth).toFixed(1);
  const rise = (count: number): number => (count / (countTicks * countStep)) * (base - MARGIN.top);

  const bars = ['before', 'after'].map((side, set) =>
    counts[set].map((count, bin) => {
      if (count === 0) return '';
      const [from, height] = [start + bin * step, Math.max(rise(count), 1)];
      return markup`<rect class="${side}" x="${x(bin + 0.08 + set * 0.42)}" y="${(base - height).toFixed(1)}"
 width="${(binWidth * 0.42).toFixed(1)}" height="${height.toFixed(1)}"><title>${count} ${side}, from ${formatted(from)} to ${formatted(from + step)} ps</title></rect>`;
    }),
  );
  const grid = Array.from({ length: countTicks + 1 }, (_, tick) => {
    const y = (base - rise(tick * countStep)).toFixed(1);
    return markup`<path class="grid" d="M${x(0)} ${y}H${x(binCount)}"/><text x="${MARGIN.left - 6}" y="${y}" dy="4" text-anchor="end">${formatted(tick * countStep)}</text>`;
  });
  const zero = Math.round(-start / step);
  const labels = Array.from({ length: binCount + 1 }, (_, bin) =>
    (bin - zero) % (binCount > 12 ? 5 : 1) === 0
      ? markup`<text x="${x(bin)}" y="${base + 15}" text-anchor="middle">${formatted(start + bin * step)}</text>`
      : '',
  );
  return markup`<figure><figcaption>${title}</figcaption>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">${grid}${bars}${labels}
<path class="zero" d="M${x(zero)} ${MARGIN.top}V${base}"/>
<text x="${x(binCount / 2)}" y="${HEIGHT - 4}" text-anchor="middle">slack (ps)</text></svg></figure>`;
}
