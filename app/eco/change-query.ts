/** Filters and sorts a list of changes. */
import type { ViolationKind } from '../design/reason.ts';
import { holdsInOrder } from '../view/search.ts';
import type { ChangeRow } from './change-rows.ts';

export const CHANGE_ORDERS = ['list', 'kind', 'subject', 'detail', 'reason', 'worth'] as const;

export interface ChangeQuery {
  /** Part of the subject, the detail or the reason's pin, in any case. `*` stands for anything. */
  text: string;
  kind: ChangeRow['kind'] | null;
  /** `none` asks for the changes without a reason. */
  check: ViolationKind | 'none' | null;
  order: (typeof CHANGE_ORDERS)[number];
  isDescending: boolean;
}

const compareText = new Intl.Collator('en', { numeric: true }).compare;

const ORDERS: Record<ChangeQuery['order'], (a: ChangeRow, b: ChangeRow) => number> = {
  list: (a, b) => a.row - b.row,
  kind: (a, b) => compareText(a.kind, b.kind),
  subject: (a, b) => compareText(a.subject, b.subject),
  detail: (a, b) => compareText(a.detail, b.detail),
  reason: ({ reason: a }, { reason: b }) => (a && b ? compareText(a.check, b.check) || compareText(a.pin, b.pin) : 0),
  worth: (a, b) => (a.reason?.won ?? 0) - (b.reason?.won ?? 0),
};

export function queryChanges<Row extends ChangeRow>(rows: Row[], query: ChangeQuery): Row[] {
  const { kind, check, order, isDescending } = query;
  const parts = query.text.trim().toLowerCase().split('*').filter(Boolean);
  const kept = rows.filter(
    (row) =>
      (kind === null || row.kind === kind) &&
      (check === null || (row.reason?.check ?? 'none') === check) &&
      [row.subject, row.detail, row.reason?.pin ?? ''].some((text) => holdsInOrder(text.toLowerCase(), parts)),
  );
  // In either direction, the changes that have nothing in the column come last.
  const lacks = (row: Row): number => Number((order === 'reason' || order === 'worth') && !row.reason);
  return kept.sort((a, b) => lacks(a) - lacks(b) || (isDescending ? -1 : 1) * ORDERS[order](a, b));
}
