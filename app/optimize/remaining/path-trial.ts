// How fast one path could be, by itself, with given freedoms: a dynamic programme over its gates' sizes and buffers.
import { NONE } from '../../common/columns.ts';
import { remembered } from '../../common/maps.ts';
import type { Master } from '../../design/library.ts';
import { lookUp } from '../../design/tables.ts';
import { inputEdges, roleOfArc } from '../../timing/models/active-arcs.ts';
import type { Hop } from '../../timing/numbers/path-search.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { pinCapacitance } from '../../timing/state.ts';
import { GateLookup, type TablePair } from '../../timing/models/gate-tables.ts';

/** About how much of a slew turns into delay further on. */
const SLEW_DELAY = 0.25;

export interface Choices {
  sizesOf(cell: number): number[];
  buffersFor(net: number, load: number): number[];
  /** As if the path's cells stood side by side. */
  hasNoWires?: boolean;
}

interface Signal {
  time: number;
  slew: number;
}

const better = (a: Signal, b: Signal): Signal => (a.time + SLEW_DELAY * a.slew <= b.time + SLEW_DELAY * b.slew ? a : b);
const NEVER: Signal = { time: Infinity, slew: 0 };

/** The signal that a cell gives a load. */
type Drive = (load: number) => Signal;

function bestOf(drives: Drive[], load: number, best: Signal): Signal {
  for (let index = 0; index < drives.length; index++) best = better(best, drives[index](load));
  return best;
}

const knownTables = new WeakMap<Master, Map<number, TablePair[]>>();

/** Of the arcs from one edge at a pin to one at another. */
function tablesOf(master: Master, from: number, inEdge: number, to: number, outEdge: number): TablePair[] {
  let known = knownTables.get(master);
  if (!known) knownTables.set(master, (known = new Map()));
  return remembered(known, (from * master.pins.length + to) * 4 + inEdge * 2 + outEdge, () =>
    master.arcs
      .filter((arc) => arc.from === from && arc.to === to && arc.delay[outEdge] !== NONE)
      .filter((arc) => roleOfArc(master, arc) !== NONE && inputEdges(arc, outEdge).includes(inEdge))
      .map((arc) => [arc.delay[outEdge], arc.slew[outEdge]]),
  );
}

export class PathTrial {
  /** Each with the pin that it leads to. */
  readonly stages: { hop: Hop; load: number }[] = [];
  private readonly scenario: ScenarioTimer;
  private readonly lookup = new GateLookup();
  private readonly asItIs: number;

  constructor(scenario: ScenarioTimer, first: Hop, endpoint: number) {
    this.scenario = scenario;
    for (let hop: Hop | null = first; hop; hop = hop.next) this.stages.push({ hop, load: hop.next?.input ?? endpoint });
    this.asItIs = this.delayWith({ sizesOf: (cell) => [scenario.design.cells.master[cell]], buffersFor: () => [] });
  }

  /** Against the same model of the path as it is, so that the model's own errors cancel. */
  gainWith(choices: Choices): number {
    return Math.max(this.asItIs - this.delayWith(choices), 0);
  }

  private delayWith(choices: Choices): number {
    const { design, state } = this.scenario;
    const { pins, cells, library } = design;
    const sizesAt = (pin: number): number[] => (pins.cell[pin] === NONE ? [NONE] : choices.sizesOf(pins.cell[pin]));
    const [{ hop: first }] = this.stages;
    const slew = first.input === NONE ? 0 : state.nets.slew[pins.net[first.input] * 4 + first.inEdge];
    // By the size of the cell at hand: the best signal at its input.
    let signals = new Map(sizesAt(first.output).map((master): [number, Signal] => [master, { time: 0, slew }]));
    for (const { hop, load } of this.stages) {
      const [net, edge] = [pins.net[hop.output], hop.outEdge];
      const wire = choices.hasNoWires ? state.nets.wireCapacitance[net] : 0;
      const others = Math.max(state.nets.load[net * 4 + edge] - pinCapacitance(state, load, edge) - wire, 0);
      const wireDelay = choices.hasNoWires ? 0 : state.pins.elmore[load];
      const gates = [...signals].map(([size, signal]) => this.gateOf(hop, size, signal));
      const buffers = choices.buffersFor(net, load).map((master) => {
        const { pins: own } = library.masters[master];
        const input = own[0].direction === 'input' ? 0 : 1;
        const inputLoad = own[input].capacitance[edge];
        // What reaches a buffer does not depend on what it drives.
        const before = bestOf(gates, inputLoad, NEVER);
        const tables = tablesOf(library.masters[master], input, edge, 1 - input, edge);
        return { inputLoad, drive: (own: number) => this.throughTables(tables, before, own) };
      });
      const shield = Math.min(others, ...buffers.map(({ inputLoad }) => inputLoad));
      // A buffer can take the other loads off the path, but not the wire that the path itself runs on.
      const kept = Math.max(shield, (state.nets.wireCapacitance[net] - wire) / (design.nets.pinCount[net] - 1));
      const drives = buffers.map(({ drive }) => drive);
      const next = new Map<number, Signal>();
      for (const size of hop.next ? sizesAt(load) : [NONE]) {
        const own =
          size === NONE
            ? pinCapacitance(state, load, edge)
            : library.masters[size].pins[load - cells.firstPin[pins.cell[load]]].capacitance[edge];
        const best = bestOf(drives, own + others, bestOf(gates, own + Math.min(others, kept), NEVER));
        next.set(size, { time: best.time + wireDelay, slew: best.slew });
      }
      signals = next;
    }
    return [...signals.values()].reduce(better).time;
  }

  private gateOf({ input, inEdge, output, outEdge }: Hop, master: number, signal: Signal): Drive {
    const { design, state } = this.scenario;
    const cell = design.pins.cell[output];
    if (input !== NONE) {
      const firstPin = design.cells.firstPin[cell];
      const tables = tablesOf(design.library.masters[master], input - firstPin, inEdge, output - firstPin, outEdge);
      return (load) => this.throughTables(tables, signal, load);
    }
    if (cell !== NONE) return () => signal;
    return (load) => {
      this.lookup.inputSlew = 0;
      this.lookup.load = load;
      this.lookup.read(state.models.tables, state.ports.driveTable[output * 4 + outEdge]);
      return { time: signal.time + this.lookup.delay, slew: this.lookup.slew };
    };
  }

  private throughTables(pairs: TablePair[], signal: Signal, load: number): Signal {
    const { tables } = this.scenario.design.library;
    let [delay, slew] = [0, 0];
    for (let index = 0; index < pairs.length; index++) {
      delay = Math.max(delay, lookUp(tables, pairs[index][0], signal.slew, load));
      if (pairs[index][1] !== NONE) slew = Math.max(slew, lookUp(tables, pairs[index][1], signal.slew, load));
    }
    return { time: signal.time + delay, slew };
  }
}
