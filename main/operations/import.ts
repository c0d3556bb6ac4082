import { existsSync } from 'node:fs';
import { UserError } from '../../app/common/errors.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { cellSlacks } from '../../app/timing/reports/summary.ts';
import { checkWritable } from '../files.ts';
import { gatherInputs, type InputPaths, settingsOf, sourceFinder } from '../inputs/gather.ts';
import { type SourceLocator, sourceLocator } from '../inputs/gather.ts';
import type { FoundRun } from '../inputs/runs/find-run.ts';
import { withRun } from '../inputs/runs/with-run.ts';
import type { JobControl } from '../jobs/control.ts';
import { writeCached } from '../project/cache.ts';
import { takeIn } from '../project/intake.ts';
import { importKey } from '../project/load.ts';
import { alreadyExists, ProjectFile } from '../project/project-file.ts';
import { IMPORTED, type ImportReport, type InputFile } from '../project/records.ts';
import { describeContent, keepBackup, losesNothing, type Replaced } from '../project/replacing.ts';
import { withTeam } from '../project/workspace.ts';
import { keepLayout, packLayout } from '../session/glance.ts';

export interface NewProjectRequest extends InputPaths {
  project: string;
  /** Replace the project if it exists. */
  force?: boolean;
  threads?: number;
}

export type ImportRequest = NewProjectRequest;

export interface ImportResult extends TimingSummary {
  project: string;
  design: string;
  report: ImportReport;
  replaced?: Replaced;
  run?: FoundRun;
}

export function checkTarget({ project, force }: NewProjectRequest): void {
  if (!force && existsSync(project)) throw alreadyExists(project, describeContent(project));
  checkWritable(project);
}

/** Reads the inputs, times the design, and only then writes the project. */
export function createProject(
  request: NewProjectRequest,
  inputs: InputFile[],
  control: JobControl,
  locateSource: SourceLocator = () => undefined,
): Promise<ImportResult> {
  const { project, force = false } = request;
  const settings = settingsOf(request);
  return withTeam(request.threads, async (team) => {
    const offer = { inputs, settings, findSource: sourceFinder(locateSource) };
    const { imported, timer, figures, set, snapshot } = await takeIn(offer, team, control);
    const { design, constraints } = imported;
    writeCached(importKey(set.inputs, set.settings), snapshot);
    const layout = packLayout(design, design, constraints, cellSlacks(timer));
    control.beginCommit();
    let replaced: Replaced | undefined;
    ProjectFile.create(project, { ...set, figures }, force, () => {
      if (!existsSync(project)) return;
      const held = describeContent(project);
      replaced = { held, backup: losesNothing(project, set.inputs) ? null : keepBackup(project) };
    });
    const file = ProjectFile.open(project);
    keepLayout(file, IMPORTED, layout);
    file.close();
    return { project, design: design.name, ...figures, report: set.report, replaced };
  });
}

export async function importProject(given: ImportRequest, control: JobControl): Promise<ImportResult> {
  checkTarget(given);
  const { paths, found } = withRun(given);
  const request = { ...given, ...paths, wireModel: given.wireModel ?? 'auto' };
  if (!request.sdc?.length && !request.modes?.length) throw new UserError('A design needs an SDC file.');
  const idle = request.sdc?.length ? undefined : request.modes?.find(({ sdc }) => !sdc?.length);
  if (idle) throw new UserError(`The mode ${idle.name} has no SDC file.`);
  return { ...(await createProject(request, gatherInputs(request), control, sourceLocator(request))), run: found };
}
