/** Changes by hand, and the net lab. Each change is a revision. */
import { UserError } from '../../app/common/errors.ts';
import {
  describeDecapLoss,
  decapAreaUm2,
  decapLoss,
  decapLostBy,
  decapsOf,
} from '../../app/design/legalize/fillers.ts';
import { isFillEdit } from '../../app/design/legalize/legal-edits.ts';
import { findMisplaced } from '../../app/design/legalize/misplaced.ts';
import { nameOf, withoutEscapes } from '../../app/design/names.ts';
import { cellCount, findCell } from '../../app/design/queries.ts';
import { commandOfEdit } from '../../app/shell/echo.ts';
import type { SlackSummary } from '../../app/timing/report-types.ts';
import { slackSummary } from '../../app/timing/reports/summary.ts';
import type { SizeFamily } from '../../app/view/editor.ts';
import { cellsNamedBy, type Effect, pushedBy } from '../../app/view/forecast.ts';
import type { CellChoice, HandEdit, Proposal } from '../../app/view/hand-edits.ts';
import { inspect, type Inspection } from '../../app/view/inspect.ts';
import { type LayoutPatch, patchOf } from '../../app/view/layout.ts';
import { packColumns } from '../../app/view/packing.ts';
import { type Lens, timerIn } from '../../app/view/scenarios.ts';
import { exists, requireTarget, type Target } from '../../app/view/targets.ts';
import { counted } from '../../app/eco/change-list.ts';
import { LEGALIZED, legalizeIn } from '../operations/legalize.ts';
import type { DontTouchChange } from '../project/dont-touch.ts';
import { hasLayout, keepLayout } from './glance.ts';
import { packedLayout } from './project.ts';
import type { Session } from './session.ts';

/** All that the window needs in order to show an edit. It travels as columns. */
export interface EditResult extends LayoutPatch {
  /** Null if the edit changed nothing. */
  label: string | null;
  /** How many other cells made room. */
  pushed: number;
  decapLostUm2: number;
  setup: SlackSummary;
  /** Of the lens's check and scenario. */
  seen: SlackSummary;
  /** A new buffer, or else what was selected, if that is still there. */
  selection: Inspection | null;
}

export function requireWritable({ workspace: { file } }: Session): void {
  if (file.isReadOnly) throw new UserError(`${file.path} is read-only. Work on a copy to change it.`);
}

/** What an edit would do or, as text, why it cannot be made. With the effect comes all that is needed to show it. */
export type EditPreview = { effect: string } | ({ effect: Effect } & EditResult);

/** A buffer without a library cell takes the best. */
export type AskedEdit = HandEdit | { action: 'insertBuffer'; net: number; x: number; y: number; master?: undefined };

interface EditRequest extends Lens {
  edit: AskedEdit;
  selected: Target | null;
}

/** The cells' slacks as the window has them. */
function shownSlacks(session: Session, lens: Lens): Float32Array {
  session.look(lens);
  const { revision } = session.workspace;
  if (session.sentSlacks?.revision !== revision) session.sentSlacks = { revision, slacks: session.cellSlacks() };
  return session.sentSlacks.slacks;
}

/** For a design that has the edits applied, and with them these slacks. */
function resultOf(
  { workspace: { imported, design, timer }, editor }: Session,
  { label, edits, cells }: Proposal,
  { selected, ...lens }: EditRequest,
  [oldSlacks, slacks]: Float32Array[],
): EditResult {
  const added = edits.flatMap((one) =>
    one.kind === 'addCell' && !isFillEdit(design, one) ? [findCell(design, one.cell)] : [],
  );
  const target: Target | null = added.length > 0 ? { kind: 'cell', id: added[0] } : selected;
  return {
    ...patchOf(imported, design, cellsNamedBy(design, edits), oldSlacks, slacks),
    label: edits.length > 0 ? label : null,
    pushed: pushedBy(design, edits, cells).length,
    decapLostUm2: decapLostBy(design, edits),
    setup: slackSummary(timer, 'setup'),
    seen: slackSummary(timerIn(timer, lens), lens.check ?? 'setup'),
    selection:
      target && exists(design, target)
        ? inspect(imported, timerIn(timer, lens), target, editor.permissions, lens.check)
        : null,
  };
}

function decided(session: Session, { edit, scenario, check }: Omit<EditRequest, 'selected'>): HandEdit {
  if (edit.action !== 'insertBuffer' || edit.master !== undefined) return edit;
  const key = [session.workspace.revision, edit, scenario, check];
  return {
    ...edit,
    master: session.remember('buffer', key, () => session.editor.bestBuffer(edit, { scenario, check })),
  };
}

