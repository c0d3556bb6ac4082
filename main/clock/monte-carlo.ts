import { chooseClock } from '../../app/clock/model/probe.ts';
import type { AnyPlan } from '../../app/clock/variation/any-trials.ts';
import { emptyHistogram, withSkews } from '../../app/clock/variation/histogram.ts';
import { DEFAULT_TRIALS, MOST_TRIALS, type Variation, variationOf } from '../../app/clock/variation/model.ts';
import { sinkSpreads, skewStatistics, type SkewStatistics } from '../../app/clock/variation/statistics.ts';
import { SUMS_A_SINK, type Trials } from '../../app/clock/variation/trials.ts';
import { UserError } from '../../app/common/errors.ts';
import { requirePositive } from '../../app/design/clock/rc-graph.ts';
import { checkWritable } from '../files.ts';
import { Cancelled, enterStage, type JobControl } from '../jobs/control.ts';
import { damaged } from '../project/failures.ts';
import { ProjectFile } from '../project/project-file.ts';
import type { Workspace } from '../project/workspace.ts';
import { defaultThreads } from '../threads/default-threads.ts';
import { type ClockRequest, withProject } from './clock-project.ts';
import { clockSubject, networkSubject, type RunSubject } from './run-subject.ts';
import type { RunRecord, SubjectFigures } from './run-table.ts';
import { addSums, groupsOf, runTrials } from './trial-pool.ts';
import { meansWholeClock } from './whole-clock.ts';

export interface MonteCarloRequest extends ClockRequest {
  /** When extending, how many to add. */
  trials?: number;
  seed?: number;
  variation?: Partial<Variation>;
  skewLimitPs?: number;
  /** A stored run to go on with. It keeps its own revision, network, seed and variation. */
  extend?: number;
  threads?: number;
}

export type RunSummary = Omit<RunRecord, 'settings' | 'figures'> &
  SubjectFigures &
  SkewStatistics & { variation: Variation };

export type RunReport = RunSummary & {
  warnings: string[];
  /** `spreadPs` is the SD of a sink's delay relative to each trial's mean sink; `sdDelayPs` is that of all of it. */
  sinkSpreads: { sink: string; delayPs: number; spreadPs: number; sdDelayPs: number }[];
};

export const summaryOf = ({ settings, figures, ...run }: RunRecord): RunSummary => ({
  ...run,
  ...figures,
  variation: settings.variation,
});

/** A stored run with what it is of. The workspace moves to the run's revision. */
function openRun(workspace: Workspace, run: number): { record: RunRecord; subject: RunSubject; trials: Trials } {
  const { file } = workspace;
  const [record, trials] = [file.clockRuns.get(run), file.clockRuns.trials(run)];
  workspace.goTo(record.revision);
  const { wholeClock } = record.settings;
  const subject = wholeClock ? clockSubject(workspace, wholeClock) : networkSubject(workspace, record.figures.net);
  return { record, subject, trials };
}

function subjectOf(workspace: Workspace, request: MonteCarloRequest): RunSubject {
  if (!meansWholeClock(workspace, request)) return networkSubject(workspace, request.net);
  return clockSubject(workspace, { clock: chooseClock(workspace.timer, request.clock), scenario: request.scenario });
}

/** By sink. */
export const spreadsOf = (record: RunRecord, { sinkSums, skews }: Trials): ReturnType<typeof sinkSpreads> =>
  sinkSpreads(sinkSums.subarray(0, record.figures.sinks * SUMS_A_SINK), skews.length);

function reportOf({ file }: Workspace, subject: RunSubject, record: RunRecord, trials: Trials): RunReport {
  const { spread, absolute } = spreadsOf(record, trials);
  const { warnings, sinks } = subject.describe();
  if (sinks.length !== spread.length) throw damaged(file.path, `run ${record.run} has other sinks`);
  return {
    ...summaryOf(record),
    warnings,
    sinkSpreads: sinks.map((sink, at) => ({ ...sink, spreadPs: spread[at], sdDelayPs: absolute[at] })),
  };
}

/** The trials that a request asks for, and the stored run that they add to, if any. */
interface Planned extends ReturnType<RunSubject['plan']> {
  from: number;
  to: number;
  subject: RunSubject;
  stored: { record: RunRecord; trials: Trials } | null;
}

/** Gives a range of trials in order, in pieces that do not cross the end of a group. */
export type TrialSource = (plan: AnyPlan, from: number, to: number, threads: number) => AsyncIterable<Trials>;

