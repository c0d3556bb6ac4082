import type { PathView } from '../../app/view/path.ts';
import type { PathRoute, PathSearch } from '../../app/view/path-query.ts';

export const ANY_PATH: Omit<PathSearch, 'check'> = { from: '', through: '', to: '', group: null, perEndpoint: 1 };

/** What the Paths tab asks for. It lasts while other tabs are shown. */
export const asking = $state({ project: null as string | null, search: ANY_PATH, expandsClocks: true });

export function routeOf({ check, checkName, launchClock, captureClock, stages }: PathView): PathRoute {
  return { check, checkName, launchClock, captureClock, stages: stages.map(({ pin, edge }) => ({ pin, edge })) };
}
