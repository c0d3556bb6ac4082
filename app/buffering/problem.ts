/** One net as the buffering algorithms see it, and what they return. Units are ps, fF and kΩ. */

/** What a node's sink needs. It is also the index of the candidate list that serves the sink. */
export const POSITIVE = 0;
export const NEGATIVE = 1;
export const NO_SINK = 2;

/** Values of `RcTree.site`. Any other value is an index into `NetProblem.repeaterSets`. */
export const BLOCKED = -1;
export const ANY_REPEATER = -2;

/**
 * Node 0 is the driver's output, and parents come before their children. A node may have any number of children, a
 * sink and a repeater site all at once. The columns may be longer than `nodeCount`, so one tree can serve many nets.
 */
export interface RcTree {
  nodeCount: number;
  parent: Int32Array;
  /** Of the edge from a node up to its parent, at the default width. Not read for node 0. */
  resistance: Float64Array;
  capacitance: Float64Array;
  /** POSITIVE, NEGATIVE (the sink needs the driver's signal inverted) or NO_SINK. */
  polarity: Uint8Array;
  /** These three are read at sinks only. Infinity stands for no required time and for no limit. */
  sinkLoad: Float64Array;
  requiredTime: Float64Array;
  slewLimit: Float64Array;
  /** The repeaters allowed at a node. One placed there drives the node's sink and all of its children. */
  site: Int32Array;
}

/** Delay is `intrinsicDelay + resistance * load`, and output slew is `intrinsicSlew + slewResistance * load`. */
export interface Gate {
  intrinsicDelay: number;
  resistance: number;
  intrinsicSlew: number;
  slewResistance: number;
  /** Infinity for no limit. */
  maxLoad: number;
  /** At least 0, in any unit. Costs count to six decimal places. */
  cost: number;
}

export interface Repeater extends Gate {
  inputLoad: number;
  inverting: boolean;
  /**
   * The delay grows by this much for each ps of input slew above `nominalSlew`, the slew that `intrinsicDelay`
   * assumes. Only the slew-aware algorithm and the delay penalty read these two.
   */
  slewSensitivity: number;
  nominalSlew: number;
}

export interface Driver extends Gate {
  /** Charged to the required time, for what this size does to the stage before it. */
  penalty: number;
}

/** At width w an edge has resistance r / w and capacitance c * (1 - areaShare + areaShare * w). */
export interface WireSizing {
  /** The choices for every edge, as multiples of the default width. */
  widths: readonly number[];
  areaShare: number;
}

export interface NetProblem {
  tree: RcTree;
  repeaters: readonly Repeater[];
  /** At least one. */
  drivers: readonly Driver[];
  /** Lists of repeater types, for the sites that allow only some. */
  repeaterSets?: readonly (readonly number[])[];
  /** Left out, every edge keeps the default width. */
  wireSizing?: WireSizing;
  /** The cost of one fF of wire. 0 if left out. */
  wireCost?: number;
  /** Holds at every repeater input, and at every sink beside the sink's own limit. */
  slewLimit?: number;
  /** The slew at a pin is its gate's output slew plus this many Elmore delays of the wire. ln 9 if left out. */
  wireSlewFactor?: number;
  /** A site may hold several repeaters, each driving some of its branches. For `min-cost` and `approximate`. */
  branchRepeaters?: boolean;
}

export interface PlacedRepeater {
  node: number;
  /** Index into `NetProblem.repeaters`. */
  type: number;
  /** Only with `branchRepeaters`: the children that it drives, and `node` itself for the sink there. */
  branches?: number[];
}

export interface NetSolution {
  /** Index into `NetProblem.drivers`. */
  driver: number;
  /** In order of node, so each comes after the one that drives it. */
  repeaters: PlacedRepeater[];
  /** The edges that leave the default width, each named by its lower node. */
  widths: { node: number; width: number }[];
}

export interface CurvePoint {
  /** Of the driver, the repeaters and the wire. */
  cost: number;
  /** At the driver's input, less its penalty. */
  requiredTime: number;
  driver: number;
  /** Traces the solution. Call it before the next `solveNet` on this thread, which reuses the memory. */
  solution(): NetSolution;
}

export interface Curve {
  /** Never empty. Cost and required time both rise, so the last point is the fastest. */
  points: CurvePoint[];
  /**
   * 0 when the points meet every limit. Otherwise no solution was found that does, and they share the least violation
   * found: ps over the slew limit plus fF over the load limit, summed over the driver and the repeaters.
   */
  violation: number;
  /** False if thinning, rounding or an approximation may have lost a better solution. */
  exact: boolean;
  /** The bound that the candidate lists were thinned to, if they were. */
  thinnedTo?: number;
}

/** Asks for the one point with the greatest `min(requiredTime, target) - costWeight * cost`. */
export interface Price {
  /** In ps for each unit of cost. */
  costWeight: number;
  target: number;
}

export type Goal = 'curve' | 'fastest' | Price;

/** A tree of `nodeCount` nodes with no wire, sinks or sites yet. */
export function emptyTree(nodeCount: number): RcTree {
  return {
    nodeCount,
    parent: new Int32Array(nodeCount).fill(-1),
    resistance: new Float64Array(nodeCount),
    capacitance: new Float64Array(nodeCount),
    polarity: new Uint8Array(nodeCount).fill(NO_SINK),
    sinkLoad: new Float64Array(nodeCount),
    requiredTime: new Float64Array(nodeCount).fill(Infinity),
    slewLimit: new Float64Array(nodeCount).fill(Infinity),
    site: new Int32Array(nodeCount).fill(BLOCKED),
  };
}
