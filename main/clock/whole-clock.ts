/** The operations on a design's own clock. */
import { addLinks, type LinkOptions, linkByHand } from '../../app/clock/links/add-links.ts';
import type { WholeClockFigures } from '../../app/clock/model/figures.ts';
import { chooseClock, type ClockChoice, clockNames, scenariosOfClock } from '../../app/clock/model/probe.ts';
import { viewClock } from '../../app/clock/model/view.ts';
import type { Method, ObjectiveName } from '../../app/clock/sizing/options.ts';
import { chooseObjective } from '../../app/clock/sizing/size.ts';
import { wholeClockDrawing } from '../../app/clock/view/whole-drawing.ts';
import { sizeWholeClock, type WholeSizingOptions } from '../../app/clock/whole-sizing/size-clock.ts';
import { UserError } from '../../app/common/errors.ts';
import { WIRE_KINDS } from '../../app/design/clock/network.ts';
import type { Edit } from '../../app/design/edits.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { checkWritable } from '../files.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import type { Origin } from '../project/records.ts';
import type { Workspace } from '../project/workspace.ts';
import { type ClockRequest, originOf, withProject } from './clock-project.ts';
import { commitClockChange } from './commit.ts';

export interface WholeClockResult extends WholeClockFigures {
  revision: number;
  warnings: string[];
}

type Slacks = Pick<TimingSummary, 'setup' | 'hold'>;

export interface WholeClockChangeResult extends WholeClockResult {
  parent: number;
  /** False where nothing changed. `revision` is then the parent. */
  isSaved: boolean;
  before: WholeClockFigures;
  /** Over all scenarios. */
  timing: { before: Slacks; after: Slacks };
}

export interface WholeClockReport extends WholeClockResult {
  /** All of the design's. */
  clocks: string[];
  scenarios: Record<string, WholeClockFigures>;
  sinkDelays: { sink: string; x: number; y: number; loadFF: number; delayPs: number; slewPs: number; driver: string }[];
  cellList: { cell: string; master: string | null; net: string; delayPs: number; slewPs: number }[];
  /** Of each net, its wires of one kind and width. Lengths are in database units. */
  wireList: { net: string; kind: string; width: number; length: number }[];
}

/**
 * Whether a request is about the design's own clock, and not about a network: it names a clock or a scenario, or it names
 * nothing, the revision has no network, and the first clock has buffers.
 */
export function meansWholeClock(workspace: Workspace, { net, clock, scenario }: ClockRequest): boolean {
  const namesClock = (clock ?? scenario) !== undefined;
  if (namesClock && net !== undefined) throw new UserError('Give a clock or a network, not both.');
  if (namesClock || net !== undefined || workspace.design.clockNetworks?.length) return namesClock;
  if (!workspace.modes.some(({ constraints }) => constraints.clocks.some(({ sources }) => sources.length > 0)))
    return false;
  return viewClock(workspace.timer, {}).figures.topology !== 'unbuffered';
}

export function figuresByScenario({ timer }: Workspace, choice: ClockChoice): Record<string, WholeClockFigures> {
  const figuresIn = (scenario: string): WholeClockFigures =>
    viewClock(timer, { clock: choice.clock, scenario }).figures;
  return Object.fromEntries(scenariosOfClock(timer, choice).map(({ name }) => [name, figuresIn(name)]));
}

export function reportWholeClock(workspace: Workspace, choice: ClockChoice): WholeClockReport {
  const view = viewClock(workspace.timer, choice);
  const { x, y, sinkNode, sinkNames, drivers, ...drawing } = wholeClockDrawing(view);
  const wireList = new Map<string, WholeClockReport['wireList'][0]>();
  drawing.length.forEach((length, wire) => {
    const own = {
      net: drivers[drawing.wireDriver[wire]].net,
      kind: WIRE_KINDS[drawing.kind[wire]],
      width: drawing.width[wire],
    };
    const key = JSON.stringify(own);
    wireList.set(key, { ...own, length: length + (wireList.get(key)?.length ?? 0) });
  });
  return {
    ...view.figures,
    ...{ revision: workspace.revision, warnings: view.warnings, clocks: clockNames(workspace.timer) },
    scenarios: figuresByScenario(workspace, choice),
    sinkDelays: sinkNames.map((sink, at) => ({
      ...{ sink, x: x[sinkNode[at]], y: y[sinkNode[at]], loadFF: drawing.sinkLoad[at] },
      ...{ delayPs: drawing.sinkDelay[at], slewPs: drawing.sinkSlew[at], driver: drivers[drawing.sinkDriver[at]].name },
    })),
    cellList: drivers.map(({ name, master, net, outputPs, slewPs }) => ({
      cell: name,
      master,
      net,
      delayPs: outputPs,
      slewPs,
    })),
    wireList: [...wireList.values()],
  };
}

