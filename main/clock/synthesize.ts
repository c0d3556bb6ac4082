/** The operation that gives a placed design's clocks a buffered network. */
import type { WholeClockFigures } from '../../app/clock/model/figures.ts';
import { chooseClock, clockNames, idealPartsOf, scenariosOfClock, withProbe } from '../../app/clock/model/probe.ts';
import { viewClock } from '../../app/clock/model/view.ts';
import type { SynthesisOptions } from '../../app/clock/synthesis/options.ts';
import { checkPlaced, type Synthesis, synthesize } from '../../app/clock/synthesis/synthesize.ts';
import { EARLY, LATE } from '../../app/common/lanes.ts';
import { cloneDesign } from '../../app/design/design.ts';
import { diffDesigns } from '../../app/design/diff.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import type { ScenarioTimer } from '../../app/timing/scenario.ts';
import type { Timer } from '../../app/timing/timer.ts';
import { checkWritable } from '../files.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import { withWorkspace, type Workspace } from '../project/workspace.ts';
import { originOf } from './clock-project.ts';
import { commitClockChange, propagationsOf } from './commit.ts';
import { type Latency, type LatencyChange, latencyOf, portDelayCommands } from './port-delays.ts';
import type { WholeClockChangeResult } from './whole-clock.ts';

export interface ClockSynthesisRequest extends SynthesisOptions {
  project: string;
  revision?: number;
}

/** The figures are those of the first clock that was built. */
export interface ClockSynthesisResult extends WholeClockChangeResult {
  maxSlewPs: number;
  /** Every clock that was built. */
  built: (WholeClockFigures & { maxSlewPs: number })[];
}

function masterOf(timer: Timer, clock: string): string {
  const { clocks } = scenariosOfClock(timer, { clock })[0].constraints;
  const generated = clocks.find(({ name }) => name === clock)?.generated;
  return generated ? masterOf(timer, clocks[generated.master].name) : clock;
}

/** The one that is asked for, or else all that are ideal, or else all. */
function candidatesOf(timer: Timer, asked?: string): string[] {
  const names = [chooseClock(timer, asked), ...(asked === undefined ? clockNames(timer) : [])];
  const all = [...new Set(names.map((name) => masterOf(timer, name)))];
  const ideal = all.filter((clock) => {
    const { clocks, pins } = idealPartsOf(scenariosOfClock(timer, { clock })[0], clock);
    return clocks.length + pins.length > 0;
  });
  return ideal.length > 0 ? ideal : all;
}

/** By mode, and then by clock. */
type Latencies = Map<string, Map<string, Latency>>;

function latenciesOf(timer: Timer, clocks: string[]): Latencies {
  const byMode = new Map(timer.scenarios.map(({ mode }) => [mode, new Map<string, Latency>()]));
  for (const clock of clocks) {
    for (const [mode, scenarios] of Map.groupBy(scenariosOfClock(timer, { clock }), ({ mode }) => mode)) {
      const latency = latencyOf(timer, clock, scenarios);
      if (latency) byMode.get(mode)?.set(clock, latency);
    }
  }
  return byMode;
}

function portNotice({ clock, before, after }: LatencyChange): string {
  const range = [...new Set([EARLY, LATE].map((side) => after[side].toFixed(0)))].join(' to ');
  return (
    `The ports' delays on ${clock} were moved ${before ? 'to suit' : 'by'} the tree's latency of ${range} ps, ` +
    'as if the registers outside had the same. "export --format sdc-propagated" writes the constraints that were added.'
  );
}

function replacementNotice({ clock, buffers }: WholeClockFigures, kept: number): string {
  const had = `${clock} already had a tree of ${buffers} buffers`;
  if (kept === 0) return `${had}, which this one replaces.`;
  return `${had}. ${kept} of them stay, as inverters or because they are protected, by a diode for example. The new tree is balanced through them.`;
}

interface Built {
  /** The clocks as they were, and those of them that had a tree. */
  given: WholeClockFigures[];
  rebuilt: WholeClockFigures[];
  results: Synthesis[];
  before: Latencies;
  after: Latencies;
  propagations: Map<string, string>;
}

