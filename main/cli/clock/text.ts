import type { ClockFigures } from '../../../app/clock/network/figures.ts';
import { digitsFor, NETWORK_FIGURES, skewRows } from '../../../app/clock/view/figures.ts';
import type { ClockChangeResult, ClockResult } from '../../clock/clock-project.ts';
import type { RunReport } from '../../clock/monte-carlo.ts';
import { print, printable, printJson, table } from '../text.ts';

const LISTED_SINKS = 5;

export const short = (value: number | null, like = value ?? 0): string => value?.toFixed(digitsFor(like)) ?? '?';

/** Warnings go to standard error, whichever form the result takes. */
export function show<Result extends { warnings: string[] }>(
  result: Result,
  json: boolean | undefined,
  lines: (result: Result) => (string | string[])[],
): void {
  for (const warning of result.warnings) console.error(`warning: ${printable(warning)}`);
  if (json) printJson(result);
  else print(...lines(result));
}

function figureLines(columns: Record<string, ClockFigures>): string[] {
  const rows = NETWORK_FIGURES.map(({ label, unit, digits, of }) => [
    unit ? `${label} (${unit})` : label,
    ...Object.values(columns).map((figures) => of(figures).toFixed(digits)),
  ]);
  const topologies = ['Topology', ...Object.values(columns).map(({ topology }) => topology)];
  const [{ net }] = Object.values(columns);
  return table([`Clock network ${net}`, ...Object.keys(columns).map((title) => `>${title}`)], [topologies, ...rows]);
}

export const resultLines = (result: ClockResult): string[] => figureLines({ [`Revision ${result.revision}`]: result });

export function changeLines(result: ClockChangeResult): string[] {
  const { before, isSaved, revision } = result;
  return [
    ...(before && isSaved ? figureLines({ Before: before, After: result }) : resultLines(result)),
    '',
    isSaved ? `Saved as revision ${revision}.` : 'Nothing changed, so no revision was made.',
  ];
}

export function runLines(run: RunReport): (string | string[])[] {
  const rows = skewRows(run).map(({ label, unit, value, interval }) => [
    `${label} (${unit})`,
    short(value),
    interval?.map((end) => short(end, value)).join(' to ') ?? '',
  ]);
  const widest = run.sinkSpreads.toSorted((a, b) => b.spreadPs - a.spreadPs).slice(0, LISTED_SINKS);
  return [
    resultLines(run),
    '',
    table([`Run ${run.run}: ${run.trials} trials, seed ${run.seed}`, '>Value', '95% confidence'], rows),
    '',
    table(
      ['Sinks that spread most', '>Spread (ps)', '>SD of delay (ps)'],
      widest.map(({ sink, spreadPs, sdDelayPs }) => [sink, short(spreadPs), short(sdDelayPs)]),
    ),
  ];
}
