import type { Check, TimingSummary } from '../../app/timing/report-types.ts';
import { describeWires, figuresFor, isNothingTimed, NOTHING_TIMED, tnsOf } from '../../app/view/figures.ts';
import { scenariosOf } from '../../app/view/scenarios.ts';

/** Names come from other people's files, and must not be able to steer the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');

export function print(...lines: (string | string[])[]): void {
  process.stdout.write(`${printable(lines.flat().join('\n'))}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export const ps = (value: number | null): string => (value === null ? '-' : value.toFixed(1));

/** Aligned columns. A heading that starts with `>` makes its column right-aligned. */
export function table(header: string[], rows: (string | number)[][]): string[] {
  const lines = [header.map((heading) => heading.replace(/^>/, '')), ...rows.map((row) => row.map(String))];
  const widths = header.map((_, column) => lines.reduce((width, line) => Math.max(width, line[column].length), 0));
  const pad = (text: string, column: number): string =>
    header[column].startsWith('>') ? text.padStart(widths[column]) : text.padEnd(widths[column]);
  return lines.map((line) => line.map(pad).join('  ').trimEnd());
}

/** The figures of one or more summaries, side by side under their titles. */
export function summaryLines(summaries: Record<string, TimingSummary>): string[] {
  const rows = figuresFor(...Object.values(summaries)).map(({ group, label, unit, digits, of }, index, figures) => [
    group === figures[index - 1]?.group ? '' : group,
    unit ? `${label} (${unit})` : label,
    ...Object.values(summaries).map((summary) => of(summary)?.toFixed(digits) ?? '-'),
  ]);
  const lines = table(['', '', ...Object.keys(summaries).map((title) => `>${title}`)], rows);
  const last = Object.values(summaries).at(-1) as TimingSummary;
  const notes = [isNothingTimed(last) ? NOTHING_TIMED : '', describeWires(last)];
  return [...lines, ...notes.flatMap((note) => (note ? ['', note] : []))];
}

/** A row for each scenario, after an empty line. Nothing where there is only one. */
export function scenarioLines({ scenarios = {} }: TimingSummary): string[] {
  const rows = Object.entries(scenarios).map(([name, figures]) => [
    name,
    ...[figures.setup, figures.hold].flatMap(({ worstSlackPs, tnsPs, failing }) => [
      ps(worstSlackPs),
      ps(tnsOf({ worstSlackPs, tnsPs })),
      failing,
    ]),
    figures.slewViolations + figures.capViolations + figures.fanoutViolations,
  ]);
  const header = ['Scenario', '>Setup slack', '>TNS', '>Failing', '>Hold slack', '>TNS', '>Failing', '>Over limits'];
  return rows.length > 1 ? ['', ...table(header, rows)] : [];
}

/** The same for two summaries, with scenarios matched by name. */
export function scenarioChangeLines(...sides: [TimingSummary, TimingSummary]): string[] {
  const [before, after] = sides.map((summary) => new Map(Object.entries(scenariosOf(summary))));
  const rows = [...new Set([...after.keys(), ...before.keys()])].map((name) => {
    const pair = [before.get(name), after.get(name)];
    const slacks = (check: Check): string[] => [
      ...pair.map((figures) => ps(figures?.[check].worstSlackPs ?? null)),
      pair.map((figures) => figures?.[check].failing ?? '-').join(' → '),
    ];
    return [name, ...slacks('setup'), ...slacks('hold')];
  });
  const header = ['Scenario', '>Setup before', '>after', '>Failing', '>Hold before', '>after', '>Failing'];
  return rows.length > 1 ? ['', ...table(header, rows)] : [];
}