function buildAll(timer: Timer, candidates: string[], options: SynthesisOptions, control: JobControl): Built {
  const all = candidates.map((clock) => viewClock(timer, { clock }).figures);
  const given = all.some(({ sinks }) => sinks > 0) ? all.filter(({ sinks }) => sinks > 0) : all.slice(0, 1);
  const clocks = given.map(({ clock }) => clock);
  const rebuilt = given.filter(({ isIdeal, topology }) => !isIdeal && topology !== 'unbuffered');
  const before = latenciesOf(
    timer,
    rebuilt.map(({ clock }) => clock),
  );
  const propagations = propagationsOf(timer, clocks);
  const results = clocks.map((clock, index) => {
    const report = (done: number): void => enterStage(control, `Building ${clock}`, (index + done) / clocks.length);
    return synthesize(timer, { ...options, clock }, report);
  });
  return { given, rebuilt, results, before, after: latenciesOf(timer, clocks), propagations };
}

async function synthesizeIn(
  workspace: Workspace,
  options: SynthesisOptions,
  control: JobControl,
): Promise<ClockSynthesisResult> {
  const { timer, revision: parent } = workspace;
  checkPlaced(timer.design);
  const slacks = (): WholeClockChangeResult['timing']['after'] => {
    const { setup, hold } = timingSummary(workspace.timer);
    return { setup, hold };
  };
  const [candidates, slacksBefore] = [candidatesOf(timer, options.clock), slacks()];
  const start = candidates.length > 1 && cloneDesign(timer.design);
  // The steps share one probe of the first clock, which is most often the only one.
  const { given, rebuilt, results, before, after, propagations } = withProbe(timer, { clock: candidates[0] }, () =>
    buildAll(timer, candidates, options, control),
  );
  const clocks = given.map(({ clock }) => clock);
  const warnings = [
    ...rebuilt.map((own) => replacementNotice(own, results[given.indexOf(own)].keptBuffers)),
    ...given
      .filter(({ isIdeal }) => isIdeal)
      .map(({ clock }) => `${clock} was ideal. From this revision on it is propagated.`),
    ...results.flatMap((result) => result.warnings),
  ];
  const sdcOf = (scenario: ScenarioTimer): string => {
    const changes = Array.from(after.get(scenario.mode) ?? [], ([clock, latency]) => {
      return { clock, before: before.get(scenario.mode)?.get(clock) ?? null, after: latency };
    });
    warnings.push(...changes.filter((change) => portDelayCommands(scenario, [change])).map(portNotice));
    return portDelayCommands(scenario, changes);
  };
  const edits = start ? diffDesigns(start, timer.design) : results[0].edits;
  const isSaved = edits.length > 0 || given.some(({ isIdeal }) => isIdeal);
  const { topology = 'tree' } = options;
  enterStage(control, 'Saving', 1);
  control.beginCommit();
  if (isSaved) {
    const label = `Clock ${topology === 'links' ? 'tree with links' : topology} (${clocks.join(', ')})`;
    const origin = originOf('synthesize', { ...options, topology, clock: clocks.join(', ') });
    await commitClockChange(workspace, { clock: clocks, label, origin, edits, sdcOf, propagations });
  }
  const built = clocks.map((clock, index) => ({
    ...viewClock(workspace.timer, { clock }).figures,
    maxSlewPs: results[index].maxSlewPs,
  }));
  for (const { clock } of built.filter((own) => topology !== 'tree' && own.topology !== topology))
    warnings.push(`${clock} has no ${topology}: it has too few buffers that carry the same signal.`);
  const timing = { before: slacksBefore, after: slacks() };
  const { revision } = workspace;
  return { ...built[0], built, revision, parent, isSaved, before: given[0], timing, warnings: [...new Set(warnings)] };
}

export function synthesizeClock(request: ClockSynthesisRequest, control: JobControl): Promise<ClockSynthesisResult> {
  const { project, revision, ...options } = request;
  enterStage(control, 'Opening the project', 0);
  return withWorkspace({ project, revision }, (workspace) => {
    checkWritable(project);
    return synthesizeIn(workspace, options, control);
  });
}
