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
import { addSums, groupsOf, runTrials } from './trial-pool.ts';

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

/** The trials that a request asks for, and the stored run that they add to, if any. */
interface Planned {
  plan: TrialPlan;
  from: number;
  to: number;
  network: ClockNetwork;
  stored: { record: RunRecord; trials: Trials } | null;
}

/** Gives a range of trials in order, in pieces that do not cross the end of a group. */
export type TrialSource = (plan: TrialPlan, from: number, to: number, threads: number) => AsyncIterable<Trials>;

export function plannedTrials(workspace: Workspace, request: MonteCarloRequest): Planned {
  const { revision, net, seed, variation = {}, extend, trials: count = DEFAULT_TRIALS, skewLimitPs } = request;
  if (skewLimitPs !== undefined) requirePositive('The skew limit', skewLimitPs);
  if (extend !== undefined && [revision, net, seed, ...Object.values(variation)].some((value) => value !== undefined)) {
    throw new UserError('A run that is extended keeps its revision, network, seed and variation.');
  }
  const stored = extend === undefined ? null : openRun(workspace, extend);
  const network = stored?.network ?? requireNetwork(workspace, net);
  const from = stored?.trials.skews.length ?? 0;
  if (!(Number.isInteger(count) && count >= 1 && from + count <= MOST_TRIALS)) {
    throw new UserError(`A run has 1 to ${MOST_TRIALS.toLocaleString('en-US')} trials, not ${from + count}.`);
  }
  const model = variationOf(stored?.record.settings.variation ?? variation);
  return {
    plan: planTrials(network, model, stored?.record.seed ?? seed ?? 1),
    from,
    to: from + count,
    network,
    stored,
  };
}

async function addTrials(
  { from, to, network, stored }: Planned,
  pieces: AsyncIterable<Trials>,
  control: JobControl,
): Promise<Trials> {
  const all = { skews: new Float32Array(to), sinkSums: new Float64Array(sinkCount(network) * SUMS_A_SINK) };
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
    const { plan, from, to, network, stored } = planned;
    const trials = await addTrials(planned, source(plan, from, to, request.threads ?? defaultThreads()), control);
    const skewLimitPs = request.skewLimitPs ?? stored?.record.settings.skewLimitPs ?? null;
    const figures = {
      ...(stored?.record.figures ?? clockFigures(network)),
      ...skewStatistics(trials.skews, skewLimitPs),
    };
    const run = {
      revision: workspace.revision,
      seed: plan.seed,
      settings: { variation: plan.variation, skewLimitPs },
      figures,
    };
    const { clockRuns } = workspace.file;
    const record = stored ? clockRuns.extend({ ...stored.record, ...run }, trials, from) : clockRuns.add(run, trials);
    return reportOf(workspace, network, record, trials);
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
