/** What Liberty says of power. It is most of a library's text and timing needs none of it, so it is read on demand. */
import type { Logic } from '../design/logic.ts';

/** An `internal_power` group. */
export interface EnergyGroup {
  /** The pin, or the bus, whose transitions take the energy. */
  pin: string;
  /** The input that causes them, or empty. */
  related: string;
  supply: string;
  when: Logic | null;
  /** By the pin's edge: a table over the related pin's slew, or the pin's own, and the load. Or NONE. */
  rise: number;
  fall: number;
}

export interface LeakageGroup {
  supply: string;
  when: Logic | null;
  nW: number;
}

export interface CellPower {
  energies: EnergyGroup[];
  leakages: LeakageGroup[];
  /** `cell_leakage_power`. */
  leakageNw: number | null;
  /** The supply pins that are not `primary_power`. */
  otherSupplies: string[];
  /** By pin or bus: the voltage of its `related_power_pin`. */
  volts: Map<string, number>;
  /** The tables, and what their values must be multiplied by to give fJ. */
  pool: { tables: Float32Array; fJ: number };
}

/** By library cell. */
export type PowerLibrary = Map<string, CellPower>;

/** By corner. */
export type PowerLibraries = (corner: string) => PowerLibrary;
