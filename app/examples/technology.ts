/**
 * An invented process of roughly 45 nm. A gate is a chain of stages, each a resistor that charges a capacitor;
 * a slow input lengthens the stage as in Horowitz's approximation, which is what bends the tables.
 */
export const DBU_PER_UM = 1000;
export const SITE = { name: 'core', width: 200, height: 1600 };
export const SUPPLY_VOLTS = 1;

/** Widths and pitches in µm, sheet resistance in Ω, capacitances in pF/µm² and in pF/µm of one edge. */
export const METALS = [
  { width: 0.07, pitch: 0.2, sheet: 0.42, area: 8e-4, edge: 6.4e-5 },
  { width: 0.08, pitch: 0.2, sheet: 0.36, area: 7e-4, edge: 6.2e-5 },
  { width: 0.08, pitch: 0.2, sheet: 0.36, area: 6e-4, edge: 6.2e-5 },
  { width: 0.14, pitch: 0.4, sheet: 0.22, area: 4e-4, edge: 5.8e-5 },
  { width: 0.14, pitch: 0.4, sheet: 0.22, area: 3e-4, edge: 5.8e-5 },
  { width: 0.4, pitch: 0.8, sheet: 0.08, area: 1e-4, edge: 5.4e-5 },
];

/** Of the smallest inverter: kΩ when rising and when falling, and fF at the input and at the output. */
const UNIT_RESISTANCE = [4.8, 3.7];
const UNIT_GATE_FF = 1;
const UNIT_DRAIN_FF = 0.7;

/** One inverting stage. `effort` and `parasitic` are its input and own capacitance over an inverter's of equal drive. */
export interface Stage {
  drive: number;
  effort: number;
  parasitic: number;
}

export const inputCapacitance = ({ drive, effort }: Stage): number => UNIT_GATE_FF * drive * effort;

/** The delay, and the output's slew from 20% to 80%, in ps. `edge` is that at the output. */
export function respond(
  stages: Stage[],
  edge: number,
  inputSlew: number,
  load: number,
): { delay: number; slew: number } {
  let [delay, slew] = [0, inputSlew];
  stages.forEach(({ drive, parasitic }, index) => {
    const next = stages.at(index + 1);
    const resistance = UNIT_RESISTANCE[(edge + stages.length - 1 - index) % 2] / drive;
    const tau = resistance * (UNIT_DRAIN_FF * drive * parasitic + (next ? inputCapacitance(next) : load));
    delay += Math.sqrt((Math.LN2 * tau) ** 2 + 0.36 * slew * tau);
    slew = Math.sqrt((Math.log(4) * tau) ** 2 + 0.3 * slew * tau + (0.1 * slew) ** 2);
  });
  return { delay, slew };
}
