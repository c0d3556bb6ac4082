import { buildClock } from './build.ts';
import { editClock, retuneClock, sizeClock } from './change.ts';
import { runMonteCarlo } from './monte-carlo.ts';
import { checkClock } from './report.ts';

export const CLOCK_JOBS = {
  clockBuild: buildClock,
  clockSize: sizeClock,
  clockEdit: editClock,
  clockRetune: retuneClock,
  clockMonteCarlo: runMonteCarlo,
  clockCheck: checkClock,
};
