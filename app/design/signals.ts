/** What a net carries, seen through buffers and inverters. A timing ECO changes none of it. */
import { NONE } from '../common/columns.ts';
import { type Design, DRIVES } from './design.ts';
import type { Library } from './library.ts';
import { nameOf } from './names.ts';
import { driverOf, pinRef, pinsOfNet } from './queries.ts';
import { type RepeaterPins, repeaterPinsOf } from './equivalents.ts';

const knownRepeaters = new WeakMap<Library, (RepeaterPins | null)[]>();

/** Null unless the cell is a plain buffer or inverter. */
export function repeaterOf({ library, cells }: Design, cell: number): RepeaterPins | null {
  let byMaster = knownRepeaters.get(library);
  if (!byMaster) knownRepeaters.set(library, (byMaster = library.masters.map(repeaterPinsOf)));
  return cell === NONE ? null : byMaster[cells.master[cell]];
}

export const inputNetOf = (design: Design, repeater: number): number =>
  design.pins.net[design.cells.firstPin[repeater] + (repeaterOf(design, repeater) as RepeaterPins).input];

export const outputNetOf = (design: Design, repeater: number): number =>
  design.pins.net[design.cells.firstPin[repeater] + (repeaterOf(design, repeater) as RepeaterPins).output];

interface Trace {
  /** The name of the gate's output or the port at the root of the tree, or words for there being none. */
  source: string;
  /** That output or port, or NONE. */
  root: number;
  isInverted: boolean;
  /** How many repeaters lie on the way. */
  depth: number;
}

const rootedAt = (source: string, root = NONE): Trace => ({ source, root, isInverted: false, depth: 0 });
const OPEN = rootedAt('an open pin');
const LOOP = rootedAt('a loop of repeaters');

/** Remembers its answers, so it holds only until the design is edited. */
export class Signals {
  private readonly design: Design;
  private readonly traces = new Map<number, Trace>([[NONE, OPEN]]);

  constructor(design: Design) {
    this.design = design;
  }

  trace(net: number): Trace {
    const { design, traces } = this;
    const way: [net: number, inverts: boolean][] = [];
    while (!traces.has(net)) {
      const driver = driverOf(design, net);
      const repeater = driver === NONE ? null : repeaterOf(design, design.pins.cell[driver]);
      if (!repeater) {
        traces.set(net, rootedAt(this.rootName(net, driver), driver));
        break;
      }
      traces.set(net, LOOP);
      way.push([net, repeater.inverts]);
      net = inputNetOf(design, design.pins.cell[driver]);
    }
    let trace = traces.get(net) as Trace;
    for (const [below, inverts] of way.reverse()) {
      trace = { ...trace, isInverted: trace.isInverted !== inverts, depth: trace.depth + 1 };
      traces.set(below, trace);
    }
    return trace;
  }

  /** Equal for two nets, of any two revisions, that carry the same value. */
  describe(net: number): string {
    const { source, isInverted } = this.trace(net);
    return isInverted ? `the inverse of ${source}` : source;
  }

  /** The root of the tree that a repeater is part of. */
  sourceOf(repeater: number): string {
    return this.trace(inputNetOf(this.design, repeater)).source;
  }

  private rootName(net: number, driver: number): string {
    if (driver === NONE) return `the undriven net ${nameOf(this.design.nets.names, net)}`;
    const [cell, pin] = pinRef(this.design, driver);
    return cell === null ? `the port ${pin}` : `${cell}/${pin}`;
  }
}

/** Whether the drivers are repeaters that all give the net one signal, as a mesh's do, and none takes it from the net. */
export function drivesInParallel(design: Design, net: number, signals = new Signals(design)): boolean {
  const { pins } = design;
  const driversOf = (own: number): number[] =>
    own === NONE ? [] : pinsOfNet(design, own).flatMap((pin) => (pins.role[pin] & DRIVES ? pins.cell[pin] : []));
  const { root, isInverted } = signals.trace(net);
  const agrees = (cell: number): boolean => {
    const repeater = repeaterOf(design, cell);
    const input = repeater && signals.trace(inputNetOf(design, cell));
    return input?.root === root && (input.isInverted !== repeater?.inverts) === isInverted;
  };
  if (root === NONE || !driversOf(net).every(agrees)) return false;
  const above = new Set(driversOf(net).map((cell) => inputNetOf(design, cell)));
  for (const own of above) {
    for (const cell of driversOf(own)) if (repeaterOf(design, cell)) above.add(inputNetOf(design, cell));
  }
  return !above.has(net);
}
