// A last resort for a net that is over a limit: another size for the buffer or inverter that drives it.
import { NONE } from '../../common/columns.ts';
import { invertEdits, resizeEdit } from '../../design/edits.ts';
import { driverOf } from '../../design/queries.ts';
import { inputNetOf, outputNetOf, repeaterOf } from '../../design/signals.ts';
import { forEachViolation, LimitChecker, limitRules } from '../../timing/reports/limits.ts';
import { drivesClock, replacementsFor } from '../rules/masters.ts';
import { Ban, isBanned, type Permissions } from '../rules/permissions.ts';
import type { Campaign } from './campaign.ts';
import { violationOf } from './score.ts';

const MOST_TRIED = 200;

/** Each takes the smallest size that lessens the violations on both its sides most. The campaign keeps the result if it is better. */
export function resizeForLimits(campaign: Campaign, permissions: Permissions): void {
  const { timer, design } = campaign;
  if (campaign.bestScore.violation === 0) return;
  campaign.returnToBest();
  const cells = new Set<number>();
  forEachViolation(timer, (kind, pin) => {
    const driver = kind === 'fanout' ? NONE : driverOf(design, design.pins.net[pin]);
    const cell = driver === NONE ? NONE : design.pins.cell[driver];
    if (repeaterOf(design, cell) && inputNetOf(design, cell) !== NONE && !isBanned(permissions, cell, Ban.resize))
      cells.add(cell);
  });
  const checkers = timer.scenarios.map(({ state, constraints }) => new LimitChecker(state, limitRules(constraints)));
  for (const cell of [...cells].slice(0, MOST_TRIED)) {
    if (campaign.mustStop) break;
    const own = design.cells.master[cell];
    const nets = [inputNetOf(design, cell), outputNetOf(design, cell)];
    const sizes = replacementsFor(permissions, design.library, own, drivesClock(timer, cell));
    const violations = sizes.map((master) => {
      const edits = [resizeEdit(design, cell, master)];
      timer.apply(edits);
      timer.updateArrivals();
      const total = checkers.reduce(
        (sum, checker) => sum + violationOf(checker, nets[0]) + violationOf(checker, nets[1]),
        0,
      );
      timer.apply(invertEdits(edits));
      return total;
    });
    const least = Math.min(...violations);
    if (least < violations[sizes.indexOf(own)])
      campaign.apply([resizeEdit(design, cell, sizes[violations.indexOf(least)])]);
  }
  campaign.checkpoint();
}
