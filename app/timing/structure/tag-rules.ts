import { NONE } from '../../common/columns.ts';
import { type Lanes, EARLY, FALL, LATE, RISE, sameLanes } from '../../common/lanes.ts';
import { append } from '../../common/maps.ts';
import { type Design, DRIVES } from '../../design/design.ts';
import { masterOf } from '../../design/queries.ts';
import {
  BOTH_EDGES,
  type Constraints,
  type PathException,
  type PathPoint,
  type PortDelay,
} from '../constraints/constraints.ts';
import { overridden } from './derates.ts';
import { Exceptions, NO_PROGRESS, type Progress } from '../constraints/exceptions.ts';
import { BLANK_TAG, NO_CLOCK, type Tag, Tags } from './tags.ts';

/** One kind of path on its way through a pin: it extends the arrival in `slot`, or starts at its shifts. */
export interface Flow {
  slot: number;
  tag: number;
  lateShift: number;
  earlyShift: number;
  /** False for an ideal clock, which no gate or wire delays. */
  isDelayed: boolean;
}

const ZERO = sameLanes(0);

/** What comes in at a bidirectional port is not what goes out there, though both are on one net. */
function turnarounds({ pins }: Design, { outputDelays }: Constraints): PathException[] {
  const ports = new Set(
    outputDelays.map(({ pin }) => pin).filter((pin) => pins.cell[pin] === NONE && pins.role[pin] & DRIVES),
  );
  return [...ports].map((pin) => {
    const port: PathPoint = { pins: [pin], clocks: [], edges: BOTH_EDGES };
    const checks = { setup: true, hold: true, value: 0, relativeTo: 'end', ignoresClockLatency: false } as const;
    return { kind: 'false', from: port, through: [], to: port, endEdges: BOTH_EDGES, ...checks };
  });
}

/** The generated, propagated clocks that time ports. Their latencies enter the structure, and differ by corner. */
export function tracedClocks({ clocks, inputDelays, outputDelays }: Constraints): number[] {
  const used = new Set([...inputDelays, ...outputDelays].map(({ clock }) => clock));
  return [...clocks.keys()].filter((clock) => used.has(clock) && clocks[clock].generated && clocks[clock].isPropagated);
}

/** How constraints start, change and stop paths at pins. It knows tags, and nothing of delays. */
export class TagRules {
  readonly tags = new Tags();
  readonly exceptions: Exceptions;
  readonly constraints: Constraints;
  /** The pins where a path may do anything but pass unchanged. */
  readonly specialPins: Set<number>;
  /** For generated, propagated clocks that time ports: the delay from the master's source, which the timer measures. */
  readonly tracedLatencies = new Map<number, Lanes>();
  private readonly design: Design;
  private readonly clocksAt = new Map<number, number[]>();
  private readonly inputDelaysAt: Map<number, PortDelay[]>;
  private readonly latenciesAt: Map<number, Constraints['pinLatencies']>;
  private readonly uncertaintiesAt: Map<number, Constraints['pinUncertainties']>;
  private readonly stopsAt: Map<number, Constraints['clockStops']>;
  private readonly disabledPins: Set<number>;
  /** Pins inside paths that `set_max_delay -from` or `set_min_delay -from` turns into startpoints. */
  private readonly innerStarts = new Set<number>();

  constructor(design: Design, constraints: Constraints) {
    this.design = design;
    this.constraints = constraints;
    this.exceptions = new Exceptions([...constraints.exceptions, ...turnarounds(design, constraints)]);
    constraints.clocks.forEach(({ sources }, clock) => sources.forEach((pin) => append(this.clocksAt, pin, clock)));
    const byPin = <Item extends { pin: number }>(items: Item[]): Map<number, Item[]> =>
      Map.groupBy(items, ({ pin }) => pin);
    this.inputDelaysAt = byPin(constraints.inputDelays);
    this.latenciesAt = byPin(constraints.pinLatencies);
    this.uncertaintiesAt = byPin(constraints.pinUncertainties);
    this.stopsAt = byPin(constraints.clockStops);
    this.disabledPins = new Set(constraints.disabledPins);
    for (const { kind, from } of constraints.exceptions) {
      for (const pin of kind === 'delay' ? (from?.pins ?? []) : [])
        if (this.isInsideLogic(pin)) this.innerStarts.add(pin);
    }
    for (const clock of tracedClocks(constraints)) this.tracedLatencies.set(clock, ZERO);
    const { fromPins, throughPins } = this.exceptions;
    const lists = [this.clocksAt, this.inputDelaysAt, this.latenciesAt, this.uncertaintiesAt, this.stopsAt];
    this.specialPins = new Set(
      [...lists, fromPins, throughPins, this.disabledPins].flatMap((list) => [...list.keys()]),
    );
  }

