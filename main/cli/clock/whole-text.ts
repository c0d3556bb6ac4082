/** What the clock commands print of a design's own clock. */
import { WHOLE_CLOCK_FIGURES, type WholeClockFigures } from '../../../app/clock/model/figures.ts';
import { digitsFor } from '../../../app/clock/view/figures.ts';
import type { SlackSpread } from '../../../app/clock/yield/report.ts';
import type { WholeRunFigures } from '../../clock/run-table.ts';
import type { WholeClockChangeResult, WholeClockReport } from '../../clock/whole-clock.ts';
import { table } from '../text.ts';

const LISTED = 5;

export const short = (value: number | null, like = value ?? 0): string => value?.toFixed(digitsFor(like)) ?? '?';
export const percent = (share: number): string => `${(share * 100).toFixed(2)}%`;
const slack = (ps: number | null): string => ps?.toFixed(2) ?? '-';

export function wholeFigureLines(columns: Record<string, WholeClockFigures>, more: string[][] = []): string[] {
  const all = Object.values(columns);
  const rows = WHOLE_CLOCK_FIGURES.map(({ key, label, unit, digits }) => [
    unit ? `${label} (${unit})` : label,
    ...all.map((figures) => figures[key].toFixed(digits)),
  ]);
  const header = [`Clock ${all[0].clock}`, ...Object.keys(columns).map((title) => `>${title}`)];
  return table(header, [['Topology', ...all.map(({ topology }) => topology)], ...rows, ...more]);
}

export function wholeChangeLines(result: WholeClockChangeResult): string[] {
  if (!result.isSaved) return wholeFigureLines({ [`Revision ${result.revision}`]: result });
  const { before, after } = result.timing;
  const slacks = (['setup', 'hold'] as const).map((check) => [
    `Worst ${check} slack (ps)`,
    ...[before, after].map((timing) => timing[check].worstSlackPs?.toFixed(1) ?? '-'),
  ]);
  return wholeFigureLines({ Before: result.before, After: result }, slacks);
}

export function wholeReportLines(report: WholeClockReport, lists: { sinks?: boolean; wires?: boolean }): string[][] {
  const { scenarios, pathSkewPins, clocks, clock, sinkDelays, wireList } = report;
  const others = clocks.filter((name) => name !== clock);
  const sinkRows = sinkDelays.map(({ sink, driver, delayPs, slewPs }) => [
    sink,
    driver,
    delayPs.toFixed(2),
    slewPs.toFixed(2),
  ]);
  const wireRows = wireList.map(({ net, kind, width, length }) => [
    net,
    kind,
    width,
    ((length * report.wireUm) / report.wireLength).toFixed(1),
  ]);
  return [
    wholeFigureLines(scenarios),
    pathSkewPins ? ['', `The largest skew along a path is from ${pathSkewPins[0]} to ${pathSkewPins[1]}.`] : [],
    others.length > 0 ? [`The other clocks, for --clock: ${others.join(', ')}.`] : [],
    lists.sinks ? ['', ...table(['Sink', 'Driver', '>Arrival ps', '>Slew ps'], sinkRows)] : [],
    lists.wires ? ['', ...table(['Net', 'Kind', '>Width', '>Length µm'], wireRows)] : [],
  ];
}

export function yieldLines({ timingYield, endpointsAtRisk, spreadSources }: WholeRunFigures): string[] {
  const { setup, hold, scenarios, alwaysFailing, sometimesFailing } = timingYield;
  const cells = (own: SlackSpread): string[] => [
    percent(own.share),
    ...[own.slackPs, own.meanSlackPs, own.sdSlackPs].map(slack),
  ];
  const columns = ['>Passes', '>Slack (ps)', '>Mean', '>SD'];
  const totals = Object.entries({ 'Setup and hold': timingYield, Setup: setup, Hold: hold });
  const sources = ['buffer', 'wire'].flatMap((kind) =>
    spreadSources.filter((source) => source.kind === kind).slice(0, LISTED),
  );
  return [
    '',
    ...table(
      [`Timing yield in ${scenarios.join(', ')}`, ...columns, '95% confidence'],
      totals.map(([label, own]) => [label, ...cells(own), own.interval.map((end) => percent(end ?? 0)).join(' to ')]),
    ),
    `Checks that fail in every trial: ${alwaysFailing}. In some: ${sometimesFailing}.`,
    '',
    ...table(
      ['Endpoints most at risk', 'Check', ...columns],
      endpointsAtRisk.slice(0, LISTED).map((risk) => [risk.endpoint, risk.check, ...cells(risk)]),
    ),
    '',
    ...table(
      ['Causes of spread', '', '>Skew for 1σ (ps)'],
      sources.map(({ name, detail, skewPs }) => [name, detail, short(skewPs)]),
    ),
  ];
}
