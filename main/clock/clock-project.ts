/** What every clock operation needs of a project: the network to work on, and a way to save a change to it. */
import type { ClockEdit } from '../../app/design/clock/clock-edit.ts';
import { type ClockFigures, clockFigures } from '../../app/clock/network/figures.ts';
import { type ClockNetwork, sinkSetOf } from '../../app/design/clock/network.ts';
import { countChangedSinks, findClockNet } from '../../app/clock/sinks/from-design.ts';
import { NONE } from '../../app/common/columns.ts';
import { UserError } from '../../app/common/errors.ts';
import { applyEdits } from '../../app/design/edits.ts';
import { withoutEscapes } from '../../app/design/names.ts';
import type { Origin } from '../project/records.ts';
import { withWorkspace, type Workspace } from '../project/workspace.ts';

export interface ClockRequest {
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

/** No clock operation times the design, so none needs the timer's threads. */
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
  throw new UserError(names.length > 0 ? `${lack} ${net}. It has ${names.join(', ')}.` : `${lack}. Build one first.`);
}

/** A network keeps the sinks that it was built for, whatever happens to the design afterwards. */
function stalenessOf({ design }: Workspace, network: ClockNetwork): string[] {
  const net = findClockNet(design, network.name);
  const changed = net === NONE ? 0 : countChangedSinks(sinkSetOf(network), design, net, network.isPlaced);
  if (changed === 0) return [];
  return [`${changed} of the sinks on ${network.name} have changed since its network was built. Build it again.`];
}

export const resultFor = (workspace: Workspace, network: ClockNetwork): ClockResult => ({
  ...clockFigures(network),
  revision: workspace.revision,
  warnings: stalenessOf(workspace, network),
});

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