  /** Whether the pin belongs to a cell with no clock, so that paths neither start nor end there by themselves. */
  isInsideLogic(pin: number): boolean {
    const cell = this.design.pins.cell[pin];
    if (cell === NONE || this.design.cells.master[cell] === NONE) return false;
    return !masterOf(this.design, cell).arcs.some(({ kind }) => /Edge|Rising|Falling/.test(kind));
  }

  isIdealClock(tag: Tag): boolean {
    return tag.kind === 'clock' && !this.constraints.clocks[tag.clock].isPropagated;
  }

  /** The paths of a net's tag set that reach one of its load pins, and those that start there. */
  atLoad(tagSet: number, pin: number, edge: number): Flow[] {
    const flows = this.tags.sets[tagSet].map((tag, slot) => this.flowOf(slot, tag, edge));
    if (!this.specialPins.has(pin)) return flows;
    const isDriver = (this.design.pins.role[pin] & DRIVES) !== 0;
    return [...this.passPin(flows, pin, edge), ...(isDriver ? [] : this.startsAt(pin, edge, flows))];
  }

  /** Where an ideal clock branches off into logic that clocks nothing, it goes on as data, and gates delay it. */
  leaveClockNetwork(flows: Flow[]): Flow[] {
    return flows.map((flow) => (flow.isDelayed ? flow : { ...flow, tag: this.asData(flow.tag), isDelayed: true }));
  }

  /** Takes the flows at an arc's input to the far side of its output pin. */
  crossArc(flows: Flow[], isLaunch: boolean, [input, inEdge]: number[], [output, outEdge]: number[]): Flow[] {
    const crossed = isLaunch
      ? this.launch(flows, [input, inEdge], [output, outEdge])
      : flows.map((flow) => (flow.isDelayed ? flow : this.flowOf(NONE, flow.tag, outEdge)));
    return this.specialPins.has(output) ? this.passPin(crossed, output, outEdge) : crossed;
  }

  /** The paths that start at a pin. `arriving` are those that reach it, which may carry a generated clock's master. */
  startsAt(pin: number, edge: number, arriving: Flow[]): Flow[] {
    if (this.disabledPins.has(pin)) return [];
    const clocks = this.clocksAt.get(pin);
    if (clocks) {
      const isFed = (clock: number): boolean => arriving.some((flow) => this.generates(flow, clock, edge));
      return clocks.filter((clock) => !isFed(clock)).flatMap((clock) => this.clockStart(clock, pin, edge));
    }
    const starts = (this.inputDelaysAt.get(pin) ?? []).map((delay) => {
      const clock = delay.clock ?? NO_CLOCK;
      const time = (side: number): number => delay.delay[side + edge] + this.outsideLatency(delay, side);
      const tag = this.dataTag(clock, delay.clockEdge, [pin, edge]);
      const [late, early] = [time(LATE), time(EARLY)];
      const [lateShift, earlyShift] = [Number.isNaN(late) ? -Infinity : late, Number.isNaN(early) ? Infinity : early];
      return { slot: NONE, tag, lateShift, earlyShift, isDelayed: true };
    });
    if (starts.length === 0 && (this.design.pins.cell[pin] === NONE || this.innerStarts.has(pin))) {
      starts.push(this.flowOf(NONE, this.dataTag(NO_CLOCK, RISE, [pin, edge]), edge));
    }
    return starts.map((flow) => ({ ...flow, tag: this.passThrough(flow.tag, pin, edge) }));
  }

  /** The latency of the clock of the register outside a port. */
  outsideLatency({ clock, clockEdge, includesSourceLatency, includesNetworkLatency }: PortDelay, side: number): number {
    if (clock === null) return 0;
    const { sourceLatency, latency, isPropagated } = this.constraints.clocks[clock];
    const source = includesSourceLatency
      ? 0
      : overridden(this.tracedLatencies.get(clock) ?? ZERO, sourceLatency)[side + clockEdge];
    return source + (includesNetworkLatency || isPropagated ? 0 : overridden(ZERO, latency)[side + clockEdge]);
  }

  private flowOf(slot: number, tagId: number, edge: number): Flow {
    const tag = this.tags.list[tagId];
    if (!this.isIdealClock(tag)) return { slot, tag: tagId, lateShift: 0, earlyShift: 0, isDelayed: true };
    const clock = this.constraints.clocks[tag.clock];
    const network = overridden(overridden(ZERO, clock.latency), tag.latency);
    const shift = (side: number): number =>
      overridden(ZERO, clock.sourceLatency)[side + tag.clockEdge] + network[side + edge];
    return { slot: NONE, tag: tagId, lateShift: shift(LATE), earlyShift: shift(EARLY), isDelayed: false };
  }

  private clockTag(clock: number, clockEdge: number): number {
    return this.tags.idOf({ ...BLANK_TAG, kind: 'clock', clock, clockEdge });
  }

