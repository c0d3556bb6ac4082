/** Two revisions side by side, and carrying single changes from them to the current one. */
import { basename } from 'node:path';
import { UserError } from '../../app/common/errors.ts';
import { type Edit, invertEdits } from '../../app/design/edits.ts';
import { type Application, applyChanges, applyList } from '../../app/eco/apply.ts';
import { counted } from '../../app/eco/change-list.ts';
import { diffDesigns } from '../../app/design/diff.ts';
import { type Change, groupChanges } from '../../app/eco/groups.ts';
import { readEcoList } from '../../app/eco/read.ts';
import { textOf } from '../../app/formats/source.ts';
import { CHANGE_KINDS, type ChangedCell, changedCells, type ChangeRow } from '../../app/eco/change-rows.ts';
import { histogramOf, type SlackHistogram } from '../../app/view/histogram.ts';
import { enclosing } from '../../app/view/layout.ts';
import { packColumns } from '../../app/view/packing.ts';
import { readInput } from '../inputs/read.ts';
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
}

const LISTED_CONFLICTS = 3;

interface Difference {
  edits: Edit[];
  changes: (Change & { cells: ChangedCell[] })[];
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
    return { edits, changes };
  });
}

function slacksAt(session: Session, side: string, revision: number): number[] {
  return session.remember(side, revision, () => {
    const slacks: number[] = [];
    session.goTo(revision);
    session.workspace.timer.forEachEndpoint('setup', (_, slack) => slacks.push(slack));
    return slacks;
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
    const cells = differenceOf(session, pair).changes.flatMap((change) => change.cells);
    const sides = (['from', 'to'] as const).map((side): [string, number[]] => [
      `Revision ${pair[side]}`,
      slacksAt(session, side, pair[side]),
    ]);
    const fields = cells.flatMap(({ left, bottom, right, top, kind }) => [
      left,
      bottom,
      right,
      top,
      CHANGE_KINDS.indexOf(kind),
    ]);
    return packColumns({ histogram: histogramOf(sides), cells: Int32Array.from(fields) } satisfies Comparison);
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
    const { edits, changes } = differenceOf(session, request);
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
