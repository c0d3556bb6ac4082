import { COST_UNITS, type NetPoint, type NetReport } from '../operations/net/types.ts';
import { print, ps, summaryLines, table } from './text.ts';

const POINTS_IN_TEXT = 25;
const PARTS_IN_TEXT = 20;

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Evenly spread, with both ends. */
function shownPoints(count: number): number[] {
  const shown = Math.min(count, POINTS_IN_TEXT);
  return Array.from({ length: shown }, (_, index) => Math.round((index * (count - 1)) / Math.max(1, shown - 1)));
}

function curveLines({ curve, costKind, algorithm }: NetReport): string[] {
  const rows = shownPoints(curve.length).map((index) => {
    const { cost, requiredTimePs, slackPs, buffers, boosters, widths, driver, meetsDesignLimits } = curve[index];
    const limits = meetsDesignLimits === null ? '-' : meetsDesignLimits ? 'met' : 'broken';
    const price = cost.toFixed(costKind === 'count' ? 0 : 3);
    return [
      index,
      price,
      ps(requiredTimePs),
      ps(slackPs),
      (boosters ?? buffers).length,
      widths.length,
      driver ?? 'port',
      limits,
    ];
  });
  const inserted = algorithm === 'booster' ? '>Boosters' : '>Buffers';
  const header = [
    '>Point',
    `>Cost ${COST_UNITS[costKind]}`,
    '>Required ps',
    '>Slack ps',
    inserted,
    '>Sized wires',
    'Driver',
    'Limits',
  ];
  const more = curve.length > rows.length ? [`${rows.length} of ${curve.length} points. --json lists them all.`] : [];
  return [...table(header, rows), ...more];
}

function partLines({ buffers, boosters = [], widths }: NetPoint, index: number): string[] {
  const at = ({ xUm, yUm }: { xUm: number; yUm: number }): string => `(${xUm.toFixed(2)}, ${yUm.toFixed(2)})`;
  const parts = [
    ...buffers.map((buffer) => `${buffer.cell} at ${at(buffer)}`),
    ...boosters.map((place) => `Booster at ${at(place)}`),
    ...widths.map(({ from, to, width }) => `Width ${width} from ${at(from)} to ${at(to)}`),
  ];
  if (parts.length === 0) return [];
  const more = parts.length > PARTS_IN_TEXT ? [`and ${parts.length - PARTS_IN_TEXT} more`] : [];
  return ['', `Point ${index}, in µm`, ...[...parts.slice(0, PARTS_IN_TEXT), ...more].map((line) => `  ${line}`)];
}

function appliedLines({ applied }: NetReport): string[] {
  if (!applied) return [];
  const { point, revision, before, after } = applied;
  if (revision === null) return ['', `Point ${point} is the net as it stands, so no revision was made.`];
  return [
    '',
    summaryLines({ Before: before, After: after }),
    '',
    `Saved point ${point} as revision ${revision}.`,
  ].flat();
}

export function printNetReport(report: NetReport): void {
  const { net, sinks, positions, algorithm, curve } = report;
  const detailed = report.applied?.point ?? curve.length - 1;
  print(
    `Net ${net}: ${counted(sinks, 'sink')}, ${counted(positions, 'position')}, solved by ${algorithm}`,
    `Required at the driver: ${ps(report.currentRequiredTimePs)} ps now, ${ps(report.bestRequiredTimePs)} ps at best`,
    report.notes,
    '',
    curveLines(report),
    partLines(curve[detailed], detailed),
    appliedLines(report),
    report.applied?.warning ?? [],
  );
}
