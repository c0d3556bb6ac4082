/** The list of changes between two revisions, and carrying some of them to the current one. */
import { basename } from 'node:path';
import { UserError } from '../../app/common/errors.ts';
import { differencesBeyondEdits } from '../../app/design/diff.ts';
import type { Edit } from '../../app/design/edits.ts';
import type { Reason } from '../../app/design/reason.ts';
import { type Application, applyList } from '../../app/eco/apply.ts';
import { counted } from '../../app/eco/change-list.ts';
import { type ChangeQuery, queryChanges } from '../../app/eco/change-query.ts';
import { type ChangedCell, changedCells, type ChangeRow } from '../../app/eco/change-rows.ts';
import { readEcoList } from '../../app/eco/read.ts';
import { textOf } from '../../app/formats/source.ts';
import { enclosing } from '../../app/view/layout.ts';
import { readInput } from '../inputs/read.ts';
import { carryRows, type Difference, differenceBetween, refuseConflicts, rowsToCarry } from '../project/difference.ts';
import type { Origin } from '../project/records.ts';
import { requireWritable } from './editing.ts';
import type { Session } from './session.ts';
import { type Page, pageOf, type Slice } from './timing.ts';

export interface Pair {
  from: number;
  to: number;
}

interface ShownDifference extends Difference {
  rows: ChangeRow[];
  cells: ChangedCell[];
  beyondEdits: string[];
  /** Of each revision. */
  dbuPerUm: number[];
}

type Asked = Pair & { query?: ChangeQuery };

/** A change may have been made in several steps. The one that won most speaks for it. */
const bestReason = (edits: Edit[]): Reason | null =>
  edits.reduce<Reason | null>((best, { reason }) => (reason && (!best || reason.won > best.won) ? reason : best), null);

export function differenceOf(session: Session, { from, to }: Pair): ShownDifference {
  return session.remember('difference', [from, to], () => {
    const { workspace } = session;
    const [before, after] = [from, to].map((id) => workspace.designAt(id));
    const difference = differenceBetween(workspace.file, { from, to, before, after });
    const edits = difference.changes.map(({ steps }) => steps.map((step) => difference.edits[step]));
    const cells = edits.map((own) => changedCells(before, after, own));
    return {
      ...difference,
      rows: difference.changes.map(({ kind, subject, detail }, row) => {
        return { row, kind, subject, detail, bounds: enclosing(cells[row]), reason: bestReason(edits[row]) };
      }),
      cells: cells.flat(),
      beyondEdits: differencesBeyondEdits(before, after),
      dbuPerUm: [before, after].map(({ floorplan }) => floorplan.dbuPerUm),
    };
  });
}

function listedRows(session: Session, { from, to, query }: Asked): ChangeRow[] {
  const { rows } = differenceOf(session, { from, to });
  return query ? session.remember('changes', [from, to, query], () => queryChanges(rows, query)) : rows;
}

/** Saves what was applied as a revision, and returns its label, or throws the conflicts. */
function keep(session: Session, outcome: Application, label: string, origin: Origin): string {
  session.forgetEditor();
  refuseConflicts(outcome);
  if (outcome.edits.length === 0) throw new UserError('Nothing was changed: the list is empty.');
  session.stage({ label, origin, edits: outcome.edits });
  session.save();
  return label;
}

export const CHANGE_VIEWS = {
  changes: (session: Session, request: Asked & Slice): Page<ChangeRow> => pageOf(listedRows(session, request), request),
  /** The `row` of every change that the query lists, in its order, and how many there are without a filter. */
  changeRows: (session: Session, request: Asked): { rows: number[]; all: number } => ({
    rows: listedRows(session, request).map(({ row }) => row),
    all: differenceOf(session, request).rows.length,
  }),
  /** Makes, or takes back, some rows of `changes` in the current revision. Returns what it did, in words. */
  carryChanges(session: Session, request: Pair & { rows: number[]; isRevert: boolean }): string {
    requireWritable(session);
    const { from, to, isRevert } = request;
    const { design, revision, timer } = session.workspace;
    const difference = differenceOf(session, request);
    if (difference.dbuPerUm.some((units) => units !== design.floorplan.dbuPerUm)) {
      throw new UserError('Nothing was changed: those revisions have other database units than this one.');
    }
    const rows = rowsToCarry(design, difference, request.rows, isRevert);
    const skipped = new Set(request.rows).size - rows.length;
    const state = `revision ${revision} ${isRevert ? 'does not have' : 'already has'}`;
    if (rows.length === 0) {
      const advice = isRevert ? '' : ` To pick from them, check out a revision without them, such as ${from}.`;
      throw new UserError(`Nothing was changed: ${state} the ticked changes.${advice}`);
    }
    session.markDontTouch();
    const label = `${isRevert ? 'Revert' : 'Pick'} ${counted(rows.length, 'change')} of ${from} → ${to}`;
    const origin = { command: isRevert ? 'revert' : 'pick', from, to };
    keep(session, carryRows(timer, difference, rows, isRevert), label, origin);
    return skipped > 0 ? `${label}, leaving out ${skipped} that ${state}` : label;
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
