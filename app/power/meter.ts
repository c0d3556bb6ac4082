/** The power of each cell in one scenario. */
import { NONE } from '../common/columns.ts';
import { FALL, LATE, RISE } from '../common/lanes.ts';
import { DRIVES } from '../design/design.ts';
import type { Master } from '../design/library.ts';
import { lookUp } from '../design/tables.ts';
import { DelayCalculator } from '../timing/models/delay-calculator.ts';
import type { PowerFigures } from '../timing/report-types.ts';
import { switchedLoad } from '../timing/reports/power.ts';
import type { ScenarioTimer } from '../timing/scenario.ts';
import { loadShareOf, NetFlag } from '../timing/state.ts';
import { wireOriginOf } from '../wires/net-wire.ts';
import { RcTree } from '../wires/rc-tree.ts';
import { type CellTerms, compileTerms, type PinTerms, type Reading } from './cell-terms.ts';
import { chancesOf } from './diagram.ts';
import type { CellPower, PowerLibrary } from './library.ts';
import type { Activity } from './measured.ts';

/** A fJ each ps, in µW. */
const UW_PER_FJ_PS = 1000;

/** What a cell's pins see, from its first on: `rate` as in `Activity`, and slews by pin and edge. */
interface Surroundings {
  rate: ArrayLike<number>;
  slews: ArrayLike<number>;
  chances: Float64Array;
}

/** The mean energy in fJ that one transition of a pin draws from one supply. */
function energyOf({ pool }: CellTerms, { areShares, terms }: PinTerms, seen: Surroundings, load: number): number {
  let [sum, weights] = [0, 0];
  for (const { chance, scale, cause, inverts, rise, fall } of terms) {
    const weight = scale * seen.chances[chance] * (areShares ? seen.rate[cause] : 1);
    if (weight === 0) continue;
    weights += weight;
    if (rise !== NONE) sum += weight * lookUp(pool.tables, rise, seen.slews[cause * 2 + (inverts ? FALL : RISE)], load);
    if (fall !== NONE) sum += weight * lookUp(pool.tables, fall, seen.slews[cause * 2 + (inverts ? RISE : FALL)], load);
  }
  return (0.5 * pool.fJ * sum) / (areShares && weights > 0 ? weights : 1);
}

/** By pin, the internal energy of a transition, when all pins switch alike and are high half of the time. */
export function usualEnergies(master: Master, power: CellPower | undefined, slew: number, load: number): number[] {
  const terms = compileTerms(master, power);
  const filled = (value: number): Float32Array => new Float32Array(master.pins.length * 2).fill(value);
  const seen = { rate: filled(1), slews: filled(slew), chances: chancesOf(terms.program, filled(0.5), 0) };
  const energies = master.pins.map(() => 0);
  for (const own of terms.energies)
    energies[own.pin] += energyOf(terms, own, seen, master.pins[own.pin].direction === 'input' ? 0 : load);
  return energies;
}

export class PowerMeter {
  private readonly scenario: ScenarioTimer;
  private readonly library: PowerLibrary;
  private readonly activity: Activity;
  private readonly reading: Reading | undefined;
  private readonly delays: DelayCalculator;
  private readonly wire = new RcTree();
  private readonly terms: CellTerms[] = [];
  private readonly slews: number[] = [];

  constructor(scenario: ScenarioTimer, library: PowerLibrary, activity: Activity, reading?: Reading) {
    this.scenario = scenario;
    this.library = library;
    this.activity = activity;
    this.reading = reading;
    this.delays = new DelayCalculator(scenario.state);
  }

  /** A net's switching counts for the cell that drives it, so that of an input port's net is the outside world's. */
  powerOf(cell: number): PowerFigures {
    const { design, state } = this.scenario;
    const { delays, slews, activity } = this;
    const id = design.cells.master[cell];
    const master = design.library.masters[id];
    const terms = (this.terms[id] ??= compileTerms(master, this.library.get(master.name), this.reading));
    const first = design.cells.firstPin[cell];
    const rate = activity.rate.subarray(first, first + master.pins.length);
    let [internal, switching, leakageNw] = [0, 0, 0];
    for (let index = 0; index < rate.length; index++) {
      const net = design.pins.net[first + index];
      for (let edge = RISE; edge <= FALL; edge++) {
        if (net !== NONE) delays.crossClockWire(net, first + index, LATE + edge);
        slews[index * 2 + edge] = net === NONE ? 0 : (delays.pinSlew * master.slewSpan) / state.slewSpan;
      }
      switching += 0.5 * this.loadAt(first + index) * terms.volts[index] ** 2 * rate[index];
    }
    const seen = { rate, slews, chances: chancesOf(terms.program, activity.high, first) };
    for (const own of terms.energies)
      internal += rate[own.pin] * energyOf(terms, own, seen, this.loadAt(first + own.pin));
    for (const { chance, scale } of terms.leakages) leakageNw += scale * seen.chances[chance];
    const [internalUw, switchingUw, leakageUw] = [UW_PER_FJ_PS * internal, UW_PER_FJ_PS * switching, leakageNw / 1000];
    return { internalUw, switchingUw, leakageUw, totalUw: internalUw + switchingUw + leakageUw };
  }

  /** 0 but for an output. The drivers of a three-state net take turns, so each has an equal part. */
  private loadAt(pin: number): number {
    const { design, state } = this.scenario;
    const { net: netOf, role, next } = design.pins;
    const net = netOf[pin];
    if (net === NONE || !(role[pin] & DRIVES)) return 0;
    const { flags, load } = state.nets;
    const whole = flags[net] & NetFlag.ideal ? this.idealLoad(net) : Math.max(load[net * 4], load[net * 4 + 1]);
    if (flags[net] & NetFlag.shared) return whole * loadShareOf(state, pin);
    let drivers = 0;
    for (let other = design.nets.firstPin[net]; other !== NONE && role[other] & DRIVES; other = next[other]) drivers++;
    return whole / drivers;
  }

  /** The timer gives an ideal net no wire. One that has been extracted is real, and takes power all the same. */
  private idealLoad(net: number): number {
    const { design } = this.scenario;
    const isLaid = wireOriginOf(design, net) !== 'estimated';
    if (isLaid) this.wire.load(design, net);
    return switchedLoad(this.scenario, net) + (isLaid ? this.wire.totalCapacitance() : 0);
  }
}
