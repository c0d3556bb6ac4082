import type { Lanes } from '../../common/lanes.ts';

/**
 * What an SDC file says, as plain data in ps and fF. Pins (ports included), cells, nets and masters are
 * ids of the imported design, and clocks are indexes into `clocks`. In a `Lanes`, NaN means "not given".
 * Where two entries of a list set the same thing, the later one wins.
 */
export interface Constraints {
  clocks: Clock[];
  /** `set_clock_latency` on pins: replaces an ideal clock's network latency from there on. */
  pinLatencies: { pin: number; clock: number | null; latency: Lanes }[];
  /** `set_clock_uncertainty -from -to`. It wins over the capturing clock's and pin's own. */
  clockPairUncertainties: (Uncertainty & { from: number; fromEdges: Edges; to: number; toEdges: Edges })[];
  /** `set_clock_uncertainty` on pins: replaces the clock's from there on. */
  pinUncertainties: (Uncertainty & { pin: number })[];
  /** `set_clock_groups`: no path between two groups of an entry is timed. A lone group stands against all other clocks. */
  clockGroups: number[][][];
  /** `set_clock_sense -stop_propagation`. */
  clockStops: { pin: number; clock: number | null }[];
  /** `set_clock_gating_check`. Margins are by the enable's edge: late ones for setup, early ones for hold. */
  gatingChecks: { scope: Scope; margin: Lanes; activeLevel: 'high' | 'low' | null }[];
  /** `set_disable_clock_gating_check`: pins at which no gating check is inferred. A cell is given by all its pins. */
  ungatedPins: number[];
  /** `set_max_time_borrow`, on a clock, a latch or its data or enable pin. The narrowest scope wins. */
  borrowLimits: { scope: Scope; limit: number }[];
  /** Every entry applies: the reader has already dropped what a later command without `-add_delay` replaced. */
  inputDelays: PortDelay[];
  outputDelays: PortDelay[];
  /** At most one entry a port. */
  inputDrives: InputDrive[];
  /** `set_load` on ports, pin and wire load summed. At most one entry a port. */
  portLoads: { pin: number; load: Lanes }[];
  /** `set_load` on nets: replaces the wire's capacitance. */
  netLoads: { net: number; load: number }[];
  exceptions: PathException[];
  /** `set_case_analysis`, `set_logic_zero` and `set_logic_one`. */
  constants: { pin: number; value: boolean }[];
  /** `set_disable_timing` on pins and ports. */
  disabledPins: number[];
  /** `set_disable_timing` on an instance or a master. `from` and `to` index the master's pins; null is any. */
  disabledArcs: { scope: Scope; from: number | null; to: number | null }[];
  /** `set_ideal_network`. A net is given by its drivers. */
  idealPins: { pin: number; propagates: boolean }[];
  derates: Derate[];
  /** The tightest of these and the library's applies. */
  limits: { kind: 'slew' | 'capacitance' | 'fanout'; scope: Scope; value: number }[];
  dontTouchCells: number[];
  dontTouchNets: number[];
  dontUseMasters: number[];
  activities: GivenActivity[];
  /** False under `set_operating_conditions -analysis_type single` or `bc_wc`: a check's two clock paths share a side. */
  onChipVariation: boolean;
}

/** `set_power_activity`, on a pin or more widely. */
export interface GivenActivity {
  on: number | 'inputs' | 'everything';
  transitions: number;
  /** They are in a cycle of this clock, or of the fastest if it is empty; with null, in a ps. */
  cycleOf: string | null;
  /** The share of the time. */
  high: number;
}

/** One set of SDC files. Each mode is timed in each corner, and the pair is a scenario. */
export interface Mode {
  name: string;
  constraints: Constraints;
}

/** What a command was applied to. `id` is 0 for the design. */
export interface Scope {
  kind: 'design' | 'clock' | 'master' | 'cell' | 'net' | 'pin';
  id: number;
}

/** Bit 0 for rising, bit 1 for falling. */
export type Edges = 1 | 2 | 3;
export const BOTH_EDGES = 3;

/** NaN where not given. */
export interface Uncertainty {
  setup: number;
  hold: number;
}

export interface Clock {
  name: string;
  period: number;
  /** The times of the rising and the falling edge. The reader works them out for a generated clock. */
  waveform: [number, number];
  /** Empty for a virtual clock. */
  sources: number[];
  isPropagated: boolean;
  /** For a generated clock: its master, and the master's edge (RISE or FALL) behind each of its own. */
  generated: { master: number; masterEdges: [number, number] } | null;
  /** While ideal: the slew at registers by the edge there, and the network latency by the edge there. */
  transition: Lanes;
  latency: Lanes;
  /** By the clock's own edge. Late is `-late` or `-max`, and early is `-early` or `-min`. */
  sourceLatency: Lanes;
  uncertainty: Uncertainty;
}

export interface PortDelay {
  pin: number;
  /** Null when the command names no clock. */
  clock: number | null;
  clockEdge: number;
  /** By the data's edge. */
  delay: Lanes;
  includesSourceLatency: boolean;
  includesNetworkLatency: boolean;
}

/** `set_input_transition`, `set_drive` and `set_driving_cell`. Each list has the order of `Lanes`. */
export interface InputDrive {
  pin: number;
  slew: Lanes;
  resistance: Lanes;
  /** A cell wins over a slew and a resistance. */
  cells: [DrivingCell | null, DrivingCell | null, DrivingCell | null, DrivingCell | null];
}

export interface DrivingCell {
  master: number;
  /** Indexes into the master's pins. A null `from` is any input. */
  from: number | null;
  to: number;
  /** By the edge at the cell's input. */
  inputSlew: [number, number];
}

/** One `-from`, `-through` or `-to` list. The reader expands cells and nets to their pins. */
export interface PathPoint {
  pins: number[];
  /** Always empty for `-through`. */
  clocks: number[];
  edges: Edges;
}

export interface PathException {
  kind: 'false' | 'multicycle' | 'delay';
  /** `set_max_delay` is setup only, `set_min_delay` hold only. A multicycle path with neither flag is setup only. */
  setup: boolean;
  hold: boolean;
  from: PathPoint | null;
  through: PathPoint[];
  to: PathPoint | null;
  /** `-rise` and `-fall`: the data's edge at the endpoint. */
  endEdges: Edges;
  /** The multiplier or the delay. */
  value: number;
  /** Whose periods a multiplier counts. The reader fills in the default: `end` for setup, `start` for hold. */
  relativeTo: 'start' | 'end';
  ignoresClockLatency: boolean;
}

export interface Derate {
  /** The design, a master, a cell or a net. The narrowest scope wins. */
  scope: Scope;
  /** 1 is no derating. */
  factor: Lanes;
  clock: boolean;
  data: boolean;
  cellDelay: boolean;
  netDelay: boolean;
  cellCheck: boolean;
}

export function emptyConstraints(): Constraints {
  return {
    clocks: [],
    pinLatencies: [],
    clockPairUncertainties: [],
    pinUncertainties: [],
    clockGroups: [],
    clockStops: [],
    gatingChecks: [],
    ungatedPins: [],
    borrowLimits: [],
    inputDelays: [],
    outputDelays: [],
    inputDrives: [],
    portLoads: [],
    netLoads: [],
    exceptions: [],
    constants: [],
    disabledPins: [],
    disabledArcs: [],
    idealPins: [],
    derates: [],
    limits: [],
    dontTouchCells: [],
    dontTouchNets: [],
    dontUseMasters: [],
    activities: [],
    onChipVariation: true,
  };
}
