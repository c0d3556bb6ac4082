import type { ClockFigures } from '../../../app/clock/network/figures.ts';
import { NETWORK_FIGURES, skewRows } from '../../../app/clock/view/figures.ts';
import type { ClockChangeResult, ClockResult } from '../../clock/clock-project.ts';
import type { RunReport } from '../../clock/monte-carlo.ts';
import { print, printable, printJson, table } from '../text.ts';
import { short, wholeChangeLines, wholeFigureLines, yieldLines } from './whole-text.ts';
import type { WholeClockChangeResult } from '../../clock/whole-clock.ts';

const LISTED_SINKS = 5;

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

export function changeLines(result: ClockChangeResult | WholeClockChangeResult): string[] {
  const { isSaved, revision } = result;
  const ofNetwork = (own: ClockChangeResult): string[] =>
    own.before && isSaved ? figureLines({ Before: own.before, After: own }) : resultLines(own);
  return [
    ...('clock' in result ? wholeChangeLines(result) : ofNetwork(result)),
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
    'clock' in run ? wholeFigureLines({ [`Revision ${run.revision}`]: run }) : resultLines(run),
    '',
    table([`Run ${run.run}: ${run.trials} trials, seed ${run.seed}`, '>Value', '95% confidence'], rows),
    '',
    table(
      ['Sinks that spread most', '>Spread (ps)', '>SD of delay (ps)'],
      widest.map(({ sink, spreadPs, sdDelayPs }) => [sink, short(spreadPs), short(sdDelayPs)]),
    ),
    'clock' in run ? yieldLines(run) : [],
  ];
}
