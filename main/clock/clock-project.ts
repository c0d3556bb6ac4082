/** What every clock operation needs of a project: the network to work on, and a way to save a change to it. */
import type { ClockEdit } from '../../app/design/clock/clock-edit.ts';
import { absurdityOf } from '../../app/clock/model/figures.ts';
import type { ClockChoice } from '../../app/clock/model/probe.ts';
import { type ClockFigures, clockFigures } from '../../app/clock/network/figures.ts';
import { type ClockNetwork, sinkSetOf } from '../../app/design/clock/network.ts';
import { countChangedSinks, findClockNet } from '../../app/clock/sinks/from-design.ts';
import { NONE } from '../../app/common/columns.ts';
import { UserError } from '../../app/common/errors.ts';
import { applyEdits } from '../../app/design/edits.ts';
import { withoutEscapes } from '../../app/design/names.ts';
import type { Origin } from '../project/records.ts';
import { withWorkspace, type Workspace } from '../project/workspace.ts';

/** With a clock or a scenario, it is about the design's own clock. */
export interface ClockRequest extends ClockChoice {
  project: string;
  /** The current one if left out. */
  revision?: number;
  /** The network that was changed last if left out. */
  net?: string;
}

export interface ClockResult extends ClockFigures {
  revision: number;
  warnings: string[];
}

export interface ClockChangeResult extends ClockResult {
  parent: number;
  /** False where nothing changed. `revision` is then the parent. */
  isSaved: boolean;
  before: ClockFigures | null;
}

/** The work is on the clock's few nets, so the timer's threads would cost more to start than they save. */
export const withProject = <T>(
  { project, revision }: ClockRequest,
  work: (workspace: Workspace) => T | Promise<T>,
): Promise<T> => withWorkspace({ project, revision, threads: 1 }, work);

export function findNetwork({ design, file, revision }: Workspace, net?: string): ClockNetwork | null {
  const networks = design.clockNetworks ?? [];
  if (net !== undefined) {
    const loosely = networks.find(({ name }) => withoutEscapes(name) === withoutEscapes(net));
    return networks.find(({ name }) => name === net) ?? loosely ?? null;
  }
  for (const id of networks.length > 1 ? file.lineage(revision).reverse() : []) {
    const changed = file.revision(id).figures.clock?.net;
    const network = networks.find(({ name }) => name === changed);
    if (network) return network;
  }
  return networks[0] ?? null;
}

export function requireNetwork(workspace: Workspace, net?: string): ClockNetwork {
  const network = findNetwork(workspace, net);
  if (network) return network;
  const names = (workspace.design.clockNetworks ?? []).map(({ name }) => name);
  const lack = `Revision ${workspace.revision} has no clock network`;
  if (names.length > 0) throw new UserError(`${lack} ${net}. It has ${names.join(', ')}.`);
  const hasClocks = workspace.constraints.clocks.length > 0;
  throw new UserError(`${lack}. Build one first${hasClocks ? ", or name the design's own clock with --clock" : ''}.`);
}

/** A network keeps the sinks that it was built for, whatever happens to the design afterwards. */
function stalenessOf({ design }: Workspace, network: ClockNetwork): string[] {
  const net = findClockNet(design, network.name);
  const changed = net === NONE ? 0 : countChangedSinks(sinkSetOf(network), design, net, network.isPlaced);
  if (changed === 0) return [];
  return [`${changed} of the sinks on ${network.name} have changed since its network was built. Build it again.`];
}

/** For a network on a net of the design, against the fastest clock that reaches that. */
function absurdityOfNetwork(workspace: Workspace, { net: name, maxDelayPs }: ClockFigures): string[] {
  const net = findClockNet(workspace.design, name);
  const against = (periods: number[]): string[] => absurdityOf(`The network ${name}`, Math.min(...periods), maxDelayPs);
  const periods = workspace.modes.flatMap(({ constraints }) => constraints.clocks.map(({ period }) => period));
  if (net === NONE || against(periods).length === 0) return [];
  workspace.timer.updateArrivals();
  return against(
    workspace.timer.scenarios.flatMap(({ graph: { rules }, state, constraints }) =>
      rules.tags.sets[state.nodes.tagSet[net * 2]].map(
        (tag) => constraints.clocks[rules.tags.list[tag].clock]?.period ?? Infinity,
      ),
    ),
  );
}

export function resultFor(workspace: Workspace, network: ClockNetwork): ClockResult {
  const figures = clockFigures(network);
  const warnings = [...stalenessOf(workspace, network), ...absurdityOfNetwork(workspace, figures)];
  return { ...figures, revision: workspace.revision, warnings };
}

export interface ClockChange {
  net: string;
  label: string;
  origin: Origin;
  edits: ClockEdit[];
}

/** Applies edits, and saves them as a child of the workspace's revision, which becomes current. */
export function saveChange(workspace: Workspace, { net, label, origin, edits }: ClockChange): ClockChangeResult {
  const { file, design, revision: parent } = workspace;
  const old = design.clockNetworks?.find(({ name }) => name === net);
  applyEdits(design, edits);
  const { warnings, revision, ...clock } = resultFor(workspace, requireNetwork(workspace, net));
  const result = { ...clock, revision, parent, isSaved: false, before: old ? clockFigures(old) : null, warnings };
  if (edits.length === 0) return result;
  // The timer does not read clock networks, so its figures are the parent's.
  const figures = { ...file.revision(parent).figures, clock };
  return { ...result, isSaved: true, revision: file.addRevision({ parent, label, origin, edits, figures }).id };
}

/** A command's options as a revision records them: lists and groups as JSON, and nothing that was left out. */
export function originOf(command: string, options: object): Origin {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return {
    command: `clock ${command}`,
    ...Object.fromEntries(
      given.map(([key, value]) => [key, typeof value === 'object' ? JSON.stringify(value) : value]),
    ),
  };
}
