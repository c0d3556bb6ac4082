/** A cell's power without simulation: nets switch as `reports/power.ts` assumes, and a signal is high half of the time. */
import { NONE } from '../common/columns.ts';
import { FALL, LATE, RISE } from '../common/lanes.ts';
import { remembered } from '../common/maps.ts';
import { findMasterPin, type Master } from '../design/library.ts';
import { evaluateLogic, type Logic, signalsOf } from '../design/logic.ts';
import { driverOf, masterOf, pinsOfCell } from '../design/queries.ts';
import { lookUp } from '../design/tables.ts';
import type { CellEnergies } from '../formats/liberty/power.ts';
import { DelayCalculator } from '../timing/models/delay-calculator.ts';
import { switchedLoad, transitionRates } from '../timing/reports/power.ts';
import type { ScenarioTimer } from '../timing/scenario.ts';

/** In µW. */
export type Power = [internal: number, switching: number, leakage: number];

/** An energy group at one pin of a master, with the share of that pin's transitions that it covers. */
interface Term {
  pin: number;
  cause: number;
  inverts: boolean;
  share: number;
  tables: (number | null)[];
}

const MOST_SIGNALS = 12;

/** The share of the values of its signals for which `holds` does. */
function chanceOf(logic: Logic, holds: (valueOf: (name: string) => boolean) => boolean): number {
  const names = signalsOf(logic);
  if (names.length > MOST_SIGNALS) return 0.5;
  let count = 0;
  for (let values = 0; values < 2 ** names.length; values++)
    if (holds((name) => ((values >> names.indexOf(name)) & 1) === 1)) count++;
  return count / 2 ** names.length;
}

const chanceTrue = (logic: Logic): number => chanceOf(logic, (valueOf) => evaluateLogic(logic, valueOf));

/** How often a transition of `input` reaches the function's output. */
const chanceSensitive = (logic: Logic, input: string): number =>
  chanceOf(logic, (valueOf) => {
    const [low, high] = [false, true].map((value) =>
      evaluateLogic(logic, (name) => (name === input ? value : valueOf(name))),
    );
    return low !== high;
  });

/** An input's groups apply as often as their conditions hold. An output's share its transitions, for each supply. */
function termsOf(master: Master, { groups }: CellEnergies): Term[] {
  const placed = groups.flatMap((group) =>
    (master.buses?.[group.pin] ?? [group.pin]).map((name) => ({ ...group, pin: findMasterPin(master, name) })),
  );
  const bySupply = Map.groupBy(
    placed.filter(({ pin }) => pin !== NONE),
    ({ pin, supply }) => `${pin} ${supply}`,
  );
  return [...bySupply.values()].flatMap((own) => {
    const { logic, direction } = master.pins[own[0].pin];
    const terms = own.map(({ pin, related, when, tables }): Term => {
      const from = findMasterPin(master, related);
      const chance = when ? chanceTrue(when) : 1;
      if (direction === 'input' || from === NONE) return { pin, cause: pin, inverts: false, share: chance, tables };
      const inverts = master.arcs.find((arc) => arc.from === from && arc.to === pin)?.sense === 'negative';
      const isOperand = logic !== null && signalsOf(logic).includes(related);
      return { pin, cause: from, inverts, share: isOperand ? chanceSensitive(logic, related) : chance, tables };
    });
    const sum = terms.reduce((total, { share }) => total + share, 0);
    return direction === 'input' || sum === 0 ? terms : terms.map((term) => ({ ...term, share: term.share / sum }));
  });
}

export function powerMeter(scenario: ScenarioTimer, energies: Map<string, CellEnergies>): (cell: number) => Power {
  const { design, state } = scenario;
  const rateOf = transitionRates(scenario);
  const delays = new DelayCalculator(state);
  const terms = new Map<Master, Term[]>();
  const slewAt = (pin: number, edge: number): number => {
    if (design.pins.net[pin] === NONE) return 0;
    delays.crossClockWire(design.pins.net[pin], pin, LATE + edge);
    return delays.pinSlew;
  };
  const internalOf = (cell: number, master: Master, own: CellEnergies): number => {
    const first = design.cells.firstPin[cell];
    let total = 0;
    for (const { pin, cause, inverts, share, tables } of remembered(terms, master, () => termsOf(master, own))) {
      // An open output of a gate still switches, as that of a dummy load on a clock does.
      const isOpen = design.pins.net[first + pin] === NONE;
      const net = design.pins.net[first + (isOpen && !master.storage ? cause : pin)];
      if (net === NONE) continue;
      const load = isOpen || master.pins[pin].direction === 'input' ? 0 : switchedLoad(scenario, net);
      for (const edge of [RISE, FALL]) {
        const [table, slew] = [tables[edge], slewAt(first + cause, inverts ? 1 - edge : edge)];
        if (table !== null) total += 0.5 * share * rateOf(net) * lookUp(own.pool.tables, table, slew, load);
      }
    }
    return total * own.pool.fJ;
  };
  return (cell) => {
    const master = masterOf(design, cell);
    const own = energies.get(master.name);
    let charge = 0;
    for (const pin of pinsOfCell(design, cell)) {
      const net = design.pins.net[pin];
      if (net !== NONE && driverOf(design, net) === pin) charge += switchedLoad(scenario, net) * rateOf(net);
    }
    // fJ / ps is mW.
    return [
      own ? 1000 * internalOf(cell, master, own) : 0,
      500 * charge * master.voltage ** 2,
      master.leakageNw / 1000,
    ];
  };
}
