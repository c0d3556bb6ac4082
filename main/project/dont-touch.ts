/** A dont_touch that is set by hand is a revision without edits, so it is undone and branched like any other change. */
import { NONE } from '../../app/common/columns.ts';
import { decapsOf } from '../../app/design/legalize/fillers.ts';
import { findCell, findNet } from '../../app/design/queries.ts';
import type { Constraints } from '../../app/timing/constraints/constraints.ts';
import type { Revision } from './records.ts';
import type { Workspace } from './workspace.ts';

/** A revision's `origin.dontTouch`, of which a script may have a list. Names are spelled as in DEF. */
export interface DontTouchChange {
  cells: string[];
  nets: string[];
  /** Stands for every decap, of which a chip has too many to name. */
  decaps?: boolean;
  isSet: boolean;
}

type Lists = Pick<Constraints, 'dontTouchCells' | 'dontTouchNets'>;
const fromSdc = new WeakMap<Constraints, Lists>();

const namesIn = (list: unknown): string[] =>
  Array.isArray(list) ? list.filter((name) => typeof name === 'string') : [];

/** Makes each mode's constraints hold the SDC's marks as the revision's history has changed them, and then `unsaved`. */
export function applyDontTouch(workspace: Workspace, unsaved: DontTouchChange[] = []): void {
  for (const { constraints } of workspace.modes) markMode(workspace, constraints, unsaved);
}

function markMode({ file, revision, design }: Workspace, constraints: Constraints, unsaved: DontTouchChange[]): void {
  const sdc = fromSdc.get(constraints) ?? { ...constraints };
  fromSdc.set(constraints, sdc);
  const byId = new Map(file.revisions().map((one) => [one.id, one]));
  const history: Revision[] = [];
  for (let one = byId.get(revision); one; one = byId.get(one.parent ?? NONE)) {
    history.push(one);
    byId.delete(one.id);
  }
  const [cells, nets] = [new Set(sdc.dontTouchCells), new Set(sdc.dontTouchNets)];
  const saved = history
    .reverse()
    .flatMap(({ origin }) => (/^(edit|shell)$/.test(origin.command) ? origin.dontTouch : []));
  for (const change of [...saved, ...unsaved] as (Partial<DontTouchChange> | undefined)[]) {
    if (!change) continue;
    const verb = change.isSet ? 'add' : 'delete';
    for (const name of namesIn(change.cells)) cells[verb](findCell(design, name));
    if (change.decaps) for (const cell of decapsOf(design)) cells[verb](cell);
    for (const name of namesIn(change.nets)) nets[verb](findNet(design, name));
  }
  constraints.dontTouchCells = [...cells].filter((cell) => cell !== NONE);
  constraints.dontTouchNets = [...nets].filter((net) => net !== NONE);
}
