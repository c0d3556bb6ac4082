/** Changes a design's clock period, and searches for the shortest one that closes. */
import { NONE } from '../common/columns.ts';
import { UserError } from '../common/errors.ts';
import type { Design } from '../design/design.ts';
import { pinName } from '../design/queries.ts';
import { queryOf, word } from '../shell/spell.ts';
import type { Mode } from '../timing/constraints/constraints.ts';

/** The clocks that a period applies to. They keep their ratios, and their generated clocks follow. */
export interface ScaledClocks {
  /** The period of the one that the others follow. */
  periodPs: number;
  clocks: { mode: string; name: string; times: number[]; sources: string }[];
}

/** With no names, it is every clock, led by the fastest that has a source. Otherwise the first name leads. */
export function scaledClocks(design: Design, modes: readonly Mode[], names: string[] = []): ScaledClocks {
  const all = modes.flatMap(({ name, constraints }) =>
    constraints.clocks.filter(({ generated }) => !generated).map((clock) => ({ ...clock, mode: name })),
  );
  const unknown = names.find((name) => !all.some((clock) => clock.name === name));
  if (all.length === 0) throw new UserError('The design has no clock, so it has no period to vary.');
  if (unknown !== undefined) {
    const known = [...new Set(all.map(({ name }) => name))].join(', ');
    throw new UserError(`There is no clock ${unknown} that is not generated. Choose from: ${known}.`);
  }
  const chosen = all.filter(({ name }) => names.length === 0 || names.includes(name));
  const leaders = chosen.filter(({ name, sources }) => (names.length > 0 ? name === names[0] : sources.length > 0));
  const queryFor = (pin: number): string =>
    queryOf(design.pins.cell[pin] === NONE ? 'port' : 'pin', [pinName(design, pin)]);
  return {
    periodPs: Math.min(...(leaders.length > 0 ? leaders : chosen).map(({ period }) => period)),
    clocks: chosen.map(({ mode, name, period, waveform, sources }) => ({
      ...{ mode, name, times: [period, ...waveform] },
      sources: sources.length > 0 ? ` [list ${sources.map(queryFor).join(' ')}]` : '',
    })),
  };
}

/** For each mode, SDC that defines the clocks again. What else was said of them stays. */
export function sdcForPeriod(
  { periodPs: old, clocks }: ScaledClocks,
  periodPs: number,
): { mode: string; text: string }[] {
  return Array.from(
    Map.groupBy(clocks, ({ mode }) => mode),
    ([mode, own]) => {
      const lines = own.map(({ name, times, sources }) => {
        const [period, ...edges] = times.map((time) => Number(((time * periodPs) / old).toPrecision(14)));
        return `create_clock -add -name ${word(name)} -period ${period} -waveform {${edges.join(' ')}}${sources}`;
      });
      const settings = ['set_units -time ps', 'set_hierarchy_separator /', 'current_instance'];
      return { mode, text: `${[...settings, ...lines].join('\n')}\n` };
    },
  );
}

/** The search's rounds do not depend on how many points can run at once, so neither does its answer. */
const FIRST_ROUND = [1.02, 0.92, 0.82, 0.72];
const SLOWER = [1.1, 1.25, 1.5, 2];
const FASTER = [0.88, 0.76, 0.64, 0.52];
const BETWEEN = [0.2, 0.4, 0.6, 0.8];
const MOST_PERIODS = 32;
/** The search ends when a period that fails is within this share of one that closes. */
const RESOLUTION = 0.005;

/**
 * The periods to try next, or none when the search is over. An optimiser may close one period and fail a longer one, so
 * the bracket is the shortest that closed and the nearest below it.
 */
export function nextPeriods(guessPs: number, tried: { periodPs: number; closes: boolean }[]): number[] {
  const periods = [...new Set(tried.map(({ periodPs }) => periodPs))];
  const best = Math.min(...tried.filter(({ closes }) => closes).map(({ periodPs }) => periodPs));
  const below = Math.max(...periods.filter((period) => period < best));
  const wanted = (): number[] => {
    if (periods.length === 0) return FIRST_ROUND.map((factor) => factor * guessPs);
    if (best === Infinity) return below > 3 * guessPs ? [] : SLOWER.map((factor) => factor * below);
    if (below === -Infinity) return FASTER.map((factor) => factor * best);
    return best - below <= RESOLUTION * best ? [] : BETWEEN.map((share) => best - share * (best - below));
  };
  const rounded = new Set(wanted().map((period) => Number(period.toPrecision(4))));
  return periods.length >= MOST_PERIODS ? [] : [...rounded].filter((period) => !periods.includes(period));
}
