/** A sweep's results are its revisions: this reads them back, and finds the best front. */
import type { TimingSummary } from '../timing/report-types.ts';

export type PointValues = Record<string, string | number>;

/** What a point's revision records, beside the optimiser's options. */
export interface PointOrigin {
  command: 'sweep';
  /** Sweeps count from 1 in a project, and points from 1 in a sweep. */
  sweep: number;
  point: number;
  values: PointValues;
  /** The cells that were added, removed, resized, moved or rewired. Fillers do not count. */
  changes: number;
  /** Null where the sweep leaves the clocks alone. */
  periodPs: number | null;
}

export interface SweepPoint extends Omit<PointOrigin, 'command' | 'sweep'> {
  revision: number;
  after: TimingSummary;
  closes: boolean;
  /** No other point is as good in worst slack, TNS, area, power and changes, and better in one. */
  isOnFront: boolean;
}

export interface SweepResults {
  sweep: number;
  parent: number;
  before: TimingSummary;
  points: SweepPoint[];
  /** Of the points that close, the one of the shortest period. */
  fastest: { periodPs: number; revision: number } | null;
}

interface Saved {
  id: number;
  parent: number | null;
  origin: { command: string };
  figures: TimingSummary;
}

/** A period does not bear on hold, so hold must only be no worse than it was. */
export const closes = (before: TimingSummary, after: TimingSummary): boolean =>
  after.setup.failing === 0 && after.hold.failing <= before.hold.failing;

/** The analysed total, or failing that the quick estimate. */
export const powerOf = ({ power, leakageUw, switchingUw }: TimingSummary): number =>
  power?.totalUw ?? leakageUw + switchingUw;

/** Less is better in each. `timing` is the period less the worst slack, which compares across periods. */
export const costsOf = ({ after, periodPs, changes }: Pick<SweepPoint, 'after' | 'periodPs' | 'changes'>) =>
  ({
    timing: (periodPs ?? 0) - (after.setup.worstSlackPs ?? 0),
    tns: -after.setup.tnsPs,
    area: after.areaUm2,
    power: powerOf(after),
    changes,
  }) as const;

/** For each row of costs, whether no other row beats it. */
export function frontOf(rows: number[][]): boolean[] {
  const beats = (a: number[], b: number[]): boolean =>
    a.every((cost, at) => cost <= b[at]) && a.some((cost, at) => cost < b[at]);
  return rows.map((row) => !rows.some((other) => beats(other, row)));
}

export function sweepsIn(revisions: readonly Saved[]): SweepResults[] {
  const byId = new Map(revisions.map((one) => [one.id, one]));
  const saved = revisions.filter(({ origin }) => origin.command === 'sweep') as (Saved & { origin: PointOrigin })[];
  return Array.from(
    Map.groupBy(saved, ({ origin }) => origin.sweep),
    ([sweep, own]) => {
      const { id: parent, figures: before } = byId.get(own[0].parent as number) as Saved;
      const listed = own
        .map(({ id, figures: after, origin: { point, values, changes, periodPs } }) => {
          return { point, revision: id, values, periodPs, changes, after, closes: closes(before, after) };
        })
        .sort((a, b) => a.point - b.point);
      const front = frontOf(listed.map((point) => Object.values(costsOf(point))));
      const [best] = listed
        .filter((point) => point.closes && point.periodPs !== null)
        .sort((a, b) => a.periodPs! - b.periodPs! || a.after.areaUm2 - b.after.areaUm2);
      const fastest = best ? { periodPs: best.periodPs!, revision: best.revision } : null;
      return {
        sweep,
        parent,
        before,
        points: listed.map((point, at) => ({ ...point, isOnFront: front[at] })),
        fastest,
      };
    },
  );
}

export const describeValues = (values: PointValues): string =>
  Object.entries(values)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');
