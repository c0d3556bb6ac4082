/** The repeaters that a tree is made of, and the limits that it keeps. */
import { UserError } from '../../common/errors.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { repeaterPinsOf, type RepeaterPins } from '../../design/equivalents.ts';
import type { Library, Master, MasterPin } from '../../design/library.ts';
import type { UsableMasters } from '../../optimize/rules/masters.ts';
import type { Constraints } from '../../timing/constraints/constraints.ts';
import { GateLookup, GateTablePool, type TablePair } from '../../timing/models/gate-tables.ts';
import { greatest, least } from '../solver/series.ts';

export interface Gate {
  tables: Float32Array;
  /** By the output's edge. */
  table: number[];
  maxFF: number;
  maxFanout: number;
}

export interface Repeater extends Gate {
  id: number;
  master: Master;
  input: MasterPin;
  output: MasterPin;
  inverts: boolean;
  /** Its area, as the capacitance that it switches inside. */
  innerFF: number;
}

export interface Kit {
  /** Weakest first. All are buffers, or all are inverters. */
  repeaters: Repeater[];
  maxSlew: number;
  maxFanout: number;
  maxFF: number;
}

/** The default limit is the slew of a typical repeater that drives this many of its own kind. */
const USUAL_FANOUT = { buffer: 24, inverter: 8 };
/** A fast clock gets a tighter default, down to `TIGHTEST` of the usual one. */
const SHARE_OF_PERIOD = 0.1;
const TIGHTEST = 0.6;
/** The slew at a repeater's input, as a share of the limit, until the tree above it exists. */
export const ASSUMED_SLEW = 0.8;

const lookup = new GateLookup();

/** The worse edge's, into a lumped load. */
export function responseOf({ tables, table }: Gate, inputSlew: number, load: number): { delay: number; slew: number } {
  const worst = { delay: 0, slew: 0 };
  for (const own of table) {
    Object.assign(lookup, { inputSlew, load }).read(tables, own);
    worst.delay = Math.max(worst.delay, lookup.delay);
    worst.slew = Math.max(worst.slew, lookup.slew);
  }
  return worst;
}

/** The greatest lumped load that a gate drives within a slew. */
export function capacityOf(gate: Gate, slew: number): number {
  let [low, high] = [0, Math.min(gate.maxFF, 1e5)];
  for (let step = 0; step < 30; step++) {
    const load = (low + high) / 2;
    if (responseOf(gate, ASSUMED_SLEW * slew, load).slew <= slew) low = load;
    else high = load;
  }
  return low;
}

export const inputFFOf = ({ input }: Repeater): number => input.capacitance[RISE];

function describe(library: Library, ids: number[]): Repeater[] {
  const masters = ids.map((id) => library.masters[id]);
  const smallest = masters.reduce((a, b) => (b.areaUm2 < a.areaUm2 ? b : a));
  const fFPerUm2 = greatest(smallest.pins.map(({ capacitance }) => capacitance[RISE])) / smallest.areaUm2 / 2 || 0;
  return masters.map((master, index) => {
    const pins = repeaterPinsOf(master) as RepeaterPins;
    const [input, output] = [master.pins[pins.input], master.pins[pins.output]];
    const pool = new GateTablePool();
    const table = [RISE, FALL].map((edge) => {
      const pairs = master.arcs.map(({ delay, slew }): TablePair => [delay[edge], slew[edge]]);
      return pool.addEnvelope(library.tables, pairs, Math.max);
    });
    const limits = { maxFF: output.maxCapacitance, maxFanout: output.maxFanout / (input.fanoutLoad || 1) };
    const innerFF = fFPerUm2 * master.areaUm2;
    return {
      id: ids[index],
      master,
      input,
      output,
      inverts: pins.inverts,
      tables: pool.data,
      table,
      innerFF,
      ...limits,
    };
  });
}

/** Clock buffers if there are any, else plain buffers, else clock inverters, else plain ones. */
export function repeatersFor(library: Library, { clockBuffers, repeaters }: UsableMasters): Repeater[] {
  const choices = [false, true].flatMap((inverts) =>
    [clockBuffers, repeaters].map((ids) =>
      ids.filter((id) => repeaterPinsOf(library.masters[id])?.inverts === inverts),
    ),
  );
  const ids = choices.find(({ length }) => length > 0);
  if (!ids) throw new UserError('The library has no usable buffer or inverter to build a clock tree from.');
  return describe(library, ids);
}

export function usualSlewOf(repeaters: Repeater[]): number {
  const fanout = repeaters[0].inverts ? USUAL_FANOUT.inverter : USUAL_FANOUT.buffer;
  const slews = repeaters.map((repeater) => {
    const load = fanout * inputFFOf(repeater);
    return responseOf(repeater, responseOf(repeater, 0, load).slew, load).slew;
  });
  return slews.sort((a, b) => a - b)[(slews.length - 1) >> 1];
}

/** `family` is the clock with those generated from it. The constraints' limits bind even where more is asked for. */
export function kitOf(all: Repeater[], constraints: Constraints, family: ReadonlySet<number>, asked?: number): Kit {
  const limitOf = (wanted: string): number =>
    least([
      Infinity,
      ...constraints.limits
        .filter(({ kind }) => kind === wanted)
        .filter(({ scope }) => scope.kind === 'design' || (scope.kind === 'clock' && family.has(scope.id)))
        .map(({ value }) => value),
    ]);
  const period = least([...family].map((clock) => constraints.clocks[clock].period));
  const usual = usualSlewOf(all);
  const byDefault = Number(Math.max(Math.min(usual, SHARE_OF_PERIOD * period), TIGHTEST * usual).toPrecision(2));
  const maxSlew = Math.min(asked ?? byDefault, limitOf('slew'), greatest(all.map(({ output }) => output.maxSlew)));
  // A tree needs a repeater that drives a few like itself, and some wire.
  const branching = (repeater: Repeater): number => 4 * inputFFOf(repeater);
  if (!all.some((repeater) => capacityOf(repeater, maxSlew) >= branching(repeater))) {
    const sharpest = least(all.map((repeater) => responseOf(repeater, maxSlew, branching(repeater)).slew));
    throw new UserError(
      `No repeater of the library can keep a slew of ${maxSlew} ps. ` +
        `The sharpest gives ${sharpest.toPrecision(3)} ps, and a usual limit is ${byDefault} ps.`,
    );
  }
  return {
    repeaters: all
      .filter((repeater) => capacityOf(repeater, maxSlew) >= branching(repeater))
      .sort((a, b) => capacityOf(a, maxSlew) - capacityOf(b, maxSlew)),
    maxSlew,
    maxFanout: Math.max(limitOf('fanout'), 2),
    maxFF: limitOf('capacitance'),
  };
}
