import { UNWATCHED } from '../jobs/control.ts';
import { buildClock } from './build.ts';
import { runMonteCarlo } from './monte-carlo.ts';

/** Gives a new example project a plain tree and a linked one, each with a run to compare. */
export async function addExampleClocks(project: string, net: string): Promise<void> {
  for (const topology of ['tree', 'links'] as const) {
    await buildClock({ project, net, topology }, UNWATCHED);
    await runMonteCarlo({ project, trials: 2000 }, UNWATCHED);
  }
}
