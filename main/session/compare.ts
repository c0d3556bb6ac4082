/** Two revisions side by side, and carrying single changes from them to the current one. */
import { basename } from 'node:path';
import { UserError } from '../../app/common/errors.ts';
import { type Edit, invertEdits } from '../../app/design/edits.ts';
import { type Application, applyChanges, applyList } from '../../app/eco/apply.ts';
import { counted } from '../../app/eco/change-list.ts';
import { diffDesigns, differencesBeyondEdits } from '../../app/design/diff.ts';
import { type Change, groupChanges } from '../../app/eco/groups.ts';
import { readEcoList } from '../../app/eco/read.ts';
import { textOf } from '../../app/formats/source.ts';
import { CHANGE_KINDS, type ChangedCell, changedCells, type ChangeRow } from '../../app/eco/change-rows.ts';
import type { Check } from '../../app/timing/report-types.ts';
import { endpointSlacks } from '../../app/timing/reports/summary.ts';
import { histogramOf, type SlackHistogram } from '../../app/view/histogram.ts';
import { enclosing } from '../../app/view/layout.ts';
import { packColumns } from '../../app/view/packing.ts';
import { type ShiftSummary, type SlackShift, slackShifts, summariseShifts } from '../../app/view/slack-shifts.ts';
import { readInput } from '../inputs/read.ts';
import { inputChangesBetween } from '../operations/compare.ts';
import type { Origin } from '../project/records.ts';
import { requireWritable } from './editing.ts';
import type { Session } from './session.ts';
import { type Page, pageOf, type Slice } from './timing.ts';

interface Pair {
  from: number;
  to: number;
}

/** It travels as columns. */
export interface Comparison {
  /** The setup slacks of both revisions. */
  histogram: SlackHistogram;
  /** For each changed cell: left, bottom, right, top, and its place in `CHANGE_KINDS`. */
  cells: Int32Array;
  /** How the inputs differ, and what else the list of changes cannot tell. */
  notes: string[];
}

const LISTED_CONFLICTS = 3;

interface Difference {
  edits: Edit[];
  changes: (Change & { cells: ChangedCell[] })[];
  beyondEdits: string[];
  /** Of each revision. */
  dbuPerUm: number[];
}

function differenceOf(session: Session, { from, to }: Pair): Difference {
  return session.remember('difference', [from, to], () => {
    const [before, after] = [from, to].map((id) => session.workspace.designAt(id));
    const edits = diffDesigns(before, after);
    const changes = groupChanges(after.library, edits).map((change) => {
      return {
        ...change,
        cells: changedCells(
          before,
          after,
          change.steps.map((step) => edits[step]),
        ),
      };
    });
    const dbuPerUm = [before, after].map(({ floorplan }) => floorplan.dbuPerUm);
    return { edits, changes, beyondEdits: differencesBeyondEdits(before, after), dbuPerUm };
  });
}

/** By endpoint name. The session goes only where edits lead, so that it keeps its timer. */
function slacksAt(session: Session, side: string, revision: number): Record<Check, Record<string, number>> {
  return session.remember(side, revision, () => {
    const { workspace } = session;
    const isNear = workspace.sharesInputs(revision);
    if (isNear) session.goTo(revision);
    const timer = isNear ? workspace.timer : workspace.timerAt(revision);
    return { setup: endpointSlacks(timer, 'setup'), hold: endpointSlacks(timer, 'hold') };
  });
}

/** Saves what was applied as a revision, and returns its label, or throws the conflicts. */
function keep(session: Session, { conflicts, edits }: Application, label: string, origin: Origin): string {
  session.forgetEditor();
  if (conflicts.length > 0) {
    const reasons = conflicts.slice(0, LISTED_CONFLICTS).map(({ message }) => message);
    const rest = conflicts.length - reasons.length;
    throw new UserError(
      `Nothing was changed: ${reasons.join('; ')}.${rest > 0 ? ` There are ${rest} more conflicts.` : ''}`,
    );
  }
  if (edits.length === 0) throw new UserError('Nothing was changed: the list is empty.');
  session.stage({ label, origin, edits });
  session.save();
  return label;
}

export const COMPARE_VIEWS = {
  compare(session: Session, pair: Pair): ArrayBuffer {
    const { changes, beyondEdits } = differenceOf(session, pair);
    const cells = changes.flatMap((change) => change.cells);
    const inputs = inputChangesBetween(session.workspace.file, pair.from, pair.to);
    const notes = [...inputs.map(({ what, detail }) => `${what}: ${detail}`), ...beyondEdits];
    const sides = (['from', 'to'] as const).map((side): [string, number[]] => [
      `Revision ${pair[side]}`,
      Object.values(slacksAt(session, side, pair[side]).setup),
    ]);
    const fields = cells.flatMap(({ left, bottom, right, top, kind }) => [
      left,
      bottom,
      right,
      top,
      CHANGE_KINDS.indexOf(kind),
    ]);
    return packColumns({ histogram: histogramOf(sides), cells: Int32Array.from(fields), notes } satisfies Comparison);
  },
  slackShifts(
    session: Session,
    request: Pair & Slice & { check: Check },
  ): Page<SlackShift> & { summary: ShiftSummary } {
    const { from, to, check } = request;
    const { shifts, summary } = session.remember('shifts', [from, to, check], () => {
      const all = slackShifts(slacksAt(session, 'from', from)[check], slacksAt(session, 'to', to)[check]);
      return { shifts: all, summary: summariseShifts(all) };
    });
    return { ...pageOf(shifts, request), summary };
  },
  changes(session: Session, request: Pair & Slice): Page<ChangeRow> {
    const { total, rows } = pageOf(differenceOf(session, request).changes, request);
    return {
      total,
      rows: rows.map(({ kind, subject, detail, cells }) => ({ kind, subject, detail, bounds: enclosing(cells) })),
    };
  },
  /** Makes, or takes back, some rows of `changes` in the current revision. Returns the new revision's label. */
  carryChanges(session: Session, request: Pair & { rows: number[]; isRevert: boolean }): string {
    requireWritable(session);
    const { from, to, rows, isRevert } = request;
    const { edits, changes, dbuPerUm } = differenceOf(session, request);
    if (dbuPerUm.some((units) => units !== session.workspace.design.floorplan.dbuPerUm)) {
      throw new UserError('Nothing was changed: those revisions have other database units than this one.');
    }
    const places = new Set(rows.flatMap((row) => changes[row]?.steps ?? []));
    const chosen = edits.filter((_, index) => places.has(index));
    if (chosen.length === 0) throw new UserError('No change was chosen.');
    session.markDontTouch();
    const outcome = applyChanges(session.workspace.timer, isRevert ? invertEdits(chosen) : chosen);
    const label = `${isRevert ? 'Revert' : 'Pick'} ${counted(rows.length, 'change')} of ${from} → ${to}`;
    return keep(session, outcome, label, { command: isRevert ? 'revert' : 'pick', from, to });
  },
  /** The same for a list from the `json` or the `csv` export. */
  applyList(session: Session, { list: path }: { list: string }): string {
    requireWritable(session);
    session.markDontTouch();
    const { timer } = session.workspace;
    const outcome = applyList(timer, readEcoList(path, textOf(readInput(path)), timer.design));
    return keep(session, outcome, `Applied ${basename(path)}`, { command: 'apply', list: path });
  },
};
