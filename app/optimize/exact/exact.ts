import { UserError } from '../../common/errors.ts';
import { NONE } from '../../common/columns.ts';
import { driverOf } from '../../design/queries.ts';
import { Campaign } from '../campaign/campaign.ts';
import type { FittedTree } from '../circuit/fit-tree.ts';
import type { Search } from '../circuit/net-solver.ts';
import { optimizeInRounds } from '../circuit/rounds.ts';
import { lookAheadAndBackOff } from '../lab/look-ahead-back-off.ts';
import type { RepeaterCell } from '../library/repeaters.ts';
import type { Effort, Optimizer } from '../optimizer.ts';
import { cellsInScope } from '../rules/scope.ts';
import { readSettings, type Setting } from '../settings.ts';
import { Allowance, SearchAbandoned } from './pareto.ts';
import { DIRECTIONS, findOptimum } from './subgraphs.ts';

/** Comparisons of two candidates. */
const WORK: Record<Effort, number> = { quick: 2e8, normal: 2e9, thorough: 2e10 };

const MOST_TYPES = 5;

const SETTINGS = [
  {
    name: 'buffer-types',
    summary: 'How many of the allowed buffers to use. Each multiplies the work.',
    kind: 'number',
    initial: 1,
    least: 1,
    most: MOST_TYPES,
    isWhole: true,
  },
  {
    name: 'direction',
    summary: 'Where the search starts. auto goes by how many positions lie on nets that fork.',
    kind: 'choice',
    initial: 'auto',
    choices: DIRECTIONS,
  },
  {
    name: 'most-gates',
    summary: 'A larger circuit is refused.',
    kind: 'number',
    initial: 32,
    least: 1,
    most: 200,
    isWhole: true,
  },
  {
    name: 'spacing',
    summary: 'Multiplies the distance between buffer positions.',
    kind: 'number',
    initial: 1,
    least: 0.1,
    most: 100,
  },
] as const satisfies Setting[];

const ADVICE = 'Select a smaller part with the endpoints or region option, or use lab.';

/** So many buffers, evenly over their strengths: one alone is the middle one. Inverters serve only if there is no buffer. */
function spreadOver(cells: RepeaterCell[], count: number): RepeaterCell[] {
  const buffers = cells.some(({ inverting }) => !inverting) ? cells.filter(({ inverting }) => !inverting) : cells;
  if (buffers.length <= count) return buffers;
  return Array.from({ length: count }, (_, index) => buffers[Math.floor(((index + 0.5) * buffers.length) / count)]);
}

export const exact: Optimizer = {
  name: 'exact',
  title: 'Exact, for a small cone',
  summary: 'Finds the least buffer area that meets timing, for a small circuit or a selected cone of about 30 gates.',
  settings: SETTINGS,
  run(context) {
    const { effort } = context.options;
    const settings = readSettings(SETTINGS, context.options.settings);
    const campaign = new Campaign(context, MOST_TYPES);
    const { cells, spacing } = campaign.kit.repeaters;
    const { design } = campaign;
    const inScope = cellsInScope(context.timer, context.options);
    const countGates = (trees: FittedTree[]): number => {
      const drivers = new Set(trees.map(({ net }) => design.pins.cell[driverOf(design, net)]));
      return [...drivers].filter((cell) => cell !== NONE && inScope?.[cell] !== 0).length;
    };
    let isFirstRound = true;
    const solve = (search: Search, gates: number): void => {
      const { assignment } = search;
      const initial = [...assignment.options];
      const refuse = (why: string): void => {
        // A later round only mends what the timer found, and the result so far stands without it.
        if (isFirstRound && !campaign.mustStop) throw new UserError(`${why} ${ADVICE}`);
        assignment.restore(initial);
      };
      if (gates > settings['most-gates'])
        return refuse(`exact takes at most ${settings['most-gates']} gates, and ${gates} have failing nets.`);
      // The heuristic sets a constraint that can be met, and a cost that the search need not go beyond.
      lookAheadAndBackOff(search, { level: 1, greedyShare: 0.8, cycles: 1 });
      try {
        findOptimum(assignment, initial, settings.direction, new Allowance(WORK[effort], search.proceed));
      } catch (error) {
        if (!(error instanceof SearchAbandoned)) throw error;
        if (campaign.mustStop) return;
        refuse(
          `These ${gates} gates have too many ways to be buffered for exact. A wider spacing setting, fewer buffer-types or more effort may do.`,
        );
      }
      isFirstRound = false;
    };
    return optimizeInRounds(campaign, effort, {
      stage: 'Searching all assignments',
      fit: {
        sizesGates: false,
        repeaters: spreadOver(cells, settings['buffer-types']),
        spacing: spacing * settings.spacing,
        band: -Infinity,
      },
      solve: (search, { trees }) => solve(search, countGates(trees)),
    });
  },
};
