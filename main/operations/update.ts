/** New inputs become a revision, and the history stays. */
import { applyClockEdit, type ClockEdit } from '../../app/design/clock/clock-edit.ts';
import { diffNetworks } from '../../app/design/clock/diff.ts';
import type { ClockNetwork } from '../../app/design/clock/network.ts';
import { DEFAULT_NAME } from '../../app/design/design.ts';
import { applyEdits, type Edit } from '../../app/design/edits.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { checkWritable } from '../files.ts';
import { gatherInputs, type InputPaths, settingsOf, sourceFinder, sourceLocator } from '../inputs/gather.ts';
import type { FoundRun } from '../inputs/runs/find-run.ts';
import { withRun } from '../inputs/runs/with-run.ts';
import { enterStage, type JobControl, UNWATCHED } from '../jobs/control.ts';
import { writeCached } from '../project/cache.ts';
import { asStored, compressedAll } from '../project/compression.ts';
import { type Described, type InputChange, inputChanges } from '../project/input-changes.ts';
import { type Intake, type Offer, takeIn } from '../project/intake.ts';
import { historyOf, recipeOf } from '../project/load.ts';
import { mergeActivity, mergeInputs, type Removals } from '../project/merge-inputs.ts';
import { ProjectFile } from '../project/project-file.ts';
import { isClockEdit, type SourceFinder, type Step, storedSources } from '../project/read-inputs.ts';
import { type ImportReport, type InputFile, isNetlist, type Origin, type Revision } from '../project/records.ts';
import { type SdcEdit, withSdcEdits } from '../project/sdc-edits.ts';
import { withTeam, type Workspace, type WorkspaceRequest } from '../project/workspace.ts';

export interface UpdateRequest extends WorkspaceRequest, InputPaths, Removals {
  /** Paths that mean the project's own copy of that name, which lets its files be shared out among corners. */
  stored?: string[];
  sdcEdits?: SdcEdit[];
  label?: string;
}

export interface UpdateResult {
  project: string;
  design: string;
  parent: number;
  /** Null when the project had these very inputs, and so nothing was saved. */
  revision: number | null;
  changes: InputChange[];
  /** What became of the edits, and of inputs that could not be kept. */
  remarks: string[];
  before: TimingSummary;
  after: TimingSummary;
  report: ImportReport;
  run?: FoundRun;
}

type Stored = Pick<Intake['set'], 'inputs' | 'settings'>;

const storedAt = (file: ProjectFile, revision: number): Stored => ({
  inputs: file.inputs(undefined, revision),
  settings: file.settings(revision),
});

function changesBetween(...sides: [Stored, Stored]): InputChange[] {
  const contents = sides.flatMap(({ inputs }) => inputs.map(({ content }) => content));
  const [before, after] = sides.map(({ inputs, settings }): Described => {
    const idOf = ({ content }: InputFile): number => contents.findIndex((one) => Buffer.compare(one, content) === 0);
    return { settings, inputs: inputs.map((input) => ({ ...input, file: idOf(input) })) };
  });
  return inputChanges(before, after);
}

/** A script that is given finds what it sources on disk, and one that is kept finds it in the project. */
function sourcesFor(request: InputPaths, given: InputFile[], merged: InputFile[], old: Stored): SourceFinder {
  const [onDisk, inProject] = [sourceFinder(sourceLocator(request)), storedSources(old.inputs, old.settings)];
  const fresh = new Set(given.map(({ name }) => name));
  const kept = new Set(merged.flatMap(({ kind, name }) => (kind === 'sdc' && !fresh.has(name) ? name : [])));
  for (const script of kept) for (const { from, name } of old.settings.sources) if (from === script) kept.add(name);
  return (asked, from) => {
    const found = fresh.has(from) ? onDisk(asked, from) : undefined;
    if (!found) return inProject(asked, from);
    // Another mode still reads the project's copy under this name.
    while (kept.has(found.name)) found.name += '*';
    fresh.add(found.name);
    return found;
  };
}

function labelOf(changes: InputChange[]): string {
  const subjects = [...new Set(changes.map(({ what }) => what))];
  return `New ${new Intl.ListFormat('en-GB').format(subjects)}`;
}

/** Clock networks are in no DEF, so they are made again in a revision that brings a new one. */
function clockNetworksOf(steps: Step[]): ClockEdit[] {
  const edits = steps.flatMap((step) => step.edits.filter(isClockEdit));
  return diffNetworks([], edits.reduce<readonly ClockNetwork[]>(applyClockEdit, []));
}

function remarksOn(steps: Step[], base: number, given: InputFile[], merged: InputFile[]): string[] {
  if (steps.every(({ edits }) => edits.every(isClockEdit))) return [];
  const edits = `the edits since revision ${base}`;
  const isNew = ({ since }: InputFile): boolean => since === undefined;
  if (merged.filter(isNetlist).some(isNew))
    return [`The new design takes the place of ${edits}, which stay in the history.`];
  const without = `To leave them out, update revision ${base}.`;
  if (merged.some((input) => input.kind === 'spef' && isNew(input))) {
    return [`The new SPEF is taken to describe the design with ${edits}. ${without}`];
  }
  if (given.some(isNetlist)) return [`The design is the one that the project has, so ${edits} are kept. ${without}`];
  return [`The edits since revision ${base} are kept.`];
}

