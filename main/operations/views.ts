/** The quick questions that the workbench asks of an open project. */
import { NONE } from '../../app/common/columns.ts';
import { isPinPlaced, pinX, pinY } from '../../app/design/queries.ts';
import { worstPaths } from '../../app/timing/paths.ts';
import type { Check, LimitViolation, PathStage, TimingPath, TimingSummary } from '../../app/timing/report-types.ts';
import { cellSlacks, limitViolations, timingSummary } from '../../app/timing/reports.ts';
import { inspect, type Inspection, ownerOfPin, type Target } from '../../app/view/inspect.ts';
import { layoutOf } from '../../app/view/layout.ts';
import { packColumns } from '../../app/view/packing.ts';
import { findReportedPin, type Match, searchNames } from '../../app/view/search.ts';
import { CLOCK_VIEWS } from '../clock/views.ts';
import type { ImportReport, InputKind } from '../project/records.ts';
import type { Workspace } from '../project/workspace.ts';
import { type ListedRevision, listRevisions } from './revisions.ts';

export interface ProjectView {
  path: string;
  design: string;
  current: number;
  revisions: ListedRevision[];
  /** Of the fastest clock. */
  periodPs: number | null;
  isPlaced: boolean;
  inputs: { kind: InputKind; name: string }[];
  report: ImportReport;
}

/** Where a reported pin is. */
export interface Located {
  owner: Target | null;
  at: { x: number; y: number } | null;
}

export interface PathView extends TimingPath {
  stages: (PathStage & Located)[];
}

export interface TimingView {
  summary: TimingSummary;
  paths: Record<Check, PathView[]>;
  violations: (LimitViolation & Located)[];
}

const LISTED_PATHS = 50;
const LISTED_VIOLATIONS = 200;
const LISTED_MATCHES = 30;

function openProject({ file, constraints }: Workspace): ProjectView {
  const periods = constraints.clocks.map((clock) => clock.period);
  const inputs = file.inputList().map(({ kind, name }) => ({ kind, name }));
  const revisions = listRevisions(file);
  return {
    path: file.path,
    design: file.designName(),
    current: file.revision(file.currentRevision()).id,
    revisions,
    periodPs: periods.length > 0 ? Math.min(...periods) : null,
    isPlaced: inputs.some(({ kind }) => kind === 'def'),
    inputs,
    report: file.report(),
  };
}

function timing({ timer, design }: Workspace): TimingView {
  const locate = <T extends { pin: string }>(item: T): T & Located => {
    const pin = findReportedPin(design, item.pin);
    if (pin === NONE) return { ...item, owner: null, at: null };
    const at = isPinPlaced(design, pin) ? { x: pinX(design, pin), y: pinY(design, pin) } : null;
    return { ...item, owner: ownerOfPin(design, pin), at };
  };
  const pathsOf = (check: Check): PathView[] =>
    worstPaths(timer, { check, count: LISTED_PATHS }).map((path) => ({ ...path, stages: path.stages.map(locate) }));
  return {
    summary: timingSummary(timer),
    paths: { setup: pathsOf('setup'), hold: pathsOf('hold') },
    violations: limitViolations(timer).slice(0, LISTED_VIOLATIONS).map(locate),
  };
}

export const VIEWS = {
  openProject,
  checkOut(workspace: Workspace): ProjectView {
    workspace.file.checkOut(workspace.revision);
    return openProject(workspace);
  },
  timing,
  layout: ({ imported, design, timer }: Workspace): ArrayBuffer =>
    packColumns(layoutOf(imported, design, cellSlacks(timer))),
  inspect: ({ imported, timer }: Workspace, { target }: { target: Target }): Inspection =>
    inspect(imported, timer, target),
  search: ({ design }: Workspace, { text }: { text: string }): Match[] => searchNames(design, text, LISTED_MATCHES),
  ...CLOCK_VIEWS,
};

export type ViewName = keyof typeof VIEWS;
export type ViewResult<Name extends ViewName> = ReturnType<(typeof VIEWS)[Name]>;