export function plannedTrials(workspace: Workspace, request: MonteCarloRequest): Planned {
  const {
    revision,
    net,
    clock,
    scenario,
    seed,
    variation = {},
    extend,
    trials: count = DEFAULT_TRIALS,
    skewLimitPs,
  } = request;
  if (skewLimitPs !== undefined) requirePositive('The skew limit', skewLimitPs);
  const own = [revision, net, clock, scenario, seed, ...Object.values(variation)];
  if (extend !== undefined && own.some((value) => value !== undefined)) {
    throw new UserError('A run that is extended keeps its revision, network, seed and variation.');
  }
  const stored = extend === undefined ? null : openRun(workspace, extend);
  const subject = stored?.subject ?? subjectOf(workspace, request);
  const from = stored?.trials.skews.length ?? 0;
  if (!(Number.isInteger(count) && count >= 1 && from + count <= MOST_TRIALS)) {
    throw new UserError(`A run has 1 to ${MOST_TRIALS.toLocaleString('en-US')} trials, not ${from + count}.`);
  }
  const planned = subject.plan(
    variationOf(stored?.record.settings.variation ?? variation),
    stored?.record.seed ?? seed ?? 1,
  );
  if (stored && stored.trials.sinkSums.length !== planned.sumCount) {
    throw damaged(workspace.file.path, `run ${extend} has other sinks or endpoints`);
  }
  return { ...planned, from, to: from + count, subject, stored };
}

async function addTrials(
  { from, to, sumCount, stored }: Planned,
  pieces: AsyncIterable<Trials>,
  control: JobControl,
): Promise<Trials> {
  const all = { skews: new Float32Array(to), sinkSums: new Float64Array(sumCount) };
  all.skews.set(stored?.trials.skews ?? []);
  all.sinkSums.set(stored?.trials.sinkSums ?? []);
  let [done, histogram] = [from, withSkews(emptyHistogram(), all.skews.subarray(0, from))];
  async function* watched(): AsyncGenerator<Trials> {
    for await (const piece of pieces) {
      const { skews } = piece;
      if (control.isCancelled()) throw new Cancelled();
      if (!skews.every(Number.isFinite)) throw new UserError("The network's values are too far apart to be simulated.");
      all.skews.set(skews, done);
      done += skews.length;
      histogram = withSkews(histogram, skews);
      control.report({ stage: 'Running trials', fraction: (done - from) / (to - from), histogram });
      yield piece;
    }
  }
  for await (const { sinkSums } of groupsOf(watched(), from)) addSums(all.sinkSums, sinkSums);
  control.beginCommit();
  return all;
}

/** Runs trials, and stores them. A run that is cancelled stores nothing. */
export function runMonteCarlo(
  request: MonteCarloRequest,
  control: JobControl,
  source: TrialSource = runTrials,
): Promise<RunReport> {
  enterStage(control, 'Opening the project', 0);
  return withProject(request, async (workspace) => {
    checkWritable(request.project);
    const planned = plannedTrials(workspace, request);
    const { plan, from, to, subject, stored } = planned;
    const trials = await addTrials(planned, source(plan, from, to, request.threads ?? defaultThreads()), control);
    const skewLimitPs = request.skewLimitPs ?? stored?.record.settings.skewLimitPs ?? null;
    const figures = {
      ...planned.figuresOf(trials),
      ...skewStatistics(trials.skews, skewLimitPs),
    };
    const run = {
      revision: workspace.revision,
      seed: plan.seed,
      settings: { variation: plan.variation, skewLimitPs, wholeClock: subject.choice },
      figures,
    };
    const { clockRuns } = workspace.file;
    const record = stored ? clockRuns.extend({ ...stored.record, ...run }, trials, from) : clockRuns.add(run, trials);
    return reportOf(workspace, subject, record, trials);
  });
}

/** The same record, with its yield at another limit. */
export const atLimit = (record: RunRecord, skews: Float32Array, limitPs: number | undefined): RunRecord =>
  limitPs === undefined ? record : { ...record, figures: { ...record.figures, ...skewStatistics(skews, limitPs) } };

export function reportRun(project: string, run: number, limitPs?: number): Promise<RunReport & { skewsPs: number[] }> {
  return withProject({ project }, (workspace) => {
    const { record, subject, trials } = openRun(workspace, run);
    return {
      ...reportOf(workspace, subject, atLimit(record, trials.skews, limitPs), trials),
      skewsPs: [...trials.skews],
    };
  });
}

export function listRuns(project: string, limitPs?: number): RunSummary[] {
  const file = ProjectFile.open(project);
  try {
    const { clockRuns } = file;
    const records = clockRuns.list();
    if (limitPs === undefined) return records.map(summaryOf);
    return records.map((record) => summaryOf(atLimit(record, clockRuns.trials(record.run).skews, limitPs)));
  } finally {
    file.close();
  }
}
