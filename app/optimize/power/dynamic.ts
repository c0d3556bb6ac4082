/** Dynamic power as a cost, in the µm² of `Toolkit.bulk`. It is linear: each pin and each fF has an energy a transition. */
import { floatColumn, grown, intColumn, NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { cellCount, driverOf, masterOf, netCount } from '../../design/queries.ts';
import { inputNetOf, repeaterOf } from '../../design/signals.ts';
import { activityOf, shortestPeriod } from '../../power/activity.ts';
import type { PowerLibraries, PowerLibrary } from '../../power/library.ts';
import { usualEnergies } from '../../power/meter.ts';
import { logicArea } from '../../timing/reports/summary.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import type { TimingState } from '../../timing/state.ts';
import type { Timer } from '../../timing/timer.ts';
import type { Toolkit } from '../library/toolkit.ts';

/** Plain data, for any thread. */
export interface DynamicCosts {
  /** By net: what a fJ at each of its transitions costs. */
  netPrice: Float32Array;
  /** By master: where its pins start in `pinEnergy`. */
  firstPin: Int32Array;
  /** In fJ a transition: the internal energy, and at an input that of its capacitance too. */
  pinEnergy: Float32Array;
  /** Of a fF of wire. */
  wireEnergy: number;
}

/** With this master. `order[pin]` is the pin whose signal that pin would get. */
export function cellDynamic(
  design: Design,
  costs: DynamicCosts,
  cell: number,
  master: number,
  order?: Int32Array,
): number {
  const { netPrice, firstPin, pinEnergy } = costs;
  let cost = 0;
  for (let at = firstPin[master], index = 0; at < firstPin[master + 1]; at++, index++) {
    const net = design.pins.net[design.cells.firstPin[cell] + (order ? order[index] : index)];
    if (net !== NONE && net < netPrice.length) cost += netPrice[net] * pinEnergy[at];
  }
  return cost;
}

/** Anywhere in the tree of this net. */
export function repeaterDynamic({ netPrice, firstPin, pinEnergy }: DynamicCosts, net: number, master: number): number {
  let energy = 0;
  for (let at = firstPin[master]; at < firstPin[master + 1]; at++) energy += pinEnergy[at];
  return netPrice[net] * energy;
}

/** Of a fF. */
export const wireDynamic = ({ netPrice, wireEnergy }: DynamicCosts, net: number): number => netPrice[net] * wireEnergy;

export function totalDynamic({ design, nets }: TimingState, costs: DynamicCosts): number {
  let total = 0;
  for (let net = 0; net < netCount(design); net++)
    if (design.nets.pinCount[net] > 1) total += wireDynamic(costs, net) * nets.wireCapacitance[net];
  for (let cell = 0; cell < cellCount(design); cell++)
    if (design.cells.master[cell] !== NONE) total += cellDynamic(design, costs, cell, design.cells.master[cell]);
  return total;
}

const supplyOf = ({ library }: Design): number => library.masters.find(({ hasTiming }) => hasTiming)?.voltage ?? 0;

/** Cells are costed at this many times the slew of a well-sized chain, since most are off the critical paths. */
const USUAL_SLEW = 2;

function energiesOf(
  { design, state }: ScenarioTimer,
  library: PowerLibrary,
  kit: Toolkit,
): Omit<DynamicCosts, 'netPrice'> {
  const { masters } = design.library;
  const firstPin = intColumn(masters.length + 1);
  masters.forEach(({ pins }, id) => (firstPin[id + 1] = firstPin[id] + pins.length));
  const pinEnergy = floatColumn(firstPin[masters.length]);
  const wireEnergy = 0.5 * supplyOf(design) ** 2;
  const loads = state.nets.load.subarray(0, netCount(design) * 4).filter((load) => load > 0);
  const usualLoad = loads.sort()[loads.length >> 1] ?? 0;
  // Working out a complex gate is dear, and most of a library is never a choice.
  const choices = new Set(kit.sizes.flatMap((sizes) => sizes.map(({ master }) => master)));
  for (const id of choices) {
    const master = masters[id];
    usualEnergies(master, library.get(master.name), USUAL_SLEW * kit.repeaters.typicalSlew, usualLoad).forEach(
      (fJ, index) => {
        const { direction, capacitance } = master.pins[index];
        pinEnergy[firstPin[id] + index] = fJ + (direction === 'input' ? wireEnergy * Math.max(...capacitance) : 0);
      },
    );
  }
  return { firstPin, pinEnergy, wireEnergy };
}

/**
 * Keeps `kit.dynamic` up with a design that is being optimised. Each gate keeps the activity that it had at the start,
 * so that any two states compare, and nothing is won by edges that are too slow to switch.
 */
export class DynamicGoal {
  private readonly timer: Timer;
  private readonly kit: Toolkit;
  /** By driver, as `DynamicCosts.netPrice`. */
  private prices: Float32Array;
  private editCount = NONE;

  /** With a weight of 1, a percent of the dynamic power at the start costs as much as a percent of the area. */
  constructor(timer: Timer, kit: Toolkit, libraries: PowerLibraries, weight: number) {
    [this.timer, this.kit] = [timer, kit];
    const hunger = (scenario: ScenarioTimer): number => supplyOf(scenario.design) ** 2 / shortestPeriod(scenario);
    const scenario = timer.scenarios.reduce((a, b) => (hunger(b) > hunger(a) ? b : a));
    this.prices = activityOf(scenario).rate;
    kit.dynamic = { netPrice: floatColumn(0), ...energiesOf(scenario, libraries(scenario.corner), kit) };
    this.refresh();
    const total = totalDynamic(scenario.state, kit.dynamic);
    const scale = total > 0 ? (weight * logicArea(timer.design).areaUm2) / total : 0;
    for (const column of [this.prices, kit.dynamic.netPrice]) column.forEach((rate, at) => (column[at] = scale * rate));
  }

  noteClone(cell: number, twin: number): void {
    const { design } = this.timer;
    const [from, to] = [design.cells.firstPin[cell], design.cells.firstPin[twin]];
    this.prices = grown(this.prices, design.pins.count);
    this.prices.copyWithin(to, from, from + masterOf(design, cell).pins.length);
    this.editCount = NONE;
  }

  /** Gives each net the price of the gate or port at the root of its tree. */
  refresh(): void {
    const { timer, kit, prices } = this;
    const { design } = timer;
    if (this.editCount === timer.editCount || !kit.dynamic) return;
    this.editCount = timer.editCount;
    const netPrice = grown(kit.dynamic.netPrice, netCount(design)).fill(NaN);
    if (netPrice !== kit.dynamic.netPrice) kit.dynamic = { ...kit.dynamic, netPrice };
    const way: number[] = [];
    for (let start = 0; start < netCount(design); start++) {
      let net = start;
      while (net !== NONE && Number.isNaN(netPrice[net])) {
        const driver = driverOf(design, net);
        netPrice[net] = prices[driver] ?? 0;
        if (driver === NONE || !repeaterOf(design, design.pins.cell[driver])) break;
        way.push(net);
        net = inputNetOf(design, design.pins.cell[driver]);
      }
      while (way.length > 0) netPrice[way.pop() as number] = netPrice[net] ?? 0;
    }
  }
}
