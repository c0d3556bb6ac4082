import { type ClockFigures, clockFigures } from '../../app/clock/network/figures.ts';
import type { ClockNetwork } from '../../app/design/clock/network.ts';
import { requirePositive, sinkCount } from '../../app/design/clock/rc-graph.ts';
import { sinkDelaysOf } from '../../app/clock/solver/elmore.ts';
import { emptyHistogram, withSkews } from '../../app/clock/variation/histogram.ts';
import { DEFAULT_TRIALS, MOST_TRIALS, type Variation, variationOf } from '../../app/clock/variation/model.ts';
import { sinkSpreads, skewStatistics, type SkewStatistics } from '../../app/clock/variation/statistics.ts';
import { planTrials, SUMS_A_SINK, type TrialPlan, type Trials } from '../../app/clock/variation/trials.ts';
import { UserError } from '../../app/common/errors.ts';
import { nameOf } from '../../app/design/names.ts';
import { checkWritable } from '../files.ts';
import { Cancelled, enterStage, type JobControl } from '../jobs/control.ts';
import { damaged } from '../project/failures.ts';
import { ProjectFile } from '../project/project-file.ts';
import type { Workspace } from '../project/workspace.ts';
import { defaultThreads } from '../threads/default-threads.ts';
import { type ClockRequest, requireNetwork, resultFor, withProject } from './clock-project.ts';
import type { RunRecord } from './run-table.ts';
import { runTrials } from './trial-pool.ts';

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
  ClockFigures &
  SkewStatistics & { variation: Variation };

export interface RunReport extends RunSummary {
  warnings: string[];
  /** `spreadPs` is the SD of a sink's delay relative to each trial's mean sink; `sdDelayPs` is that of all of it. */
  sinkSpreads: { sink: string; delayPs: number; spreadPs: number; sdDelayPs: number }[];
}

export const summaryOf = ({ settings, figures, ...run }: RunRecord): RunSummary => ({
  ...run,
  ...figures,
  variation: settings.variation,
});

/** A stored run with its network. The workspace moves to the run's revision. */
function openRun(workspace: Workspace, run: number): { record: RunRecord; network: ClockNetwork; trials: Trials } {
  const { file } = workspace;
  const [record, trials] = [file.clockRuns.get(run), file.clockRuns.trials(run)];
  workspace.goTo(record.revision);
  const network = requireNetwork(workspace, record.figures.net);
  if (trials.sinkSums.length !== sinkCount(network) * SUMS_A_SINK)
    throw damaged(file.path, `run ${run} has other sinks`);
  return { record, network, trials };
}

function reportOf(workspace: Workspace, network: ClockNetwork, record: RunRecord, trials: Trials): RunReport {
  const { spread, absolute } = sinkSpreads(trials.sinkSums, trials.skews.length);
  return {
    ...summaryOf(record),
    warnings: resultFor(workspace, network).warnings,
    sinkSpreads: Array.from(sinkDelaysOf(network), (delayPs, sink) => ({
      sink: nameOf(network.sinks.names, sink),
      delayPs,
      spreadPs: spread[sink],
      sdDelayPs: absolute[sink],
    })),
  };
}

async function addTrials(
  plan: TrialPlan,
  earlier: Trials,
  request: MonteCarloRequest,
  control: JobControl,
): Promise<Trials> {
  const { trials: count = DEFAULT_TRIALS, threads = defaultThreads() } = request;
  const [from, to] = [earlier.skews.length, earlier.skews.length + count];
  if (!(Number.isInteger(count) && count >= 1 && to <= MOST_TRIALS)) {
    throw new UserError(`A run has 1 to ${MOST_TRIALS.toLocaleString('en-US')} trials, not ${to}.`);
  }
  const all = { skews: new Float32Array(to), sinkSums: earlier.sinkSums.slice() };
  all.skews.set(earlier.skews);
  let [done, histogram] = [from, withSkews(emptyHistogram(), earlier.skews)];
  for await (const { skews, sinkSums } of runTrials(plan, from, to, threads)) {
    if (control.isCancelled()) throw new Cancelled();
    if (!skews.every(Number.isFinite)) throw new UserError("The network's values are too far apart to be simulated.");
    all.skews.set(skews, done);
    done += skews.length;
    for (let index = 0; index < sinkSums.length; index++) all.sinkSums[index] += sinkSums[index];
    histogram = withSkews(histogram, skews);
    control.report({ stage: 'Running trials', fraction: (done - from) / count, histogram });
  }
  control.beginCommit();
  return all;
}

async function startRun(workspace: Workspace, request: MonteCarloRequest, control: JobControl): Promise<RunReport> {
  const { seed = 1, skewLimitPs = null } = request;
  const network = requireNetwork(workspace, request.net);
  const variation = variationOf(request.variation ?? {});
  const none = { skews: new Float32Array(0), sinkSums: new Float64Array(sinkCount(network) * SUMS_A_SINK) };
  const trials = await addTrials(planTrials(network, variation, seed), none, request, control);
  const figures = { ...clockFigures(network), ...skewStatistics(trials.skews, skewLimitPs) };
  const run = { revision: workspace.revision, seed, settings: { variation, skewLimitPs }, figures };
  return reportOf(workspace, network, workspace.file.clockRuns.add(run, trials), trials);
}

async function extendRun(
  workspace: Workspace,
  run: number,
  request: MonteCarloRequest,
  control: JobControl,
): Promise<RunReport> {
  const { revision, net, seed, variation = {} } = request;
  if ([revision, net, seed, ...Object.values(variation)].some((value) => value !== undefined)) {
    throw new UserError('A run that is extended keeps its revision, network, seed and variation.');
  }
  const { record, network, trials: earlier } = openRun(workspace, run);
  const plan = planTrials(network, variationOf(record.settings.variation), record.seed);
  const trials = await addTrials(plan, earlier, request, control);
  const settings = { ...record.settings, skewLimitPs: request.skewLimitPs ?? record.settings.skewLimitPs };
  const figures = { ...record.figures, ...skewStatistics(trials.skews, settings.skewLimitPs) };
  const longer = workspace.file.clockRuns.extend({ ...record, settings, figures }, trials, earlier.skews.length);
  return reportOf(workspace, network, longer, trials);
}

/** Runs trials, and stores them. A run that is cancelled stores nothing. */
export function runMonteCarlo(request: MonteCarloRequest, control: JobControl): Promise<RunReport> {
  if (request.skewLimitPs !== undefined) requirePositive('The skew limit', request.skewLimitPs);
  enterStage(control, 'Opening the project', 0);
  return withProject(request, (workspace) => {
    checkWritable(request.project);
    const { extend } = request;
    return extend === undefined
      ? startRun(workspace, request, control)
      : extendRun(workspace, extend, request, control);
  });
}

/** The same record, with its yield at another limit. */
export const atLimit = (record: RunRecord, skews: Float32Array, limitPs: number | undefined): RunRecord =>
  limitPs === undefined ? record : { ...record, figures: { ...record.figures, ...skewStatistics(skews, limitPs) } };

export function reportRun(project: string, run: number, limitPs?: number): Promise<RunReport & { skewsPs: number[] }> {
  return withProject({ project }, (workspace) => {
    const { record, network, trials } = openRun(workspace, run);
    return {
      ...reportOf(workspace, network, atLimit(record, trials.skews, limitPs), trials),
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
