/** The path search, the full report of a path, and schematics. */
import { pinName } from '../../app/design/queries.ts';
import { fullLines } from '../../app/shell/paths/full-text.ts';
import type { PathEnd } from '../../app/timing/paths/find.ts';
import type { Check } from '../../app/timing/report-types.ts';
import type { Timer } from '../../app/timing/timer.ts';
import { type PathView, viewOfPath } from '../../app/view/path.ts';
import { followRoute, type FoundPaths, type PathRoute, type PathSearch } from '../../app/view/path-query.ts';
import { searchPaths } from '../../app/view/path-query.ts';
import { reportSheet, type ReportSheet } from '../../app/view/path-report.ts';
import { type Lens, timerIn } from '../../app/view/scenarios.ts';
import { type Schematic, schematicOf, type SchematicScope } from '../../app/view/schematic.ts';
import type { Session } from './session.ts';

export interface PathList extends Omit<FoundPaths, 'paths'> {
  paths: { slackPs: number; startpoint: string; endpoint: string; group: string; scenario: string }[];
  /** Whether there may be more paths than these. */
  isCutShort: boolean;
}

export interface PathReport extends ReportSheet {
  /** The same pins, edges and clocks in every scenario. Null where they are not timed. */
  scenarios: { name: string; slackPs: number | null }[];
  /** As `report_checks` prints it. */
  text: string;
}

type Search = Lens & { search: PathSearch };
type Followed = { route: PathRoute; inScenario: string };

const LISTED_PATHS = 500;

const spell = (value: number): string => value.toFixed(1).replace(/^-0\.0$/, '0.0');

function reportText(path: PathEnd, expandsClocks: boolean, namesScenario: boolean): string {
  const style = { width: 9, time: spell, capacitance: spell };
  const lines = fullLines(path, {
    style,
    fields: ['fanout', 'capacitance', 'slew', 'input_pins', 'nets'],
    expandsClocks,
    namesScenario,
  });
  return `${lines.join('\n').trimEnd()}\n\nTimes are in ps, and capacitances in fF.\n`;
}

/** Paths point into a timer's state, so they hold only for that timer and until it is changed, even if that is undone. */
const lastSearches = new WeakMap<Timer, { key: string; found: FoundPaths }>();

function pathsFor({ workspace: { timer } }: Session, { search, scenario }: Search): FoundPaths {
  const key = JSON.stringify([timer.editCount, scenario, search]);
  const last = lastSearches.get(timer);
  const found = last?.key === key ? last.found : searchPaths(timerIn(timer, { scenario }), search, LISTED_PATHS);
  lastSearches.set(timer, { key, found });
  return found;
}

export const PATH_VIEWS = {
  paths(session: Session, request: Search): PathList {
    const { paths, ...rest } = pathsFor(session, request);
    const { design } = session.workspace;
    const rows = paths.map(({ slack, first, pin, group, scenario }) => ({
      slackPs: slack,
      startpoint: pinName(design, !first ? pin : first.isLaunch ? first.input : first.output),
      endpoint: pinName(design, pin),
      group,
      scenario: scenario.name,
    }));
    return { ...rest, paths: rows, isCutShort: paths.length === LISTED_PATHS };
  },
  /** A row of `paths`. */
  listedPath(session: Session, request: Search & { row: number }): PathView | null {
    const path = pathsFor(session, request).paths.at(request.row);
    return path ? viewOfPath(request.search.check, path) : null;
  },
  samePath({ workspace }: Session, { route, inScenario }: Followed): PathView | null {
    const path = followRoute(workspace.timer, inScenario, route);
    return path ? viewOfPath(route.check, path) : null;
  },
  pathReport({ workspace }: Session, request: Followed & { expandsClocks: boolean }): PathReport | null {
    const { route, inScenario, expandsClocks } = request;
    const { timer } = workspace;
    const paths = new Map(timer.whole.scenarios.map(({ name }) => [name, followRoute(timer, name, route)]));
    const path = paths.get(inScenario);
    if (!path) return null;
    return {
      ...reportSheet(path, expandsClocks),
      scenarios: Array.from(paths, ([name, same]) => ({ name, slackPs: same?.slack ?? null })),
      text: reportText(path, expandsClocks, paths.size > 1),
    };
  },
  schematic: ({ workspace }: Session, request: Lens & { check: Check; scope: SchematicScope }): Schematic | null =>
    schematicOf(timerIn(workspace.timer, request), request.check, request.scope),
};
