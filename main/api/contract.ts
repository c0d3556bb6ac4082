/**
 * The whole contract between the renderer and its host.
 *
 *   POST api/call/NAME         a request from `CALLS`; the answer is `Answers[NAME]`, as JSON or binary columns
 *   POST api/jobs/NAME         a request from `JOB_REQUESTS`; the answer is a `JobTicket`
 *   GET  api/jobs/ID/events    a `JobEvent` a line, until the job ends
 *   PUT  api/uploads?name=N    a file's bytes; the answer is `{path}`, to be used in an import
 *   PUT  api/uploads?path=P    a file of a folder; the answer is `{folder}`, to which `&into=FOLDER` adds more
 *   GET  api/downloads?path=P  an export that was written to a path from `downloadPath`; it can be fetched once
 *
 * A refusal is a `Failure` with a status of 400 or more. Every request names its project and revision,
 * so windows share no state, and paths are always the host's.
 */
import { z } from 'zod';
import { EFFORTS, FIXES, MOST_WEIGHT, PRESETS, type Optimizer } from '../../app/optimize/optimizer.ts';
import { ALLOWANCES } from '../../app/optimize/rules/bans.ts';
import type { Completion } from '../../app/shell/complete.ts';
import type { Sample } from '../../app/view/curve.ts';
import { CLOCK_CALLS, CLOCK_JOB_REQUESTS } from '../clock/requests.ts';
import type { JobName, JobRequest, JobResult } from '../jobs/catalog.ts';
import type { Progress } from '../jobs/control.ts';
import type { Failure, Outcome } from '../jobs/outcome.ts';
import { EXPORT_FORMATS } from '../operations/export-formats.ts';
import { type NET_ALGORITHM_NAMES, SDC_EDITS, SESSION_CALLS } from '../session/requests.ts';
import type { ViewName, ViewResult } from '../session/views.ts';
import { CONSOLE_CALLS, type ConsoleAnswer } from '../shell/console.ts';
import type { DetectedFile } from './detect-files.ts';
import type { Folder } from './host-files.ts';
import { PREFERENCES, type Preferences } from './preferences.ts';

export type { ClockOverview, DesignClock, RunView } from '../clock/views.ts';
export type { FoundRun } from '../inputs/runs/find-run.ts';
export type { KeptOutcome } from '../operations/optimize.ts';
export type { ListedRevision } from '../operations/revisions.ts';
export type { NetPoint, NetReport } from '../operations/net/types.ts';
export type { SdcEdit } from '../project/sdc-edits.ts';
export type { Comparison } from '../session/compare.ts';
export type { ConstraintFiles, SdcProblem } from '../session/constraints.ts';
export type { AskedEdit, EditPreview, EditResult } from '../session/editing.ts';
export type { LayoutView } from '../session/glance.ts';
export type { ProjectView } from '../session/project.ts';
export type { Page, Slice } from '../session/timing.ts';
import { WIRE_MODELS } from '../../app/formats/link/wire-model.ts';
export type { DetectedFile, Failure, Folder, JobName, JobResult, Outcome, Preferences, Progress };

const id = z.int().min(0);
const text = z
  .string()
  .max(4096)
  .regex(/^[^\0]*$/);
const path = text.min(1);
const paths = z.array(path).max(10_000);
const names = z.array(text.min(1));
const atRevision = z.strictObject({ project: path, revision: id });

export const fileName = z.string().regex(/^(?!\.\.?$)[^/\\\0]{1,200}$/, 'must be a file name, without a folder');

export const CALLS = {
  host: z.strictObject({}),
  savePreferences: PREFERENCES,
  detectFiles: z.strictObject({ paths }),
  stopJob: z.strictObject({ job: id }),
  cancelJob: z.strictObject({ job: id }),
  listFolder: z.strictObject({ path }),
  fileExists: z.strictObject({ path }),
  downloadPath: z.strictObject({ name: fileName }),
  pickFiles: z.strictObject({
    title: text,
    several: z.boolean(),
    isFolder: z.boolean().optional(),
    extension: text.optional(),
  }),
  pickTarget: z.strictObject({ title: text, suggestion: text }),
  ...SESSION_CALLS,
  ...CLOCK_CALLS,
  ...CONSOLE_CALLS,
};

const INPUT_PATHS = {
  lef: paths.optional(),
  lib: paths.optional(),
  def: path.optional(),
  verilog: paths.optional(),
  top: path.optional(),
  sdc: paths.optional(),
  sourced: paths.optional(),
  spef: paths.optional(),
  saif: paths.optional(),
  saifScope: path.optional(),
  corners: z.array(z.strictObject({ name: text, lib: paths.optional(), spef: paths.optional() })).optional(),
  env: z.record(text, text).optional(),
  flow: z.strictObject({ dontUse: names, dontTouch: names, dontTouchRegexp: text.optional() }).optional(),
  modes: z.array(z.strictObject({ name: text, sdc: paths.optional(), saif: paths.optional() })).optional(),
  wire: z.strictObject({ ohmPerUm: z.number().min(0), fFPerUm: z.number().min(0) }).optional(),
  wireModel: z.enum(WIRE_MODELS).optional(),
};

