// An ISCAS circuit as the papers have it: linear gates, one buffer type, no limits, and one deadline for all outputs.
import { Campaign } from '../../app/optimize/campaign/campaign.ts';
import { Assignment } from '../../app/optimize/circuit/assignment.ts';
import { type Choice, type Circuit } from '../../app/optimize/circuit/circuit.ts';
import { fallBackOn, makeFastest } from '../../app/optimize/circuit/fastest.ts';
import { fitCircuit } from '../../app/optimize/circuit/fit.ts';
import type { Search, Sizing } from '../../app/optimize/circuit/net-solver.ts';
import { measure, TOLERANCE } from '../../app/optimize/circuit/option.ts';
import { lookAheadAndBackOff } from '../../app/optimize/lab/look-ahead-back-off.ts';
import { bufferNetByNet } from '../../app/optimize/net-based/net-based.ts';
import type { NetOrder } from '../../app/optimize/net-based/orders.ts';
import { bufferByPaths, type PathBasedRules } from '../../app/optimize/pbbi/path-based.ts';
import { Timer } from '../../app/timing/timer.ts';
import { loadSharedDesign } from '../../testing/load-design.ts';

export const ISCAS = ['c432', 'c499', 'c880', 'c1355', 'c1908', 'c2670', 'c3540', 'c5315', 'c6288', 'c7552'];

const BUFFER = 'BUF_X4';
/** Enough that few nets are thinned at all. */
const CANDIDATES = 48;
/** Cost only breaks ties of delay. */
const COST_WEIGHT = 1e-7;
const MOST_PASSES = 10;
/** More slack than any net has, so that all are free. */
const ANY_SLACK = 1e7;

export interface LinearCircuit {
  name: string;
  circuit: Circuit;
  unbuffered: Choice[];
  /** With the gates at their given sizes. */
  fastest: Choice[];
  leastDelay: number;
}

export const searchOf = (assignment: Assignment): Search => ({
  assignment,
  costWeight: COST_WEIGHT,
  maxCandidates: CANDIDATES,
  proceed: () => true,
});

function withDeadline(circuit: Circuit, choices: Choice[], deadline: number): Assignment {
  const { required, firstArc } = circuit.sinks;
  required.forEach((_, sink) => (required[sink] = firstArc[sink + 1] > firstArc[sink] ? Infinity : deadline));
  return new Assignment(circuit, choices);
}

function load(name: string): LinearCircuit {
  const { design, constraints } = loadSharedDesign(name);
  const options = { effort: 'normal', timeLimitSeconds: Infinity, seed: 1 } as const;
  const campaign = new Campaign({
    timer: new Timer(design, constraints),
    options: { ...options, bufferCells: [BUFFER] },
    onProgress() {},
    isCancelled: () => false,
  });
  const { cells: repeaters, spacing } = campaign.kit.repeaters;
  const fitted = fitCircuit(campaign, { target: ANY_SLACK, band: 0, sizesGates: true, repeaters, spacing });
  const { circuit } = fitted.assignment;
  const { nets, sinks, arcs, sizes } = circuit;
  arcs.delay.fill(0);
  nets.start.fill(0);
  for (const limits of [nets.slewLimit, sinks.slewLimit, sizes.maxLoad]) limits.fill(Infinity);
  for (const repeater of circuit.repeaters) repeater.maxLoad = Infinity;
  const unbuffered = fitted.initial.map(({ size }) => ({ size, repeaters: [] }));
  const assignment = withDeadline(circuit, unbuffered, 0);
  makeFastest(searchOf(assignment));
  return { name, circuit, unbuffered, fastest: assignment.options, leastDelay: -assignment.worstSlack() };
}

const loaded = new Map<string, LinearCircuit>();
export const linearCircuits = (): LinearCircuit[] =>
  ISCAS.map((name) => loaded.get(name) ?? (loaded.set(name, load(name)).get(name) as LinearCircuit));

export const countBuffers = (choices: Choice[]): number =>
  choices.reduce((sum, { repeaters }) => sum + repeaters.length, 0);

export type Algorithm = (search: Search, fastest: Choice[]) => void;

export interface Result {
  buffers: number;
  addedArea: number;
  /** Of this process's CPU. */
  seconds: number;
}

/** The deadline is `ratio` times the least delay. A result that misses it is an error, and is never compared. */
export function solve(
  { name, circuit, unbuffered, fastest, leastDelay }: LinearCircuit,
  ratio: number,
  algorithm: Algorithm,
): Result {
  const assignment = withDeadline(circuit, unbuffered, ratio * leastDelay);
  const [area, start] = [assignment.cost, process.cpuUsage()];
  algorithm(searchOf(assignment), fastest);
  const seconds = process.cpuUsage(start).user / 1e6;
  if (assignment.worstSlack() < -1e-5 * leastDelay)
    throw new Error(`${name} misses its deadline by ${-assignment.worstSlack()} ps`);
  return { buffers: countBuffers(assignment.options), addedArea: assignment.cost - area, seconds };
}

export const NO_SIZING: Sizing = { mode: 'none', scale: 1, areaWeight: 0 };

/** Passes until nothing changes. Where that stalls short of the deadline, the failing nets start again from their fastest. */
export const netBased =
  (order: NetOrder, sizing = NO_SIZING, passes = MOST_PASSES): Algorithm =>
  (search, fastest) => {
    const { assignment } = search;
    const rules = { goal: 'cost', order, sizing, passes, seed: 1 } as const;
    bufferNetByNet(search, rules);
    if (assignment.worstSlack() >= -TOLERANCE) return;
    const { circuit } = assignment;
    if (sizing.mode === 'none')
      fallBackOn(
        assignment,
        fastest.map((choice, net) => measure(circuit, net, choice)),
        0,
      );
    else assignment.restore(fastest);
    bufferNetByNet(search, rules);
  };

export const pbbi =
  (sizing: PathBasedRules['sizing'] = 'none', adjustsOffPath = true): Algorithm =>
  (search) =>
    bufferByPaths(search, { paths: 40_000, sizing, adjustsOffPath });

export const lab =
  (level = 1, greedyShare = 0.8): Algorithm =>
  (search) =>
    lookAheadAndBackOff(search, { level, greedyShare, cycles: 1 });
