/** The quick questions that the clock workspace asks of an open project. */
import { clockNetsOf } from '../../app/clock/sinks/from-design.ts';
import { emptyHistogram, type Histogram, withSkews } from '../../app/clock/variation/histogram.ts';
import { sinkSpreads } from '../../app/clock/variation/statistics.ts';
import { decompositionDrawing, networkDrawing } from '../../app/clock/view/drawing.ts';
import { packColumns } from '../../app/view/packing.ts';
import type { Workspace } from '../project/workspace.ts';
import { type ClockResult, findNetwork, requireNetwork, resultFor } from './clock-project.ts';
import { atLimit, type RunSummary, summaryOf } from './monte-carlo.ts';

export interface ClockOverview {
  networks: string[];
  /** The one that was asked for if this revision has it, or else the one that was changed last. */
  network: ClockResult | null;
  /** The design's nets that have clock pins, those with the most first. */
  clockNets: { name: string; sinks: number; isExtracted: boolean }[];
  /** The layers that a net of the design can be built on. */
  designLayers: string[];
  runs: RunSummary[];
}

export interface RunView extends RunSummary {
  histogram: Histogram;
}

type OfNetwork = { net?: string };

export const CLOCK_VIEWS = {
  clockOverview(workspace: Workspace, { net }: OfNetwork): ClockOverview {
    const network = findNetwork(workspace, net) ?? findNetwork(workspace);
    return {
      networks: (workspace.design.clockNetworks ?? []).map(({ name }) => name),
      network: network && resultFor(workspace, network),
      ...clockNetsOf(workspace.design),
      runs: workspace.file.clockRuns.list().map(summaryOf),
    };
  },
  clockDrawing: (workspace: Workspace, { net }: OfNetwork): ArrayBuffer =>
    packColumns(networkDrawing(requireNetwork(workspace, net))),
  clockDecomposition: (workspace: Workspace, { net }: OfNetwork): ArrayBuffer =>
    packColumns(decompositionDrawing(requireNetwork(workspace, net))),
  clockRun({ file }: Workspace, { run, skewLimitPs }: { run: number; skewLimitPs?: number }): RunView {
    const record = file.clockRuns.get(run);
    const { skews } = file.clockRuns.trials(run);
    return { ...summaryOf(atLimit(record, skews, skewLimitPs)), histogram: withSkews(emptyHistogram(), skews) };
  },
  clockSpreads({ file }: Workspace, { run }: { run: number }): ArrayBuffer {
    const { skews, sinkSums } = file.clockRuns.trials(run);
    return packColumns({ run, ...sinkSpreads(sinkSums, skews.length) });
  },
};
