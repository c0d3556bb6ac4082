import { basename, relative, sep } from 'node:path';
import type { Notice } from '../../app/common/errors.ts';
import type { FoundRun } from '../inputs/runs/find-run.ts';
import type { ImportResult } from '../operations/import.ts';
import type { ImportReport } from '../project/records.ts';
import { print, printable, printJson, scenarioLines, summaryLines, table } from './text.ts';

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

/** With an empty line after it. */
export function runLines(run: FoundRun | undefined): string[] {
  if (!run) return [];
  const { def, lef, sdc, corners, env = {}, flow } = run.paths;
  const shown = (path: string): string => (path.startsWith(run.folder + sep) ? relative(run.folder, path) : path);
  const names = (paths: string[] = []): string => paths.map((path) => basename(path)).join(', ') || 'none';
  const rows = [
    ['DEF', def === undefined ? 'none' : shown(def)],
    ['SDC', sdc.map(shown).join(', ') || 'none'],
    ...lef.map((path, index) => [index === 0 ? 'LEF' : '', shown(path)]),
    ...corners.map(({ name, lib, spef }) => [name, `${names(lib)}; SPEF ${names(spef)}`]),
    ['Excluded', `${flow?.dontUse.length ?? 0} cell names or patterns`],
    [
      '::env',
      Object.entries(env)
        .map(([name, value]) => `${name}=${value}`)
        .join(', ') || 'none is read',
    ],
  ];
  const listed = table(['', ''], rows).slice(1);
  return [`Found a run of ${run.flow} in ${run.folder}:`, ...listed.map((line) => `  ${line}`), ...run.remarks, ''];
}

/** What was replaced is a warning, so it goes to standard error, and the JSON is the same as for a new project. */
export function printImport({ replaced, ...result }: ImportResult, json = false): void {
  if (replaced) {
    const kept = replaced.backup ? `That is kept as ${replaced.backup}.` : 'The new project has all of its files.';
    console.error(printable(`${result.project} held ${replaced.held}. ${kept}`));
  }
  if (json) return printJson(result);
  const { project, design, report, run, ...summary } = result;
  print(
    runLines(run),
    `Imported ${design} into ${project}.`,
    '',
    summaryLines({ 'Revision 0': summary }),
    scenarioLines(summary),
    '',
    reportLines(report),
  );
}
