/** A sweep as plain data, and the points that follow from it. Threads and farm tasks run the same points. */
import { UserError } from '../../app/common/errors.ts';
import { nextPeriods, type ScaledClocks, scaledClocks, sdcForPeriod } from '../../app/sweep/periods.ts';
import { closes } from '../../app/sweep/results.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import type { OptimizeChoices } from '../operations/optimize.ts';
import type { AddedSdc } from '../project/added-sdc.ts';
import type { Workspace, WorkspaceRequest } from '../project/workspace.ts';
import { gridOf, type GridPoint } from './grid.ts';

export interface SweepRequest extends WorkspaceRequest {
  /** What every point has, but for what is varied. */
  choices: OptimizeChoices;
  /** Each is `OPTION=A,B,C`. */
  vary: string[];
  fastestClock?: boolean;
  /** The clocks that a period applies to. All if left out. */
  clocks?: string[];
}

export interface SweepPlan {
  parent: number;
  grid: GridPoint[];
  clocks: ScaledClocks | null;
  search: { guessPs: number; before: TimingSummary } | null;
}

export interface Point extends GridPoint {
  point: number;
  sdc: AddedSdc;
}

/** A period this far from the present one is a slip of the unit. */
const MOST_RATIO = 100;

/** Finds what is wrong with a request without opening the project. */
export function checkedGrid({ choices, vary, fastestClock, clocks }: SweepRequest): GridPoint[] {
  if (vary.length === 0 && !fastestClock) throw new UserError('Say what to vary, or ask for the fastest clock.');
  const grid = gridOf(choices, vary);
  const hasPeriods = grid[0].periodPs !== null;
  if (fastestClock && hasPeriods) throw new UserError('The search for the fastest clock chooses its own periods.');
  if (clocks?.length && !fastestClock && !hasPeriods) throw new UserError('Clocks are named only where periods vary.');
  return grid;
}

export function planSweep(workspace: Workspace, request: SweepRequest): SweepPlan {
  const grid = checkedGrid(request);
  const parent = workspace.revision;
  if (!request.fastestClock && grid[0].periodPs === null) return { parent, grid, clocks: null, search: null };
  const clocks = scaledClocks(workspace.design, workspace.modes, request.clocks);
  const { periodPs } = clocks;
  const stray = grid.find(
    (point) => point.periodPs && Math.abs(Math.log(point.periodPs / periodPs)) > Math.log(MOST_RATIO),
  );
  if (stray)
    throw new UserError(`The period is ${periodPs} ps, which is far from ${stray.periodPs}. Give ps, or add "ns".`);
  if (!request.fastestClock) return { parent, grid, clocks, search: null };
  const before = timingSummary(workspace.timer);
  if (before.setup.worstSlackPs === null) throw new UserError('No path is timed, so any clock would close.');
  return {
    parent,
    grid,
    clocks,
    search: { guessPs: Math.max(periodPs - before.setup.worstSlackPs, periodPs / 10), before },
  };
}

/** The next round, given all the points so far. A grid has one round. */
export function nextPoints(
  { grid, clocks, search }: SweepPlan,
  done: { periodPs: number | null; after: TimingSummary }[],
): Point[] {
  let round = done.length === 0 ? grid : [];
  if (search) {
    const tried = done.map(({ periodPs, after }) => ({
      periodPs: periodPs as number,
      closes: closes(search.before, after),
    }));
    round = nextPeriods(search.guessPs, tried).flatMap((periodPs) =>
      grid.map((point) => ({ ...point, periodPs, values: { period: periodPs, ...point.values } })),
    );
  }
  return round.map((point, index) => {
    const scripts = clocks && point.periodPs ? sdcForPeriod(clocks, point.periodPs) : [];
    return {
      ...point,
      point: done.length + index + 1,
      sdc: scripts.map((script) => ({ ...script, name: 'period.sdc' })),
    };
  });
}