  private clockStart(clock: number, pin: number, edge: number): Flow[] {
    const { isPropagated, sourceLatency } = this.constraints.clocks[clock];
    const flow = this.flowOf(NONE, this.clockTag(clock, edge), edge);
    const source = overridden(ZERO, sourceLatency);
    const start = isPropagated ? { ...flow, lateShift: source[LATE + edge], earlyShift: source[EARLY + edge] } : flow;
    return this.passClock(start, pin, edge);
  }

  /** Whether the flow is the edge of a master that causes this edge of a generated clock, and so is its source latency. */
  private generates(flow: Flow, clock: number, edge: number): boolean {
    const { generated, isPropagated, sourceLatency } = this.constraints.clocks[clock];
    if (!generated || !isPropagated || !sourceLatency.every(Number.isNaN)) return false;
    const tag = this.tags.list[flow.tag];
    return tag.clock === generated.master && tag.clockEdge === generated.masterEdges[edge];
  }

  private launch(flows: Flow[], ...ends: number[][]): Flow[] {
    const clocks = flows.filter(({ tag }) => this.tags.list[tag].kind === 'clock');
    if (flows.length > 0 && clocks.length === 0)
      return [this.flowOf(NONE, this.dataTag(NO_CLOCK, RISE, ...ends), FALL)];
    return clocks.map((flow) => {
      const { clock, clockEdge } = this.tags.list[flow.tag];
      return { ...flow, tag: this.dataTag(clock, clockEdge, ...ends), isDelayed: true };
    });
  }

  /** The tag of data that starts at these pins, each given with its edge. */
  dataTag(clock: number, clockEdge: number, ...ends: number[][]): number {
    const progress = ends.reduce(
      (sofar, [pin, edge]) => this.exceptions.start(sofar, { pin, edge, clock, clockEdge }),
      NO_PROGRESS,
    );
    return this.withProgress({ ...BLANK_TAG, clock, clockEdge }, progress);
  }

  /** A clock that reaches a data pin is a path launched at the clock's source. */
  asData(tagId: number): number {
    const { kind, clock, clockEdge } = this.tags.list[tagId];
    if (kind !== 'clock') return tagId;
    return this.dataTag(clock, clockEdge, ...this.constraints.clocks[clock].sources.map((pin) => [pin, clockEdge]));
  }

  private withProgress(tag: Tag, progress: Progress): number {
    // A false path keeps its clock, since it may still be the source of a generated one.
    const isFalse = this.exceptions.excludes(progress);
    return this.tags.idOf(isFalse ? { ...tag, kind: 'excluded', progress: NO_PROGRESS } : { ...tag, progress });
  }

  private passThrough(tagId: number, pin: number, edge: number): number {
    const tag = this.tags.list[tagId];
    if (tag.kind !== 'data') return tagId;
    const progress = this.exceptions.pass(tag.progress, pin, edge);
    return progress === tag.progress ? tagId : this.withProgress(tag, progress);
  }

  private passPin(flows: Flow[], pin: number, edge: number): Flow[] {
    if (this.disabledPins.has(pin)) return [];
    const clocks = this.clocksAt.get(pin);
    // A clock's source stops whatever reaches it.
    if (clocks) {
      return clocks.flatMap((clock) =>
        flows
          .filter((flow) => this.generates(flow, clock, edge))
          .flatMap((flow) => this.passClock({ ...flow, tag: this.clockTag(clock, edge) }, pin, edge)),
      );
    }
    const restarts = this.innerStarts.has(pin) || (this.inputDelaysAt.has(pin) && this.design.pins.cell[pin] !== NONE);
    return flows.flatMap((flow) => {
      if (this.tags.list[flow.tag].kind === 'clock') return this.passClock(flow, pin, edge);
      return restarts ? [] : [{ ...flow, tag: this.passThrough(flow.tag, pin, edge) }];
    });
  }

  private passClock(flow: Flow, pin: number, edge: number): Flow[] {
    const tag = this.tags.list[flow.tag];
    const concerns = ({ clock }: { clock: number | null }): boolean => (clock ?? tag.clock) === tag.clock;
    if (this.stopsAt.get(pin)?.some(concerns)) return [];
    const latencies = this.isIdealClock(tag) ? (this.latenciesAt.get(pin) ?? []).filter(concerns) : [];
    const latency = latencies.reduce((sofar: Lanes, given) => overridden(sofar, given.latency), tag.latency);
    const uncertainty = { ...tag.uncertainty };
    for (const given of this.uncertaintiesAt.get(pin) ?? []) {
      for (const check of ['setup', 'hold'] as const)
        if (!Number.isNaN(given[check])) uncertainty[check] = given[check];
    }
    const passed = this.tags.idOf({ ...tag, latency, uncertainty });
    return [this.isIdealClock(tag) ? this.flowOf(NONE, passed, edge) : { ...flow, tag: passed }];
  }
}
