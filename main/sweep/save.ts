import {
  describeValues,
  type PointOrigin,
  type PointValues,
  type SweepResults,
  sweepsIn,
} from '../../app/sweep/results.ts';
import type { ProjectFile } from '../project/project-file.ts';
import type { InputFile, InputSet } from '../project/records.ts';
import type { Point } from './plan.ts';
import type { PointResult } from './point.ts';

export interface FailedPoint {
  point: number;
  values: PointValues;
  reason: string;
}

export interface SweepReport extends Omit<SweepResults, 'sweep'> {
  /** Null if no point has been saved. */
  sweep: number | null;
  failed: FailedPoint[];
  /** The optimiser's, each once. */
  warnings: string[];
}

/** Only a clock's period differs, so the parent's import report still holds, and nothing need be read again. */
function inputsWith(file: ProjectFile, parent: number, { sdc }: Point): InputSet {
  const settings = file.settings(parent);
  const added = sdc.map(({ mode, name, text }): InputFile => {
    return { kind: 'sdc', name, scope: settings.modes && mode, content: Buffer.from(text) };
  });
  const inputs = [...file.inputs(undefined, parent), ...added];
  return { design: file.designName(parent), inputs, settings, report: file.report(parent) };
}

/**
 * Saves each point as a child of `parent`. The current revision stays, since no one point is the result. Points of
 * the same `batch` join one sweep, and none is saved twice.
 */
export function savePoints(
  file: ProjectFile,
  parent: number,
  points: [Point, () => PointResult][],
  batch?: string,
): Omit<SweepReport, 'failed'> {
  const origins = file.revisions().flatMap(({ origin }) => (origin.command === 'sweep' ? [origin] : []));
  const earlier = origins.filter((origin) => batch !== undefined && origin.batch === batch);
  const sweep = Number(
    earlier[0]?.sweep ?? origins.reduce((most, origin) => Math.max(most, Number(origin.sweep)), 0) + 1,
  );
  const saved = new Set(earlier.map(({ point }) => point));
  const told = new Set<string>();
  for (const [own, resultOf] of points.filter(([{ point }]) => !saved.has(point))) {
    const { point, values, periodPs, choices, sdc } = own;
    const { edits, changes, after, warnings } = resultOf();
    for (const warning of warnings) told.add(warning);
    const origin: PointOrigin = { command: 'sweep', sweep, point, values, changes, periodPs };
    file.addRevision({
      ...{ parent, edits, figures: after, keepsCurrent: true },
      label: `Sweep ${sweep}: ${describeValues(values)}`,
      origin: { ...choices, ...origin, batch },
      inputs: sdc.length > 0 ? inputsWith(file, parent, own) : undefined,
    });
  }
  const none = { sweep: null, parent, before: file.revision(parent).figures, points: [], fastest: null };
  return { ...(sweepsIn(file.revisions()).find((one) => one.sweep === sweep) ?? none), warnings: [...told] };
}
