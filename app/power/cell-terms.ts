/** A library cell's power groups, compiled: which pins each is about, and the chance that it applies. */
import { NONE } from '../common/columns.ts';
import { remembered } from '../common/maps.ts';
import { findMasterPin, type Master } from '../design/library.ts';
import type { Logic } from '../design/logic.ts';
import { signalsOf } from '../design/logic.ts';
import { CellFunctions } from './cell-logic.ts';
import { FALSE, TRUE } from './diagram.ts';
import type { CellPower, EnergyGroup } from './library.ts';

/**
 * How a `when` is weighed. `exact` gives it the chance that it holds. `opensta` reads it as OpenSTA does, so that the
 * figures are those of its `report_power`: see docs/reference/power.md.
 */
export const READINGS = ['opensta', 'exact'] as const;
export type Reading = (typeof READINGS)[number];

/** It applies with `scale` times the chance that the program leaves at `chance`. */
interface Weighed {
  chance: number;
  scale: number;
}

export interface EnergyTerm extends Weighed {
  /** The pin whose slew the tables take, and whether its edge is the other one. */
  cause: number;
  inverts: boolean;
  rise: number;
  fall: number;
}

/** The groups of one pin and one supply. If `areShares`, they share an output's transitions by their causes. */
export interface PinTerms {
  pin: number;
  areShares: boolean;
  terms: EnergyTerm[];
}

export interface CellTerms {
  program: Int32Array;
  energies: PinTerms[];
  /** Their scales are in nW. */
  leakages: Weighed[];
  /** By pin. */
  volts: number[];
  pool: CellPower['pool'];
}

class Compiler {
  readonly functions: CellFunctions;
  private readonly master: Master;
  private readonly isExact: boolean;
  private readonly conditions = new Map<Logic, number>();

  constructor(master: Master, reading: Reading) {
    this.master = master;
    this.isExact = reading === 'exact';
    this.functions = new CellFunctions(master);
  }

  pinsNamed(name: string): number[] {
    const { master } = this;
    return (master.buses?.[name] ?? [name]).map((bit) => findMasterPin(master, bit)).filter((pin) => pin !== NONE);
  }

  energiesOf(pin: number, groups: EnergyGroup[]): PinTerms {
    const isOutput = this.master.pins[pin].direction !== 'input';
    const causes = groups.map(({ related }) => (isOutput ? this.pinsNamed(related) : []));
    const areShares = causes.every((pins) => pins.length > 0);
    const terms = groups.flatMap((group, index) => {
      const siblings = groups.filter(({ related }) => related === group.related);
      return (areShares ? causes[index] : [pin]).map((cause): EnergyTerm => {
        const inverts = this.master.arcs.find(({ from, to }) => from === cause && to === pin)?.sense === 'negative';
        const weighed = areShares
          ? this.outputWeight(pin, cause, group, siblings)
          : this.ownWeight(pin, group, siblings);
        return { ...weighed, cause, inverts, rise: group.rise, fall: group.fall };
      });
    });
    return { pin, areShares, terms };
  }

  leakagesOf({ leakages, leakageNw, otherSupplies }: CellPower): Weighed[] {
    const counted = leakages.filter(({ supply }) => this.isExact || !otherSupplies.includes(supply));
    if (counted.length === 0) return [{ chance: TRUE, scale: this.master.leakageNw }];
    const hasMean = counted.some(({ when }) => !when);
    return [...Map.groupBy(counted, ({ supply }) => supply).values()].flatMap((groups, index) => {
      const mean = groups.findLast(({ when }) => !when)?.nW;
      const states = groups.filter(({ when, nW }) => when && (this.isExact || nW !== 0));
      if (groups.every(({ when }) => !when)) return { chance: TRUE, scale: mean ?? 0 };
      // For the time in which no listed state holds.
      const rest = (this.isExact ? (mean ?? (hasMean || index > 0 ? 0 : leakageNw)) : leakageNw) ?? 0;
      const listed = states.map(({ when, nW }) => this.weighed(this.condition(when), nW - rest, states.length));
      return [...listed, { chance: TRUE, scale: rest }];
    });
  }

  /** NONE if it names something that is not known. */
  private condition(when: Logic | null): number {
    return when ? remembered(this.conditions, when, () => this.functions.of(when, this.isExact)) : TRUE;
  }

  /** A condition that is not known is taken to be as likely as the others among which it stands. */
  private weighed(root: number, scale: number, among: number): Weighed {
    return root === NONE
      ? { chance: TRUE, scale: scale / among }
      : { chance: this.functions.diagram.keep(root), scale };
  }

  /** A group without a condition is for the states that no other names. */
  private exactCondition({ when }: EnergyGroup, siblings: EnergyGroup[]): number {
    if (when) return this.condition(when);
    const { diagram } = this.functions;
    const others = siblings.flatMap((other) => (other.when ? this.condition(other.when) : []));
    return others.includes(NONE) ? NONE : diagram.not(others.reduce((a, b) => diagram.apply('or', a, b), FALSE));
  }

  /** NONE unless the output is a function of that input. */
  private sensitivity(output: number, input: number): number {
    const { logic } = this.master.pins[output];
    const root = logic && signalsOf(logic).includes(this.master.pins[input].name) ? this.functions.of(logic) : NONE;
    return root === NONE ? NONE : this.functions.diagram.sensitivity(root, input);
  }

  private ownWeight(pin: number, group: EnergyGroup, siblings: EnergyGroup[]): Weighed {
    if (this.isExact) return this.weighed(this.exactCondition(group, siblings), 1, siblings.length);
    const named = group.when ? signalsOf(group.when).flatMap((name) => this.pinsNamed(name)) : [];
    const output = named.find((other) => this.master.pins[other].direction !== 'input');
    const passing = output === undefined ? NONE : this.sensitivity(output, pin);
    return this.weighed(passing === NONE ? this.condition(group.when) : passing, 1, siblings.length);
  }

  private outputWeight(pin: number, cause: number, group: EnergyGroup, siblings: EnergyGroup[]): Weighed {
    const passing = this.sensitivity(pin, cause);
    if (!this.isExact && passing !== NONE) return this.weighed(passing, 1, 1);
    if (!this.isExact) return this.weighed(this.condition(group.when), group.when ? 1 : 0.5, siblings.length);
    const holds = this.exactCondition(group, siblings);
    const both = holds === NONE || passing === NONE ? holds : this.functions.diagram.apply('and', holds, passing);
    return this.weighed(both, 1, siblings.length);
  }
}

const NO_POWER: CellPower = {
  energies: [],
  leakages: [],
  leakageNw: null,
  otherSupplies: [],
  volts: new Map(),
  pool: { tables: new Float32Array(0), fJ: 0 },
};

export function compileTerms(master: Master, power: CellPower = NO_POWER, reading: Reading = 'opensta'): CellTerms {
  const compiler = new Compiler(master, reading);
  const bySupply = Map.groupBy(power.energies, ({ pin, supply }) => `${pin} ${supply}`);
  const energies = [...bySupply.values()].flatMap((groups) =>
    compiler.pinsNamed(groups[0].pin).map((pin) => compiler.energiesOf(pin, groups)),
  );
  const leakages = compiler.leakagesOf(power);
  const volts = master.pins.map(() => master.voltage);
  for (const [name, own] of power.volts) for (const pin of compiler.pinsNamed(name)) volts[pin] = own;
  return { program: compiler.functions.diagram.finish(), energies, leakages, volts, pool: power.pool };
}