const NOTABLE_SLEW_GROWTH = 1.05;

interface Change {
  label: string;
  origin: Origin;
  /** Applies its edits through the workspace's timer. */
  make(): Edit[];
  /** The warning if there are none. */
  ifUnchanged: string;
}

async function changeWholeClock(
  workspace: Workspace,
  choice: ClockChoice,
  { label, origin, make, ifUnchanged }: Change,
  control: JobControl,
): Promise<WholeClockChangeResult> {
  checkWritable(workspace.file.path);
  const [parent, clock] = [workspace.revision, chooseClock(workspace.timer, choice.clock)];
  const slacks = (): Slacks => (({ setup, hold }) => ({ setup, hold }))(timingSummary(workspace.timer));
  const [{ figures: before }, slacksBefore] = [viewClock(workspace.timer, choice), slacks()];
  if (before.topology === 'unbuffered')
    throw new UserError(`The clock ${clock} has no buffers. "clock synthesize" builds a tree.`);
  const edits = make();
  const isSaved = edits.length > 0;
  if (isSaved) {
    control.beginCommit();
    await commitClockChange(workspace, { clock, label: `${label} (${clock})`, origin: { ...origin, clock }, edits });
  }
  const { figures, warnings } = viewClock(workspace.timer, choice);
  if (!isSaved) warnings.push(ifUnchanged);
  else if (before.isIdeal)
    warnings.push(`The constraints left ${clock} ideal. From this revision on it is propagated.`);
  if (figures.slewPs > NOTABLE_SLEW_GROWTH * before.slewPs) {
    warnings.push(
      `The worst slew at a sink has grown from ${before.slewPs.toFixed(1)} to ${figures.slewPs.toFixed(1)} ps.`,
    );
  }
  const timing = { before: slacksBefore, after: slacks() };
  return { ...figures, revision: workspace.revision, parent, isSaved, before, timing, warnings };
}

export function linkClock(request: ClockRequest & LinkOptions, control: JobControl): Promise<WholeClockChangeResult> {
  const { project, revision, ...options } = request;
  enterStage(control, 'Opening the project', 0);
  return withProject({ project, revision }, (workspace) => {
    const make = (): Edit[] =>
      addLinks(workspace.timer, options, (fraction) => enterStage(control, 'Choosing links', fraction));
    const ifUnchanged =
      'No link within the budget would help. A link joins two unprotected nets that buffers drive with the same signal at about the same time.';
    return changeWholeClock(
      workspace,
      options,
      { label: 'Clock links', origin: originOf('links', options), make, ifUnchanged },
      control,
    );
  });
}

export function linkPins(
  workspace: Workspace,
  choice: ClockChoice,
  link: { from: string; to: string; width?: number },
  control: JobControl,
): Promise<WholeClockChangeResult> {
  const make = (): Edit[] => linkByHand(workspace.timer, choice, link);
  const label = `Clock link ${link.from} – ${link.to}`;
  return changeWholeClock(workspace, choice, { label, origin: originOf('link', link), make, ifUnchanged: '' }, control);
}

export async function sizeDesignClock(
  workspace: Workspace,
  options: WholeSizingOptions,
  control: JobControl,
): Promise<WholeClockChangeResult & { method: Method; objective: ObjectiveName }> {
  const { name: objective, method } = chooseObjective(options);
  const change = {
    label: `Clock sized, ${method}, ${objective}`,
    origin: originOf('size', { ...options, method, objective }),
    make: () =>
      sizeWholeClock(workspace.timer, options, (fraction) => enterStage(control, 'Sizing wires and buffers', fraction)),
    ifUnchanged: 'No other width or size that is allowed would help.',
  };
  return { ...(await changeWholeClock(workspace, options, change, control)), method, objective };
}
