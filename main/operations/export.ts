import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { UserError } from '../../app/common/errors.ts';
import { type ChangeList, counted, driverWarnings, layoutWarnings, wiringWarnings } from '../../app/eco/change-list.ts';
import { writeEcoCsv } from '../../app/eco/csv.ts';
import { type Design, inCorner } from '../../app/design/design.ts';
import { plainName } from '../../app/design/names.ts';
import { countNetsToRoute, netsWithMisfitWires } from '../../app/design/rerouting.ts';
import { differencesBeyondEdits } from '../../app/design/diff.ts';
import { writeEcoJson } from '../../app/eco/json.ts';
import { measure, writeReport } from '../../app/eco/report/report.ts';
import type { Dialect } from '../../app/eco/scripts/dialect.ts';
import { INNOVUS } from '../../app/eco/scripts/innovus.ts';
import { OPENROAD } from '../../app/eco/scripts/openroad.ts';
import { OPENSTA } from '../../app/eco/scripts/opensta.ts';
import { PRIMETIME } from '../../app/eco/scripts/primetime.ts';
import { writeRerouteScript } from '../../app/eco/scripts/reroute.ts';
import { writeEcoScript } from '../../app/eco/scripts/write.ts';
import { writeSpef } from '../../app/formats/spef/write.ts';
import { writeVerilog } from '../../app/formats/verilog/write.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { spiceDeckOf } from '../clock/report.ts';
import { writeAddedSdc, writeLatencySdc } from '../clock/write-sdc.ts';
import { isSameFile, replaceContent } from '../files.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import { editsBetween, keepOnly } from '../project/difference.ts';
import { IMPORTED } from '../project/records.ts';
import { Workspace } from '../project/workspace.ts';
import type { ExportFormat } from './export-formats.ts';
import { defOf, suppliesOf, supplyWarnings } from './export-sources.ts';

export interface ExportRequest {
  project: string;
  format: ExportFormat;
  /** Gzipped if it ends in `.gz`. */
  out: string;
  /** Where a list of changes starts: if left out, at the design that was last imported or updated. */
  from?: number;
  /** The current revision if left out. */
  to?: number;
  /** Only these rows of the list of changes from `from` to `to`. */
  changes?: number[];
  /** For `spice`: the clock network that was changed last if left out. */
  net?: string;
  /** For `verilog`: with supply ports and pins, and with fillers, for LVS. */
  supplies?: boolean;
  /** For `spef` and the SDC formats, which also take `mode/corner`. The first if left out. */
  corner?: string;
}

export interface ExportResult {
  out: string;
  revision: number;
  bytes: number;
  /** What the format could not express. */
  warnings: string[];
  /** For the `def` of a routed design, and its scripts for layout tools: how many nets a router must visit. */
  netsToRoute?: number;
  /** With `changes`: the timing with those alone, which no revision shows. */
  figures?: TimingSummary;
}

const LISTED_NETS = 10;

type Writer = (
  workspace: Workspace,
  from: number,
  request: ExportRequest,
) => { chunks: Uint8Array[]; warnings?: string[]; netsToRoute?: number };

function changeList(workspace: Workspace, from: number): ChangeList {
  const [before, after] = [workspace.designAt(from), workspace.design];
  const { file, revision: to } = workspace;
  const [obstacle] = differencesBeyondEdits(before, after);
  if (obstacle) {
    const advice = `Start from revision ${file.baseOf(to)}, which brought this design.`;
    throw new UserError(`No list of changes leads from revision ${from} to ${to}: ${obstacle}. ${advice}`);
  }
  const sides = { from, to, before, after };
  return { ...sides, edits: editsBetween(file, sides) };
}

const netsToRouteIn = (design: Design): number | undefined =>
  design.routing?.isRouted ? countNetsToRoute(design) : undefined;

const script =
  (dialect: Dialect): Writer =>
  (workspace, from) => ({
    ...writeEcoScript(changeList(workspace, from), dialect, dialect.editsDatabase ? suppliesOf(workspace) : undefined),
    netsToRoute: dialect.readsDef ? netsToRouteIn(workspace.design) : undefined,
  });

const text = (content: string): ReturnType<Writer> => ({ chunks: [Buffer.from(content)] });

