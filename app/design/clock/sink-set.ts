/** A kind of wire. Its values are for one unit of length, at the default width. */
export interface ClockLayer {
  name: string;
  resistance: number;
  areaCapacitance: number;
  fringeCapacitance: number;
}

export interface ClockSink {
  name: string;
  x: number;
  y: number;
  load: number;
  /** A delay beyond the pin. */
  offset: number;
}

/** What a clock network is built for. Lengths stay in the input's unit. */
export interface SinkSet {
  /** The net, or the sink file. */
  name: string;
  umPerUnit: number;
  /** Null where the input gives none: the driver then stands at the root of the tree. */
  source: { x: number; y: number } | null;
  driverResistance: number;
  /** The first is the default. */
  layers: ClockLayer[];
  sinks: ClockSink[];
}

/** For inputs that name no driver. */
export const DEFAULT_DRIVER_RESISTANCE = 0.1;

export const layerCapacitance = (layer: ClockLayer): number => layer.areaCapacitance + layer.fringeCapacitance;
