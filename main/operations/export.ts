import { gzipSync } from 'node:zlib';
import { UserError } from '../../app/common/errors.ts';
import { writeEcoCsv } from '../../app/eco/csv.ts';
import { diffDesigns } from '../../app/eco/diff.ts';
import { writeDef } from '../../app/formats/def/write.ts';
import { writeSpef } from '../../app/formats/spef/write.ts';
import { writeVerilog } from '../../app/formats/verilog/write.ts';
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
}

type Writer = (workspace: Workspace, from: number, net?: string) => Uint8Array[];

const WRITERS: Record<ExportFormat, Writer> = {
  csv(workspace, from) {
    const edits = diffDesigns(workspace.designAt(from), workspace.design);
    return [Buffer.from(writeEcoCsv(workspace.design, edits))];
  },
  def({ file, imported, design }) {
    const [original] = file.inputs('def');
    if (!original) throw new UserError('This project was imported without a DEF, so it has no placement to export.');
    return writeDef(decodeInput(original.name, original.content), imported, design);
  },
  verilog: ({ design }) => writeVerilog(design),
  spef: ({ design }) => writeSpef(design),
  spice: (workspace, _from, net) => [Buffer.from(spiceDeckOf(workspace, net))],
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
    const text = WRITERS[format](workspace, from, request.net);
    const chunks = out.endsWith('.gz') ? [gzipSync(Buffer.concat(text))] : text;
    control.beginCommit();
    replaceContent(out, chunks);
    return { out, revision: workspace.revision, bytes: chunks.reduce((sum, chunk) => sum + chunk.length, 0) };
  } finally {
    workspace.close();
  }
}
