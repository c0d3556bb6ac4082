import { existsSync } from 'node:fs';
import { diffNetwork } from '../../app/design/clock/diff.ts';
import { type ClockNetwork, sinkSetOf, type Topology } from '../../app/design/clock/network.ts';
import { requirePositive } from '../../app/design/clock/rc-graph.ts';
import { extractedNetwork } from '../../app/clock/sinks/extracted.ts';
import { findClockNet, placedSinksOfNet } from '../../app/clock/sinks/from-design.ts';
import type { SinkSet } from '../../app/design/clock/sink-set.ts';
import { buildNetwork } from '../../app/clock/topology/build.ts';
import type { BuildOptions } from '../../app/clock/topology/options.ts';
import { NONE } from '../../app/common/columns.ts';
import { UserError } from '../../app/common/errors.ts';
import { readClockSinks } from '../../app/formats/clock-sinks/read.ts';
import { checkWritable } from '../files.ts';
import { readInput } from '../inputs/read.ts';
import { enterStage, type JobControl, UNWATCHED } from '../jobs/control.ts';
import { createProject } from '../operations/import.ts';
import type { Workspace } from '../project/workspace.ts';
import { type ClockChangeResult, type ClockRequest, findNetwork, originOf } from './clock-project.ts';
import { saveChange, withProject } from './clock-project.ts';

export interface ClockBuildRequest extends ClockRequest, BuildOptions {
  topology: Topology;
  /** A sink file. With neither this nor `net`, the network that was changed last is built again. */
  sinks?: string;
  /** The length of the sink file's unit. */
  unitUm?: number;
  driverOhms?: number;
}

const LABELS: Record<Topology, string> = {
  tree: 'Clock tree',
  links: 'Clock tree with links',
  mesh: 'Clock mesh',
  extracted: 'Extracted clock network',
};

function buildFrom(set: SinkSet, request: ClockBuildRequest): ClockNetwork {
  if (request.topology === 'extracted') throw new UserError('Only a net with SPEF has an extracted network.');
  const driverResistance = request.driverOhms === undefined ? set.driverResistance : request.driverOhms / 1000;
  return buildNetwork(
    { ...set, driverResistance, umPerUnit: request.unitUm ?? set.umPerUnit },
    request.topology,
    request,
  );
}

function buildInProject(workspace: Workspace, request: ClockBuildRequest): ClockNetwork {
  const { design } = workspace;
  const old = findNetwork(workspace, request.net);
  const name = request.net ?? old?.name;
  if (name === undefined) throw new UserError('Say where the sinks come from: a sink file or a net of the design.');
  const net = findClockNet(design, name);
  if (net === NONE) {
    if (!old) throw new UserError(`The design has no net ${name}.`);
    return buildFrom(sinkSetOf(old), request);
  }
  if (request.unitUm !== undefined)
    throw new UserError("A unit of length applies to a sink file, not to a design's net.");
  const { driverOhms } = request;
  if (request.topology !== 'extracted') return buildFrom(placedSinksOfNet(design, net), request);
  const { layer, linkLayer, links, linkBudget, meshLines, meshTaps } = request;
  if ((layer ?? linkLayer ?? links ?? linkBudget ?? meshLines ?? meshTaps) !== undefined) {
    throw new UserError('An extracted network is taken as it is, so it has no options for layers, links or a mesh.');
  }
  return extractedNetwork(design, net, driverOhms && driverOhms / 1000);
}

/** Builds a network, and saves it as a new revision. A sink file makes the project if there is none. */
export async function buildClock(request: ClockBuildRequest, control: JobControl): Promise<ClockChangeResult> {
  const { project, revision, ...options } = request;
  const { sinks, topology } = options;
  if (request.driverOhms !== undefined) requirePositive("The driver's resistance", request.driverOhms);
  if (sinks !== undefined && request.net !== undefined) throw new UserError('Give a sink file or a net, not both.');
  const isNew = sinks !== undefined && revision === undefined && !existsSync(project);
  if (isNew && !project.endsWith('.slackline')) throw new UserError("A project's name ends in .slackline.");
  checkWritable(project);

  enterStage(control, 'Building the network', 0.1);
  const ofFile = sinks === undefined ? null : buildFrom(readClockSinks(readInput(sinks)), request);
  if (ofFile && isNew) {
    control.beginCommit();
    await createProject({ project, top: ofFile.name, threads: 1 }, [], UNWATCHED);
  }
  return withProject(request, (workspace) => {
    const network = ofFile ?? buildInProject(workspace, request);
    if (ofFile && findClockNet(workspace.design, ofFile.name) !== NONE) {
      throw new UserError(`The design has a net ${ofFile.name}. Rename the sink file, since it names the network.`);
    }
    const old = workspace.design.clockNetworks?.find(({ name }) => name === network.name) ?? null;
    const edits = diffNetwork(old, network);
    control.beginCommit();
    const label = `${LABELS[topology]} (${network.name})`;
    return saveChange(workspace, { net: network.name, label, origin: originOf('build', options), edits });
  });
}
