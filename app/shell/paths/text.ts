/** The formats of `report_checks`. */
import { LATE } from '../../common/lanes.ts';
import { describePin, type Style, verdict } from '../report.ts';
import type { PathEnd } from '../../timing/paths/find.ts';
import { fullLines, headLines, type PathLayout } from './full-text.ts';
import { edgeTimes, startOf } from '../../timing/paths/points.ts';

export const FORMATS = ['full', 'full_clock', 'full_clock_expanded', 'short', 'end', 'slack_only', 'summary'] as const;
export type Format = (typeof FORMATS)[number];

const DIRECTIONS = ['input', 'output'];

const titleOf = ({ item, group }: PathEnd): string =>
  `${item.capture.side === LATE ? 'max_delay/setup' : 'min_delay/hold'} group ${group}`;

function endLines(paths: PathEnd[], style: Style): string[] {
  const row = (path: PathEnd): string => {
    const { launch } = edgeTimes(path);
    const figures = [launch + path.required, launch + path.arrival, path.slack].map((time) => style.time(time));
    return `${style.row(describePin(path.scenario.design, path.pin, DIRECTIONS), ...figures)} ${verdict(path.slack)}`;
  };
  const heading = [style.row('', 'Required', 'Actual'), ...style.heading('Endpoint', 'Delay', 'Delay', 'Slack')];
  return [...Map.groupBy(paths, titleOf)].flatMap(([title, own]) => [title, '', ...heading, ...own.map(row), '']);
}

function summaryLines(paths: PathEnd[], style: Style): string[] {
  const rows = paths.map((path) => {
    const [start, end] = [startOf(path), path.pin].map((pin) => describePin(path.scenario.design, pin, DIRECTIONS));
    return style.row(`${style.row(start)} ${style.row(end)}`, style.time(path.slack));
  });
  return [...style.heading(`${style.row('Startpoint')} ${style.row('Endpoint')}`, 'Slack'), ...rows, ''];
}

export function pathLines(
  paths: PathEnd[],
  format: Format,
  layout: Omit<PathLayout, 'expandsClocks'> & { style: Style },
): string[] {
  const { style } = layout;
  if (paths.length === 0) return ['No paths found.'];
  switch (format) {
    case 'end':
      return endLines(paths, style);
    case 'summary':
      return summaryLines(paths, style);
    case 'slack_only':
      return [
        ...style.heading('Group', 'Slack'),
        ...paths.map((one) => style.row(one.group, style.time(one.slack))),
        '',
      ];
    case 'short':
      return paths.flatMap((path) => [...headLines(path, layout.namesScenario), '']);
    default:
      return paths.flatMap((path) => fullLines(path, { ...layout, expandsClocks: format !== 'full' }));
  }
}
