/**
 * A whole clock in one scenario, as plain data: stages of RC networks, joined by the gates that drive them. It holds what
 * the timer knows of those nets and nothing else, so it gives the timer's times for a small part of the work.
 */
import type { Lanes } from '../../common/lanes.ts';
import type { StageShape } from '../../wires/stage-shape.ts';

/** Late, then early. */
export type Sides = [number, number];

export interface ClockArc {
  /** The tap at its input, or NONE where that is no part of the clock and has the fixed values. */
  input: number;
  inEdge: number;
  table: Sides;
  fixedDelay: Sides;
  fixedSlew: Sides;
}

export interface ClockDriver {
  /** NONE for a port. */
  cell: number;
  derate: Lanes;
  /** By the output's edge. */
  arcs: [ClockArc[], ClockArc[]];
}

/** One way in which a signal comes about. `arc` and `from` are NONE where it starts there, at `shift`. */
export interface Feed {
  driver: number;
  arc: number;
  from: number;
  shift: Sides;
}

/** One edge of one clock on one net: a slot of the timer. */
export interface Signal {
  id: number;
  slot: number;
  feeds: Feed[];
}

export interface Stage {
  net: number;
  shape: StageShape;
  /** Where its wires, pins and drivers start among the model's. */
  firstWire: number;
  firstTap: number;
  firstDriver: number;
  drivers: ClockDriver[];
  /** By edge. The first tells how far apart the drivers are. */
  signals: [Signal[], Signal[]];
  /** The edges that lead to a sink. */
  activeEdges: number[];
  wireDerate: Lanes;
  /** By wire: the part of its capacitance that follows its width. */
  areaCapacitance: Float64Array;
}

/** A register's or a macro's clock pin, with the edge that it acts on. */
export interface ClockSink {
  tap: number;
  edge: number;
  signal: number;
}

export interface ClockModel {
  slewSpan: number;
  tables: Float32Array;
  /** Each after those that feed it. */
  stages: Stage[];
  /** The pins of all stages. `load` has four lanes a tap, and `feeds` is 1 at the input of a later stage's driver. */
  taps: { pin: Int32Array; stage: Int32Array; load: Float32Array; feeds: Uint8Array };
  sinks: ClockSink[];
  wireCount: number;
  driverCount: number;
  signalCount: number;
}

// What varies is numbered in one series: the wires' widths, the taps' loads, and the drivers' strengths.
export const firstLoadItem = (model: ClockModel): number => model.wireCount;
export const firstStrengthItem = (model: ClockModel): number => model.wireCount + model.taps.pin.length;
export const itemCount = (model: ClockModel): number => firstStrengthItem(model) + model.driverCount;

/** What the timer puts at a tap's node, for the wire's moments. */
export const meanLoadOf = ({ taps }: ClockModel, tap: number): number =>
  (taps.load[tap * 4] + taps.load[tap * 4 + 1]) / 2;

export function nodeOfTap({ taps, stages }: ClockModel, tap: number): number {
  const { shape, firstTap } = stages[taps.stage[tap]];
  return shape.pinNode[tap - firstTap];
}

/** Wires and pins, of the stages that lead to a sink. */
export function capacitanceOfClock(model: ClockModel): number {
  let total = 0;
  for (const { shape, firstTap, activeEdges } of model.stages) {
    if (activeEdges.length === 0) continue;
    for (const fF of shape.capacitance) total += fF;
    for (let index = 0; index < shape.pins.length; index++) total += meanLoadOf(model, firstTap + index);
  }
  return total;
}
