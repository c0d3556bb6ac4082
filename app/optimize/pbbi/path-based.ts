// Buffers whole paths at once, the most critical first, so that a path's slack goes to the nets where it saves most.
// Each net is in one merged tree. Sze, Alpert, Hu and Shi, "Path-Based Buffer Insertion".
import { NONE } from '../../common/columns.ts';
import type { Assignment } from '../circuit/assignment.ts';
import { freeNets, gateSize, rangeOf, sizeCount } from '../circuit/circuit.ts';
import { reachableConstraint } from '../circuit/fastest.ts';
import { isSettled, passOver, shortfallAround } from '../circuit/net-pass.ts';
import { dueTimes, penaltiesOf, type Search } from '../circuit/net-solver.ts';
import { TOLERANCE } from '../circuit/option.ts';
import { type CircuitPath, distinctPaths, netsBySlack } from '../circuit/paths.ts';
import { solvePath } from './merged-tree.ts';

export interface PathBasedRules {
  /** How many critical paths are taken. The nets on none of them are buffered one by one. */
  paths: number;
  sizing: 'none' | 'path' | 'path-and-sinks';
  adjustsOffPath: boolean;
}

/** A merged tree's curve is as long as those of all its nets together. */
const PATH_CANDIDATES = 2;
const ATTEMPTS = 3;

/**
 * Equation 7. The path will use up its slack evenly along its length, and a branch that rejoins it will find the part
 * after it slower by that part's share.
 */
export function adjustedRequired(required: number, path: Pick<CircuitPath, 'start' | 'required' | 'slack'>): number {
  const share = (path.required - required) / (path.required - path.slack - path.start);
  return share > 0 && path.slack > 0 ? required - Math.min(share, 1) * path.slack : required;
}

class PathBased {
  private readonly search: Search;
  private readonly assignment: Assignment;
  private readonly rules: PathBasedRules;
  readonly isDone: Uint8Array;
  private readonly isSized: Uint8Array;

  constructor(search: Search, rules: PathBasedRules) {
    const { assignment, maxCandidates } = search;
    this.search = { ...search, maxCandidates: maxCandidates && PATH_CANDIDATES * maxCandidates };
    this.assignment = assignment;
    this.rules = rules;
    this.isDone = new Uint8Array(assignment.circuit.netCount);
    this.isSized = new Uint8Array(assignment.circuit.netCount);
  }

  /**
   * The adjustment is an estimate, so a solution is timed before it stays. If it fails, the path is solved again under
   * the required times that it led to. If that fails too, its nets are left for the pass over single nets.
   */
  buffer(path: CircuitPath): void {
    const { assignment, search } = this;
    const { circuit, options } = assignment;
    if (path.nets.every((net) => isSettled(assignment, net, this.rules.sizing !== 'none'))) {
      for (const net of path.nets) this.isDone[net] = 1;
      return;
    }
    const pathSinks = path.nets.flatMap((net) => rangeOf(circuit.nets.firstSink, net));
    const due = dueTimes(assignment, path.nets);
    const slack = path.nets.reduce((least, net) => Math.min(least, assignment.slack(net)), Infinity);
    for (const sink of this.rules.adjustsOffPath ? pathSinks : []) {
      const leadsToLaterNet = rangeOf(circuit.sinks.firstArc, sink).some((arc) => !this.isDone[circuit.arcs.net[arc]]);
      if (leadsToLaterNet) due[sink] = adjustedRequired(due[sink], { ...path, slack });
    }
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const sizedSinks = attempt === 0 ? this.sinksToSize(path, pathSinks) : new Map<number, number>();
      // The first gate loads a net that is not in the tree. So do all the others, through their side inputs.
      const sizesOf = (net: number): number[] =>
        this.sizesOf(net, attempt === 0 && net !== path.nets[0] && !this.isSized[net]);
      const choices = solvePath(search, path, { due, sizesOf, sizedSinks });
      const before = [...choices.keys()].map((net) => ({
        net,
        option: options[net],
        shortfall: shortfallAround(assignment, net),
      }));
      for (const [net, choice] of choices) assignment.choose(net, choice);
      const isSound = before.every(
        ({ net, shortfall }) => shortfallAround(assignment, net) <= shortfall + 10 * TOLERANCE,
      );
      const added = (field: 'cost' | 'violation'): number =>
        before.reduce((sum, { net, option }) => sum + options[net][field] - option[field], 0);
      if (isSound && added('violation') <= TOLERANCE && added('cost') <= TOLERANCE) {
        for (const net of choices.keys()) this.isSized[net] = 1;
        for (const net of path.nets) this.isDone[net] = 1;
        return;
      }
      for (const sink of pathSinks) due[sink] = Math.min(due[sink], assignment.sinkRequired(sink));
      for (const { net, option } of before) assignment.choose(net, option);
    }
  }

  private sizesOf(net: number, mayGrow: boolean): number[] {
    const { circuit, options } = this.assignment;
    const present = options[net].size;
    if (this.rules.sizing === 'none') return [present];
    const loadOf = (size: number): number => gateSize(circuit, net, size).inputLoad;
    return [...Array(sizeCount(circuit, net)).keys()].filter((size) => mayGrow || loadOf(size) <= loadOf(present));
  }

  /** Buffer-aware timing has a solution for the net behind each, which says what load the gate will see. */
  private sinksToSize(path: CircuitPath, pathSinks: number[]): Map<number, number> {
    const { circuit, options } = this.assignment;
    const sized = new Map<number, number>();
    const taken = new Set(path.nets);
    for (const sink of this.rules.sizing === 'path-and-sinks' ? pathSinks : []) {
      const gate = circuit.sinks.gate[sink];
      // A register's data pin has no arc, and its size belongs to the paths that it starts.
      const hasArc = circuit.sinks.firstArc[sink + 1] > circuit.sinks.firstArc[sink];
      if (gate === NONE || !hasArc || this.isSized[gate] || taken.has(gate)) continue;
      taken.add(gate);
      sized.set(sink, options[gate].driverLoad);
    }
    return sized;
  }
}

export function bufferByPaths(search: Search, rules: PathBasedRules): void {
  const { assignment } = search;
  const mode = rules.sizing === 'none' ? 'none' : 'penalty';
  const penalties = penaltiesOf(assignment.circuit, { mode, scale: 1, areaWeight: 0 });
  // Sizes are first set net by net, so that the timing below knows what sizing can reach.
  if (penalties)
    passOver(search, netsBySlack(assignment, freeNets(assignment.circuit)), { goal: 'cost', penalties }, () =>
      search.proceed(0),
    );
  // Buffer-aware timing: until its turn comes, each net stands at the fastest that its positions allow.
  reachableConstraint(search);
  const paths = distinctPaths(assignment, rules.paths);
  const pathBased = new PathBased(search, rules);
  for (const [index, path] of paths.entries()) {
    if (!search.proceed(0.2 + (0.6 * index) / paths.length)) return;
    pathBased.buffer(path);
  }
  const nets = netsBySlack(assignment, freeNets(assignment.circuit));
  const leftFirst = [0, 1].flatMap((isDone) => nets.filter((net) => pathBased.isDone[net] === isDone));
  passOver(search, leftFirst, { goal: 'cost', penalties }, (done) => search.proceed(0.8 + 0.2 * done));
}
