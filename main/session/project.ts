/** The project as a whole: its revisions, and the first sight of it. */
import { UserError } from '../../app/common/errors.ts';
import { cellCount } from '../../app/design/queries.ts';
import { cellSlacks } from '../../app/timing/reports/summary.ts';
import { type ListedRevision, listRevisions } from '../operations/revisions.ts';
import type { ProjectFile } from '../project/project-file.ts';
import type { ImportReport, InputKind } from '../project/records.ts';
import { packLayout } from './glance.ts';
import type { Session } from './session.ts';

export interface ProjectView {
  path: string;
  design: string;
  current: number;
  /** The revision that brought the design from which the current one was edited. */
  base: number;
  revisions: ListedRevision[];
  isPlaced: boolean;
  isReadOnly: boolean;
  inputs: { kind: InputKind; name: string }[];
  report: ReportView;
}

/** The import report, with its longest list cut short. */
export interface ReportView extends Omit<ImportReport, 'unconstrainedEndpoints'> {
  unconstrained: { reason: string; count: number; pins: string[] }[];
}

const LISTED_PINS = 300;
const reports = new WeakMap<ProjectFile, ReportView>();

function reportOf(file: ProjectFile): ReportView {
  if (!reports.has(file)) {
    const { unconstrainedEndpoints, ...rest } = file.report();
    const byReason = Map.groupBy(unconstrainedEndpoints, ({ reason }) => reason);
    const unconstrained = Array.from(byReason, ([reason, all]) => {
      return { reason, count: all.length, pins: all.slice(0, LISTED_PINS).map(({ pin }) => pin) };
    });
    reports.set(file, { ...rest, unconstrained });
  }
  return reports.get(file) as ReportView;
}

export function projectView(file: ProjectFile, current = file.currentRevision()): ProjectView {
  const inputs = file.inputList().map(({ kind, name }) => ({ kind, name }));
  return {
    path: file.path,
    design: file.designName(),
    current: file.revision(current).id,
    base: file.baseOf(current),
    revisions: listRevisions(file).map((revision) => ({ ...revision, isCurrent: revision.id === current })),
    isPlaced: inputs.some(({ kind }) => kind === 'def'),
    isReadOnly: file.isReadOnly,
    inputs,
    report: reportOf(file),
  };
}

export function packedLayout(session: Session, isTimed: boolean): ArrayBuffer {
  const { workspace } = session;
  const { imported, design, constraints, revision } = workspace;
  const slacks = isTimed ? cellSlacks(workspace.timer) : new Float32Array(cellCount(design)).fill(Infinity);
  if (isTimed) session.sentSlacks = { revision, slacks };
  return packLayout(imported, design, constraints, slacks);
}

type Description = { revision: number; of: number; label: string; note: string };

export const PROJECT_VIEWS = {
  /** The project at the revision that was asked for, which a read-only file need not be told of. */
  checkOut({ workspace: { file, revision } }: Session): ProjectView {
    if (!file.isReadOnly) file.checkOut(revision);
    return projectView(file, revision);
  },
  /** Like every question, this first saves the change that was just made. */
  savedProject({ workspace, lastSaved }: Session): ProjectView {
    if (lastSaved === null) throw new UserError('The change could not be saved, and was taken back.');
    return projectView(workspace.file, lastSaved);
  },
  describeRevision({ workspace: { file } }: Session, { revision, of, label, note }: Description): ProjectView {
    file.describe(of, label, note);
    return projectView(file, revision);
  },
  layout: (session: Session): ArrayBuffer => packedLayout(session, true),
};
