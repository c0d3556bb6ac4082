/** The timing panels' and the inspector's questions. */
import type { Rect } from '../../app/design/floorplan.ts';
import type { Check, LimitViolation } from '../../app/timing/report-types.ts';
import { limitViolations } from '../../app/timing/reports/summary.ts';
import { type CellLabel, labelsOf, routesIn } from '../../app/view/close-up.ts';
import { type Endpoint, type EndpointQuery, listEndpoints, queryEndpoints } from '../../app/view/endpoints.ts';
import { histogramOfWorst, type SlackHistogram } from '../../app/view/histogram.ts';
import { inspect, type Inspection } from '../../app/view/inspect.ts';
import { cellCongestion, cellSlews } from '../../app/view/layout.ts';
import { metalOf, metalOwners, netsToRoute, type NetToRoute } from '../../app/view/metal.ts';
import { packColumns } from '../../app/view/packing.ts';
import { locate, type Located, pathView, type PathView } from '../../app/view/path.ts';
import { type Lens, timerIn } from '../../app/view/scenarios.ts';
import { type Match, searchNames } from '../../app/view/search.ts';
import { exists, isSameTarget, type Target } from '../../app/view/targets.ts';
import type { Session } from './session.ts';

/** Some rows of a long list. */
export interface Page<Row> {
  total: number;
  rows: Row[];
}

export interface Slice {
  offset: number;
  limit: number;
}

export const pageOf = <Row>(rows: Row[], { offset, limit }: Slice): Page<Row> => ({
  total: rows.length,
  rows: rows.slice(offset, offset + limit),
});

const LISTED_MATCHES = 40;

type InScenario = Pick<Lens, 'scenario'>;
type TableRequest = InScenario & { query: EndpointQuery };

const endpointsOf = (session: Session, check: Check, { scenario }: InScenario): Endpoint[] =>
  session.remember('endpoints', [session.workspace.revision, check, scenario], () =>
    listEndpoints(timerIn(session.workspace.timer, { scenario }), check),
  );

const tableOf = (session: Session, { query, scenario }: TableRequest): Endpoint[] =>
  session.remember('table', [session.workspace.revision, query, scenario], () =>
    queryEndpoints(endpointsOf(session, query.check, { scenario }), query),
  );

export const TIMING_VIEWS = {
  endpoints: (session: Session, request: TableRequest & Slice): Page<Endpoint> =>
    pageOf(tableOf(session, request), request),
  /** The first row that belongs to a pin, a cell or a port, or -1. */
  endpointRow: (session: Session, { owner, ...request }: TableRequest & { owner: Target }): number =>
    tableOf(session, request).findIndex((row) =>
      owner.kind === 'pin' ? row.pin === owner.id : isSameTarget(row.owner, owner),
    ),
  histogram(session: Session, request: InScenario & { check: Check }): SlackHistogram & { beyond: number } {
    const byClock = [...Map.groupBy(endpointsOf(session, request.check, request), ({ clock }) => clock)];
    return histogramOfWorst(byClock.map(([clock, rows]) => [clock, rows.map(({ slackPs }) => slackPs)]));
  },
  path: ({ workspace }: Session, request: InScenario & { check: Check; endpoint?: number }): PathView | null =>
    pathView(timerIn(workspace.timer, request), request.check, request.endpoint),
  violations(
    session: Session,
    request: InScenario & Slice & { kind: LimitViolation['kind'] | null },
  ): Page<LimitViolation & Located> {
    const { timer, design, revision } = session.workspace;
    const all = session.remember('violations', [revision, request.scenario], () =>
      limitViolations(timerIn(timer, request)),
    );
    const { total, rows } = pageOf(request.kind ? all.filter(({ kind }) => kind === request.kind) : all, request);
    return { total, rows: rows.map((row) => locate(design, row)) };
  },
  /** Null if this revision does not have the target. */
  inspect(session: Session, { target, ...lens }: Lens & { target: Target }): Inspection | null {
    const { imported, design, timer } = session.workspace;
    if (!exists(design, target)) return null;
    return inspect(imported, timerIn(timer, lens), target, session.editor.permissions, lens.check);
  },
  search: ({ workspace }: Session, { text }: { text: string }): Match[] =>
    searchNames(workspace.design, text, LISTED_MATCHES),
  slews: ({ workspace }: Session, request: InScenario): ArrayBuffer =>
    packColumns({ slew: cellSlews(timerIn(workspace.timer, request)) }),
  congestion: (session: Session): ArrayBuffer =>
    packColumns({
      usage: session.remember('congestion', session.workspace.revision, () => cellCongestion(session.workspace.design)),
    }),
  labels: ({ workspace }: Session, { cells }: { cells: number[] }): CellLabel[] => labelsOf(workspace.design, cells),
  routes: ({ workspace }: Session, { box, isToRouteOnly }: { box: Rect; isToRouteOnly?: boolean }): ArrayBuffer =>
    packColumns(routesIn(workspace.design, box, isToRouteOnly)),
  /** The same for all revisions of one DEF. */
  metal: ({ workspace }: Session): ArrayBuffer => packColumns(metalOf(workspace.imported)),
  metalOwners: ({ workspace }: Session): ArrayBuffer => packColumns({ owners: metalOwners(workspace.design) }),
  netsToRoute(session: Session, slice: Slice): Page<NetToRoute> {
    const { design, revision } = session.workspace;
    return pageOf(
      session.remember('toRoute', revision, () => netsToRoute(design)),
      slice,
    );
  },
};
