/** The project as a whole: its revisions, and the first sight of it. */
import { UserError } from '../../app/common/errors.ts';
import { cellCount } from '../../app/design/queries.ts';
import { packColumns } from '../../app/view/packing.ts';
import type { Lens } from '../../app/view/scenarios.ts';
import { type ListedRevision, listRevisions } from '../operations/revisions.ts';
import type { ProjectFile } from '../project/project-file.ts';
import type { ImportReport, InputEntry } from '../project/records.ts';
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
  /** These four are those of the current revision. A lone corner or mode need have no name. */
  inputs: Pick<InputEntry, 'kind' | 'name' | 'scope'>[];
  corners: string[];
  modes: string[];
  report: ReportView;
}

/** The import report, with its longest list cut short. */
export interface ReportView extends Omit<ImportReport, 'unconstrainedEndpoints'> {
  unconstrained: { reason: string; count: number; pins: string[] }[];
}

const LISTED_PINS = 300;
const lastReports = new WeakMap<ProjectFile, { inputSet: number; report: ReportView }>();

function reportOf(file: ProjectFile, revision: number): ReportView {
  const inputSet = file.inputSetOf(revision);
  if (lastReports.get(file)?.inputSet !== inputSet) {
    const { unconstrainedEndpoints, ...rest } = file.report(revision);
    const byReason = Map.groupBy(unconstrainedEndpoints, ({ reason }) => reason);
    const unconstrained = Array.from(byReason, ([reason, all]) => {
      return { reason, count: all.length, pins: all.slice(0, LISTED_PINS).map(({ pin }) => pin) };
    });
    lastReports.set(file, { inputSet, report: { ...rest, unconstrained } });
  }
  return lastReports.get(file)?.report as ReportView;
}

export function projectView(file: ProjectFile, current = file.currentRevision()): ProjectView {
  const inputs = file.inputList(current).map(({ kind, name, scope }) => ({ kind, name, scope }));
  const { corners = [], modes = [] } = file.settings(current);
  return {
    path: file.path,
    design: file.designName(current),
    current: file.revision(current).id,
    base: file.baseOf(current),
    revisions: listRevisions(file).map((revision) => ({ ...revision, isCurrent: revision.id === current })),
    isPlaced: inputs.some(({ kind }) => kind === 'def'),
    isReadOnly: file.isReadOnly,
    inputs,
    corners,
    modes,
    report: reportOf(file, current),
  };
}

function slacksToSend(session: Session, lens: Lens): Float32Array {
  session.look(lens);
  session.sentSlacks = { revision: session.workspace.revision, slacks: session.cellSlacks() };
  return session.sentSlacks.slacks;
}

/** Without a lens it is not timed. */
export function packedLayout(session: Session, lens: Lens | null): ArrayBuffer {
  const { imported, design, constraints } = session.workspace;
  const slacks = lens ? slacksToSend(session, lens) : new Float32Array(cellCount(design)).fill(Infinity);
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
  layout: (session: Session, lens: Lens): ArrayBuffer => packedLayout(session, lens),
  slacks: (session: Session, lens: Lens): ArrayBuffer => packColumns({ slack: slacksToSend(session, lens) }),
};