export function updateProject(request: UpdateRequest, control: JobControl): Promise<UpdateResult> {
  enterStage(control, 'Opening the project', 0);
  return withTeam(request.threads, async (team) => {
    const file = ProjectFile.open(request.project);
    try {
      checkWritable(request.project);
      const parent = file.revision(request.revision ?? file.currentRevision());
      const saved = storedAt(file, parent.id);
      const old = { ...saved, inputs: withSdcEdits(saved.inputs, request.sdcEdits) };
      const copies = old.inputs.filter(({ name }) => request.stored?.includes(name));
      const { corners = [DEFAULT_NAME] } = old.settings;
      const { paths, found: run } = withRun(request, {
        lef: old.inputs.some(({ kind }) => kind === 'lef'),
        sdc: true,
        corners,
      });
      const packed = await compressedAll(gatherInputs(paths, copies));
      const given = { inputs: packed.map((input) => asStored(input, old.inputs)), settings: settingsOf(paths) };
      // A run's corners are all that it has parasitics for.
      const removeCorners = run ? corners : request.removeCorners;
      const { inputs, settings, warnings } = mergeInputs(old, given, { ...request, removeCorners });

      const steps = historyOf(file, parent.id);
      const keepsEdits = inputs.some((input) => isNetlist(input) && input.since !== undefined);
      const findSource = sourcesFor(paths, given.inputs, inputs, old);
      const intake = await takeIn({ inputs, settings, findSource, history: keepsEdits ? steps : [] }, team, control);
      const { set, figures: after } = intake;
      if (set.design !== file.designName(parent.id)) {
        warnings.push(`The design was ${file.designName(parent.id)}, and is now ${set.design}.`);
      }
      set.report.notices.unshift(
        ...warnings.map((message) => ({ severity: 'warning' as const, file: '', line: 0, message })),
      );

      const changes = changesBetween(saved, set);
      const outcome = {
        project: request.project,
        design: set.design,
        parent: parent.id,
        changes,
        report: set.report,
        run,
      };
      const result = { ...outcome, revision: null, remarks: [], before: parent.figures, after };
      if (changes.length === 0) return result;
      const edits = keepsEdits ? [] : clockNetworksOf(steps);
      control.beginCommit();
      const origin = { command: 'update', changes };
      const label = request.label || file.unusedLabel(labelOf(changes));
      const { id } = file.addRevision({ parent: parent.id, label, origin, edits, figures: after, inputs: set });
      if (edits.length === 0) writeCached(recipeOf(file, id).cacheKey, intake.snapshot);
      return { ...result, revision: id, remarks: remarksOn(steps, file.baseOf(parent.id), given.inputs, inputs) };
    } finally {
      file.close();
    }
  });
}

/** Each file takes the place of its mode's own. */
export interface AddedSaif {
  files: { name: string; content: Uint8Array; mode: string }[];
  scope?: string;
}

export interface ConstrainedChange {
  label: string;
  origin: Origin;
  /** Already applied through the workspace's timer. */
  edits: readonly Edit[];
  /** Each runs after the SDC files of its mode or, without one, of every mode. */
  sdc: { name: string; text: string; mode?: string }[];
  saif?: AddedSaif;
  /** For what those scripts source. */
  findSource?: SourceFinder;
}

/** As `Workspace.commit`, with more constraints, which may name what the edits made. The workspace gets a new timer. */
export async function commitWithSdc(workspace: Workspace, change: ConstrainedChange): Promise<Revision> {
  const { file, revision: parent } = workspace;
  const { origin, edits, sdc } = change;
  const label = file.unusedLabel(change.label);
  const old = storedAt(file, parent);
  const { modes } = old.settings;
  const added = sdc.flatMap(({ name, text, mode }) =>
    (modes?.filter((one) => one === (mode ?? one)) ?? [undefined]).map((scope): InputFile => {
      return { kind: 'sdc', name, scope, content: Buffer.from(text) };
    }),
  );
  const saif = (change.saif?.files ?? []).map(({ name, content, mode }): InputFile => {
    return { kind: 'saif', name, scope: modes && mode, content };
  });
  const activity = mergeActivity(old, { inputs: saif, settings: { saifScope: change.saif?.scope } }, modes);
  const settings = { ...old.settings, saifScope: activity.saifScope };
  const inputs = [
    ...old.inputs.filter(({ kind }) => kind !== 'sourced' && kind !== 'saif'),
    ...added,
    ...activity.files,
  ];
  const inProject = storedSources(old.inputs, old.settings);
  const findSource: SourceFinder = (asked, from) => inProject(asked, from) ?? change.findSource?.(asked, from);
  const history = [...historyOf(file, parent), { revision: Infinity, edits }];
  const offer: Offer = { inputs, settings, findSource, history, isKept: true };
  // A mode that gets nothing new is still read against the netlist that its files came with.
  if (saif.length === 0 && (modes ?? [undefined]).every((mode) => added.some(({ scope }) => scope === mode))) {
    const start = workspace.designAt(parent);
    applyEdits(start, edits);
    offer.known = { design: workspace.imported, start, notices: file.report(parent).notices };
  }
  const intake = await takeIn(offer, workspace.timer.team, UNWATCHED);
  const saved = file.addRevision({ parent, label, origin, edits, figures: intake.figures, inputs: intake.set });
  const { inputSet, cacheKey } = recipeOf(file, saved.id);
  writeCached(cacheKey, intake.snapshot);
  workspace.arriveAt({ ...intake.imported, inputSet, cacheKey }, intake.timer);
  return saved;
}
