// The circuit as a function of its variables. All of it is on shared columns, so that any thread can sweep it.
import type { KernelState } from '../../parallel/team.ts';
import type { Ladders } from './ladders.ts';

/** Things that have a size. `up` and `down` are the objective's slopes in the size, to its right and to its left. */
export interface Devices {
  size: Float64Array;
  up: Float64Array;
  down: Float64Array;
  /** The centre, and the density's potential there. */
  x: Int32Array;
  y: Int32Array;
  potential: Float64Array;
}

/** By cell, then by port. A size of NONE marks a cell that is gone, or is a buffer among the nodes. */
export type Gates = Devices;

/** The nodes of all trees, parents first. A size of NONE marks one where no buffer can stand. */
export interface Nodes extends Devices {
  /** Counted from the tree's first node. */
  parent: Int32Array;
  /** Of the wire from the parent. */
  resistance: Float64Array;
  wireLoad: Float64Array;
  /** Extracted capacitance, which is at the node itself. */
  ownLoad: Float64Array;
  pin: Int32Array;
  /** The buffer that the design has here, or NONE. */
  cell: Int32Array;
  presence: Float64Array;
  presenceSlope: Float64Array;
}

/** A tree is a net, together with the nets behind the buffers on it that may be removed. Trees are in level order. */
export interface Trees {
  count: number;
  /** Where each level starts, and the end. */
  stages: Int32Array;
  mostNodes: number;
  net: Int32Array;
  driver: Int32Array;
  /** These have one more entry, so that `tree + 1` always ends a range. */
  firstNode: Int32Array;
  firstStep: Int32Array;
  firstSlot: Int32Array;
  /** A tree's steps are those into its driver, then its checks. Its slots are its driver's, then its endpoints'. */
  firstCheck: Int32Array;
  firstEndpoint: Int32Array;
  /** Set when a variable that the tree depends on changes. */
  isStale: Uint8Array;
  load: Float64Array;
  /** By edge: the driver's slew, and the step that sets it. */
  slew: Float64Array;
  slowestStep: Int32Array;
  /** How near its pins and buffers are to their limits. */
  strain: Float64Array;
}

/**
 * Pins are numbered in the order of their nodes, so that a sweep reads memory in order. A signal is a pin's rising or
 * falling edge: 2 pin + edge.
 */
export interface Pins {
  /** The design's id of each pin, and the number here of each of the design's. */
  original: Int32Array;
  numberOf: Int32Array;
  /** NONE on a net that keeps the timer's values, such as a clock. */
  tree: Int32Array;
  gate: Int32Array;
  loadField: Int32Array;
  perMaxSlew: Float64Array;
  /** By signal: the delay from the tree's driver, and the slew. */
  delay: Float64Array;
  slew: Float64Array;
  /** By signal: the first of the returns from the steps that leave it. */
  firstReturn: Int32Array;
  /** By signal: the objective's slope in the delay. Under a hard maximum, the failing endpoints that hang on it. */
  flow: Float64Array;
  /** The part of its gate's slopes that comes through this pin. */
  up: Float64Array;
  down: Float64Array;
}

/** An arc of a gate, the driver outside a port, or a setup check. */
export interface Steps {
  /** Signals. A check has no output. */
  input: Int32Array;
  output: Int32Array;
  /** Where its gate's rungs hold its table. NONE for a check, and for the paths that start inside the design. */
  tableField: Int32Array;
  /** A check's setup time grows by this much for each ps of slew. */
  setupPerSlew: Float64Array;
  /** Added to the delay, so that it agrees with the timer's. */
  correction: Float64Array;
  /** The timer's delay from the driver of the input's tree to the step's end. */
  timedDelay: Float64Array;
  firstLink: Int32Array;
  /** The input slew that `delay` was read at. */
  inputSlew: Float64Array;
  delay: Float64Array;
  /** Its place in `returns`, which holds pairs: the objective's slopes in a step's delay and in its input slew. */
  returnAt: Int32Array;
  returns: Float64Array;
}

/** A link carries one kind of path along a step, as the timer's slot maps do. So clocks and exceptions hold here too. */
export interface Links {
  /** Slots. NONE starts a path. */
  from: Int32Array;
  to: Int32Array;
  shift: Float64Array;
  isDelayed: Int32Array;
  /** The slope of the smooth maximum in this link, against the links into the slot before it. */
  share: Float64Array;
  /** Its place in `returns`, which holds the objective's slope in each link's time. */
  returnAt: Int32Array;
  returns: Float64Array;
}

/** Arrival times. At an endpoint they count from the required time, so a positive one is late. */
export interface Slots {
  /** Under the smooth maximum, and under the true one. */
  smooth: Float64Array;
  latest: Float64Array;
  flow: Float64Array;
  /** The first of the returns from the links that leave it. */
  firstReturn: Int32Array;
  endpoints: Int32Array;
}

export interface Model {
  tables: Float32Array;
  ladders: Ladders;
  /** The slew that a wire adds, for each ps of its Elmore delay. */
  slewPerElmore: number;
  gates: Gates;
  nodes: Nodes;
  trees: Trees;
  pins: Pins;
  steps: Steps;
  links: Links;
  slots: Slots;
}

/** The terms of the objective, in ps of total negative slack. */
export interface Weights {
  perLeakageNw: number;
  /** For each µm² at a potential of 1, and for each µm² anywhere. */
  perDenseUm2: number;
  perUm2: number;
  perStrain: number;
  /** The width of the smooth maximum, in ps. 0 gives the true one. */
  smoothing: number;
  /** The reverse pass drops a flow or a slew price below this. */
  faintFlow: number;
}

export interface SweepJob extends KernelState {
  model: Model;
  weights: Weights;
}
