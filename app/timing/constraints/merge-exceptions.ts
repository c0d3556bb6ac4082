// Generated constraints often repeat one exception for thousands of registers. Each would be a kind of path of its own,
// with its own arrivals, so those that differ only in their first list of pins become one.
import type { PathException, PathPoint } from './constraints.ts';

/** `isMerged` keeps the result from passing for a command that names the same points. */
type MergedPoint = PathPoint & { isMerged: true };

export const pointsOf = ({ from, through, to }: PathException): string => JSON.stringify([from, through, to]);

const firstPoint = ({ from, through }: PathException): PathPoint | undefined => from ?? through[0];

function withFirstPins(exception: PathException, pins: number[]): PathException {
  const point: MergedPoint = { ...(firstPoint(exception) as PathPoint), pins, isMerged: true };
  return exception.from ? { ...exception, from: point } : { ...exception, through: exception.through.with(0, point) };
}

export function mergeExceptions(list: PathException[]): PathException[] {
  // A command replaces an earlier one for the very same points, so such commands stay as they are.
  const byPoints = Map.groupBy(list, (exception) => `${exception.kind} ${pointsOf(exception)}`);
  const isRedefined = (exception: PathException): boolean =>
    (byPoints.get(`${exception.kind} ${pointsOf(exception)}`) ?? []).some(
      (other) =>
        other.value !== exception.value && ((other.setup && exception.setup) || (other.hold && exception.hold)),
    );
  const groups = Map.groupBy(list, (exception, index) => {
    const point = firstPoint(exception);
    const isAlone = !point || point.clocks.length > 0 || isRedefined(exception);
    return isAlone ? index : JSON.stringify(withFirstPins(exception, []));
  });
  const pinsOf = (group: PathException[]): number[] => [
    ...new Set(group.flatMap((one) => firstPoint(one)?.pins ?? [])),
  ];
  return Array.from(groups.values(), (group) =>
    group.length === 1 ? group[0] : withFirstPins(group[0], pinsOf(group)),
  );
}
