// What a run was asked to repair, and whether it ran out of something.
import type { Design } from '../../design/design.ts';
import type { Edit } from '../../design/edits.ts';
import { findMaster, isFill } from '../../design/library.ts';
import { logicArea } from '../../timing/reports/summary.ts';
import type { Fix, OptimizeOptions } from '../optimizer.ts';
import type { Run } from './remaining.ts';

/** A budget counts as used up with this share of it left, or with less than a typical cell or change. */
const NEARLY = 0.05;

export function fixesOf(algorithm: string, { fix, repairHold }: OptimizeOptions): Fix[] {
  const mendsHold = repairHold || fix?.includes('gating') || (!fix && algorithm === 'eco');
  return [...(fix ?? (['setup', 'limits'] as const)), ...(mendsHold ? (['hold'] as const) : [])];
}

export function exhaustedBy(
  design: Design,
  edits: Edit[],
  startUm2: number,
  options: OptimizeOptions,
): Run['exhausted'] {
  const { areaLimitPercent, maxChanges } = options;
  const { masters } = design.library;
  if (maxChanges !== undefined) {
    const isFillEdit = (edit: Edit): boolean =>
      'master' in edit && isFill(masters[findMaster(design.library, edit.master)]);
    const cells = new Set(edits.flatMap((edit) => ('cell' in edit && !isFillEdit(edit) ? edit.cell : [])));
    if (cells.size + 1 >= (1 - NEARLY) * maxChanges) return 'change-limit';
  }
  if (areaLimitPercent === undefined) return undefined;
  const { areaUm2, cells } = logicArea(design);
  const budget = (startUm2 * areaLimitPercent) / 100;
  return areaUm2 - startUm2 + areaUm2 / cells >= (1 - NEARLY) * budget ? 'area-limit' : undefined;
}
