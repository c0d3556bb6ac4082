import { gzipSync } from 'node:zlib';
import { UserError } from '../../app/common/errors.ts';
import { type ChangeList, wiringWarnings } from '../../app/eco/change-list.ts';
import { writeEcoCsv } from '../../app/eco/csv.ts';
import { diffDesigns } from '../../app/design/diff.ts';
import { writeEcoJson } from '../../app/eco/json.ts';
import { withReasons } from '../../app/eco/reasons.ts';
import { measure, writeReport } from '../../app/eco/report/report.ts';
import type { Dialect } from '../../app/eco/scripts/dialect.ts';
import { INNOVUS } from '../../app/eco/scripts/innovus.ts';
import { OPENROAD } from '../../app/eco/scripts/openroad.ts';
import { OPENSTA } from '../../app/eco/scripts/opensta.ts';
import { PRIMETIME } from '../../app/eco/scripts/primetime.ts';
import { writeEcoScript } from '../../app/eco/scripts/write.ts';
import { writeDef } from '../../app/formats/def/write.ts';
import { writeSpef } from '../../app/formats/spef/write.ts';
import { writeVerilog } from '../../app/formats/verilog/write.ts';
import { Timer } from '../../app/timing/timer.ts';
import { spiceDeckOf } from '../clock/report.ts';
import { isSameFile, replaceContent } from '../files.ts';
import { decodeInput } from '../inputs/decode.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import { IMPORTED } from '../project/records.ts';
import { Workspace } from '../project/workspace.ts';
import type { ExportFormat } from './export-formats.ts';

export interface ExportRequest {
  project: string;
  format: ExportFormat;
  /** Gzipped if it ends in `.gz`. */
  out: string;
  /** Where a list of changes starts: the import if left out. */
  from?: number;
  /** The current revision if left out. */
  to?: number;
  /** For `spice`: the clock network that was changed last if left out. */
  net?: string;
}

export interface ExportResult {
  out: string;
  revision: number;
  bytes: number;
  /** What the format could not express. */
  warnings: string[];
}

type Writer = (workspace: Workspace, from: number, net?: string) => { chunks: Uint8Array[]; warnings?: string[] };

function changeList(workspace: Workspace, from: number): ChangeList {
  const [before, after] = [workspace.designAt(from), workspace.design];
  const { file, revision: to } = workspace;
  const shared = new Set(file.lineage(from));
  const history = file.lineage(to).flatMap((id) => (shared.has(id) ? [] : file.edits(id)));
  return { from, to, before, after, edits: withReasons(diffDesigns(before, after), history) };
}

const script =
  (dialect: Dialect): Writer =>
  (workspace, from) =>
    writeEcoScript(changeList(workspace, from), dialect);

const text = (content: string): ReturnType<Writer> => ({ chunks: [Buffer.from(content)] });

const WRITERS: Record<ExportFormat, Writer> = {
  csv: (workspace, from) => text(writeEcoCsv(workspace.design, changeList(workspace, from).edits)),
  json: (workspace, from) => ({ chunks: writeEcoJson(changeList(workspace, from)) }),
  opensta: script(OPENSTA),
  openroad: script(OPENROAD),
  innovus: script(INNOVUS),
  primetime: script(PRIMETIME),
  html(workspace, from) {
    const { file, constraints } = workspace;
    const list = changeList(workspace, from);
    const before = measure(new Timer(list.before, constraints), file.revision(from).label);
    return text(writeReport(list, before, measure(workspace.timer, file.revision(list.to).label)));
  },
  def({ file, revision, imported, design }) {
    const [original] = file.inputs('def', revision);
    if (!original) throw new UserError('This project was imported without a DEF, so it has no placement to export.');
    const widened = Object.values(design.routes).filter(({ nodes }) => nodes.some(({ width }) => width !== 1));
    return {
      chunks: writeDef(decodeInput(original.name, original.content), imported, design),
      warnings: wiringWarnings(widened.length, design.clockNetworks?.length ?? 0),
    };
  },
  verilog: ({ design }) => ({ chunks: writeVerilog(design) }),
  spef: ({ design }) => ({ chunks: writeSpef(design), warnings: wiringWarnings(0, design.clockNetworks?.length ?? 0) }),
  spice: (workspace, _from, net) => text(spiceDeckOf(workspace, net)),
};

export async function exportProject(request: ExportRequest, control: JobControl): Promise<ExportResult> {
  const { project, format, out, from = IMPORTED, to } = request;
  if (isSameFile(project, out) || out.endsWith('.slackline')) {
    throw new UserError(`${out} names a project. An export needs a file of its own.`);
  }
  enterStage(control, 'Opening the project', 0);
  const workspace = await Workspace.open(project);
  try {
    if (to !== undefined) workspace.goTo(to);
    enterStage(control, 'Writing', 0.3);
    const { chunks: plain, warnings = [] } = WRITERS[format](workspace, from, request.net);
    const chunks = out.endsWith('.gz') ? [gzipSync(Buffer.concat(plain))] : plain;
    control.beginCommit();
    replaceContent(out, chunks);
    const bytes = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    return { out, revision: workspace.revision, bytes, warnings };
  } finally {
    workspace.close();
  }
}
