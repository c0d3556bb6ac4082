/** The timing panels' and the inspector's questions. */
import type { Rect } from '../../app/design/floorplan.ts';
import type { Check, LimitViolation } from '../../app/timing/report-types.ts';
import { limitViolations } from '../../app/timing/reports/summary.ts';
import { type CellLabel, labelsOf, routesIn } from '../../app/view/close-up.ts';
import { type Endpoint, type EndpointQuery, listEndpoints, queryEndpoints } from '../../app/view/endpoints.ts';
import { histogramOf, type SlackHistogram } from '../../app/view/histogram.ts';
import { inspect, type Inspection } from '../../app/view/inspect.ts';
import { cellSlews } from '../../app/view/layout.ts';
import { packColumns } from '../../app/view/packing.ts';
import { locate, type Located, pathView, type PathView } from '../../app/view/path.ts';
import { type Match, searchNames } from '../../app/view/search.ts';
import { exists, type Target } from '../../app/view/targets.ts';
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

const endpointsOf = (session: Session, check: Check): Endpoint[] =>
  session.remember('endpoints', [session.workspace.revision, check], () =>
    listEndpoints(session.workspace.timer, check),
  );

const tableOf = (session: Session, query: EndpointQuery): Endpoint[] =>
  session.remember('table', [session.workspace.revision, query], () =>
    queryEndpoints(endpointsOf(session, query.check), query),
  );

export const TIMING_VIEWS = {
  endpoints: (session: Session, request: Slice & { query: EndpointQuery }): Page<Endpoint> =>
    pageOf(tableOf(session, request.query), request),
  /** The first row that belongs to a cell or a port, or -1. */
  endpointRow: (session: Session, { query, owner }: { query: EndpointQuery; owner: Target }): number =>
    tableOf(session, query).findIndex((row) => row.owner.kind === owner.kind && row.owner.id === owner.id),
  histogram(session: Session, { check }: { check: Check }): SlackHistogram {
    const byClock = [...Map.groupBy(endpointsOf(session, check), ({ clock }) => clock)];
    return histogramOf(byClock.map(([clock, rows]) => [clock, rows.map(({ slackPs }) => slackPs)]));
  },
  path: ({ workspace }: Session, { check, endpoint }: { check: Check; endpoint?: number }): PathView | null =>
    pathView(workspace.timer, check, endpoint),
  violations(
    session: Session,
    request: Slice & { kind: LimitViolation['kind'] | null },
  ): Page<LimitViolation & Located> {
    const { timer, design, revision } = session.workspace;
    const all = session.remember('violations', revision, () => limitViolations(timer));
    const { total, rows } = pageOf(request.kind ? all.filter(({ kind }) => kind === request.kind) : all, request);
    return { total, rows: rows.map((row) => locate(design, row)) };
  },
  /** Null if this revision does not have the target. */
  inspect(session: Session, { target }: { target: Target }): Inspection | null {
    if (!exists(session.workspace.design, target)) return null;
    return inspect(session.workspace.imported, session.workspace.timer, target, session.editor.permissions);
  },
  search: ({ workspace }: Session, { text }: { text: string }): Match[] =>
    searchNames(workspace.design, text, LISTED_MATCHES),
  slews: ({ workspace }: Session): ArrayBuffer => packColumns({ slew: cellSlews(workspace.timer) }),
  labels: ({ workspace }: Session, { cells }: { cells: number[] }): CellLabel[] => labelsOf(workspace.design, cells),
  routes: ({ workspace }: Session, { box }: { box: Rect }): ArrayBuffer => packColumns(routesIn(workspace.design, box)),
};
