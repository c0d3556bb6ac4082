/** Where a link may go, and for each two neighbouring subtrees the places where it would conduct best for its length. */
import { NONE } from '../../common/columns.ts';
import { append } from '../../common/maps.ts';
import { Random } from '../../common/random.ts';
import { DRIVES } from '../../design/design.ts';
import { pinX, pinY } from '../../design/queries.ts';
import { repeaterOf, Signals } from '../../design/signals.ts';
import { Ban, isAnchored, isFrozen, type Permissions, whyBanned } from '../../optimize/rules/permissions.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import type { Chip } from '../model/chip.ts';
import type { ClockModel } from '../model/model.ts';
import { ownersOf } from '../model/regions.ts';
import { chosenWires } from '../model/view.ts';

export interface Candidate {
  /** Taps. */
  a: number;
  b: number;
  /** The drivers whose subtrees they are in. */
  regions: [number, number];
  fF: number;
  /** Around the loop that it closes: its own, and the network's between its ends. */
  resistance: number;
}

const NEIGHBOURS = 6;
const ENDS_A_REGION = 24;
const PROBES = 16;
/** Drivers further apart than this share of their slew would fight, and draw current from each other. */
const MOST_MISMATCH = 0.6;
/** What the vias at its ends add to a link's cost, in rows. */
const ROWS_FOR_VIAS = 1;

interface End {
  tap: number;
  x: number;
  y: number;
  time: number;
  slew: number;
}

interface Region {
  driver: number;
  x: number;
  y: number;
  ends: End[];
}

/** By stage: the most stages between it and a sink. Stages of one height never feed each other. */
function heightsOf({ stages, taps }: ClockModel): Int32Array {
  const height = new Int32Array(stages.length);
  for (let index = stages.length - 1; index >= 0; index--) {
    if (stages[index].activeEdges.length === 0) continue;
    for (const { input } of stages[index].drivers.flatMap(({ arcs }) => arcs.flat())) {
      if (input !== NONE) height[taps.stage[input]] = Math.max(height[taps.stage[input]], height[index] + 1);
    }
  }
  return height;
}

/** By stage: equal for nets that carry the same value in every mode and may be joined, or null. */
export function kindsOf(
  { design, state }: ScenarioTimer,
  model: ClockModel,
  permissions: Permissions,
): (string | null)[] {
  const [signals, heights] = [new Signals(design), heightsOf(model)];
  const isFree = (pin: number): boolean => {
    const cell = design.pins.cell[pin];
    if (cell === NONE || !(design.pins.role[pin] & DRIVES)) return cell !== NONE;
    return repeaterOf(design, cell) !== null && !whyBanned(permissions, cell, Ban.rewire).includes('constraint');
  };
  return model.stages.map(({ net, shape, activeEdges }, index) => {
    if (activeEdges.length === 0 || isFrozen(permissions, net) || isAnchored(permissions, net)) return null;
    // The router draws a net at one width.
    const width = chosenWires(design, net).find(({ kind }) => !kind)?.width ?? 1;
    const kind = [signals.describe(net), heights[index], state.nodes.tagSet[net * 2], activeEdges[0], width];
    return shape.pins.every(isFree) ? kind.join() : null;
  });
}

function regionsOf({ design }: ScenarioTimer, chip: Chip, index: number): Region[] {
  const { shape, firstTap, firstDriver, activeEdges, signals } = chip.model.stages[index];
  const [edge] = activeEdges;
  const owner = ownersOf(shape);
  const { tapDelay, tapSlew, signalTime } = chip.gates;
  const ends = Array.from(shape.pins, (pin, at): End => {
    const [tap, lane] = [firstTap + at, (firstTap + at) * 4 + edge];
    const time = signalTime[signals[edge][0].id * 2] + tapDelay[lane];
    return { tap, x: pinX(design, pin), y: pinY(design, pin), time, slew: tapSlew[lane] };
  });
  return Array.from(
    Map.groupBy(ends, (_, at) => owner[shape.pinNode[at]]),
    ([driver, own]) => {
      const middle = (axis: 'x' | 'y'): number => own.reduce((total, end) => total + end[axis], 0) / own.length;
      const stride = Math.ceil(own.length / ENDS_A_REGION);
      return {
        driver: firstDriver + driver,
        x: middle('x'),
        y: middle('y'),
        ends: own.filter((_, at) => at % stride === 0),
      };
    },
  );
}