function edit(session: Session, request: EditRequest): ArrayBuffer {
  requireWritable(session);
  const { revision } = session.workspace;
  const oldSlacks = shownSlacks(session, request);
  const handEdit = decided(session, request);
  const applied = session.editor.apply(handEdit);
  const { label, edits } = applied;
  const origin = {
    command: 'edit',
    action: request.edit.action,
    tcl: commandOfEdit(session.workspace.design, handEdit, applied),
  };
  if (edits.length > 0) session.stage({ label, origin, edits });
  const slacks = session.cellSlacks();
  session.sentSlacks = { revision, slacks };
  return packColumns(resultOf(session, applied, request, [oldSlacks, slacks]));
}

/** An effect, or why the change cannot be made. */
export function effectOrRefusal(measure: () => Effect): Effect | string {
  try {
    return measure();
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}

function tryEdit(
  session: Session,
  request: Omit<EditRequest, 'selected'>,
  look?: (applied: Proposal) => void,
): Effect | string {
  const { scenario, check } = request;
  return effectOrRefusal(() => session.editor.effectOf(decided(session, request), { scenario, check }, look));
}

function previewEdit(session: Session, request: EditRequest): ArrayBuffer {
  const oldSlacks = shownSlacks(session, request);
  let result: EditResult | undefined;
  const effect = tryEdit(session, request, (applied) => {
    result = resultOf(session, applied, request, [oldSlacks, session.cellSlacks()]);
  });
  return packColumns({ ...result, effect });
}

function setDontTouch(
  session: Session,
  { cells, nets, isSet }: { cells: number[]; nets: number[]; isSet: boolean },
): string {
  requireWritable(session);
  const { design } = session.workspace;
  for (const id of cells) requireTarget(design, { kind: 'cell', id });
  for (const id of nets) requireTarget(design, { kind: 'net', id });
  const dontTouch: DontTouchChange = {
    cells: cells.map((cell) => nameOf(design.cells.names, cell)),
    nets: nets.map((net) => nameOf(design.nets.names, net)),
    isSet,
  };
  const names = [...dontTouch.cells, ...dontTouch.nets];
  const subject = names.length === 1 ? withoutEscapes(names[0]) : `${names.length} cells`;
  const label = `${isSet ? 'Set' : 'Clear'} dont_touch on ${subject}`;
  session.workspace.commit(label, { command: 'edit', action: 'dontTouch', dontTouch }, []);
  session.forgetEditor();
  return label;
}

/** Marks every decap dont_touch or, if all are marked, clears their marks. */
function toggleDecaps(session: Session): string {
  requireWritable(session);
  session.markDontTouch();
  const { design, constraints } = session.workspace;
  const [decaps, marked] = [decapsOf(design), new Set(constraints.dontTouchCells)];
  if (decaps.length === 0) throw new UserError('This design has no decaps.');
  const dontTouch: DontTouchChange = {
    cells: [],
    nets: [],
    decaps: true,
    isSet: !decaps.every((cell) => marked.has(cell)),
  };
  const label = dontTouch.isSet ? 'Keep the decaps' : 'Let the decaps give way';
  session.workspace.commit(label, { command: 'edit', action: 'dontTouch', dontTouch }, []);
  session.forgetEditor();
  return label;
}

/** Returns what it did, in words. */
function legalize(session: Session): string {
  requireWritable(session);
  session.markDontTouch();
  const { timer, design } = session.workspace;
  const decapUm2 = decapAreaUm2(design);
  const { edits, moved, longestDistanceUm } = legalizeIn(timer);
  const left = findMisplaced(design).size;
  const rest = left > 0 ? `. ${counted(left, 'misplaced cell')} could not move` : '';
  if (edits.length === 0) return left > 0 ? `Nothing was changed${rest}` : 'The placement is legal already';
  session.forgetEditor();
  session.stage({ label: LEGALIZED, origin: { command: 'legalize' }, edits });
  session.save();
  const decap = describeDecapLoss(decapLoss(decapUm2, design)).slice(0, -1);
  return `${LEGALIZED}: ${counted(moved, 'cell')} moved, by up to ${longestDistanceUm.toFixed(2)} µm${rest}${decap && `. ${decap}`}`;
}

export const EDITING_VIEWS = {
  /** Does the work that would otherwise delay the first edit, and the next opening. Lists the library's buffers. */
  prepare(session: Session): string[] {
    const { file, revision, design } = session.workspace;
    if (cellCount(design) === 0) return [];
    if (!hasLayout(file, revision)) keepLayout(file, revision, packedLayout(session, {}));
    return session.editor.buffers();
  },
  // These three are asked ahead of the user, and may cross a change that makes them moot. That is an answer, not a fault.
  sizes(session: Session, { cells }: { cells: CellChoice }): SizeFamily[] {
    const isGone =
      typeof cells !== 'string' && cells.some((id) => !exists(session.workspace.design, { kind: 'cell', id }));
    return isGone ? [] : session.editor.families(cells);
  },
  tryEdit: (session: Session, request: Omit<EditRequest, 'selected'>): Effect | string => tryEdit(session, request),
  previewEdit,
  edit,
  setDontTouch,
  toggleDecaps,
  legalize,
};
