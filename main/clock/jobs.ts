import { lazily } from '../jobs/lazily.ts';

export const CLOCK_JOBS = {
  clockBuild: lazily(() => import('./build.ts'), 'buildClock'),
  clockSynthesize: lazily(() => import('./synthesize.ts'), 'synthesizeClock'),
  clockSize: lazily(() => import('./change.ts'), 'sizeClock'),
  clockLinks: lazily(() => import('./whole-clock.ts'), 'linkClock'),
  clockEdit: lazily(() => import('./change.ts'), 'editClock'),
  clockRetune: lazily(() => import('./change.ts'), 'retuneClock'),
  clockMonteCarlo: lazily(() => import('./monte-carlo.ts'), 'runMonteCarlo'),
  clockCheck: lazily(() => import('./report.ts'), 'checkClock'),
};
