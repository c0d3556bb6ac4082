/** The quick questions that the clock workspace asks of an open project. */
import { clockNetsOf } from '../../app/clock/sinks/from-design.ts';
import { emptyHistogram, type Histogram, withSkews } from '../../app/clock/variation/histogram.ts';
import { type ClockChoice, clockNames, scenariosOfClock } from '../../app/clock/model/probe.ts';
import { viewClock } from '../../app/clock/model/view.ts';
import type { WholeClockFigures } from '../../app/clock/model/figures.ts';
import { wholeClockDrawing } from '../../app/clock/view/whole-drawing.ts';
import { allowedWidths } from '../../app/design/wire-widths.ts';
import { decompositionDrawing, networkDrawing } from '../../app/clock/view/drawing.ts';
import { packColumns } from '../../app/view/packing.ts';
import type { Workspace } from '../project/workspace.ts';
import { type ClockResult, findNetwork, requireNetwork, resultFor } from './clock-project.ts';
import { atLimit, type RunSummary, spreadsOf, summaryOf } from './monte-carlo.ts';
import { figuresByScenario, type WholeClockResult } from './whole-clock.ts';

export interface ClockOverview {
  networks: string[];
  /** The one that was asked for if this revision has it, or else the one that was changed last. */
  network: ClockResult | null;
  /** The design's nets that have clock pins, those with the most first. */
  clockNets: { name: string; sinks: number; isExtracted: boolean }[];
  /** The layers that a net of the design can be built on. */
  designLayers: string[];
  /** The design's own. */
  clocks: string[];
  runs: RunSummary[];
}

export interface DesignClock extends WholeClockResult {
  /** All that have the clock. */
  scenarios: Record<string, WholeClockFigures>;
  /** Those that the technology allows. */
  widths: number[];
}

export type RunView = RunSummary & { histogram: Histogram };

type OfNetwork = { net?: string };

export const CLOCK_VIEWS = {
  clockOverview(workspace: Workspace, { net }: OfNetwork): ClockOverview {
    const network = findNetwork(workspace, net) ?? findNetwork(workspace);
    return {
      networks: (workspace.design.clockNetworks ?? []).map(({ name }) => name),
      network: network && resultFor(workspace, network),
      ...clockNetsOf(workspace.design),
      clocks: clockNames(workspace.timer),
      runs: workspace.file.clockRuns.list().map(summaryOf),
    };
  },
  designClock(workspace: Workspace, { clock, scenario }: ClockChoice): DesignClock {
    const { timer, revision, design } = workspace;
    // The choice outlives revisions, whose clocks and scenarios may be others.
    const known = { clock: clockNames(timer).find((name) => name === clock) };
    const choice = { ...known, scenario: scenariosOfClock(timer, known).find(({ name }) => name === scenario)?.name };
    const { figures, warnings } = viewClock(timer, choice);
    return {
      ...figures,
      revision,
      warnings,
      scenarios: figuresByScenario(workspace, known),
      widths: allowedWidths(design.library),
    };
  },
  designClockDrawing: ({ timer }: Workspace, choice: ClockChoice): ArrayBuffer =>
    packColumns(wholeClockDrawing(viewClock(timer, choice))),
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
    return packColumns({ run, ...spreadsOf(file.clockRuns.get(run), file.clockRuns.trials(run)) });
  },
};
