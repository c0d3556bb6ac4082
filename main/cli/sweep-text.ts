import { describeValues, powerOf } from '../../app/sweep/results.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { tnsOf } from '../../app/view/figures.ts';
import type { SweepReport } from '../sweep/save.ts';
import { print, printable, printJson, ps, table } from './text.ts';

const FIGURES = ['>Worst slack ps', '>TNS ps', '>Hold ps', '>Over limits', '>Area µm²', '>Power µW', '>Changes'];

/** The start's quick estimate of power does not compare with an analysis. */
const figuresOf = (summary: TimingSummary, isAnalysed = false): (string | number)[] => [
  ...[summary.setup.worstSlackPs, tnsOf(summary.setup), summary.hold.worstSlackPs].map(ps),
  summary.slewViolations + summary.capViolations + summary.fanoutViolations,
  summary.areaUm2.toFixed(1),
  isAnalysed && !summary.power ? '-' : powerOf(summary).toFixed(1),
];

export function showSweep(project: string, report: SweepReport, json: boolean | undefined): void {
  const { parent, before, points, failed, fastest } = report;
  if (json) printJson(report);
  else if (points.length > 0) {
    const rows = points.map(({ isOnFront, revision, values, after, changes }) => [
      ...[isOnFront ? '*' : '', revision, describeValues(values)],
      ...[...figuresOf(after), changes],
    ]);
    print(
      table(
        ['', '>Revision', 'Point', ...FIGURES],
        [['', parent, 'the start', ...figuresOf(before, Boolean(points[0].after.power)), 0], ...rows],
      ),
      '',
    );
    print(
      'A star marks the best front: no other point is as good in slack, TNS, area, power and changes, and better in one.',
    );
    if (fastest)
      print(`The fastest clock that closed has a period of ${fastest.periodPs} ps, in revision ${fastest.revision}.`);
    else if (points[0].periodPs !== null) print('No period closed.');
    print(`To go on from a point: slackline revisions ${project} --checkout REVISION`);
  }
  for (const warning of report.warnings) printError(`warning: ${warning}`);
  for (const { point, values, reason } of failed)
    printError(`Point ${point} (${describeValues(values)}) has no result: ${reason}`);
}

export const printError = (line: string): void => console.error(printable(line));
