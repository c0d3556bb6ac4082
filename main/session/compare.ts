/** Two revisions side by side. */
import { CHANGE_KINDS } from '../../app/eco/change-rows.ts';
import type { Check } from '../../app/timing/report-types.ts';
import { endpointSlacks } from '../../app/timing/reports/summary.ts';
import { histogramOfWorst, type SlackHistogram } from '../../app/view/histogram.ts';
import { packColumns } from '../../app/view/packing.ts';
import type { Lens } from '../../app/view/scenarios.ts';
import { type ShiftSummary, type SlackShift, slackShifts, summariseShifts } from '../../app/view/slack-shifts.ts';
import { inputChangesBetween } from '../operations/compare.ts';
import { differenceOf, type Pair } from './changes.ts';
import type { Session } from './session.ts';
import { type Page, pageOf, type Slice } from './timing.ts';

/** It travels as columns. */
export interface Comparison {
  /** The slacks of both revisions. */
  histogram: SlackHistogram & { beyond: number };
  /** For each changed cell: left, bottom, right, top, and its place in `CHANGE_KINDS`. */
  cells: Int32Array;
  /** How the inputs differ, and what else the list of changes cannot tell. */
  notes: string[];
}

/** By endpoint name. The session goes only where edits lead, so that it keeps its timer. */
function slacksAt(
  session: Session,
  side: string,
  revision: number,
  scenario?: string,
): Record<Check, Record<string, number>> {
  return session.remember(side, [revision, scenario], () => {
    const { workspace } = session;
    const isNear = workspace.sharesInputs(revision);
    if (isNear) session.goTo(revision);
    const whole = isNear ? workspace.timer : workspace.timerAt(revision);
    // As in its figures, a revision without that scenario answers for all that it has.
    const own = whole.scenarios.filter(({ name }) => name === scenario);
    const timer = own.length > 0 ? whole.among(own) : whole;
    return { setup: endpointSlacks(timer, 'setup'), hold: endpointSlacks(timer, 'hold') };
  });
}

export const COMPARE_VIEWS = {
  compare(session: Session, { scenario, check = 'setup', ...pair }: Pair & Lens): ArrayBuffer {
    const { cells, beyondEdits } = differenceOf(session, pair);
    const inputs = inputChangesBetween(session.workspace.file, pair.from, pair.to);
    const notes = [...inputs.map(({ what, detail }) => `${what}: ${detail}`), ...beyondEdits];
    const sides = (['from', 'to'] as const).map((side): [string, number[]] => [
      `Revision ${pair[side]}`,
      Object.values(slacksAt(session, side, pair[side], scenario)[check]),
    ]);
    const fields = cells.flatMap(({ left, bottom, right, top, kind }) => [
      left,
      bottom,
      right,
      top,
      CHANGE_KINDS.indexOf(kind),
    ]);
    return packColumns({
      histogram: histogramOfWorst(sides),
      cells: Int32Array.from(fields),
      notes,
    } satisfies Comparison);
  },
  slackShifts(
    session: Session,
    request: Pair & Slice & Lens & { check: Check },
  ): Page<SlackShift> & { summary: ShiftSummary } {
    const { from, to, check, scenario } = request;
    const { shifts, summary } = session.remember('shifts', [from, to, check, scenario], () => {
      const all = slackShifts(
        slacksAt(session, 'from', from, scenario)[check],
        slacksAt(session, 'to', to, scenario)[check],
      );
      return { shifts: all, summary: summariseShifts(all) };
    });
    return { ...pageOf(shifts, request), summary };
  },
};
