import type { Notice } from '../../app/common/errors.ts';
import type { ImportResult } from '../operations/import.ts';
import type { ImportReport } from '../project/records.ts';
import { print, scenarioLines, summaryLines } from './text.ts';

const LISTED = 8;

function noticeLine({ severity, file, line, message }: Notice): string {
  const place = file && `${file}${line > 0 ? `:${line}` : ''}: `;
  return `${place}${severity}: ${message}`;
}

const firstFew = (lines: string[]): string[] =>
  lines.length > LISTED + 1
    ? [...lines.slice(0, LISTED), `and ${lines.length - LISTED} more, listed by --json`]
    : lines;

const section = (title: string, count: number, lines: string[]): string[] => [
  `${title}: ${count || 'none'}`,
  ...lines.map((line) => `  ${line}`),
];

export function reportLines(report: ImportReport): string[] {
  const { wire, notices, unconstrainedEndpoints, brokenLoops } = report;
  const rounded = (value: number): number => Number(value.toPrecision(5));
  // By reason, so that a common one cannot hide a rare one.
  const endpoints = [...Map.groupBy(unconstrainedEndpoints, ({ reason }) => reason)].flatMap(([reason, group]) =>
    section(reason, group.length, firstFew(group.map(({ pin }) => pin))),
  );
  const loops = brokenLoops.map(({ from, to }) => `cut from ${from} to ${to}`);
  return [
    `Wires: ${rounded(wire.ohmPerUm)} Ω/µm and ${rounded(wire.fFPerUm)} fF/µm (${wire.source})`,
    section('Notices', notices.length, notices.map(noticeLine)),
    section('Unconstrained endpoints', unconstrainedEndpoints.length, endpoints),
    section('Broken loops', loops.length, firstFew(loops)),
  ].flat();
}

export function printImport({ project, design, report, replaced, ...summary }: ImportResult): void {
  const kept = replaced?.backup ? `That is kept as ${replaced.backup}.` : 'The new project has all of its files.';
  print(
    `Imported ${design} into ${project}.`,
    replaced ? [`It held ${replaced.held}. ${kept}`] : [],
    '',
    summaryLines({ 'Revision 0': summary }),
    scenarioLines(summary),
    '',
    reportLines(report),
  );
}
