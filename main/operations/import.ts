import { existsSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { cellSlacks, timingCoverage, timingSummary } from '../../app/timing/reports/summary.ts';
import { Timer } from '../../app/timing/timer.ts';
import { checkWritable } from '../files.ts';
import { readRawInput } from '../inputs/read.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import { writeCached } from '../project/cache.ts';
import { compressed } from '../project/compression.ts';
import { importKey, snapshotOf } from '../project/load.ts';
import { alreadyExists, ProjectFile } from '../project/project-file.ts';
import { readInputs } from '../project/read-inputs.ts';
import { IMPORTED, type ImportReport, type ImportSettings, type InputFile } from '../project/records.ts';
import { withTeam } from '../project/workspace.ts';
import { keepLayout, packLayout } from '../session/glance.ts';

export interface NewProjectRequest extends Pick<ImportSettings, 'top' | 'wire'> {
  project: string;
  /** Replace the project if it exists. */
  force?: boolean;
  threads?: number;
}

export interface ImportRequest extends NewProjectRequest {
  lef?: string[];
  lib: string[];
  def?: string;
  verilog?: string[];
  spef?: string[];
  sdc: string[];
  /** Offered to SDC's `source` by their bare names. For uploads, which have left their folders behind. */
  sourced?: string[];
}

export interface ImportResult extends TimingSummary {
  project: string;
  design: string;
  report: ImportReport;
}

/** Gives the file for a `source` command, if there is one. */
type SourceLocator = (asked: string, from: string) => string | undefined;

export function checkTarget({ project, force }: NewProjectRequest): void {
  if (!force && existsSync(project)) throw alreadyExists(project);
  checkWritable(project);
}

/** Reads the inputs, times the design, and only then writes the project. */
export function createProject(
  request: NewProjectRequest,
  inputs: InputFile[],
  control: JobControl,
  locateSource: SourceLocator = () => undefined,
): Promise<ImportResult> {
  const { project, force = false, top, wire } = request;
  const settings: ImportSettings = { top, wire, sources: [] };
  const sourced = new Map<string, InputFile>();
  const findSource = (asked: string, from: string): InputFile | undefined => {
    const name = locateSource(asked, from);
    if (name === undefined) return undefined;
    if (!sourced.has(name)) sourced.set(name, { kind: 'sourced', name, content: readRawInput(name) });
    if (!settings.sources.some((known) => known.asked === asked && known.from === from)) {
      settings.sources.push({ from, asked, name });
    }
    return sourced.get(name);
  };
  return withTeam(request.threads, async (team) => {
    enterStage(control, 'Reading the files', 0.05);
    const stored = inputs.map(compressed);
    const imported = await readInputs(inputs, settings, findSource);
    const { design, constraints, notices } = imported;
    enterStage(control, 'Timing the design', 0.6);
    const snapshot = snapshotOf(imported);
    const timer = new Timer(design, constraints, await team);
    const figures = timingSummary(timer);
    const report = { wire: design.wire, notices, ...timingCoverage(timer) };
    enterStage(control, 'Saving the project', 0.9);
    const contents = {
      design: design.name,
      inputs: await Promise.all([...stored, ...[...sourced.values()].map(compressed)]),
    };
    writeCached(importKey(contents.inputs, settings), await snapshot);
    const layout = packLayout(design, design, constraints, cellSlacks(timer));
    control.beginCommit();
    ProjectFile.create(project, { ...contents, settings, report, figures }, force);
    const file = ProjectFile.open(project);
    keepLayout(file, IMPORTED, layout);
    file.close();
    return { project, design: design.name, ...figures, report };
  });
}

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

export function importProject(request: ImportRequest, control: JobControl): Promise<ImportResult> {
  checkTarget(request);
  const inputs = (['lef', 'lib', 'def', 'verilog', 'spef', 'sdc'] as const).flatMap((kind) =>
    [request[kind] ?? []].flat().map((name) => ({ kind, name, content: readRawInput(name) })),
  );
  // Tcl looks in the working folder. Beside the file that asks is where users expect it too.
  const locateSource: SourceLocator = (asked, from) =>
    request.sourced?.find((path) => basename(path) === basename(asked)) ??
    (isAbsolute(asked) ? [asked] : [asked, join(dirname(from), asked)]).find(isFile);
  return createProject(request, inputs, control, locateSource);
}