function keptWireWarnings(design: Design): string[] {
  const names = netsWithMisfitWires(design).map((net) => plainName(design.nets.names, net));
  const listed = names.slice(0, LISTED_NETS).join(', ') + (names.length > LISTED_NETS ? ' and more' : '');
  return names.length > 0
    ? [`These nets keep their special, analog or fixed wires, which may no longer fit: ${listed}.`]
    : [];
}

const WRITERS: Record<ExportFormat, Writer> = {
  csv: (workspace, from) => text(writeEcoCsv(workspace.design, changeList(workspace, from).edits)),
  json: (workspace, from) => ({ chunks: writeEcoJson(changeList(workspace, from)) }),
  opensta: script(OPENSTA),
  openroad: script(OPENROAD),
  'openroad-route'(workspace, from, { project }) {
    if (workspace.design.floorplan.rows.length === 0) throw new UserError('This project has no placement to route.');
    return writeRerouteScript(changeList(workspace, from), suppliesOf(workspace), resolve(project));
  },
  innovus: script(INNOVUS),
  primetime: script(PRIMETIME),
  html(workspace, from, { changes }) {
    const { file } = workspace;
    const list = changeList(workspace, from);
    const before = measure(workspace.timerAt(from), file.revision(from).label);
    const label = (changes ? `${counted(changes.length, 'change')} of ` : '') + file.revision(list.to).label;
    return text(writeReport(list, before, measure(workspace.timer, label)));
  },
  def(workspace) {
    const { design } = workspace;
    return {
      chunks: defOf(workspace),
      warnings: [...layoutWarnings(design, design.clockNetworks?.length ?? 0), ...keptWireWarnings(design)],
      netsToRoute: netsToRouteIn(design),
    };
  },
  verilog(workspace, _from, request) {
    const supplies = request.supplies ? suppliesOf(workspace) : undefined;
    return {
      chunks: writeVerilog(workspace.design, supplies),
      warnings: supplies && supplyWarnings(workspace, supplies),
    };
  },
  spef({ design }, _from, { corner }) {
    const names = design.corners.map(({ name }) => name);
    const index = names.indexOf(corner ?? names[0]);
    if (index < 0) throw new UserError(`There is no corner ${corner}. The project has ${names.join(', ')}.`);
    const warnings = [...wiringWarnings(0, design.clockNetworks?.length ?? 0), ...driverWarnings(design)];
    if (corner === undefined && names.length > 1) {
      warnings.push(`These are the wires of the corner ${names[0]}. Use --corner for ${names.slice(1).join(' or ')}.`);
    }
    return { chunks: writeSpef(inCorner(design, index)), warnings };
  },
  sdc: (workspace, _from, { corner }) => writeLatencySdc(workspace, corner),
  'sdc-propagated': (workspace, _from, { corner }) => writeAddedSdc(workspace, corner),
  spice: (workspace, _from, { net }) => text(spiceDeckOf(workspace, net)),
};

/** Writes the design as the workspace has it. */
export function exportFrom(workspace: Workspace, request: ExportRequest, control: JobControl): ExportResult {
  const { project, format, out } = request;
  if (isSameFile(project, out) || out.endsWith('.slackline')) {
    throw new UserError(`${out} names a project. An export needs a file of its own.`);
  }
  // A tool holds the layout that came in last, while a report tells the whole story.
  const isOneDesign = (): boolean =>
    differencesBeyondEdits(workspace.designAt(IMPORTED), workspace.design).length === 0;
  const from =
    request.from ?? (format === 'html' && isOneDesign() ? IMPORTED : workspace.file.baseOf(workspace.revision));
  if (request.changes) keepOnly(workspace, from, request.changes);
  const figures = request.changes && timingSummary(workspace.timer);
  enterStage(control, 'Writing', 0.3);
  const { chunks: plain, warnings = [], netsToRoute } = WRITERS[format](workspace, from, request);
  const chunks = out.endsWith('.gz') ? [gzipSync(Buffer.concat(plain))] : plain;
  control.beginCommit();
  replaceContent(out, chunks);
  const bytes = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  return { out, revision: workspace.revision, bytes, warnings, netsToRoute, figures };
}

export async function exportProject(request: ExportRequest, control: JobControl): Promise<ExportResult> {
  enterStage(control, 'Opening the project', 0);
  const workspace = await Workspace.open(request.project, undefined, { revision: request.to });
  try {
    return exportFrom(workspace, request, control);
  } finally {
    workspace.close();
  }
}
