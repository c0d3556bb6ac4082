import { UserError } from '../../common/errors.ts';
import { type ClockNetwork, layerNamed } from '../../design/clock/network.ts';
import { requirePositive } from '../../design/clock/rc-graph.ts';
import { layerCapacitance, type SinkSet } from '../../design/clock/sink-set.ts';
import { clamp } from '../solver/series.ts';
import { buildLinked } from './links.ts';
import { buildMesh } from './mesh.ts';
import { type BuildOptions, DEFAULT_LINK_BUDGET, MOST_MESH_LINES } from './options.ts';
import { pairGreedily } from './pairing.ts';
import { treeBuilder } from './tree.ts';

/** A default mesh has about this many sinks in each of its cells, and a tap at every other crossing. */
const SINKS_A_CELL = 4;
const LINES_A_TAP = 2;

function refuseUnused(topology: string, options: BuildOptions): void {
  const refuse = (what: string, owner: string): never => {
    throw new UserError(`${what} applies to the topology ${owner}, not to ${topology}.`);
  };
  if (topology !== 'links' && (options.links ?? options.linkBudget) !== undefined) refuse('A limit on links', 'links');
  if (topology !== 'mesh' && (options.meshLines ?? options.meshTaps) !== undefined) refuse("A mesh's size", 'mesh');
  if (topology === 'tree' && options.linkLayer !== undefined) refuse('A second layer', 'links or mesh');
}

export function buildNetwork(
  set: SinkSet,
  topology: 'tree' | 'links' | 'mesh',
  options: BuildOptions = {},
): ClockNetwork {
  refuseUnused(topology, options);
  if (set.sinks.length === 0) throw new UserError(`${set.name} has no sinks.`);
  const layer = layerNamed(set.layers, options.layer);
  const linkLayer = layerNamed(set.layers, options.linkLayer ?? options.layer);
  for (const used of [set.layers[layer], set.layers[linkLayer]]) {
    requirePositive(`The resistance of layer ${used.name}`, used.resistance);
    requirePositive(`The capacitance of layer ${used.name}`, layerCapacitance(used));
  }
  if (topology === 'tree') return treeBuilder(set, pairGreedily(set.sinks, set.layers[layer]), layer).finish('tree');
  if (topology === 'links') {
    const budget = options.linkBudget ?? (options.links === undefined ? DEFAULT_LINK_BUDGET : Infinity);
    if (options.linkBudget !== undefined) requirePositive("The links' budget", options.linkBudget);
    return buildLinked(set, { layer, linkLayer, budget, count: options.links ?? Infinity });
  }
  const defaultTaps = Math.round(Math.sqrt(set.sinks.length / SINKS_A_CELL) / LINES_A_TAP);
  const lines = options.meshLines ?? clamp(defaultTaps * LINES_A_TAP, 2, MOST_MESH_LINES);
  const taps = options.meshTaps ?? Math.ceil(lines / LINES_A_TAP);
  if (!(Number.isInteger(lines) && lines >= 1 && lines <= MOST_MESH_LINES)) {
    throw new UserError(`A mesh has 1 to ${MOST_MESH_LINES} lines a side, not ${lines}.`);
  }
  if (!(Number.isInteger(taps) && taps >= 1 && taps <= lines)) {
    throw new UserError(`A mesh of ${lines} lines has 1 to ${lines} taps a side, not ${taps}.`);
  }
  return buildMesh(set, { layer, meshLayer: linkLayer, lines, taps });
}
