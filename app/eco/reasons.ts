import type { Edit } from '../design/edits.ts';
import type { Reason } from '../design/reason.ts';

/** What an edit changes. A cell that is added and later resized is still one subject. */
function subjectOf(edit: Edit): string {
  if (edit.kind === 'reconnect') return `pin ${edit.pin.join(' ')}`;
  return 'cell' in edit ? `cell ${edit.cell}` : `net ${edit.net}`;
}

/** A net difference, each edit with the reason of the last step of `history` that changed the same thing. */
export function withReasons(difference: readonly Edit[], history: readonly Edit[]): Edit[] {
  const reasons = new Map<string, Reason | undefined>();
  for (const edit of history) {
    // Being pushed aside later does not undo why a cell was added or resized.
    if (edit.reason || edit.kind !== 'move') reasons.set(subjectOf(edit), edit.reason);
  }
  return difference.map((edit) => {
    const reason = reasons.get(subjectOf(edit));
    return reason ? { ...edit, reason } : edit;
  });
}
