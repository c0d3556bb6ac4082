/** What the timer reports. Scripts read these fields as JSON, so they may be added to but never renamed. */
import type { WireCounts, WireOrigin } from '../wires/net-wire.ts';

/** Recovery and clock-gating setup checks count as `setup`; removal and gating hold as `hold`. */
export type Check = 'setup' | 'hold';

export interface SlackSummary {
  /** Null when no endpoint is constrained. */
  worstSlackPs: number | null;
  /** 0 then too, which must not be shown: see `tnsOf`. */
  tnsPs: number;
  failing: number;
  endpoints: number;
}

export interface PowerFigures {
  internalUw: number;
  switchingUw: number;
  leakageUw: number;
  totalUw: number;
}

/** The figures of one scenario. */
export interface ScenarioSummary {
  setup: SlackSummary;
  hold: SlackSummary;
  /** Clock-gating hold checks that OpenSTA makes a period too early, made against the pulse's end. Absent if none. */
  gatingHold?: SlackSummary;
  slewViolations: number;
  capViolations: number;
  fanoutViolations: number;
  /** Standard cells with signal pins: no macros, fillers or taps. */
  cells: number;
  areaUm2: number;
  /** Estimated, without the nets of ideal clocks. */
  wireUm: number;
  /** Quick estimates: each cell's mean leakage, and every net switching at a flat activity. */
  leakageUw: number;
  switchingUw: number;
  /** The full analysis, where it was asked for. A summary of several scenarios has that of the highest total. */
  power?: PowerFigures;
}

/** Each endpoint and each pin counts once, in its worst scenario. Each power is the highest of any. */
export interface TimingSummary extends ScenarioSummary {
  /** By name. Figures that were stored in a project of format 1 have none. */
  scenarios?: Record<string, ScenarioSummary>;
  /** In the corner with the most estimated nets. A design with neither SPEF nor routes has none. */
  wires?: WireCounts;
}

export interface PathStage {
  pin: string;
  /** Null at a port. */
  master: string | null;
  net: string;
  /** Where that net's parasitics come from. */
  wire: WireOrigin;
  /** What the signal crossed to get here. */
  via: 'start' | 'cell' | 'wire';
  edge: 'rise' | 'fall';
  delayPs: number;
  arrivalPs: number;
  slewPs: number;
  /** At a driver; otherwise null. */
  loadFF: number | null;
}

export interface TimingPath {
  check: Check;
  /** Such as `setup`, `recovery`, `latch setup`, `clock gating setup` or `output delay`. */
  checkName: string;
  scenario: string;
  startpoint: string;
  endpoint: string;
  launchClock: string | null;
  captureClock: string | null;
  arrivalPs: number;
  /** Includes `pessimismPs`. */
  requiredPs: number;
  /** The credit for the clock path that launch and capture share. */
  pessimismPs: number;
  /** From the capturing clock's edge to its pin. */
  captureLatencyPs: number;
  slackPs: number;
  stages: PathStage[];
}

export interface LimitViolation {
  kind: 'slew' | 'capacitance' | 'fanout';
  pin: string;
  /** In ps, fF or fanout load. */
  value: number;
  limit: number;
  /** The one in which it is furthest over. */
  scenario: string;
}

/** What was not timed, for the import report. */
export interface TimingCoverage {
  unconstrainedEndpoints: { pin: string; reason: string }[];
  /** The arcs at which combinational loops were cut. */
  brokenLoops: { from: string; to: string }[];
}
