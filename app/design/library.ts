import type { Lanes } from '../common/lanes.ts';
import type { Logic } from './logic.ts';

/** LEF and Liberty joined: plain data in ps, fF, kΩ and the design's database units. It never changes after import. */
export interface Library {
  masters: Master[];
  sites: Site[];
  /** Routing layers, lowest first. */
  layers: RoutingLayer[];
  edgeSpacings?: EdgeSpacing[];
  /** Every lookup table, end to end. See `tables.ts`. */
  tables: Float32Array;
  /** The thresholds of most cells, as in `Master.slewSpan`. Every slew in the tables and limits is rescaled to them. */
  slewSpan: number;
  /** The first Liberty file's units, which are SDC's until it says otherwise. */
  units: { ps: number; fF: number; kOhm: number };
}

/** The least distance between the facing edges of two neighbours in a row. `DEFAULT` is the type of an edge without one. */
export interface EdgeSpacing {
  types: [string, string];
  spacing: number;
  /** Only this very distance is forbidden. */
  isExact: boolean;
  mayAbut: boolean;
}

export interface Site {
  name: string;
  width: number;
  height: number;
}

/** Values are for a wire of the default width, and 0 where the LEF gives none. */
export interface RoutingLayer {
  name: string;
  widthUm: number;
  ohmPerUm: number;
  areaFFPerUm: number;
  edgeFFPerUm: number;
  /** The only widths that the layer allows, where it has a table of them. */
  widthsUm?: number[];
  maxWidthUm?: number;
  isVertical?: boolean;
  pitchUm?: number;
  /** Of one cut to the next routing layer. */
  viaOhm?: number;
  /** The LEF's via to the next routing layer: the first default one, or else the first. */
  viaAbove?: string;
}

/**
 * `core` cells sit in rows. A `filler` or a `decap` may be deleted to make room. `physical` cells (taps, end caps
 * and antenna diodes) sit in rows and stay. A `block` is a macro, and a `pad` belongs to the pad ring. A `cover`,
 * such as a bump, lies above the rows and blocks none.
 */
export type MasterKind = 'core' | 'filler' | 'decap' | 'physical' | 'block' | 'pad' | 'cover';

/** Fillers and decaps, which take the sites that nothing else needs. */
export const isFill = ({ kind }: Master): boolean => kind === 'filler' || kind === 'decap';

/** Whether the master is made to stand on a row's sites. */
export const standsInRows = ({ kind }: Master): boolean => kind !== 'block' && kind !== 'pad' && kind !== 'cover';

export interface Master {
  name: string;
  kind: MasterKind;
  /** 0 for a cell that no LEF describes. */
  width: number;
  height: number;
  /** Empty where the LEF names none. */
  site: string;
  /** Bit `i` is set if a signal pin has a shape on routing layer `i`. */
  pinLayers?: number;
  /** Of the unmirrored cell. */
  edgeTypes?: { left: string[]; right: string[] };
  /** The LEF outline's, or Liberty's where there is no LEF. */
  areaUm2: number;
  leakageNw: number;
  /** The Liberty library that describes the cell, or empty. */
  libraryName: string;
  /** Whether a Liberty file describes the cell. */
  hasTiming: boolean;
  dontUse: boolean;
  dontTouch: boolean;
  /** Liberty's `is_clock_cell`. */
  isClockCell: boolean;
  /** Liberty's `clock_gating_integrated_cell`. */
  isClockGate: boolean;
  /** Level shifters, isolation, retention and always-on cells: never swapped for an ordinary cell, or used as one. */
  isPowerCell: boolean;
  footprint: string;
  /** The share of the full swing that the tables' slews span: (upper - lower threshold) / slew_derate_from_library. */
  slewSpan: number;
  voltage: number;
  /** Signal pins, with buses expanded to bits, sorted by name so that equivalent cells agree on the order. */
  pins: MasterPin[];
  /** Power and ground pins, which are not part of the netlist. */
  supplyPins: string[];
  /** Each bus's pin names from its left bit to its right, which is the order that Verilog connects them in. */
  buses?: Record<string, string[]>;
  arcs: TimingArc[];
  storage: Storage | null;
}

export type Direction = 'input' | 'output' | 'inout' | 'internal';

export interface MasterPin {
  name: string;
  direction: Direction;
  /** The centre of the pin's shapes, from the lower left corner of the unrotated cell. */
  x: number;
  y: number;
  capacitance: Lanes;
  /** Limits include the library's defaults, and are Infinity where there is none. */
  maxCapacitance: number;
  maxSlew: number;
  /** `maxSlew`, or at an input without one `default_max_transition`. Timers differ on that, so rebuilt trees keep to it. */
  safeSlew: number;
  maxFanout: number;
  fanoutLoad: number;
  isClock: boolean;
  /** `function`, or failing that `state_function`. */
  logic: Logic | null;
  threeState: Logic | null;
}

/** Liberty's `ff` and `latch` groups. A state table, a memory or a bank is `other`. */
export interface Storage {
  kind: 'ff' | 'latch' | 'other';
  /** The state's name and its complement's, as the outputs' functions use them. */
  states: string[];
  /** `clocked_on` or `enable`. */
  clock: Logic | null;
  /** `next_state` or `data_in`. */
  next: Logic | null;
  clear: Logic | null;
  preset: Logic | null;
  /** Whatever else defines the behaviour (a state table, `clear_preset_var1`), as text that is equal between equivalent cells. */
  detail: string;
}

export type Sense = 'positive' | 'negative' | 'both';

export type ArcKind =
  | 'combinational'
  | 'risingEdge'
  | 'fallingEdge'
  | 'preset'
  | 'clear'
  | 'enable'
  | 'disable'
  | 'setupRising'
  | 'setupFalling'
  | 'holdRising'
  | 'holdFalling'
  | 'recoveryRising'
  | 'recoveryFalling'
  | 'removalRising'
  | 'removalFalling';

/** One Liberty `timing` group, for one pair of pins. */
export interface TimingArc {
  /** Indexes into the master's pins: the related pin, and the pin that holds the group. */
  from: number;
  to: number;
  kind: ArcKind;
  /** Taken from the pin's function where the library leaves it out. */
  sense: Sense;
  when: Logic | null;
  /**
   * Table offsets by the edge at `to`, or NONE. Rows are the slew at `from`. Columns are the load;
   * for a check, whose margin is in `delay`, they are the slew at `to`.
   */
  delay: [number, number];
  slew: [number, number];
}

/** The index of a master's pin, or -1. */
export function findMasterPin(master: Master, name: string): number {
  let low = 0;
  let high = master.pins.length - 1;
  while (low <= high) {
    const middle = (low + high) >> 1;
    const found = master.pins[middle].name;
    if (found === name) return middle;
    if (found < name) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

const masterIndexes = new WeakMap<Library, Map<string, number>>();

/** The index of a master, or -1. */
export function findMaster(library: Library, name: string): number {
  let index = masterIndexes.get(library);
  if (!index) masterIndexes.set(library, (index = new Map(library.masters.map((master, id) => [master.name, id]))));
  return index.get(name) ?? -1;
}