const OPTIMIZER_CHOICES = {
  algorithm: text,
  effort: z.enum(EFFORTS),
  timeLimitSeconds: z.number().positive().optional(),
  seed: id,
  slackMarginPs: z.number().optional(),
  holdMarginPs: z.number().min(0).optional(),
  fix: z.array(z.enum(FIXES)).min(1).optional(),
  maxChanges: z.number().int().min(0).optional(),
  areaLimitPercent: z.number().min(0).optional(),
  leakageWeight: z.number().min(0).max(MOST_WEIGHT).optional(),
  dynamicWeight: z.number().min(0).max(MOST_WEIGHT).optional(),
  reportPower: z.boolean().optional(),
  preset: z.enum(PRESETS).optional(),
  removeBuffers: z.boolean().optional(),
  repairHold: z.boolean().optional(),
  allow: z.array(z.enum(ALLOWANCES)).optional(),
  keepDecaps: z.boolean().optional(),
  freeSitesOnly: z.boolean().optional(),
  bufferCells: names.optional(),
  dontUse: names.optional(),
  dontTouch: names.optional(),
  endpoints: names.optional(),
  regionUm: z.strictObject({ left: z.number(), bottom: z.number(), right: z.number(), top: z.number() }).optional(),
  settings: z.record(text, z.union([z.number(), text, z.boolean()])).optional(),
};

export const JOB_REQUESTS = {
  import: z.strictObject({
    project: path.endsWith('.slackline', 'must end in .slackline'),
    ...INPUT_PATHS,
    force: z.boolean().optional(),
  }),
  update: atRevision.extend({
    ...INPUT_PATHS,
    stored: paths.optional(),
    removeCorners: names.optional(),
    removeModes: names.optional(),
    removeSpef: z.boolean().optional(),
    removeSaif: z.boolean().optional(),
    sdcEdits: SDC_EDITS.optional(),
    label: text.optional(),
  }),
  example: z.strictObject({ project: path.endsWith('.slackline'), name: text, force: z.boolean().optional() }),
  optimize: atRevision.extend(OPTIMIZER_CHOICES),
  sweep: atRevision.extend({
    choices: z.strictObject(OPTIMIZER_CHOICES),
    vary: names,
    fastestClock: z.boolean().optional(),
    clocks: names.optional(),
  }),
  export: z.strictObject({
    project: path,
    format: z.enum(EXPORT_FORMATS.map(({ name }) => name)),
    out: path,
    from: id.optional(),
    to: id.optional(),
    changes: z.array(id).min(1).optional(),
    net: path.optional(),
    supplies: z.boolean().optional(),
    corner: text.optional(),
  }),
  ...CLOCK_JOB_REQUESTS,
} satisfies { [Name in JobName]: z.ZodType<JobRequest<Name>> };

/** What the user asked to see at start. With neither, that is the start screen. */
export interface Opening {
  project?: string;
  example?: boolean;
}

export interface JobTicket {
  job: number;
  name: JobName;
  project: string;
}

export interface HostInfo {
  version: string;
  /** The desktop has native dialogs. A browser has uploads and downloads instead. */
  isDesktop: boolean;
  opening: Opening;
  /** Where new projects are suggested. Ends with the path separator. */
  folder: string;
  examples: { name: string; title: string; description: string; project: string; exists: boolean }[];
  algorithms: Omit<Optimizer, 'run'>[];
  netAlgorithms: typeof NET_ALGORITHM_NAMES;
  preferences: Preferences;
  formats: typeof EXPORT_FORMATS;
  /** So that a page that was reloaded can follow them again. */
  runningJobs: JobTicket[];
  /** Of those, the optimisers: what each was asked, and its figures so far. */
  optimisations: { job: number; request: JobCall<'optimize'>; curve: readonly Sample[] }[];
}

export type Answers = { [Name in ViewName]: ViewResult<Name> } & {
  host: HostInfo;
  /** Not accepted once the job is saving its result. */
  cancelJob: { isAccepted: boolean };
  stopJob: { isAccepted: boolean };
  runInConsole: ConsoleAnswer;
  completeInConsole: Completion;
  interruptConsole: { isAccepted: boolean };
  savePreferences: boolean;
  detectFiles: DetectedFile[];
  listFolder: Folder;
  fileExists: boolean;
  downloadPath: string;
  pickFiles: string[];
  pickTarget: string | null;
};

export type CallName = keyof typeof CALLS;
export type CallRequest<Name extends CallName> = z.infer<(typeof CALLS)[Name]>;
export type JobCall<Name extends JobName> = z.infer<(typeof JOB_REQUESTS)[Name]>;
export type JobEvent<Result = unknown> = { state: 'running'; progress: Progress } | Outcome<Result>;