/**
 * By tap, voltages under random currents along every wire. The mean square of the difference between two taps is the
 * resistance between them (Spielman and Srivastava).
 */
function resistanceSketch({ model, networks, runs }: Chip): Float32Array {
  const sketch = new Float32Array(model.taps.pin.length * PROBES);
  const random = new Random(1);
  model.stages.forEach(({ shape, firstTap, activeEdges }, index) => {
    if (activeEdges.length === 0) return;
    const network = networks[index];
    const voltage = new Float64Array(shape.capacitance.length);
    network.release(runs[index][activeEdges[0]].resistance);
    for (let probe = 0; probe < PROBES; probe++) {
      voltage.fill(0);
      network.conductance.forEach((conductance, wire) => {
        const current = Math.sqrt(conductance / PROBES) * (random.next() < 0.5 ? -1 : 1);
        voltage[shape.from[wire]] += current;
        voltage[shape.to[wire]] -= current;
      });
      network.factors.solve(voltage);
      shape.pinNode.forEach((node, pin) => (sketch[(firstTap + pin) * PROBES + probe] = voltage[node]));
    }
  });
  return sketch;
}

const distance = (a: { x: number; y: number }, b: typeof a): number => Math.abs(a.x - b.x) + Math.abs(a.y - b.y);

/** The chip has just run with nominal values. `taken` has the taps that are linked already, as "a b" both ways. */
export function findCandidates(
  scenario: ScenarioTimer,
  chip: Chip,
  permissions: Permissions,
  taken: Set<string>,
): Candidate[] {
  const { wire, floorplan } = scenario.design;
  const { pin } = chip.model.taps;
  const byKind = new Map<string, Region[]>();
  kindsOf(scenario, chip.model, permissions).forEach((kind, index) => {
    if (kind !== null) for (const region of regionsOf(scenario, chip, index)) append(byKind, kind, region);
  });
  const sketch = resistanceSketch(chip);
  const viaLength = ROWS_FOR_VIAS * (floorplan.rows[0]?.height ?? floorplan.dbuPerUm);
  const bestBetween = (one: Region, other: Region): Candidate[] => {
    let [best, least]: [Candidate[], number] = [[], Infinity];
    for (const a of one.ends) {
      for (const b of other.ends) {
        if (Math.abs(a.time - b.time) > MOST_MISMATCH * Math.min(a.slew, b.slew)) continue;
        const um = (distance(a, b) + viaLength) / floorplan.dbuPerUm;
        let between = 0;
        for (let probe = 0; probe < PROBES; probe++)
          between += (sketch[a.tap * PROBES + probe] - sketch[b.tap * PROBES + probe]) ** 2;
        const resistance = between + (um * wire.ohmPerUm) / 1000;
        if (um * resistance >= least || taken.has(`${pin[a.tap]} ${pin[b.tap]}`)) continue;
        least = um * resistance;
        best = [{ a: a.tap, b: b.tap, regions: [one.driver, other.driver], fF: um * wire.fFPerUm, resistance }];
      }
    }
    return best;
  };
  return [...byKind.values()].flatMap((regions) => {
    const pairs = new Map<string, [Region, Region]>();
    for (const region of regions) {
      const nearest = regions
        .filter((other) => other !== region)
        .sort((a, b) => distance(a, region) - distance(b, region));
      for (const other of nearest.slice(0, NEIGHBOURS))
        pairs.set([region.driver, other.driver].sort().join(), [region, other]);
    }
    return [...pairs.values()].flatMap(([one, other]) => bestBetween(one, other));
  });
}
